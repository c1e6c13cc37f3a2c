/* Splitting the steps of an update into messages. */
#include "base/clock.h"
#include "dns/message_builder.h"
#include "drafts/sig0/sig0.h"
#include "serve/update.h"

#define UNSIGNED_MAX (ZW_MESSAGE_MAX - ZW_SIG0_MAX)

/* Steps in a row. */
struct run {
	const struct zw_update_step *at;
	size_t count;
};

/*
 * A sender may go on after a message has failed.  So the first requires the old
 * SOA, and each other the latest evidence from those before it.
 */
struct writer {
	const struct zw_update *u;
	enum zw_diff_format format;
	struct zw_buf *out;
	struct zw_script script;
	struct zw_update_step old_soa;
	struct run required, evidence; /* by this message, and for the next */
	size_t messages;	       /* that are finished */
	size_t unguarded;	       /* of those, without a prerequisite */
	bool has_steps;		       /* in this message */
	struct zw_builder builder;
};

static uint32_t
serial_of(const struct zw_rr *soa)
{
	return zw_soa_get(soa->rdata, ZW_SOA_SERIAL);
}

/* The ID follows from the zone, so that the output can be repeated. */
static void
start_message(struct writer *w, struct run required)
{
	const struct zw_rr *soa = &w->u->old_soa;

	zw_builder_start(&w->builder, &w->u->ctx->codes,
	    (uint16_t)(serial_of(soa) + w->messages), ZW_HEADER_UPDATE);
	zw_builder_add(&w->builder, ZW_ZONE_SECTION, soa);
	for (size_t i = 0; i < required.count; i++)
		zw_builder_add(&w->builder, ZW_PREREQUISITE,
		    &required.at[i].rr);
	w->required = required;
	w->has_steps = false;
}

static void
finish_message(struct writer *w)
{
	if (w->format == ZW_DIFF_NSUPDATE)
		zw_script_send(&w->script);
	else
		zw_put_message(w->out, zw_buf_bytes(&w->builder.wire),
		    w->format == ZW_DIFF_STREAM);
	w->messages++;
	w->unguarded += w->required.count == 0;
}

static void
add_to_script(struct writer *w, struct run steps)
{
	for (size_t i = 0; i < w->required.count && !w->has_steps; i++)
		zw_script_require(&w->script, &w->required.at[i].rr);
	for (size_t i = 0; i < steps.count; i++)
		zw_script_step(&w->script, &steps.at[i].rr);
}

/* Adds all of STEPS to this message, or none. */
static bool
add_here(struct writer *w, struct run steps)
{
	struct zw_builder_mark mark = zw_builder_mark(&w->builder);

	for (size_t i = 0; i < steps.count; i++) {
		zw_builder_add(&w->builder, ZW_UPDATE, &steps.at[i].rr);
		if (w->builder.wire.len > UNSIGNED_MAX) {
			zw_builder_rewind(&w->builder, mark);
			return false;
		}
	}
	if (w->format == ZW_DIFF_NSUPDATE)
		add_to_script(w, steps);
	w->has_steps = true;
	return true;
}

/* The same, in this message or else in the next. */
static bool
add_together(struct writer *w, struct run steps)
{
	if (add_here(w, steps))
		return true;
	if (!w->has_steps)
		return false;
	finish_message(w);
	start_message(w, w->evidence);
	return add_here(w, steps);
}

/* An RRset that fills a message takes the room of the evidence too. */
static int
add_set(struct writer *w, struct run steps, struct zw_error *e)
{
	const struct zw_rr *rr = &steps.at->rr;

	if (add_together(w, steps))
		return 0;
	if (w->messages > 0) {
		start_message(w, (struct run){ 0 });
		if (add_here(w, steps))
			return 0;
	}
	return zw_fail(e,
	    "the change to %s %s does not fit one message of %d octets: make "
	    "it in smaller steps",
	    ZW_NAME(rr->owner), ZW_TYPE(&w->u->ctx->codes, rr->type),
	    UNSIGNED_MAX);
}

static int
add_sets(struct writer *w, struct run steps, struct zw_error *e)
{
	for (size_t first = 0, end; first < steps.count; first = end) {
		for (end = first + 1;
		     end < steps.count && !steps.at[end].starts_set;)
			end++;
		if (add_set(w, (struct run){ steps.at + first, end - first },
			e) != 0)
			return -1;
	}
	return 0;
}

/* An owner changes at once if it can, and else an RRset at a time. */
static int
add_owner(struct writer *w, struct run all, struct zw_error *e)
{
	struct run steps = all;

	while (steps.at[steps.count - 1].is_evidence)
		steps.count--;
	if (!add_together(w, steps) && add_sets(w, steps, e) != 0)
		return -1;
	if (steps.count < all.count)
		w->evidence = (struct run){ all.at + steps.count,
			all.count - steps.count };
	return zw_buf_check(&w->builder.wire, e);
}

static int
add_phase(struct writer *w, enum zw_phase phase, struct zw_error *e)
{
	const struct zw_update_step *steps = w->u->steps[phase].at;
	size_t count = w->u->steps[phase].count;

	for (size_t first = 0, end; first < count; first = end) {
		for (end = first + 1; end < count &&
		     zw_name_equal(steps[end].rr.owner, steps[first].rr.owner);)
			end++;
		if (add_owner(w, (struct run){ steps + first, end - first },
			e) != 0)
			return -1;
	}
	return 0;
}

/* Writes all phases in their order, starting with FIRST and wrapping round. */
static int
write_from(struct writer *w, enum zw_phase first, struct zw_error *e)
{
	w->out->len = w->messages = w->unguarded = w->evidence.count = 0;
	if (w->format == ZW_DIFF_NSUPDATE)
		zw_script_start(&w->script, w->u->old_soa.owner,
		    w->u->old_soa.rclass);
	start_message(w, (struct run){ &w->old_soa, 1 });
	for (unsigned i = 0; i < ZW_PHASES; i++)
		if (add_phase(w, (first + i) % ZW_PHASES, e) != 0)
			return -1;
	finish_message(w);
	return zw_buf_check(w->out, e);
}

/*
 * The server will end with another serial than the new zone has, as CAUSE says.
 * If the SOA is signed, that makes every negative answer bogus.
 */
static int
report_serial(const struct zw_update *u, const char *cause, uint32_t needed,
    struct zw_error *e)
{
	if (u->soa_is_signed)
		return zw_refuse(u->ctx, ZW_RULE_SOA_SIGNATURE, &u->new_soa.at,
		    e,
		    "%s, which voids the SOA's RRSIG: sign the zone with a "
		    "serial of at least %" PRIu32,
		    cause, needed);
	zw_warn(u->ctx, ZW_RULE_SERIAL, &u->new_soa.at,
	    "%s: make it at least %" PRIu32, cause, needed);
	return 0;
}

/* A server ignores a SOA without a later serial (RFC 2136 3.4.2.2). */
static int
check_serial(const struct zw_update *u, struct zw_error *e)
{
	const struct zw_rr *old = &u->old_soa, *new = &u->new_soa;

	if (zw_serial_diff(serial_of(new), serial_of(old)) > 0)
		return 0;
	if (old->ttl != new->ttl ||
	    zw_rdata_compare(ZW_SOA, old->rdata, new->rdata) != 0)
		return zw_fail_at(e, &new->at,
		    "serial %" PRIu32 " is not later than %" PRIu32
		    ", so a server would ignore this SOA: raise it",
		    serial_of(new), serial_of(old));
	return 0;
}

/*
 * A server adds 1 to the serial for each message without a SOA (RFC 2136 3.6).
 * So the SOA goes last, unless the serial would by then have passed it.
 */
static int
write_all(struct writer *w, struct zw_error *e)
{
	const struct zw_update *u = w->u;
	uint32_t old = serial_of(&u->old_soa), new = serial_of(&u->new_soa);
	struct zw_error cause;

	if (write_from(w, ZW_PHASE_FIRST, e) != 0)
		return -1;
	if (w->format == ZW_DIFF_MESSAGE && w->messages > 1)
		return zw_fail_as(e, ZW_E_NEEDS_STREAM,
		    "the change needs %zu messages", w->messages);
	if (w->messages <= new - old)
		return 0;
	if (new == old)
		zw_error_set(&cause, NULL,
		    "the serial is unchanged, so the server will raise it");
	else
		zw_error_set(&cause, NULL,
		    "%zu messages will take the server's serial past %" PRIu32,
		    w->messages, new);
	if (report_serial(u, cause.text, (uint32_t)(old + w->messages), e) != 0)
		return -1;
	return new == old ? 0 : write_from(w, ZW_PHASE_SOA, e);
}

int
zw_update_write(const struct zw_update *u,
    const struct zw_diff_options *options, struct zw_buf *out,
    struct zw_error *e)
{
	struct writer *w;
	int status;

	if (check_serial(u, e) != 0 || (w = zw_alloc(1, sizeof(*w), e)) == NULL)
		return -1;
	w->u = u;
	w->format = options->format;
	w->out = out;
	w->old_soa.rr = u->old_soa;
	w->old_soa.rr.ttl = 0; /* RFC 2136 2.4.2 */
	w->script = (struct zw_script){ .text = out, .style = options->style };
	/* nsupdate builds the messages itself, and may compress less. */
	w->builder.uncompressed = w->format == ZW_DIFF_NSUPDATE;
	if ((status = write_all(w, e)) == 0)
		zw_note(u->ctx, "%zu update message%s", w->messages,
		    w->messages == 1 ? "" : "s");
	if (status == 0 && w->unguarded > 0)
		zw_warn(u->ctx, ZW_RULE_UPDATE_UNGUARDED, NULL,
		    "%zu of the %zu messages have no prerequisite: send none "
		    "after one has failed",
		    w->unguarded, w->messages);
	zw_buf_free(&w->builder.wire);
	free(w);
	return status;
}
