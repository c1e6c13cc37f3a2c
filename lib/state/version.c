#include "state/version.h"
#include "dnssec/cover.h"
#include "dnssec/ds.h"
#include "dnssec/rrsig.h"
#include "dnssec/zonemd.h"
#include "zone/walk.h"

bool
zw_zone_is_unsigned(const struct zw_store *zone)
{
	return zw_node_find(&zone->top, ZW_DNSKEY) == NULL &&
	    zw_node_find(&zone->top, ZW_SOA)->nsigs == 0;
}

bool
zw_has_chain(const struct zw_node *apex)
{
	return zw_node_find(apex, ZW_NSEC) != NULL ||
	    zw_node_find(apex, ZW_NSEC3PARAM) != NULL;
}

static uint64_t
named_by(const struct zw_cache *c, const struct zw_rrsig *sig)
{
	uint64_t keys = 0;

	for (size_t i = 0; i < c->nkeys; i++)
		if (sig->tag == c->tags[i] &&
		    sig->algorithm == c->keys[i].data[3])
			keys |= ZW_BIT(i);
	return zw_name_equal(sig->signer, c->apex) ? keys : 0;
}

/* Only where keys share a tag does it take mathematics to tell. */
int
zw_version_signers(const struct zw_version *v, const struct zw_ctx *ctx,
    const struct zw_rrset *set, uint64_t *keys, struct zw_error *e)
{
	const struct zw_cache *c = &v->rrsets;

	*keys = 0;
	for (size_t n = 0; n < ZW_MIN(set->nsigs, ZW_SIGS_MAX); n++) {
		struct zw_rrsig sig = zw_rrsig_unpack(set->sigs[n].rdata);
		uint64_t named = named_by(c, &sig);
		bool shared = (named & (named - 1)) != 0;

		for (size_t i = 0; shared && i < c->nkeys; i++) {
			int good = zw_rrsig_verify(ctx, &sig, set->rrs->owner,
			    set, &(struct zw_rr){ c->apex, c->keys[i] }, e);

			if (good < 0)
				return -1;
			named &= good > 0 ? UINT64_MAX : ~ZW_BIT(i);
		}
		*keys |= named;
	}
	return 0;
}

static int
add_request(struct zw_cache *c, const struct zw_rrset *set, struct zw_error *e)
{
	struct zw_cached entry = { ZW_CACHED_CDS, .until = ZW_NEVER };
	struct zw_buf list = { 0 };
	int status = 0;

	if (set == NULL)
		return 0;
	for (size_t i = 0; status == 0 && i < set->count; i++) {
		if (zw_cds_is_delete(&set->rrs[i]))
			continue;
		if (set->type == ZW_CDS)
			zw_put_ds_item(&list, set->rrs[i].rdata);
		else
			status =
			    zw_put_ds_of(&list, c->apex, set->rrs[i].rdata, e);
	}
	entry.ttl = set->ttl;
	entry.type = set->type;
	entry.ds = zw_buf_bytes(&list);
	if (status == 0 && (status = zw_buf_check(&list, e)) == 0)
		status = zw_cache_add(c, &entry, e);
	zw_buf_free(&list);
	return status;
}

/* That there is no DNSKEY RRset is cached too (RFC 2308 5). */
static uint32_t
negative_ttl(const struct zw_node *apex)
{
	const struct zw_rrset *soa = zw_node_find(apex, ZW_SOA);

	return ZW_MIN(soa->ttl, zw_soa_get(soa->rrs->rdata, ZW_SOA_MINIMUM));
}

int
zw_version_add_apex(struct zw_version *v, const struct zw_ctx *ctx,
    const struct zw_node *apex, uint64_t signers, struct zw_error *e)
{
	const struct zw_rrset *keys = zw_node_find(apex, ZW_DNSKEY);
	struct zw_cached entry = { ZW_CACHED_DNSKEY, .until = ZW_NEVER,
		.type = ZW_DNSKEY,
		.ttl = keys != NULL ? keys->ttl : negative_ttl(apex) };
	struct zw_error why;

	v->has_chain = zw_has_chain(apex);
	for (size_t i = 0; keys != NULL && i < keys->count; i++)
		if (zw_key_may_sign(keys->rrs[i].rdata, false, &why) &&
		    zw_cache_add_key(&v->rrsets, keys->rrs[i].rdata,
			&entry.keys, e) != 0)
			return -1;
	if (keys != NULL &&
	    zw_version_signers(v, ctx, keys, &entry.signers, e) != 0)
		return -1;
	entry.signers = (entry.signers | signers) & entry.keys;
	if (zw_cache_add(&v->rrsets, &entry, e) != 0 ||
	    add_request(&v->rrsets, zw_node_find(apex, ZW_CDNSKEY), e) != 0)
		return -1;
	return add_request(&v->rrsets, zw_node_find(apex, ZW_CDS), e);
}

struct survey {
	struct zw_version *v;
	const struct zw_store *zone;
	bool is_unsigned;
	struct zw_digest *digest; /* or NULL */
	struct zw_buf data;	  /* entries, whose owners are in the arena */
	struct zw_arena arena;
};

/* Keeps, in LIST, the longest-lived of the entries with the same signers. */
static bool
keep_longest(struct zw_buf *list, const struct zw_cached *entry,
    struct zw_cached **kept)
{
	struct zw_cached *known = (struct zw_cached *)list->data;
	size_t count = list->len / sizeof(*known), i = 0;

	while (i < count && !zw_cached_alike(&known[i], entry))
		i++;
	if (i < count && known[i].ttl >= entry->ttl)
		return false;
	if (i == count)
		zw_put(list, entry, sizeof(*entry));
	if (list->failed)
		return false;
	*kept = (struct zw_cached *)list->data + i;
	**kept = *entry;
	return true;
}

/* Resolvers have no use for CDS and CDNSKEY, so who signs those is left out. */
static int
survey_rrset(const struct survey *s, struct zw_part *part,
    const struct zw_node *node, const struct zw_rrset *set, struct zw_error *e)
{
	const struct zw_ctx *ctx = s->zone->ctx;
	struct zw_cached *kept,
	    entry = { ZW_CACHED_DATA, .ttl = set->ttl, .until = ZW_NEVER,
		    .owner = node->owner, .type = set->type };

	if (!zw_must_sign(&ctx->codes, s->zone->apex, node, set) ||
	    (node->place == ZW_APEX && zw_is_key_type(set->type)))
		return 0;
	if (zw_version_signers(s->v, ctx, set, &entry.signers, e) != 0)
		return -1;
	for (size_t i = 0; i < set->nsigs; i++)
		entry.algorithms |=
		    zw_algorithm_bit(zw_rrsig_unpack(set->sigs[i].rdata)
					 .algorithm);
	/*
	 * What a signed zone leaves to no key, or to a dnskeyref, is not ours.
	 */
	if (entry.signers != 0 || s->is_unsigned)
		keep_longest(&part->aux, &entry, &kept);
	return 0;
}

static int
survey_part(void *arg, struct zw_part *part, struct zw_error *e)
{
	const struct survey *s = arg;

	for (size_t i = 0; i < part->rows.count; i++) {
		struct zw_node node = part->rows.at[i].nodes[0];

		for (size_t n = 0; n < node.count; n++)
			if (survey_rrset(s, part, &node, &node.sets[n], e) != 0)
				return -1;
		/*
		 * Unlike a ZONEMD, this digest leaves out nothing at the apex.
		 */
		node.place = ZW_INSIDE;
		if (s->digest != NULL)
			zw_put_digested(&part->out, &node);
	}
	return 0;
}

static int
add_part(void *arg, struct zw_part *part, struct zw_error *e)
{
	const struct zw_cached *found =
	    (const struct zw_cached *)part->aux.data;
	struct survey *s = arg;
	struct zw_cached *kept;

	if (s->digest != NULL)
		zw_digest_add(s->digest, zw_buf_bytes(&part->out));
	for (size_t i = 0; i < part->aux.len / sizeof(*found); i++)
		if (keep_longest(&s->data, &found[i], &kept) &&
		    (kept->owner = zw_arena_copy(&s->arena, kept->owner,
			 zw_name_len(kept->owner), e)) == NULL)
			return -1;
	return zw_buf_check(&s->data, e);
}

static int
survey(struct zw_version *v, const struct zw_store *zone,
    struct zw_digest *digest, struct zw_error *e)
{
	struct survey s = { v, zone, zw_zone_is_unsigned(zone), digest };
	const struct zw_walk walk = { { zone }, "surveying", survey_part,
		add_part, &s };
	int status;

	zw_name_lower(v->rrsets.apex, zone->apex);
	v->serial = zone->serial;
	if ((status = zw_version_add_apex(v, zone->ctx, &zone->top, 0, e)) == 0)
		status = zw_walk(&walk, e);
	for (size_t i = 0;
	     status == 0 && i < s.data.len / sizeof(struct zw_cached); i++)
		status = zw_cache_add(&v->rrsets,
		    (struct zw_cached *)s.data.data + i, e);
	zw_buf_free(&s.data);
	zw_arena_free(&s.arena);
	return status;
}

int
zw_version_outline(struct zw_version *v, const struct zw_store *zone,
    struct zw_error *e)
{
	return survey(v, zone, NULL, e);
}

int
zw_version_of(struct zw_version *v, const struct zw_store *zone,
    struct zw_error *e)
{
	struct zw_digest *digest = zw_digest_new(ZW_SHA256, e);
	int status = digest != NULL && survey(v, zone, digest, e) == 0 ?
	    zw_digest_end(digest, v->digest, e) :
	    -1;

	zw_digest_free(digest);
	return status;
}

const struct zw_cached *
zw_version_find(const struct zw_version *v, enum zw_cached_kind kind)
{
	for (size_t i = 0; i < v->rrsets.entries.count; i++)
		if (v->rrsets.entries.at[i].kind == kind)
			return &v->rrsets.entries.at[i];
	return NULL;
}

void
zw_version_free(struct zw_version *v)
{
	zw_cache_free(&v->rrsets);
}
