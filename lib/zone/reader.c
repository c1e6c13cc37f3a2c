/* The reader's last stage: what a record takes from those before it. */
#include "base/file.h"
#include "zone/reader_batch.h"
#include "zone/reader_hint.h"
#include "zone/reader_mnemonic.h"
#include "zone/reader_slips.h"
#include "zone/reader_transfer.h"

struct file {
	const char *name;
	uint8_t owner[ZW_NAME_MAX];
	struct zw_owner_slips owner_slips;
	bool has_owner, translated, is_foreign;
	/* The place of an $ORIGIN in force that lacks its final dot. */
	struct zw_where relative_origin;
	struct zw_transfer transfer;
};

struct reader {
	const struct zw_ctx *asked;
	const struct zw_ctx *ctx; /* a copy that warns through relay() */
	const struct zw_input *in;
	bool is_lenient;
	zw_rr_sink *sink;
	void *arg;
	struct zw_tally errors;
	struct zw_arena names;
	struct file files[ZW_INCLUDE_DEPTH_MAX + 2]; /* [0] stands for none */
	size_t depth;
	bool any_records, operand_has_records;
	struct zw_slips slips;
	/* An included file changes these for its parent too, as in BIND. */
	enum {
		TTL_UNKNOWN,
		TTL_LAST,
		TTL_DEFAULT
	} ttl_source;
	uint32_t ttl;
	/* For the warning about a TTL that comes from an earlier record. */
	uint32_t soa_ttl, ttl_line;
	uint16_t last_type;
	bool has_soa, ttl_doubted, any_ttl_doubted;
	uint16_t rclass;
	struct zw_deleg_mentions mentions; /* in this operand */
};

static void
relay(void *arg, const struct zw_finding *heard)
{
	const struct reader *r = arg;
	struct zw_finding f = *heard;

	if (r->files[r->depth].is_foreign)
		f.text = ZW_WITHHELD;
	zw_tell(r->asked, &f);
}

static int
open_file(struct reader *r, struct zw_bytes name, struct zw_error *e)
{
	struct file *file = &r->files[++r->depth];

	if (r->depth == 1) {
		r->ttl_source = TTL_UNKNOWN;
		r->rclass = ZW_CLASS_IN;
		r->mentions = (struct zw_deleg_mentions){ 0 };
		r->operand_has_records = r->has_soa = r->any_ttl_doubted =
		    false;
	}
	*file = r->files[r->depth - 1];
	file->transfer = (struct zw_transfer){ 0 };
	file->is_foreign = false;
	file->name = zw_arena_copy(&r->names, name.data, name.len, e);
	return file->name != NULL ? 0 : -1;
}

static int
add_error(struct reader *r, const struct zw_entry *entry, const char *text,
    struct zw_error *e)
{
	const struct zw_where at = { r->files[r->depth].name, entry->line };
	struct zw_error placed;

	zw_error_set(&placed, &at, "%s", text);
	placed.code = entry->code;
	if (r->files[r->depth].is_foreign)
		zw_withhold(&placed);
	return zw_tally_add(&r->errors, &placed, e);
}

/* RFC 2308 4, and before it RFC 1035 5.1. */
static void
settle_ttl(struct reader *r, const struct zw_entry *entry, struct zw_rr *rr)
{
	if (entry->has_ttl && r->ttl_source != TTL_DEFAULT) {
		r->ttl_source = TTL_LAST;
		r->ttl = entry->ttl;
		r->ttl_line = entry->line;
		r->ttl_doubted = false;
	} else if (r->ttl_source == TTL_UNKNOWN && rr->type == ZW_SOA) {
		r->ttl_source = TTL_DEFAULT;
		r->ttl =
		    ZW_MIN(zw_soa_get(rr->rdata, ZW_SOA_MINIMUM), ZW_TTL_MAX);
		zw_warn(r->ctx, ZW_RULE_TTL_MISSING, &rr->at,
		    "no TTL is given, so the SOA's last field (%" PRIu32
		    ") is used: add a $TTL line",
		    r->ttl);
	}
	rr->no_ttl = r->ttl_source == TTL_UNKNOWN;
	rr->ttl = entry->has_ttl ? entry->ttl :
	    rr->no_ttl		 ? ZW_TTL_DEFAULT :
				   r->ttl;
}

/*
 * Authors who leave out a TTL expect the zone's usual one, for which the SOA's
 * stands.  One warning serves all the records that inherit from one line.
 */
static void
review_ttl(struct reader *r, const struct zw_entry *entry,
    const struct zw_rr *rr)
{
	bool same_rrset = entry->owner_len == 0 && rr->type == r->last_type;

	r->last_type = rr->type;
	if (rr->type == ZW_SOA) {
		r->has_soa = true;
		r->soa_ttl = rr->ttl;
	}
	if (rr->no_ttl && r->is_lenient && !r->any_ttl_doubted) {
		r->any_ttl_doubted = true;
		zw_warn(r->ctx, ZW_RULE_TTL_MISSING, &rr->at,
		    "no TTL is given yet, so named refuses this file: add a "
		    "$TTL line");
	}
	if (entry->has_ttl || r->ttl_source != TTL_LAST || !r->has_soa ||
	    r->ttl_doubted)
		return;
	/* A lenient proofreader hears of the first, even if it is harmless. */
	if ((same_rrset || rr->ttl == r->soa_ttl) &&
	    (!r->is_lenient || r->any_ttl_doubted))
		return;
	r->ttl_doubted = !same_rrset;
	r->any_ttl_doubted = true;
	zw_warn(r->ctx, ZW_RULE_TTL_INHERITED, &rr->at,
	    "%s and what follows inherit the TTL %" PRIu32 " from line %" PRIu32
	    ": add a $TTL line",
	    ZW_NAME(rr->owner), rr->ttl, r->ttl_line);
}

static void
warn_opaque(const struct zw_ctx *ctx, const struct zw_rr *rr)
{
	const struct zw_type *ietf = zw_ietf_type_find(&ctx->codes, rr->type);

	zw_warn(ctx, ZW_RULE_OPAQUE, &rr->at,
	    "TYPE%u is not a %s record here, and stays opaque", rr->type,
	    ietf != NULL ? ietf->mnemonic : ZW_TYPE(&ctx->codes, rr->type));
}

/* Whether NAME is the labels of HEAD, and then more. */
static bool
starts_with(const uint8_t *name, const uint8_t *head)
{
	size_t len = zw_name_len(head) - 1;

	for (size_t i = 0; i < len; i++)
		if (zw_lower(name[i]) != zw_lower(head[i]))
			return false;
	return len > 0 && name[len] != 0;
}

/* Fails if a missing dot has put the origin behind the zone's name. */
static int
check_apex(const struct reader *r, const struct zw_entry *entry,
    const struct zw_rr *soa, struct zw_error *e)
{
	const struct zw_where *origin = &r->files[r->depth].relative_origin;
	const uint8_t *zone =
	    r->in->origin != NULL ? r->in->origin : r->in->fallback;
	unsigned labels = zw_name_labels(soa->owner);

	if (zone == NULL && labels >= 4 && labels % 2 == 0)
		zone = zw_name_suffix(soa->owner, labels / 2);
	if (zone == NULL || !starts_with(soa->owner, zone) ||
	    (!entry->relative_owner && origin->file == NULL))
		return 0;
	zw_error_set(e, entry->relative_owner ? &soa->at : origin,
	    "%s lacks its final dot, so the SOA is at %s and not at the zone's "
	    "name: write %s",
	    entry->relative_owner ? "the SOA's owner" : "$ORIGIN",
	    ZW_NAME(soa->owner), ZW_NAME(zone));
	e->code = ZW_RULE_MISSING_DOT;
	return -1;
}

/*
 * A chain record with a meta-type is an error, but a response may have one (RFC
 * 4034 4.1.2).  A CSYNC only draws the warning, since stored zones may have it.
 */
static bool
has_forbidden_bitmap(const struct reader *r, const struct zw_entry *entry)
{
	return entry->doubt != NULL &&
	    entry->doubt->rule == ZW_RULE_TYPE_BITMAP &&
	    entry->type != ZW_CSYNC && !r->in->is_response;
}

static int
take_record(struct reader *r, const struct zw_entry *entry, const uint8_t *wire,
    struct zw_error *e)
{
	struct file *file = &r->files[r->depth];
	struct zw_rr rr = {
		.owner = file->owner,
		.rdata = { wire + entry->owner_len,
		    entry->len - entry->owner_len },
		.type = entry->type,
		.translated = file->translated,
		.anchor_state = entry->anchor_state,
		.at = { file->name, entry->line },
	};

	if (r->errors.count > 0)
		return 0;
	if (entry->generated) {
		rr.owner = wire; /* and no later record inherits it */
	} else if (entry->owner_len > 0) {
		memmove(file->owner, wire, entry->owner_len);
		file->has_owner = true;
	} else if (!file->has_owner) {
		return add_error(r, entry,
		    "the first record has no owner: start it in column 1", e);
	}
	if (entry->kind == ZW_ENTRY_ERROR) {
		rr.rclass = entry->has_class ? entry->rclass : r->rclass;
		return r->in->malformed(r->arg, &rr, e);
	}
	if (has_forbidden_bitmap(r, entry)) {
		struct zw_entry failed = *entry;

		failed.code = entry->doubt->rule;
		return add_error(r, &failed, entry->doubt->text, e);
	}
	zw_slips_review(&r->slips, &file->owner_slips, entry, &rr, wire);
	if (entry->left_out)
		return 0;
	if (rr.type == ZW_SOA && r->in->is_zone &&
	    check_apex(r, entry, &rr, e) != 0)
		return -1;
	r->any_records = r->operand_has_records = true;
	zw_transfer_record(&file->transfer, rr.type);
	if (entry->has_class)
		r->rclass = entry->rclass;
	rr.rclass = r->rclass;
	settle_ttl(r, entry, &rr);
	review_ttl(r, entry, &rr);
	zw_deleg_note(&r->mentions, &r->ctx->codes, &rr, entry->names_deleg);
	if (entry->generic &&
	    zw_rdata_is_opaque(&r->ctx->codes, rr.type, rr.rdata))
		warn_opaque(r->ctx, &rr);
	return r->sink(r->arg, &rr, e);
}

/* A reader that goes on after bad records is only warned of the mnemonic. */
static int
close_file(struct reader *r, const struct zw_where *at, struct zw_error *e)
{
	const struct file *file = &r->files[r->depth--];
	struct zw_error doubt;

	if (r->errors.count > 0)
		return 0;
	if (r->depth == 0 &&
	    zw_deleg_check_mentions(&r->mentions, &r->ctx->codes, &doubt) !=
		0) {
		if (r->in->malformed == NULL)
			return zw_tally_add(&r->errors, &doubt, e);
		zw_report(r->ctx, ZW_LEVEL_WARNING, &doubt);
	}
	return zw_transfer_end(&file->transfer, at, e);
}

static int
take_entry(struct reader *r, const struct zw_entry *entry, const uint8_t *wire,
    struct zw_error *e)
{
	struct file *file = &r->files[r->depth];
	const struct zw_where at = { file->name, entry->line };
	const struct zw_text text = { (const char *)wire, entry->len };

	if (!entry->generated)
		zw_slips_flush(&r->slips);
	switch (entry->kind) {
	case ZW_ENTRY_RECORD:
		return take_record(r, entry, wire, e);
	case ZW_ENTRY_ERROR:
		if (entry->bad_rdata && r->in->malformed != NULL)
			return take_record(r, entry, wire, e);
		return add_error(r, entry,
		    (const char *)wire + entry->owner_len, e);
	case ZW_ENTRY_FATAL:
		return zw_fail_at(e, &at, "%s", (const char *)wire);
	case ZW_ENTRY_PIPE_END:
		if (r->operand_has_records || r->errors.count > 0)
			break;
		return zw_fail(e,
		    "%s: no records; did an earlier command fail?",
		    r->files[1].name);
	case ZW_ENTRY_COMMENT:
		return r->in->comment(r->arg, text, e);
	case ZW_ENTRY_REMARK:
		return r->in->proofreader->remark(r->in->proofreader->arg, &at,
		    text, e);
	case ZW_ENTRY_DIG:
		return r->errors.count > 0 ?
		    0 :
		    zw_transfer_comment(&file->transfer, text, &at, e);
	case ZW_ENTRY_NEW_ORIGIN:
		file->relative_origin =
		    zw_hint_is_relative(text) ? at : (struct zw_where){ 0 };
		break;
	case ZW_ENTRY_TRANSLATED:
		file->translated = true;
		break;
	case ZW_ENTRY_FOREIGN:
		file->is_foreign = true;
		break;
	case ZW_ENTRY_UNENDED:
		zw_warn(r->ctx, ZW_RULE_LAST_LINE, &at,
		    "the input ends in the middle of a line: if nothing is cut "
		    "off, add a newline");
		break;
	case ZW_ENTRY_OPEN:
		return open_file(r, (struct zw_bytes){ wire, entry->len }, e);
	case ZW_ENTRY_CLOSE:
		return close_file(r, &at, e);
	case ZW_ENTRY_TTL:
		r->ttl_source = TTL_DEFAULT;
		r->ttl = zw_load32(wire);
		break;
	case ZW_ENTRY_ORIGIN:
	case ZW_ENTRY_IGNORED:
		break;
	}
	return 0;
}

static int
parse_batch(void *arg, void *job, unsigned worker, struct zw_error *e)
{
	const struct reader *r = arg;
	struct zw_batch *batch = job;

	(void)worker;
	zw_buf_room(&batch->wire, 0);
	return zw_batch_parse(batch, &r->ctx->codes, r->is_lenient, e);
}

static int
take_batch(void *arg, void *job, struct zw_error *e)
{
	struct reader *r = arg;
	struct zw_batch *batch = job;

	for (size_t i = 0; i < batch->entries.count; i++) {
		const struct zw_entry *entry = &batch->entries.at[i];

		if (take_entry(r, entry, batch->wire.data + entry->start, e) ==
		    0)
			continue;
		if (r->files[r->depth].is_foreign)
			zw_withhold(e);
		return -1;
	}
	batch->entries.count = batch->text.len = batch->wire.len = 0;
	return 0;
}

static void
release_batch(void *job)
{
	struct zw_batch *batch = job;

	free(batch->entries.at);
	zw_buf_free(&batch->text);
	zw_buf_free(&batch->wire);
	zw_buf_free(&batch->scratch);
}

static int
scan_all(struct zw_scanner *s, struct zw_error *e)
{
	struct zw_error cause;
	int status = 0;

	for (size_t i = 0; i < s->in->count && status == 0; i++)
		status = zw_scan_operand(s, i, &cause);
	/* What came before the scanner's failure is reported before it. */
	if (!zw_pool_failed(s->pool) &&
	    (zw_pool_submit(s->pool, e) != 0 || zw_pool_drain(s->pool, e) != 0))
		return -1;
	if (status != 0)
		*e = cause;
	return status;
}

int
zw_read(const struct zw_ctx *ctx, const struct zw_input *in, zw_rr_sink *sink,
    void *arg, struct zw_error *e)
{
	static const struct zw_pool_ops ops = { sizeof(struct zw_batch),
		parse_batch, take_batch, release_batch };
	struct zw_ctx relayed = *ctx;
	struct reader r = { .asked = ctx,
		.ctx = &relayed,
		.in = in,
		.is_lenient =
		    in->proofreader != NULL && in->proofreader->is_lenient,
		.slips = { &relayed },
		.sink = sink,
		.arg = arg,
		.errors = { .ctx = ctx } };
	struct zw_scanner s = { .ctx = ctx, .in = in };
	int status;

	relayed.report = relay;
	relayed.listener = &r;
	/* More workers than this would only wait for the other two stages. */
	if ((s.pool = zw_pool_new(&ops, &r, ZW_MIN(ctx->jobs, 8), e)) == NULL)
		return -1;
	status = zw_tally_close(&r.errors, scan_all(&s, e), e);
	zw_pool_free(s.pool);
	zw_arena_free(&r.names);
	if (status == 0 && !r.any_records && !in->may_be_empty)
		return zw_fail(e, "%s: no records",
		    in->count == 1 ? zw_input_name(in->paths[0]) : "the input");
	return status;
}

int
zw_skim(const struct zw_ctx *ctx, const struct zw_input *in, zw_rr_sink *sink,
    void *arg)
{
	const struct zw_ctx silent = { .now = ctx->now,
		.codes = ctx->codes,
		.jobs = 1 };
	struct zw_error ignored;

	return zw_read(&silent, in, sink, arg, &ignored);
}
