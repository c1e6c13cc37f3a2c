
#include "zone/diff.h"
#include "serve/update.h"
#include "zone/walk.h"

enum {
	OLD,
	NEW
};

struct counts {
	uint64_t removed, added;
};

struct listing {
	struct zw_style style;
	struct counts total;
};

uint64_t
zw_diff_print(struct zw_buf *b, struct zw_style style, uint8_t sign,
    const struct zw_rrset *from, const struct zw_rrset *other)
{
	struct zw_rrset_minus minus = { from, other };
	const struct zw_rr *rr;
	uint64_t count = 0;

	for (; (rr = zw_rrset_minus_next(&minus)) != NULL; count++) {
		zw_put8(b, sign);
		zw_rr_print(b, style, rr);
	}
	return count;
}

static int
print_part(void *arg, struct zw_part *part, struct zw_error *e)
{
	struct zw_style style = ((const struct listing *)arg)->style;
	struct counts *counts = part->counts;

	(void)e;
	for (size_t i = 0; i < part->rows.count; i++) {
		const struct zw_node *nodes = part->rows.at[i].nodes;
		struct zw_rrset_pairs pairs = { &nodes[OLD], &nodes[NEW] };
		struct zw_rrset_pair set;

		while (zw_rrset_pairs_next(&pairs, &set)) {
			counts->removed += zw_diff_print(&part->out, style, '-',
			    set.old, set.new);
			counts->added += zw_diff_print(&part->out, style, '+',
			    set.new, set.old);
		}
	}
	return 0;
}

static int
add_counts(void *arg, struct zw_part *part, struct zw_error *e)
{
	const struct counts *counts = part->counts;
	struct listing *listing = arg;

	(void)e;
	listing->total.removed += counts->removed;
	listing->total.added += counts->added;
	return 0;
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

int
zw_diff(const struct zw_store *old, const struct zw_store *new,
    const struct zw_diff_options *options, struct zw_output *out,
    struct zw_error *e)
{
	struct listing l = { options->style };
	struct zw_walk walk = { { old, new }, "comparing", print_part,
		add_counts, &l, .counts_size = sizeof(l.total), .out = out };

	if (options->format != ZW_DIFF_RECORDS)
		return update(old, new, options, out, e);
	if (zw_walk(&walk, e) != 0)
		return -1;
	zw_note(old->ctx, "%" PRIu64 " records removed, %" PRIu64 " added",
	    l.total.removed, l.total.added);
	return l.total.removed + l.total.added > 0;
}
