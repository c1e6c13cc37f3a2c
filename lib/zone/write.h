/* Writing a sealed store as a master file. */
#ifndef ZW_ZONE_WRITE_H
#define ZW_ZONE_WRITE_H

#include "base/output.h"
#include "zone/store.h"

/* Writes every record, in canonical order. */
int zw_store_write(const struct zw_store *store, struct zw_style style,
    struct zw_output *out, struct zw_error *e);
/* The same between the marks that show a reader that it is whole. */
int zw_store_publish(const struct zw_store *store, struct zw_style style,
    struct zw_output *out, struct zw_error *e);
/* Writes MARK as a line. */
int zw_write_mark(struct zw_output *out, const char *mark, struct zw_error *e);

#endif
