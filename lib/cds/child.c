/* A child's verdict, which any step may give. */
#include "cds/child.h"

int
zw_child_rule(struct zw_child *c, enum zw_cds_verdict verdict, const char *rule,
    struct zw_error *e, const char *format, ...)
{
	struct zw_error reason;

	ZW_FORMAT(&reason, NULL, format);
	c->outcome = (struct zw_cds_outcome){ c->name, verdict, rule,
		zw_arena_copy(c->arena, reason.text, strlen(reason.text) + 1,
		    e) };
	return c->outcome.text != NULL ? 0 : -1;
}
