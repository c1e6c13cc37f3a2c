/* What the operator is told of a zone. */
#include "publish/publishing.h"
#include "state/record.h"

/*
 * Our own steps and settings draw these, and zone-lint is the place for the
 * first.
 */
static bool
is_noise(const struct zw_publishing *z, enum zw_code rule)
{
	switch (rule) {
	case ZW_RULE_EXPIRE_OUTLASTS:
	case ZW_RULE_SIGNATURE_KEYLESS:
		return true;
	case ZW_RULE_CDS_DIFFERS:
		return !z->kasp->cdnskey || z->kasp->cds_digests == 0;
	case ZW_RULE_KEYSET_EXPIRES:
		/* The response's end is the next step, and is judged apart. */
		return z->outcome.health.next_step != 0 || z->is_said[rule];
	case ZW_RULE_NSEC3_SALT:
		return z->kasp->salt_lifetime != 0 || z->is_said[rule] ||
		    z->is_renewal;
	case ZW_RULE_SERIAL_AHEAD:
		return zw_publishing_has_version(z);
	case ZW_RULE_CHAIN_DROPPED:
		return !z->ctx.waived[rule];
	default:
		return z->is_said[rule] ||
		    (z->is_renewal && !zw_rule_is(rule, ZW_OF_STEP) &&
			rule != ZW_RULE_COMMAND_MISSING);
	}
}

static bool
was_said(const struct zw_findings *findings, const struct zw_finding *f)
{
	for (size_t i = 0; i < findings->count; i++) {
		const struct zw_finding *old = &findings->at[i];

		if (old->level == f->level && old->code == f->code &&
		    old->type == f->type && old->at.line == f->at.line &&
		    f->owner == NULL && strcmp(old->text, f->text) == 0)
			return true;
	}
	return false;
}

void
zw_publishing_hear(void *arg, const struct zw_finding *f)
{
	struct zw_publishing *z = arg;

	if (f->level == ZW_LEVEL_WARNING ?
		is_noise(z, f->code) :
		f->level == ZW_LEVEL_ERROR && was_said(&z->outcome.findings, f))
		return;
	/* Whether a slip is an error shows once the zone has been signed. */
	if (f->level == ZW_LEVEL_WARNING &&
	    (zw_rule_is(f->code, ZW_OF_SLIP) || f->code == ZW_RULE_LAST_LINE ||
		f->code == ZW_RULE_UNLOADABLE))
		zw_findings_add(&z->slips, f);
	else
		zw_findings_add(&z->outcome.findings, f);
}

void
zw_publishing_mute(struct zw_publishing *z)
{
	for (size_t i = 0; i < z->outcome.findings.count; i++)
		if (z->outcome.findings.at[i].level == ZW_LEVEL_WARNING &&
		    z->outcome.findings.at[i].code != ZW_RULE_COMMAND_MISSING)
			z->is_said[z->outcome.findings.at[i].code] = true;
	for (size_t i = 0; i < z->slips.count; i++)
		z->is_said[z->slips.at[i].code] = true;
}

void
zw_publishing_say(struct zw_publishing *z, const char *format, ...)
{
	struct zw_error line;

	ZW_FORMAT(&line, NULL, format);
	zw_putf(&z->outcome.report, "%s: %s\n", ZW_NAME(z->member->zone),
	    line.text);
}

/* Records the lines of the report from START on. */
static void
record_from(struct zw_publishing *z, const char *event, size_t start)
{
	const struct zw_buf *report = &z->outcome.report;

	if (report->len > start)
		zw_record_lines(&z->state, event,
		    (struct zw_text){ (const char *)report->data + start,
			report->len - start });
}

void
zw_publishing_report_settings(struct zw_publishing *z)
{
	const size_t start = z->outcome.report.len;
	char prefix[ZW_NAME_TEXT_SIZE + 2];

	(void)snprintf(prefix, sizeof(prefix),
	    "%s: ", ZW_NAME(z->member->zone));
	zw_put_settings_change(&z->outcome.report, &z->state.settings, prefix);
	record_from(z, "settings", start);
}

void
zw_publishing_report_steps(struct zw_publishing *z, const struct zw_plan *p)
{
	const size_t start = z->outcome.report.len;

	zw_put_plan_steps(&z->outcome.report, p);
	record_from(z, "step", start);
}

int
zw_publishing_report(struct zw_publishing *z, const struct zw_plan *p,
    struct zw_error *e)
{
	const struct zw_release *r = &z->release;
	struct zw_buf *report = &z->outcome.report;
	size_t start;
	int shown = 0;

	zw_publishing_report_settings(z);
	start = report->len;
	zw_publishing_report_steps(z, p);
	if (!r->is_out && r->signing.changed) {
		zw_publishing_say(z, "would %s %s, with serial %" PRIu32,
		    r->previous.zone != NULL ? "replace" : "make",
		    z->outcome.file, r->zone->serial);
		zw_put_bytes(report, zw_buf_bytes(&z->differences));
	}
	/* A dry run has not published the keys that the DS would be for. */
	if (r->is_out && p->state != NULL &&
	    (report->len > start ||
		(z->state.status.failed && z->outcome.replaced)))
		shown = zw_put_parent_request(report, p, e);
	z->has_asked_parent = shown > 0;
	return shown < 0 ? -1 : 0;
}

void
zw_publishing_record_refusal(struct zw_publishing *z)
{
	const struct zw_findings *findings = &z->outcome.findings;
	uint64_t hash = zw_short_hash((struct zw_bytes){ z->source_sum.octets,
	    sizeof(z->source_sum) });
	size_t first = findings->count;
	struct zw_error text;

	for (size_t i = findings->count; i-- > 0;)
		if (findings->at[i].level == ZW_LEVEL_ERROR) {
			hash = 31 * hash + findings->at[i].code;
			first = i;
		}
	if (first == findings->count || hash == z->state.status.refusal)
		return;
	z->state.status.refusal = hash;
	zw_error_of(&text, &z->ctx.codes, &findings->at[first]);
	zw_record(&z->state, "refusal",
	    json_pack("{ss? so}", "rule", zw_rule_name(text.code), "text",
		zw_json_text(text.text)));
}

void
zw_health_forecast(struct zw_health *h, struct zw_buf *next,
    const struct zw_plan *p, const struct zw_plan *future)
{
	struct zw_plan_step step = { 0 };

	h->awaits_parent = zw_plan_awaits_parent(p);
	if (next->len == 0 && zw_plan_next_step(future, &step)) {
		h->next_step = step.time;
		zw_put_plan_step(next, future, &step);
	}
}

/*
 * The DS of each key that there is, with the time at which its CDS will come.
 */
static int
report_first_ds(struct zw_publishing *z, const struct zw_plan *future,
    struct zw_error *e)
{
	struct zw_printer printer = { &z->outcome.report, { &z->ctx.codes } };

	ZW_EACH_KEY(k, future) {
		if (k->key == NULL || k->taken[ZW_DO_SYNC_PUBLISH] == 0)
			continue;
		zw_publishing_say(z,
		    "send this %s when a later run asks for it, from %s on:",
		    zw_kasp_has_chain(z->kasp) ? "DS" : "DSSO",
		    ZW_TIME(k->taken[ZW_DO_SYNC_PUBLISH]));
		if (zw_plan_key_ds(future, k, zw_print_rr, &printer, e) != 0)
			return -1;
	}
	return 0;
}

int
zw_publishing_forecast(struct zw_publishing *z, bool first, struct zw_error *e)
{
	const struct zw_plan_params params = { z->kasp, .only_looks = true };
	struct zw_zone_outcome *o = &z->outcome;
	const size_t found = o->findings.count;
	struct zw_plan plan, future = { 0 };
	int status = -1;

	if (z->state.ring.count == 0 || z->state.ledger_path == NULL)
		return 0;
	if (zw_plan_start(&plan, &z->state, &params, e) == 0 &&
	    zw_plan_forecast(&future, &plan, e) == 0 &&
	    zw_put_plan_ds(&o->ds, &plan, e) == 0) {
		zw_health_forecast(&o->health, &o->next, &plan, &future);
		status = first ? report_first_ds(z, &future, e) : 0;
	}
	/* Warnings about the future are not the present's. */
	o->findings.count = found;
	zw_plan_free(&future);
	zw_plan_free(&plan);
	return status;
}
