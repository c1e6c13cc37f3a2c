/* The planner's steps, each at the second that RFC 7583 gives for it. */
#include "rollover/plan.h"
#include "zone.h"

#define SAFETY ZW_HOUR /* the default publish-safety and retire-safety */
#define STEP(action) (1U << ZW_DO_##action)
#define NEW_KEY (STEP(CREATE) | STEP(PUBLISH))
#define POLICY                                         \
	"keys { ksk lifetime unlimited algorithm 13; " \
	"zsk lifetime unlimited algorithm 13; };"

/* Takes the steps that are due at TIME, and returns them as a set. */
static unsigned
decide(struct zone *z, int64_t time, struct zw_plan_params params)
{
	struct zw_plan plan = { 0 };
	unsigned steps = 0;

	z->ctx.now = time;
	params.kasp = z->kasp;
	MUST(z,
	    zw_plan_start(&plan, &z->state, &params, &z->e) == 0 &&
		zw_plan_decide(&plan, &z->e) == 0 &&
		zw_plan_apply(&plan, &z->state, &z->e) == 0);
	ZW_EACH_KEY(k, &plan) {
		for (unsigned action = 0; action < ZW_ACTIONS; action++)
			steps |= k->taken[action] != 0 ? 1U << action : 0;
	}
	zw_plan_free(&plan);
	return steps;
}

static void
publish(struct zone *z)
{
	struct zw_version v = { 0 };

	zone_sign(z, z->state.ring.at, z->state.ring.count, &v);
	zone_serve(z, &v);
	zw_version_free(&v);
}

/* The same as decide(), and publishes the result. */
static unsigned
run(struct zone *z, int64_t time)
{
	const unsigned steps = decide(z, time, (struct zw_plan_params){ 0 });

	publish(z);
	return steps;
}

/* Whether just these STEPS come at TIME, and none a second earlier. */
static bool
due_at(struct zone *z, int64_t time, unsigned steps)
{
	return run(z, time - 1) == 0 && run(z, time) == steps;
}

static const struct zw_key *
newest_ksk(const struct zone *z)
{
	size_t i = z->state.ring.count - 1;

	while (!zw_key_is_ksk(z->state.ring.at[i].key))
		i--;
	return z->state.ring.at[i].key;
}

/* By START the zone is secure, and its DS was seen with that TTL. */
static void
establish(struct zone *z, uint32_t ds_ttl, bool through_cache)
{
	zone_open(z, POLICY);
	run(z, START - 9 * ZW_DAY);
	CHECK(run(z, START - 8 * ZW_DAY) == STEP(SYNC_PUBLISH));
	zone_see_ds(z, newest_ksk(z), ds_ttl, through_cache);
	CHECK(run(z, START - ZW_DAY) == 0);
}

/* Starts a KSK rollover at START, and returns when the CDS has changed. */
static int64_t
roll_to_cds(struct zone *z)
{
	const int64_t time = START + KEYS_CACHED + SAFETY;

	CHECK(decide(z, START, (struct zw_plan_params){ .start_ksk = true }) ==
	    (STEP(RETIRE) | NEW_KEY));
	publish(z);
	CHECK(due_at(z, time, STEP(SYNC_PUBLISH) | STEP(SYNC_DELETE)));
	return time;
}

static void
a_new_zone_is_signed_at_once_and_asks_for_its_ds_later(void)
{
	struct zone z;

	zone_open(&z, POLICY);
	CHECK(run(&z, START) == (NEW_KEY | STEP(ACTIVATE)));
	CHECK(z.state.ring.count == 2);
	CHECK(due_at(&z, START + DATA_CACHED + SAFETY, STEP(SYNC_PUBLISH)));
	zone_close(&z);
}

static void
a_zsk_is_published_before_it_signs_and_after(void)
{
	const int64_t swap = START + KEYS_CACHED + SAFETY;
	struct zone z;

	establish(&z, ZW_DAY, false);
	CHECK(decide(&z, START, (struct zw_plan_params){ .start_zsk = true }) ==
	    (STEP(RETIRE) | NEW_KEY));
	publish(&z);
	CHECK(due_at(&z, swap, STEP(ACTIVATE) | STEP(INACTIVATE)));
	CHECK(due_at(&z, swap + DATA_CACHED + SAFETY, STEP(DELETE)));
	zone_close(&z);
}

static void
a_wait_counts_from_publication(void)
{
	const int64_t late = START + 5 * ZW_DAY;
	struct zone z;

	establish(&z, ZW_DAY, false);
	decide(&z, START, (struct zw_plan_params){ .start_zsk = true });
	CHECK(run(&z, late) == 0);
	CHECK(due_at(&z, late + KEYS_CACHED + SAFETY,
	    STEP(ACTIVATE) | STEP(INACTIVATE)));
	zone_close(&z);
}

/* The old KSK goes when its DS, seen with that TTL, has had LIFE to expire. */
static void
check_ksk_rollover(uint32_t ttl, bool through_cache, int64_t life)
{
	struct zone z;
	int64_t seen;

	establish(&z, ttl, through_cache);
	seen = roll_to_cds(&z) + 20 * ZW_DAY;
	CHECK(run(&z, seen) == 0);
	zone_see_ds(&z, newest_ksk(&z), ttl, through_cache);
	CHECK(due_at(&z, seen + life + SAFETY, STEP(DELETE)));
	zone_close(&z);
}

static void
a_ksk_stays_until_its_ds_has_left_the_caches(void)
{
	check_ksk_rollover(600, false, 600 + ZW_HOUR);
}

static void
a_ds_ttl_from_a_cache_counts_as_at_least_the_policys(void)
{
	check_ksk_rollover(600, true, DS_CACHED);
	check_ksk_rollover(2 * ZW_DAY, true, ZW_DAY + DS_CACHED);
}

/* Someone may have put the old DS back by hand since the parent was seen. */
static void
a_ksk_stays_until_the_parent_is_seen_after_its_cds_has_gone(void)
{
	const int64_t later = START + 20 * ZW_DAY;
	const struct zw_key *old, *new;
	struct zone z;

	/* The zone has no CDS, so the ledger shows no DS that may yet come. */
	zone_open(&z, POLICY "cds-digest-types { }; cdnskey no;");
	run(&z, START - 9 * ZW_DAY);
	run(&z, START - 8 * ZW_DAY);
	old = newest_ksk(&z);
	zone_see_ds(&z, old, ZW_DAY, false);
	decide(&z, START, (struct zw_plan_params){ .start_ksk = true });
	publish(&z);
	new = newest_ksk(&z);
	zone_see_ds(&z, new, ZW_DAY, false);
	CHECK(run(&z, START + ZW_DAY) ==
	    (STEP(SYNC_PUBLISH) | STEP(SYNC_DELETE)));
	CHECK(run(&z, later) == 0);
	zone_see_ds(&z, new, ZW_DAY, false);
	CHECK(run(&z, later) == STEP(DELETE));
	CHECK(!zw_keyring_find(&z.state.ring, old->rr.rdata)->published);
	zone_close(&z);
}

/*
 * Whether the parent should have a DS for KEY now, and what it has yet to do.
 */
static bool
asks(struct zone *z, const struct zw_kasp *kasp, const struct zw_key *key,
    bool wanted, enum zw_parent_action action)
{
	struct zw_plan plan = { 0 };
	bool right = false;

	MUST(z,
	    zw_plan_start(&plan, &z->state,
		&(struct zw_plan_params){ .kasp = kasp }, &z->e) == 0);
	ZW_EACH_KEY(k, &plan) {
		right |= k->key == key &&
		    zw_plan_wants_ds(&plan, k) == wanted &&
		    zw_plan_parent_action(&plan, k) == action;
	}
	zw_plan_free(&plan);
	return right;
}

static void
the_parent_is_asked_to_swap_the_ds_until_it_has(void)
{
	const struct zw_key *old, *new;
	struct zone z;

	establish(&z, ZW_DAY, false);
	old = newest_ksk(&z);
	CHECK(asks(&z, z.kasp, old, true, ZW_KEEP_DS));
	z.ctx.now = roll_to_cds(&z) + ZW_DAY;
	new = newest_ksk(&z);
	CHECK(asks(&z, z.kasp, old, false, ZW_REMOVE_DS));
	CHECK(asks(&z, z.kasp, new, true, ZW_ADD_DS));
	zone_see_ds(&z, new, ZW_DAY, false);
	CHECK(asks(&z, z.kasp, old, false, ZW_KEEP_DS));
	CHECK(asks(&z, z.kasp, new, true, ZW_KEEP_DS));
	zone_close(&z);
}

static void
a_ds_that_is_ahead_of_its_cds_may_stay(void)
{
	struct zone z;

	establish(&z, ZW_DAY, false);
	decide(&z, START, (struct zw_plan_params){ .start_ksk = true });
	publish(&z);
	zone_see_ds(&z, newest_ksk(&z), ZW_DAY, false);
	CHECK(asks(&z, z.kasp, newest_ksk(&z), false, ZW_KEEP_DS));
	CHECK(asks(&z, NULL, newest_ksk(&z), false, ZW_KEEP_DS));
	zone_close(&z);
}

static void
no_ds_is_wanted_for_a_revoked_key(void)
{
	const struct zw_key *ksk, *revoked;
	struct zone z;

	zone_open(&z, POLICY);
	ksk = zone_add_key(&z, 257, "a");
	revoked = zone_add_key(&z, 257 | ZW_FLAG_REVOKE, "b");
	CHECK(asks(&z, NULL, ksk, true, ZW_KEEP_DS));
	CHECK(asks(&z, NULL, revoked, false, ZW_KEEP_DS));
	zone_close(&z);
}

static void
a_key_without_an_activation_time_stays_in_reserve(void)
{
	struct zw_key_spec spec = { APEX, ZW_DNSKEY, 256, 13 };
	struct zone z;

	establish(&z, ZW_DAY, false);
	zw_timing_set(&spec.timing, ZW_PUBLISH, START);
	MUST(&z, zw_state_make_key(&z.state, spec, &z.e) != NULL);
	CHECK(run(&z, START) == 0);
	CHECK(run(&z, START + 9 * ZW_DAY) == 0);
	zone_close(&z);
}

static void
only_a_key_that_has_just_stopped_signing_hands_over(void)
{
	struct zw_key_state state = { .exists = true, .zsk = true };
	struct zw_timing timing = { 0 };

	state.of[ZW_STATE_DNSKEY] = ZW_OMNIPRESENT;
	state.of[ZW_STATE_ZRRSIG] = ZW_HIDDEN;
	CHECK(!zw_key_hands_over(&state, &timing));
	state.of[ZW_STATE_ZRRSIG] = ZW_UNRETENTIVE;
	CHECK(zw_key_hands_over(&state, &timing));
	state.compromised = START;
	CHECK(!zw_key_hands_over(&state, &timing));
	state.compromised = 0;
	state.of[ZW_STATE_DNSKEY] = ZW_UNRETENTIVE;
	CHECK(!zw_key_hands_over(&state, &timing));
	state.of[ZW_STATE_DNSKEY] = ZW_OMNIPRESENT;
	zw_timing_set(&timing, ZW_DELETE, START);
	CHECK(!zw_key_hands_over(&state, &timing));
}

static void
the_parent_is_not_asked_for_a_key_that_the_plan_leaves_alone(void)
{
	const struct zw_key *revoked;
	struct zone z;

	establish(&z, ZW_DAY, false);
	revoked = zone_add_key(&z, 257 | ZW_FLAG_REVOKE, "b");
	CHECK(asks(&z, z.kasp, revoked, false, ZW_KEEP_DS));
	zone_see_ds(&z, revoked, ZW_DAY, false);
	CHECK(asks(&z, z.kasp, revoked, false, ZW_KEEP_DS));
	CHECK(asks(&z, NULL, revoked, false, ZW_KEEP_DS));
	zone_close(&z);
}

/* Whether a ZSK that was activated at TIME takes the place of the zone's own.
 */
static bool
displaces(int64_t time)
{
	struct zw_key_spec spec = { APEX, ZW_DNSKEY, 256, 13,
		.tag_max = UINT16_MAX };
	const struct zw_key *key;
	struct zone z;
	bool stays;

	establish(&z, ZW_DAY, false);
	ZW_EACH(const struct zw_role, role, &z.state.ring) {
		if (zw_key_is_zsk(role->key))
			spec.state = &role->key->state;
	}
	zw_timing_set(&spec.timing, ZW_PUBLISH, time);
	zw_timing_set(&spec.timing, ZW_ACTIVATE, time);
	MUST(&z, (key = zw_state_make_key(&z.state, spec, &z.e)) != NULL);
	CHECK((run(&z, START) & STEP(RETIRE)) != 0);
	stays = key->state.of[ZW_STATE_GOAL] == ZW_OMNIPRESENT;
	zone_close(&z);
	return stays;
}

static void
of_two_keys_for_one_line_the_younger_stays(void)
{
	CHECK(displaces(START - ZW_DAY));
	CHECK(!displaces(START - 20 * ZW_DAY));
}

static void
a_ksk_is_not_revoked_for_the_sake_of_a_zsk(void)
{
	struct zone z;
	unsigned steps = 0;

	zone_open(&z, POLICY "rfc5011 yes;");
	run(&z, START - 90 * ZW_DAY);
	run(&z, START - 89 * ZW_DAY);
	zone_see_ds(&z, newest_ksk(&z), ZW_DAY, false);
	run(&z, START - ZW_DAY);
	z.ctx.now = roll_to_cds(&z) + ZW_HOUR;
	zone_see_ds(&z, newest_ksk(&z), ZW_DAY, false);
	for (int64_t day = 1; day <= 30; day++)
		steps |= run(&z, START + day * ZW_DAY);
	CHECK(steps == 0);
	CHECK(run(&z, START + 31 * ZW_DAY) == STEP(REVOKE));
	zone_close(&z);
}

static void
all_algorithms_leave_a_zone_together(void)
{
	const int64_t end = START + 20 * ZW_DAY;
	struct zone z;

	zone_open(&z,
	    "keys { csk lifetime unlimited algorithm 13; csk lifetime "
	    "unlimited algorithm 15; };");
	run(&z, START - 9 * ZW_DAY);
	run(&z, START - 8 * ZW_DAY);
	zone_see_ds(&z, newest_ksk(&z), ZW_DAY, false);
	z.kasp = zw_kasp_built_in("insecure");
	run(&z, START);
	zw_timing_set(&z.state.ring.at[0].key->timing, ZW_DELETE, end);
	for (int64_t time = START + ZW_DAY; time < end; time += ZW_DAY) {
		z.ctx.now = time;
		zone_see_ds(&z, NULL, ZW_DAY, false);
		CHECK((run(&z, time) & STEP(DELETE)) == 0);
	}
	CHECK((decide(&z, end, (struct zw_plan_params){ 0 }) & STEP(DELETE)) !=
	    0);
	zone_close(&z);
}

int
main(void)
{
	RUN(a_new_zone_is_signed_at_once_and_asks_for_its_ds_later);
	RUN(a_zsk_is_published_before_it_signs_and_after);
	RUN(a_wait_counts_from_publication);
	RUN(a_ksk_stays_until_its_ds_has_left_the_caches);
	RUN(a_ds_ttl_from_a_cache_counts_as_at_least_the_policys);
	RUN(a_ksk_stays_until_the_parent_is_seen_after_its_cds_has_gone);
	RUN(the_parent_is_asked_to_swap_the_ds_until_it_has);
	RUN(a_ds_that_is_ahead_of_its_cds_may_stay);
	RUN(no_ds_is_wanted_for_a_revoked_key);
	RUN(a_key_without_an_activation_time_stays_in_reserve);
	RUN(only_a_key_that_has_just_stopped_signing_hands_over);
	RUN(the_parent_is_not_asked_for_a_key_that_the_plan_leaves_alone);
	RUN(of_two_keys_for_one_line_the_younger_stays);
	RUN(a_ksk_is_not_revoked_for_the_sake_of_a_zsk);
	RUN(all_algorithms_leave_a_zone_together);
	return check_failures > 0;
}
