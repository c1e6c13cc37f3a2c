/* The engine of zone-cds: a parent that follows CDS (RFC 7344, RFC 8078). */
#ifndef ZW_CDS_CDS_H
#define ZW_CDS_CDS_H

#include "base/output.h"
#include "zone/sorter.h"
#include "zone/store.h"

/* The form in which the outcome is written. */
enum zw_cds_format {
	ZW_CDS_PARENT,
	ZW_CDS_CHANGES,
	ZW_CDS_NSUPDATE,
};

/* What the children's servers have said, or their zones. */
struct zw_cds_captures {
	/* Queries that have failed for an unknown child.  Each is reported. */
	uint64_t failures;

	/* The rest is for this folder alone. */
	struct zw_sorter *facts;
	uint64_t count;
};

/* Each child's last accepted request.  All zero is an empty state. */
struct zw_cds_state {
	ZW_VECTOR(struct zw_accepted) children; /* in canonical order */
	struct zw_arena arena;
};

/* One run.  The first three are from the loaders below. */
struct zw_cds_params {
	const struct zw_store *parent;
	struct zw_cds_captures *captures; /* Judging uses them up. */
	const struct zw_cds_state *state; /* or NULL */
	const uint8_t *origin; /* of a parent without a SOA; or NULL */
	int64_t since;	       /* the earliest inception that counts */
	uint32_t digests;      /* to make from a CDNSKEY */
	bool prefers_cdnskey;
	struct zw_style style;
	enum zw_cds_format format;
};

/* What becomes of a child's DS. */
enum zw_cds_verdict {
	ZW_CDS_UNCHANGED,
	ZW_CDS_CHANGED,
	ZW_CDS_REFUSED,
	ZW_CDS_VERDICTS,
};

/* What is said of one child. */
struct zw_cds_outcome {
	const uint8_t *child;
	enum zw_cds_verdict verdict;
	const char *rule; /* a name for the reason that scripts may rely on */
	const char *text;
	enum zw_code code; /* of a rule that can be waived */
};

/* All zero is an empty one. */
struct zw_cds_result {
	ZW_VECTOR(struct zw_cds_outcome) outcomes; /* in canonical order */
	uint64_t counts[ZW_CDS_VERDICTS];
	struct zw_buf state; /* the new state file */

	/* The rest is for this folder alone. */
	struct zw_store *removed, *added; /* whole RRsets of the parent */
	struct zw_buf changes;
	struct zw_arena arena;
};

/* parent.c: a zone, or loose records if the input has no SOA. */
struct zw_store *zw_cds_parent_load(const struct zw_ctx *ctx,
    const struct zw_input *in, struct zw_error *e);
/* capture.c: fills the empty CAPTURES, which are to be freed in any case. */
int zw_cds_captures_load(struct zw_cds_captures *captures,
    const struct zw_ctx *ctx, const struct zw_input *in, struct zw_error *e);
/* Frees what they hold. */
void zw_cds_captures_free(struct zw_cds_captures *captures);
/* state.c: the same for STATE, from the TEXT of the state file NAME. */
int zw_cds_state_parse(struct zw_cds_state *state, const char *name,
    struct zw_text text, struct zw_error *e);
/* The same from PATH.  A file that does not exist is an empty state. */
int zw_cds_state_load(struct zw_cds_state *state, const char *path,
    struct zw_error *e);
/* Frees what it holds. */
void zw_cds_state_free(struct zw_cds_state *state);

/* cds.c: judges every child.  RESULT is to be freed even after a failure. */
int zw_cds_judge(const struct zw_cds_params *params,
    struct zw_cds_result *result, struct zw_error *e);
/* Writes the parent or its changes, once. */
int zw_cds_write(const struct zw_cds_params *params,
    struct zw_cds_result *result, struct zw_output *out, struct zw_error *e);
/* Frees what it holds. */
void zw_cds_result_free(struct zw_cds_result *result);

/*
 * Sets the NEW version of the DELEG RRset OLD of PARENT, in ARENA, with the
 * digests of WANTED.  Each algorithm stays at the priorities that it has; this
 * fails if that does not tell where a digest belongs.
 */
int zw_deleg_follow(struct zw_rrset *new, const struct zw_store *parent,
    const struct zw_rrset *old, const struct zw_rrset *wanted,
    struct zw_arena *arena, struct zw_error *e);

#endif
