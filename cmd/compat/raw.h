/* BIND's raw zone files: a header, and then each RRset in wire form. */
#ifndef ZW_COMPAT_RAW_H
#define ZW_COMPAT_RAW_H

#include "base/output.h"
#include "zone/store.h"

/* What is written in the header. */
struct zw_raw_header {
	uint32_t version; /* 0 or 1 */
	bool has_serial;  /* only in version 1 */
	uint32_t source_serial;
};

/* The ZW_STORE_ZONE in the file PATH, whose apex must be ORIGIN. */
struct zw_store *zw_raw_load(const struct zw_ctx *ctx, const char *path,
    const uint8_t *origin, struct zw_error *e);
/* Writes all of ZONE. */
int zw_raw_write(const struct zw_store *zone,
    const struct zw_raw_header *header, struct zw_output *out,
    struct zw_error *e);

#endif
