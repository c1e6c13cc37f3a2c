/* manifest.json.  zone-vectors(1) promises its members and their meanings. */
#include "base/clock.h"
#include "base/codec.h"
#include "vectors/suite.h"

#define VERSION 1

static const char *const formats[] = {
	[ZW_FORMAT_RECORDS] = "records",
	[ZW_FORMAT_MESSAGE] = "message",
	[ZW_FORMAT_STREAM] = "stream",
	[ZW_FORMAT_CERTIFICATE] = "certificate",
	[ZW_FORMAT_RECORD] = "record",
};

/* BEFORE, and then a string. */
static void
put_string(struct zw_buf *b, const char *before, const char *text)
{
	zw_puts(b, before);
	zw_put_json(b, zw_text(text));
}

static void
put_hex(struct zw_buf *b, const char *member, struct zw_bytes bytes)
{
	zw_putf(b, ", \"%s\": \"", member);
	zw_encode(b, ZW_HEX_LOWER, bytes);
	zw_put8(b, '"');
}

/* Parts an item from the one before, unless it is the first of its list. */
static void
next_item(struct zw_buf *b, const char *space)
{
	if (b->len > 0 && b->data[b->len - 1] != '[')
		zw_put8(b, ',');
	zw_puts(b, space);
}

static void
put_key(struct zw_suite *s, const struct zw_suite_key *k)
{
	const struct zw_key *key = k->key;
	struct zw_buf *b = &s->manifest;

	next_item(b, "\n    ");
	put_string(b, "{\"name\": ", k->name);
	zw_putf(b, ", \"path\": \"keys/%s%s\"", k->name,
	    strrchr(key->path, '/'));
	put_string(b, ", \"owner\": ", ZW_NAME(key->owner));
	put_string(b, ", \"type\": ", ZW_TYPE(&s->ctx.codes, key->rr.type));
	zw_putf(b, ", \"flags\": %u, \"algorithm\": %u, \"tag\": %u",
	    key->fields.flags, key->fields.algorithm, key->fields.tag);
	put_hex(b, "public_key", key->fields.key);
	zw_put8(b, '}');
}

/*
 * As the members of an object, or as the value of --code.  Version 1 of the
 * manifest has the first eight; the others show only where they are changed.
 */
static void
put_codes(struct zw_buf *b, const struct zw_codes *c, bool as_json)
{
	const struct zw_codes usual = zw_ctx_default(0).codes;
	const struct {
		const char *name;
		uint16_t value, implied;
	} codes[] = { { "DELEG", c->deleg }, { "OSIG", c->osig },
		{ "DSSO", c->dsso }, { "NSEC2", c->nsec2 },
		{ "EXIST", c->exist }, { "ds", c->ds },
		{ "dnskeyref", c->dnskeyref }, { "hint", c->hint },
		{ "MLDSA44", c->mldsa, usual.mldsa },
		{ "IETF-DELEG", c->ietf_deleg, usual.ietf_deleg },
		{ "DELEGPARAM", c->delegparam, usual.delegparam } };

	for (size_t i = 0; i < ZW_COUNT(codes); i++)
		if (codes[i].value != 0 && codes[i].value != codes[i].implied)
			zw_putf(b, as_json ? "%s\"%s\": %u" : "%s%s=%u",
			    i > 0 ? "," : "", codes[i].name, codes[i].value);
}

static bool
has_usual_codes(struct zw_suite *s)
{
	const struct zw_codes usual = zw_ctx_default(0).codes;
	struct zw_buf a = { 0 }, b = { 0 };
	bool same;

	put_codes(&a, &usual, false);
	put_codes(&b, &s->ctx.codes, false);
	same = zw_bytes_equal(zw_buf_bytes(&a), zw_buf_bytes(&b));
	s->manifest.failed |= a.failed || b.failed;
	zw_buf_free(&a);
	zw_buf_free(&b);
	return same;
}

void
zw_manifest_open(struct zw_suite *s)
{
	struct zw_buf *b = &s->manifest;

	zw_putf(b, "{\n  \"version\": %d", VERSION);
	put_string(b, ",\n  \"seed\": ", s->seed);
	zw_putf(b, ",\n  \"now\": %" PRId64 ",\n  \"codes\": {", s->ctx.now);
	put_codes(b, &s->ctx.codes, true);
	zw_putf(b, "},\n  \"generic\": %s,\n  \"keys\": [",
	    s->style.form != ZW_FORM_NATIVE ? "true" : "false");
	for (size_t i = 0; i < s->nkeys; i++)
		put_key(s, &s->keys[i]);
	zw_puts(b, "\n  ],\n  \"cases\": [");
}

static void
put_file(struct zw_buf *b, const struct zw_case_file *file)
{
	zw_putf(b,
	    "{\"format\": \"%s\", \"text\": \"%s.%s\", \"wire\": \"%s.wire\"}",
	    formats[file->format], file->name, zw_case_file_text_suffix(file),
	    file->name);
}

static void
put_inputs(struct zw_suite *s)
{
	struct zw_buf *b = &s->manifest;

	zw_puts(b, ",\n      \"keys\": [");
	for (size_t i = 0; i < s->nkeys; i++) {
		if (!s->keys[i].used)
			continue;
		next_item(b, "");
		put_string(b, "", s->keys[i].name);
	}
	zw_puts(b, "],\n      \"files\": [");
	for (size_t i = 0; i < s->current.count; i++) {
		const struct zw_case_file *file = &s->current.files[i];

		if (file->is_exchange)
			continue;
		next_item(b, "\n        ");
		put_file(b, file);
	}
	zw_puts(b, "\n      ]");
}

/* The question, and the messages that have it. */
static void
put_question(struct zw_suite *s)
{
	const struct zw_test_question *q = &s->current.question;
	struct zw_buf *b = &s->manifest;

	if (q->type == 0)
		return;
	put_string(b, ",\n      \"question\": {\"name\": ", ZW_NAME(q->name));
	put_string(b, ", \"type\": ", ZW_TYPE(&s->ctx.codes, q->type));
	zw_put8(b, '}');
	for (size_t i = 0; i < s->current.count; i++) {
		const struct zw_case_file *file = &s->current.files[i];

		if (!file->is_exchange)
			continue;
		zw_putf(b, ",\n      \"%s\": ", file->name);
		put_file(b, file);
	}
}

static void
put_verdicts(struct zw_suite *s, const struct zw_case *c)
{
	const struct zw_expectation *x = &s->current.question.expected;
	struct zw_buf *b = &s->manifest;

	zw_puts(b, ",\n      \"verdicts\": [");
	if (x->verdict != 0) {
		zw_put_verdicts(b, x, "\"");
		zw_puts(b, "],\n      \"ede\": [");
		zw_put_edes(b, x, "");
	} else {
		put_string(b, "", c->verdict->word);
		if (c->also != NULL)
			put_string(b, ",", c->also->word);
	}
	zw_put8(b, ']');
	if (c->reason != NULL)
		put_string(b, ",\n      \"reason\": ", c->reason);
	zw_putf(b, ",\n      \"now\": %" PRId64, s->current.now);
}

/* A later step may have removed a signature again. */
static bool
is_present(const struct zw_case_data *current, struct zw_bytes signature)
{
	for (size_t i = 0; i < current->count; i++) {
		const struct zw_buf *wire = &current->files[i].wire;

		if (wire->len > 0 &&
		    memmem(wire->data, wire->len, signature.data,
			signature.len) != NULL)
			return true;
	}
	return false;
}

static void
put_operation(struct zw_suite *s, const struct zw_operation *o)
{
	struct zw_buf *b = &s->manifest;

	next_item(b, "\n        ");
	put_string(b, "{\"kind\": ", o->kind);
	put_string(b, ", \"name\": ", ZW_NAME(o->owner));
	if (o->type != 0)
		put_string(b, ", \"type\": ", ZW_TYPE(&s->ctx.codes, o->type));
	if (o->key != NULL)
		put_string(b, ", \"key\": ", o->key->name);
	else
		put_string(b, ", \"hash\": ", zw_hash_name(o->hash));
	if (o->iterations > 0) {
		zw_putf(b, ", \"iterations\": %" PRIu32, o->iterations);
		put_hex(b, "salt", o->salt);
	}
	put_hex(b, "data", o->data);
	put_hex(b, "result", o->result);
	zw_put8(b, '}');
}

static void
put_operations(struct zw_suite *s, bool signatures)
{
	zw_putf(&s->manifest, ",\n      \"%s\": [",
	    signatures ? "signatures" : "hashes");
	for (size_t i = 0; i < s->current.operations.count; i++) {
		const struct zw_operation *o = &s->current.operations.at[i];

		if (signatures ?
			o->key != NULL && is_present(&s->current, o->result) :
			o->key == NULL)
			put_operation(s, o);
	}
	zw_puts(&s->manifest, "\n      ]");
}

static void
put_check(struct zw_suite *s, const struct zw_document *document,
    const struct zw_case *c)
{
	struct zw_text word,
	    rest = zw_text(c->arguments != NULL ? c->arguments :
						  document->arguments);
	struct zw_buf *b = &s->manifest;

	put_string(b, ",\n      \"check\": {\"command\": [", document->command);
	zw_putf(b, ", \"--now\", \"%s\"", ZW_STAMP(s->current.now));
	if (!has_usual_codes(s)) {
		zw_puts(b, ", \"--code\", \"");
		put_codes(b, &s->ctx.codes, false);
		zw_put8(b, '"');
	}
	while (zw_text_word(&rest, &word)) {
		next_item(b, " ");
		zw_put_json(b, word);
	}
	zw_putf(b, "], \"status\": %d", c->verdict->status);
	if (c->verdict->printed)
		put_string(b, ", \"output\": ", c->verdict->word);
	zw_put8(b, '}');
}

void
zw_manifest_add(struct zw_suite *s, const struct zw_document *document,
    const struct zw_case *c)
{
	struct zw_buf *b = &s->manifest;

	next_item(b, "\n    ");
	put_string(b, "{\n      \"id\": ", s->current.dir);
	put_string(b, ",\n      \"document\": ", document->source);
	put_string(b, ",\n      \"section\": ", c->section);
	put_string(b, ",\n      \"description\": ", c->description);
	put_string(b, ",\n      \"readings\": [\n        ", document->reading);
	for (size_t i = 0; i < ZW_READINGS_MAX && c->readings[i] != NULL; i++)
		put_string(b, ",\n        ", c->readings[i]);
	zw_putf(b, "\n      ],\n      \"good\": %s",
	    c->verdict->good ? "true" : "false");
	put_string(b, ",\n      \"verdict\": ", c->verdict->word);
	put_verdicts(s, c);
	put_check(s, document, c);
	put_inputs(s);
	put_question(s);
	put_operations(s, false);
	put_operations(s, true);
	zw_puts(b, "\n    }");
}

void
zw_manifest_close(struct zw_suite *s)
{
	zw_puts(&s->manifest, "\n  ]\n}\n");
}
