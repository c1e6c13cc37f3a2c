/* Finding, in key files and zones, the keys that a parent should point to. */
#ifndef ZW_DNSSEC_ENTRYKEYS_H
#define ZW_DNSSEC_ENTRYKEYS_H

#include "zone/store.h"

/* Which keys are wanted, and who gets them. */
struct zw_entry_search {
	bool all; /* as for zw_entry_keys() */
	/* Refuse a ZSK's file, and warn if a CDS asks for other keys. */
	bool for_parent;
	bool needs_chain; /* refuse a signed zone without NSEC or NSEC3 */
	zw_rr_sink *sink;
	/* Then gets the digests in translated anchor files; or NULL. */
	zw_rr_sink *digest_sink;
	void *arg;
};

/*
 * zw_entry_keys() for each owner in the input; in a zone, for its apex alone.
 * Withdrawn keys are left out, and it is an error if none remains.
 */
int zw_entry_keys_read(const struct zw_ctx *ctx, const struct zw_input *in,
    const struct zw_entry_search *search, struct zw_error *e);
/* Adds the DNSKEY RR to STORE; if zw_key_is_withdrawn(), as a revoked key. */
int zw_store_add_key(struct zw_store *store, const struct zw_rr *rr,
    struct zw_error *e);

/* Notices signed zones without NSEC or NSEC3.  Set the context. */
struct zw_chain_watch {
	const struct zw_ctx *ctx;
	bool in_zone, has_ns, is_signed, has_chain;
	uint8_t apex[ZW_NAME_MAX];
};

/*
 * Takes each record of the input, and then NULL; refuses such a zone at its
 * end.
 */
int zw_chain_watch(struct zw_chain_watch *w, const struct zw_rr *rr,
    struct zw_error *e);

#endif
