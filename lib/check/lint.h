/* The engine of zone-lint: what is wrong with a source, signed or not. */
#ifndef ZW_CHECK_LINT_H
#define ZW_CHECK_LINT_H

#include "zone/reader.h"

/* All zero at first.  The caller frees the findings. */
struct zw_lint_result {
	/* By file and line, without those that are waived or silenced. */
	struct zw_findings findings;
	bool unreadable; /* for a fault of syntax, which is among them */
};

/*
 * Checks the zone in IN.  A SIGNATURE_ONLY one needs no denial chain.  Fails
 * only for trouble that is not the text's, such as a file that is missing.
 */
int zw_lint(const struct zw_ctx *ctx, const struct zw_input *in,
    bool signature_only, struct zw_lint_result *result, struct zw_error *e);

#endif
