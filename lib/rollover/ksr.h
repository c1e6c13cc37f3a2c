/*
 * Key signing requests and signed key responses, as zone-ksr(1) describes them:
 * lists of bundles, each in force until the next.
 */
#ifndef ZW_ROLLOVER_KSR_H
#define ZW_ROLLOVER_KSR_H

#include "state/policy.h"
#include "state/state.h"

#define ZW_BUNDLES_MAX 10000

/* Whose form the lines between the bundles have. */
enum zw_ksr_layout {
	ZW_KSR_BIND,
	ZW_KSR_KNOT,
};

/* The ZSKs from some time on; in a response, the signed key sets. */
struct zw_bundle {
	int64_t time;
	struct zw_records records;
	struct zw_node node; /* of the records, once the bundle is closed */
};

/* All zero is an empty request. */
struct zw_ksr {
	bool is_response;
	enum zw_ksr_layout layout;
	uint8_t apex[ZW_NAME_MAX];
	ZW_VECTOR(struct zw_bundle) bundles; /* by time */
};

/* ksr.c: appends an empty bundle, which is valid until the next. */
struct zw_bundle *zw_ksr_open(struct zw_ksr *ksr, int64_t time,
    struct zw_error *e);
/* Groups its records.  Fails if it has no DNSKEY. */
int zw_bundle_close(struct zw_bundle *bundle, struct zw_error *e);
/* The DNSKEY RRset of a closed bundle. */
const struct zw_rrset *zw_bundle_keys(const struct zw_bundle *bundle);
/* The bundle in force at TIME, which is the last of that time; or NULL. */
const struct zw_bundle *zw_ksr_at(const struct zw_ksr *ksr, int64_t time);
/* The last bundle, of which there must be one. */
const struct zw_bundle *zw_ksr_last(const struct zw_ksr *ksr);
/*
 * Makes a request end at UNTIL, with a last bundle that repeats the one before.
 * With an UNTIL of 0, fails with ZW_E_NO_END unless it has such a bundle.
 */
int zw_ksr_end_at(struct zw_ksr *request, int64_t until, struct zw_error *e);
/* When the last signature on a response's last DNSKEY RRset expires. */
int64_t zw_ksr_expiration(const struct zw_ksr *response);
/* The earliest time of a key's step after TIME, or LIMIT if that is earlier. */
int64_t zw_next_key_event(const struct zw_keyring *ring, int64_t time,
    int64_t limit);
/* Frees what it holds. */
void zw_ksr_free(struct zw_ksr *ksr);

/* ksr_text.c: whether the comment LINE opens a bundle. */
bool zw_ksr_is_header(struct zw_text line);
/*
 * Reads the one file of IN, in either layout.  Free KSR even after a failure.
 */
int zw_ksr_read(struct zw_ksr *ksr, const struct zw_ctx *ctx,
    const struct zw_input *in, struct zw_error *e);
/* Appends the file, in its layout. */
int zw_ksr_print(struct zw_buf *b, const struct zw_ctx *ctx,
    const struct zw_ksr *ksr, struct zw_error *e);
/* Appends the digest of REQUEST, and a line for each bundle of KSR. */
int zw_ksr_show(struct zw_buf *b, const struct zw_ksr *ksr,
    const struct zw_ksr *request, struct zw_error *e);

/*
 * Fills the empty REQUEST, whose apex is set, with the state's ZSKs from FROM
 * to UNTIL.
 */
int zw_ksr_request(struct zw_ksr *request, const struct zw_zone_state *state,
    const struct zw_kasp *kasp, int64_t from, int64_t until,
    struct zw_error *e);
/*
 * ksr_respond.c: fills the empty RESPONSE with the KSKs, by their times. Unless
 * SIGN is set no private key is used, and the RRSIGs lack their signatures.
 */
int zw_ksr_respond(struct zw_ksr *response, const struct zw_ksr *request,
    const struct zw_zone_state *state, const struct zw_kasp *kasp, bool sign,
    struct zw_error *e);

/* ksr_check.c: fails unless it has only sound ZSKs, which caches can follow. */
int zw_ksr_check_request(const struct zw_ctx *ctx, const struct zw_ksr *request,
    const struct zw_kasp *kasp, struct zw_error *e);
/*
 * Fails unless RESPONSE has just the request's ZSKs at all times, and is well
 * signed without a gap; if there are ANCHORS, by a key that one of them names.
 */
int zw_ksr_check_response(const struct zw_ctx *ctx,
    const struct zw_ksr *response, const struct zw_ksr *request,
    const struct zw_records *anchors, struct zw_error *e);

#endif
