/* One version of a zone, reduced to what a cache's fate depends on. */
#ifndef ZW_STATE_VERSION_H
#define ZW_STATE_VERSION_H

#include <limits.h>

#include "state/history.h"
#include "zone/store.h"

#define ZW_VERSION_DIGEST_LEN 32

/* All zero is an empty one. */
struct zw_version {
	struct zw_cache rrsets; /* none of which has an end */
	uint32_t serial;
	bool has_chain;			       /* of NSEC or NSEC3 */
	uint8_t digest[ZW_VERSION_DIGEST_LEN]; /* of its canonical records */
};

/* Whether ZONE has neither keys nor a signature on its SOA. */
bool zw_zone_is_unsigned(const struct zw_store *zone);
/*
 * Whether the APEX of a signed zone shows NSEC or NSEC3, which a DS calls for.
 */
bool zw_has_chain(const struct zw_node *apex);

/*
 * Fills the empty V from a ZW_STORE_ZONE, whose signatures are taken to be
 * good.  Free it even after a failure.
 */
int zw_version_of(struct zw_version *v, const struct zw_store *zone,
    struct zw_error *e);
/*
 * The same without the digest, for a version that no ledger is to know again.
 */
int zw_version_outline(struct zw_version *v, const struct zw_store *zone,
    struct zw_error *e);
/*
 * For a version that is not yet signed: adds the key set at APEX, as if it
 * were signed by SIGNERS and by the keys of the RRSIGs that it has.
 */
int zw_version_add_apex(struct zw_version *v, const struct zw_ctx *ctx,
    const struct zw_node *apex, uint64_t signers, struct zw_error *e);
/* Frees what it holds. */
void zw_version_free(struct zw_version *v);

/* Sets *KEYS to those of V's table that have made an RRSIG of SET. */
int zw_version_signers(const struct zw_version *v, const struct zw_ctx *ctx,
    const struct zw_rrset *set, uint64_t *keys, struct zw_error *e);
/* The first of its entries of that KIND, or NULL. */
const struct zw_cached *zw_version_find(const struct zw_version *v,
    enum zw_cached_kind kind);

/*
 * replace.c: warns if the zones in two files differ, and NEW's serial is not
 * later.
 */
void zw_replacement_review(const struct zw_ctx *ctx, const char *old,
    const char *new);

/* What the first SOA of an input says.  All zero is none. */
struct zw_first_soa {
	bool found;
	uint8_t apex[ZW_NAME_MAX];
	uint32_t serial;
	char file[PATH_MAX]; /* where it stands, which may be an included one */
};

/* Reads IN, in silence, as far as its first SOA.  False if it gets to none. */
bool zw_first_soa_read(struct zw_first_soa *soa, const struct zw_ctx *ctx,
    const struct zw_input *in);
/* Whether PATH holds a zone that reads without error, which is then in V. */
bool zw_version_peek(struct zw_version *v, const struct zw_ctx *ctx,
    const char *path, const uint8_t *origin);

#endif
