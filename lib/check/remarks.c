#include "check/remarks.h"

/*
 * TEXT should be "allow RULE,RULE", and then any reason.  It is never quoted,
 * as its file may be one that must not be.
 */
static int
take_remark(void *arg, const struct zw_where *at, struct zw_text text,
    struct zw_error *e)
{
	struct zw_remarks *r = arg;
	struct zw_text verb, list, name;

	if (!zw_text_word(&text, &verb) || !zw_text_is(verb, "allow") ||
	    !zw_text_word(&text, &list)) {
		zw_warn(r->ctx, ZW_RULE_COMMENT, at,
		    "this silences nothing: write \"zone-lint: allow RULE\"");
		return 0;
	}
	for (unsigned n = 1; zw_text_split(&list, ',', &name); n++) {
		enum zw_code rule = zw_rule_find(name, ZW_OF_LINT);

		if (rule == ZW_E_OTHER)
			zw_warn(r->ctx, ZW_RULE_COMMENT, at,
			    "name %u in this comment is no rule: copy it from "
			    "a finding, and put no space after a comma",
			    n);
		else
			zw_log_warning(&r->allowed, rule, at, "allowed");
	}
	r->is_sorted = false;
	return zw_findings_check(&r->allowed, e);
}

struct zw_proofreader
zw_remarks_reader(struct zw_remarks *remarks)
{
	return (struct zw_proofreader){ "zone-lint:", take_remark, remarks };
}

static int
compare(const void *x, const void *y)
{
	const struct zw_finding *a = x, *b = y;
	int order = ZW_ORDER(a->at.line, b->at.line);

	if (order == 0)
		order = ZW_ORDER(a->code, b->code);
	return order != 0 ? order : strcmp(a->at.file, b->at.file);
}

bool
zw_remarks_allow(struct zw_remarks *remarks, const struct zw_finding *f)
{
	struct zw_findings *list = &remarks->allowed;

	if (list->count == 0 || f->at.file == NULL)
		return false;
	if (!remarks->is_sorted)
		qsort(list->at, list->count, sizeof(*f), compare);
	remarks->is_sorted = true;
	return bsearch(f, list->at, list->count, sizeof(*f), compare) != NULL;
}

void
zw_remarks_free(struct zw_remarks *remarks)
{
	zw_findings_free(&remarks->allowed);
}
