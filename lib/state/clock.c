/* A clock that is behind the state: one of the two is wrong. */
#include "state/state.h"

/*
 * Hosts that share a state, and a clock that is being corrected, differ a
 * little.
 */
#define SLACK 300

/*
 * The aspect whose state changes with each event, and whether its record comes.
 */
static const struct {
	enum zw_event event;
	enum zw_aspect aspect;
	bool comes;
} steps[] = {
	{ ZW_PUBLISH, ZW_STATE_DNSKEY, true },
	{ ZW_ACTIVATE, ZW_STATE_ZRRSIG, true },
	{ ZW_ACTIVATE, ZW_STATE_KRRSIG, true },
	{ ZW_SYNC_PUBLISH, ZW_STATE_DS, true },
	{ ZW_SYNC_DELETE, ZW_STATE_DS, false },
	{ ZW_INACTIVE, ZW_STATE_ZRRSIG, false },
	{ ZW_INACTIVE, ZW_STATE_KRRSIG, false },
	{ ZW_DELETE, ZW_STATE_DNSKEY, false },
};

static int64_t
last_change(const struct zw_key *key)
{
	const struct zw_key_state *state = &key->state;
	int64_t last = ZW_MAX(state->compromised,
	    ZW_MAX(state->ds_published, state->ds_removed));

	for (enum zw_aspect aspect = 0; aspect < ZW_STATE_GOAL; aspect++)
		last = ZW_MAX(last, state->changed[aspect]);
	return last;
}

/*
 * The time of a step that has not been taken was set by someone else, and
 * stays.
 */
static void
rewind_key(struct zw_key *key, int64_t now)
{
	struct zw_key_state *state = &key->state;
	int64_t *times[] = { &state->compromised, &state->ds_published,
		&state->ds_removed, &key->timing.at[ZW_CREATED] };

	for (size_t i = 0; i < ZW_COUNT(steps); i++) {
		const enum zw_aspect aspect = steps[i].aspect;
		int64_t *time = &key->timing.at[steps[i].event];

		if (state->of[aspect] != ZW_UNSTATED &&
		    state->changed[aspect] >= *time &&
		    (steps[i].comes || !zw_state_is_present(state->of[aspect])))
			*time = ZW_MIN(*time, now);
	}
	for (enum zw_aspect aspect = 0; aspect < ZW_STATE_GOAL; aspect++)
		state->changed[aspect] = ZW_MIN(state->changed[aspect], now);
	for (size_t i = 0; i < ZW_COUNT(times); i++)
		*times[i] = ZW_MIN(*times[i], now);
}

static void
rewind_followup(struct zw_followup *f, int64_t now)
{
	for (enum zw_hook hook = 0; hook < ZW_HOOKS; hook++)
		f->hooks[hook].missed_since =
		    ZW_MIN(f->hooks[hook].missed_since, now);
	for (size_t i = 0; i < f->servers.count; i++) {
		struct zw_name_server *server = &f->servers.at[i];

		server->answered = ZW_MIN(server->answered, now);
		server->behind_since = ZW_MIN(server->behind_since, now);
	}
	f->awaits_parent = ZW_MIN(f->awaits_parent, now);
	f->salt_since = ZW_MIN(f->salt_since, now);
}

int
zw_state_check_clock(struct zw_zone_state *s, struct zw_error *e)
{
	const int64_t now = s->ctx->now,
		      last = ZW_MAX(s->ledger.updated, s->status.last_run);

	if (last <= now + SLACK)
		return 0;
	if (zw_refuse(s->ctx, ZW_RULE_CLOCK, NULL, e,
		"the clock says %s, but the zone had a run at %s", ZW_TIME(now),
		ZW_TIME(last)) != 0)
		return -1;
	for (size_t i = 0; i < s->ring.count; i++) {
		struct zw_key *key = s->ring.at[i].key;

		if (last_change(key) <= now)
			continue;
		if (zw_state_change_key(s, key, false, e) != 0)
			return -1;
		rewind_key(key, now);
	}
	zw_keyring_advance(&s->ring, now);
	zw_ledger_restart(&s->ledger, now, now);
	s->ledger_changed = true;
	rewind_followup(&s->followup, now);
	memset(s->status.gaps, 0, sizeof(s->status.gaps));
	s->status.last_run = now;
	s->status.last_success = ZW_MIN(s->status.last_success, now);
	if (zw_state_commit(s, e) != 0 ||
	    (s->lock != NULL && s->dir != NULL &&
		zw_status_write(&s->status, s->dir, e) != 0))
		return -1;
	return 1;
}

bool
zw_state_look_back(struct zw_zone_state *s)
{
	const int64_t now = s->ctx->now;
	int64_t last = s->ledger.updated;
	size_t kept = 0;

	for (size_t i = 0; i < s->ring.count; i++) {
		const struct zw_key *key = s->ring.at[i].key;

		last = ZW_MAX(last,
		    ZW_MAX(last_change(key), key->timing.at[ZW_CREATED]));
	}
	if (last <= now + SLACK)
		return false;
	for (size_t i = 0; i < s->ring.count; i++) {
		struct zw_key *key = s->ring.at[i].key;

		if (key->timing.at[ZW_CREATED] > now &&
		    !zw_timing_past(&key->timing, ZW_PUBLISH, now)) {
			zw_key_free(key);
			continue;
		}
		key->state = (struct zw_key_state){ key->state.exists,
			key->state.ksk, key->state.zsk };
		s->ring.at[kept++] = zw_role_at(key, now);
	}
	s->ring.count = kept;
	zw_state_drop_ledger(s);
	return true;
}
