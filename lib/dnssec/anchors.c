#include "base/clock.h"
#include "dnssec/anchors_forms.h"

static bool
knows(struct zw_text head)
{
	return zw_is_anchor_xml(head) || zw_is_anchor_conf(head);
}

static int
translate(struct zw_buf *out, const struct zw_ctx *ctx, const char *name,
    struct zw_text text, struct zw_error *e)
{
	struct zw_translation t = { ctx, name, out };

	if ((zw_is_anchor_xml(text) ? zw_anchor_xml_read :
				      zw_anchor_conf_read)(&t, text, e) != 0)
		return -1;
	if (t.lines == 0)
		return zw_fail(e, "%s: no trust anchor that is valid at %s",
		    name, ZW_TIME(ctx->now));
	return 0;
}

const struct zw_translator zw_anchor_files = { ZW_MIB, knows, translate };
