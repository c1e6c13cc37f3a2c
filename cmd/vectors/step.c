#include "vectors/step.h"

#include "base/clock.h"

static const struct verb {
	const char *name, *operands;
	zw_verb *run;
} verbs[] = {
	{ "in", "file", zw_do_in },
	{ "add", "name type rest", zw_do_add },
	{ "add-ds", "name type keys rest", zw_do_add_ds },
	{ "drop", "name type", zw_do_drop },
	{ "unsign", "name type", zw_do_unsign },
	{ "publish", "keys", zw_do_publish },
	{ "digest", "type keys", zw_do_digest },
	{ "sign", "name type by", zw_do_sign },
	{ "sign-zone", "form by", zw_do_sign_zone },
	{ "osig", "keys by", zw_do_osig },
	{ "certificate", "by", zw_do_certificate },
	{ "message", "form name type", zw_do_message },
	{ "put", "form name type rest", zw_do_put },
	{ "sig0", "by", zw_do_sig0 },
	{ "flip", "number", zw_do_flip },
	{ "send", "", zw_do_send },
	{ "keyset", "name keys", zw_do_keyset },
	{ "track", "name as rest", zw_do_track },
	{ "hash", "name", zw_do_hash },
	{ "prove", "name type file", zw_do_prove },
	{ "link", "name file", zw_do_link },
	{ "unlink", "name", zw_do_unlink },
	{ "respond", "name type file", zw_do_respond },
	{ "relabel", "name type", zw_do_relabel },
	{ "code", "form", zw_do_code },
	{ "insert", "form name type rest", zw_do_insert },
	{ "omit", "type", zw_do_omit },
	{ "splice", "file", zw_do_splice },
};

static int
parse_name(struct zw_case_data *b, struct zw_text text, const uint8_t **name,
    struct zw_error *e)
{
	uint8_t *wire = zw_arena_alloc(&b->arena, ZW_NAME_MAX, 1, e);

	*name = wire;
	return wire != NULL ? zw_name_parse(wire, text, b->origin, e) : -1;
}

static bool
parse_keys(struct zw_suite *s, struct zw_text list, struct zw_step_keys *keys)
{
	struct zw_text name;

	while (zw_text_split(&list, ',', &name)) {
		size_t i = 0;

		while (i < s->nkeys && !zw_text_is(name, s->keys[i].name))
			i++;
		if (i == s->nkeys || keys->count == ZW_STEP_KEYS_MAX)
			return false;
		s->keys[i].used = true;
		keys->at[keys->count++] = &s->keys[i];
	}
	return true;
}

static bool
parse_number(struct zw_text text, int64_t *field)
{
	uint32_t number = 0;
	bool good = zw_number_parse(text, UINT16_MAX, &number);

	*field = number;
	return good;
}

static int
parse_field(struct zw_suite *s, struct zw_fields *f, struct zw_text field,
    struct zw_text value, struct zw_error *e)
{
	bool good = true;

	if (zw_text_is(field, "name"))
		return parse_name(&s->current, value, &f->name, e);
	if (zw_text_is(field, "as"))
		return parse_name(&s->current, value, &f->as, e);
	if (zw_text_is(field, "file")) {
		f->file = zw_case_find_file(&s->current, value, e);
		return f->file != NULL ? 0 : -1;
	}
	if (zw_text_is(field, "form"))
		f->form = value;
	else if (zw_text_is(field, "type"))
		good = zw_case_type_parse(s, value, &f->type);
	else if (zw_text_is(field, "keys"))
		good = parse_keys(s, value, &f->keys);
	else if (zw_text_is(field, "by"))
		good = parse_keys(s, value, &f->by);
	else if (zw_text_is(field, "from"))
		good = zw_time_parse(value, s->ctx.now, &f->from);
	else if (zw_text_is(field, "until"))
		good = zw_time_parse(value, s->ctx.now, &f->until);
	else if (zw_text_is(field, "number"))
		good = parse_number(value, &f->number);
	else if (zw_text_is(field, "tag"))
		good = parse_number(value, &f->tag);
	else if (zw_text_is(field, "algorithm"))
		good = parse_number(value, &f->algorithm);
	else
		good = false;
	return good ? 0 :
		      zw_fail(e, "bad %.*s in a step: %.*s", ZW_SHOW(field),
			  ZW_SHOW(value));
}

/* A field's name has no hyphen, unlike the keys in the RDATA of a DELEG. */
static bool
is_named_field(struct zw_text word)
{
	const char *end = memchr(word.at, '=', word.len);

	return end != NULL &&
	    memchr(word.at, '-', (size_t)(end - word.at)) == NULL;
}

static int
parse_fields(struct zw_suite *s, struct zw_fields *f, struct zw_text operands,
    struct zw_text text, struct zw_error *e)
{
	struct zw_text field, value;

	for (f->rest = text; zw_text_word(&text, &value); f->rest = text) {
		if (is_named_field(value))
			zw_text_split(&value, '=', &field);
		else if (!zw_text_word(&operands, &field))
			return zw_fail(e, "a step has too many operands");
		else if (zw_text_is(field, "rest"))
			return 0;
		if (parse_field(s, f, field, value, e) != 0)
			return -1;
	}
	if (zw_text_word(&operands, &field))
		return zw_fail(e, "a step lacks its %.*s", ZW_SHOW(field));
	return 0;
}

int
zw_step_run(struct zw_suite *s, const char *step, struct zw_error *e)
{
	struct zw_text text = zw_text(step), name = text;
	struct zw_fields f = { .from = s->ctx.now - ZW_HOUR,
		.until = s->ctx.now + 30 * ZW_DAY,
		.number = -1,
		.tag = -1,
		.algorithm = -1,
		.form = zw_text("") };

	zw_text_word(&text, &name);
	s->current.data.len = s->current.rdata.len = 0;
	for (const struct verb *v = verbs; v < verbs + ZW_COUNT(verbs); v++) {
		if (!zw_text_is(name, v->name))
			continue;
		if (parse_fields(s, &f, zw_text(v->operands), text, e) != 0)
			return -1;
		return v->run(s, &f, e);
	}
	return zw_fail(e, "unknown step: %.*s", ZW_SHOW(name));
}
