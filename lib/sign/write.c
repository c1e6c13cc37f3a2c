/* The pass that signs and writes. */
#include <inttypes.h>

#include "dnssec/zonemd.h"
#include "sign/signing.h"
#include "zone/write.h"

/* How much of a spool stays in memory. */
#define SPOOL_BUDGET (8 * ZW_MIB)

struct writer {
	const struct zw_signing *s;
	struct zw_output *out;
	/* A ZONEMD stands at the apex but covers all, so the rest waits. */
	struct zw_zonemd zonemd;
	struct zw_budget budget;
	struct zw_blockfile spool;
	bool begun;
	size_t zonemd_offset; /* set by the one worker that has the apex */
};

static void
print_node(struct writer *w, const struct zw_node *node, struct zw_part *part)
{
	const struct zw_rrset *zonemd =
	    w->s->zonemd != 0 && node->place == ZW_APEX ?
	    zw_node_find(node, ZW_ZONEMD) :
	    NULL;
	struct zw_node rest = *node;

	if (zonemd != NULL) {
		rest.count = (size_t)(zonemd - node->sets);
		zw_node_print(&part->out, w->s->style, &rest);
		w->zonemd_offset = part->out.len;
		rest.sets = zonemd + 1;
		rest.count = node->count - rest.count - 1;
	}
	zw_node_print(&part->out, w->s->style, &rest);
	if (w->s->zonemd != 0)
		zw_put_digested(&part->aux, node);
}

static int
sign_part(void *arg, struct zw_part *part, struct zw_error *e)
{
	const struct zw_signing *s = ((const struct writer *)arg)->s;
	struct zw_sign_plan plan;

	if (zw_sign_plan_make(s, part, &plan, e) != 0 ||
	    (s->previous != NULL &&
		zw_sign_plan_reuse(s, part, &plan, false, e) != 0) ||
	    zw_sign_plan_fill(s, part, &plan, e) != 0)
		return -1;
	for (size_t i = 0; i < plan.count; i++) {
		zw_sizes_check(s, &plan.nodes[i], part);
		print_node(arg, &plan.nodes[i], part);
	}
	return 0;
}

static int
write_text(struct writer *w, struct zw_bytes text, struct zw_error *e)
{
	if (!w->begun && zw_write_mark(w->out, ZW_MARK_BEGIN, e) != 0)
		return -1;
	w->begun = true;
	return zw_output_write(w->out, text, e);
}

static int
write_part(void *arg, struct zw_part *part, struct zw_error *e)
{
	struct writer *w = arg;

	zw_sign_counts_add(&w->s->result->counts, part->counts);
	if (part->out.len == 0)
		return 0;
	if (w->s->zonemd == 0)
		return write_text(w, zw_buf_bytes(&part->out), e);
	zw_zonemd_add(&w->zonemd, zw_buf_bytes(&part->aux));
	return zw_blockfile_append(&w->spool, zw_buf_bytes(&part->out), e);
}

/* Prints the signed ZONEMD RRset into the part. */
static int
sign_zonemd(struct writer *w, struct zw_part *part, struct zw_error *e)
{
	const struct zw_signing *s = w->s;
	const struct zw_rrset *placeholder = zw_node_find(&s->apex, ZW_ZONEMD);
	uint8_t rdata[ZW_ZONEMD_HASHES][ZW_ZONEMD_MAX];
	struct zw_rr rrs[ZW_ZONEMD_HASHES];
	struct zw_rrset set = { .rrs = rrs,
		.ttl = placeholder->ttl,
		.type = ZW_ZONEMD };
	struct zw_sign_plan plan;

	for (uint8_t hash = 1; hash <= ZW_ZONEMD_HASHES; hash++) {
		int len = zw_zonemd_end(&w->zonemd, hash, s->result->serial,
		    rdata[hash - 1], e);

		if (len < 0)
			return -1;
		rrs[set.count] = *placeholder->rrs;
		rrs[set.count].rdata =
		    (struct zw_bytes){ rdata[hash - 1], (size_t)len };
		set.count += len > 0;
	}
	if (zw_sign_plan_apex_rrset(s, part, &set, NULL, &plan, e) != 0 ||
	    zw_sign_plan_fill(s, part, &plan, e) != 0)
		return -1;
	zw_rrset_print(&part->out, s->style, &set);
	return zw_buf_check(&part->out, e);
}

/* Writes the spool, with the ZONEMD at its offset in the first block. */
static int
unspool(struct writer *w, struct zw_error *e)
{
	struct zw_part part = { .counts = &w->s->result->counts };
	size_t offset = w->zonemd_offset;
	int status = sign_zonemd(w, &part, e);
	struct zw_bytes text;

	for (size_t i = 0; status == 0 && i < w->spool.blocks.count; i++) {
		if ((status = zw_blockfile_read(&w->spool, i, &part.aux, &text,
			 e)) != 0)
			break;
		if (i == 0) {
			status = write_text(w,
			    (struct zw_bytes){ text.data, offset }, e);
			if (status == 0)
				status =
				    write_text(w, zw_buf_bytes(&part.out), e);
			text = (struct zw_bytes){ text.data + offset,
				text.len - offset };
		}
		if (status == 0)
			status = write_text(w, text, e);
	}
	zw_arena_free(&part.arena);
	zw_buf_free(&part.out);
	zw_buf_free(&part.aux);
	return status;
}

int
zw_signing_write(struct zw_signing *s, struct zw_output *out,
    struct zw_error *e)
{
	struct writer w = { .s = s, .out = out, .budget = { SPOOL_BUDGET, 0 } };
	struct zw_walk walk = { { s->zone, s->chain_rrs, s->previous },
		"signing", sign_part, write_part, &w,
		.counts_size = sizeof(s->result->counts) };
	int status = -1;

	s->result->counts = (struct zw_sign_counts){ 0 };

	w.spool.budget = &w.budget;
	if (zw_zonemd_open(&w.zonemd, s->zonemd, e) == 0 &&
	    zw_walk(&walk, e) == 0 && (s->zonemd == 0 || unspool(&w, e) == 0))
		status = w.begun ? zw_write_mark(out, ZW_MARK_END, e) :
				   zw_fail(e, "the input has nothing to sign");
	zw_zonemd_close(&w.zonemd);
	zw_blockfile_free(&w.spool);
	if (status == 0)
		zw_sizes_review(s);
	if (status == 0)
		status = zw_signing_review_lifetime(s, e);
	if (status == 0 && s->params->max_ttl != 0 &&
	    s->result->counts.longest_ttl > s->params->max_ttl)
		zw_warn(s->ctx, ZW_RULE_MAX_ZONE_TTL, NULL,
		    "%s has a TTL of %" PRIu32
		    ", more than the policy's max-zone-ttl of %" PRIu32
		    ": it stays, and rollovers wait for it",
		    ZW_NAME(s->zone->apex), s->result->counts.longest_ttl,
		    s->params->max_ttl);
	return status;
}
