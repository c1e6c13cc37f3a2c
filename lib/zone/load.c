/* Filling and sealing a store in one step. */
#include "base/file.h"
#include "zone/store.h"

static int
check_apex(const struct zw_store *store, const struct zw_input *in,
    struct zw_error *e)
{
	struct zw_where file = { 0 };

	if ((store->flags & ZW_STORE_ZONE) == 0)
		return 0;
	file.file = zw_input_name(in->paths[0]);
	if (!store->has_soa)
		zw_error_set(e, &file, "no SOA record, so this is not a zone");
	else if (in->origin != NULL && !zw_name_equal(in->origin, store->apex))
		zw_error_set(e, &file, "the SOA is at %s, not at the origin %s",
		    ZW_NAME(store->apex), ZW_NAME(in->origin));
	else
		return 0;
	e->code = ZW_RULE_NO_SOA;
	return -1;
}

struct zw_store *
zw_store_load(const struct zw_ctx *ctx, const struct zw_input *in,
    unsigned flags, struct zw_error *e)
{
	struct zw_store *store = zw_store_new(ctx, flags, e);
	struct zw_input source = *in;

	source.is_zone = (flags & ZW_STORE_ZONE) != 0;
	if (store != NULL &&
	    (zw_read(ctx, &source, zw_store_add, store, e) != 0 ||
		check_apex(store, in, e) != 0 ||
		zw_store_seal(store, e) != 0)) {
		zw_store_free(store);
		return NULL;
	}
	return store;
}

static int
add_node(void *store, const struct zw_node *node, struct zw_error *e)
{
	for (const struct zw_rrset *set = node->sets;
	     set < node->sets + node->count; set++)
		for (size_t i = 0; i < set->count + set->nsigs; i++)
			if (zw_store_add(store, &set->rrs[i], e) != 0)
				return -1;
	return 0;
}

struct zw_store *
zw_store_place(const struct zw_store *loose, const struct zw_records *more,
    const uint8_t *apex, struct zw_error *e)
{
	struct zw_store *store =
	    zw_store_new(loose->ctx, ZW_STORE_PLACED | ZW_STORE_QUIET, e);

	const struct zw_rrset extra = { more->at, .count = more->count };

	if (store != NULL &&
	    zw_store_each(loose, NULL, add_node, store, e) == 0 &&
	    add_node(store, &(struct zw_node){ NULL, &extra, 1 }, e) == 0) {
		store->has_generic = loose->has_generic;
		zw_name_copy(store->apex, apex);
		if (zw_store_seal(store, e) == 0)
			return store;
	}
	zw_store_free(store);
	return NULL;
}
