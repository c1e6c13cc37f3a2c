/* What a check finds wrong with a zone. */
#ifndef ZW_ZONE_FAULT_H
#define ZW_ZONE_FAULT_H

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
};

/* RULE is a name that scripts may rely on. */
void zw_fault(struct zw_faults *faults, const uint8_t *owner, uint16_t type,
    const char *rule, const char *format, ...) ZW_PRINTF(5, 6);
/* Appends those of MORE. */
void zw_faults_merge(struct zw_faults *faults, const struct zw_faults *more);
/* Takes the next one from a cursor over a list's buffer. */
bool zw_take_fault(struct zw_cursor *c, struct zw_fault *fault);

#endif
