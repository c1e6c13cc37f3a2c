/*
 * A key and signing policy: BIND's dnssec-policy, as zonewright-policy(5) has
 * it.
 */
#ifndef ZW_STATE_POLICY_H
#define ZW_STATE_POLICY_H

#include "base/arena.h"
#include "base/context.h"
#include "dnssec/denial.h"
#include "state/named.h"

#define ZW_KASP_KEYS_MAX 16

/* How the serial of a changed zone is chosen. */
enum zw_serial_policy {
	ZW_SERIAL_DEFAULT,
	ZW_SERIAL_KEEP,
	ZW_SERIAL_INCREMENT,
	ZW_SERIAL_DATE,
	ZW_SERIAL_UNIXTIME,
	ZW_SERIAL_GIVEN,
};

/* Our own options, which count only where a policy states them. */
enum zw_choice {
	ZW_CHOICE_DENIAL = 1 << 0,
	ZW_CHOICE_ZONEMD = 1 << 1,
	ZW_CHOICE_SERIAL = 1 << 2,
	ZW_CHOICE_SHRINK = 1 << 3,
	ZW_CHOICE_ADT = 1 << 4,
	ZW_CHOICE_OSIG = 1 << 5,
	ZW_CHOICE_HISTORY = 1 << 6,
	ZW_CHOICE_RFC5011 = 1 << 7,
	ZW_CHOICE_HOLD_DOWN = 1 << 8,
	ZW_CHOICE_SALT = 1 << 9,
	ZW_CHOICE_REF = 1 << 10,
};

/* One line of "keys", which describes a key and its successors. */
struct zw_kasp_key {
	bool ksk, zsk; /* a CSK has both */
	uint8_t algorithm;
	uint32_t bits;	   /* of RSA; 0 if not given */
	uint32_t lifetime; /* 0 for unlimited */
	uint32_t tag_min, tag_max;
	bool in_directory; /* It is a file, even if its predecessor was not. */
	const char *token; /* the URI of its key-store, or NULL */
	const char *directory; /* of named's files for that store; or NULL */
};

/* Who makes a zone's OSIGs.  The paths are absolute, and any may be NULL. */
struct zw_osig_signer {
	const char *key; /* a DNSKEY's, or else the certificate's private key */
	const char *certificate, *passphrase;
	uint8_t algorithm; /* 0 for the certificate's usual one */
};

/* Durations are in seconds.  The policy "insecure" has no keys. */
struct zw_kasp {
	const char *name;
	struct zw_kasp_key keys[ZW_KASP_KEYS_MAX];
	size_t nkeys;
	uint32_t dnskey_ttl, max_zone_ttl, propagation;
	uint32_t ds_ttl, parent_propagation;
	uint32_t publish_safety, retire_safety, purge;
	uint32_t validity, dnskey_validity, refresh, jitter;
	uint32_t iterations, salt_len;
	bool nsec3, opt_out, cdnskey, offline_ksk, manual;
	bool has_unlimited_ttl; /* in a word that named refuses */
	uint32_t cds_digests;	/* bit N for digest type N */
	struct zw_where at;

	unsigned stated; /* Which of the rest the policy has a word on. */
	enum zw_chain_kind denial; /* NSEC stands for NSEC3 too. */
	unsigned zonemd;	   /* a set of hashes, as in zonemd.h */
	enum zw_serial_policy serial_policy;
	double max_shrink; /* in per cent */
	bool adt, rfc5011;
	uint32_t hold_down, salt_lifetime;
	struct zw_osig_signer osig;
	const char *history; /* the name of its entry point; or NULL */
	const char *ref_key; /* or NULL */
};

/* A configuration, whose policies are all sound.  All zero is an empty one. */
struct zw_kasps {
	const char *view; /* Set this, or NULL for all. */
	const char *path;
	const struct zw_statement *statements,
	    *options; /* The latter may be NULL. */
	struct zw_named_zones zones;
	ZW_VECTOR(struct zw_kasp) defined;
	struct zw_arena arena;
};

/* The built-in policy of that NAME, or NULL. */
const struct zw_kasp *zw_kasp_built_in(const char *name);
/* "KSK", "ZSK" or "CSK". */
const char *zw_role_name(bool ksk, bool zsk);
/* Whether its zones have the NSEC or NSEC3 chain that a DS calls for. */
bool zw_kasp_has_chain(const struct zw_kasp *k);
/* The longest TTL to reckon with while none is known. */
uint32_t zw_kasp_zone_ttl(const struct zw_kasp *k);
/* How long a new key is published before it is used (RFC 7583 3.2.1). */
int64_t zw_kasp_lead(const struct zw_kasp *k);

/*
 * policy_file.c: reads PATH, or else TEXT under that name.  Free ALL even after
 * a failure.
 */
int zw_kasps_read(struct zw_kasps *all, const struct zw_ctx *ctx,
    const char *path, const struct zw_text *text, struct zw_error *e);
/* The same for the one policy in a zone's stored settings, of any name. */
int zw_kasp_read_stored(struct zw_kasps *all, const struct zw_ctx *ctx,
    const char *path, const struct zw_text *text, struct zw_error *e);
/*
 * The policy NAME; if that is NULL, the one that ZONE has, that of the options,
 * or the only one.  It lasts as long as ALL.  Fails with ZW_RULE_NO_POLICY if
 * the configuration leaves the zone without one.
 */
const struct zw_kasp *zw_kasps_choose(const struct zw_kasps *all,
    const char *name, const uint8_t *zone, struct zw_error *e);
/* Frees what it holds. */
void zw_kasps_free(struct zw_kasps *all);

/* policy_options.c: sets K from the dnssec-policy statement S of ALL. */
int zw_kasp_parse(struct zw_kasp *k, const struct zw_ctx *ctx,
    struct zw_kasps *all, const struct zw_statement *s, struct zw_error *e);
/* Gives K those of FROM's own options that are among CHOICES. */
void zw_kasp_take_choices(struct zw_kasp *k, const struct zw_kasp *from,
    unsigned choices);
/* policy_print.c: appends K as a configuration, with all of BIND's options. */
void zw_kasp_print(struct zw_buf *b, const struct zw_kasp *k);
/* policy_check.c: fails if K, which stands AT that place, cannot work. */
int zw_kasp_check(const struct zw_kasp *k, const struct zw_ctx *ctx,
    const struct zw_where *at, struct zw_error *e);
/* Fails if K would work, but named would refuse it. */
int zw_kasp_check_limits(const struct zw_kasp *k, struct zw_error *e);

#endif
