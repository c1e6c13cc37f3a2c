/* A signer's keys, and the role that each has now. */
#ifndef ZW_DNSSEC_KEYRING_H
#define ZW_DNSSEC_KEYRING_H

#include "dnssec/role.h"
#include "zone/store.h"

/* The key files in a folder that many zones share.  All zero is none. */
struct zw_key_listing {
	ZW_VECTOR(const char *) paths;
	struct zw_arena arena;
};

/* All zero is an empty one. */
struct zw_keyring {
	const struct zw_key_listing
	    *listing; /* spares a scan the listing; or NULL */
	struct zw_role *at;
	size_t count, cap;
	uint8_t apex[ZW_NAME_MAX]; /* once it is closed */
	bool has_ref;
	/* Private files that cannot be read are passed over. */
	bool public_only;
	bool may_be_idle; /* no key need be active, if none is published */
};

/*
 * Takes over KEY, which signs whatever its times and is published unless REF.
 */
int zw_keyring_add(struct zw_keyring *ring, struct zw_key *key, bool ref,
    struct zw_error *e);
/*
 * Adds the keys of APEX in DIR, with the roles that states or times give.  If
 * one cannot be read, this fails, but adds the others.
 */
int zw_keyring_scan(struct zw_keyring *ring, const struct zw_ctx *ctx,
    const char *dir, const uint8_t *apex, struct zw_error *e);
/*
 * Takes over the role's key.  A key has one role: the first that it is given,
 * unless its revoked twin outranks it.
 */
int zw_keyring_take(struct zw_keyring *ring, struct zw_role role,
    struct zw_error *e);
/* Adds ROLE, but leaves its key to the ring that owns it. */
int zw_keyring_borrow(struct zw_keyring *ring, struct zw_role role,
    struct zw_error *e);
/* Gives the keys of a scan the roles of a later time, NOW. */
void zw_keyring_advance(struct zw_keyring *ring, int64_t now);
/*
 * Gives a role to each other DNSKEY at the apex of SOURCE that was read from a
 * key's file.  By that role it can be withdrawn, though it never signs.
 */
int zw_keyring_add_foreign(struct zw_keyring *ring,
    const struct zw_store *source, struct zw_error *e);
/* Checks the keys against the zone, and unlocks those that are active. */
int zw_keyring_close(struct zw_keyring *ring, const struct zw_ctx *ctx,
    const uint8_t *apex, struct zw_error *e);
/* Whether none of its keys is published or signs. */
bool zw_keyring_is_idle(const struct zw_keyring *ring);

/*
 * Whether its algorithm has no key of the other kind, so that it has both
 * roles.
 */
bool zw_key_is_alone(const struct zw_keyring *ring, const struct zw_key *key);
/* The role of the key in that DNSKEY RDATA, whatever its flags, or NULL. */
const struct zw_role *zw_keyring_find(const struct zw_keyring *ring,
    struct zw_bytes dnskey);
/* Wipes and frees the keys. */
void zw_keyring_free(struct zw_keyring *ring);

/* keydir.c: fills the empty L.  Free it even after a failure. */
int zw_key_listing_load(struct zw_key_listing *l, const char *dir,
    struct zw_error *e);
/* As zw_dir_each(), for the files of OWNER's keys. */
int zw_key_listing_each(const struct zw_key_listing *l, const uint8_t *owner,
    int (*visit)(void *arg, const char *path, struct zw_error *e), void *arg,
    struct zw_error *e);
/* Frees what it holds. */
void zw_key_listing_free(struct zw_key_listing *l);

/* 1 if all the keys in DIR have one owner, and which. */
int zw_key_dir_owner(const struct zw_ctx *ctx, const char *dir, uint8_t *owner,
    struct zw_error *e);

/* Appends the names of the zones that have keys in DIR, one after another. */
int zw_key_dir_zones(const struct zw_ctx *ctx, const char *dir,
    struct zw_buf *zones, struct zw_error *e);

/*
 * Whether the DNSKEY RR was read from a key's file, or from Unbound's, that
 * shows it as deleted, revoked or pending.  Warns if its DS is to go.
 */
bool zw_key_is_withdrawn(const struct zw_ctx *ctx, const struct zw_rr *rr);

/*
 * The flags of the zone's next key, which may be a KSK.  It has the ADT flag if
 * that is asked for, or if a published key has it, so that no rollover drops
 * it.
 */
uint16_t zw_keyring_next_flags(const struct zw_keyring *ring,
    const struct zw_codes *codes, bool ksk, bool adt);

#endif
