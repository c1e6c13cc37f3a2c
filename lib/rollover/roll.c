#include "rollover/roll.h"
#include "state/record.h"

static int
settle(struct zw_zone_state *s, struct zw_plan_params *params,
    struct zw_error *e)
{
	if (s->settings.is_damaged && params->kasp == NULL)
		return zw_fail_as(e, ZW_RULE_STATE,
		    "the settings beside %s are damaged: give the policy again",
		    s->ledger_path);
	if (zw_state_settle(s,
		(struct zw_settings_sources){ .policy = params->kasp }, e) != 0)
		return -1;
	params->kasp = s->settings.kasp;
	return 0;
}

static void
record(const struct zw_zone_state *s, const struct zw_plan *plan,
    struct zw_buf *report)
{
	char prefix[ZW_NAME_TEXT_SIZE + 2];
	struct zw_buf text = { 0 };

	(void)snprintf(prefix, sizeof(prefix), "%s: ", ZW_NAME(s->apex));
	zw_put_settings_change(&text, &s->settings, prefix);
	zw_record_lines(s, "settings", zw_text(zw_buf_text(&text)));
	zw_put_bytes(report, zw_buf_bytes(&text));
	text.len = 0;
	zw_put_plan_steps(&text, plan);
	zw_record_lines(s, "step", zw_text(zw_buf_text(&text)));
	zw_buf_free(&text);
}

int
zw_roll(struct zw_zone_state s, const uint8_t *zone,
    struct zw_plan_params params, const struct zw_parents *parents,
    struct zw_buf *report, struct zw_error *e)
{
	struct zw_plan plan = { 0 };
	int status = -1;

	if (zw_state_open(&s, zone, e) == 0 &&
	    zw_state_check_clock(&s, e) >= 0 && settle(&s, &params, e) == 0 &&
	    zw_state_see_parent(&s, parents, e) == 0 &&
	    zw_plan_start(&plan, &s, &params, e) == 0 &&
	    zw_plan_decide(&plan, e) == 0 &&
	    (s.lock == NULL || zw_plan_apply(&plan, &s, e) == 0) &&
	    zw_state_commit(&s, e) == 0) {
		zw_plan_review(&plan);
		record(&s, &plan, report);
		status = zw_put_plan_report(report, &plan, e);
	}
	zw_plan_free(&plan);
	zw_state_close(&s);
	return status;
}
