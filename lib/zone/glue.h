/* Name servers inside a zone need an address in it. */
#ifndef ZW_ZONE_GLUE_H
#define ZW_ZONE_GLUE_H

#include "zone/store.h"

/* Warns about each that has none. */
int zw_glue_check(const struct zw_store *zone, struct zw_error *e);

#endif
