/* The work on one child.  For this folder alone. */
#ifndef ZW_CDS_CHILD_H
#define ZW_CDS_CHILD_H

#include "cds/cds.h"

/* How many records of one RRset are worth looking at. */
#define ZW_CDS_RECORDS_MAX 64
#define ZW_CDS_DIGEST_LEN 16

/* The RRsets that a child is asked for. */
enum zw_cds_asked {
	ZW_ASKED_DNSKEY,
	ZW_ASKED_CDS,
	ZW_ASKED_CDNSKEY,
	ZW_CDS_ASKED,
};

/* What a capture can show of a child. */
enum zw_fact_kind {
	ZW_FACT_RECORD,
	ZW_FACT_SIGNATURE,
	/* The source has the whole RRset, even if that is empty. */
	ZW_FACT_COMPLETE,
	ZW_FACT_SPOILT, /* the data says how */
};

/* One thing that one response or file shows of a child. */
struct zw_fact {
	const uint8_t *child;
	uint32_t source; /* the number of that response or file */
	enum zw_fact_kind kind;
	uint16_t type;
	struct zw_bytes data;
};

/* One RRset as each server gave it.  It is empty where a server has none. */
struct zw_copies {
	struct zw_rrset *at;
	size_t count, cap;
};

/* A DS, DSSO or DELEG RRset of the parent, before and after the change. */
struct zw_parent_rrset {
	struct zw_rrset old, new; /* either may be empty */
	struct zw_rrset ds;	  /* the digests that count now */
	const uint8_t *owner;
};

/* An accepted request, as the state has it. */
struct zw_accepted {
	const uint8_t *child; /* NULL if there is no such request */
	int64_t inception;
	uint8_t digest[ZW_CDS_DIGEST_LEN];
};

/* Set the first six and zero the rest. */
struct zw_child {
	const struct zw_ctx *ctx;
	const struct zw_cds_params *params;
	const uint8_t *name;
	struct zw_arena *arena;
	const struct zw_fact *facts; /* in the order of the input */
	size_t nfacts;

	struct zw_copies copies[ZW_CDS_ASKED];
	struct zw_parent_rrset rrsets[3];
	size_t nrrsets;
	bool is_delegated, has_ds;
	const char *no_bootstrap; /* why it can get no first DS; or NULL */
	struct zw_rrset request;  /* the agreed CDS, or else the CDNSKEY */
	struct zw_rrset wanted;	  /* the new digests */
	struct zw_accepted last;
	ZW_VECTOR(struct zw_tried) tried; /* by trust.c */
	unsigned effort;
	struct zw_cds_outcome outcome; /* its rule is NULL until it is judged */
};

/*
 * child.c: gives the child its verdict.  Returns 0, or -1 without memory.
 *
 * The functions that are called steps return 1 if the judging goes on, 0 once
 * the child has a verdict, and -1 on failure.
 */
int zw_child_rule(struct zw_child *c, enum zw_cds_verdict verdict,
    const char *rule, struct zw_error *e, const char *format, ...)
    ZW_PRINTF(5, 6);
#define zw_child_refuse(c, ...) zw_child_rule(c, ZW_CDS_REFUSED, __VA_ARGS__)
/*
 * Also sets the child's last request.  A name that is no child and asks nothing
 * gets no verdict.
 */
int zw_child_judge(struct zw_child *c, struct zw_error *e);

/* capture.c: the next fact by child, which is valid until the next call. */
int zw_fact_next(struct zw_cds_captures *captures, struct zw_fact *fact,
    struct zw_error *e);
/* A step that fills in the copies, whatever its result. */
int zw_child_gather(struct zw_child *c, struct zw_error *e);
/* The first copy of an RRset that has records, or NULL. */
const struct zw_rrset *zw_child_rrset(const struct zw_child *c,
    enum zw_cds_asked which);

/*
 * agree.c: a step that sets the request to the CDS records that every server
 * stands behind.  It refuses the child if the servers name different keys.
 */
int zw_child_agree(struct zw_child *c, struct zw_error *e);

/* request.c: a step that finds the wanted digests.  The child has a request. */
int zw_child_read_request(struct zw_child *c, struct zw_error *e);

/* trust.c: a step that needs a key of DS to sign the keys and the request. */
int zw_child_authenticate(struct zw_child *c, const struct zw_rrset *ds,
    int64_t *inception, struct zw_error *e);
/* A step that needs the wanted digests to validate the keys. */
int zw_child_check_continuity(struct zw_child *c, struct zw_error *e);
/* Frees the verification results that those two steps have cached. */
void zw_child_forget_keys(struct zw_child *c);

/*
 * parent.c: finds the parent's RRsets that have the child's digests, or those
 * that a first DS would go into.
 */
int zw_child_locate(struct zw_child *c, const struct zw_node *delegation,
    struct zw_error *e);
/* A step that puts the wanted digests into the new version of each of them. */
int zw_child_rewrite(struct zw_child *c, struct zw_error *e);

/*
 * priorities.c: a step that appends to ITEMS the wanted digests that belong at
 * PRIORITY of the child's DELEG RRset, as the value of a ds parameter.
 */
int zw_child_digests_at(struct zw_child *c, const struct zw_rrset *deleg,
    uint16_t priority, struct zw_buf *items, struct zw_error *e);

/* state.c: the last request of CHILD in STATE, which may be NULL. */
struct zw_accepted zw_cds_state_get(const struct zw_cds_state *state,
    const uint8_t *child);
/* Appends the first line of a state file. */
void zw_cds_state_begin(struct zw_buf *b);
/* The line of one child. */
void zw_cds_state_put(struct zw_buf *b, const struct zw_accepted *last);
/* The line that shows the file to be whole. */
void zw_cds_state_end(struct zw_buf *b);

#endif
