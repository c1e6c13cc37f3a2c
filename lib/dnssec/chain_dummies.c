#include "dnssec/chain_dummies.h"

#include <stdio.h>

#include "base/codec.h"
#include "keys/digest.h"

/* An order is "PREFIXsecret.zone. TXT KEYWORDcount". */
#define PREFIX "_dummy-"
#define SECRET_LEN 12
#define LABEL_LEN (sizeof(PREFIX) - 1 + (size_t)2 * SECRET_LEN)
#define KEYWORD "nsec2-dummies="
#define MODELS_MAX 256

struct zw_dummy_model {
	uint64_t key;
	struct zw_bytes bitmap;
};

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

static uint64_t
load64(const uint8_t *p)
{
	return (uint64_t)zw_load32(p) << 32 | zw_load32(p + 4);
}

/* The first in the order of hashes are a fair sample.  One is the order's. */
static int
draw_models(struct zw_dummy_models *models, const struct zw_chain *chain,
    struct zw_error *e)
{
	struct zw_sorter *list = zw_hashed_list(chain, e);
	struct zw_hashed real;
	int more = list != NULL ? 1 : -1;

	while (more > 0 && models->all.count < MODELS_MAX &&
	    (more = zw_hashed_next(list, &real, e)) > 0) {
		struct zw_dummy_model model = { load64(real.hash),
			real.bitmap };

		if (real.role == ZW_HASHED_DUMMY ||
		    zw_name_equal(real.name, chain->zone->apex))
			continue;
		if ((model.bitmap.data = zw_arena_copy(&models->arena,
			 real.bitmap.data, real.bitmap.len, e)) == NULL ||
		    ZW_APPEND(&models->all, e, model) != 0)
			more = -1;
	}
	zw_sorter_free(list);
	return more < 0 ? -1 : 0;
}

/* The finalizer of SplitMix64. */
static uint64_t
mix(uint64_t x)
{
	x = (x ^ x >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
	x = (x ^ x >> 27) * UINT64_C(0x94d049bb133111eb);
	return x ^ x >> 31;
}

/*
 * By rendezvous hashing on the secret name: a change to the zone moves few
 * dummies to another model, so two versions of the chain give few away.
 */
int
zw_dummy_disguise(struct zw_dummy_models *models, const struct zw_chain *chain,
    struct zw_hashed *dummy, struct zw_error *e)
{
	uint8_t name[ZW_NAME_MAX], secret[ZW_DIGEST_MAX];
	uint64_t best = 0;

	zw_name_lower(name, dummy->name);
	if ((models->all.count == 0 && draw_models(models, chain, e) != 0) ||
	    zw_digest_of(ZW_SHA256, zw_name_bytes(name), secret, e) != 0)
		return -1;
	for (size_t i = 0; i < models->all.count; i++) {
		uint64_t score = mix(load64(secret) ^ models->all.at[i].key);

		if (score >= best) {
			best = score;
			dummy->bitmap = models->all.at[i].bitmap;
		}
	}
	return 0;
}

void
zw_dummy_models_free(struct zw_dummy_models *models)
{
	free(models->all.at);
	zw_arena_free(&models->arena);
}
