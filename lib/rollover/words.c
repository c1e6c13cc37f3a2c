/* Steps, and what they mean for the operator. */
#include "rollover/planning.h"
#include "rollover/report.h"

static int
compare(const struct zw_plan_step *a, const struct zw_plan_step *b)
{
	if (a->time != b->time)
		return ZW_ORDER(a->time, b->time);
	return a->action != b->action ? ZW_ORDER(a->action, b->action) :
					ZW_ORDER(a->key, b->key);
}

bool
zw_plan_next_step(const struct zw_plan *p, struct zw_plan_step *step)
{
	struct zw_plan_step next = { ZW_NEVER };

	for (size_t i = 0; i < p->keys.count; i++)
		for (enum zw_action action = 0; action < ZW_ACTIONS; action++) {
			struct zw_plan_step other = {
				p->keys.at[i].taken[action], action, i
			};

			if (other.time != 0 && compare(&other, step) > 0 &&
			    compare(&other, &next) < 0)
				next = other;
		}
	*step = next;
	return next.time != ZW_NEVER;
}

void
zw_put_plan_key(struct zw_buf *b, const struct zw_plan_key *k)
{
	const char *role = zw_role_name(k->state.ksk, k->state.zsk);

	if (k->key != NULL && k->key->path[0] != '\0')
		zw_putf(b, "%s %u", role, k->key->fields.tag);
	else
		zw_putf(b, "the new %s", role);
}

void
zw_put_plan_step(struct zw_buf *b, const struct zw_plan *p,
    const struct zw_plan_step *step)
{
	static const char *const verbs[ZW_ACTIONS] = { "retire", "make",
		"publish", "sign with", "publish the CDS of",
		"withdraw the CDS of", "stop signing with", "revoke", "remove",
		"archive" };
	static const char *const reasons[] = { [ZW_SUPERSEDED] =
						   "a newer key has its role",
		[ZW_AGED] = "its lifetime ends",
		[ZW_ASKED] = "on request",
		[ZW_UNFIT] = "the policy has no such key",
		[ZW_COMPROMISED] = "it is compromised" };
	const struct zw_plan_key *k = &p->keys.at[step->key];

	zw_putf(b, "%s ", verbs[step->action]);
	zw_put_plan_key(b, k);
	if (step->action == ZW_DO_RETIRE)
		zw_putf(b, " (%s)", reasons[k->reason]);
	else if (step->action == ZW_DO_CREATE)
		zw_putf(b, " (algorithm %u)", k->algorithm);
	else if (step->action == ZW_DO_REVOKE && k->key != NULL &&
	    zw_key_is_revoked(k->key))
		zw_puts(b, " (its new tag, which the REVOKE flag has changed)");
}

void
zw_put_parent_actions(struct zw_buf *b, const struct zw_plan *p,
    const char *prefix)
{
	ZW_EACH_KEY(k, p) {
		enum zw_parent_action action = zw_plan_parent_action(p, k);

		if (action == ZW_KEEP_DS)
			continue;
		zw_putf(b, "%swaiting for the parent to %s the DS of ", prefix,
		    action == ZW_ADD_DS ? "add" : "remove");
		zw_put_plan_key(b, k);
		zw_puts(b,
		    action == ZW_ADD_DS ? "\n" :
					  ", which stays until that is seen\n");
	}
}

int
zw_put_plan_ds(struct zw_buf *b, const struct zw_plan *p, struct zw_error *e)
{
	return zw_plan_ds(p, zw_print_rr,
	    &(struct zw_printer){ b, { &p->ctx->codes } }, e);
}

void
zw_put_plan_steps(struct zw_buf *b, const struct zw_plan *p)
{
	for (struct zw_plan_step step = { 0 }; zw_plan_next_step(p, &step);) {
		zw_putf(b, "%s: ", ZW_NAME(p->ledger.cache.apex));
		zw_put_plan_step(b, p, &step);
		zw_put8(b, '\n');
	}
}

int
zw_put_parent_request(struct zw_buf *b, const struct zw_plan *p,
    struct zw_error *e)
{
	char prefix[ZW_NAME_TEXT_SIZE + 2];
	const size_t before = b->len;

	(void)snprintf(prefix, sizeof(prefix),
	    "%s: ", ZW_NAME(p->ledger.cache.apex));
	zw_put_parent_actions(b, p, prefix);
	if (b->len == before)
		return 0;
	return zw_put_plan_ds(b, p, e) != 0 ? -1 : 1;
}

/* Whoever has a ZSK can replay the DNSKEY RRset while its signature lasts. */
static void
put_risk(struct zw_buf *b, const struct zw_plan *p, const struct zw_plan_key *k,
    const struct zw_plan_key *future)
{
	int64_t removed = zw_plan_has(k, ZW_STATE_DNSKEY) ?
	    future->taken[ZW_DO_DELETE] :
	    k->state.changed[ZW_STATE_DNSKEY];

	zw_puts(b, "answers forged with ");
	zw_put_plan_key(b, k);
	if (removed == 0)
		zw_puts(b,
		    " validate until the rollover has ended, for which no time "
		    "is known\n");
	else if (k->state.ksk)
		zw_putf(b,
		    " validate until its DS has left all caches: until %s, if "
		    "the parent is prompt\n",
		    ZW_TIME(removed));
	else
		zw_putf(b,
		    " validate until it is removed at %s, and with a replayed "
		    "DNSKEY RRset "
		    "until %s, unless the KSK is rolled too\n",
		    ZW_TIME(removed),
		    ZW_TIME(removed + p->params.kasp->dnskey_validity));
}

static int
put_risks(struct zw_buf *b, struct zw_plan *p, struct zw_error *e)
{
	struct zw_plan future;
	int status = zw_plan_forecast(&future, p, e);

	for (size_t i = 0; status == 0 && i < p->keys.count; i++) {
		if (p->keys.at[i].state.compromised == 0 ||
		    zw_is_gone(&p->keys.at[i]))
			continue;
		zw_putf(b, "%s: ", ZW_NAME(p->ledger.cache.apex));
		put_risk(b, p, &p->keys.at[i], &future.keys.at[i]);
	}
	zw_plan_free(&future);
	return status;
}

int
zw_put_plan_report(struct zw_buf *b, struct zw_plan *p, struct zw_error *e)
{
	bool concerns_parent = false;

	zw_put_plan_steps(b, p);
	ZW_EACH_KEY(k, p) {
		concerns_parent |= k->taken[ZW_DO_SYNC_PUBLISH] != 0 ||
		    k->taken[ZW_DO_SYNC_DELETE] != 0 ||
		    (k->taken[ZW_DO_RETIRE] != 0 && k->state.ksk);
	}
	if ((concerns_parent && zw_put_parent_request(b, p, e) < 0) ||
	    (p->params.compromised != NULL && put_risks(b, p, e) != 0))
		return -1;
	return zw_buf_check(b, e);
}
