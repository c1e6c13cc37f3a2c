/* Mail policies in TXT records: SPF (RFC 7208) and DMARC (RFC 7489). */
#include "check/lint_checks.h"

/*
 * Whether the joined strings of RR start with TAG, and then one of ENDS or
 * nothing.
 */
static bool
has_version(const struct zw_rr *rr, const char *tag, const char *ends,
    bool may_be_split)
{
	struct zw_cursor c = zw_cursor(rr->rdata);

	while (c.left > 0) {
		struct zw_bytes string = zw_take_string(&c);

		for (size_t i = 0; i < string.len; i++, tag++) {
			if (*tag == '\0')
				return (i == 0 && may_be_split) ||
				    strchr(ends, string.data[i]) != NULL;
			if (zw_lower(string.data[i]) != (uint8_t)*tag)
				return false;
		}
	}
	return *tag == '\0';
}

static bool
is_qualifier(char c)
{
	return c == '+' || c == '-' || c == '~' || c == '?';
}

/* RFC 7208 4.6.1 */
static bool
starts_term(struct zw_text text)
{
	static const char *const names[] = { "all", "a", "mx", "ptr", "ip4",
		"ip6", "include", "exists", "redirect", "exp" };

	if (text.len > 0 && is_qualifier(text.at[0]))
		text = (struct zw_text){ text.at + 1, text.len - 1 };
	for (size_t i = 0; i < ZW_COUNT(names); i++) {
		struct zw_text rest = text;

		if (zw_text_skip(&rest, names[i]) &&
		    (rest.len == 0 || strchr(" :/=", rest.at[0]) != NULL))
			return true;
	}
	return false;
}

/*
 * Whether an SPF record is split between two terms with no space.  A string of
 * 255 octets was cut by a program at any place, and does not count.
 */
static bool
is_split_into_words(const struct zw_rr *rr)
{
	struct zw_cursor c = zw_cursor(rr->rdata);
	struct zw_text last = zw_text_of(zw_take_string(&c));

	while (c.left > 0) {
		struct zw_text next = zw_text_of(zw_take_string(&c));

		if (last.len > 0 && last.len < UINT8_MAX &&
		    strchr(" +-~?:.=", last.at[last.len - 1]) == NULL &&
		    starts_term(next))
			return true;
		last = next;
	}
	return false;
}

static bool
is_spf(const struct zw_rr *rr)
{
	return has_version(rr, "v=spf1", " ", true);
}

void
zw_lint_text(const struct zw_store *zone, const struct zw_node *node,
    struct zw_findings *log)
{
	const struct zw_rrset *set = zw_node_find(node, ZW_TXT);
	const struct zw_rrset *old = zw_node_find(node, ZW_SPF);
	const struct zw_rr *spf = NULL, *dmarc = NULL;

	(void)zone;
	for (size_t i = 0; set != NULL && i < set->count; i++) {
		const struct zw_rr *rr = &set->rrs[i];

		if (is_spf(rr)) {
			if (is_split_into_words(rr))
				zw_log_warning(log, ZW_RULE_SPF_SPLIT, &rr->at,
				    "these strings are joined without spaces: "
				    "put one pair of quotes around the whole "
				    "policy (RFC 7208 3.3)");
			if (spf != NULL)
				zw_log_warning(log, ZW_RULE_SPF_MULTIPLE,
				    &rr->at,
				    "%s has another SPF record on line %" PRIu32
				    ", which makes both void: merge them (RFC "
				    "7208 3.2)",
				    ZW_NAME(node->owner), spf->at.line);
			spf = rr;
		} else if (has_version(rr, "v=dmarc1", "; ", false)) {
			if (dmarc != NULL)
				zw_log_warning(log, ZW_RULE_DMARC_MULTIPLE,
				    &rr->at,
				    "%s has another DMARC record on line "
				    "%" PRIu32 ", which makes both void: keep "
				    "one (RFC 7489 6.6.3)",
				    ZW_NAME(node->owner), dmarc->at.line);
			dmarc = rr;
		}
	}
	if (old != NULL && spf == NULL)
		zw_log_warning(log, ZW_RULE_OBSOLETE_TYPE, &old->rrs->at,
		    "mail servers do not ask for the type SPF: publish the "
		    "policy as TXT (RFC 7208 3.1)");
}
