/* What is a query, and how much of its response fits. */
#include "serve/serving.h"

/*
 * What a response repeats (RFC 1035 4.1.1, RFC 3225 3); not CD (RFC 4035
 * 3.1.6).
 */
#define ECHOED_FLAGS (ZW_HEADER_OPCODE | ZW_HEADER_RD)

struct zw_server *
zw_server_new(const struct zw_ctx *ctx, struct zw_error *e)
{
	struct zw_server *s = zw_alloc(1, sizeof(*s), e);

	if (s != NULL)
		s->codes = &ctx->codes;
	return s;
}

int
zw_server_add(struct zw_server *s, const struct zw_store *zone,
    struct zw_error *e)
{
	struct zw_server_zone added = { zone,
		.has_nsec = zw_node_find(&zone->top, ZW_NSEC) != NULL };

	for (size_t i = 0; i < s->zones.count; i++)
		if (zw_name_equal(s->zones.at[i].store->apex, zone->apex))
			return zw_fail(e,
			    "an earlier file holds the zone %s too",
			    ZW_NAME(zone->apex));
	if ((added.prover = zw_prover_new(zone, e)) != NULL &&
	    ZW_APPEND(&s->zones, e, added) == 0)
		return 0;
	zw_prover_free(added.prover);
	return -1;
}

void
zw_server_free(struct zw_server *s)
{
	if (s == NULL)
		return;
	for (size_t i = 0; i < s->zones.count; i++)
		zw_prover_free(s->zones.at[i].prover);
	for (size_t i = 0; i < ZW_CHAIN_MAX; i++)
		zw_reply_free(&s->replies[i]);
	zw_message_free(&s->query);
	zw_buf_free(&s->builder.wire);
	free(s->zones.at);
	free(s->placed.at);
	free(s);
}

/* The code for a query that parses, unless the zones decide. */
static enum zw_rcode
screen(struct zw_server *s)
{
	const struct zw_message *m = &s->query;
	struct zw_error ignored;
	uint16_t type;

	if (zw_edns_read(&s->edns, m, &ignored) != 0)
		return ZW_FORMERR;
	if (s->edns.version != 0)
		return ZW_BADVERS;
	if ((m->flags & ZW_HEADER_OPCODE) != 0)
		return ZW_NOTIMP;
	if (m->counts[ZW_QUESTION] != 1 || (m->flags & ZW_HEADER_TC) != 0)
		return ZW_FORMERR;
	type = m->entries.at->rr.type;
	if (zw_type_is_meta(type) && type != ZW_ANY)
		return ZW_NOTIMP;
	return m->counts[ZW_ANSWER] > 0 || m->counts[ZW_AUTHORITY] > 0 ?
	    ZW_FORMERR :
	    ZW_NOERROR;
}

/* What the records may fill, with room left for the OPT (RFC 6891 6.2.5). */
static size_t
room(const struct zw_server *s, enum zw_transport transport)
{
	const struct zw_edns *edns = &s->edns;
	size_t opt = s->error != 0 ? ZW_OPT_LEN + ZW_EDE_LEN : ZW_OPT_LEN;
	size_t size = transport == ZW_TCP ?
	    ZW_MESSAGE_MAX :
	    ZW_MIN(ZW_MAX(edns->size, ZW_UDP_PLAIN), ZW_UDP_SIZE);

	return size - (edns->present ? opt : 0);
}

/* False, with nothing added, if the message would grow beyond LIMIT. */
static bool
put_rrset(struct zw_builder *b, const struct zw_placed *p, size_t limit)
{
	const struct zw_rrset *set = &p->set;
	struct zw_builder_mark before = zw_builder_mark(b);

	for (size_t i = 0; i < set->count + set->nsigs; i++) {
		struct zw_rr rr =
		    i < set->count ? set->rrs[i] : set->sigs[i - set->count];

		rr.owner = p->owner;
		rr.ttl = ZW_MIN(rr.ttl, p->ttl_max);
		zw_builder_add(b, p->section, &rr);
		if (b->wire.len > limit) {
			zw_builder_rewind(b, before);
			return false;
		}
	}
	return true;
}

/* False if an RRset that must be there does not fit (RFC 2181 9). */
static bool
put_sections(struct zw_server *s, size_t limit)
{
	for (enum zw_section n = ZW_ANSWER; n < ZW_SECTIONS; n++) {
		for (size_t i = 0; i < s->placed.count; i++) {
			const struct zw_placed *p = &s->placed.at[i];

			if (p->section == n && !p->optional &&
			    !put_rrset(&s->builder, p, limit))
				return false;
		}
	}
	for (size_t i = 0; i < s->placed.count; i++)
		if (s->placed.at[i].optional)
			put_rrset(&s->builder, &s->placed.at[i], limit);
	return true;
}

static void
start(struct zw_server *s, const struct zw_rr *question, unsigned flags)
{
	flags |= ZW_HEADER_QR | (s->query.flags & ECHOED_FLAGS) |
	    (s->authoritative ? ZW_HEADER_AA : 0) |
	    (s->rcode & ZW_HEADER_RCODE);
	zw_builder_start(&s->builder, s->codes, s->query.id, (uint16_t)flags);
	if (question != NULL)
		zw_builder_add(&s->builder, ZW_QUESTION, question);
}

static void
respond(struct zw_server *s, const struct zw_rr *question,
    enum zw_transport transport)
{
	const struct zw_edns edns = { .present = s->edns.present,
		.rcode = (uint8_t)(s->rcode >> 4),
		.size = ZW_UDP_SIZE,
		.flags =
		    s->edns.flags & (ZW_EDNS_DO | zw_flag_bit(s->codes->de)),
		.error = s->error };

	start(s, question, 0);
	if (!put_sections(s, room(s, transport)))
		start(s, question, ZW_HEADER_TC);
	zw_builder_add_edns(&s->builder, &edns);
}

int
zw_server_answer(struct zw_server *s, struct zw_bytes query,
    enum zw_transport transport, struct zw_bytes *response, struct zw_error *e)
{
	struct zw_message *m = &s->query;
	const struct zw_rr *question = NULL;

	if (query.len < ZW_HEADER_LEN)
		return zw_deny(e, "it is cut off in the header");
	m->id = zw_load16(query.data);
	m->flags = zw_load16(query.data + 2);
	/*
	 * A response is never answered, or two servers could keep each other
	 * busy.
	 */
	if ((m->flags & ZW_HEADER_QR) != 0)
		return zw_deny(e, "it is a response");
	s->edns = (struct zw_edns){ 0 };
	s->authoritative = false;
	s->error = 0;
	s->placed.count = 0;
	if (zw_message_parse(m, s->codes, query, e) != 0) {
		if (e->code == ZW_E_MEMORY)
			return -1;
		s->rcode = ZW_FORMERR;
	} else {
		if (m->counts[ZW_QUESTION] == 1)
			question = &m->entries.at->rr;
		if ((s->rcode = screen(s)) == ZW_NOERROR &&
		    zw_server_resolve(s, &m->entries.at->rr, e) != 0)
			return -1;
	}
	respond(s, question, transport);
	*response = zw_buf_bytes(&s->builder.wire);
	return zw_buf_check(&s->builder.wire, e) != 0 ? -1 : 1;
}
