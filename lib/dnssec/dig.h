/* What dig, kdig and drill say of a response in their comments. */
#ifndef ZW_DNSSEC_DIG_H
#define ZW_DNSSEC_DIG_H

#include "dns/name.h"
#include "dns/type.h"

/* All zero stands before a response.  The caller counts its records. */
struct zw_dig {
	bool no_error, truncated, has_counts, in_question, has_question;
	uint32_t answers, records;
	uint8_t name[ZW_NAME_MAX];
	uint16_t type;
};

/* Whether the comment LINE ends the response before it, if there is one. */
bool zw_dig_ends(struct zw_text line);
/* Notes what the comment LINE says. */
void zw_dig_comment(struct zw_dig *said, const struct zw_codes *codes,
    struct zw_text line);

/* Whether a response that has ended lacks records that it announces. */
static inline bool
zw_dig_is_cut_off(const struct zw_dig *said)
{
	return said->truncated || said->records < said->answers;
}

#endif
