/* What must follow a change of the data: the denial chain and the ZONEMD. */
#include "breaker/edit.h"
#include "dnssec/chain.h"
#include "dnssec/cover.h"
#include "dnssec/zonemd.h"

struct nsec_maker {
	const struct zw_chain *chain;
	struct zw_store *records;
	/* Of the record that waits to learn its successor. */
	struct zw_buf owner, bitmap, rdata;
	struct zw_types types;
};

static int
end_nsec(struct nsec_maker *m, const uint8_t *next, struct zw_error *e)
{
	const struct zw_store *zone = m->chain->zone;
	uint8_t lower[ZW_NAME_MAX];

	zw_name_lower(lower, next);
	m->rdata.len = 0;
	zw_put_bytes(&m->rdata, zw_name_bytes(lower));
	zw_put_bytes(&m->rdata, zw_buf_bytes(&m->bitmap));
	if (m->owner.failed || m->bitmap.failed || m->rdata.failed)
		return zw_fail_memory(e);
	return zw_store_add(m->records,
	    &(struct zw_rr){ m->owner.data, zw_buf_bytes(&m->rdata),
		zw_denial_ttl(zone, ZW_CHAIN_NSEC), ZW_NSEC, zone->rclass },
	    e);
}

static int
start_nsec(void *arg, const struct zw_node *node, struct zw_error *e)
{
	struct nsec_maker *m = arg;

	if (!zw_is_chained(m->chain, node))
		return 0;
	if (node->place != ZW_APEX && end_nsec(m, node->owner, e) != 0)
		return -1;
	m->owner.len = m->bitmap.len = 0;
	zw_put_bytes(&m->owner, zw_name_bytes(node->owner));
	zw_put_node_bitmap(&m->bitmap, m->chain, node, &m->types);
	return 0;
}

/* As zw_chain_build(), for NSEC. */
static struct zw_store *
build_nsecs(const struct zw_chain *chain, struct zw_error *e)
{
	struct nsec_maker m = { chain,
		zw_store_new(chain->zone->ctx, ZW_STORE_QUIET, e) };

	if (m.records != NULL &&
	    (zw_store_each(chain->zone, NULL, start_nsec, &m, e) != 0 ||
		end_nsec(&m, chain->zone->apex, e) != 0 ||
		zw_store_seal(m.records, e) != 0)) {
		zw_store_free(m.records);
		m.records = NULL;
	}
	zw_buf_free(&m.owner);
	zw_buf_free(&m.bitmap);
	zw_buf_free(&m.rdata);
	return m.records;
}

static bool
is_same_record(const struct zw_rrset *set, const struct zw_rr *rr)
{
	struct zw_denial_rr a, b;

	if (set == NULL || set->count != 1)
		return false;
	if (rr->type != ZW_NSEC)
		return zw_bytes_equal(set->rrs->rdata, rr->rdata);
	zw_denial_rr_unpack(&a, set->rrs);
	zw_denial_rr_unpack(&b, rr);
	return zw_name_equal(a.next.data, b.next.data) &&
	    zw_bytes_equal(a.bitmap, b.bitmap);
}

/* HAS and WANTS are the nodes of one owner in the zone and in the chain. */
static void
mend_node(struct zw_edit *ed, const struct zw_node *has,
    const struct zw_node *wants, uint16_t type)
{
	const struct zw_rrset *old =
	    zw_node_find_ours(&ed->zone->ctx->codes, has, type);
	const struct zw_rrset *new = zw_node_find(wants, type);

	if (new == NULL && old != NULL) {
		zw_edit_drop(ed, has->owner, type);
	} else if (new != NULL && !is_same_record(old, new->rrs)) {
		struct zw_edit_set s = { wants->owner,
			{ .ttl = new->ttl, .type = type } };

		zw_put_bytes(&ed->rdata, new->rrs->rdata);
		zw_edit_add(ed, &s);
		zw_edit_put_signed(ed, &s);
	}
}

static int
skip_part(void *arg, struct zw_part *part, struct zw_error *e)
{
	(void)arg;
	(void)part;
	(void)e;
	return 0;
}

static int
mend_part(void *arg, struct zw_part *part, struct zw_error *e)
{
	struct zw_edit *ed = arg;
	const struct zw_codes *codes = &ed->zone->ctx->codes;

	for (size_t i = 0; i < part->rows.count; i++) {
		const struct zw_node *nodes = part->rows.at[i].nodes;

		mend_node(ed, &nodes[0], &nodes[1], ZW_NSEC);
		mend_node(ed, &nodes[0], &nodes[1], ZW_NSEC3);
		mend_node(ed, &nodes[0], &nodes[1], codes->nsec2);
		mend_node(ed, &nodes[0], &nodes[1], codes->exist);
	}
	return zw_edit_check(ed, e);
}

static void
mend_parameters(struct zw_edit *ed)
{
	struct zw_edit_set old = zw_edit_get(ed, ed->zone->apex, ZW_NSEC3PARAM);
	struct zw_edit_set new = zw_edit_blank(ed, old.owner, ZW_NSEC3PARAM);

	if (ed->chain.kind != ZW_CHAIN_NSEC3) {
		if (old.set.count > 0)
			zw_edit_put(ed, &new);
		return;
	}
	zw_put_nsec3param(&ed->rdata, &ed->chain);
	zw_edit_add(ed, &new);
	if (!ed->failed && !zw_rrset_equal(&old.set, &new.set))
		zw_edit_put_signed(ed, &new);
}

void
zw_edit_rechain(struct zw_edit *ed)
{
	struct zw_chain chain = { .params = ed->chain };
	struct zw_walk walk = { .stage = "mending the chain",
		.work = skip_part,
		.emit = mend_part,
		.arg = ed };
	struct zw_store *wanted;

	mend_parameters(ed);
	zw_edit_commit(ed);
	if (ed->failed || ed->chain.kind == ZW_CHAIN_NONE)
		return;
	walk.stores[0] = chain.zone = ed->zone;
	walk.stores[1] = wanted = ed->chain.kind == ZW_CHAIN_NSEC ?
	    build_nsecs(&chain, &ed->error) :
	    zw_chain_build(&chain, &ed->error);
	zw_edit_ok(ed, wanted != NULL ? zw_walk(&walk, &ed->error) : -1);
	zw_store_free(wanted);
	zw_edit_commit(ed);
}

struct digester {
	struct zw_zonemd md;
	struct zw_buf *scratch;
};

static int
digest_node(void *arg, const struct zw_node *node, struct zw_error *e)
{
	struct digester *d = arg;

	d->scratch->len = 0;
	zw_put_digested(d->scratch, node);
	zw_zonemd_add(&d->md, zw_buf_bytes(d->scratch));
	return zw_buf_check(d->scratch, e);
}

/* Appends the right RDATA for the hash of the record OLD. */
static int
put_digest(struct zw_edit *ed, struct zw_bytes old, struct zw_error *e)
{
	struct digester d = { .scratch = &ed->data };
	uint8_t rdata[ZW_ZONEMD_MAX];
	int len = -1;

	if (zw_zonemd_open(&d.md, zw_zonemd_bit(old), e) == 0 &&
	    zw_store_each(ed->zone, NULL, digest_node, &d, e) == 0 &&
	    (len = zw_zonemd_end(&d.md, old.data[5], ed->zone->serial, rdata,
		 e)) > 0)
		zw_put(&ed->rdata, rdata, (size_t)len);
	zw_zonemd_close(&d.md);
	return len;
}

void
zw_edit_redigest(struct zw_edit *ed)
{
	struct zw_edit_set old, new;

	zw_edit_commit(ed);
	old = zw_edit_get(ed, ed->zone->apex, ZW_ZONEMD);
	new = zw_edit_blank(ed, ed->zone->apex, ZW_ZONEMD);
	for (size_t i = 0; i < old.set.count && !ed->failed; i++) {
		const struct zw_bytes rdata = old.set.rrs[i].rdata;

		if (zw_zonemd_bit(rdata) == 0)
			zw_put_bytes(&ed->rdata, rdata);
		else
			zw_edit_ok(ed, put_digest(ed, rdata, &ed->error));
		zw_edit_add(ed, &new);
	}
	if (!ed->failed && !zw_rrset_equal(&old.set, &new.set))
		zw_edit_put_signed(ed, &new);
	zw_edit_commit(ed);
}
