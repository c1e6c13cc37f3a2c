/* The engine of zone-lint: what is wrong with a source, signed or not. */
#ifndef ZW_CHECK_LINT_H
#define ZW_CHECK_LINT_H

#include "zone/reader.h"

/* The rules that can be waived; NULL-terminated.  zone-lint(1) has them all. */
extern const char *const zw_lint_rules[];

/* One finding.  Its text may hold raw input. */
struct zw_lint_finding {
	struct zw_where at;
	const char *rule, *text;
	size_t order; /* in which it was found */
};

/* All zero at first. */
struct zw_lint_result {
	/* By file and line, without those that are waived or silenced. */
	ZW_VECTOR(struct zw_lint_finding) findings;
	bool unreadable; /* for a fault of syntax, which is among them */
	struct zw_arena arena;
};

/*
 * Checks the zone in IN.  A SIGNATURE_ONLY one needs no denial chain.  Fails
 * only for trouble that is not the text's, such as a file that is missing.
 */
int zw_lint(const struct zw_ctx *ctx, const struct zw_input *in,
    bool signature_only, struct zw_lint_result *result, struct zw_error *e);
/* Frees what it holds. */
void zw_lint_result_free(struct zw_lint_result *result);

#endif
