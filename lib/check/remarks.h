/* The comments "zone-lint: allow RULE", each of which holds for its entry. */
#ifndef ZW_CHECK_REMARKS_H
#define ZW_CHECK_REMARKS_H

#include "zone/reader.h"

/* Set the context, which is warned of bad comments, and zero the rest. */
struct zw_remarks {
	const struct zw_ctx *ctx;
	struct zw_findings allowed; /* a place and a rule each */
	bool is_sorted;
};

/* A proofreader, not lenient, that adds the comments it reads to REMARKS. */
struct zw_proofreader zw_remarks_reader(struct zw_remarks *remarks);
/*
 * Whether a comment at the place of FINDING names its rule.  The answer is
 * final only after the reading, which may warn of a line before its comment.
 */
bool zw_remarks_allow(struct zw_remarks *remarks,
    const struct zw_finding *finding);
/* Forgets the comments. */
void zw_remarks_free(struct zw_remarks *remarks);

#endif
