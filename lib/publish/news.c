/* What the operator is told of a zone. */
#include <stdio.h>
#include <unistd.h>

#include "dnssec/cover.h"
#include "dnssec/ds.h"
#include "publish/publishing.h"
#include "zone/walk.h"

static void
put_zone(struct zw_publishing *z)
{
	zw_putf(&z->outcome.news, "%s: ", ZW_NAME(z->member->zone));
}

void
zw_publishing_tell_steps(struct zw_publishing *z, const struct zw_plan *p)
{
	for (struct zw_plan_step step = { 0 }; zw_plan_next_step(p, &step);) {
		put_zone(z);
		zw_put_plan_step(&z->outcome.news, p, &step);
		zw_put8(&z->outcome.news, '\n');
	}
}

static void
warn_of_dsso(struct zw_publishing *z)
{
	if (!z->params->sign.signature_only)
		return;
	put_zone(z);
	zw_puts(&z->outcome.news,
	    "the zone is signature-only, so the parent needs that as a DSSO, "
	    "and no DS\n");
}

int
zw_publishing_tell_errands(struct zw_publishing *z, const struct zw_plan *p,
    struct zw_error *e)
{
	struct zw_buf *news = &z->outcome.news;
	char prefix[ZW_NAME_TEXT_SIZE + 2];
	size_t before = news->len;

	/* A dry run has not published the keys that the DS would be for. */
	if (z->params->dry_run)
		return 0;
	(void)snprintf(prefix, sizeof(prefix),
	    "%s: ", ZW_NAME(z->member->zone));
	zw_put_plan_errands(news, p, prefix);
	if (news->len == before)
		return 0;
	if (zw_put_plan_ds(news, p, e) != 0)
		return -1;
	warn_of_dsso(z);
	return 0;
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

static int
keep_part(void *arg, struct zw_part *part, struct zw_error *e)
{
	struct zw_buf *news = &((struct zw_publishing *)arg)->outcome.news;

	zw_put_bytes(news, zw_buf_bytes(&part->out));
	part->out.len = 0;
	return zw_buf_check(news, e);
}

int
zw_publishing_tell_change(struct zw_publishing *z, const struct zw_store *next,
    struct zw_error *e)
{
	struct zw_walk walk = { { z->previous, next }, "comparing",
		compare_part, keep_part, z };

	put_zone(z);
	zw_putf(&z->outcome.news, "would %s %s, with serial %" PRIu32 "\n",
	    z->previous != NULL ? "replace" : "make", z->outcome.file,
	    next->serial);
	return z->previous != NULL ? zw_walk(&walk, e) : 0;
}

void
zw_health_forecast(struct zw_health *h, struct zw_buf *next,
    const struct zw_plan *p, const struct zw_plan *future)
{
	struct zw_plan_step step = { 0 };

	ZW_EACH_KEY(k, p) {
		h->awaits_parent |= zw_plan_errand(p, k) != ZW_NO_ERRAND;
	}
	if (zw_plan_next_step(future, &step)) {
		h->next_step = step.time;
		zw_put_plan_step(next, future, &step);
	}
}

/*
 * The DS of each key that there is, with the time at which its CDS will come.
 */
static int
tell_first_ds(struct zw_publishing *z, const struct zw_plan *future,
    struct zw_error *e)
{
	struct zw_buf *news = &z->outcome.news;
	uint8_t ds[ZW_DS_MAX];
	int len;

	ZW_EACH_KEY(k, future) {
		if (k->key == NULL || k->taken[ZW_DO_SYNC_PUBLISH] == 0)
			continue;
		if ((len = zw_ds_make(ds, &k->key->rr, ZW_DS_SHA256, e)) < 0)
			return -1;
		put_zone(z);
		zw_putf(news,
		    "send this DS when a later run asks for it, from %s on:\n",
		    ZW_STAMP(k->taken[ZW_DO_SYNC_PUBLISH]));
		zw_rr_print(news, (struct zw_style){ &z->ctx.codes },
		    &(struct zw_rr){ k->key->owner, { ds, (size_t)len },
			z->kasp->ds_ttl, ZW_DS, ZW_CLASS_IN });
		warn_of_dsso(z);
	}
	return 0;
}

int
zw_publishing_forecast(struct zw_publishing *z, bool first, struct zw_error *e)
{
	const struct zw_plan_params params = { z->paths.keys, z->paths.ledger,
		z->kasp, .only_looks = true };
	struct zw_zone_outcome *o = &z->outcome;
	struct zw_plan plan, future = { 0 };
	struct zw_ctx silent = z->ctx;
	int status = -1;

	if (access(z->paths.keys, F_OK) != 0)
		return 0;
	silent.report = NULL;
	if (zw_plan_load(&plan, &silent, o->zone, &params, e) == 0 &&
	    zw_plan_forecast(&future, &plan, e) == 0 &&
	    zw_put_plan_ds(&o->ds, &plan, e) == 0) {
		zw_health_forecast(&o->health, &o->next, &plan, &future);
		status = first ? tell_first_ds(z, &future, e) : 0;
	}
	zw_plan_free(&future);
	zw_plan_free(&plan);
	return status;
}
