#include "filter/diff.h"

#include "base/file.h"
#include "filter/update.h"
#include "zone/diff.h"
#include "zone/walk.h"

enum {
	OLD,
	NEW
};

struct listing {
	struct zw_style style;
	struct zw_output *out;
};

/* Prints what FROM has and OTHER has not.  Returns how many records that is. */
static uint64_t
print_side(struct zw_buf *b, struct zw_style style, uint8_t sign,
    const struct zw_rrset *from, const struct zw_rrset *other)
{
	struct zw_set_minus minus = { from, other };
	const struct zw_rr *rr;
	uint64_t count = 0;

	for (; (rr = zw_set_minus_next(&minus)) != NULL; count++) {
		zw_put8(b, sign);
		zw_rr_print(b, style, rr);
	}
	return count;
}

static int
print_part(void *arg, struct zw_part *part, struct zw_error *e)
{
	struct zw_style style = ((const struct listing *)arg)->style;

	(void)e;
	for (size_t i = 0; i < part->rows.count; i++) {
		const struct zw_node *nodes = part->rows.at[i].nodes;
		struct zw_set_pairs pairs = { &nodes[OLD], &nodes[NEW] };
		struct zw_set_pair set;

		while (zw_set_pairs_next(&pairs, &set)) {
			part->counters[OLD] += print_side(&part->out, style,
			    '-', set.old, set.new);
			part->counters[NEW] += print_side(&part->out, style,
			    '+', set.new, set.old);
		}
	}
	return 0;
}

static int
write_part(void *arg, struct zw_part *part, struct zw_error *e)
{
	return zw_output_flush(((struct listing *)arg)->out, &part->out, e);
}

static int
list(const struct zw_store *old, const struct zw_store *new,
    struct listing *listing, struct zw_error *e)
{
	struct zw_walk walk = { .stores = { old, new },
		.stage = "comparing",
		.work = print_part,
		.emit = write_part,
		.arg = listing };

	if (zw_walk(old->ctx, &walk, e) != 0)
		return -1;
	zw_note(old->ctx, "%" PRIu64 " records removed, %" PRIu64 " added",
	    walk.counters[OLD], walk.counters[NEW]);
	return walk.counters[OLD] + walk.counters[NEW] > 0;
}

static int
update(const struct zw_store *old, const struct zw_store *new,
    const struct zw_diff_options *o, struct zw_output *out, struct zw_error *e)
{
	struct zw_update u = { .ctx = old->ctx };
	struct zw_buf result = { 0 };
	int status = zw_update_plan(&u, old, new, e);

	if (status > 0 &&
	    (zw_update_write(&u, o, &result, e) != 0 ||
		zw_output_flush(out, &result, e) != 0))
		status = -1;
	zw_buf_free(&result);
	zw_update_free(&u);
	return status;
}

static int
check_same_zone(const struct zw_store *old, const struct zw_store *new,
    const struct zw_input *in, struct zw_error *e)
{
	const char *first = zw_input_name(in->paths[OLD]);
	const char *second = zw_input_name(in->paths[NEW]);

	if (!zw_name_equal(old->apex, new->apex))
		return zw_fail(e, "%s is the zone %s, but %s is %s", first,
		    ZW_NAME(old->apex), second, ZW_NAME(new->apex));
	if (old->rclass != new->rclass)
		return zw_fail(e, "%s and %s differ in class", first, second);
	return 0;
}

int
zw_diff(const struct zw_ctx *ctx, const struct zw_diff_options *options,
    const struct zw_input *in, struct zw_output *out, struct zw_error *e)
{
	const struct zw_input first = zw_input_like(in, &in->paths[OLD]);
	struct zw_input second = zw_input_like(in, &in->paths[NEW]);
	struct listing listing = { options->style, out };
	struct zw_store *old, *new;
	int status;

	if ((old = zw_store_load(ctx, &first, ZW_STORE_ZONE, e)) == NULL)
		return -1;
	second.fallback = old->apex;
	new = zw_store_load(ctx, &second, ZW_STORE_ZONE, e);
	if (new == NULL || check_same_zone(old, new, in, e) != 0)
		status = -1;
	else if (options->format == ZW_DIFF_RECORDS)
		status = list(old, new, &listing, e);
	else
		status = update(old, new, options, out, e);
	zw_store_free(new);
	zw_store_free(old);
	return status;
}
