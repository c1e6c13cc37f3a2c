/* Every dnskeyref of a parent (draft-homburg-deleg-incremental-dnssec-00 6). */
#ifndef ZW_VALIDATE_AUDIT_H
#define ZW_VALIDATE_AUDIT_H

#include "validate/validator.h"

/* All zero at first.  The caller frees the text. */
struct zw_audit {
	/* A line for each: the child, the reference, its status and its use. */
	struct zw_buf text;
	size_t references;
	size_t unsound; /* not a Secure RRset with a supported key */
	size_t unused;	/* sound, but the child's SOA is not signed by it */
};

/* Checks the references in the zone PARENT.  VALIDATOR has zw_deleg_rules. */
int zw_audit(const struct zw_validator *validator,
    const struct zw_store *parent, struct zw_audit *audit, struct zw_error *e);

#endif
