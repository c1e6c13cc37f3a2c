/* The table of a policy's options.  For this folder alone. */
#ifndef ZW_STATE_POLICY_OPTIONS_H
#define ZW_STATE_POLICY_OPTIONS_H

#include "state/policy.h"

/* How an option is written. */
enum zw_option_kind {
	ZW_IS_DURATION,
	ZW_IS_LIMIT, /* a duration, or "unlimited" */
	ZW_IS_BOOLEAN,
	ZW_IS_WORD, /* one of its words, for an enumeration */
	ZW_IS_PERCENT,
	ZW_IS_HASHES,
	ZW_IS_KEYS,
	ZW_IS_DIGESTS,
	ZW_IS_NSEC3,
	ZW_IS_NAME, /* or "none" */
	ZW_IS_PATH, /* likewise */
	ZW_IS_OSIG,
	ZW_IS_IGNORED,
};

/* One row.  The table ends with a NULL name. */
struct zw_kasp_option {
	const char *name;
	enum zw_option_kind kind;
	unsigned offset, size; /* of its member of struct zw_kasp */
	enum zw_choice choice; /* 0 for one of BIND's */
	const struct zw_mnemonic *words;
};

extern const struct zw_kasp_option zw_kasp_options[];

#endif
