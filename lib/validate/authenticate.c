#include "validate/validation.h"

#include "base/clock.h"
#include "dnssec/ds.h"
#include "drafts/sigonly/osig.h"
#include "keys/verify.h"

/* The search for one good RRSIG on an RRset. */
struct search {
	struct zw_validation *v;
	const struct zw_zone_keys *authority;
	const struct zw_rrset *set;
	bool may_expand;

	unsigned tried;
	/* The good RRSIG, or else the first that named a key, and its keys. */
	struct zw_rrsig sig;
	const struct zw_trusted_keys *source;
	struct zw_error why;
};

bool
zw_is_acceptable(const struct zw_validation *v, uint8_t algorithm,
    uint32_t inception, uint32_t expiration, struct zw_error *why)
{
	int64_t now = v->ctx->now;
	enum zw_validity validity = zw_validity(inception, expiration, now);

	if (!zw_accepts_algorithm(&v->config->policy, algorithm))
		return zw_deny(why, "algorithm %u is outside the policy",
		    algorithm);
	if (validity == ZW_EXPIRED)
		return zw_deny(why, "expired at %s",
		    ZW_TIME(zw_time_near(expiration, now)));
	if (validity == ZW_NOT_YET_VALID)
		return zw_deny(why, "not valid before %s",
		    ZW_TIME(zw_time_near(inception, now)));
	return true;
}

int
zw_validator_verify(struct zw_validation *v, uint8_t algorithm,
    struct zw_bytes key, struct zw_bytes data, struct zw_bytes signature,
    struct zw_error *why, struct zw_error *e)
{
	if (v->verifications == ZW_VERIFICATIONS_MAX)
		return zw_deny(why, "the cap of %d verifications is reached",
		    ZW_VERIFICATIONS_MAX);
	v->verifications++;
	zw_error_set(why, NULL, "the signature is wrong");
	return zw_verify(v->ctx, algorithm, key, data, signature, e);
}

static bool
is_named(const struct zw_rrsig *sig, const struct zw_trusted_keys *trusted,
    size_t i)
{
	struct zw_dnskey key = zw_dnskey_unpack(trusted->keys->rrs[i].rdata);

	return zw_rrsig_matches(sig, trusted->signer, &key);
}

static bool
names_key(const struct zw_rrsig *sig, const struct zw_trusted_keys *trusted)
{
	for (size_t i = 0; trusted->keys != NULL && i < trusted->keys->count;
	     i++)
		if (is_named(sig, trusted, i))
			return !zw_is_hint(sig);
	return false;
}

static bool
has_fit_labels(const struct search *s, const struct zw_rrsig *sig,
    struct zw_error *why)
{
	const uint8_t *owner = s->set->rrs->owner;

	if (sig->labels > zw_name_labels(owner) ||
	    sig->labels < zw_rrsig_labels(s->authority->apex))
		return zw_deny(why, "its Labels field does not fit the owner");
	if (sig->labels >= zw_rrsig_labels(owner))
		return true;
	if (!s->may_expand || sig->labels < zw_name_labels(s->authority->apex))
		return zw_deny(why, "this set may not come from a wildcard");
	return true;
}

static int
try_keys(const struct search *s, const struct zw_rrsig *sig,
    const struct zw_trusted_keys *trusted, struct zw_error *why,
    struct zw_error *e)
{
	struct zw_buf data = { 0 };
	unsigned tried = 0;
	int good;

	zw_put_signed_data(&data, sig, s->set->rrs->owner, s->set);
	good = zw_buf_check(&data, e);
	for (size_t i = 0; good == 0 && i < trusted->keys->count; i++) {
		const struct zw_rr *key = &trusted->keys->rrs[i];

		if (!is_named(sig, trusted, i) ||
		    !zw_key_may_sign(key->rdata, trusted->any_flags, why))
			continue;
		if (tried++ == ZW_KEYS_PER_TAG_MAX) {
			zw_error_set(why, NULL,
			    "the cap of %d keys with one tag is reached",
			    ZW_KEYS_PER_TAG_MAX);
			break;
		}
		good = zw_validator_verify(s->v, sig->algorithm,
		    zw_dnskey_unpack(key->rdata).key, zw_buf_bytes(&data),
		    sig->signature, why, e);
	}
	zw_buf_free(&data);
	return good;
}

static int
try_signature(struct search *s, const struct zw_rrsig *sig,
    const struct zw_trusted_keys *trusted, struct zw_error *e)
{
	struct zw_error why = { "" };
	int good = 0;

	s->tried++;
	if (zw_is_acceptable(s->v, sig->algorithm, sig->inception,
		sig->expiration, &why) &&
	    has_fit_labels(s, sig, &why))
		good = try_keys(s, sig, trusted, &why, e);
	/* Report the cap before a bad signature, and that before the policy. */
	if (good > 0 || s->source == NULL ||
	    s->v->verifications == ZW_VERIFICATIONS_MAX ||
	    !zw_accepts_algorithm(&s->v->config->policy, s->sig.algorithm)) {
		s->sig = *sig;
		s->source = trusted;
		zw_error_set(&s->why, NULL, "RRSIG by key %u: %s", sig->tag,
		    why.text);
	}
	return good;
}

static int
search(struct search *s, struct zw_error *e)
{
	if (!zw_name_within(s->set->rrs->owner, s->authority->apex))
		return zw_deny(&s->why, "it is outside the zone %s",
		    ZW_NAME(s->authority->apex));
	for (size_t i = 0; i < s->set->nsigs; i++) {
		struct zw_rrsig sig = zw_rrsig_unpack(s->set->sigs[i].rdata);

		for (size_t k = 0; k < s->authority->count; k++) {
			const struct zw_trusted_keys *keys =
			    &s->authority->sets[k];
			int good;

			if (!names_key(&sig, keys))
				continue;
			if (s->tried == ZW_SIGS_MAX)
				return zw_deny(&s->why,
				    "the cap of %d RRSIGs on a set is reached",
				    ZW_SIGS_MAX);
			if ((good = try_signature(s, &sig, keys, e)) != 0)
				return good;
		}
	}
	if (s->source == NULL)
		zw_error_set(&s->why, NULL, "%s",
		    s->set->nsigs > 0 ? "no RRSIG is by a trusted key" :
					"it is not signed");
	return 0;
}

static int
record(const struct search *s, bool good, const char *from)
{
	const uint8_t *owner = s->set->rrs->owner;
	const char *to = ZW_RRSET_LABEL(&s->v->ctx->codes, owner, s->set->type);

	if (!good)
		return zw_trace_add(s->v->trace, ZW_LINK_BROKEN, from, to, "%s",
		    s->why.text);
	return zw_trace_add(s->v->trace, ZW_LINK_GOOD, from, to,
	    "RRSIG by key %u, algorithm %u%s", s->sig.tag, s->sig.algorithm,
	    s->sig.labels < zw_rrsig_labels(owner) ? ", for a wildcard" : "");
}

int
zw_validate_rrset(struct zw_validation *v, const struct zw_zone_keys *authority,
    const struct zw_rrset *set, struct zw_signed *how, struct zw_error *e)
{
	struct search s = { v, authority, set, .may_expand = how != NULL };
	const uint8_t *from = authority->apex;
	int good = search(&s, e);

	if (good < 0)
		return -1;
	if (good > 0 && how != NULL) {
		uint32_t left = s.sig.expiration - (uint32_t)v->ctx->now;

		*how = (struct zw_signed){ s.sig.labels,
			ZW_MIN(ZW_MIN(set->ttl, s.sig.ttl), left) };
	}
	if (s.source == NULL && authority->count > 0)
		s.source = authority->sets;
	if (s.source != NULL && s.source->keys != NULL)
		from = s.source->keys->rrs->owner;
	return record(&s, good > 0,
	    ZW_RRSET_LABEL(&v->ctx->codes, from, ZW_DNSKEY));
}

/* The keys of one RRset to which a list of pointers leads. */
struct entry {
	const struct zw_validation *v;
	const struct zw_rrset *keys;
	bool *chosen;
	bool skip_sha1;
	struct zw_error why; /* why none is chosen */
};

static bool
is_digest_of(const struct zw_rr *ds, const uint8_t *apex)
{
	return ds->type != ZW_DNSKEY && ds->rdata.len > 4 &&
	    zw_name_equal(ds->owner, apex);
}

static int
choose_by_digest(struct entry *entry, struct zw_bytes ds, struct zw_error *e)
{
	uint16_t tag = zw_load16(ds.data);
	unsigned tried = 0;

	if (!zw_accepts_ds(&entry->v->config->policy, ds))
		return zw_deny(&entry->why,
		    "key %u: algorithm %u or digest type %u is outside the "
		    "policy",
		    tag, ds.data[2], ds.data[3]);
	if (ds.data[3] == ZW_DS_SHA1 && entry->skip_sha1)
		return 0;
	for (size_t i = 0; i < entry->keys->count; i++) {
		const struct zw_rr *key = &entry->keys->rrs[i];
		int match;

		if (key->rdata.data[3] != ds.data[2] ||
		    zw_dnskey_unpack(key->rdata).tag != tag)
			continue;
		if (tried++ == ZW_KEYS_PER_TAG_MAX)
			return zw_deny(&entry->why,
			    "the cap of %d keys with one tag is reached",
			    ZW_KEYS_PER_TAG_MAX);
		if ((match = zw_ds_matches(ds, key, e)) != 0) {
			entry->chosen[i] = true;
			return match;
		}
	}
	return 0;
}

static int
choose(struct entry *entry, const struct zw_rr *pointers, size_t count,
    struct zw_error *e)
{
	const struct zw_rrset *keys = entry->keys;
	const uint8_t *apex = keys->rrs->owner;

	for (size_t i = 0; i < count; i++)
		entry->skip_sha1 |= is_digest_of(&pointers[i], apex) &&
		    zw_accepts_ds(&entry->v->config->policy,
			pointers[i].rdata) &&
		    pointers[i].rdata.data[3] != ZW_DS_SHA1;
	for (size_t i = 0; i < count; i++) {
		const struct zw_rr *p = &pointers[i];

		if (is_digest_of(p, apex) &&
		    choose_by_digest(entry, p->rdata, e) < 0)
			return -1;
		if (p->type != ZW_DNSKEY || !zw_name_equal(p->owner, apex))
			continue;
		for (size_t k = 0; k < keys->count; k++)
			entry->chosen[k] |=
			    zw_bytes_equal(p->rdata, keys->rrs[k].rdata);
	}
	return 0;
}

/* Makes USABLE the chosen keys that may sign. */
static int
gather(struct entry *entry, struct zw_rrset *usable, struct zw_arena *arena,
    struct zw_error *e)
{
	const struct zw_rrset *keys = entry->keys;
	struct zw_rr *rrs = zw_arena_alloc(arena, keys->count, sizeof(*rrs), e);

	if (rrs == NULL)
		return -1;
	*usable = (struct zw_rrset){ .rrs = rrs, .type = ZW_DNSKEY };
	for (size_t i = 0; i < keys->count; i++)
		if (entry->chosen[i] &&
		    zw_key_may_sign(keys->rrs[i].rdata, false, &entry->why))
			rrs[usable->count++] = keys->rrs[i];
	return 0;
}

int
zw_authenticate(struct zw_validation *v, const char *from,
    const struct zw_rr *pointers, size_t count, const uint8_t *apex,
    const struct zw_rrset *keys, struct zw_error *e)
{
	const char *to = ZW_RRSET_LABEL(&v->ctx->codes, apex, ZW_DNSKEY);
	struct entry entry = { v, keys,
		.why = { "no key of the set matches" } };
	struct zw_rrset usable;
	struct search s = { v, ZW_ZONE_KEYS(apex, &usable), keys };
	int good = -1;

	if (keys == NULL || keys->count == 0 ||
	    !zw_name_equal(keys->rrs->owner, apex))
		return zw_trace_add(v->trace, ZW_LINK_BROKEN, from, to,
		    "there is no such set");
	if ((entry.chosen = zw_alloc(keys->count, sizeof(bool), e)) != NULL &&
	    choose(&entry, pointers, count, e) == 0 &&
	    gather(&entry, &usable, &v->arena, e) == 0)
		good = search(&s, e);
	free(entry.chosen);
	if (good < 0)
		return -1;
	if (usable.count == 0)
		s.why = entry.why;
	return record(&s, good > 0, from);
}

int
zw_authenticate_anchored(struct zw_validation *v, const uint8_t *apex,
    const struct zw_rrset *keys, struct zw_error *e)
{
	return zw_authenticate(v, ZW_ANCHOR_LABEL(apex), v->config->anchors.at,
	    v->config->anchors.count, apex, keys, e);
}
