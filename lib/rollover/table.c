/* What each key does and waits for: as a table, and as JSON. */
#include "base/json.h"
#include "rollover/planning.h"
#include "rollover/report.h"

static const char *const action_names[ZW_ACTIONS] = { "retire", "create",
	"publish", "activate", "sync-publish", "sync-delete", "inactive",
	"revoke", "delete", "archive" };

static const struct {
	const char *name, *words;
} causes[ZW_CAUSES] = {
	[ZW_FOR_TIME] = { "time", "its time" },
	[ZW_FOR_CACHED_KEYS] = { "cached-keys", "cached DNSKEY RRsets" },
	[ZW_FOR_CACHED_DATA] = { "cached-data", "cached data" },
	[ZW_FOR_CACHED_DS] = { "cached-ds", "cached DS RRsets" },
	[ZW_FOR_ANCHORS] = { "anchors", "trust anchors to follow" },
	[ZW_FOR_OTHER_STEP] = { "other-step", "another step" },
	[ZW_FOR_PUBLICATION] = { "publication", "the zone to be published" },
	[ZW_FOR_SERVERS] = { "servers", "the servers" },
	[ZW_FOR_OPERATOR] = { "operator", "you, under manual-mode" },
	[ZW_FOR_PEER] = { "peer", "another signer" },
	[ZW_FOR_PARENT] = { "parent", "the parent" },
};

/*
 * A key's next step.  Its time is ZW_NEVER if the forecast does not reach it.
 */
struct outlook {
	bool exists;
	enum zw_action action;
	int64_t time;
	enum zw_cause cause;
};

static struct outlook
outlook_of(const struct zw_plan *p, const struct zw_plan *future, size_t key)
{
	const struct zw_plan_key *k = &p->keys.at[key];
	struct outlook next = { .time = ZW_NEVER };

	for (enum zw_action action = 0; action < ZW_ACTIONS; action++) {
		int64_t time = future->keys.at[key].taken[action];
		enum zw_cause cause = k->waits[action].cause;

		if (time == 0 && (cause == ZW_FOR_NOTHING || next.exists))
			continue;
		if (cause == ZW_FOR_NOTHING && time > p->now)
			cause = ZW_FOR_OTHER_STEP;
		if (time == 0)
			time = ZW_NEVER;
		if (!next.exists || time < next.time)
			next = (struct outlook){ true, action, time, cause };
	}
	return next;
}

static const char *
status_of(const struct zw_plan_key *k)
{
	if (zw_key_is_revoked(k->key))
		return "revoked";
	if (k->state.compromised != 0)
		return "compromised";
	if (!k->managed)
		return k->spare ? "spare" : "external";
	if (zw_is_going(k))
		return zw_plan_has(k, ZW_STATE_DNSKEY) ||
			zw_plan_has(k, ZW_STATE_ZRRSIG) ?
		    "retiring" :
		    "removed";
	return zw_plan_has(k,
		   k->state.zsk ? ZW_STATE_ZRRSIG : ZW_STATE_KRRSIG) &&
		zw_plan_has(k, ZW_STATE_DNSKEY) ?
	    "active" :
	    "incoming";
}

static void
put_row(struct zw_buf *b, const struct zw_plan_key *k,
    const struct outlook *next, int64_t now)
{
	/*
	 * The planner counts a revoked key as gone, though it stays until its
	 * time.
	 */
	const bool is_revoked = zw_key_is_revoked(k->key) &&
	    !zw_timing_past(&k->timing, ZW_DELETE, now);
	bool keys = is_revoked || zw_plan_has(k, ZW_STATE_KRRSIG),
	     data = zw_plan_has(k, ZW_STATE_ZRRSIG);

	zw_putf(b, "%-5u  %s   %-3u  %-11s  ", k->key->fields.tag,
	    zw_role_name(k->state.ksk, k->state.zsk), k->algorithm,
	    status_of(k));
	zw_putf(b, "%-8s%-5s",
	    is_revoked || zw_plan_has(k, ZW_STATE_DNSKEY) ? "yes" : "no",
	    zw_plan_has(k, ZW_STATE_DS) ? "yes" : "no");
	zw_putf(b, "%-7s",
	    keys && data ? "all" :
		keys	 ? "keys" :
		data	 ? "data" :
			   "-");
	zw_puts(b, next->exists ? action_names[next->action] : "-");
	if (next->exists && next->cause > ZW_FOR_TIME && !is_revoked)
		zw_putf(b, ", waits for %s", causes[next->cause].words);
	zw_put8(b, '\n');
}

static void
put_forecast(struct zw_buf *b, const struct zw_plan *p,
    const struct zw_plan *future)
{
	const char *heading = p->params.kasp != NULL ?
	    "\nNext, if each step is published at once and the parent is "
	    "prompt:\n" :
	    "\nNext, by the keys' files:\n";

	for (struct zw_plan_step step = { 0 }; zw_plan_next_step(future, &step);
	     heading = "") {
		zw_putf(b, "%s  %-20s  ", heading,
		    step.time > p->now ? ZW_TIME(step.time) : "now");
		zw_put_plan_step(b, future, &step);
		zw_put8(b, '\n');
	}
}

int
zw_put_plan_table(struct zw_buf *b, const struct zw_plan *p,
    const struct zw_plan *future, struct zw_error *e)
{
	struct zw_buf ds = { 0 };
	int status = zw_put_plan_ds(&ds, p, e);

	zw_puts(b, ZW_NAME(p->ledger.cache.apex));
	if (p->params.kasp != NULL)
		zw_putf(b, ", policy %s", p->params.kasp->name);
	zw_puts(b,
	    "\nKEY    ROLE  ALG  STATUS       DNSKEY  CDS  SIGNS  NEXT\n");
	for (size_t i = 0; i < p->keys.count; i++) {
		struct outlook next = outlook_of(p, future, i);

		put_row(b, &p->keys.at[i], &next, p->now);
	}
	put_forecast(b, p, future);
	zw_puts(b,
	    ds.len > 0		       ? "\nThe parent should have:\n" :
		zw_plan_is_insecure(p) ? "\nThe parent should have no DS.\n" :
					 "\nSend no DS to the parent yet.\n");
	zw_put_bytes(b, zw_buf_bytes(&ds));
	zw_put_parent_actions(b, p, "Now ");
	if (p->state->followup.awaits_parent != 0 && zw_plan_awaits_parent(p))
		zw_putf(b, "The parent has been awaited since %s.\n",
		    ZW_TIME(p->state->followup.awaits_parent));
	zw_buf_free(&ds);
	return status != 0 ? -1 : zw_buf_check(b, e);
}

static json_t *
json_of_key(const struct zw_plan *p, const struct zw_plan_key *k,
    struct outlook next)
{
	static const char *const
	    actions[] = { [ZW_ADD_DS] = "add", [ZW_REMOVE_DS] = "remove" };

	return json_pack("{si si ss so ss sb sb sb sb ss? so ss? ss?}", "tag",
	    k->key->fields.tag, "algorithm", k->algorithm, "role",
	    zw_role_name(k->state.ksk, k->state.zsk), "file",
	    zw_json_text(k->key->path), "status", status_of(k), "published",
	    zw_plan_has(k, ZW_STATE_DNSKEY), "signs_data",
	    zw_plan_has(k, ZW_STATE_ZRRSIG), "signs_keys",
	    zw_plan_has(k, ZW_STATE_KRRSIG), "cds", zw_plan_has(k, ZW_STATE_DS),
	    "next", next.exists ? action_names[next.action] : NULL, "next_time",
	    zw_json_time(next.time), "waits_for", causes[next.cause].name,
	    "parent", actions[zw_plan_parent_action(p, k)]);
}

static json_t *
json_of_step(const struct zw_plan *future, const struct zw_plan_step *step)
{
	const struct zw_plan_key *k = &future->keys.at[step->key];

	return json_pack("{so ss ss so}", "time", zw_json_time(step->time),
	    "step", action_names[step->action], "role",
	    zw_role_name(k->state.ksk, k->state.zsk), "tag",
	    k->key != NULL ? json_integer(k->key->fields.tag) : json_null());
}

int
zw_put_plan_json(struct zw_buf *b, const struct zw_plan *p,
    const struct zw_plan *future, struct zw_error *e)
{
	struct zw_buf ds = { 0 };
	int status = zw_put_plan_ds(&ds, p, e);
	json_t *keys = json_array(), *steps = json_array();

	for (size_t i = 0; i < p->keys.count; i++)
		zw_json_append(&keys,
		    json_of_key(p, &p->keys.at[i], outlook_of(p, future, i)));
	for (struct zw_plan_step step = { 0 };
	     zw_plan_next_step(future, &step);)
		zw_json_append(&steps, json_of_step(future, &step));
	zw_put_json(b,
	    json_pack("{ss so so so ss so}", "zone",
		ZW_NAME(p->ledger.cache.apex), "policy",
		zw_json_text(p->params.kasp != NULL ? p->params.kasp->name :
						      NULL),
		"keys", keys, "forecast", steps, "ds", zw_buf_text(&ds),
		"parent", zw_json_of_parent(p)));
	zw_buf_free(&ds);
	return status != 0 ? -1 : zw_buf_check(b, e);
}
