/* The reader's second stage: the text of a record becomes wire form. */
#include "base/clock.h"
#include "master/batch.h"

int
zw_ttl_parse(struct zw_text text, uint32_t *ttl, struct zw_error *e)
{
	if (!zw_duration_parse(text, ttl))
		return zw_parse_refuse(text, "a TTL", e);
	if (*ttl > ZW_TTL_MAX)
		return zw_fail(e, "TTL %" PRIu32 " exceeds %d (RFC 2181 8)",
		    *ttl, ZW_TTL_MAX);
	return 0;
}

static bool
has_owner(struct zw_text text)
{
	return text.at[0] != ' ' && text.at[0] != '\t';
}

bool
zw_peek_apex(struct zw_text text, uint8_t *apex)
{
	struct zw_token owner, token;
	struct zw_error ignored;
	uint16_t rclass;

	if (!has_owner(text) || !zw_lex(&text, &owner))
		return false;
	do {
		if (!zw_lex(&text, &token) || token.quoted)
			return false;
	} while (zw_is_digit(token.text.at[0]) ||
	    zw_class_parse(token.text, &rclass));
	return (zw_text_is(token.text, "SOA") ||
		   zw_text_is(token.text, "TYPE6")) &&
	    zw_name_parse(apex, owner.text, NULL, &ignored) == 0;
}

static int
parse_owner(struct zw_parser *p, struct zw_entry *entry, struct zw_error *e)
{
	uint8_t *room = zw_buf_room(p->wire, ZW_NAME_MAX);
	struct zw_token token;

	if (room == NULL)
		return zw_fail_memory(e);
	if (zw_parse_token(p, &token, e) != 0 ||
	    zw_name_parse(room, token.text, p->origin, e) != 0)
		return -1;
	entry->owner_len = (uint8_t)zw_name_len(room);
	p->wire->len += entry->owner_len;
	return 0;
}

/* The TTL and the class, which are optional and in any order, and the type. */
static int
parse_head(struct zw_parser *p, struct zw_entry *entry, struct zw_error *e)
{
	struct zw_token token;

	while (zw_lex(&p->rest, &token)) {
		struct zw_text word = token.text;

		if (token.quoted)
			return zw_fail(e, "the type is missing before \"%.*s\"",
			    ZW_SHOW(word));
		if (!entry->has_ttl && zw_is_digit(word.at[0])) {
			if (zw_ttl_parse(word, &entry->ttl, e) != 0)
				return -1;
			entry->has_ttl = true;
		} else if (!entry->has_class &&
		    zw_class_parse(word, &entry->rclass)) {
			entry->has_class = true;
		} else if (zw_type_parse(p->codes, word, &entry->type)) {
			return 0;
		} else {
			return zw_parse_refuse(word, "a record type", e);
		}
	}
	return zw_fail(e, "the record has no type");
}

static int
parse_record(struct zw_parser *p, struct zw_entry *entry, struct zw_error *e)
{
	if ((has_owner(p->rest) && parse_owner(p, entry, e) != 0) ||
	    parse_head(p, entry, e) != 0)
		return -1;
	if (zw_type_is_meta(entry->type))
		return zw_fail(e, "type %s cannot stand in a zone",
		    ZW_TYPE(p->codes, entry->type));
	if (entry->has_class &&
	    (entry->rclass == 0 || entry->rclass == ZW_CLASS_NONE ||
		entry->rclass == ZW_CLASS_ANY))
		return zw_fail(
		    e, "class %u cannot stand in a zone", entry->rclass);
	return zw_rdata_parse(p, entry->type, &entry->generic, e);
}

int
zw_batch_parse(
    struct zw_batch *batch, const struct zw_codes *codes, struct zw_error *e)
{
	struct zw_parser p = {
		.codes = codes, .wire = &batch->wire, .scratch = &batch->scratch
	};

	for (size_t i = 0; i < batch->entries.count; i++) {
		struct zw_entry *entry = &batch->entries.at[i];
		const uint8_t *text = batch->text.data + entry->start;
		size_t start = batch->wire.len;

		p.rest = (struct zw_text){ (const char *)text, entry->len };
		if (entry->kind == ZW_ENTRY_ORIGIN) {
			p.origin = entry->len > 0 ? text : NULL;
		} else if (entry->kind != ZW_ENTRY_RECORD) {
			zw_put(&batch->wire, text, entry->len);
		} else if (parse_record(&p, entry, e) != 0) {
			entry->kind = ZW_ENTRY_ERROR;
			batch->wire.len = start;
			zw_put(&batch->wire, e->text, strlen(e->text) + 1);
		}
		entry->start = (uint32_t)start;
		entry->len = (uint32_t)(batch->wire.len - start);
	}
	return zw_buf_check(&batch->wire, e);
}
