/* What the operator is told of a zone. */
#include "dnssec/cover.h"
#include "publish/publishing.h"
#include "zone/walk.h"

void
zw_publishing_say(struct zw_publishing *z, const char *format, ...)
{
	struct zw_error line;

	ZW_FORMAT(&line, NULL, format);
	zw_putf(&z->outcome.report, "%s: %s\n", ZW_NAME(z->member->zone),
	    line.text);
}

static void
warn_of_dsso(struct zw_publishing *z)
{
	if (z->params->sign.signature_only)
		zw_publishing_say(z,
		    "the zone is signature-only, so the parent needs that as a "
		    "DSSO, and no DS");
}

int
zw_publishing_report_steps(struct zw_publishing *z, const struct zw_plan *p,
    struct zw_error *e)
{
	struct zw_buf *report = &z->outcome.report;
	const size_t before = report->len;
	int shown;

	zw_put_plan_steps(report, p);
	/* A dry run has not published the keys that the DS would be for. */
	if (!z->release.is_out ||
	    (report->len == before &&
		!(z->state.status.failed && z->outcome.replaced)))
		return 0;
	if ((shown = zw_put_parent_request(report, p, e)) > 0)
		warn_of_dsso(z);
	return shown < 0 ? -1 : 0;
}

/* What signing makes anew is left out, and so is a change of serial alone. */
static bool
is_noise(const struct zw_codes *codes, const struct zw_node *node,
    const struct zw_rrset *set, const struct zw_rrset *other)
{
	struct zw_bytes a, b;

	if (set->type == ZW_ZONEMD || zw_rrset_is_denial(codes, node, set))
		return true;
	if (set->type != ZW_SOA || other == NULL || other->ttl != set->ttl)
		return false;
	a = set->rrs->rdata;
	b = other->rrs->rdata;
	return a.len == b.len &&
	    memcmp(a.data, b.data, a.len - ZW_SOA_SERIAL) == 0 &&
	    memcmp(a.data + a.len - ZW_SOA_SERIAL + 4,
		b.data + b.len - ZW_SOA_SERIAL + 4, ZW_SOA_SERIAL - 4) == 0;
}

static void
put_side(struct zw_buf *b, const struct zw_publishing *z, uint8_t sign,
    const struct zw_node *node, const struct zw_node *other)
{
	const struct zw_style style = { &z->ctx.codes, z->params->sign.form };

	for (size_t i = 0; i < node->count; i++) {
		const struct zw_rrset *set = &node->sets[i],
				      *twin = zw_node_find(other, set->type);

		if (set->count == 0 || is_noise(style.codes, node, set, twin))
			continue;
		for (size_t n = 0; n < set->count; n++) {
			if (twin != NULL && twin->ttl == set->ttl &&
			    zw_rrset_has(twin, set->rrs[n].rdata))
				continue;
			zw_put8(b, sign);
			zw_rr_print(b, style, &set->rrs[n]);
		}
	}
}

static int
compare_part(void *z, struct zw_part *part, struct zw_error *e)
{
	for (size_t i = 0; i < part->rows.count; i++) {
		const struct zw_node *nodes = part->rows.at[i].nodes;

		put_side(&part->out, z, '-', &nodes[0], &nodes[1]);
		put_side(&part->out, z, '+', &nodes[1], &nodes[0]);
	}
	return zw_buf_check(&part->out, e);
}

int
zw_publishing_report_change(struct zw_publishing *z,
    const struct zw_store *next, struct zw_error *e)
{
	const struct zw_store *previous = z->release.previous.zone;
	struct zw_walk walk = { { previous, next }, "comparing", compare_part,
		.arg = z,
		.out = &(struct zw_output){ .memory = &z->outcome.report } };

	zw_publishing_say(z, "would %s %s, with serial %" PRIu32,
	    previous != NULL ? "replace" : "make", z->outcome.file,
	    next->serial);
	return previous != NULL ? zw_walk(&walk, e) : 0;
}

void
zw_health_forecast(struct zw_health *h, struct zw_buf *next,
    const struct zw_plan *p, const struct zw_plan *future)
{
	struct zw_plan_step step = { 0 };

	ZW_EACH_KEY(k, p) {
		h->awaits_parent |= zw_plan_parent_action(p, k) != ZW_KEEP_DS;
	}
	if (zw_plan_next_step(future, &step)) {
		h->next_step = step.time;
		zw_put_plan_step(next, future, &step);
	}
}

/* The DS of each key that there is, with the time at which its CDS will come.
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
		    "send this DS when a later run asks for it, from %s on:",
		    ZW_STAMP(k->taken[ZW_DO_SYNC_PUBLISH]));
		if (zw_plan_key_ds(future, k, zw_print_rr, &printer, e) != 0)
			return -1;
		warn_of_dsso(z);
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

	if (z->state.ring.count == 0)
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
