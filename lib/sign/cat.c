#include "sign/cat.h"

#include "dnssec/cover.h"
#include "drafts/talink/historic.h"

struct cat {
	const struct zw_cat_options *options;
	struct zw_output *out;
	struct zw_buf text;
	uint64_t written;
};

/* Returns whether it printed RR. */
static bool
print(struct zw_buf *b, const struct zw_cat_options *o, const struct zw_rr *rr)
{
	if (o->types.windows > 0 && !zw_types_has(&o->types, rr->type))
		return false;
	(o->json ? zw_rr_print_json : zw_rr_print)(b, o->style, rr);
	return true;
}

static int
print_part(void *arg, struct zw_part *part, struct zw_error *e)
{
	const struct zw_cat_options *o = ((const struct cat *)arg)->options;
	uint64_t *written = part->counts;

	(void)e;
	for (size_t i = 0; i < part->rows.count; i++) {
		const struct zw_node *node = &part->rows.at[i].nodes[0];

		for (const struct zw_rrset *set = node->sets;
		     set < node->sets + node->count; set++) {
			if (o->strip &&
			    zw_rrset_is_denial(o->style.codes, node, set))
				continue;
			for (size_t n = 0; n < set->count; n++)
				*written += print(&part->out, o, &set->rrs[n]);
			for (size_t n = 0; n < set->nsigs; n++)
				if (!o->strip ||
				    zw_is_historic(node, &set->sigs[n]))
					*written +=
					    print(&part->out, o, &set->sigs[n]);
		}
	}
	return 0;
}

static int
write_part(void *arg, struct zw_part *part, struct zw_error *e)
{
	struct cat *cat = arg;

	cat->written += *(uint64_t *)part->counts;
	return zw_output_flush(cat->out, &part->out, e);
}

static int
stream(void *arg, const struct zw_rr *rr, struct zw_error *e)
{
	struct cat *cat = arg;

	cat->written += print(&cat->text, cat->options, rr);
	if (cat->text.len < ZW_BLOCK_SIZE)
		return zw_buf_check(&cat->text, e);
	return zw_output_flush(cat->out, &cat->text, e);
}

int
zw_cat(const struct zw_ctx *ctx, const struct zw_cat_options *options,
    const struct zw_input *in, struct zw_output *out, struct zw_error *e)
{
	struct cat cat = { .options = options, .out = out };
	struct zw_walk walk = { { NULL }, "writing", print_part, write_part,
		&cat, .counts_size = sizeof(cat.written) };
	struct zw_store *store = NULL;
	int status;

	if (options->sort || options->strip) {
		walk.stores[0] = store =
		    zw_store_load(ctx, in, ZW_STORE_LOOSE, e);
		status = store != NULL ? zw_walk(&walk, e) : -1;
	} else if ((status = zw_read(ctx, in, stream, &cat, e)) == 0) {
		status = zw_output_flush(out, &cat.text, e);
	}
	if (status == 0)
		zw_note(ctx, "%" PRIu64 " records", cat.written);
	zw_store_free(store);
	zw_buf_free(&cat.text);
	return status;
}
