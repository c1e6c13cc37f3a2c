#include "zone/write.h"

#include "zone/walk.h"

static int
print_part(void *arg, struct zw_part *part, struct zw_error *e)
{
	const struct zw_style *style = arg;

	(void)e;
	for (size_t i = 0; i < part->rows.count; i++)
		zw_node_print(&part->out, *style, &part->rows.at[i].nodes[0]);
	return 0;
}

int
zw_store_write(const struct zw_store *store, struct zw_style style,
    struct zw_output *out, struct zw_error *e)
{
	struct zw_walk walk = { { store }, "writing", print_part, NULL, &style,
		.out = out };

	return zw_walk(&walk, e);
}

int
zw_write_mark(struct zw_output *out, const char *mark, struct zw_error *e)
{
	struct zw_buf line = { 0 };
	int status;

	/*
	 * A reader tells by the marks whether the output is whole, so a pipe
	 * needs no guard, and large writes are faster.
	 */
	if (zw_output_unguard(out) != 0)
		return zw_fail_errno(e, "cannot write %s", out->name);
	zw_putf(&line, "%s\n", mark);
	status = zw_output_flush(out, &line, e);
	zw_buf_free(&line);
	return status;
}

int
zw_store_publish(const struct zw_store *store, struct zw_style style,
    struct zw_output *out, struct zw_error *e)
{
	if (zw_write_mark(out, ZW_MARK_BEGIN, e) != 0 ||
	    zw_store_write(store, style, out, e) != 0)
		return -1;
	return zw_write_mark(out, ZW_MARK_END, e);
}
