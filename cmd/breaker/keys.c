/* Faults in the DNSKEY RRset, and in which key signs what. */
#include "base/codec.h"
#include "breaker/breaking.h"
#include "dnssec/ds.h"
#include "keys/algorithm.h"
#include "keys/derive.h"

#define ED25519 15
#define KSK (ZW_FLAG_ZONE | ZW_FLAG_SEP)
/* One more than the verifier lets share a tag. */
#define COLLIDING_KEYS 4
/* The DNSKEY flags that have no meaning, and that validators ignore. */
#define RESERVED_FLAGS 0xfe7c

/* The first key that signs data.  There is one. */
static struct zw_edit_key *
data_key(struct zw_edit *ed)
{
	struct zw_edit_key *k = ed->keys;

	while (k + 1 < ed->keys + ed->nkeys && !k->signs_data)
		k++;
	return k;
}

/* The published record of KEY, or NULL. */
static const struct zw_rr *
record_of(const struct zw_edit_set *keys, const struct zw_edit_key *key)
{
	for (size_t i = 0; i < keys->set.count; i++) {
		struct zw_dnskey fields =
		    zw_dnskey_unpack(keys->set.rrs[i].rdata);

		if (fields.tag == key->tag &&
		    fields.algorithm == key->algorithm)
			return &keys->set.rrs[i];
	}
	return NULL;
}

uint8_t
zw_break_other_algorithm(struct zw_breaking *b)
{
	static const uint8_t choices[] = { ED25519, ZW_ECDSAP256SHA256, 14, 8 };
	const struct zw_edit_set keys = zw_edit_get(b->ed, b->apex, ZW_DNSKEY);
	bool used[UINT8_MAX + 1] = { false };

	for (size_t i = 0; i < keys.set.count; i++)
		used[zw_dnskey_unpack(keys.set.rrs[i].rdata).algorithm] = true;
	for (size_t i = 0; i < ZW_COUNT(choices); i++)
		if (!used[choices[i]])
			return choices[i];
	zw_edit_fail(b->ed, "the zone leaves no algorithm unused");
	return ED25519;
}

/*
 * The Nth new key.  Its seed is a signature that is never published: the zone
 * vouches for the key, so only who has the zone's own may be able to make it.
 */
static struct zw_key *
derive_key(struct zw_breaking *b, uint8_t algorithm, uint16_t flags, size_t n)
{
	static const char text[] = "zone-break: the seed of new keys";
	struct zw_edit *ed = b->ed;
	struct zw_key_spec spec = { b->apex, ZW_DNSKEY, flags, algorithm,
		.codes = &ed->zone->ctx->codes };
	struct zw_buf seed = { 0 };
	struct zw_key *key = NULL;

	zw_edit_sign_data(ed, data_key(ed),
	    (struct zw_bytes){ (const uint8_t *)text, strlen(text) });
	zw_encode(&seed, ZW_HEX, zw_buf_bytes(&ed->rdata));
	zw_putf(&seed, "/%zu", n);
	ed->rdata.len = 0;
	spec.seed = zw_buf_text(&seed);
	if (!ed->failed && zw_buf_check(&seed, &ed->error) == 0)
		key = zw_key_derive(&spec, &ed->error);
	ed->failed = key == NULL;
	zw_buf_free(&seed);
	return key;
}

/* Adds a new key to KEYS and to the edit, where it signs nothing yet. */
static struct zw_edit_key *
add_key(struct zw_breaking *b, struct zw_edit_set *keys, uint8_t algorithm,
    uint16_t flags)
{
	const struct zw_break_params *p = b->params;
	struct zw_edit *ed = b->ed;
	struct zw_edit_key *k = zw_edit_enrol(ed, NULL);

	if (ed->failed)
		return k;
	k->owned = p->new_key == NULL;
	k->key = k->owned ? derive_key(b, algorithm, flags, ed->nkeys) :
			    p->new_key(p->arg, algorithm, flags);
	if (k->key == NULL) {
		zw_edit_fail(ed, "no key has algorithm %u and flags %u",
		    algorithm, flags);
		return k;
	}
	k->tag = k->key->fields.tag;
	k->algorithm = algorithm;
	zw_put_bytes(&ed->rdata, k->key->rr.rdata);
	zw_edit_add(ed, keys);
	return k;
}

void
zw_break_no_keys(struct zw_breaking *b)
{
	zw_edit_drop(b->ed, b->apex, ZW_DNSKEY);
	zw_edit_rechain(b->ed);
}

/* Adds a key like the one that signs data, of PROTOCOL and at most LEN long. */
static void
add_misfit(struct zw_breaking *b, uint8_t protocol, size_t len)
{
	struct zw_edit *ed = b->ed;
	struct zw_edit_set keys = zw_edit_get(ed, b->apex, ZW_DNSKEY);
	const struct zw_rr *model = record_of(&keys, data_key(ed));
	struct zw_dnskey fields;

	if (model == NULL)
		return;
	fields = zw_dnskey_unpack(model->rdata);
	zw_put16(&ed->rdata, ZW_FLAG_ZONE);
	zw_put8(&ed->rdata, protocol);
	zw_put8(&ed->rdata, fields.algorithm);
	zw_put(&ed->rdata, fields.key.data, ZW_MIN(fields.key.len, len));
	zw_edit_add(ed, &keys);
	zw_edit_put_signed(ed, &keys);
}

void
zw_break_key_malformed(struct zw_breaking *b)
{
	add_misfit(b, ZW_PROTOCOL_DNSSEC, 16);
}

void
zw_break_key_protocol(struct zw_breaking *b)
{
	add_misfit(b, ZW_PROTOCOL_DNSSEC + 1, SIZE_MAX);
}

/* Gives the key in RDATA such reserved flags that it has TAG, if any do. */
static bool
force_tag(struct zw_buf *rdata, uint16_t tag)
{
	uint16_t distance =
	    (uint16_t)(tag - zw_dnskey_unpack(zw_buf_bytes(rdata)).tag);

	/* The tag is a sum, with a carry of one at most. */
	for (unsigned carry = 0; carry <= 1; carry++) {
		zw_store16(rdata->data,
		    (uint16_t)(((distance - carry) & RESERVED_FLAGS) |
			ZW_FLAG_ZONE));
		if (zw_dnskey_unpack(zw_buf_bytes(rdata)).tag == tag)
			return true;
	}
	return false;
}

/* Sets the edit's RDATA to the Nth candidate for a key with MODEL's tag. */
static bool
try_collision(struct zw_breaking *b, const struct zw_rr *model, size_t n)
{
	const struct zw_dnskey fields = zw_dnskey_unpack(model->rdata);
	const struct zw_algorithm *a =
	    zw_algorithm_find(&b->ed->zone->ctx->codes, fields.algorithm);
	struct zw_buf *rdata = &b->ed->rdata;
	struct zw_key *key;

	rdata->len = 0;
	/*
	 * Another order of its words makes another modulus with the same sum.
	 */
	if (a != NULL && a->public_len == 0 && 2 * n + 16 < model->rdata.len) {
		const uint8_t *word = model->rdata.data + 2 * n + 10;

		zw_put(rdata, model->rdata.data, 2 * n + 10);
		zw_put(rdata, word + 2, 2);
		zw_put(rdata, word, 2);
		zw_put(rdata, word + 4, model->rdata.len - 2 * n - 14);
		return true;
	}
	/*
	 * Without the flags it would take 65,536 keys on average, and not 16.
	 */
	if ((key = derive_key(b, fields.algorithm, ZW_FLAG_ZONE, n)) == NULL)
		return false;
	zw_put_bytes(rdata, key->rr.rdata);
	zw_key_free(key);
	return rdata->failed || force_tag(rdata, fields.tag);
}

void
zw_break_key_collision(struct zw_breaking *b)
{
	struct zw_edit *ed = b->ed;
	struct zw_edit_set keys = zw_edit_get(ed, b->apex, ZW_DNSKEY);
	const struct zw_rr *model = record_of(&keys, data_key(ed));
	const size_t wanted = keys.set.count + COLLIDING_KEYS - 1;

	for (size_t n = 0;
	     model != NULL && !ed->failed && keys.set.count < wanted; n++)
		if (try_collision(b, model, n))
			zw_edit_add(ed, &keys);
	zw_edit_put_signed(ed, &keys);
}

void
zw_break_adt_chain(struct zw_breaking *b)
{
	struct zw_edit *ed = b->ed;
	struct zw_edit_set keys = zw_edit_get(ed, b->apex, ZW_DNSKEY);

	add_key(b, &keys, data_key(ed)->algorithm,
	    ZW_FLAG_ZONE | zw_flag_bit(ed->zone->ctx->codes.adt));
	zw_edit_put_signed(ed, &keys);
	zw_break_no_chain(b);
}

/* Has a new key with FLAGS sign the RRset in hand, and no other key. */
static void
sign_by_unfit(struct zw_breaking *b, uint16_t flags)
{
	struct zw_edit *ed = b->ed;
	struct zw_edit_set keys = zw_edit_get(ed, b->apex, ZW_DNSKEY);
	struct zw_edit_set s = zw_edit_get(ed, b->name, b->type);
	struct zw_edit_key *k =
	    add_key(b, &keys, data_key(ed)->algorithm, flags);

	/* A revocation counts only if the key signs it (RFC 5011 2.1). */
	k->signs_keys = (flags & ZW_FLAG_REVOKE) != 0;
	zw_edit_put_signed(ed, &keys);
	s.set.nsigs = 0;
	zw_edit_sign_by(ed, &s, k);
	zw_edit_put(ed, &s);
}

void
zw_break_key_not_zone(struct zw_breaking *b)
{
	sign_by_unfit(b, 0);
}

void
zw_break_key_revoked(struct zw_breaking *b)
{
	sign_by_unfit(b, ZW_FLAG_ZONE | ZW_FLAG_REVOKE);
}

/* For each algorithm, a new key with FLAGS takes over the DNSKEY RRset. */
static void
hand_over(struct zw_breaking *b, struct zw_edit_set *keys, uint16_t flags)
{
	struct zw_edit *ed = b->ed;
	bool done[UINT8_MAX + 1] = { false };

	for (size_t i = 0, count = ed->nkeys; i < count; i++) {
		struct zw_edit_key *old = &ed->keys[i];

		if (old->signs_keys && !done[old->algorithm]) {
			done[old->algorithm] = true;
			add_key(b, keys, old->algorithm, flags)->signs_keys =
			    true;
		}
		old->signs_keys = false;
	}
	zw_edit_put_signed(ed, keys);
}

void
zw_break_sep_unsigned(struct zw_breaking *b)
{
	const uint16_t osig = b->ed->zone->ctx->codes.osig;
	struct zw_edit_set keys = zw_edit_get(b->ed, b->apex, ZW_DNSKEY);

	if (!zw_has_ksk(&keys.set))
		zw_edit_fail(b->ed, "%s has no key with the SEP flag",
		    ZW_NAME(b->apex));
	hand_over(b, &keys, ZW_FLAG_ZONE);
	/* An OSIG for a key that is idle would be a second fault. */
	if (zw_edit_get(b->ed, b->apex, osig).set.count > 0) {
		zw_edit_drop(b->ed, b->apex, osig);
		zw_edit_rechain(b->ed);
	}
}

void
zw_break_anchor(struct zw_breaking *b)
{
	struct zw_edit *ed = b->ed;
	const struct zw_edit_set old = zw_edit_get(ed, b->apex, ZW_DNSKEY);
	struct zw_edit_set keys = zw_edit_blank(ed, b->apex, ZW_DNSKEY);

	for (size_t i = 0; i < ed->nkeys; i++) {
		const struct zw_rr *rr = record_of(&old, &ed->keys[i]);

		if (rr != NULL && ed->keys[i].signs_data) {
			zw_put_bytes(&ed->rdata, rr->rdata);
			zw_edit_add(ed, &keys);
		}
	}
	hand_over(b, &keys, KSK);
	/*
	 * They are for keys that have gone, and the OSIG for one that is idle.
	 */
	zw_edit_drop(ed, b->apex, ZW_CDS);
	zw_edit_drop(ed, b->apex, ZW_CDNSKEY);
	zw_edit_drop(ed, b->apex, ed->zone->ctx->codes.osig);
	zw_edit_rechain(ed);
}

void
zw_break_algorithm_missing(struct zw_breaking *b)
{
	struct zw_edit *ed = b->ed;
	struct zw_edit_set keys = zw_edit_get(ed, b->apex, ZW_DNSKEY);
	const struct zw_edit_set s = zw_edit_get(ed, b->name, b->type);
	struct zw_edit_key *k =
	    add_key(b, &keys, zw_break_other_algorithm(b), ZW_FLAG_ZONE);

	zw_edit_put_signed(ed, &keys);
	k->signs_keys = k->signs_data = true;
	zw_edit_sign_zone(ed, k);
	zw_edit_put(ed, &s);
}

void
zw_break_algorithm_downgrade(struct zw_breaking *b)
{
	static const uint8_t key[] = { ZW_FLAG_ZONE >> 8, 0, ZW_PROTOCOL_DNSSEC,
		ZW_UNASSIGNED, 'n', 'o', ' ', 'k', 'e', 'y' };
	const struct zw_bytes rdata = { key, sizeof(key) };
	const struct zw_edit_key k = { .tag = zw_dnskey_unpack(rdata).tag,
		.algorithm = ZW_UNASSIGNED };
	struct zw_edit *ed = b->ed;
	struct zw_edit_set keys = zw_edit_get(ed, b->apex, ZW_DNSKEY);
	struct zw_edit_set s = zw_edit_get(ed, b->name, b->type);
	const struct zw_rrsig sig = zw_edit_template(ed, &k, &s);

	zw_put_bytes(&ed->rdata, rdata);
	zw_edit_add(ed, &keys);
	zw_edit_put_signed(ed, &keys);
	s.set.nsigs = 0;
	zw_put_rrsig(&ed->rdata, &sig);
	zw_puts(&ed->rdata, "no signature");
	zw_edit_add_sig(ed, &s);
	zw_edit_put(ed, &s);
}
