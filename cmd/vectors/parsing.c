/* The files and the entry of each parsing case. */
#include "vectors/parsing.h"
#include "base/codec.h"
#include "vectors/suite.h"

#define PART "parsing"
#define OWNER "example."

static int
put_hex(struct zw_buf *b, const struct zw_codes *codes, const char *hex,
    struct zw_error *e)
{
	struct zw_text rest = zw_text(hex), word;

	while (zw_text_word(&rest, &word))
		if (zw_text_is(word, "<ds>"))
			zw_put16(b, codes->ds);
		else if (zw_text_is(word, "<dnskeyref>"))
			zw_put16(b, codes->dnskeyref);
		else if (!zw_decode(b, ZW_HEX, word))
			return zw_fail(e, "%.*s is not hexadecimal",
			    ZW_SHOW(word));
	return zw_buf_check(b, e);
}

static int
add_record(struct zw_suite *s, uint16_t type, const struct zw_parsing_case *c,
    struct zw_error *e)
{
	struct zw_case_data *b = &s->current;
	struct zw_case_file *file = zw_case_find_file(b, zw_text("record"), e);

	if (file == NULL ||
	    zw_name_parse(b->origin, zw_text(OWNER), NULL, e) != 0 ||
	    (c->hex != NULL &&
		put_hex(&b->rdata, &s->ctx.codes, c->hex, e) != 0))
		return -1;
	file->format = ZW_FORMAT_RECORD;
	zw_putf(&file->text, OWNER "\t%d\tIN\t", ZW_TTL_DEFAULT);
	if (c->text != NULL) {
		zw_putf(&file->text, "%s\t%s", ZW_TYPE(&s->ctx.codes, type),
		    c->text);
	} else {
		zw_putf(&file->text, "TYPE%u\t", type);
		zw_rdata_print_generic(&file->text, zw_buf_bytes(&b->rdata));
	}
	zw_put8(&file->text, '\n');
	if (c->hex == NULL)
		return 0;
	zw_put_bytes(&file->wire, zw_name_bytes(b->origin));
	zw_put16(&file->wire, type);
	zw_put16(&file->wire, ZW_CLASS_IN);
	zw_put32(&file->wire, ZW_TTL_DEFAULT);
	zw_put16(&file->wire, (uint16_t)b->rdata.len);
	zw_put_bytes(&file->wire, zw_buf_bytes(&b->rdata));
	return 0;
}

static int
write_case(struct zw_suite *s, const struct zw_parsing_type *t,
    const struct zw_parsing_case *c, struct zw_error *e)
{
	static const struct zw_expected accepted = { "Accepted", true, 0 },
					refused = { "Refused", false, 2 },
					opaque = { "Refused", false, 0 };
	const struct zw_document document = { PART, t->document, OWNER,
		"zone-cat", "record.rr", t->reading };
	struct zw_case entry = { c->name, t->section, &accepted, c->description,
		.reason = c->reason };
	uint16_t type = 0;

	zw_case_type_parse(s, zw_text(t->mnemonic), &type);
	if (c->reason != NULL)
		entry.verdict = &refused;
	if (c->text == NULL && type != ZW_TALINK) {
		entry.verdict = &opaque;
		entry.readings[0] =
		    "A private-use code may be another's, so Zonewright keeps "
		    "such RDATA with a warning, but never takes it for this "
		    "type.";
	}
	if (zw_case_begin(s, PART, c->name, e) != 0 ||
	    add_record(s, type, c, e) != 0)
		return -1;
	return zw_case_end(s, &document, &entry, e);
}

int
zw_parsing_write(struct zw_suite *s, struct zw_error *e)
{
	if (zw_folder_nest(&s->folder, PART, e) == NULL)
		return -1;
	for (const struct zw_parsing_type *t = zw_parsing_types;
	     t->mnemonic != NULL; t++)
		for (const struct zw_parsing_case *c = t->cases;
		     c->name != NULL; c++)
			if (write_case(s, t, c, e) != 0)
				return -1;
	return 0;
}
