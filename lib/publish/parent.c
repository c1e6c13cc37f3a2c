/* What the parent has, what it should have, and who tells it. */
#include "base/file.h"
#include "dnssec/ds.h"
#include "publish/publishing.h"

#define PATIENCE (14 * ZW_DAY)

bool
zw_publishing_asks_for_no_ds(const struct zw_publishing *z)
{
	const struct zw_cached cds =
	    zw_ledger_served(&z->state.ledger, ZW_CACHED_CDS);

	return cds.ttl > 0 && cds.ds.len == 0;
}

/* The command hears of each change once. */
static int
tell_registrar(struct zw_publishing *z, const struct zw_plan *p,
    struct zw_error *e)
{
	struct zw_followup *f = &z->state.followup;
	struct zw_buf ds = { 0 };
	int status = zw_put_plan_ds(&ds, p, e);
	const uint64_t hash = zw_short_hash(zw_buf_bytes(&ds));

	/* An empty input must not be taken for "remove the DS". */
	if (status == 0 && f->hooks[ZW_ON_DS].exists && hash != f->told_ds &&
	    (ds.len > 0 || zw_plan_is_insecure(p)) &&
	    (status = zw_publishing_hook(z, ZW_ON_DS, z->outcome.file,
		 zw_buf_bytes(&ds), e)) == 0)
		f->told_ds = hash;
	zw_buf_free(&ds);
	if (status < 0 && e->code != ZW_RULE_COMMAND_MISSING)
		zw_error_within(e, "the parent has not been told");
	return status < 0 ? -1 : 0;
}

/* Each day's first run reminds. */
static int
remind(struct zw_publishing *z, const struct zw_plan *p, struct zw_error *e)
{
	const int64_t since = z->state.followup.awaits_parent;

	if (z->ctx.now - since < PATIENCE ||
	    z->ctx.now / ZW_DAY == z->last_run / ZW_DAY)
		return 0;
	zw_publishing_say(z, "the parent has been awaited since %s%s",
	    ZW_TIME(since),
	    p->ledger.parent_seen < 0 ?
		", and no run has been shown what it has" :
		"");
	return z->has_asked_parent ||
		zw_put_parent_request(&z->outcome.report, p, e) >= 0 ?
	    0 :
	    -1;
}

int
zw_publishing_ask_parent(struct zw_publishing *z, const struct zw_plan *p,
    struct zw_error *e)
{
	struct zw_followup *f = &z->state.followup;
	struct zw_member *m = z->member;
	const bool withdraws =
	    zw_publishing_asks_for_no_ds(z) && !zw_plan_is_insecure(p);

	if (zw_plan_awaits_operator(p))
		zw_warn(&z->ctx, ZW_RULE_MANUAL_STEP, NULL,
		    "a step is due, and the policy has manual-mode");
	if (m->parent != NULL && !z->kasp->offline_ksk) {
		zw_records_free(&m->ds);
		if (!withdraws && zw_plan_ds(p, zw_records_add, &m->ds, e) != 0)
			return -1;
		m->asks =
		    m->ds.count > 0 || withdraws || zw_plan_is_insecure(p);
	}
	if (withdraws || !zw_plan_awaits_parent(p)) {
		f->awaits_parent = 0;
		f->told_ds = 0;
		return 0;
	}
	if (f->awaits_parent == 0)
		f->awaits_parent = z->ctx.now;
	if (remind(z, p, e) != 0)
		return -1;
	/* A parent in the run, which delegates the zone, needs no telling. */
	return m->asks && z->sees_parent_in_run ? 0 : tell_registrar(z, p, e);
}

/* Appends which field keeps DS from leading to one of KEYS. */
static int
put_diagnosis(struct zw_buf *b, const struct zw_cache *c, uint64_t keys,
    uint64_t signers, struct zw_bytes ds, struct zw_error *e)
{
	const uint16_t tag = zw_load16(ds.data);
	const char *fault = "is for no key of the zone";
	uint8_t own[ZW_DS_MAX];

	for (size_t i = 0; i < c->nkeys; i++) {
		int len = 0;
		bool same_digest;

		if ((keys & ZW_BIT(i)) == 0)
			continue;
		if (zw_ds_digest_len(ds.data[3]) != 0 &&
		    (len = zw_ds_make(own,
			 &(struct zw_rr){ c->apex, c->keys[i] }, ds.data[3],
			 e)) < 0)
			return -1;
		same_digest = (size_t)len == ds.len &&
		    memcmp(own + 4, ds.data + 4, ds.len - 4) == 0;
		if (c->tags[i] != tag)
			fault = same_digest ? "has the wrong key tag" : fault;
		else if (ds.data[2] != zw_dnskey_unpack(c->keys[i]).algorithm)
			fault = "has the wrong algorithm";
		else if (!same_digest)
			fault = (size_t)len == ds.len ?
			    "has the wrong digest" :
			    "has the wrong digest type";
		else
			fault = (signers & ZW_BIT(i)) == 0 ?
			    "is for a key that does not sign the DNSKEY RRset" :
			    "is ignored beside a stronger digest";
	}
	zw_putf(b, "%sthe one with tag %u %s", b->len > 0 ? "; " : "", tag,
	    fault);
	return 0;
}

/* The keys that sign the DNSKEY RRset here, or at a peer. */
static uint64_t
entry_keys(const struct zw_cache *c)
{
	uint64_t keys = 0;

	for (size_t i = 0; i < c->entries.count; i++)
		if (c->entries.at[i].kind == ZW_CACHED_DNSKEY &&
		    c->entries.at[i].until == ZW_NEVER &&
		    c->entries.at[i].source != ZW_ASSUMED)
			keys |= c->entries.at[i].signers;
	return keys;
}

/* Whether one of KEYS is in the ring, or in the key set of an offline KSK. */
static bool
has_one_of(struct zw_publishing *z, uint64_t keys)
{
	const struct zw_input like = { .fallback = z->member->zone,
		.no_include = true };
	const struct zw_cache *c = &z->state.ledger.cache;
	const struct zw_rrset *offline = NULL;
	struct zw_keyset keyset = { 0 };
	struct zw_error ignored;
	uint64_t ours = 0;

	for (size_t i = 0; i < z->state.ring.count; i++)
		ours |= zw_cache_find_key(c, z->state.ring.at[i].key->rr.rdata);
	if (zw_is_folder(z->paths.keyset) &&
	    zw_publishing_load_source(z, &ignored) == 0 &&
	    zw_keyset_load(&keyset, z->source, z->paths.keyset, &like,
		&ignored) == 0)
		offline = zw_node_find(&keyset.node, ZW_DNSKEY);
	for (size_t i = 0; offline != NULL && i < offline->count; i++)
		ours |= zw_cache_find_key(c, offline->rrs[i].rdata);
	zw_records_free(&keyset.records);
	return (ours & keys) != 0;
}

/* Holding such a version back can do no harm, since it would be bogus. */
int
zw_publishing_check_servers(struct zw_publishing *z, struct zw_error *e)
{
	const struct zw_followup *f = &z->state.followup;
	const struct zw_cache *c = &z->state.ledger.cache;
	uint64_t keys;

	if (zw_cache_follow(c,
		zw_ledger_served(&z->state.ledger, ZW_CACHED_DS).ds, &keys,
		e) != 0)
		return -1;

	for (size_t i = 0;
	     keys != 0 && (keys & entry_keys(c)) == 0 && i < f->servers.count;
	     i++)
		if (f->servers.at[i].has_other_keys &&
		    f->servers.at[i].answer != ZW_SERVER_PEER &&
		    !has_one_of(z, keys))
			return zw_refuse(&z->ctx, ZW_RULE_SERVER_KEYS, NULL, e,
			    "%s serves the key that the parent's DS is for, "
			    "and the state lacks it: nothing is published "
			    "until that key is restored",
			    f->servers.at[i].name);
	return 0;
}

/* Such a draft would fail every resolver, and sooner than expiry does. */
int
zw_publishing_check_path(struct zw_publishing *z, struct zw_error *e)
{
	const struct zw_ledger *l = &z->state.ledger;
	const struct zw_cache *draft = &z->release.version.rrsets;
	const struct zw_bytes ds = zw_ledger_served(l, ZW_CACHED_DS).ds;
	uint64_t before, after;

	if (z->ctx.now - l->parent_seen > ZW_DAY ||
	    z->ctx.now >= zw_publishing_expiry(z))
		return 0;
	if (zw_cache_follow(&l->cache, ds, &before, e) != 0 ||
	    zw_cache_follow(draft, ds, &after, e) != 0)
		return -1;
	if ((before & entry_keys(&l->cache)) != 0 &&
	    (after & entry_keys(draft)) == 0)
		return zw_fail_as(e, ZW_RULE_DS_PATH,
		    "no key that the parent's DS is for can sign, so the new "
		    "version is held until %s: restore that key",
		    ZW_TIME(zw_publishing_expiry(z)));
	return 0;
}

/* 1 if the parent's RRset DS makes the zone secure. */
static int
judge_rrset(struct zw_publishing *z, const struct zw_cached *ds,
    struct zw_error *e)
{
	const struct zw_ledger *l = &z->state.ledger;
	const struct zw_cached served = zw_ledger_served(l, ZW_CACHED_DNSKEY);
	struct zw_buf text = { 0 };
	uint64_t keys;
	int status = zw_cache_follow(&l->cache, ds->ds, &keys, e);

	if (status == 0 && (keys & entry_keys(&l->cache)) != 0) {
		if (ds->is_dsso || zw_kasp_has_chain(z->kasp))
			return (keys & served.signers) != 0;
		zw_puts(&text,
		    "the zone has neither NSEC nor NSEC3, and needs a DSSO "
		    "instead");
	} else if (served.keys == 0) {
		zw_puts(&text, "the zone is unsigned");
	} else {
		for (struct zw_cursor items = zw_cursor(ds->ds);
		     status == 0 && items.left > 0;)
			status = put_diagnosis(&text, &l->cache, served.keys,
			    served.signers, zw_take_string(&items), e);
	}
	if (status == 0)
		zw_reportf(&z->ctx, ZW_LEVEL_ERROR, ZW_RULE_DS_WRONG, NULL,
		    "resolvers fail under the DS that the parent had at %s: %s",
		    ZW_TIME(l->parent_seen), zw_buf_text(&text));
	zw_buf_free(&text);
	return status;
}

/* A capture can be forged, so only a DS for one of our KSKs is passed on. */
static int
note_seen(struct zw_publishing *z, const struct zw_cached *ds,
    struct zw_error *e)
{
	const struct zw_ledger *l = &z->state.ledger;
	struct zw_cursor items = zw_cursor(ds->ds);

	while (z->member->parent != NULL && items.left > 0) {
		const uint8_t *item = items.next;
		const struct zw_rr rr = { z->member->zone,
			zw_take_string(&items), ds->ttl,
			ds->is_dsso ? z->ctx.codes.dsso : ZW_DS, ZW_CLASS_IN };
		uint64_t keys;

		if (zw_cache_follow(&l->cache,
			(struct zw_bytes){ item, (size_t)(items.next - item) },
			&keys, e) != 0 ||
		    ((keys & zw_ledger_served(l, ZW_CACHED_DNSKEY).signers) !=
			    0 &&
			zw_records_add(&z->member->seen_ds, &rr, e) != 0))
			return -1;
	}
	return 0;
}

int
zw_publishing_judge_ds(struct zw_publishing *z, struct zw_error *e)
{
	const struct zw_ledger *l = &z->state.ledger;
	struct zw_followup *f = &z->state.followup;
	bool any = false, all = true;

	if (!zw_ledger_last(l)->exists || l->parent_seen < 0)
		return 0;
	for (size_t i = 0; i < l->cache.entries.count; i++) {
		const struct zw_cached *ds = &l->cache.entries.at[i];
		int secure = 0;

		if (ds->kind != ZW_CACHED_DS || ds->source != ZW_SEEN ||
		    ds->until != ZW_NEVER)
			continue;
		if (ds->ds.len > 0 &&
		    ((secure = judge_rrset(z, ds, e)) < 0 ||
			note_seen(z, ds, e) != 0))
			return -1;
		any |= secure > 0;
		all &= secure > 0;
	}
	if (any && all && !f->is_secure)
		zw_publishing_say(z,
		    "the parent has its DS, so the zone is secure");
	f->is_secure = any && (all || f->is_secure);
	return 0;
}
