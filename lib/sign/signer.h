/*
 * The engines of zone-sign and so-signzone.  They change none of their
 * arguments but the output and the result, so runs may share keys and zones.
 */
#ifndef ZW_SIGN_SIGNER_H
#define ZW_SIGN_SIGNER_H

#include "base/output.h"
#include "dnssec/denial.h"
#include "dnssec/keyring.h"
#include "drafts/sigonly/select.h"
#include "state/policy.h"

/* For numbers that may be left out. */
#define ZW_UNSET (-1)

/* How long before its last signature expires a response draws a warning. */
#define ZW_RESPONSE_NOTICE (30 * ZW_DAY)

/* DNSKEY, CDS and CDNSKEY as they were signed elsewhere.  All zero is none. */
struct zw_keyset {
	struct zw_records records;
	struct zw_node node;
	int64_t inception;
	int64_t response_end; /* if it is a bundle of one; or 0 */
};

/* zone-sign(1) and so-signzone(1) say what each of these means. */
struct zw_sign_params {
	enum zw_form form;
	bool cds, cdnskey, verify;
	bool is_verified_later; /* by the caller, before it goes anywhere */
	int64_t dnskey_ttl;
	int64_t inception, expiration;
	/* Without jitter; if unset, as for the data. */
	int64_t keyset_expiration;
	uint32_t jitter;
	uint32_t cds_digests; /* bit N for digest type N */
	struct zw_selection selection;

	bool add_keys; /* to a fragment; a zone always gets them */

	/* The rest is for zones. */
	const struct zw_store *previous;    /* or NULL */
	const struct zw_keyset *keyset;	    /* or NULL */
	const struct zw_records *additions; /* to the apex; or NULL */
	bool previous_passed; /* the verifier has found no fault in PREVIOUS */
	bool no_ksk, no_zonemd;
	bool must_last; /* refuse signatures that are not valid now, or brief */
	bool is_renewal; /* A ZSK may sign CDS and CDNSKEY, if no KSK can. */
	bool afresh;	 /* None of its signatures is used again. */
	unsigned zonemd; /* a set of hashes, as in zonemd.h */
	enum zw_serial_policy serial_policy;
	uint32_t serial;
	int64_t refresh;
	double max_shrink;	  /* in per cent */
	enum zw_chain_kind chain; /* none: as before */
	bool signature_only, opt_out;
	const char *salt;
	int64_t salt_len; /* for a salt that is kept, or else made up */
	/* Ask for the DS to go; and with idle keys, sign nothing. */
	bool insecure;
	uint32_t max_ttl; /* a longer one draws a warning; 0 for none */
	int64_t iterations;
	/*
	 * As dnssec-signzone has it: a key signs just what its role names, the
	 * zone's own RRSIGs stay where they are good and by a key that
	 * keeps_sigs, the NSEC3PARAM has TTL 0, and keyset_expiration is the
	 * DNSKEY's alone.
	 */
	bool like_bind;
};

/* What the output holds. */
struct zw_sign_counts {
	uint64_t records, made, reused; /* the last two are signatures */
	uint64_t beyond_udp; /* RRsets with a signature too large for it */
	int64_t earliest_expiration; /* 0 if there is no signature */
	uint32_t longest_ttl;	     /* under a new signature */
};

/* What a run has done. */
struct zw_sign_result {
	bool changed; /* or else the output is the previous zone */
	bool put_off; /* a step, so the key set is the previous one */
	uint32_t serial;
	struct zw_sign_counts counts;
};

/* Sets the defaults for the time NOW. */
void zw_sign_params_init(struct zw_sign_params *params, int64_t now);
/* Sets what POLICY has a word on, for the time NOW. */
void zw_sign_params_follow(struct zw_sign_params *params,
    const struct zw_kasp *policy, int64_t now);

/* Asks for the ZONEMD hashes that the previous zone has. */
void zw_sign_params_keep_zonemd(struct zw_sign_params *params);
/*
 * Asks for CDS and CDNSKEY as in the previous zone, unless those came from
 * ZONE or from the times of KEYS.
 */
int zw_sign_params_keep_cds(struct zw_sign_params *params,
    const struct zw_keyring *keys, const struct zw_store *zone,
    struct zw_error *e);

/*
 * Signs ZONE, a ZW_STORE_ZONE, with the closed ring KEYS, in the zone's
 * context. Nothing is written unless all of the input is accepted.
 */
int zw_sign_zone(const struct zw_keyring *keys, const struct zw_store *zone,
    const struct zw_sign_params *params, struct zw_output *out,
    struct zw_sign_result *result, struct zw_error *e);
/*
 * The same for a zone that replaces the previous one at once.  A step that
 * would make resolvers fail is reported and put off: the zone is signed with
 * the previous key set, for which KEYS are unlocked and flagged as needed.
 * Fails with ZW_E_STEP if they are not enough for that.
 */
int zw_sign_replacement(struct zw_keyring *keys, const struct zw_store *zone,
    const struct zw_sign_params *params, struct zw_output *out,
    struct zw_sign_result *result, struct zw_error *e);
/* The same for loose RRSETS of the ring's zone, which get no chain. */
int zw_sign_fragment(const struct zw_keyring *keys,
    const struct zw_store *rrsets, const struct zw_sign_params *params,
    struct zw_output *out, struct zw_sign_result *result, struct zw_error *e);

/*
 * Fills the empty BEST with the latest key set for ZONE that is valid now, from
 * the file or folder PATH, read LIKE that.  Of a signed key response, that is
 * the bundle in force.  The caller frees BEST's records, even after a failure.
 */
int zw_keyset_load(struct zw_keyset *best, const struct zw_store *zone,
    const char *path, const struct zw_input *like, struct zw_error *e);

#endif
