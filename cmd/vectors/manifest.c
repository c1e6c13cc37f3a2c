/* manifest.json.  zone-vectors(1) promises its members and their meanings. */
#include "base/clock.h"
#include "base/codec.h"
#include "base/json.h"
#include "base/output.h"
#include "vectors/suite.h"

#define VERSION 1

static const char *const formats[] = {
	[ZW_FORMAT_RECORDS] = "records",
	[ZW_FORMAT_MESSAGE] = "message",
	[ZW_FORMAT_STREAM] = "stream",
	[ZW_FORMAT_CERTIFICATE] = "certificate",
	[ZW_FORMAT_RECORD] = "record",
};

static json_t *
json_of_hex(struct zw_bytes bytes)
{
	struct zw_buf hex = { 0 };
	json_t *string;

	zw_encode(&hex, ZW_HEX_LOWER, bytes);
	zw_put8(&hex, '\0');
	string = hex.failed ? NULL : json_string((const char *)hex.data);
	zw_buf_free(&hex);
	return string;
}

static json_t *
json_of_key(const struct zw_suite *s, const struct zw_suite_key *k)
{
	const struct zw_key *key = k->key;

	return json_pack("{ss ss++ ss ss si si si so}", "name", k->name, "path",
	    "keys/", k->name, strrchr(key->path, '/'), "owner",
	    ZW_NAME(key->owner), "type", ZW_TYPE(&s->ctx.codes, key->rr.type),
	    "flags", key->fields.flags, "algorithm", key->fields.algorithm,
	    "tag", key->fields.tag, "public_key", json_of_hex(key->fields.key));
}

/* By the names that --code has for them. */
static json_t *
json_of_codes(const struct zw_codes *c)
{
	return json_pack("{si si si si si si si si si si si si si}", "DELEG",
	    c->deleg, "OSIG", c->osig, "DSSO", c->dsso, "NSEC2", c->nsec2,
	    "EXIST", c->exist, "ds", c->ds, "dnskeyref", c->dnskeyref, "hint",
	    c->hint, "MLDSA44", c->mldsa, "IETF-DELEG", c->ietf_deleg,
	    "DELEGPARAM", c->delegparam, "ADT", c->adt, "DE", c->de);
}

static json_t *
json_of_file(const struct zw_case_file *file)
{
	return json_pack("{ss ss ss++ ss+}", "role", file->role, "format",
	    formats[file->format], "text", file->name, ".",
	    zw_case_file_text_suffix(file), "wire", file->name, ".wire");
}

/* Sets a member of OBJECT, and takes over VALUE.  A failure sticks. */
static void
set(struct zw_suite *s, json_t *object, const char *name, json_t *value)
{
	s->failed |= json_object_set_new(object, name, value) != 0;
}

/* Says of each message in the file "responses" who sent it, and for what. */
static json_t *
json_of_exchanges(const struct zw_suite *s)
{
	json_t *list = json_array();

	for (size_t i = 0; i < s->current.responses.count; i++) {
		const struct zw_case_response *r = &s->current.responses.at[i];

		zw_json_append(&list,
		    json_pack("{ss ss ss sb sb}", "zone",
			ZW_NAME(r->zone->store->apex), "name", ZW_NAME(r->name),
			"type", ZW_TYPE(&s->ctx.codes, r->type), "de",
			r->has_de, "altered", r->altered));
	}
	return list;
}

static void
set_inputs(struct zw_suite *s, json_t *entry)
{
	const struct zw_test_question *q = &s->current.question;
	json_t *keys = json_array(), *files = json_array();

	for (size_t i = 0; i < s->nkeys; i++)
		if (s->keys[i].used)
			zw_json_append(&keys, json_string(s->keys[i].name));
	set(s, entry, "keys", keys);
	if (q->type != 0)
		set(s, entry, "question",
		    json_pack("{ss ss}", "name", ZW_NAME(q->name), "type",
			ZW_TYPE(&s->ctx.codes, q->type)));
	for (size_t i = 0; i < s->current.count; i++) {
		const struct zw_case_file *file = &s->current.files[i];

		if (file->is_exchange)
			set(s, entry, file->name, json_of_file(file));
		else
			zw_json_append(&files, json_of_file(file));
	}
	set(s, entry, "files", files);
	if (s->current.responses.count > 0)
		set(s, entry, "exchanges", json_of_exchanges(s));
}

static void
set_verdicts(struct zw_suite *s, json_t *entry, const struct zw_case *c)
{
	const struct zw_expectation *x = &s->current.question.expected;
	uint8_t codes[ZW_EDES_MAX + 1];
	json_t *verdicts, *edes;

	if (x->verdict == 0) {
		set(s, entry, "verdicts",
		    json_pack("[s s*]", c->verdict->word,
			c->also != NULL ? c->also->word : NULL));
		return;
	}
	verdicts = json_pack("[s]", zw_status_name(x->verdict));
	for (unsigned bit = ZW_STATUS_SECURE; bit <= ZW_STATUS_BOGUS; bit <<= 1)
		if ((x->also & bit) != 0 && bit != x->verdict)
			zw_json_append(&verdicts,
			    json_string(zw_status_name(bit)));
	edes = json_array();
	for (size_t i = 0, count = zw_edes_of(x, codes); i < count; i++)
		zw_json_append(&edes, json_integer(codes[i]));
	set(s, entry, "verdicts", verdicts);
	set(s, entry, "ede", edes);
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

static json_t *
json_of_operation(struct zw_suite *s, const struct zw_operation *o)
{
	json_t *entry = json_pack("{ss ss ss* ss so so}", "kind", o->kind,
	    "name", ZW_NAME(o->owner), "type",
	    o->type != 0 ? ZW_TYPE(&s->ctx.codes, o->type) : NULL,
	    o->key != NULL ? "key" : "hash",
	    o->key != NULL ? o->key->name : zw_hash_name(o->hash), "data",
	    json_of_hex(o->data), "result", json_of_hex(o->result));

	if (o->iterations > 0) {
		set(s, entry, "iterations", json_integer(o->iterations));
		set(s, entry, "salt", json_of_hex(o->salt));
	}
	return entry;
}

static void
set_operations(struct zw_suite *s, json_t *entry)
{
	json_t *hashes = json_array(), *signatures = json_array();

	for (size_t i = 0; i < s->current.operations.count; i++) {
		const struct zw_operation *o = &s->current.operations.at[i];

		if (o->key == NULL)
			zw_json_append(&hashes, json_of_operation(s, o));
		else if (is_present(&s->current, o->result))
			zw_json_append(&signatures, json_of_operation(s, o));
	}
	set(s, entry, "hashes", hashes);
	set(s, entry, "signatures", signatures);
}

/* Appends --code for each code point that is not the usual one. */
static void
append_codes(struct zw_suite *s, json_t **words)
{
	const struct zw_codes usual = zw_ctx_default(0).codes;
	json_t *codes = json_of_codes(&s->ctx.codes),
	       *others = json_of_codes(&usual), *code;
	const char *name;

	s->failed |= codes == NULL || others == NULL;
	json_object_foreach(codes, name, code)
	{
		if (json_equal(code, json_object_get(others, name)))
			continue;
		zw_json_append(words, json_string("--code"));
		zw_json_append(words,
		    json_sprintf("%s=%lld", name, json_integer_value(code)));
	}
	json_decref(codes);
	json_decref(others);
}

static json_t *
json_of_check(struct zw_suite *s, const struct zw_document *document,
    const struct zw_case *c)
{
	struct zw_text word,
	    rest = zw_text(c->arguments != NULL ? c->arguments :
						  document->arguments);
	json_t *words = json_pack("[sss]", document->command, "--now",
	    ZW_STAMP(s->current.now));

	append_codes(s, &words);
	while (zw_text_word(&rest, &word))
		zw_json_append(&words,
		    zw_text_is(word, "IETF-DELEG") ?
			json_string(ZW_TYPE(&s->ctx.codes,
			    s->ctx.codes.ietf_deleg)) :
			json_stringn(word.at, word.len));
	return json_pack("{so si ss*}", "command", words, "status",
	    c->verdict->status, "output",
	    c->verdict->printed ? c->verdict->word : NULL);
}

void
zw_manifest_add(struct zw_suite *s, const struct zw_document *document,
    const struct zw_case *c)
{
	json_t *readings = json_pack("[s]", document->reading), *entry;

	for (size_t i = 0; i < ZW_READINGS_MAX && c->readings[i] != NULL; i++)
		zw_json_append(&readings, json_string(c->readings[i]));
	entry = json_pack("{ss ss ss ss so sb ss ss* sI so}", "id",
	    s->current.dir, "document",
	    c->source != NULL ? c->source : document->source, "section",
	    c->section, "description", c->description, "readings", readings,
	    "good", c->verdict->good, "verdict", c->verdict->word, "reason",
	    c->reason, "now", (json_int_t)s->current.now, "check",
	    json_of_check(s, document, c));
	set_verdicts(s, entry, c);
	set_inputs(s, entry);
	set_operations(s, entry);
	zw_json_append(&s->cases, entry);
}

int
zw_manifest_write(struct zw_suite *s, const char *path, struct zw_error *e)
{
	json_t *keys = json_array(), *manifest;
	char *text;
	int status;

	for (size_t i = 0; i < s->nkeys; i++)
		zw_json_append(&keys, json_of_key(s, &s->keys[i]));
	manifest = json_pack("{si so sI so sb so sO}", "version", VERSION,
	    "seed", zw_json_text(s->seed), "now", (json_int_t)s->ctx.now,
	    "codes", json_of_codes(&s->ctx.codes), "generic",
	    s->style.form != ZW_FORM_NATIVE, "keys", keys, "cases", s->cases);
	text = json_dumps(manifest, JSON_INDENT(2) | JSON_ENSURE_ASCII);
	status = text == NULL || s->failed ?
	    zw_fail_memory(e) :
	    zw_output_replace(path,
		(struct zw_bytes){ (const uint8_t *)text, strlen(text) }, e);
	free(text);
	json_decref(manifest);
	return status;
}
