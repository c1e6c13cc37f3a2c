/* What dnssec-signzone changes in its input, and what it takes from it. */
#include "compat/signzone.h"

static uint32_t
capped(const struct zw_signzone_params *p, uint32_t ttl)
{
	return p->max_ttl != ZW_UNSET ? ZW_MIN(ttl, (uint32_t)p->max_ttl) : ttl;
}

static bool
keeps_none(void *params, const struct zw_node *node, const struct zw_rrset *set)
{
	(void)params, (void)node, (void)set;
	return false;
}

static int
copy_node(void *arg, const struct zw_node *node, struct zw_store *copy,
    struct zw_error *e)
{
	const struct zw_signzone_params *p = arg;
	const struct zw_rrset *ns = zw_node_find(node, ZW_NS);
	bool new_ds = p->children_ds && node->place == ZW_CUT && ns != NULL;
	struct zw_rr rr;

	for (const struct zw_rrset *set = node->sets;
	     set < node->sets + node->count; set++)
		for (size_t i = new_ds && set->type == ZW_DS ? set->count : 0;
		     i < set->count + set->nsigs; i++) {
			rr = i < set->count ? set->rrs[i] :
					      set->sigs[i - set->count];
			rr.ttl = capped(p, rr.ttl);
			if (zw_store_add(copy, &rr, e) != 0)
				return -1;
		}
	if (!new_ds)
		return 0;
	rr = *ns->rrs;
	rr.ttl = capped(p, ns->ttl);
	return zw_signzone_add_ds(copy, &rr, p->ds_dir, e);
}

int
zw_signzone_edit(struct zw_store **zone, const struct zw_signzone_params *p,
    struct zw_error *e)
{
	const struct zw_store_edit edit = { keeps_none, copy_node, (void *)p };
	struct zw_store *copy;

	if (p->max_ttl == ZW_UNSET && !p->children_ds)
		return 0;
	if ((copy = zw_store_copy(*zone, &edit, e)) == NULL)
		return -1;
	zw_store_free(*zone);
	*zone = copy;
	return 0;
}

/*
 * The TTL for added keys: that of the zone's DNSKEY RRset, else the lowest in
 * the key files, else the option's.
 */
static int64_t
key_ttl(const struct zw_store *zone, const struct zw_keyring *ring,
    const struct zw_signzone_params *p)
{
	uint32_t ttl = UINT32_MAX;

	if (zw_node_find(&zone->top, ZW_DNSKEY) != NULL)
		return ZW_UNSET;
	for (size_t i = 0; i < ring->count; i++)
		if (ring->at[i].published && !ring->at[i].key->rr.no_ttl)
			ttl = ZW_MIN(ttl, ring->at[i].key->rr.ttl);
	if (ttl == UINT32_MAX)
		ttl = p->key_ttl != ZW_UNSET ? (uint32_t)p->key_ttl :
					       zone->soa_ttl;
	return capped(p, ttl);
}

/* The words for what the WANTED chain would change in the OLD; or NULL. */
static const char *
change_of(const struct zw_denial *old, const struct zw_denial *wanted)
{
	if (old->kind == ZW_CHAIN_NONE)
		return NULL;
	if (old->kind != wanted->kind)
		return "is of another kind";
	if (old->iterations != wanted->iterations)
		return "has other iterations";
	if (!zw_denial_same(old, wanted))
		return "has another salt";
	return old->opt_out != wanted->opt_out ? "differs in opt-out" : NULL;
}

int
zw_signzone_settle(struct zw_sign_params *s, const struct zw_store *zone,
    const struct zw_keyring *ring, const struct zw_signzone_params *p,
    struct zw_error *e)
{
	bool tuned = s->salt != NULL || s->iterations != ZW_UNSET ||
	    p->opt_out != ZW_UNSET;
	struct zw_denial old, wanted = zw_denial_default(ZW_CHAIN_NSEC);
	const char *change;

	s->dnskey_ttl = key_ttl(zone, ring, p);
	if (zw_denial_detect(zone, &old, e) != 0)
		return -1;
	if (old.kind == ZW_CHAIN_NSEC3 && (tuned || !p->new_chain))
		wanted = old;
	else if (s->salt != NULL)
		wanted = zw_denial_default(ZW_CHAIN_NSEC3);
	else
		s->iterations = ZW_UNSET;
	if (s->salt != NULL && zw_denial_set_salt(&wanted, s->salt, e) != 0)
		return -1;
	if (s->iterations != ZW_UNSET)
		wanted.iterations = (uint32_t)s->iterations;
	if (wanted.kind == ZW_CHAIN_NSEC3 && p->opt_out != ZW_UNSET)
		wanted.opt_out = p->opt_out != 0;
	if (!p->new_chain && (change = change_of(&old, &wanted)) != NULL)
		return zw_fail(e,
		    "the denial chain in the zone %s: -u replaces it", change);
	s->chain = wanted.kind;
	s->opt_out = wanted.opt_out;
	return 0;
}
