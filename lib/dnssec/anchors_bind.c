/* BIND's trust-anchors statement, and its forerunners. */
#include "dnssec/anchors_forms.h"
#include "zone/conf.h"

static bool
holds_anchors(struct zw_text keyword)
{
	return zw_text_is(keyword, "trust-anchors") ||
	    zw_text_is(keyword, "builtin-trust-anchors") ||
	    zw_text_is(keyword, "managed-keys") ||
	    zw_text_is(keyword, "trusted-keys");
}

/* No line of a master file starts with such a keyword and a brace. */
bool
zw_is_anchor_conf(struct zw_text head)
{
	struct zw_text line, word, keyword;
	bool expects_brace = false;

	while (zw_text_split(&head, '\n', &line)) {
		if (!zw_text_word(&line, &word))
			continue;
		if (expects_brace && word.at[0] == '{')
			return true;
		zw_text_split(&word, '{', &keyword);
		expects_brace = holds_anchors(keyword);
		if (expects_brace &&
		    (word.at != NULL ||
			(zw_text_word(&line, &word) && word.at[0] == '{')))
			return true;
	}
	return false;
}

/* Only trusted-keys has no KIND after the name. */
static int
read_anchor(struct zw_translation *t, const struct zw_statement *s,
    bool has_kind, struct zw_buf *buffer, struct zw_error *e)
{
	const struct zw_text kind =
	    zw_text(has_kind ? s->words[1] : "static-key");
	const char *const *words = s->words + 1 + has_kind;
	const struct zw_anchor_text text = {
		{ zw_text(words[0]), zw_text(words[1]), zw_text(words[2]) },
		zw_text(words[3])
	};
	uint8_t owner[ZW_NAME_MAX];
	struct zw_rr rr = { owner, .at = s->at };

	if (zw_text_is(kind, "initial-key") || zw_text_is(kind, "static-key"))
		rr.type = ZW_DNSKEY;
	if (zw_text_is(kind, "initial-ds") || zw_text_is(kind, "static-ds"))
		rr.type = ZW_DS;
	if (rr.type == 0 || s->has_block || s->count != 5U + has_kind)
		return zw_fail_at(e, &s->at,
		    "write a name, %sthree numbers and the data in quotes",
		    has_kind ?
			"initial-key, static-key, initial-ds or static-ds, " :
			"");
	if (zw_name_parse_loose(owner, zw_text(s->words[0]), e) != 0)
		return zw_fail_at(e, &s->at, "%s", e->text);
	if (zw_anchor_parse(&rr, &t->ctx->codes, &text, buffer, e) != 0)
		return -1;
	zw_translation_add(t, &rr);
	return 0;
}

int
zw_anchor_conf_read(struct zw_translation *t, struct zw_text text,
    struct zw_error *e)
{
	struct zw_arena arena = { 0 };
	struct zw_buf buffer = { 0 };
	struct zw_statement *s;
	int status = zw_conf_read(&s, t->name, &text, &arena, e);

	for (; status == 0 && s != NULL; s = s->next) {
		if (!holds_anchors(zw_text(s->words[0])))
			continue;
		for (const struct zw_statement *anchor = s->first;
		     status == 0 && anchor != NULL; anchor = anchor->next)
			status = read_anchor(t, anchor,
			    !zw_statement_is(s, "trusted-keys"), &buffer, e);
	}
	zw_buf_free(&buffer);
	zw_arena_free(&arena);
	return status;
}
