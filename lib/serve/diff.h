/* The engine of zone-diff. */
#ifndef ZW_SERVE_DIFF_H
#define ZW_SERVE_DIFF_H

#include "base/output.h"
#include "zone/store.h"

/* The rule against an update after which the SOA's RRSIG does not verify. */
#define ZW_RULE_SOA_SIGNATURE "soa-signature"

/* The form in which a change is written. */
enum zw_diff_format {
	ZW_DIFF_RECORDS,
	ZW_DIFF_NSUPDATE,
	ZW_DIFF_MESSAGE, /* one UPDATE */
	ZW_DIFF_STREAM,	 /* any number, each after its length */
};

/* zone-diff(1) says what each of these means. */
struct zw_diff_options {
	struct zw_style style;
	enum zw_diff_format format;
};

/* Appends, each after SIGN, what FROM has and OTHER has not.  Counts them. */
uint64_t zw_diff_print(struct zw_buf *b, struct zw_style style, uint8_t sign,
    const struct zw_rrset *from, const struct zw_rrset *other);
/* Writes the change between two versions of one zone.  1 if they differ. */
int zw_diff(const struct zw_store *old, const struct zw_store *new,
    const struct zw_diff_options *options, struct zw_output *out,
    struct zw_error *e);

#endif
