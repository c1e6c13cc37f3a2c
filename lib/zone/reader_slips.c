#include "zone/reader_slips.h"

void
zw_slips_flush(struct zw_slips *s)
{
	if (s->count == 1)
		zw_warn(s->ctx, ZW_RULE_MISSING_DOT, &s->at, "%s",
		    s->first.text);
	else if (s->count > 1)
		zw_warn(s->ctx, ZW_RULE_MISSING_DOT, &s->at,
		    "%s (%" PRIu32 " such names come from this line)",
		    s->first.text, s->count);
	s->count = 0;
}

/* TARGET is NULL if it is the owner that has the origin twice. */
static void
warn_doubled(struct zw_slips *s, const struct zw_entry *entry,
    const struct zw_where *at, const struct zw_rr *rr, const uint8_t *target)
{
	if (s->at.line != at->line || !entry->generated)
		zw_slips_flush(s);
	if (s->count++ == 0)
		zw_error_set(&s->first, NULL,
		    "%s %s: %s ends in the origin twice: is a final dot "
		    "missing?",
		    ZW_NAME(rr->owner), ZW_TYPE(&s->ctx->codes, rr->type),
		    target != NULL ? ZW_NAME(target) : "the owner");
	s->at = *at;
	if (!entry->generated)
		zw_slips_flush(s);
}

static void
warn_doubt(const struct zw_ctx *ctx, const struct zw_where *at,
    const struct zw_rr *rr, const struct zw_doubt *doubt)
{
	/* Windows' own records have no type that we know. */
	if (rr->type == 0)
		zw_warn(ctx, doubt->rule, at, "%s", doubt->text);
	else
		zw_warn(ctx, doubt->rule, at, "%s %s: %s", ZW_NAME(rr->owner),
		    ZW_TYPE(&ctx->codes, rr->type), doubt->text);
}

void
zw_slips_review(struct zw_slips *s, struct zw_owner_slips *last,
    const struct zw_entry *entry, const struct zw_rr *rr, const uint8_t *wire)
{
	struct zw_owner_slips owner = { rr->at, entry->owner_doubt,
		entry->doubled_owner };

	if (entry->owner_len == 0)
		owner = *last;
	else if (!entry->generated)
		*last = owner;
	if (owner.doubt != NULL)
		warn_doubt(s->ctx, &owner.at, rr, owner.doubt);
	if (owner.is_doubled)
		warn_doubled(s, entry, &owner.at, rr, NULL);
	if (entry->doubt != NULL)
		warn_doubt(s->ctx, &rr->at, rr, entry->doubt);
	if (entry->doubled > 0)
		warn_doubled(s, entry, &rr->at, rr, wire + entry->doubled - 1);
}
