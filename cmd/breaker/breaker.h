/* The engine of zone-break: one fault in a signed zone, and no other. */
#ifndef ZW_BREAKER_BREAKER_H
#define ZW_BREAKER_BREAKER_H

#include "breaker/edit.h"
#include "dnssec/keyring.h"

/* What a resolver makes of an answer (RFC 4035 4.3).  A set has their bits. */
enum zw_break_status {
	ZW_STATUS_SECURE = 1 << 0,
	ZW_STATUS_INSECURE = 1 << 1,
	ZW_STATUS_BOGUS = 1 << 2,
	/* Instead, in draft-stjohns-dnssec-sigonly-00 2.3.4.1: */
	ZW_STATUS_VALIDATED = 1 << 3,
	ZW_STATUS_UNVALIDATED = 1 << 4,
};

/* Extended DNS Errors: RFC 8914 4, and IANA's registry for the last two. */
enum {
	ZW_EDE_ALGORITHM = 1,
	ZW_EDE_DIGEST = 2,
	ZW_EDE_BOGUS = 6,
	ZW_EDE_EXPIRED = 7,
	ZW_EDE_EARLY = 8,
	ZW_EDE_NO_DNSKEY = 9,
	ZW_EDE_NO_RRSIG = 10,
	ZW_EDE_NO_ZONE_FLAG = 11,
	ZW_EDE_NO_NSEC = 12,
	ZW_EDE_REVERSED = 25, /* Signature Expired before Valid */
	ZW_EDE_ITERATIONS = 27,
};

#define ZW_EDES_MAX 3

/* What a resolver should say to a question. */
struct zw_expectation {
	enum zw_break_status verdict;
	/* The most exact errors first, and then 0.  Read it by zw_edes_of(). */
	uint8_t ede[ZW_EDES_MAX];
	unsigned also; /* other verdicts that the standards allow */
};

/* The kind of place that a fault needs, and the question that shows it. */
enum zw_target {
	ZW_TARGET_APEX,		   /* its SOA is asked for */
	ZW_TARGET_RRSET,	   /* any that is signed */
	ZW_TARGET_DATA,		   /* an RRset at an ordinary name */
	ZW_TARGET_ADDRESS,	   /* such an A or AAAA RRset */
	ZW_TARGET_NODATA,	   /* such a name, and a type that it lacks */
	ZW_TARGET_LEAF,		   /* such a name, and one below it */
	ZW_TARGET_ABSENT,	   /* a name that does not exist */
	ZW_TARGET_WILDCARD,	   /* and a name that it stands for */
	ZW_TARGET_WILDCARD_NODATA, /* the same, with a type that it lacks */
	ZW_TARGET_DS,		   /* a delegation's, which is asked for */
	ZW_TARGET_SECURE_CUT,	   /* the child's SOA is asked for */
	ZW_TARGET_INSECURE_CUT,
};

struct zw_breaking;

/* One way to break a zone. */
struct zw_break {
	const char *name;
	const char *rule; /* that the verifier then reports */
	const char *document, *section;
	void (*apply)(struct zw_breaking *b);
	enum zw_target target;
	struct zw_expectation expected;
	const char *description;
};

/* table.c: all of them.  The last has no name. */
extern const struct zw_break zw_breaks[];
/* NULL if there is none of that name. */
const struct zw_break *zw_break_find(const char *name);
/* Appends a line for each, in columns that tabs part, below a heading. */
void zw_breaks_print(struct zw_buf *b);

/* The word for one verdict. */
const char *zw_status_name(enum zw_break_status verdict);
/* Sets EDES to the errors that fit X, and returns how many those are. */
size_t zw_edes_of(const struct zw_expectation *x,
    uint8_t edes[ZW_EDES_MAX + 1]);
/* Appends two columns: the verdicts that are right, and the error codes. */
void zw_put_expectation(struct zw_buf *b, const struct zw_expectation *x);

/* Which fault, and where. */
struct zw_break_params {
	const struct zw_break *fault;
	const uint8_t *name; /* NULL for the first place that fits */
	uint16_t type;	     /* 0 for the first that fits */
	/*
	 * Lends a key with its secret to a fault that needs a new one, or gives
	 * NULL.  If this is NULL, keys are derived from a secret of the zone.
	 */
	struct zw_key *(*new_key)(void *arg, uint8_t algorithm, uint16_t flags);
	void *arg;
};

/* A question, and what should become of it. */
struct zw_test_question {
	uint8_t name[ZW_NAME_MAX];
	uint16_t type;
	struct zw_expectation expected;
};

/*
 * breaker.c: starts an edit of the signed ZONE with its own chain, times and
 * signing keys, whose secrets are sought in RING.  Close it in any case.
 */
void zw_break_open(struct zw_edit *ed, const struct zw_store *zone,
    const struct zw_keyring *ring);
/* Breaks the edit's zone, commits, and says which question shows the fault. */
void zw_break_apply(struct zw_edit *ed, const struct zw_break_params *params,
    struct zw_test_question *question);
/* chains.c: sets Opt-Out on the NSEC3 that covers NAME, and commits. */
void zw_break_flag_span(struct zw_edit *ed, const uint8_t *name);

#endif
