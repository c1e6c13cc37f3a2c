/* Whole zones, as a validator's source. */
#ifndef ZW_VALIDATE_ZONES_H
#define ZW_VALIDATE_ZONES_H

#include <pthread.h>

#include "validate/validator.h"

/* Any thread may ask it, once all are added. */
struct zw_zones {
	struct zw_rrset_source source;
	ZW_VECTOR(struct zw_served_zone) all;
	pthread_mutex_t lock; /* for the provers */
};

/* Makes ZONES empty, and returns its source. */
struct zw_rrset_source *zw_zones_init(struct zw_zones *zones);
/* Takes over ZONE, also when it fails, as it does for an apex that is there. */
int zw_zones_add(struct zw_zones *zones, struct zw_store *zone,
    struct zw_error *e);
/* Frees the zones too. */
void zw_zones_free(struct zw_zones *zones);

#endif
