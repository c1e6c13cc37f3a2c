/*
 * Signing by the rules of BIND's dnssec-signzone, as zonewright-migrating(7)
 * describes them: the steps before and after zw_sign_zone().
 */
#ifndef ZW_COMPAT_SIGNZONE_H
#define ZW_COMPAT_SIGNZONE_H

#include "publish/release.h"

/* What is asked, beyond the signer's own parameters. */
struct zw_signzone_params {
	const char *key_dir, *ds_dir;
	const char *const *keys, *const *ksks; /* each up to a NULL */
	bool smart;	    /* the keys' times decide, and keys are added */
	bool ksk_only;	    /* no ZSK signs the key sets beside a KSK */
	bool ksk_signs_all; /* the data too */
	bool drop_inactive, drop_unpublished; /* those keys' signatures */
	bool may_lack_zsk;		   /* and so leave the data unsigned */
	bool children_ds;		   /* from their files in ds_dir */
	bool new_chain;			   /* it may differ from the zone's */
	int64_t key_ttl, max_ttl, opt_out; /* or ZW_UNSET */
};

/* One zone's keys.  All zero is none; zw_keyring_free() takes the ring. */
struct zw_signzone_keys {
	struct zw_keyring ring;
	uint64_t ksks; /* bit N: the Nth key counts as a KSK */
};

/* keys.c: finds and unlocks the keys of ZONE, and gives them their roles. */
int zw_signzone_find_keys(struct zw_signzone_keys *keys,
    const struct zw_store *zone, const struct zw_signzone_params *params,
    struct zw_error *e);

/*
 * source.c: replaces *ZONE with a copy that has the TTLs and the DS RRsets that
 * are asked for, unless it needs no change.
 */
int zw_signzone_edit(struct zw_store **zone,
    const struct zw_signzone_params *params, struct zw_error *e);
/* Completes the chain and the keys' TTL in SIGNING, or refuses the chain. */
int zw_signzone_settle(struct zw_sign_params *signing,
    const struct zw_store *zone, const struct zw_keyring *ring,
    const struct zw_signzone_params *params, struct zw_error *e);

/* sets.c: sets PATH to the file in DIR, if any, with PREFIX for that zone. */
int zw_signzone_set_path(char *path, const char *dir, const char *prefix,
    const uint8_t *zone, struct zw_error *e);
/* Writes the dsset- file of ZONE, and with KEYSET its keyset- file. */
int zw_signzone_write_sets(const struct zw_signzone_keys *keys,
    const struct zw_store *zone, const struct zw_signzone_params *params,
    bool keyset, struct zw_error *e);
/*
 * Adds to INTO the DS RRset that the files in DIR have for the delegation NS.
 */
int zw_signzone_add_ds(struct zw_store *into, const struct zw_rr *ns,
    const char *dir, struct zw_error *e);

/*
 * result.c: fails unless the signed ZONE verifies and has the kinds of key that
 * BIND demands.  Appends a count of the keys to SUMMARY.
 */
int zw_signzone_verify(struct zw_release *r,
    const struct zw_signzone_params *params, struct zw_buf *summary,
    struct zw_error *e);
/* Writes only the RRSIGs and the chain, and with KEYS the key sets. */
int zw_signzone_write_dnssec(const struct zw_store *zone, bool keys,
    struct zw_output *out, struct zw_error *e);

#endif
