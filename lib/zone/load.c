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
add_store(struct zw_stores *list, const struct zw_ctx *ctx, struct zw_error *e)
{
	struct zw_store *store = zw_store_new(ctx, ZW_STORE_ZONE, e);

	/* NOLINTNEXTLINE(bugprone-sizeof-expression): the list has pointers. */
	if (store != NULL && ZW_APPEND(list, e, store) == 0)
		return 0;
	zw_store_free(store);
	return -1;
}

static int
add_to_last(void *arg, const struct zw_rr *rr, struct zw_error *e)
{
	struct zw_stores *list = arg;
	const struct zw_store *last = list->at[list->count - 1];

	if (rr->type == ZW_SOA && last->has_soa &&
	    !zw_name_equal(rr->owner, last->apex) &&
	    add_store(list, last->ctx, e) != 0)
		return -1;
	return zw_store_add(list->at[list->count - 1], rr, e);
}

int
zw_stores_load(struct zw_stores *list, const struct zw_ctx *ctx,
    const struct zw_input *in, struct zw_error *e)
{
	struct zw_input source = *in;

	source.is_zone = true;
	if (add_store(list, ctx, e) != 0 ||
	    zw_read(ctx, &source, add_to_last, list, e) != 0 ||
	    check_apex(list->at[0], in, e) != 0)
		return -1;
	for (size_t i = 0; i < list->count; i++)
		if (zw_store_seal(list->at[i], e) != 0)
			return -1;
	return 0;
}

struct copying {
	const struct zw_store_edit *edit;
	struct zw_store *copy;
};

static int
copy_node(void *arg, const struct zw_node *node, struct zw_error *e)
{
	const struct copying *c = arg;
	const struct zw_store_edit *edit = c->edit;

	for (size_t i = 0; i < node->count; i++)
		if ((edit->keeps == NULL ||
			edit->keeps(edit->arg, node, &node->sets[i])) &&
		    zw_rrset_each(&node->sets[i], zw_store_add, c->copy, e) !=
			0)
			return -1;
	return edit->adds != NULL ? edit->adds(edit->arg, node, c->copy, e) : 0;
}

struct zw_store *
zw_store_copy(const struct zw_store *from, const struct zw_store_edit *edit,
    struct zw_error *e)
{
	struct zw_store *copy = zw_store_new(from->ctx,
	    ZW_STORE_QUIET |
		(edit->apex != NULL ? ZW_STORE_PLACED : ZW_STORE_ZONE),
	    e);
	const struct zw_records *more = edit->more;

	if (copy != NULL &&
	    zw_store_each(from, NULL, copy_node,
		&(struct copying){ edit, copy }, e) == 0 &&
	    (more == NULL ||
		zw_rrset_each(&(struct zw_rrset){ more->at,
				  .count = more->count },
		    zw_store_add, copy, e) == 0)) {
		if (edit->apex != NULL)
			zw_name_copy(copy->apex, edit->apex);
		if (zw_store_seal(copy, e) == 0)
			return copy;
	}
	zw_store_free(copy);
	return NULL;
}
