/* Faults in the NSEC, NSEC3 or NSEC2 chain. */
#include "breaker/breaking.h"
#include "dnssec/cover.h"
#include "dnssec/denial_hash.h"
#include "keys/algorithm.h"

/* Where a name has, or would have, its record in the chain. */
struct position {
	uint8_t owner[ZW_NAME_MAX];
	uint8_t next[ZW_NAME_MAX]; /* as the record before it would hold it */
	size_t len;
};

static uint16_t
chain_type(const struct zw_edit *ed)
{
	return zw_denial_type(&ed->zone->ctx->codes, ed->chain.kind);
}

static void
set_hashed_owner(struct zw_edit *ed, enum zw_chain_kind kind,
    struct position *p)
{
	ed->data.len = 0;
	zw_put_hashed_owner(&ed->data, kind, p->next, ed->zone->apex);
	if (!ed->failed && zw_edit_ok(ed, zw_buf_check(&ed->data, &ed->error)))
		zw_name_copy(p->owner, ed->data.data);
}

static struct position
position_in(struct zw_edit *ed, const struct zw_denial *chain,
    const uint8_t *name)
{
	struct position p = { .len = zw_name_len(name) };
	struct zw_digest *digest;

	zw_name_copy(p.owner, name);
	zw_name_lower(p.next, name);
	if (chain->kind == ZW_CHAIN_NSEC || ed->failed ||
	    !zw_edit_ok(ed, zw_denial_check(chain, ed->zone->apex, &ed->error)))
		return p;
	p.len = ZW_HASHED_LEN;
	digest = zw_digest_new(ZW_SHA1, &ed->error);
	zw_edit_ok(ed,
	    digest != NULL ?
		zw_hash_owner(digest, chain, name, p.next, &ed->error) :
		-1);
	zw_digest_free(digest);
	set_hashed_owner(ed, chain->kind, &p);
	return p;
}

/* The chain record at OWNER, and its fields in NSEC.  False on failure. */
static bool
get_record(struct zw_edit *ed, const uint8_t *owner, struct zw_edit_set *s,
    struct zw_denial_rr *nsec)
{
	*s = zw_edit_get(ed, owner, chain_type(ed));
	if (s->set.count != 1) {
		zw_edit_fail(ed, "the chain has %zu records at %s, and not one",
		    s->set.count, ZW_NAME(owner));
		return false;
	}
	zw_denial_rr_unpack(nsec, s->set.rrs);
	return true;
}

/* Replaces the records of S with NSEC, signs it and puts it. */
static void
put_record(struct zw_edit *ed, struct zw_edit_set s,
    const struct zw_denial_rr *nsec)
{
	s.set.count = 0;
	zw_put_denial_rr(&ed->rdata, &nsec->params, nsec->next);
	zw_put_bytes(&ed->rdata, nsec->bitmap);
	zw_edit_add(ed, &s);
	zw_edit_put_signed(ed, &s);
}

struct search {
	const struct zw_edit *ed;
	const uint8_t *owner;
	uint8_t found[ZW_NAME_MAX];
	bool any;
};

static int
pass_node(void *arg, const struct zw_node *node, struct zw_error *e)
{
	struct search *s = arg;
	const struct zw_rrset *set = zw_node_find_ours(&s->ed->zone->ctx->codes,
	    node, chain_type(s->ed));
	struct zw_denial_rr nsec;
	bool before = zw_name_compare(node->owner, s->owner) < 0;

	(void)e;
	if (set == NULL)
		return 0;
	zw_denial_rr_unpack(&nsec, set->rrs);
	if (!zw_denial_same(&nsec.params, &s->ed->chain))
		return 0;
	if (s->any && !before)
		return 1;
	s->any = before;
	zw_name_copy(s->found, node->owner);
	return 0;
}

/* The same for the record before OWNER, where the chain is a ring. */
static bool
get_record_before(struct zw_edit *ed, const uint8_t *owner,
    struct zw_edit_set *s, struct zw_denial_rr *nsec)
{
	struct search search = { ed, owner };

	return !ed->failed &&
	    zw_edit_ok(ed,
		zw_store_each(ed->zone, NULL, pass_node, &search,
		    &ed->error)) &&
	    get_record(ed, search.found, s, nsec);
}

/* Has the record before OWNER point to NEXT. */
static void
point_before(struct zw_edit *ed, const uint8_t *owner, struct zw_bytes next)
{
	struct zw_edit_set s;
	struct zw_denial_rr nsec;

	if (!get_record_before(ed, owner, &s, &nsec))
		return;
	nsec.next = next;
	put_record(ed, s, &nsec);
}

void
zw_break_flag_span(struct zw_edit *ed, const uint8_t *name)
{
	const struct position p = position_in(ed, &ed->chain, name);
	struct zw_edit_set s;
	struct zw_denial_rr nsec;

	if (!get_record_before(ed, p.owner, &s, &nsec))
		return;
	nsec.params.opt_out = true;
	put_record(ed, s, &nsec);
	zw_edit_commit(ed);
}

/* The same as get_record(), for the name in hand. */
static bool
get_own_record(struct zw_breaking *b, struct zw_edit_set *s,
    struct zw_denial_rr *nsec)
{
	const struct position p = position_in(b->ed, &b->ed->chain, b->name);

	return get_record(b->ed, p.owner, s, nsec);
}

static int
drop_chain(void *arg, const struct zw_node *node, struct zw_error *e)
{
	struct zw_edit *ed = arg;

	(void)e;
	for (size_t i = 0; i < node->count; i++)
		if (zw_rrset_is_denial(&ed->zone->ctx->codes, node,
			&node->sets[i]))
			zw_edit_drop(ed, node->owner, node->sets[i].type);
	return ed->failed ? -1 : 0;
}

void
zw_break_no_chain(struct zw_breaking *b)
{
	struct zw_edit *ed = b->ed;

	zw_edit_ok(ed,
	    zw_store_each(ed->zone, NULL, drop_chain, ed, &ed->error));
}

/* An NSEC before it still points to the name, which exists. */
void
zw_break_unlink(struct zw_breaking *b)
{
	struct zw_edit_set s;
	struct zw_denial_rr nsec;

	if (!get_own_record(b, &s, &nsec))
		return;
	zw_edit_drop(b->ed, s.owner, s.set.type);
	if (zw_is_hashed(b->ed->chain.kind))
		point_before(b->ed, s.owner, nsec.next);
}

/*
 * A hashed record goes just before the name's hash, and so still denies the
 * name.  An NSEC2 without types would be a dummy, and no fault.
 */
void
zw_break_extra(struct zw_breaking *b)
{
	static const uint8_t rrsig_and_nsec[] = { 0, 6, 0, 0, 0, 0, 0, 3 };
	struct zw_edit *ed = b->ed;
	struct position p = position_in(ed, &ed->chain, b->name);
	struct zw_edit_set s;
	struct zw_denial_rr nsec;

	if (!get_record_before(ed, p.owner, &s, &nsec))
		return;
	nsec.bitmap = (struct zw_bytes){ rrsig_and_nsec,
		s.set.type != ZW_NSEC3 ? sizeof(rrsig_and_nsec) : 0 };
	if (zw_is_hashed(ed->chain.kind)) {
		for (size_t i = p.len; i-- > 0 && p.next[i]-- == 0;)
			continue;
		set_hashed_owner(ed, ed->chain.kind, &p);
		point_before(ed, p.owner, (struct zw_bytes){ p.next, p.len });
	}
	s.owner = p.owner;
	put_record(ed, s, &nsec);
}

void
zw_break_order(struct zw_breaking *b)
{
	const struct position p =
	    position_in(b->ed, &b->ed->chain, b->question->name);

	point_before(b->ed, p.owner, (struct zw_bytes){ p.next, p.len });
}

/* Adds TYPE to the bitmap of the name in hand, or takes it out. */
static void
toggle_type(struct zw_breaking *b, uint16_t type)
{
	struct zw_types types = { 0 };
	struct zw_buf bitmap = { 0 };
	struct zw_edit_set s;
	struct zw_denial_rr nsec;

	if (!get_own_record(b, &s, &nsec))
		return;
	for (unsigned t = 0; t <= UINT16_MAX; t++)
		if (zw_bitmap_has(nsec.bitmap, (uint16_t)t) != (t == type))
			zw_types_add(&types, (uint16_t)t);
	zw_put_bitmap(&bitmap, &types);
	nsec.bitmap = zw_buf_bytes(&bitmap);
	if (zw_edit_ok(b->ed, zw_buf_check(&bitmap, &b->ed->error)))
		put_record(b->ed, s, &nsec);
	zw_buf_free(&bitmap);
}

void
zw_break_bitmap(struct zw_breaking *b)
{
	toggle_type(b, b->type);
}

void
zw_break_list_cname(struct zw_breaking *b)
{
	toggle_type(b, ZW_CNAME);
}

void
zw_break_list_dname(struct zw_breaking *b)
{
	toggle_type(b, ZW_DNAME);
}

void
zw_break_list_ns(struct zw_breaking *b)
{
	toggle_type(b, ZW_NS);
}

/* Opt-out may have left an insecure delegation without a record. */
static void
toggle_at_cut(struct zw_breaking *b, uint16_t type)
{
	if (b->ed->chain.opt_out) {
		b->ed->chain.opt_out = false;
		zw_edit_rechain(b->ed);
	}
	toggle_type(b, type);
}

void
zw_break_cut_soa(struct zw_breaking *b)
{
	toggle_at_cut(b, ZW_SOA);
}

void
zw_break_cut_no_ns(struct zw_breaking *b)
{
	toggle_at_cut(b, ZW_NS);
}

void
zw_break_chain_parameters(struct zw_breaking *b)
{
	struct zw_edit *ed = b->ed;
	struct zw_denial_rr nsec = { zw_denial_default(ZW_CHAIN_NSEC3) };
	struct position p;
	struct zw_edit_set s;

	nsec.params.salt_len = ed->chain.salt_len == 1 ? 2 : 1;
	if (ed->chain.kind == ZW_CHAIN_NSEC2) {
		nsec.params = ed->chain;
		nsec.params.salt[0] ^= 1;
	}
	p = position_in(ed, &nsec.params, b->name);
	nsec.next = (struct zw_bytes){ p.next, p.len };
	s = zw_edit_blank(ed, p.owner,
	    zw_denial_type(&ed->zone->ctx->codes, nsec.params.kind));
	s.set.ttl = zw_denial_ttl(ed->zone, nsec.params.kind);
	put_record(ed, s, &nsec);
}

void
zw_break_chain_unsigned(struct zw_breaking *b)
{
	struct zw_edit_set s;
	struct zw_denial_rr nsec;

	if (!get_own_record(b, &s, &nsec))
		return;
	s.set.nsigs = 0;
	zw_edit_put(b->ed, &s);
}

void
zw_break_chain_bad(struct zw_breaking *b)
{
	struct zw_edit_set s;
	struct zw_denial_rr nsec;

	if (get_own_record(b, &s, &nsec))
		zw_edit_spoil(b->ed, s, false);
}

/* Gives the zone an NSEC3 chain, and leaves the name in hand out of it. */
static void
leave_out(struct zw_breaking *b, bool opt_out)
{
	struct zw_edit *ed = b->ed;

	if (ed->chain.kind != ZW_CHAIN_NSEC3) {
		for (size_t i = 0; i < ed->nkeys; i++)
			if (ed->keys[i].algorithm == ZW_RSASHA1)
				zw_edit_fail(ed,
				    "%s needs NSEC3, which algorithm 5 cannot "
				    "have (RFC 5155 2)",
				    b->params->fault->name);
		ed->chain = zw_denial_default(ZW_CHAIN_NSEC3);
	}
	ed->chain.opt_out = opt_out;
	zw_edit_rechain(ed);
	zw_break_unlink(b);
}

void
zw_break_opt_out(struct zw_breaking *b)
{
	leave_out(b, true);
}

void
zw_break_opt_out_flag(struct zw_breaking *b)
{
	leave_out(b, false);
}
