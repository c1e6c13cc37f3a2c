/* One run of the signer.  For this folder alone. */
#ifndef ZW_SIGNER_SIGNING_H
#define ZW_SIGNER_SIGNING_H

#include "denial/chain.h"
#include "dnssec/keyring.h"
#include "dnssec/queue.h"
#include "master/records.h"
#include "signer/signer.h"

/* The stores of the signing walk. */
enum {
	ZW_SOURCE,
	ZW_LINKS,
	ZW_PREVIOUS
};
/* Its counters. */
enum {
	ZW_MADE,
	ZW_REUSED,
	ZW_WRITTEN,
	ZW_ZONEMD_OFFSET,
	ZW_LONGEST_TTL
};

/* An active key, and what it signs. */
struct zw_duty {
	const struct zw_key *key;
	bool data;
	bool key_sets[3]; /* at the apex, by zw_key_set_index() */
};

static inline size_t
zw_key_set_index(uint16_t type)
{
	return type == ZW_DNSKEY ? 0 : type == ZW_CDS ? 1 : 2;
}

struct zw_signing {
	const struct zw_ctx *ctx;
	const struct zw_sign_options *options;
	struct zw_style style;
	uint8_t origin[ZW_NAME_MAX];
	struct zw_store *zone, *links, *previous;

	struct zw_keyring ring;
	ZW_VECTOR(struct zw_duty) duties;
	struct zw_queue **queues; /* by worker, then by duty */

	/* The apex as it will be.  Its RRSIGs are the input's that stay. */
	struct zw_records apex_records;
	struct zw_node apex;
	struct zw_chain chain;
	unsigned zonemd; /* a set of hashes */
	uint32_t serial;
	int64_t refresh;
};

/* load.c: sets the origin, the keyring, the zone and the previous one. */
int zw_signing_load(struct zw_signing *s, struct zw_error *e);
/* accept.c: finds what is wrong with the zone below its apex. */
int zw_signing_accept(const struct zw_signing *s, struct zw_error *e);
/* apex.c: sets the apex, with the source's serial. */
int zw_signing_make_apex(struct zw_signing *s, struct zw_error *e);
void zw_signing_set_serial(struct zw_signing *s, uint32_t serial);
/* Adds a record to the apex while it is being made. */
int zw_signing_add(struct zw_signing *s, uint16_t type, uint32_t ttl,
    struct zw_bytes rdata, struct zw_error *e);
/* keyset.c: adds DNSKEY, CDS, CDNSKEY and their RRSIGs, given the source's. */
int zw_signing_add_keyset(struct zw_signing *s, const struct zw_node *source,
    struct zw_error *e);
/* offline.c: adds those of the newest valid file instead. */
int zw_signing_add_offline(struct zw_signing *s, struct zw_error *e);
/* 1 if SIG over SET is valid now by a SEP key among KEYS, and by which. */
int zw_sep_signs(const struct zw_ctx *ctx, const struct zw_rrset *keys,
    const struct zw_rrset *set, const struct zw_rr *sig,
    const struct zw_rr **key, struct zw_error *e);
/* duty.c: sets the duties, and drops the apex's RRSIGs that do not stay. */
int zw_signing_assign(struct zw_signing *s, struct zw_error *e);
/* review.c: refuses or warns of what would keep the zone from verifying. */
int zw_signing_review(const struct zw_signing *s, struct zw_error *e);
/* rollover.c: warns of keys that take over before anyone can know them. */
int zw_signing_review_rollover(const struct zw_signing *s, struct zw_error *e);
/* serial.c: the serial for a zone that has changed. */
int zw_signing_next_serial(const struct zw_signing *s, uint32_t *serial,
    struct zw_error *e);
/* previous.c: 1, with E set, if the zone shrank too much. */
int zw_signing_check_shrink(const struct zw_signing *s, struct zw_error *e);
/* 1 if signing would only repeat the previous zone. */
int zw_signing_is_unchanged(struct zw_signing *s, struct zw_error *e);
/* write.c: signs and writes the zone. */
int zw_signing_write(struct zw_signing *s, struct zw_output *out,
    struct zw_error *e);

/* A signature that a part needs. */
struct zw_sig_slot {
	struct zw_rrset *set;
	struct zw_rr *sig;
	const struct zw_rrset *old; /* in the previous zone, or NULL */
	uint32_t duty;
	bool at_apex, reused;
};

/* The signed form of a part, in its arena. */
struct zw_draft {
	struct zw_node *nodes; /* one for each row; some are empty */
	size_t count;
	struct zw_sig_slot *slots;
	size_t nslots;
};

/* draft.c: decides on every set and RRSIG, and leaves the slots to fill. */
int zw_draft_make(const struct zw_signing *s, struct zw_part *part,
    struct zw_draft *draft, struct zw_error *e);
/* The same for one set at the apex. */
int zw_draft_apex_set(const struct zw_signing *s, struct zw_part *part,
    struct zw_rrset *set, const struct zw_rrset *old, struct zw_draft *draft,
    struct zw_error *e);
/* fill.c: fills slots from the previous zone, unverified if TRUSTING. */
int zw_draft_reuse(const struct zw_signing *s, struct zw_part *part,
    struct zw_draft *draft, bool trusting, struct zw_error *e);
/* Fills the others with new signatures, adds the hint, and sorts RRSIGs. */
int zw_draft_sign(const struct zw_signing *s, struct zw_part *part,
    struct zw_draft *draft, struct zw_error *e);

#endif
