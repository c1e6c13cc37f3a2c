/* The gate's verdicts on steps from one version to the next. */
#include "check/gate.h"
#include "zone.h"

enum {
	KSK,
	ZSK,
	NEW_KSK,
	NEW_ZSK,
	KEYS
};

/* What the gate has said of a version. */
struct verdict {
	uint64_t errors;
	enum zw_code rule; /* of the first */
	int64_t safe_from;
};

/*
 * Offers a version at TIME, and serves it if it passes.  USES has a letter for
 * each key: "s" if it signs, "p" if it is only published, and else "-".
 */
static struct verdict
offer(struct zone *z, int64_t time, const char uses[KEYS])
{
	struct zw_findings faults = { 0 };
	struct zw_version v = { 0 };
	struct verdict verdict = { 0 };
	struct zw_role roles[KEYS];

	z->ctx.now = time;
	for (size_t i = 0; i < KEYS; i++) {
		struct zw_key *key = z->state.ring.at[i].key;
		const bool signs = uses[i] == 's';

		roles[i] = (struct zw_role){ key, .published = uses[i] != '-',
			.ksk = signs && zw_key_is_ksk(key),
			.zsk = signs && zw_key_is_zsk(key), .active = signs };
	}
	zone_sign(z, roles, KEYS, &v);
	zw_findings_free(&z->warnings);
	MUST(z,
	    zw_gate_judge(&(struct zw_gate){ .ctx = &z->ctx,
			      .ledger = &z->state.ledger,
			      .version = &v },
		&faults, &z->e) == 0);
	if (faults.errors > 0)
		verdict = (struct verdict){ faults.errors, faults.at->code,
			faults.at->safe_from };
	else
		zone_serve(z, &v);
	zw_findings_free(&faults);
	zw_version_free(&v);
	return verdict;
}

static bool
passes(struct zone *z, int64_t time, const char *uses)
{
	return offer(z, time, uses).errors == 0;
}

/* Whether RULE refuses the version at TIME, and no wait alone would help. */
static bool
refused(struct zone *z, int64_t time, const char *uses, enum zw_code rule)
{
	const struct verdict v = offer(z, time, uses);

	return v.rule == rule && v.safe_from == 0;
}

/* Whether RULE refuses it a second before TIME, names TIME, and then yields. */
static bool
passes_from(struct zone *z, int64_t time, const char *uses, enum zw_code rule)
{
	const struct verdict v = offer(z, time - 1, uses);

	return v.rule == rule && v.safe_from == time && passes(z, time, uses);
}

/* By START the first two keys have long signed, under a DS. */
static void
establish(struct zone *z)
{
	zone_open(z, "");
	zone_add_key(z, 257, "a");
	zone_add_key(z, 256, "b");
	zone_add_key(z, 257, "c");
	zone_add_key(z, 256, "d");
	CHECK(passes(z, START - 7 * ZW_DAY, "ss--"));
	zone_see_ds(z, z->state.ring.at[KSK].key, ZW_DAY, false);
}

static void
new_signatures_by_the_same_keys_pass_in_silence(void)
{
	struct zone z;

	establish(&z);
	CHECK(passes(&z, START, "ss--") && z.warnings.count == 0);
	zone_close(&z);
}

static void
a_zsk_comes_and_goes_no_faster_than_caches_follow(void)
{
	const int64_t swap = START + KEYS_CACHED;
	struct zone z;

	establish(&z);
	CHECK(refused(&z, START, "sp-s", ZW_RULE_KEY_EARLY));
	CHECK(passes(&z, START, "ss-p"));
	CHECK(passes_from(&z, swap, "sp-s", ZW_RULE_KEY_EARLY));
	CHECK(passes_from(&z, swap + DATA_CACHED, "s--s", ZW_RULE_KEY_GONE));
	zone_close(&z);
}

static void
a_ksk_signs_while_a_cache_may_have_its_ds(void)
{
	const int64_t seen = START + 3 * ZW_DAY;
	struct zone z;

	establish(&z);
	CHECK(passes(&z, START, "sss-"));
	CHECK(refused(&z, seen, "-ss-", ZW_RULE_DS_PATH));
	zone_see_ds(&z, z.state.ring.at[NEW_KSK].key, ZW_DAY, false);
	CHECK(passes_from(&z, seen + DS_CACHED, "-ss-", ZW_RULE_DS_PATH));
	zone_close(&z);
}

static void
a_changed_zone_needs_a_later_serial(void)
{
	struct zone z;

	establish(&z);
	z.serial--;
	CHECK(refused(&z, START, "ss--", ZW_RULE_SERIAL));
	z.serial = UINT32_C(1) << 31 | 1;
	CHECK(refused(&z, START, "ss--", ZW_RULE_SERIAL));
	z.serial = 1;
	CHECK(passes(&z, START, "ss--"));
	zone_close(&z);
}

static void
a_waiver_turns_its_own_rule_into_a_warning(void)
{
	struct zone z;

	establish(&z);
	z.ctx.waived[ZW_RULE_KEY_GONE] = true;
	CHECK(refused(&z, START, "sp-s", ZW_RULE_KEY_EARLY));
	z.ctx.waived[ZW_RULE_KEY_EARLY] = true;
	CHECK(passes(&z, START, "sp-s"));
	CHECK(z.warnings.count > 0 && z.warnings.at->code == ZW_RULE_KEY_EARLY);

	/* Harm that is published already refuses no later version. */
	z.ctx.waived[ZW_RULE_KEY_EARLY] = false;
	CHECK(passes(&z, START + 1, "sp-s"));
	zone_close(&z);
}

/* Whether the ZSK may sign at once, if the clock is doubted from SINCE on. */
static bool
passes_after_doubt(int64_t since)
{
	const int64_t now = START + 9 * ZW_DAY;
	struct zone z;
	bool passed;

	establish(&z);
	CHECK(passes(&z, START, "ss-p"));
	zw_ledger_restart(&z.state.ledger, since, now);
	passed = passes(&z, now, "sp-s");
	zone_close(&z);
	return passed;
}

static void
a_doubted_clock_restarts_only_the_waits_that_were_running(void)
{
	CHECK(!passes_after_doubt(START + KEYS_CACHED - 1));
	CHECK(passes_after_doubt(START + KEYS_CACHED));
}

int
main(void)
{
	RUN(new_signatures_by_the_same_keys_pass_in_silence);
	RUN(a_zsk_comes_and_goes_no_faster_than_caches_follow);
	RUN(a_ksk_signs_while_a_cache_may_have_its_ds);
	RUN(a_changed_zone_needs_a_later_serial);
	RUN(a_waiver_turns_its_own_rule_into_a_warning);
	RUN(a_doubted_clock_restarts_only_the_waits_that_were_running);
	return check_failures > 0;
}
