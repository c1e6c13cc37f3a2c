/* What a check finds wrong with a zone. */
#ifndef ZW_ZONE_FAULT_H
#define ZW_ZONE_FAULT_H

#include "base/context.h"
#include "dns/name.h"

/* More than these are only counted. */
#define ZW_FAULTS_KEPT 1000

/* All zero is an empty list.  A failure to grow sticks in its buffer. */
struct zw_faults {
	struct zw_buf kept;
	uint64_t count;
};

/* One of them.  Its strings are in the list's buffer. */
struct zw_fault {
	const uint8_t *owner;
	uint16_t type;
	const char *rule, *text;
	int64_t safe_from; /* when time alone cures it; or 0 */
};

/* RULE is a name that scripts may rely on. */
void zw_fault(struct zw_faults *faults, const uint8_t *owner, uint16_t type,
    const char *rule, const char *format, ...) ZW_PRINTF(5, 6);
/* The same for a copy of FAULT. */
void zw_fault_add(struct zw_faults *faults, const struct zw_fault *fault);

/* Appends those of MORE. */
void zw_faults_merge(struct zw_faults *faults, const struct zw_faults *more);
/* Takes the next one from a cursor over a list's buffer. */
bool zw_take_fault(struct zw_cursor *c, struct zw_fault *fault);

/*
 * Reports each of FAULTS as a warning, and frees them.  Fails if some were
 * lost.
 */
int zw_faults_warn(const struct zw_ctx *ctx, struct zw_faults *faults,
    struct zw_error *e);

#endif
