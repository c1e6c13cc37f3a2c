/* The reader's second stage: the text of a record becomes wire form. */
#include "base/clock.h"
#include "dns/bitmap.h"
#include "dns/svcb.h"
#include "zone/reader_batch.h"
#include "zone/reader_hint.h"
#include "zone/reader_mnemonic.h"

int
zw_ttl_parse(struct zw_text text, uint32_t *ttl, struct zw_error *e)
{
	if (!zw_period_parse(text, ttl))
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

/* An owner that the next records are likely to repeat. */
struct last_owner {
	struct zw_bytes text; /* with the blank after it; empty for none */
	uint8_t name[ZW_NAME_MAX], len;
	bool is_relative;
};

static bool
repeat_owner(struct zw_parser *p, struct zw_entry *entry,
    const struct last_owner *last)
{
	size_t len = last->text.len;

	if (len == 0 || p->rest.len < len ||
	    memcmp(p->rest.at, last->text.data, len) != 0 ||
	    zw_buf_room(p->wire, last->len) == NULL)
		return false;
	p->rest = (struct zw_text){ p->rest.at + len, p->rest.len - len };
	zw_put(p->wire, last->name, last->len);
	entry->owner_len = last->len;
	entry->relative_owner = last->is_relative;
	return true;
}

static int
parse_owner(struct zw_parser *p, struct zw_entry *entry,
    struct last_owner *last, struct zw_error *e)
{
	const char *text = p->rest.at;
	size_t start = p->wire->len;
	struct zw_token token;

	if (repeat_owner(p, entry, last))
		return 0;
	if (zw_parse_token(p, &token, e) != 0 ||
	    zw_parse_name(p, token.text, e) != 0)
		return -1;
	entry->owner_len = (uint8_t)(p->wire->len - start);
	entry->relative_owner = zw_hint_is_relative(token.text);
	entry->owner_doubt = p->doubt;
	entry->doubled_owner = p->doubled > 0;
	p->doubt = NULL;
	p->doubled = 0;
	if (entry->owner_doubt != NULL || entry->doubled_owner ||
	    p->rest.len == 0 || has_owner(p->rest))
		return 0;
	last->text = (struct zw_bytes){ (const uint8_t *)text,
		(size_t)(p->rest.at - text) + 1 };
	zw_name_copy(last->name, p->wire->data + start);
	last->len = entry->owner_len;
	last->is_relative = entry->relative_owner;
	return 0;
}

/* Whether no type stands where one could, after owner, TTL and class. */
static bool
is_prose(const struct zw_codes *codes, struct zw_text text)
{
	struct zw_token token;
	uint16_t type;

	for (int i = 0; i < 4 && zw_lex(&text, &token); i++)
		if (zw_type_parse(codes, token.text, &type))
			return false;
	return true;
}

/* The [AGE:hours] that Windows DNS puts on a dynamic record. */
static bool
is_age(struct zw_text word)
{
	uint32_t hours;

	return zw_text_skip(&word, "[AGE:") && word.len > 0 &&
	    word.at[--word.len] == ']' &&
	    zw_number_parse(word, UINT32_MAX, &hours);
}

/* A WORD that is no type may be some provider's own. */
static int
parse_foreign_type(struct zw_parser *p, struct zw_entry *entry,
    struct zw_text word, struct zw_error *e)
{
	static const struct zw_doubt wins = { ZW_RULE_WINDOWS,
		"WINS and WINSR are look-ups that only Windows DNS does, and "
		"are left out: remove the line" };

	if (zw_text_is(word, "ALIAS") || zw_text_is(word, "ANAME"))
		return zw_fail(e,
		    "%.*s is a provider's feature that looks up addresses when "
		    "asked, so there is nothing to sign: write A and AAAA "
		    "records instead",
		    ZW_SHOW(word));
	if (!zw_text_is(word, "WINS") && !zw_text_is(word, "WINSR") &&
	    !zw_text_is(word, "WINS-R"))
		return zw_parse_refuse(word, "a record type", e);
	/* This may be an indented line for a host named "wins". */
	if (entry->owner_len == 0 && !entry->has_ttl && !entry->has_class &&
	    !is_prose(p->codes, p->rest))
		return zw_parse_refuse(word, "a record type", e);
	entry->left_out = true;
	p->doubt = &wins;
	return 0;
}

/* The TTL and the class, which are optional and in any order, and the type. */
static int
parse_head(struct zw_parser *p, struct zw_entry *entry, struct zw_error *e)
{
	struct zw_token token;
	struct zw_text word;

	while (zw_lex_word(&p->rest, &word)) {
		if (!entry->has_ttl && zw_is_digit(word.at[0])) {
			if (zw_ttl_parse(word, &entry->ttl, e) != 0)
				return -1;
			entry->has_ttl = true;
		} else if (!entry->has_class &&
		    zw_class_parse(word, &entry->rclass)) {
			entry->has_class = true;
		} else if (zw_parse_type(p, word, &entry->type)) {
			return 0;
		} else if (!is_age(word)) {
			return parse_foreign_type(p, entry, word, e);
		}
	}
	if (zw_lex(&p->rest, &token))
		return zw_fail(e, "the type is missing before \"%.*s\"",
		    ZW_SHOW(token.text));
	return zw_fail(e, "the record has no type");
}

static int
parse_rdata(struct zw_parser *p, struct zw_entry *entry, struct zw_error *e)
{
	bool is_deleg = p->names_deleg;

	p->names_deleg = false;
	if (is_deleg && zw_deleg_check_text(p, e) != 0)
		return -1;
	entry->bad_rdata =
	    zw_rdata_parse(p, entry->type, &entry->generic, e) != 0;
	if (entry->bad_rdata)
		return -1;
	entry->names_deleg = p->names_deleg;
	return is_deleg ? zw_deleg_check_wire(p, entry->type, e) : 0;
}

/* LAST is NULL for a record without an owner. */
static int
parse_record(struct zw_parser *p, struct zw_entry *entry,
    struct last_owner *last, struct zw_error *e)
{
	static const struct zw_doubt dohpath = { ZW_RULE_SVCB,
		"dohpath lacks the dns variable, as in {?dns}, so named will "
		"refuse the zone (RFC 9461 5)" };
	static const struct zw_doubt cut_text = { ZW_RULE_TXT_SEMICOLON,
		"the semicolon starts a comment, which cuts the text short: "
		"put quotes around it" };
	static const struct zw_doubt meta = { ZW_RULE_TYPE_BITMAP,
		"the bitmap lists type 0 or a meta-type, which no name can "
		"have: "
		"remove it (RFC 4034 4.1.2)" };
	struct zw_bytes rdata;

	p->names_deleg = false;
	if ((last != NULL && parse_owner(p, entry, last, e) != 0) ||
	    parse_head(p, entry, e) != 0)
		return -1;
	if (entry->left_out)
		return 0;
	if ((entry->type == ZW_TXT || entry->type == ZW_SPF) &&
	    zw_hint_is_cut_text(p->rest))
		p->doubt = &cut_text;

	if (entry->type == ZW_TSIG && entry->rclass == ZW_CLASS_ANY) {
		entry->kind = ZW_ENTRY_IGNORED;
		return 0;
	}
	if (zw_type_is_meta(entry->type))
		return zw_fail(e, "type %s cannot stand in a zone",
		    ZW_TYPE(p->codes, entry->type));
	if (entry->has_class &&
	    (entry->rclass == 0 || entry->rclass == ZW_CLASS_NONE ||
		entry->rclass == ZW_CLASS_ANY))
		return zw_fail(e, "class %u cannot stand in a zone",
		    entry->rclass);
	if (parse_rdata(p, entry, e) != 0)
		return -1;
	rdata = (struct zw_bytes){ p->wire->data + p->start,
		p->wire->len - p->start };
	if ((entry->type == ZW_SVCB || entry->type == ZW_HTTPS) &&
	    zw_svcb_lacks_dns(rdata))
		p->doubt = &dohpath;
	if (zw_bitmap_has_meta(zw_rdata_bitmap(p->codes, entry->type, rdata)))
		p->doubt = &meta;
	return 0;
}

/* Whether TEXT would be a record if its indentation were the opposite. */
static bool
is_misaligned(struct zw_parser *p, struct zw_text text)
{
	struct last_owner none = { 0 };
	struct zw_entry entry = { 0 };
	struct zw_error ignored;

	p->rest = text;
	return parse_record(p, &entry, has_owner(text) ? NULL : &none,
		   &ignored) == 0;
}

/* Adds the likely cause to the error E, which the entry's TEXT has brought. */
static void
explain(struct zw_parser *p, struct zw_entry *entry, struct zw_text text,
    struct zw_error *e)
{
	const char *cause = zw_hint_secret(text), *cure = NULL;
	struct zw_text rest = text, word;

	/* The rest of a series would only repeat the error. */
	entry->kind =
	    cause != NULL || entry->generated ? ZW_ENTRY_FATAL : ZW_ENTRY_ERROR;
	if (cause != NULL || (cause = zw_hint_syntax(text)) != NULL)
		zw_error_set(e, NULL, "%s", cause);
	else if (entry->generated)
		cure = "$GENERATE made this record";
	else if (zw_text_word(&rest, &word) && word.at[0] == '$')
		cure = "a directive must start in column 1";
	else if (is_misaligned(p, text))
		cure = has_owner(text) ?
		    "a record without an owner must be indented" :
		    "an owner name must start in column 1";
	else if (entry->first && is_prose(p->codes, text))
		cure = "if this line is a title, put \";\" before it";
	if (cure != NULL)
		zw_error_set(e, NULL, "%s; %s", e->text, cure);
}

/* Unbound keeps the state of an anchor in a comment after it. */
static enum zw_anchor_state
anchor_state_of(struct zw_text text)
{
	struct zw_text word;

	if (memchr(text.at, ';', text.len) == NULL)
		return ZW_ANCHOR_TRUSTED;
	while (zw_text_word(&text, &word)) {
		if (!zw_text_skip(&word, ";;state="))
			continue;
		/*
		 * Unbound's states 2 to 5 are Valid, Missing, Revoked and
		 * Removed.
		 */
		if (zw_text_is(word, "2") || zw_text_is(word, "3"))
			break;
		return zw_text_is(word, "4") || zw_text_is(word, "5") ?
		    ZW_ANCHOR_REVOKED :
		    ZW_ANCHOR_PENDING;
	}
	return ZW_ANCHOR_TRUSTED;
}

static void
parse_entry(struct zw_parser *p, struct zw_entry *entry,
    struct last_owner *last, bool is_ascii, bool is_lenient, struct zw_error *e)
{
	static const struct zw_doubt ds_length = { ZW_RULE_DS_LENGTH,
		"the digest has the wrong length: copy all 40, 64 or 96 digits "
		"of SHA-1, SHA-256 or SHA-384" };
	const struct zw_text text = p->rest;
	const char *cause = is_ascii ? NULL : zw_hint_lookalike(text);
	size_t start = p->wire->len;

	p->doubled = 0;
	p->doubt = NULL;
	if (cause != NULL) {
		zw_error_set(e, NULL, "%s", cause);
	} else if (parse_record(p, entry, has_owner(text) ? last : NULL, e) ==
	    0) {
		if (p->doubled > 0)
			entry->doubled = (uint32_t)(p->doubled - start);
		entry->doubt = p->doubt;
		if (entry->type == ZW_DNSKEY || entry->type == ZW_DS)
			entry->anchor_state = anchor_state_of(text);
		return;
	} else if (is_lenient && e->code == ZW_E_DS_LENGTH) {
		entry->left_out = true;
		entry->doubt = &ds_length;
		return;
	}
	entry->code = e->code;
	explain(p, entry, text, e);
	entry->bad_rdata &= entry->kind == ZW_ENTRY_ERROR;
	if (!entry->bad_rdata)
		entry->owner_len = 0;
	p->wire->len = start + entry->owner_len;
	zw_put(p->wire, e->text, strlen(e->text) + 1);
}

static bool
all_ascii(struct zw_bytes text)
{
	uint64_t seen = 0, word;
	size_t i = 0;

	for (; i + sizeof(word) <= text.len; i += sizeof(word)) {
		memcpy(&word, text.data + i, sizeof(word));
		seen |= word;
	}
	for (; i < text.len; i++)
		seen |= text.data[i];
	return (seen & 0x8080808080808080) == 0;
}

int
zw_batch_parse(struct zw_batch *batch, const struct zw_codes *codes,
    bool is_lenient, struct zw_error *e)
{
	struct zw_parser p = { .codes = codes,
		.wire = &batch->wire,
		.scratch = &batch->scratch };
	bool is_ascii = all_ascii(zw_buf_bytes(&batch->text));
	struct last_owner last = { 0 };

	for (size_t i = 0; i < batch->entries.count; i++) {
		struct zw_entry *entry = &batch->entries.at[i];
		const uint8_t *text = batch->text.data + entry->start;
		size_t start = batch->wire.len;

		p.rest = (struct zw_text){ (const char *)text, entry->len };
		if (entry->kind == ZW_ENTRY_RECORD) {
			parse_entry(&p, entry, &last, is_ascii, is_lenient, e);
		} else if (entry->kind == ZW_ENTRY_ORIGIN) {
			p.origin = entry->len > 0 ? text : NULL;
			last.text.len = 0;
		} else {
			zw_put(&batch->wire, text, entry->len);
		}
		entry->start = (uint32_t)start;
		entry->len = (uint32_t)(batch->wire.len - start);
	}
	return zw_buf_check(&batch->wire, e);
}
