/* What an edit changes, and whether that is probably an accident. */
#include <stdlib.h>

#include "base/file.h"
#include "check/loadable.h"
#include "dnssec/cover.h"
#include "dnssec/lookup.h"
#include "publish/publishing.h"
#include "zone/walk.h"

/* A small zone can lose half of its names to an ordinary edit. */
#define NAMES_MAY_GO 10

/* What signing makes anew is left out, and so is a change of serial alone. */
static bool
is_noise(const struct zw_codes *codes, const struct zw_node *node,
    const struct zw_rrset *set, const struct zw_rrset *other)
{
	struct zw_bytes a, b;

	if (set->count == 0 || set->type == ZW_ZONEMD ||
	    zw_rrset_is_denial(codes, node, set))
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

/* Counts the records of NODE that OTHER lacks, and in a dry run prints them. */
static void
compare_side(const struct zw_publishing *z, struct zw_part *part, bool is_old,
    const struct zw_node *node, const struct zw_node *other)
{
	const struct zw_style style = { &z->ctx.codes, z->params->form };
	struct zw_change *change = part->counts;

	for (size_t i = 0; i < node->count; i++) {
		const struct zw_rrset *set = &node->sets[i];
		const struct zw_rrset *twin = zw_node_find(other, set->type);
		const bool is_data = set->type != ZW_SOA &&
		    !zw_is_key_type(set->type) &&
		    !zw_is_parental(style.codes, set->type);

		for (size_t n = 0;
		     n < set->count && !is_noise(style.codes, node, set, twin);
		     n++) {
			const bool stays = twin != NULL &&
			    zw_rrset_has(twin, set->rrs[n].rdata);

			if (stays && twin->ttl == set->ttl)
				continue;
			*(is_old ? &change->removed : &change->added) += 1;
			change->lost_data += is_old && is_data && !stays;
			if (z->params->dry_run &&
			    z->release.previous.zone != NULL) {
				zw_put8(&part->out, is_old ? '-' : '+');
				zw_rr_print(&part->out, style, &set->rrs[n]);
			}
		}
	}
}

static bool
has_data(const struct zw_codes *codes, const struct zw_node *node)
{
	for (size_t i = 0; i < node->count; i++)
		if (node->sets[i].count > 0 &&
		    !zw_rrset_is_denial(codes, node, &node->sets[i]))
			return true;
	return false;
}

static int
compare_part(void *arg, struct zw_part *part, struct zw_error *e)
{
	const struct zw_publishing *z = arg;
	struct zw_change *change = part->counts;

	for (size_t i = 0; i < part->rows.count; i++) {
		const struct zw_node *new = &part->rows.at[i].nodes[0],
				     *old = new + 1;

		if (old->sets != new->sets) {
			compare_side(z, part, true, old, new);
			compare_side(z, part, false, new, old);
		}
		if (has_data(&z->ctx.codes, old)) {
			change->names++;
			change->lost_names += !has_data(&z->ctx.codes, new);
		}
	}
	return zw_buf_check(&part->out, e);
}

static int
add_counts(void *arg, struct zw_part *part, struct zw_error *e)
{
	struct zw_change *total = &((struct zw_publishing *)arg)->change;
	const struct zw_change *change = part->counts;

	(void)e;
	total->added += change->added;
	total->removed += change->removed;
	total->lost_data += change->lost_data;
	total->names += change->names;
	total->lost_names += change->lost_names;
	return 0;
}

int
zw_publishing_compare(struct zw_publishing *z, struct zw_error *e)
{
	const struct zw_release *r = &z->release;
	const struct zw_walk walk = { { r->zone, r->previous.zone },
		"comparing", compare_part, add_counts, z,
		.counts_size = sizeof(z->change),
		.out = &(struct zw_output){ .memory = &z->differences } };

	z->differences.len = 0;
	return r->signing.changed ? zw_walk(&walk, e) : 0;
}

int
zw_publishing_check_loadable(struct zw_publishing *z, struct zw_error *e)
{
	const bool is_checked = z->has_checked_source;

	z->has_checked_source = true;
	/* Such a zone is meant for servers that know the IETF's DELEG. */
	z->ctx.waived[ZW_RULE_UNLOADABLE] |= z->ctx.waived[ZW_RULE_NO_NS] &&
	    zw_node_find(&z->source->top, ZW_NS) == NULL;
	return is_checked ? 0 : zw_loadable_check(z->source, e);
}

/* Whether the last version was made with that slip, or nothing tells. */
static bool
is_old(const struct zw_publishing *z, uint64_t hash)
{
	const struct zw_inputs *before = &z->state.inputs;

	if (!before->is_whole)
		return z->release.previous.zone != NULL;
	return before->slips.count > 0 &&
	    bsearch(&hash, before->slips.at, before->slips.count, sizeof(hash),
		zw_compare_hashes) != NULL;
}

/* Returns whether it holds the edit back. */
static bool
judge_slip(struct zw_publishing *z, struct zw_finding slip, bool is_new)
{
	const bool is_cut = slip.code == ZW_RULE_LAST_LINE;
	struct zw_error text;
	bool holds;

	if (is_cut && (!is_new || z->change.lost_data == 0))
		return false;
	if (is_cut) {
		zw_error_set(&text, NULL,
		    "the file has lost its final newline and %" PRIu64
		    " records: it seems to be cut off",
		    z->change.lost_data);
		slip = (struct zw_finding){ .code = ZW_RULE_CUT_OFF,
			text.text,
			slip.at };
	}
	holds = is_new && !z->ctx.waived[slip.code] &&
	    (zw_publishing_has_version(z) || slip.code == ZW_RULE_UNLOADABLE) &&
	    zw_publishing_may_hold(z);
	slip.level = holds ? ZW_LEVEL_ERROR : ZW_LEVEL_WARNING;
	zw_findings_add(&z->outcome.findings, &slip);
	return holds;
}

/*
 * The next inputs get the hashes of all, so that each holds an edit back only
 * while it is new.
 */
static int
judge_slips(struct zw_publishing *z, struct zw_error *e)
{
	struct zw_inputs *next = &z->inputs;
	bool holds = false;

	next->slips.count = 0;
	for (size_t i = 0; i < z->slips.count; i++) {
		const struct zw_finding *slip = &z->slips.at[i];
		struct zw_finding placeless = *slip;
		struct zw_error words;
		uint64_t hash;

		placeless.at =
		    (struct zw_where){ slip->code == ZW_RULE_LAST_LINE ?
				slip->at.file + zw_dir_length(slip->at.file) :
				NULL };
		zw_error_of(&words, &z->ctx.codes, &placeless);
		hash = zw_short_hash(zw_bytes_of(zw_text(words.text)));
		if (ZW_APPEND(&next->slips, e, hash) != 0)
			return -1;
		if (!z->has_judged_slips &&
		    !zw_remarks_allow(&z->remarks, slip))
			holds |= judge_slip(z, *slip, !is_old(z, hash));
	}
	if (next->slips.count > 0)
		qsort(next->slips.at, next->slips.count,
		    sizeof(*next->slips.at), zw_compare_hashes);
	z->has_judged_slips = !holds;
	return holds ? zw_fail(e, "the edit is held back") :
		       zw_findings_check(&z->slips, e);
}

int
zw_publishing_judge_edit(struct zw_publishing *z, struct zw_error *e)
{
	const struct zw_change *change = &z->change;

	if (judge_slips(z, e) != 0)
		return -1;
	/* The signer applies a limit that the settings state. */
	if ((z->kasp->stated & ZW_CHOICE_SHRINK) != 0 ||
	    change->lost_names <= NAMES_MAY_GO ||
	    2 * change->lost_names <= change->names ||
	    !zw_publishing_may_hold(z))
		return 0;
	return zw_refuse(&z->ctx, ZW_RULE_SHRUNK, NULL, e,
	    "%s has lost %" PRIu64 " of its %" PRIu64
	    " names, which is more than half",
	    ZW_NAME(z->member->zone), change->lost_names, change->names);
}
