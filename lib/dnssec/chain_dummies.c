#include "dnssec/chain_dummies.h"

#include <stdio.h>

#include "base/codec.h"

/* An order is "PREFIXsecret.zone. TXT KEYWORDcount". */
#define PREFIX "_dummy-"
#define SECRET_LEN 12
#define LABEL_LEN (sizeof(PREFIX) - 1 + (size_t)2 * SECRET_LEN)
#define KEYWORD "nsec2-dummies="

int
zw_put_dummy_order(struct zw_buf *b, struct zw_style style, const uint8_t *apex,
    uint32_t count, struct zw_error *e)
{
	const struct zw_denial params = zw_denial_default(ZW_CHAIN_NSEC2);
	uint8_t secret[SECRET_LEN], owner[ZW_NAME_MAX];
	struct zw_rr rr = { owner, .ttl = ZW_TTL_DEFAULT, .type = ZW_TXT,
		.rclass = ZW_CLASS_IN };
	struct zw_buf label = { 0 }, text = { 0 };
	int status = -1;

	arc4random_buf(secret, sizeof(secret));
	zw_puts(&label, PREFIX);
	zw_encode(&label, ZW_HEX_LOWER,
	    (struct zw_bytes){ secret, sizeof(secret) });
	zw_put8(&text, 0);
	zw_putf(&text, KEYWORD "%" PRIu32, count);
	if (zw_denial_check(&params, apex, e) == 0 &&
	    zw_buf_check(&label, e) == 0 &&
	    (status = zw_buf_check(&text, e)) == 0) {
		zw_name_child(owner, zw_text_of(zw_buf_bytes(&label)), apex);
		text.data[0] = (uint8_t)(text.len - 1);
		rr.rdata = zw_buf_bytes(&text);
		zw_rr_print(b, style, &rr);
	}
	zw_buf_free(&label);
	zw_buf_free(&text);
	return status;
}

uint32_t
zw_dummies_ordered(const struct zw_node *node, const uint8_t *apex)
{
	const uint8_t *owner = node->owner;
	struct zw_text label = { (const char *)owner + 1, owner[0] }, text;
	const struct zw_rrset *set;
	struct zw_cursor c;
	uint32_t count;

	if (label.len != LABEL_LEN || !zw_text_skip(&label, PREFIX) ||
	    !zw_name_equal(zw_name_parent(owner), apex) ||
	    (set = zw_node_find(node, ZW_TXT)) == NULL)
		return 0;
	c = zw_cursor(set->rrs->rdata);
	text = zw_text_of(zw_take_string(&c));
	return zw_text_skip(&text, KEYWORD) &&
		zw_number_parse(text, ZW_DUMMIES_MAX, &count) ?
	    count :
	    0;
}

/* Both labels together are shorter than that of a hashed owner, and so fit. */
void
zw_dummy_name(uint8_t name[ZW_NAME_MAX], const uint8_t *owner, uint32_t n)
{
	char label[sizeof("4294967295")];

	(void)snprintf(label, sizeof(label), "%" PRIu32, n);
	zw_name_child(name, zw_text(label), owner);
}
