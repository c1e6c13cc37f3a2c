#include "drafts/talink/snapshot.h"

#include "base/file.h"
#include "dnssec/rrsig.h"
#include "keys/algorithm.h"

static bool
is_made_by(const struct zw_rr *rr, const uint8_t *zone)
{
	struct zw_rrsig sig = zw_rrsig_unpack(rr->rdata);

	return zw_name_equal(sig.signer, zone) &&
	    sig.labels == zw_name_labels(zone);
}

int
zw_snapshot_make(struct zw_snapshot *s, const uint8_t *zone, const char *label,
    const struct zw_rrset *keys, struct zw_arena *arena, struct zw_error *e)
{
	size_t total = keys->count + keys->nsigs, count = 0;
	struct zw_rr *rrs = zw_arena_alloc(arena, total, sizeof(*rrs), e);

	s->label = zw_arena_copy(arena, label, strlen(label) + 1, e);
	s->zone = zw_arena_copy(arena, zone, zw_name_len(zone), e);
	if (rrs == NULL || s->label == NULL || s->zone == NULL)
		return -1;
	for (size_t i = 0; i < total; i++) {
		struct zw_rr rr = i < keys->count ? keys->rrs[i] :
						    keys->sigs[i - keys->count];

		if (rr.type == ZW_RRSIG && !is_made_by(&rr, zone))
			continue;
		rr.owner = zone;
		rr.at = (struct zw_where){ s->label, 0 };
		if (zw_rr_keep(&rr, arena, e) != 0)
			return -1;
		rrs[count++] = rr;
	}
	s->advertised = (struct zw_rrset){ 0 };
	s->set = *keys;
	s->set.rrs = rrs;
	s->set.sigs = rrs + keys->count;
	s->set.nsigs = count - keys->count;
	return 0;
}

/* What matters in a file, which may be a large zone. */
struct poll {
	struct zw_records keys; /* and their RRSIGs */
	struct zw_records links;
	bool has_apex;
	uint8_t apex[ZW_NAME_MAX];
};

static int
gather(void *arg, const struct zw_rr *rr, struct zw_error *e)
{
	struct poll *poll = arg;

	if (rr->type == ZW_SOA && !poll->has_apex) {
		poll->has_apex = true;
		zw_name_copy(poll->apex, rr->owner);
	}
	if (rr->type == ZW_TALINK)
		return zw_records_add(&poll->links, rr, e);
	if (rr->type == ZW_DNSKEY ||
	    (rr->type == ZW_RRSIG && zw_load16(rr->rdata.data) == ZW_DNSKEY))
		return zw_records_add(&poll->keys, rr, e);
	return 0;
}

static int
extract(struct zw_snapshot *s, struct poll *poll, const char *label,
    struct zw_arena *arena, struct zw_error *e)
{
	struct zw_records *list = &poll->keys;
	const uint8_t *zone = poll->has_apex ? poll->apex : NULL;
	const struct zw_rrset *keys = NULL;
	struct zw_node node;
	size_t count = 0;

	for (size_t i = 0; i < list->count; i++) {
		const struct zw_rr *rr = &list->at[i];

		if (zone == NULL)
			zone = rr->owner;
		if (zw_name_equal(rr->owner, zone))
			list->at[count++] = *rr;
		else if (!poll->has_apex)
			return zw_fail_at(e, &rr->at,
			    "keys of both %s and %s: give one RRset in each "
			    "file",
			    ZW_NAME(zone), ZW_NAME(rr->owner));
	}
	if (count > 0) {
		if (zw_node_make(&node, list->at, count, &list->arena, e) != 0)
			return -1;
		keys = zw_node_find(&node, ZW_DNSKEY);
	}
	if (keys == NULL)
		return zw_fail(e, "%s: there is no DNSKEY RRset", label);
	return zw_snapshot_make(s, zone, label, keys, arena, e);
}

static int
keep_advertised(struct zw_snapshot *s, const struct zw_records *links,
    struct zw_arena *arena, struct zw_error *e)
{
	struct zw_rr *rrs =
	    zw_arena_alloc(arena, links->count, sizeof(*rrs), e);

	if (rrs == NULL)
		return -1;
	s->advertised = (struct zw_rrset){ rrs, .type = ZW_TALINK };
	for (size_t i = 0; i < links->count; i++) {
		struct zw_rr rr = links->at[i];

		if (!zw_name_equal(rr.owner, s->zone) ||
		    zw_rrset_has(&s->advertised, rr.rdata))
			continue;
		if (zw_rr_keep(&rr, arena, e) != 0)
			return -1;
		rrs[s->advertised.count++] = rr;
	}
	return 0;
}

struct zw_snapshot *
zw_snapshots_read(const struct zw_ctx *ctx, const struct zw_input *in,
    struct zw_arena *arena, struct zw_error *e)
{
	struct zw_snapshot *all =
	    zw_arena_alloc(arena, in->count, sizeof(*all), e);

	for (size_t i = 0; all != NULL && i < in->count; i++) {
		const struct zw_input one = zw_input_part(in, i);
		const char *label = zw_input_name(in->paths[i]);
		struct poll poll = { 0 };
		int status = zw_read(ctx, &one, gather, &poll, e);

		if (status == 0)
			status = extract(&all[i], &poll, label, arena, e);
		if (status == 0)
			status =
			    keep_advertised(&all[i], &poll.links, arena, e);
		zw_records_free(&poll.keys);
		zw_records_free(&poll.links);
		if (status == 0 && !zw_name_equal(all[i].zone, all->zone))
			status = zw_fail(e,
			    "%s: these keys are of another zone, %s, not of %s",
			    label, ZW_NAME(all[i].zone), ZW_NAME(all->zone));
		if (status != 0)
			return NULL;
	}
	return all;
}

bool
zw_is_ksk(const struct zw_rr *key)
{
	return zw_dnskey_has(key->rdata, ZW_FLAG_SEP) &&
	    zw_dnskey_has(key->rdata, ZW_FLAG_ZONE) &&
	    zw_dnskey_unpack(key->rdata).protocol == ZW_PROTOCOL_DNSSEC;
}

/* The next KSK from position *AT on, or NULL. */
static const struct zw_rr *
next_ksk(const struct zw_snapshot *s, size_t *at)
{
	while (*at < s->set.count)
		if (zw_is_ksk(&s->set.rrs[(*at)++]))
			return &s->set.rrs[*at - 1];
	return NULL;
}

bool
zw_snapshot_same(const struct zw_snapshot *a, const struct zw_snapshot *b)
{
	for (size_t i = 0, j = 0;;) {
		const struct zw_rr *x = next_ksk(a, &i), *y = next_ksk(b, &j);

		if (x == NULL || y == NULL)
			return x == y;
		if (!zw_bytes_equal(x->rdata, y->rdata))
			return false;
	}
}

bool
zw_snapshot_is_unknown(const struct zw_codes *codes,
    const struct zw_snapshot *s)
{
	const struct zw_rr *key;
	bool any = false;

	for (size_t i = 0; (key = next_ksk(s, &i)) != NULL; any = true)
		if (zw_algorithm_find(codes,
			zw_dnskey_unpack(key->rdata).algorithm) != NULL)
			return false;
	return any;
}

void
zw_put_ksk_tags(struct zw_buf *b, const struct zw_snapshot *s)
{
	const struct zw_rr *key;

	for (size_t i = 0; (key = next_ksk(s, &i)) != NULL;)
		zw_putf(b, " %u%s", zw_dnskey_unpack(key->rdata).tag,
		    zw_dnskey_has(key->rdata, ZW_FLAG_REVOKE) ? " (revoked)" :
								"");
}

bool
zw_keys_include(const struct zw_records *keys, const struct zw_rr *key)
{
	for (size_t i = 0; i < keys->count; i++)
		if (zw_dnskey_same(keys->at[i].rdata, key->rdata))
			return true;
	return false;
}
