/*
 * The cases of standard DNSSEC.  Each is a top-level domain of its own name,
 * below a root that is always right.  The suite gives each a root of its own,
 * and the tree has one root for all.
 */
#ifndef ZW_VECTORS_DNSSEC_H
#define ZW_VECTORS_DNSSEC_H

#include "vectors/suite.h"

/* Of "ns.", the name server of every zone. */
#define ZW_TREE_ADDRESS "127.53.0.1"

/* Lists of names from keys.c, less their prefix, that spaces part. */
struct zw_key_use {
	/*
	 * The parent's.  After a name, "/N" sets the digest type, "!" spoils
	 * the digest, and "?" makes the algorithm an unassigned one.
	 */
	const char *ds;
	const char *published; /* if none, the zone is unsigned */
	const char *signs_keys, *signs_data;
	const char *cds; /* also as CDNSKEY; or NULL */
};

/* What a case's zone delegates as "sub". */
enum zw_sub {
	ZW_SUB_NONE,
	ZW_SUB_UNSIGNED,
	ZW_SUB_ISLAND, /* signed, but without a DS */
	ZW_SUB_SECURE,
};

/* The kind of a zone's chain. */
enum zw_case_chain {
	ZW_WITH_NSEC,
	ZW_WITH_NSEC3,
	ZW_WITH_OPT_OUT,
};

/* One case.  Whatever is left out has a good and plain default. */
struct zw_dnssec_case {
	const char *name;
	const char *document, *section, *description; /* or else the fault's */
	const char *ask; /* a relative name and a type; or else "www A" */
	struct zw_expectation expected; /* or else the fault's, or Secure */
	/* The chain proves more than the response says: zone-verify checks. */
	bool by_verifier;
	uint16_t iterations; /* of NSEC3, as is the salt */
	const char *salt;
	const char *opts_out;	/* only the NSEC3 that covers this */
	const char *reason;	/* of a bad case without a fault */
	const char *fault, *at; /* as for zone-break(1) */

	const char *records; /* beside the SOA, the NS and "www A" */
	struct zw_key_use keys;
	enum zw_case_chain chain;
	enum zw_sub sub;
	int64_t from, until; /* of the zone's signatures, from now */
	int64_t clock;	     /* its own time, and so no place in the tree */
};

/*
 * cases_dnssec.c, cases_rollover.c and cases_faults.c.  The last has no name.
 */
extern const struct zw_dnssec_case zw_plain_cases[], zw_rollover_cases[],
    zw_fault_cases[];

/* For their rows. */
#define ZW_RFC(number, section) "RFC " #number, section
#define ZW_INSECURE(...) .expected = { ZW_STATUS_INSECURE, { __VA_ARGS__ } }
#define ZW_BOGUS(why, ...) \
	.expected = { ZW_STATUS_BOGUS, { __VA_ARGS__ } }, .reason = why

/* A zone of a case.  All zero is none. */
struct zw_case_zone {
	struct zw_store *source;
	struct zw_edit edit; /* whose zone is the result */
};

/* The zones of a case below the root, and the question for them. */
struct zw_case_zones {
	struct zw_case_zone child, sub;
	struct zw_test_question question;
};

/* The cases that can be made with the keys at hand. */
typedef ZW_VECTOR(struct zw_dnssec_case) zw_dnssec_list;

/* dnssec_zones.c: fills LIST, and counts the others as left out. */
int zw_dnssec_gather(struct zw_suite *s, zw_dnssec_list *list,
    struct zw_error *e);
/*
 * Makes the zones of C, and logs what it signs and hashes in the case in hand.
 */
int zw_dnssec_zones(struct zw_suite *s, const struct zw_dnssec_case *c,
    struct zw_case_zones *zones, struct zw_error *e);
/* The same for a root with COUNT CASES.  Appends its DS to ANCHOR. */
int zw_dnssec_root(struct zw_suite *s, const struct zw_dnssec_case *cases,
    size_t count, struct zw_case_zone *root, struct zw_records *anchor,
    struct zw_error *e);
/* Frees what a zone holds, also after a failure. */
void zw_case_zone_close(struct zw_case_zone *zone);

/* dnssec.c: writes the suite's part. */
int zw_dnssec_write(struct zw_suite *s, struct zw_error *e);
/* tree.c: writes the tree into DIR. */
int zw_tree_write(struct zw_suite *s, const char *dir, struct zw_error *e);

#endif
