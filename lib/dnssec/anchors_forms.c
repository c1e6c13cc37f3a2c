/* From the fields of an anchor, in any form, to a line of a master file. */
#include "dnssec/anchors_forms.h"
#include "base/codec.h"

int
zw_anchor_parse(struct zw_rr *rr, const struct zw_codes *codes,
    const struct zw_anchor_text *text, struct zw_buf *buffer,
    struct zw_error *e)
{
	struct zw_decoder decoder = { rr->type == ZW_DS ? ZW_HEX : ZW_BASE64 };
	struct zw_text rest = text->data, word;
	bool good = true;

	buffer->len = 0;
	for (size_t i = 0; i < ZW_COUNT(text->numbers); i++) {
		uint32_t max = i == 0 ? UINT16_MAX : UINT8_MAX, number;

		if (!zw_number_parse(text->numbers[i], max, &number))
			return zw_fail_at(e, &rr->at,
			    "\"%.*s\" is not a number up to %" PRIu32,
			    ZW_SHOW(text->numbers[i]), max);
		if (i == 0)
			zw_put16(buffer, (uint16_t)number);
		else
			zw_put8(buffer, (uint8_t)number);
	}
	while (good && zw_text_word(&rest, &word))
		good = zw_decode_more(&decoder, buffer, word);
	if (zw_buf_check(buffer, e) != 0)
		return -1;
	if (!good || !zw_decode_end(&decoder) || buffer->len > UINT16_MAX)
		return zw_fail_at(e, &rr->at, "the %s",
		    rr->type == ZW_DS ?
			"digest is not hexadecimal, or too long" :
			"key is not base 64, or too long");
	rr->rdata = zw_buf_bytes(buffer);
	if (zw_rdata_check(codes, rr->type, rr->rdata, e) != 0)
		return zw_fail_at(e, &rr->at, "%s", e->text);
	return 0;
}

void
zw_translation_add(struct zw_translation *t, const struct zw_rr *rr)
{
	const struct zw_style style = { &t->ctx->codes };

	while (++t->lines < rr->at.line)
		zw_put8(t->out, '\n');
	/* Without a TTL, as in a key file. */
	zw_put_name(t->out, rr->owner);
	zw_putf(t->out, " IN %s ", ZW_TYPE(style.codes, rr->type));
	if (!zw_rdata_print(t->out, style, rr->type, rr->rdata))
		zw_rdata_print_generic(t->out, rr->rdata);
	zw_put8(t->out, '\n');
}
