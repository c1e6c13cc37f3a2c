/* IANA's root-anchors.xml (RFC 9718 2). */
#include <expat.h>

#include "base/clock.h"
#include "dnssec/anchors_forms.h"
#include "dnssec/ds.h"

#define DEPTH_MAX 16

/* The elements that hold text.  All but the first belong to a KeyDigest. */
enum field {
	ZONE,
	KEY_TAG,
	ALGORITHM,
	DIGEST_TYPE,
	DIGEST,
	PUBLIC_KEY,
	FLAGS,
	FIELDS
};

static const char *const names[FIELDS] = { "Zone", "KeyTag", "Algorithm",
	"DigestType", "Digest", "PublicKey", "Flags" };

struct reading {
	struct zw_translation *t;
	XML_Parser parser;
	struct zw_error *e;
	bool failed;
	unsigned depth;
	struct zw_buf texts[FIELDS], ds, key;
	bool seen[FIELDS];
	enum field open; /* or FIELDS */
	/* The KeyDigest that is being read. */
	bool in_digest, is_valid;
	struct zw_where at;
};

bool
zw_is_anchor_xml(struct zw_text head)
{
	struct zw_text word;

	return zw_text_word(&head, &word) &&
	    (zw_text_skip(&word, "<?xml") || zw_text_skip(&word, "<!") ||
		zw_text_skip(&word, "<TrustAnchor"));
}

static struct zw_where
here(const struct reading *r)
{
	return (struct zw_where){ r->t->name,
		(uint32_t)XML_GetCurrentLineNumber(r->parser) };
}

static bool
is(const char *name, const char *wanted)
{
	return zw_text_is(zw_text(name), wanted);
}

/* The text of FIELD, without the white space around it. */
static struct zw_text
text_of(struct reading *r, enum field field)
{
	const char *text = zw_buf_text(&r->texts[field]);
	struct zw_text trimmed = zw_text(text + strspn(text, " \t\r\n"));

	while (trimmed.len > 0 && (uint8_t)trimmed.at[trimmed.len - 1] <= ' ')
		trimmed.len--;
	return trimmed;
}

/* An xsd:dateTime.  One without an offset is taken as UTC. */
static bool
parse_time(const char *text, int64_t *time)
{
	const struct zw_text date = { text,
		strnlen(text, strlen("2017-02-02T00:00:00")) };
	uint32_t hours, minutes;

	if (!zw_date_parse(date, ZW_DATE_TIME, time) &&
	    !zw_date_parse(date, "%04Y-%m-%dt%T", time))
		return false;
	text += date.len;
	if (text[0] == '.' && zw_is_digit(text[1]))
		text += 1 + strspn(text + 1, "0123456789");
	if (*text == '\0' || is(text, "Z"))
		return true;
	if (strlen(text) != strlen("+00:00") ||
	    (text[0] != '+' && text[0] != '-') || text[3] != ':' ||
	    !zw_number_parse((struct zw_text){ text + 1, 2 }, 14, &hours) ||
	    !zw_number_parse((struct zw_text){ text + 4, 2 }, 59, &minutes))
		return false;
	*time += (text[0] == '+' ? -60 : 60) * (hours * INT64_C(60) + minutes);
	return true;
}

static int
open_digest(struct reading *r, const char **attributes)
{
	bool has_start = false;

	r->at = here(r);
	r->in_digest = r->is_valid = true;
	for (enum field f = KEY_TAG; f < FIELDS; f++) {
		r->seen[f] = false;
		r->texts[f].len = 0;
	}
	for (; *attributes != NULL; attributes += 2) {
		bool is_start = is(attributes[0], "validFrom");
		int64_t time;

		if (!is_start && !is(attributes[0], "validUntil"))
			continue;
		if (!parse_time(attributes[1], &time))
			return zw_fail_at(r->e, &r->at,
			    "%s is not a time like 2017-02-02T00:00:00+00:00",
			    attributes[0]);
		has_start |= is_start;
		r->is_valid &=
		    is_start ? time <= r->t->ctx->now : r->t->ctx->now < time;
	}
	return has_start ?
	    0 :
	    zw_fail_at(r->e, &r->at, "KeyDigest lacks validFrom");
}

/*
 * Adds the key in place of its digest DS, which it must match (RFC 9718 4.1.2).
 */
static int
add_key(struct reading *r, const struct zw_rr *ds)
{
	const struct zw_anchor_text text = { { text_of(r, FLAGS), zw_text("3"),
						 text_of(r, ALGORITHM) },
		text_of(r, PUBLIC_KEY) };
	struct zw_rr key = *ds;
	int match;

	key.type = ZW_DNSKEY;
	if (zw_anchor_parse(&key, &r->t->ctx->codes, &text, &r->key, r->e) !=
		0 ||
	    (match = zw_ds_matches(ds->rdata, &key, r->e)) < 0)
		return -1;
	if (match == 0)
		return zw_fail_at(r->e, &r->at,
		    "the PublicKey does not match the KeyTag and Digest");
	zw_translation_add(r->t, &key);
	return 0;
}

static int
close_digest(struct reading *r)
{
	const struct zw_anchor_text text = { { text_of(r, KEY_TAG),
						 text_of(r, ALGORITHM),
						 text_of(r, DIGEST_TYPE) },
		text_of(r, DIGEST) };
	bool has_key = r->seen[PUBLIC_KEY] || r->seen[FLAGS];
	uint8_t owner[ZW_NAME_MAX];
	struct zw_rr ds = { owner, .type = ZW_DS, .at = r->at };

	r->in_digest = false;
	for (enum field f = ZONE; f < (has_key ? FIELDS : PUBLIC_KEY); f++) {
		if (text_of(r, f).len > 0)
			continue;
		return r->texts[f].failed ?
		    zw_fail_memory(r->e) :
		    zw_fail_at(r->e, &r->at, "this KeyDigest has no %s",
			names[f]);
	}
	if (zw_name_parse_loose(owner, text_of(r, ZONE), r->e) != 0)
		return zw_fail_at(r->e, &r->at, "Zone: %s", r->e->text);
	if (zw_anchor_parse(&ds, &r->t->ctx->codes, &text, &r->ds, r->e) != 0)
		return -1;
	if (!r->is_valid)
		return 0;
	if (has_key && zw_ds_digest_len(ds.rdata.data[3]) != 0)
		return add_key(r, &ds);
	zw_translation_add(r->t, &ds);
	return 0;
}

/* Elements that the RFC does not know are passed over. */
static int
open_element(struct reading *r, const char *name, const char **attributes)
{
	const struct zw_where at = here(r);

	if (++r->depth > DEPTH_MAX)
		return zw_fail_at(r->e, &at,
		    "elements are nested more than %d deep", DEPTH_MAX);
	if (r->open != FIELDS)
		return zw_fail_at(r->e, &at, "%s may hold only text",
		    names[r->open]);
	if (r->depth == 1 && !is(name, "TrustAnchor"))
		return zw_fail_at(r->e, &at,
		    "this XML is no TrustAnchor document (RFC 9718 2.1)");
	if (r->depth == 2 && is(name, "KeyDigest"))
		return open_digest(r, attributes);
	for (enum field f = ZONE; f < FIELDS; f++) {
		if (!is(name, names[f]) ||
		    (f == ZONE ? r->depth != 2 :
				 r->depth != 3 || !r->in_digest))
			continue;
		if (r->seen[f])
			return zw_fail_at(r->e, &at, "a second %s", names[f]);
		r->seen[f] = true;
		r->open = f;
	}
	return 0;
}

static void
stop(struct reading *r)
{
	r->failed = true;
	XML_StopParser(r->parser, XML_FALSE);
}

static void
on_start(void *arg, const char *name, const char **attributes)
{
	struct reading *r = arg;

	if (!r->failed && open_element(r, name, attributes) != 0)
		stop(r);
}

static void
on_end(void *arg, const char *name)
{
	struct reading *r = arg;

	(void)name;
	r->open = FIELDS;
	if (!r->failed && r->depth-- == 2 && r->in_digest &&
	    close_digest(r) != 0)
		stop(r);
}

static void
on_text(void *arg, const char *text, int len)
{
	struct reading *r = arg;

	if (r->open != FIELDS)
		zw_put(&r->texts[r->open], text, (size_t)len);
}

/* Refusing a DOCTYPE rules out all entities, external ones included. */
static void
on_doctype(void *arg, const char *name, const char *system, const char *public,
    int has_subset)
{
	struct reading *r = arg;
	const struct zw_where at = here(r);

	(void)name, (void)system, (void)public, (void)has_subset;
	zw_error_set(r->e, &at, "a file of trust anchors may have no DOCTYPE");
	stop(r);
}

int
zw_anchor_xml_read(struct zw_translation *t, struct zw_text text,
    struct zw_error *e)
{
	struct reading r = { t, XML_ParserCreate("UTF-8"), e, .open = FIELDS };
	struct zw_text rest = text, word;

	if (r.parser == NULL)
		return zw_fail_memory(e);
	/* XML forbids even a blank line before its declaration. */
	if (zw_text_word(&rest, &word) && zw_text_is(word, "<?xml"))
		text = (struct zw_text){ word.at, word.len + rest.len };
	XML_SetUserData(r.parser, &r);
	XML_SetElementHandler(r.parser, on_start, on_end);
	XML_SetCharacterDataHandler(r.parser, on_text);
	XML_SetStartDoctypeDeclHandler(r.parser, on_doctype);
	if (XML_Parse(r.parser, text.at, (int)text.len, XML_TRUE) !=
		XML_STATUS_OK &&
	    !r.failed) {
		const struct zw_where at = here(&r);

		r.failed = true;
		zw_error_set(e, &at, "bad XML: %s",
		    XML_ErrorString(XML_GetErrorCode(r.parser)));
	}
	XML_ParserFree(r.parser);
	for (enum field f = ZONE; f < FIELDS; f++)
		zw_buf_free(&r.texts[f]);
	zw_buf_free(&r.ds);
	zw_buf_free(&r.key);
	return r.failed ? -1 : 0;
}
