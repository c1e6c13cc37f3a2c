/* The settings of one run, and the way from the library back to the user. */
#ifndef ZW_BASE_CONTEXT_H
#define ZW_BASE_CONTEXT_H

#include "base/buf.h"

#define ZW_JOBS_MAX 1024
#define ZW_ERRORS_MAX 20

#define ZW_MLDSA44 18
#define ZW_IETF_DELEG 61440
#define ZW_DELEGPARAM 54
#define ZW_DELEGPARAM_PRIVATE 65433 /* in release 1.1.0, and in Knot */

/* The code points of drafts, which the user may change. */
struct zw_codes {
	uint16_t deleg, osig, dsso, nsec2, exist; /* record types */
	uint16_t ds, dnskeyref;			  /* SvcParamKeys */
	uint16_t hint;			 /* algorithm of the OSIG hint */
	uint16_t mldsa;			 /* algorithm of ML-DSA-44 */
	uint16_t ietf_deleg, delegparam; /* of draft-ietf-deleg-11 */
	uint16_t adt, de; /* bits of the flags of DNSKEY and of EDNS */
	bool ietf_names;  /* DELEG stands for that type, and IDELEG for ours */
};

/* The flag with that number, counted from the left. */
static inline uint16_t
zw_flag_bit(uint16_t number)
{
	return (uint16_t)(0x8000U >> number);
}

/* How grave a finding is. */
enum zw_level {
	ZW_LEVEL_NOTE, /* for those who ask for a summary */
	ZW_LEVEL_WARNING,
	ZW_LEVEL_ERROR,
};

/*
 * Something that the user is told.  Its strings are borrowed, and may hold raw
 * input.  Its place is a file and line, an RRset, both or neither.
 */
struct zw_finding {
	enum zw_level level;
	enum zw_code code; /* a warning always has a rule */
	const char *text;
	struct zw_where at;
	const uint8_t *owner; /* NULL if it is about no RRset */
	uint16_t type;
	int64_t safe_from; /* when waiting alone cures it; or 0 */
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
	int64_t now;	 /* seconds since 1970 */
	bool live_clock; /* zw_tick() moves NOW on */
	struct zw_codes codes;
	unsigned jobs; /* threads, the caller's included */
	bool plain_crypto;
	struct zw_budget *budget; /* NULL for no bound */
	bool waived[ZW_CODES];	  /* by rule */
	void *listener;		  /* for report() */
	void (*report)(void *listener, const struct zw_finding *finding);
	/* TOTAL is 0 when unknown. */
	void (*progress)(const char *stage, uint64_t done, uint64_t total);
	/* Asks for a secret; false when nobody can answer. */
	bool (*prompt)(const char *question, char *answer, size_t size);
};

/* One job, the default codes, no callbacks, and the time NOW. */
struct zw_ctx zw_ctx_default(int64_t now);

/* Reads the clock again after a wait, unless the time is fixed. */
void zw_tick(struct zw_ctx *ctx);

/* Gives the context a finding, if it listens. */
void zw_tell(const struct zw_ctx *ctx, const struct zw_finding *finding);
/* The same for the failure ERROR. */
void zw_report(const struct zw_ctx *ctx, enum zw_level level,
    const struct zw_error *error);
/* The same from a format.  AT may be NULL. */
void zw_reportf(const struct zw_ctx *ctx, enum zw_level level,
    enum zw_code code, const struct zw_where *at, const char *format, ...)
    ZW_PRINTF(5, 6);
#define zw_warn(ctx, rule, ...) \
	zw_reportf(ctx, ZW_LEVEL_WARNING, rule, __VA_ARGS__)
#define zw_note(ctx, ...) \
	zw_reportf(ctx, ZW_LEVEL_NOTE, ZW_E_OTHER, NULL, __VA_ARGS__)
/* Tells the context how far STAGE has come. */
void zw_progress(const struct zw_ctx *ctx, const char *stage, uint64_t done,
    uint64_t total);

/* Breaking RULE is an error, or a warning if the user has waived the rule. */
static inline enum zw_level
zw_level_of(const struct zw_ctx *ctx, enum zw_code rule)
{
	return ctx->waived[rule] ? ZW_LEVEL_WARNING : ZW_LEVEL_ERROR;
}

/* Fails with RULE as the code.  If the rule is waived, warns and returns 0. */
int zw_refuse(const struct zw_ctx *ctx, enum zw_code rule,
    const struct zw_where *at, struct zw_error *e, const char *format, ...)
    ZW_PRINTF(5, 6);
/* A copy of CTX that waives every rule with one of the TRAITS. */
struct zw_ctx zw_ctx_waiving(const struct zw_ctx *ctx, unsigned traits);

#endif
