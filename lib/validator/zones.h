/* The zones that a validator can see. */
#ifndef ZW_VALIDATOR_ZONES_H
#define ZW_VALIDATOR_ZONES_H

#include "dnssec/lookup.h"

/* All zero is none. */
struct zw_zones {
	struct zw_store **at;
	size_t count, cap;
};

/* Each file is one zone.  Two with the same apex are an error. */
int zw_zones_load(struct zw_zones *zones, const struct zw_ctx *ctx,
    const struct zw_input *in, struct zw_error *e);
/* The zone with that apex, or NULL. */
const struct zw_store *zw_zones_find(const struct zw_zones *zones,
    const uint8_t *apex);
/* The one whose apex is NAME or its nearest ancestor, or NULL. */
const struct zw_store *zw_zones_closest(const struct zw_zones *zones,
    const uint8_t *name);
void zw_zones_free(struct zw_zones *zones);

#endif
