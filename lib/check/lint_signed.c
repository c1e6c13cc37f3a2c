/* The verifier's faults, each on the line of its RRset. */
#include "check/lint_checks.h"
#include "check/verifier.h"

/* A source may hold signatures over keys, so those do not count. */
static bool
is_signed(const struct zw_store *zone)
{
	return zone->top.sets->nsigs > 0 ||
	    zw_node_find(&zone->top, ZW_NSEC) != NULL ||
	    zw_types_has(&zone->types, ZW_NSEC3);
}

static bool
has_own_check(const char *rule)
{
	return strcmp(rule, "no-ns") == 0 || strcmp(rule, "orphan-ds") == 0 ||
	    strcmp(rule, "cds-delete") == 0;
}

static const struct zw_where *
place_in(const struct zw_node *node, uint16_t type)
{
	const struct zw_rrset *set = node->sets;

	for (size_t i = 0; i < node->count; i++)
		if (node->sets[i].type == type)
			set = &node->sets[i];
	return set->count > 0 ? &set->rrs->at : &set->sigs->at;
}

static int
report(const struct zw_store *zone, const struct zw_faults *faults,
    const char *cure, struct zw_error *e)
{
	struct zw_cursor c = zw_cursor(zw_buf_bytes(&faults->kept));
	struct zw_arena arena = { 0 };
	struct zw_fault fault;
	struct zw_node node;
	int found = zw_buf_check(&faults->kept, e);

	while (found >= 0 && zw_take_fault(&c, &fault)) {
		zw_arena_reset(&arena);
		if (has_own_check(fault.rule) ||
		    (found = zw_store_find(zone, fault.owner, ZW_SEEK_AT, &node,
			 &arena, e)) < 0)
			continue;
		zw_warn_rule(zone->ctx, ZW_LINT_DNSSEC,
		    found > 0 ? place_in(&node, fault.type) : NULL,
		    "%s %s: %s (%s)%s", ZW_NAME(fault.owner),
		    ZW_TYPE(&zone->ctx->codes, fault.type), fault.text,
		    fault.rule, cure);
	}
	zw_arena_free(&arena);
	if (faults->count > ZW_FAULTS_KEPT)
		zw_warn_rule(zone->ctx, ZW_LINT_DNSSEC, NULL,
		    "%" PRIu64 " more faults are not shown",
		    faults->count - ZW_FAULTS_KEPT);
	return found < 0 ? -1 : 0;
}

int
zw_lint_signed(const struct zw_store *zone, bool signature_only,
    struct zw_error *e)
{
	const struct zw_verify_params params = { signature_only };
	struct zw_findings found = { 0 };
	int status = 0;

	if (is_signed(zone) &&
	    (zw_verify_zone(zone, &params, &found, e) != 0 ||
		report(zone, &found.faults,
		    ": mend the source or keys, and sign again", e) != 0 ||
		report(zone, &found.warnings, "", e) != 0))
		status = -1;
	zw_findings_free(&found);
	return status;
}
