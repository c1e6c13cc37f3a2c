/* Where a fault goes, and the question that shows it. */
#include "breaker/breaking.h"
#include "dnssec/cover.h"
#include "dnssec/ds.h"
#include "dnssec/lookup.h"

#define ORDINARY \
	"a name below the apex that is no wildcard, alias or delegation"

static const char *const needs[] = {
	[ZW_TARGET_APEX] = "the apex",
	[ZW_TARGET_RRSET] =
	    "a signed RRset other than ZONEMD, a wildcard's or the chain's",
	[ZW_TARGET_DATA] = "an RRset at " ORDINARY,
	[ZW_TARGET_ADDRESS] = "an A or AAAA RRset at " ORDINARY,
	[ZW_TARGET_NODATA] = ORDINARY ", and a type that it lacks",
	[ZW_TARGET_LEAF] = ORDINARY ", and has none below it",
	[ZW_TARGET_ABSENT] =
	    "a name that does not exist, directly below one that does",
	[ZW_TARGET_WILDCARD] = "an RRset at a wildcard that is no alias",
	[ZW_TARGET_WILDCARD_NODATA] =
	    "a wildcard that is no alias, and a type that it lacks",
	[ZW_TARGET_DS] = "a delegation with a DS",
	[ZW_TARGET_SECURE_CUT] = "a delegation with a DS",
	[ZW_TARGET_INSECURE_CUT] = "a delegation without a DS",
};

void
zw_break_child(struct zw_breaking *b, uint8_t *to, const char *label,
    const uint8_t *parent)
{
	if (zw_name_child(to, zw_text(label), parent))
		return;
	zw_edit_fail(b->ed, "%s is too long for a name below it",
	    ZW_NAME(parent));
	zw_name_copy(to, parent);
}

static bool
is_cut_target(enum zw_target target)
{
	return target == ZW_TARGET_DS || target == ZW_TARGET_SECURE_CUT ||
	    target == ZW_TARGET_INSECURE_CUT;
}

static bool
is_wildcard_target(enum zw_target target)
{
	return target == ZW_TARGET_WILDCARD ||
	    target == ZW_TARGET_WILDCARD_NODATA;
}

/* The RRset of TYPE that a fault may touch, or for 0 the first; or NULL. */
static const struct zw_rrset *
find_data(const struct zw_breaking *b, const struct zw_node *node,
    uint16_t type)
{
	const struct zw_codes *codes = &b->ed->zone->ctx->codes;

	for (size_t i = 0; i < node->count; i++) {
		const struct zw_rrset *set = &node->sets[i];

		if ((type == 0 || set->type == type) && set->nsigs > 0 &&
		    set->type != ZW_ZONEMD && !zw_rrset_is_nsec(codes, set) &&
		    zw_must_sign(codes, b->apex, node, set))
			return set;
	}
	return NULL;
}

/* TYPE if the node lacks it, or for 0 a common one that it lacks; or 0. */
static uint16_t
find_lack(const struct zw_node *node, uint16_t type)
{
	static const uint16_t common[] = { ZW_TXT, ZW_MX, ZW_SRV, ZW_PTR };

	for (size_t i = 0; type == 0 && i < ZW_COUNT(common); i++)
		if (zw_node_find(node, common[i]) == NULL)
			type = common[i];
	if (zw_type_is_meta(type) || type == ZW_RRSIG || type == ZW_NSEC ||
	    type == ZW_NSEC3 || zw_node_find(node, type) != NULL)
		return 0;
	return type;
}

static bool
is_leaf(struct zw_edit *ed, const uint8_t *name)
{
	struct zw_node next;
	int more = zw_store_find(ed->zone, name, ZW_SEEK_AFTER, &next,
	    &ed->arena, &ed->error);

	return zw_edit_ok(ed, more) &&
	    (more == 0 || !zw_name_below(next.owner, name));
}

/* DS; or DSSO where that alone secures a cut in a zone of the drafts. */
static uint16_t
ds_type(const struct zw_edit *ed, const struct zw_node *cut)
{
	const struct zw_codes *codes = &ed->zone->ctx->codes;

	return ed->chain.kind != ZW_CHAIN_NSEC &&
		ed->chain.kind != ZW_CHAIN_NSEC3 &&
		zw_node_find(cut, ZW_DS) == NULL &&
		zw_cut_is_secure(codes, cut) ?
	    codes->dsso :
	    ZW_DS;
}

/*
 * The type of the place if NODE has one for TARGET, with TYPE unless 0; or 0.
 */
static uint16_t
fit(const struct zw_breaking *b, enum zw_target target,
    const struct zw_node *node, uint16_t type)
{
	const struct zw_rrset *set = find_data(b, node, type);
	bool wildcard = zw_name_is_wildcard(node->owner);

	if (target == ZW_TARGET_APEX)
		return node->place == ZW_APEX ? ZW_SOA : 0;
	if (wildcard != is_wildcard_target(target))
		return 0;
	if (target == ZW_TARGET_RRSET)
		return set != NULL ? set->type : 0;
	if (is_cut_target(target))
		return node->place == ZW_CUT &&
			(zw_node_find(node, ds_type(b->ed, node)) == NULL) ==
			    (target == ZW_TARGET_INSECURE_CUT) ?
		    ds_type(b->ed, node) :
		    0;
	if (node->place != ZW_INSIDE || find_data(b, node, 0) == NULL ||
	    zw_node_find(node, ZW_CNAME) != NULL ||
	    zw_node_find(node, ZW_DNAME) != NULL)
		return 0;
	if (target == ZW_TARGET_NODATA || target == ZW_TARGET_WILDCARD_NODATA)
		return find_lack(node, type);
	if (target == ZW_TARGET_LEAF)
		return is_leaf(b->ed, node->owner) ? ZW_A : 0;
	if (set == NULL ||
	    (target == ZW_TARGET_ADDRESS && set->type != ZW_A &&
		set->type != ZW_AAAA))
		return 0;
	return set->type;
}

/* A fault there could keep a resolver from the zone for another reason. */
static bool
is_name_server(const struct zw_store *zone, const uint8_t *name)
{
	const struct zw_rrset *ns = zw_node_find(&zone->top, ZW_NS);

	for (size_t i = 0; ns != NULL && i < ns->count; i++)
		if (zw_name_equal(ns->rrs[i].rdata.data, name))
			return true;
	return false;
}

struct search {
	struct zw_breaking *b;
	enum zw_target target;
};

static int
try_node(void *arg, const struct zw_node *node, struct zw_error *e)
{
	const struct search *s = arg;
	struct zw_breaking *b = s->b;

	(void)e;
	if (!is_cut_target(s->target) && !is_wildcard_target(s->target) &&
	    (node->place == ZW_APEX || zw_node_find(node, ZW_A) == NULL ||
		is_name_server(b->ed->zone, node->owner)))
		return 0;
	zw_name_copy(b->name, node->owner);
	b->type = fit(b, s->target, node, 0);
	return b->ed->failed ? -1 : b->type != 0;
}

static bool
search(struct zw_breaking *b, enum zw_target target)
{
	int found = b->ed->failed ?
	    -1 :
	    zw_store_each(b->ed->zone, NULL, try_node,
		&(struct search){ b, target }, &b->ed->error);

	return zw_edit_ok(b->ed, found) && found > 0;
}

/* Whether NAME does not exist, though its parent does and may have children. */
static bool
is_absent(struct zw_edit *ed, const uint8_t *name)
{
	struct zw_lookup found;

	return !ed->failed &&
	    zw_edit_ok(ed,
		zw_zone_lookup(ed->zone, name, ZW_A, &found, &ed->arena,
		    &ed->error)) &&
	    found.encloser != NULL &&
	    zw_name_equal(found.encloser, zw_name_parent(name));
}

/* Adds an address, a wildcard or an insecure delegation, at a new name. */
static void
add_place(struct zw_breaking *b, enum zw_target target)
{
	struct zw_edit *ed = b->ed;
	struct zw_edit_set s;

	zw_break_child(b, b->name, ZW_ADDED_LABEL, b->apex);
	if (!is_absent(ed, b->name))
		zw_edit_fail(ed, "%s needs %s, and %s is not free to be one",
		    b->params->fault->name, needs[target], ZW_NAME(b->name));
	if (is_wildcard_target(target))
		zw_break_child(b, b->name, "*", b->name);
	s = zw_edit_blank(ed, b->name, is_cut_target(target) ? ZW_NS : ZW_A);
	if (is_cut_target(target)) {
		const struct zw_edit_set own = zw_edit_get(ed, b->apex, ZW_NS);

		for (size_t i = 0; i < own.set.count; i++) {
			zw_put_bytes(&ed->rdata, own.set.rrs[i].rdata);
			zw_edit_add(ed, &s);
		}
		zw_edit_put(ed, &s);
	} else {
		zw_put32(&ed->rdata, 0xc0000201); /* 192.0.2.1 (RFC 5737) */
		zw_edit_add(ed, &s);
		zw_edit_put_signed(ed, &s);
	}
	zw_edit_rechain(ed);
}

/* Gives the delegation in hand a DS, for a key like one of the zone's own. */
static void
add_ds(struct zw_breaking *b)
{
	struct zw_edit *ed = b->ed;
	struct zw_rr key = *zw_node_find(&ed->zone->top, ZW_DNSKEY)->rrs;
	struct zw_edit_set s = zw_edit_blank(ed, b->name, ZW_DS);
	uint8_t ds[ZW_DS_MAX];
	int len;

	key.owner = b->name;
	len = ed->failed ? -1 : zw_ds_make(ds, &key, ZW_DS_SHA256, &ed->error);
	if (zw_edit_ok(ed, len))
		zw_put(&ed->rdata, ds, (size_t)len);
	zw_edit_add(ed, &s);
	zw_edit_put_signed(ed, &s);
	zw_edit_rechain(ed);
}

static void
choose_name(struct zw_breaking *b, enum zw_target target)
{
	if (target == ZW_TARGET_ABSENT) {
		zw_break_child(b, b->name, ZW_ABSENT_LABEL, b->apex);
	} else if (target != ZW_TARGET_APEX && search(b, target)) {
		return;
	} else if (target == ZW_TARGET_APEX || target == ZW_TARGET_RRSET) {
		zw_name_copy(b->name, b->apex);
	} else if (target == ZW_TARGET_DS || target == ZW_TARGET_SECURE_CUT) {
		if (!search(b, ZW_TARGET_INSECURE_CUT))
			add_place(b, target);
		add_ds(b);
	} else {
		add_place(b, target);
	}
}

static void
set_question(struct zw_breaking *b, enum zw_target target)
{
	struct zw_test_question *q = b->question;

	zw_name_copy(q->name, b->name);
	q->type = b->type;
	if (target == ZW_TARGET_SECURE_CUT || target == ZW_TARGET_INSECURE_CUT)
		q->type = ZW_SOA;
	if (target != ZW_TARGET_LEAF && !is_wildcard_target(target))
		return;
	zw_break_child(b, q->name, ZW_ABSENT_LABEL,
	    target == ZW_TARGET_LEAF ? b->name : zw_name_parent(b->name));
	if (!is_absent(b->ed, q->name))
		zw_edit_fail(b->ed, "%s exists, and should not for %s",
		    ZW_NAME(q->name), b->params->fault->name);
}

void
zw_break_aim(struct zw_breaking *b)
{
	const struct zw_break_params *p = b->params;
	const enum zw_target target = p->fault->target;
	struct zw_node node;

	if (p->name == NULL)
		choose_name(b, target);
	else if (zw_name_within(p->name, b->apex))
		zw_name_lower(b->name, p->name);
	else
		zw_edit_fail(b->ed, "%s is not in the zone %s",
		    ZW_NAME(p->name), ZW_NAME(b->apex));
	node = zw_edit_node(b->ed, b->name);
	if (b->ed->failed)
		return;
	if (target != ZW_TARGET_ABSENT)
		b->type = fit(b, target, &node, p->type);
	else if (is_absent(b->ed, b->name))
		b->type = p->type != 0 ? find_lack(&node, p->type) : ZW_A;
	if (b->type == 0)
		zw_edit_fail(b->ed, "%s%s%s does not fit: %s needs %s",
		    ZW_NAME(b->name), p->type != 0 ? " " : "",
		    p->type != 0 ? ZW_TYPE(&b->ed->zone->ctx->codes, p->type) :
				   "",
		    p->fault->name, needs[target]);
	set_question(b, target);
}
