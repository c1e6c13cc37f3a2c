/*
 * The engine of deleg-validate: RFC 4035 5, with the delegations of
 * draft-homburg-deleg-incremental-dnssec-00 3.
 */
#ifndef ZW_VALIDATOR_DELEG_H
#define ZW_VALIDATOR_DELEG_H

#include "validator/validator.h"

/* RFC 4035 4.3.  A chain of aliases has the last that any of its parts has. */
enum zw_security {
	ZW_SECURE,
	ZW_INSECURE,
	ZW_INDETERMINATE,
	ZW_BOGUS,
};

const char *zw_security_name(enum zw_security security);

/* Returns an enum zw_security, for which the trail has the reasons, or -1. */
int zw_deleg_validate(struct zw_validator *v, const struct zw_question *q,
    struct zw_error *e);

#endif
