/*
 * Steps that alter a response on its way.  "respond" takes one from a zone that
 * is complete, and the others change the last one that it took.
 */
#include "dnssec/rrsig.h"
#include "vectors/step.h"

static const struct zw_mnemonic sections[] = {
	{ ZW_ANSWER, "answer" },
	{ ZW_AUTHORITY, "authority" },
	{ 0, NULL },
};

/* What to do to a response.  All zero leaves it as it is. */
struct change {
	bool sets_code, empties;
	uint32_t rcode;
	uint16_t omit;	     /* this type, with its RRSIGs */
	const uint8_t *only; /* at this owner; or NULL */
	/* These come first in their sections. */
	const struct zw_message_entry *added;
	size_t count;
};

static bool
is_omitted(const struct change *c, const struct zw_rr *rr)
{
	const uint16_t type = rr->type == ZW_RRSIG ?
	    zw_rrsig_unpack(rr->rdata).covered :
	    rr->type;

	return c->empties ||
	    ((type == c->omit || rr->type == c->omit) &&
		(c->only == NULL || zw_name_equal(rr->owner, c->only)));
}

static void
rebuild(struct zw_suite *s, const struct zw_case_response *r,
    const struct zw_message *m, const struct change *c)
{
	struct zw_builder *b = &s->current.message;
	const uint16_t de = r->has_de ? zw_flag_bit(s->ctx.codes.de) : 0;

	zw_builder_start(b, &s->ctx.codes, m->id,
	    c->sets_code ?
		(uint16_t)((m->flags & ~(unsigned)ZW_HEADER_RCODE) | c->rcode) :
		m->flags);
	zw_builder_add(b, ZW_QUESTION,
	    &(struct zw_rr){ .owner = r->name,
		.type = r->type,
		.rclass = ZW_CLASS_IN });
	for (enum zw_section n = ZW_ANSWER; n < ZW_SECTIONS; n++) {
		for (size_t i = 0; i < c->count; i++)
			if (c->added[i].section == n)
				zw_builder_add(b, n, &c->added[i].rr);
		for (size_t i = 0; i < m->entries.count; i++) {
			const struct zw_message_entry *x = &m->entries.at[i];

			if (x->section == n && x->rr.type != ZW_OPT &&
			    !is_omitted(c, &x->rr))
				zw_builder_add(b, n, &x->rr);
		}
	}
	zw_builder_add_edns(b,
	    &(struct zw_edns){ .present = true,
		.size = ZW_UDP_SIZE,
		.flags = ZW_EDNS_DO | de });
}

static struct zw_case_response *
in_hand(struct zw_case_data *b, struct zw_error *e)
{
	if (b->staged.count > 0)
		return &b->staged.at[b->staged.count - 1];
	zw_error_set(e, NULL, "a step alters a response before there is one");
	return NULL;
}

static int
alter(struct zw_suite *s, const struct change *c, struct zw_error *e)
{
	struct zw_case_data *b = &s->current;
	const struct zw_buf *wire = &b->message.wire;
	struct zw_case_response *r = in_hand(b, e);
	struct zw_message m = { 0 };
	int status =
	    r != NULL ? zw_message_parse(&m, &s->ctx.codes, r->wire, e) : -1;

	if (status == 0)
		rebuild(s, r, &m, c);
	zw_message_free(&m);
	if (status != 0 || zw_buf_check(wire, e) != 0)
		return -1;
	r->altered = true;
	r->wire.len = wire->len;
	r->wire.data = zw_arena_copy(&b->arena, wire->data, wire->len, e);
	return r->wire.data != NULL ? 0 : -1;
}

/* With form=plain, the query lacks the DE flag. */
int
zw_do_respond(struct zw_suite *s, const struct zw_fields *f, struct zw_error *e)
{
	struct zw_case_data *b = &s->current;
	struct zw_case_response r = { f->file, f->name, f->type,
		b->document->has_de && !zw_text_is(f->form, "plain"),
		!zw_case_file_is_served(f->file) };

	return zw_case_serve(s, &r, e) != 0 ? -1 : ZW_APPEND(&b->staged, e, r);
}

/* Passes it off as the response to another question, with the usual flags. */
int
zw_do_relabel(struct zw_suite *s, const struct zw_fields *f, struct zw_error *e)
{
	struct zw_case_response *r = in_hand(&s->current, e);

	if (r == NULL)
		return -1;
	r->name = f->name;
	r->type = f->type;
	r->has_de = s->current.document->has_de;
	return alter(s, &(struct change){ 0 }, e);
}

int
zw_do_code(struct zw_suite *s, const struct zw_fields *f, struct zw_error *e)
{
	struct change c = { .sets_code = true };

	if (!zw_mnemonic_parse(zw_rcode_names, f->form, ZW_HEADER_RCODE,
		&c.rcode))
		return zw_fail(e, "unknown code: %.*s", ZW_SHOW(f->form));
	return alter(s, &c, e);
}

/* Puts a record first in one of sections[]. */
int
zw_do_insert(struct zw_suite *s, const struct zw_fields *f, struct zw_error *e)
{
	struct zw_message_entry entry = { 0 };
	uint32_t section;

	if (!zw_mnemonic_parse(sections, f->form, ZW_AUTHORITY, &section))
		return zw_fail(e, "unknown section: %.*s", ZW_SHOW(f->form));
	entry.section = (enum zw_section)section;
	if (zw_step_record(s, f, f->rest, &entry.rr, e) != 0)
		return -1;
	return alter(s, &(struct change){ .added = &entry, .count = 1 }, e);
}

/* Removes the RRsets of a type with their RRSIGs; only at name=, if given. */
int
zw_do_omit(struct zw_suite *s, const struct zw_fields *f, struct zw_error *e)
{
	return alter(s, &(struct change){ .omit = f->type, .only = f->name },
	    e);
}

/* Replaces its records with those of a proof, less the keys. */
int
zw_do_splice(struct zw_suite *s, const struct zw_fields *f, struct zw_error *e)
{
	const struct zw_records *proof = &f->file->records;
	const struct zw_case_response *r = in_hand(&s->current, e);
	struct zw_message_entry *added =
	    zw_arena_alloc(&s->current.arena, proof->count, sizeof(*added), e);
	struct change c = { .empties = true, .added = added };

	if (r == NULL || added == NULL)
		return -1;
	ZW_EACH(const struct zw_rr, rr, proof)
		if (!is_omitted(&(struct change){ .omit = ZW_DNSKEY }, rr))
			added[c.count++] = (struct zw_message_entry){ *rr,
				zw_name_equal(rr->owner, r->name) ?
				    ZW_ANSWER :
				    ZW_AUTHORITY };
	return alter(s, &c, e);
}
