/* Lists of DS records, and the keys that they lead to. */
#include "dns/dnskey.h"
#include "dnssec/ds.h"
#include "state/history.h"

/* Only a digest of an unknown type can be longer, and that is not compared. */
void
zw_put_ds_item(struct zw_buf *b, struct zw_bytes ds)
{
	ds.len = ZW_MIN(ds.len, ZW_DS_MAX);
	zw_put8(b, (uint8_t)ds.len);
	zw_put_bytes(b, ds);
}

int
zw_put_ds_of(struct zw_buf *b, const uint8_t *apex, struct zw_bytes dnskey,
    struct zw_error *e)
{
	uint8_t ds[ZW_DS_MAX];
	int len =
	    zw_ds_make(ds, &(struct zw_rr){ apex, dnskey }, ZW_DS_SHA256, e);

	if (len < 0)
		return -1;
	zw_put_ds_item(b, (struct zw_bytes){ ds, (size_t)len });
	return zw_buf_check(b, e);
}

/* Validators heed only the best of these that they find (RFC 4509 3). */
enum strength {
	UNKNOWN,
	WEAK,
	STRONG
};

static enum strength
strength_of(struct zw_bytes ds)
{
	if (zw_ds_digest_len(ds.data[3]) == 0)
		return UNKNOWN;
	return ds.data[3] == ZW_DS_SHA1 ? WEAK : STRONG;
}

/* With a digest that we cannot make, tag and algorithm must do. */
static int
leads_to(const struct zw_cache *c, struct zw_bytes ds, size_t key,
    struct zw_error *e)
{
	struct zw_dnskey fields = zw_dnskey_unpack(c->keys[key]);

	if (strength_of(ds) == UNKNOWN)
		return zw_load16(ds.data) == fields.tag &&
		    ds.data[2] == fields.algorithm;
	return zw_ds_matches(ds, &(struct zw_rr){ c->apex, c->keys[key] }, e);
}

int
zw_cache_follow(const struct zw_cache *c, struct zw_bytes list, uint64_t *keys,
    struct zw_error *e)
{
	enum strength best = UNKNOWN;

	*keys = 0;
	for (struct zw_cursor items = zw_cursor(list); items.left > 0;) {
		struct zw_bytes ds = zw_take_string(&items);

		if (strength_of(ds) > best) {
			best = strength_of(ds);
			*keys = 0;
		}
		for (size_t i = 0; strength_of(ds) == best && i < c->nkeys;
		     i++) {
			int match = leads_to(c, ds, i, e);

			if (match < 0)
				return -1;
			*keys |= match > 0 ? ZW_BIT(i) : 0;
		}
	}
	return 0;
}

static bool
lists_key(struct zw_bytes list, struct zw_bytes ds)
{
	for (struct zw_cursor items = zw_cursor(list); items.left > 0;)
		if (zw_ds_same_key(zw_take_string(&items), ds))
			return true;
	return false;
}

static bool
is_within(struct zw_bytes list, struct zw_bytes other)
{
	for (struct zw_cursor items = zw_cursor(list); items.left > 0;)
		if (!lists_key(other, zw_take_string(&items)))
			return false;
	return true;
}

bool
zw_ds_lists_agree(struct zw_bytes a, struct zw_bytes b)
{
	return is_within(a, b) && is_within(b, a);
}

void
zw_put_ds_tags(struct zw_buf *b, struct zw_bytes list)
{
	uint16_t tags[ZW_CACHE_KEYS_MAX];
	size_t count = 0;

	for (struct zw_cursor items = zw_cursor(list);
	     items.left > 0 && count < ZW_COUNT(tags);) {
		struct zw_bytes ds = zw_take_string(&items);

		if (!lists_key((struct zw_bytes){ items.next, items.left }, ds))
			tags[count++] = zw_load16(ds.data);
	}
	for (size_t i = 0; i < count; i++)
		zw_putf(b, "%s%u",
		    i > 0	  ? " and " :
			count > 1 ? "keys " :
				    "key ",
		    tags[i]);
}
