/* Lists of findings: a worker's, a verifier's, or those of a whole zone. */
#ifndef ZW_ZONE_FINDINGS_H
#define ZW_ZONE_FINDINGS_H

#include "base/arena.h"
#include "dns/rr.h"

/* A list keeps this many errors, and only counts the rest. */
#define ZW_FAULTS_KEPT 1000

/* It owns what its findings point to.  All zero is an empty list. */
struct zw_findings {
	struct zw_finding *at;
	size_t count, cap;
	uint64_t errors;
	bool failed; /* it could not grow, and has lost some */
	struct zw_arena arena;
};

/* Appends a copy of FINDING to the struct zw_findings LIST. */
void zw_findings_add(void *list, const struct zw_finding *finding);
/* The same from a format, for a finding that lacks only its text. */
void zw_findings_addf(struct zw_findings *list, struct zw_finding finding,
    const char *format, ...) ZW_PRINTF(3, 4);
/* The same for a place in a file.  AT may be NULL. */
void zw_log(struct zw_findings *list, enum zw_level level, enum zw_code code,
    const struct zw_where *at, const char *format, ...) ZW_PRINTF(5, 6);
#define zw_log_warning(list, ...) zw_log(list, ZW_LEVEL_WARNING, __VA_ARGS__)
/* The same for an error in an RRset. */
#define zw_fault(list, name, rrtype, rule, ...)                         \
	zw_findings_addf(list,                                          \
	    (struct zw_finding){ ZW_LEVEL_ERROR, rule, .owner = (name), \
		.type = (rrtype) },                                     \
	    __VA_ARGS__)
/* The same for the record RR, which breaks a rule that CTX may waive. */
#define zw_breach(list, ctx, rule, rr, ...)                                    \
	zw_findings_addf(list,                                                 \
	    (struct zw_finding){ zw_level_of(ctx, rule), rule, NULL, (rr)->at, \
		(rr)->owner, (rr)->type },                                     \
	    __VA_ARGS__)
/* Gives the context a warning about an RRset. */
void zw_warn_rrset(const struct zw_ctx *ctx, const uint8_t *owner,
    uint16_t type, enum zw_code rule, const char *format, ...) ZW_PRINTF(5, 6);

/* Fails if some were lost. */
static inline int
zw_findings_check(const struct zw_findings *list, struct zw_error *e)
{
	return list->failed ? zw_fail_memory(e) : 0;
}

/*
 * Gives the context each as a warning, and frees them.  Fails if some were
 * lost.
 */
int zw_findings_warn(const struct zw_ctx *ctx, struct zw_findings *list,
    struct zw_error *e);
/* Leaves an empty list. */
void zw_findings_free(struct zw_findings *list);

/* Sets E to "file:line: owner TYPE: text", as far as FINDING has those. */
void zw_error_of(struct zw_error *e, const struct zw_codes *codes,
    const struct zw_finding *finding);

/*
 * Lets work go on after an error in the input, so that one run shows several.
 * All but the last are reported; the last is the one that the work fails with.
 */
struct zw_tally {
	const struct zw_ctx *ctx;
	/* If set, it takes the errors of logs instead. */
	struct zw_findings *faults;
	unsigned count;
	struct zw_error last;
};

/* These two fail once there are ZW_ERRORS_MAX errors. */
int zw_tally_add(struct zw_tally *tally, const struct zw_error *error,
    struct zw_error *e);
/* Reports the warnings of a worker's LOG, counts its errors and empties it. */
int zw_tally_log(struct zw_tally *tally, struct zw_findings *log,
    struct zw_error *e);
/* The outcome of work that itself ended with STATUS. */
int zw_tally_close(struct zw_tally *tally, int status, struct zw_error *e);

#endif
