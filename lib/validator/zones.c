#include "validator/zones.h"

#include "base/file.h"

static int
add_zone(struct zw_zones *zones, struct zw_store *zone, const char *path,
    struct zw_error *e)
{
	if (zw_zones_find(zones, zone->apex) != NULL)
		return zw_fail(e, "%s: an earlier file holds the zone %s too",
		    zw_input_name(path), ZW_NAME(zone->apex));
	if (zones->count == zones->cap &&
	    zw_vector_grow(&zones->at, &zones->cap, sizeof(struct zw_store *),
		e) != 0)
		return -1;
	zones->at[zones->count++] = zone;
	return 0;
}

int
zw_zones_load(struct zw_zones *zones, const struct zw_ctx *ctx,
    const struct zw_input *in, struct zw_error *e)
{
	for (size_t i = 0; i < in->count; i++) {
		struct zw_input one = zw_input_like(in, &in->paths[i]);
		struct zw_store *zone =
		    zw_store_load(ctx, &one, ZW_STORE_ZONE, e);

		if (zone == NULL ||
		    add_zone(zones, zone, in->paths[i], e) != 0) {
			zw_store_free(zone);
			return -1;
		}
	}
	return 0;
}

const struct zw_store *
zw_zones_find(const struct zw_zones *zones, const uint8_t *apex)
{
	for (size_t i = 0; i < zones->count; i++)
		if (zw_name_equal(zones->at[i]->apex, apex))
			return zones->at[i];
	return NULL;
}

const struct zw_store *
zw_zones_closest(const struct zw_zones *zones, const uint8_t *name)
{
	const struct zw_store *zone;

	while ((zone = zw_zones_find(zones, name)) == NULL && name[0] != 0)
		name = zw_name_parent(name);
	return zone;
}

void
zw_zones_free(struct zw_zones *zones)
{
	for (size_t i = 0; i < zones->count; i++)
		zw_store_free(zones->at[i]);
	free(zones->at);
	*zones = (struct zw_zones){ 0 };
}
