/* From the keys, whoever has made them, to a plan. */
#include "base/file.h"
#include "rollover/planning.h"

/*
 * Whether the zone has that record: by the ledger, since times may have
 * slipped.
 */
static bool
is_present(const struct zw_plan *p, const struct zw_role *role, uint64_t bit,
    enum zw_aspect aspect)
{
	bool signs = role->ksk || role->zsk;

	if (!zw_plan_has_version(p) || p->params.kasp == NULL)
		return aspect == ZW_STATE_DNSKEY ? role->published :
		    aspect == ZW_STATE_DS	 ? role->published &&
			role->sync == ZW_SYNC_ON :
					    signs;
	if (aspect == ZW_STATE_DNSKEY || aspect == ZW_STATE_DS)
		return (zw_plan_served(p,
			    aspect == ZW_STATE_DS ? ZW_CACHED_CDS :
						    ZW_CACHED_DNSKEY)
			       .keys &
			   bit) != 0;
	return (zw_plan_served(p,
		    aspect == ZW_STATE_ZRRSIG ? ZW_CACHED_DATA :
						ZW_CACHED_DNSKEY)
		       .signers &
		   bit) != 0;
}

static void
adopt_states(const struct zw_plan *p, const struct zw_role *role,
    struct zw_plan_key *k)
{
	struct zw_key_state *state = &k->state;
	bool goes =
	    role->removed || zw_timing_past(&k->timing, ZW_INACTIVE, p->now);

	if (state->of[ZW_STATE_GOAL] == ZW_UNSTATED)
		zw_plan_set(k, ZW_STATE_GOAL, goes ? ZW_HIDDEN : ZW_OMNIPRESENT,
		    p->now);
	goes = !zw_plan_has(k, ZW_STATE_GOAL);
	for (enum zw_aspect aspect = 0; aspect < ZW_STATE_GOAL; aspect++) {
		bool may_be_cached = aspect == ZW_STATE_DS ?
		    zw_plan_has(k, ZW_STATE_KRRSIG) :
		    zw_plan_has_version(p);

		if (aspect != ZW_STATE_DNSKEY &&
		    !(aspect == ZW_STATE_ZRRSIG ? state->zsk : state->ksk))
			state->of[aspect] = ZW_UNSTATED;
		else if (state->of[aspect] == ZW_UNSTATED)
			zw_plan_set(k, aspect,
			    is_present(p, role, k->bit, aspect) ? ZW_RUMOURED :
				goes && may_be_cached ? ZW_UNRETENTIVE :
							ZW_HIDDEN,
			    p->now);
	}
}

static void
adopt(const struct zw_plan *p, const struct zw_role *role,
    struct zw_plan_key *k)
{
	const struct zw_key *key = role->key;
	const bool alone = zw_key_is_alone(&p->state->ring, key);
	bool has_goal = key->state.of[ZW_STATE_GOAL] != ZW_UNSTATED;

	k->state = key->state;
	k->timing = key->timing;
	if (!k->state.exists)
		k->state = (struct zw_key_state){ .exists = true,
			.ksk = zw_key_is_ksk(key) || alone,
			.zsk = zw_key_is_zsk(key) || alone };
	if (zw_timing_is_empty(&k->timing) && !has_goal) {
		zw_timing_set(&k->timing, ZW_PUBLISH, p->now);
		zw_timing_set(&k->timing, ZW_ACTIVATE, p->now);
	}
	adopt_states(p, role, k);
	if (key->external || zw_key_is_revoked(key))
		return;
	k->spare = !has_goal && zw_plan_has(k, ZW_STATE_GOAL) &&
	    !zw_plan_has(k, ZW_STATE_ZRRSIG) &&
	    !zw_plan_has(k, ZW_STATE_KRRSIG) &&
	    !zw_timing_past(&k->timing, ZW_ACTIVATE, p->now);
	k->managed = !k->spare;
}

static int
adopt_all(struct zw_plan *p, struct zw_error *e)
{
	for (size_t i = 0; i < p->state->ring.count; i++) {
		struct zw_key *key = p->state->ring.at[i].key;

		if (ZW_APPEND(&p->keys, e,
			(struct zw_plan_key){ key, key->rr.rdata,
			    key->fields.algorithm }) != 0)
			return -1;
	}
	if (zw_plan_survey(p, e) != 0)
		return -1;
	for (size_t i = 0; i < p->keys.count; i++)
		adopt(p, &p->state->ring.at[i], &p->keys.at[i]);
	return zw_plan_survey(p, e);
}

/* New keys in the place of lost ones would take the zone off the Internet. */
static int
check_signers(const struct zw_plan *p, struct zw_error *e)
{
	const struct zw_cache *c = &p->ledger.cache;
	const uint64_t ksks =
	    zw_cache_ksks(c, zw_plan_served(p, ZW_CACHED_DNSKEY).signers);
	const uint64_t signers = zw_plan_served(p, ZW_CACHED_DNSKEY).signers |
	    zw_plan_served(p, ZW_CACHED_DATA).signers;

	for (size_t i = 0; i < c->nkeys; i++)
		if ((signers & ZW_BIT(i)) != 0 &&
		    zw_keyring_find(&p->state->ring, c->keys[i]) == NULL)
			return zw_fail(e,
			    "%s shows %s signed with key %u, which is not in "
			    "%s: restore it%s",
			    p->state->ledger_path, ZW_NAME(c->apex), c->tags[i],
			    p->state->keys_path,
			    (ksks & ZW_BIT(i)) != 0 ?
				"; if it is lost, have the parent drop the DS, "
				"and then start a new ledger" :
				"");
	return 0;
}

/* NAME is a tag, or a key's file with or without its folder and suffix. */
static bool
is_named(const struct zw_key *key, const char *name)
{
	const char *stem = key->path + zw_dir_length(key->path),
		   *given = name + zw_dir_length(name);
	size_t len = strlen(stem);
	uint32_t tag;

	if (zw_number_parse(zw_text(name), UINT16_MAX, &tag))
		return tag == key->fields.tag;
	return strncmp(given, stem, len) == 0 &&
	    (given[len] == '\0' || given[len] == '.');
}

static void
mark(const struct zw_plan *p, struct zw_plan_key *k)
{
	if (k->state.compromised == 0) {
		k->state.compromised = p->now;
		k->changed = true;
	}
}

/*
 * Marks the keys if NAME stands for all of them, or for all that have a role.
 */
static bool
mark_by_role(struct zw_plan *p, const char *name)
{
	const bool all = strcasecmp(name, "all") == 0,
		   ksk = strcasecmp(name, "ksk") == 0,
		   zsk = strcasecmp(name, "zsk") == 0;
	bool any = false;

	ZW_EACH_KEY(k, p) {
		if ((k->managed || k->spare) && !zw_is_gone(k) &&
		    (all || (ksk && k->state.ksk) || (zsk && k->state.zsk))) {
			mark(p, k);
			any = true;
		}
	}
	return any;
}

static int
mark_compromised(struct zw_plan *p, const char *name, struct zw_error *e)
{
	struct zw_plan_key *found = NULL;

	if (mark_by_role(p, name))
		return 0;

	ZW_EACH_KEY(k, p) {
		if (!is_named(k->key, name))
			continue;
		if (found != NULL)
			return zw_fail(e,
			    "two keys have the tag %s: name the key's file",
			    name);
		found = k;
	}
	if (found == NULL)
		return zw_fail_as(e, ZW_E_NO_SUCH_KEY,
		    "%s is no key of %s in %s", name,
		    ZW_NAME(p->ledger.cache.apex), p->state->keys_path);
	if (!found->managed && !found->spare)
		return zw_fail(e,
		    "%s is revoked or external, and no policy governs it",
		    found->key->path);
	mark(p, found);
	return 0;
}

/* Among many zones, each has only some of the keys that are named. */
static int
mark_all(struct zw_plan *p, struct zw_error *e)
{
	const char *const *names = p->params.compromised;
	bool any = names == NULL;

	for (; names != NULL && *names != NULL; names++) {
		if (mark_compromised(p, *names, e) == 0)
			any = true;
		else if (!p->params.is_one_of_many ||
		    e->code != ZW_E_NO_SUCH_KEY)
			return -1;
	}
	return any ? 0 : -1;
}

static int
check_params(const struct zw_plan *p, struct zw_error *e)
{
	const struct zw_plan_params *asked = &p->params;

	if (asked->kasp->offline_ksk && !asked->only_looks)
		return zw_fail(e,
		    "policy %s has offline-ksk, so its keys roll by requests "
		    "and responses",
		    asked->kasp->name);
	for (size_t i = 0; i < asked->kasp->nkeys; i++)
		if (asked->kasp->keys[i].ksk == asked->start_ksk &&
		    asked->kasp->keys[i].zsk == asked->start_zsk)
			return 0;
	if (asked->start_ksk || asked->start_zsk)
		return zw_fail_as(e, ZW_E_NO_SUCH_KEY, "policy %s has no %s",
		    asked->kasp->name,
		    zw_role_name(asked->start_ksk, asked->start_zsk));
	return 0;
}

int
zw_plan_start(struct zw_plan *p, const struct zw_zone_state *state,
    const struct zw_plan_params *params, struct zw_error *e)
{
	/* Requests give such a zone's keys their times, and its KSK is away. */
	bool is_offline = params->kasp != NULL && params->kasp->offline_ksk;

	*p = (struct zw_plan){ state->ctx, *params, state->ctx->now, state };
	if (zw_ledger_copy(&p->ledger, &state->ledger, e) != 0 ||
	    (params->kasp != NULL && check_params(p, e) != 0))
		return -1;
	if (is_offline) {
		p->offline = p->params.kasp;
		p->params.kasp = NULL;
	}
	if (adopt_all(p, e) != 0 || (!is_offline && check_signers(p, e) != 0))
		return -1;
	if (mark_all(p, e) != 0)
		return -1;
	ZW_EACH_KEY(k, p) {
		if (!params->only_looks && k->managed && !k->key->has_private &&
		    (zw_is_coming(k) || zw_plan_has(k, ZW_STATE_ZRRSIG) ||
			zw_plan_has(k, ZW_STATE_KRRSIG)))
			return zw_fail(e,
			    "%s.private is missing: restore it; another "
			    "signer's "
			    "key belongs in the zone's source",
			    k->key->path);
		k->spare &= params->only_looks || k->key->has_private;
	}
	return 0;
}

void
zw_plan_free(struct zw_plan *p)
{
	zw_ledger_free(&p->ledger);
	free(p->keys.at);
	free(p->cached.at);
	zw_arena_free(&p->arena);
}
