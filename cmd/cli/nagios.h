/* The verifier's findings, as a Monitoring Plugin gives them. */
#ifndef ZW_CLI_NAGIOS_H
#define ZW_CLI_NAGIOS_H

#include "check/verifier.h"

/* The exit statuses. */
enum zw_nagios_status {
	ZW_NAGIOS_OK,
	ZW_NAGIOS_WARNING,
	ZW_NAGIOS_CRITICAL,
	ZW_NAGIOS_UNKNOWN,
};

/* What is known of the zones so far.  All zero is none. */
struct zw_nagios {
	enum zw_nagios_status status;
	uint64_t zones, good, signatures, faults;
	uint32_t margin;	     /* of the signature that expires first */
	int64_t earliest_expiration; /* if there are signatures */
	struct zw_buf headline;	     /* of the gravest zone */
	struct zw_buf details;	     /* a line for each that is not good */
};

/* Adds the zone in FILE.  With TROUBLE, the input could not be judged. */
void zw_nagios_add(struct zw_nagios *n, const struct zw_verify_result *found,
    const char *file, const struct zw_error *trouble);
/* Appends the plugin's output, and frees what N holds. */
void zw_nagios_print(struct zw_buf *b, struct zw_nagios *n, int64_t now);
/* Prints that the check could not be made, and returns the status for that. */
int zw_nagios_unknown(const struct zw_error *trouble);

#endif
