/* BIND's $GENERATE: one line that stands for a series of records. */
#ifndef ZW_ZONE_READER_GENERATE_H
#define ZW_ZONE_READER_GENERATE_H

#include "base/context.h"
#include "base/text.h"

#define ZW_GENERATE_MAX 16000000
#define ZW_GENERATE_WIDTH_MAX 127

/* It borrows the directive's text. */
struct zw_series {
	uint32_t start, step, count;
	struct zw_text owner, head, rdata; /* head: TTL, class and type */
	bool quoted;			   /* the RDATA */
};

/* REST is what follows the directive's name. */
int zw_series_parse(struct zw_series *series, const struct zw_codes *codes,
    struct zw_text rest, struct zw_error *e);
/* Sets B to the text of the record INDEX, which is below the count. */
int zw_series_print(struct zw_buf *b, const struct zw_series *series,
    uint32_t index, struct zw_error *e);

#endif
