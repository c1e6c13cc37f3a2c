/* From the settings and the source to the next version. */
#include "base/file.h"
#include "dnssec/ds.h"
#include "publish/publishing.h"

/* The loss of settings matters only where no policy takes their place. */
static void
report_lost_settings(struct zw_publishing *z)
{
	const struct zw_zone_state *s = &z->state;

	if (s->settings.stored == NULL &&
	    (s->settings.is_damaged || s->inputs.is_whole))
		zw_reportf(&z->ctx,
		    z->member->policy != NULL ? ZW_LEVEL_WARNING :
						ZW_LEVEL_ERROR,
		    ZW_RULE_STATE, NULL,
		    "%s/settings is lost or damaged, and is made anew from %s",
		    z->paths.dir,
		    z->member->policy != NULL ?
			"the policy" :
			"what the zone has: give its policy again");
}

/*
 * A policy that cannot be had fails the zone, which goes on with its stored
 * settings.
 */
static int
settle(struct zw_publishing *z, struct zw_error *e)
{
	struct zw_zone_state *s = &z->state;
	struct zw_settings_sources from = { &z->params->choices,
		z->member->policy };
	int status = 0;

	report_lost_settings(z);
	if (!zw_settings_are_whole(&s->settings)) {
		if (zw_publishing_load_previous(z, e) != 0 ||
		    zw_publishing_load_source(z, e) != 0)
			return -1;
		from.published = z->release.previous.zone;
		from.source = z->source;
	}
	if (z->member->bad_policy != NULL)
		(void)zw_fail_as(e, z->member->policy_cause, "%s",
		    z->member->bad_policy);
	if (z->member->bad_policy != NULL || zw_state_settle(s, from, e) != 0) {
		if (s->settings.stored == NULL)
			return -1;
		zw_report(&z->ctx, ZW_LEVEL_ERROR, e);
		from.policy = NULL;
		status = zw_state_settle(s, from, e);
	}
	if (status == 0)
		z->kasp = s->settings.kasp;
	return status;
}

/*
 * An offline KSK's ZSKs have their times from the request, and take no steps.
 */
static int
decide(struct zw_publishing *z, struct zw_plan *plan, struct zw_error *e)
{
	const struct zw_plan_params params = { z->kasp,
		.token = z->params->token, .only_looks = z->kasp->offline_ksk };

	zw_plan_free(plan);
	if (zw_plan_start(plan, &z->state, &params, e) != 0)
		return -1;
	if (z->kasp->offline_ksk)
		return 0;
	if (zw_plan_decide(plan, e) != 0)
		return -1;
	zw_plan_review(plan);
	return 0;
}

static bool
has_steps(const struct zw_plan *plan)
{
	return zw_plan_next_step(plan, &(struct zw_plan_step){ 0 });
}

static bool
is_file_intact(const struct zw_publishing *z)
{
	struct zw_error ignored;
	struct zw_sha256 sum;

	return zw_file_size(z->outcome.file) >= 0 &&
	    zw_file_hash(z->outcome.file, &sum, &ignored) == 0 &&
	    zw_sha256_equal(&sum, &z->state.status.file);
}

/* Whether signing would give the published version, which has passed before. */
static bool
is_at_rest(struct zw_publishing *z, struct zw_plan *plan)
{
	const struct zw_zone_state *s = &z->state;
	const size_t found = z->outcome.findings.count;
	struct zw_sha256 digest;
	struct zw_error ignored;

	if (!z->params->full && !zw_publishing_signs_afresh(z) &&
	    !z->kasp->offline_ksk && s->settings.text.len == 0 &&
	    s->inputs.is_whole && !zw_publishing_needs_salt(z) &&
	    !s->status.needs_reload && !s->ledger.pending.exists &&
	    (s->status.expires == 0 ||
		z->ctx.now + z->kasp->refresh < s->status.expires) &&
	    zw_publishing_digest(z, &s->ring, &digest, &ignored) == 0 &&
	    zw_sha256_equal(&digest, &s->status.digest) && is_file_intact(z) &&
	    decide(z, plan, &ignored) == 0 && !has_steps(plan))
		return true;
	/* The plan will be made again, with the same warnings. */
	z->outcome.findings.count = found;
	return false;
}

static bool
is_same_path(const struct zw_publishing *z, const char *path,
    const struct zw_buf *before)
{
	struct zw_buf absolute = { 0 };
	bool same;

	zw_put_absolute(&absolute, z->members->cwd, path);
	same = zw_bytes_equal(zw_buf_bytes(before), zw_buf_bytes(&absolute));
	zw_buf_free(&absolute);
	return same;
}

/*
 * Hashes the source if the zone is made from that file alone, as it was before.
 */
static bool
hash_source(struct zw_publishing *z)
{
	const struct zw_member *m = z->member;
	const struct zw_inputs *before = &z->state.inputs;
	struct zw_error ignored;

	return m->first_child == NULL && m->histories == NULL &&
	    before->children.len == 0 && !z->tried_source &&
	    m->no_source == NULL &&
	    is_same_path(z, m->source, &before->source) &&
	    is_same_path(z, z->params->out, &before->out) &&
	    zw_file_size(m->source) >= 0 &&
	    zw_file_hash(m->source, &z->source_sum, &ignored) == 0;
}

/* 1 if the zone is at rest; otherwise its source has been composed. */
static int
examine(struct zw_publishing *z, struct zw_plan *plan, struct zw_error *e)
{
	const struct zw_inputs *before = &z->state.inputs;
	const bool hashed = hash_source(z);
	const struct zw_sha256 seen = z->source_sum;

	if (hashed && is_at_rest(z, plan))
		return 1;
	if (zw_publishing_compose(z, e) == NULL)
		return -1;
	/* The sum now covers the included files too. */
	if ((hashed && zw_sha256_equal(&seen, &z->source_sum)) ||
	    !is_at_rest(z, plan))
		return 0;
	for (size_t i = 0; i < before->slips.count; i++)
		if (ZW_APPEND(&z->inputs.slips, e, before->slips.at[i]) != 0)
			return -1;
	z->state.next_inputs = &z->inputs;
	return 1;
}

/* The parent may have been seen, or caches may have caught up. */
static int
rest(struct zw_publishing *z, struct zw_plan *plan, struct zw_error *e)
{
	z->outcome.has_serial = true;
	z->outcome.serial = z->state.status.serial;
	return zw_plan_apply(plan, &z->state, e) != 0 ?
	    -1 :
	    zw_state_commit(&z->state, e);
}

/* With the record alone, the planner would go on asking the parent for a DS. */
static int
check_delete_form(struct zw_publishing *z, struct zw_error *e)
{
	for (int type = ZW_CDS; type <= ZW_CDNSKEY; type++) {
		const struct zw_rrset *set =
		    zw_node_find(&z->source->top, (uint16_t)type);

		for (size_t i = 0; set != NULL && i < set->count; i++)
			if (zw_cds_is_delete(&set->rrs[i]) &&
			    z->kasp->nkeys > 0 &&
			    !zw_publishing_asks_for_no_ds(z) &&
			    zw_publishing_may_hold(z))
				return zw_refuse(&z->ctx, ZW_RULE_UNSIGNING,
				    &set->rrs[i].at, e,
				    "this %s asks the parent to delete the DS: "
				    "to unsign the zone, give it the policy "
				    "insecure",
				    ZW_TYPE(&z->ctx.codes, set->type));
	}
	return 0;
}

/* Drafts the composed source with RING, and judges the edit. */
static int
draft(struct zw_publishing *z, const struct zw_keyring *ring,
    struct zw_error *e)
{
	const struct zw_store *zone = zw_publishing_compose(z, e);
	struct zw_sign_params params = zw_publishing_params(z);
	struct zw_keyset keyset = { 0 };
	struct zw_records additions = { 0 };
	struct zw_buf salt = { 0 };
	int status = 0;

	params.additions = &additions;
	if ((z->has_new_salt = zw_publishing_needs_salt(z))) {
		zw_put_new_salt(&salt, z->kasp);
		params.salt = zw_buf_text(&salt);
	}

	if (z->kasp->offline_ksk) {
		params.keyset = &keyset;
		status = zw_publishing_load_keyset(z, zone, &keyset, e);
	}
	if (status != 0 || zw_buf_check(&salt, e) != 0 ||
	    check_delete_form(z, e) != 0 ||
	    zw_publishing_make_osigs(z, ring, params.keyset, &additions, e) !=
		0 ||
	    zw_publishing_add_apex_key(z, ring, &additions, e) != 0 ||
	    zw_publishing_check_loadable(z, e) != 0 ||
	    zw_publishing_draft(z, ring, zone, params, e) != 0 ||
	    zw_publishing_compare(z, e) != 0 ||
	    zw_publishing_judge_edit(z, e) != 0)
		status = -1;
	zw_records_free(&keyset.records);
	zw_records_free(&additions);
	zw_buf_free(&salt);
	return status;
}

/* Returns 1 if the draft waits for a check that this run lacks. */
static int
check(struct zw_publishing *z, struct zw_error *e)
{
	const struct zw_release *r = &z->release;
	const char *file = r->out->temporary;
	struct zw_sha256 sum;
	int status;

	if (!r->signing.changed || z->change.added + z->change.removed == 0)
		return 0;
	if (z->has_failed_check && zw_publishing_has_version(z) &&
	    !zw_publishing_may_hold(z))
		return 0; /* There is no last version to renew in its place. */
	status =
	    zw_publishing_hook(z, ZW_ON_CHECK, file, (struct zw_bytes){ 0 }, e);
	if (status == 0 && file[0] != '\0' &&
	    z->params->commands[ZW_ON_CHECK].count > 0 &&
	    (status = zw_file_hash(file, &sum, e)) == 0 &&
	    !zw_sha256_equal(&sum, &r->written.sum))
		status = zw_hook_end(&z->state.followup.hooks[ZW_ON_CHECK],
		    zw_fail_as(e, ZW_RULE_COMMAND,
			"the check has changed the new version, which it may "
			"only read"));
	z->has_failed_check = status != 0;
	return status;
}

/* Returns as check() does. */
static int
publish(struct zw_publishing *z, struct zw_error *e)
{
	struct zw_error cause;
	int status = check(z, e);

	if (status != 0)
		return status;
	z->state.next_inputs = &z->inputs;
	status = zw_publishing_release(z, e);
	if (!z->release.is_out) {
		zw_state_restore_inputs(&z->state);
		return status;
	}
	if (z->has_new_salt)
		z->state.followup.salt_since = z->ctx.now;
	if (zw_publishing_track(z, z->release.zone, &cause) != 0) {
		zw_reportf(&z->ctx, ZW_LEVEL_ERROR, ZW_RULE_HISTORY, NULL,
		    "trust-history: %s", cause.text);
		z->has_old_faults = true;
	}
	return status;
}

int
zw_publishing_stand_still(struct zw_publishing *z, struct zw_error *e)
{
	const struct zw_store *zone = zw_publishing_compose(z, e);
	struct zw_keyring ring = { .may_be_idle = z->kasp->nkeys == 0 };
	int status = -1;

	if (zone != NULL && zw_publishing_reconcile(z, e) == 0 &&
	    zw_ring_as_served(&ring, z, zone, e) == 0 &&
	    draft(z, &ring, e) == 0)
		status = publish(z, e);
	zw_keyring_free(&ring);
	return status;
}

/* The keys take no step, and the edit goes out all the same. */
static int
wait_for_keys(struct zw_publishing *z, int announced, struct zw_error *e)
{
	if (!zw_publishing_has_version(z))
		return announced;
	if (announced < 0)
		zw_report(&z->ctx, ZW_LEVEL_ERROR, e);
	zw_state_abandon(&z->state);
	if (z->state.settings.kasp != NULL)
		z->kasp = z->state.settings.kasp;
	return zw_publishing_stand_still(z, e);
}

static bool
makes_first_keys(const struct zw_plan *plan)
{
	bool makes = false;

	ZW_EACH_KEY(k, plan) {
		if (k->key != NULL && zw_plan_has(k, ZW_STATE_DNSKEY))
			return false;
		makes |= k->key == NULL;
	}
	return makes;
}

/* If it succeeds with steps that were put off, PLAN is left empty. */
static int
roll_and_sign(struct zw_publishing *z, struct zw_plan *plan, struct zw_error *e)
{
	struct zw_keyring ring = { .may_be_idle = z->kasp->nkeys == 0 };
	struct zw_zone_state *s = &z->state;
	const bool rolls = !z->kasp->offline_ksk;
	size_t changes;
	int status = -1;

	if ((rolls && zw_recover_keys(s, e) != 0) || decide(z, plan, e) != 0 ||
	    (makes_first_keys(plan) &&
		zw_publishing_check_first_keys(z, e) != 0) ||
	    (rolls && zw_plan_apply(plan, s, e) != 0) ||
	    zw_ring_as_planned(&ring, z, zw_publishing_compose(z, e), e) != 0 ||
	    draft(z, &ring, e) != 0) {
		zw_keyring_free(&ring);
		return -1;
	}
	if (rolls && (status = zw_publishing_announce_keys(z, e)) != 0) {
		zw_keyring_free(&ring);
		zw_plan_free(plan);
		*plan = (struct zw_plan){ 0 };
		return wait_for_keys(z, status, e);
	}
	changes = s->changes.count;
	/* The next run can then tell that there is nothing to do. */
	if ((status = publish(z, e)) == 0 && s->lock != NULL &&
	    !z->has_old_faults)
		(void)zw_publishing_digest(z, &ring, &s->status.digest, e);
	z->has_stored_steps = s->changes.count < changes;
	zw_keyring_free(&ring);
	return status;
}

/*
 * Expired signatures look the same after an outage as under a clock that is
 * ahead.
 */
static bool
restart_after_lapse(struct zw_publishing *z)
{
	if (!zw_publishing_has_lapsed(z))
		return false;
	zw_warn(&z->ctx, ZW_RULE_LAPSED, NULL,
	    "by this clock its signatures expired at %s, so this run takes no "
	    "key step, and all waits start again",
	    ZW_TIME(zw_publishing_expiry(z)));
	zw_ledger_restart(&z->state.ledger, z->last_run, z->ctx.now);
	z->state.ledger_changed = true;
	return true;
}

static int
sign(struct zw_publishing *z, struct zw_plan *plan, struct zw_error *e)
{
	int status;

	z->state.status.digest = (struct zw_sha256){ 0 };
	zw_plan_free(plan);
	*plan = (struct zw_plan){ 0 };
	if (zw_publishing_reconcile(z, e) != 0)
		return -1;
	status = restart_after_lapse(z) && !z->kasp->offline_ksk ?
	    zw_publishing_stand_still(z, e) :
	    roll_and_sign(z, plan, e);
	if (status != 0 && !z->release.is_out) {
		/* What is stored holds, and no later run would tell of it. */
		if (z->state.settings.is_written)
			zw_publishing_report_settings(z);
		if (z->has_stored_steps)
			zw_publishing_report_steps(z, plan);
		return status;
	}
	if (has_steps(plan))
		z->outcome.health.result = ZW_CHANGED;
	return zw_publishing_report(z, plan, e) != 0 ? -1 : status;
}

int
zw_publishing_update(struct zw_publishing *z, struct zw_error *e)
{
	struct zw_plan plan = { 0 };
	int status;

	zw_publishing_review_source(z);
	zw_publishing_mend_history(z);
	status = zw_publishing_copy_keys(z, e) != 0 || settle(z, e) != 0 ?
	    -1 :
	    examine(z, &plan, e);

	if (status >= 0)
		status = status > 0 ? rest(z, &plan, e) : sign(z, &plan, e);
	if (status == 0 && plan.state != NULL && !z->outcome.pending) {
		struct zw_error cause;

		if (zw_publishing_ask_parent(z, &plan, &cause) != 0)
			zw_report(&z->ctx, ZW_LEVEL_ERROR, &cause);
	}
	zw_plan_free(&plan);
	return status;
}
