/* The engine of zone-diff. */
#ifndef ZW_FILTER_DIFF_H
#define ZW_FILTER_DIFF_H

#include "base/output.h"
#include "master/reader.h"

enum zw_diff_format {
	ZW_DIFF_RECORDS,
	ZW_DIFF_NSUPDATE,
	ZW_DIFF_MESSAGE, /* one UPDATE */
	ZW_DIFF_STREAM,	 /* any number, each after its length */
};

struct zw_diff_options {
	struct zw_style style;
	enum zw_diff_format format;
};

/* IN names the old zone and the new one.  1 if they differ, 0 if not. */
int zw_diff(const struct zw_ctx *ctx, const struct zw_diff_options *options,
    const struct zw_input *in, struct zw_output *out, struct zw_error *e);

#endif
