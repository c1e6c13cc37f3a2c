/* What a key does in a zone. */
#ifndef ZW_DNSSEC_ROLE_H
#define ZW_DNSSEC_ROLE_H

#include "keys/key.h"
#include "zone/node.h"

/* Whether the zone asks the parent for a key's DS. */
enum zw_sync {
	ZW_SYNC_UNSTATED, /* its CDS and CDNSKEY are up to the user */
	ZW_SYNC_ON,
	ZW_SYNC_OFF,
};

/* One key, and what it does now. */
struct zw_role {
	struct zw_key *key;
	bool published;
	bool ksk, zsk; /* it is due to sign the keys, or the data */
	bool active;   /* it is due, and its secret is at hand */
	bool foreign;  /* it came with the input, and does not sign */
	bool removed;  /* from the input too */
	bool ref;      /* for dnskeyref: its owner need not be the zone */
	/* Its signatures in the input stay, if the signer asks. */
	bool keeps_sigs;
	/* Its signatures on the data stay until they are due. */
	bool hands_over;
	bool borrowed; /* Another ring owns the key. */
	enum zw_sync sync;
};

/*
 * The role that the key's states, or else its times, give it at NOW, as in
 * BIND.  A Revoke time that has passed sets its flag.
 */
struct zw_role zw_role_at(struct zw_key *key, int64_t now);
/*
 * The role that the key has in the signed zone with that APEX.  The key takes
 * the flags that it is published with.
 */
struct zw_role zw_role_in(struct zw_key *key, const struct zw_node *apex);
/*
 * Whether named has taken the key's DS back, or its times have ended the CDS.
 */
bool zw_key_is_leaving_parent(const struct zw_key *key, int64_t now);

#endif
