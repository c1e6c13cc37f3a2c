/* The settings of one run, and the way from the library back to the user. */
#ifndef ZW_BASE_CONTEXT_H
#define ZW_BASE_CONTEXT_H

#include "base/buf.h"

#define ZW_JOBS_MAX 1024
#define ZW_ERRORS_MAX 20

#define ZW_MLDSA44 18
#define ZW_IETF_DELEG 61440
#define ZW_DELEGPARAM 65433

/* The code points of drafts, which the user may change. */
struct zw_codes {
	uint16_t deleg, osig, dsso, nsec2, exist; /* record types */
	uint16_t ds, dnskeyref;			  /* SvcParamKeys */
	uint16_t hint;	/* algorithm of the OSIG hint */
	uint16_t mldsa; /* algorithm of ML-DSA-44 */
	/* Of draft-ietf-deleg-11; 0 if a type above has taken the code. */
	uint16_t ietf_deleg, delegparam;
	uint16_t adt, de; /* bits of the flags of DNSKEY and of EDNS */
	bool ietf_names;  /* DELEG stands for that type, and IDELEG for ours */
};

/* The flag with that number, counted from the left. */
static inline uint16_t
zw_flag_bit(uint16_t number)
{
	return (uint16_t)(0x8000U >> number);
}

/* How grave a message is. */
enum zw_level {
	ZW_LEVEL_NOTE, /* for those who ask for a summary */
	ZW_LEVEL_WARNING,
	ZW_LEVEL_ERROR,
};

/* Memory that sorted data may fill before it goes to disk. */
struct zw_budget {
	size_t total, used;
};

/*
 * Fixed once the work starts.  Workers may read it, but the budget and the
 * callbacks are for the calling thread alone.  Any callback may be NULL.
 */
struct zw_ctx {
	int64_t now; /* seconds since 1970 */
	struct zw_codes codes;
	unsigned jobs; /* threads, the caller's included */
	bool plain_crypto;
	struct zw_budget *budget;   /* NULL for no bound */
	const char *const *allowed; /* waived rules, NULL-terminated */
	void *listener;		    /* for report() */
	void (*report)(void *listener, enum zw_level level,
	    const struct zw_error *message);
	/* TOTAL is 0 when unknown. */
	void (*progress)(const char *stage, uint64_t done, uint64_t total);
	/* Asks for a secret; false when nobody can answer. */
	bool (*prompt)(const char *question, char *answer, size_t size);
};

/* One job, the default codes, no callbacks, and the time NOW. */
struct zw_ctx zw_ctx_default(int64_t now);

/* Gives the context a message, if it listens. */
void zw_report(const struct zw_ctx *ctx, enum zw_level level,
    const struct zw_error *message);
/* The same from a format.  AT may be NULL. */
void zw_reportf(const struct zw_ctx *ctx, enum zw_level level,
    enum zw_code code, const struct zw_where *at, const char *format, ...)
    ZW_PRINTF(5, 6);
#define zw_warn_as(ctx, ...) zw_reportf(ctx, ZW_LEVEL_WARNING, __VA_ARGS__)
#define zw_warn(ctx, ...) zw_warn_as(ctx, ZW_E_OTHER, __VA_ARGS__)
#define zw_note(ctx, ...) \
	zw_reportf(ctx, ZW_LEVEL_NOTE, ZW_E_OTHER, NULL, __VA_ARGS__)
/* A warning under one of the rules of zone-lint(1). */
void zw_warn_rule(const struct zw_ctx *ctx, const char *rule,
    const struct zw_where *at, const char *format, ...) ZW_PRINTF(4, 5);
/* Tells the context how far STAGE has come. */
void zw_progress(const struct zw_ctx *ctx, const char *stage, uint64_t done,
    uint64_t total);

/* Whether the user has waived RULE. */
bool zw_is_waived(const struct zw_ctx *ctx, const char *rule);

/*
 * A refusal by policy: fails with ZW_E_REFUSED and RULE, or warns and
 * returns 0 when the user has waived that rule.
 */
int zw_refuse(const struct zw_ctx *ctx, const char *rule,
    const struct zw_where *at, struct zw_error *e, const char *format, ...)
    ZW_PRINTF(5, 6);

/* Messages that a worker keeps for the calling thread to report. */
struct zw_log {
	struct zw_buf entries;
};

/* zw_reportf() for workers. */
void zw_logf(struct zw_log *log, enum zw_level level, enum zw_code code,
    const struct zw_where *at, const char *format, ...) ZW_PRINTF(5, 6);
#define zw_log(log, level, ...) zw_logf(log, level, ZW_E_OTHER, __VA_ARGS__)
/* A message under one of the rules of zone-lint(1). */
void zw_log_rule(struct zw_log *log, enum zw_level level, const char *rule,
    const struct zw_where *at, const char *format, ...) ZW_PRINTF(5, 6);
#define zw_log_mistake(log, ...) zw_log_rule(log, ZW_LEVEL_WARNING, __VA_ARGS__)
/* zw_refuse() for workers. */
void zw_log_refusal(struct zw_log *log, const struct zw_ctx *ctx,
    const char *rule, const struct zw_where *at, const char *format, ...)
    ZW_PRINTF(5, 6);

/*
 * Lets work go on after an error in the input, so that one run shows several.
 * All but the last are reported; the last is the one that the work fails with.
 */
struct zw_tally {
	const struct zw_ctx *ctx;
	unsigned count;
	struct zw_error last;
};

/* These two fail once there are ZW_ERRORS_MAX errors. */
int zw_tally_add(struct zw_tally *tally, const struct zw_error *error,
    struct zw_error *e);
/* Reports the log's warnings, counts its errors and empties it. */
int zw_tally_log(struct zw_tally *tally, struct zw_log *log,
    struct zw_error *e);
/* The outcome of work that itself ended with STATUS. */
int zw_tally_close(struct zw_tally *tally, int status, struct zw_error *e);

#endif
