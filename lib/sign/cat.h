/* The engine of zone-cat. */
#ifndef ZW_SIGN_CAT_H
#define ZW_SIGN_CAT_H

#include "base/output.h"
#include "dns/bitmap.h"
#include "zone/reader.h"

/* zone-cat(1) says what each of these means. */
struct zw_cat_options {
	struct zw_style style;
	bool sort, strip, json;
	struct zw_types types; /* empty for all */
};

/* Writes the records of IN to OUT. */
int zw_cat(const struct zw_ctx *ctx, const struct zw_cat_options *options,
    const struct zw_input *in, struct zw_output *out, struct zw_error *e);

#endif
