/* The versions of a zone under an edit, and the changes between them. */
#include "breaker/edit.h"

void
zw_edit_fail(struct zw_edit *ed, const char *format, ...)
{
	if (!ed->failed)
		ZW_FORMAT(&ed->error, NULL, format);
	ed->failed = true;
}

bool
zw_edit_ok(struct zw_edit *ed, int status)
{
	ed->failed |= status < 0;
	return !ed->failed;
}

int
zw_edit_check(const struct zw_edit *ed, struct zw_error *e)
{
	if (ed->failed)
		*e = ed->error;
	return ed->failed ? -1 : 0;
}

void
zw_edit_close(struct zw_edit *ed)
{
	for (size_t i = 0; i < ed->nkeys; i++) {
		zw_sign_close(ed->keys[i].state);
		if (ed->keys[i].owned)
			zw_key_free(ed->keys[i].key);
	}
	for (size_t i = 0; i < ed->nversions; i++)
		zw_store_free(ed->versions[i]);
	free(ed->changes.at);
	zw_buf_free(&ed->rdata);
	zw_buf_free(&ed->data);
	zw_arena_free(&ed->arena);
}

static const uint8_t *
keep_name(struct zw_edit *ed, const uint8_t *name)
{
	const uint8_t *copy = ed->failed ?
	    NULL :
	    zw_arena_copy(&ed->arena, name, zw_name_len(name), &ed->error);

	ed->failed = copy == NULL;
	return copy != NULL ? copy : ed->zone->apex;
}

struct zw_node
zw_edit_node(struct zw_edit *ed, const uint8_t *owner)
{
	struct zw_node node;
	int found = ed->failed ? -1 :
				 zw_store_find(ed->zone, owner, ZW_SEEK_AT,
				     &node, &ed->arena, &ed->error);

	if (!zw_edit_ok(ed, found) || found == 0)
		node = (struct zw_node){ .owner = keep_name(ed, owner) };
	return node;
}

struct zw_edit_set
zw_edit_get(struct zw_edit *ed, const uint8_t *owner, uint16_t type)
{
	struct zw_node node = zw_edit_node(ed, owner);

	for (size_t i = 0; i < node.count; i++)
		if (node.sets[i].type == type)
			return (struct zw_edit_set){ node.owner, node.sets[i] };
	return (struct zw_edit_set){ node.owner,
		{ .type = type, .ttl = ed->zone->soa_ttl } };
}

struct zw_edit_set
zw_edit_blank(struct zw_edit *ed, const uint8_t *owner, uint16_t type)
{
	struct zw_edit_set s = zw_edit_get(ed, owner, type);

	s.set.count = s.set.nsigs = 0;
	return s;
}

/* Lists are shared between copies of an RRset, so this makes a new one. */
static void
insert(struct zw_edit *ed, const struct zw_edit_set *s, uint16_t type,
    const struct zw_rr **list, size_t *count)
{
	struct zw_rr *rrs,
	    rr = { .owner = s->owner,
		    .rdata = zw_buf_bytes(&ed->rdata),
		    .ttl = s->set.ttl,
		    .type = type,
		    .rclass = ed->zone->rclass };
	size_t at = 0;
	int order = -1;

	ed->rdata.len = 0;
	if (ed->failed ||
	    !zw_edit_ok(ed, zw_buf_check(&ed->rdata, &ed->error)) ||
	    !zw_edit_ok(ed, zw_rr_keep(&rr, &ed->arena, &ed->error)))
		return;
	while (at < *count &&
	    (order = zw_rdata_compare(type, (*list)[at].rdata, rr.rdata)) < 0)
		at++;
	if (order == 0)
		return;
	if ((rrs = zw_arena_alloc(&ed->arena, *count + 1, sizeof(*rrs),
		 &ed->error)) == NULL) {
		ed->failed = true;
		return;
	}
	for (size_t i = 0; i < *count; i++)
		rrs[i + (i >= at)] = (*list)[i];
	rrs[at] = rr;
	*list = rrs;
	++*count;
}

void
zw_edit_add(struct zw_edit *ed, struct zw_edit_set *s)
{
	insert(ed, s, s->set.type, &s->set.rrs, &s->set.count);
}

void
zw_edit_add_sig(struct zw_edit *ed, struct zw_edit_set *s)
{
	insert(ed, s, ZW_RRSIG, &s->set.sigs, &s->set.nsigs);
}

void
zw_edit_flip(struct zw_edit *ed)
{
	if (ed->rdata.len > 0)
		ed->rdata.data[ed->rdata.len - 1] ^= 1;
}

void
zw_edit_put(struct zw_edit *ed, const struct zw_edit_set *s)
{
	const struct zw_edit_set change = { keep_name(ed, s->owner), s->set,
		ed->changes.count };

	if (!ed->failed)
		zw_edit_ok(ed, ZW_APPEND(&ed->changes, &ed->error, change));
}

void
zw_edit_drop(struct zw_edit *ed, const uint8_t *owner, uint16_t type)
{
	zw_edit_put(ed, &(struct zw_edit_set){ owner, { .type = type } });
}

static int
by_rrset(const void *a, const void *b)
{
	const struct zw_edit_set *x = a, *y = b;
	int order = zw_name_compare(x->owner, y->owner);

	return order != 0 ? order : ZW_ORDER(x->set.type, y->set.type);
}

static int
by_rrset_and_order(const void *a, const void *b)
{
	const struct zw_edit_set *x = a, *y = b;
	int order = by_rrset(a, b);

	return order != 0 ? order : ZW_ORDER(x->order, y->order);
}

static bool
is_unchanged(void *arg, const struct zw_node *node, const struct zw_rrset *set)
{
	const struct zw_edit *ed = arg;
	const struct zw_edit_set s = { node->owner, *set };

	return bsearch(&s, ed->changes.at, ed->changes.count, sizeof(s),
		   by_rrset) == NULL;
}

static int
commit(struct zw_edit *ed, struct zw_error *e)
{
	const struct zw_edit_set *end = ed->changes.at + ed->changes.count;
	struct zw_records changed = { 0 };
	struct zw_store *next = NULL;
	int status = 0;

	if (ed->nversions == ZW_EDIT_COMMITS_MAX)
		return zw_fail(e, "the edit has too many steps");
	qsort(ed->changes.at, ed->changes.count, sizeof(*end),
	    by_rrset_and_order);
	/* Of several changes to one RRset, the last counts. */
	for (const struct zw_edit_set *s = ed->changes.at;
	     status == 0 && s < end; s++)
		if (s + 1 == end || by_rrset(s, s + 1) != 0)
			status =
			    zw_rrset_each(&s->set, zw_records_add, &changed, e);
	if (status == 0)
		next = zw_store_copy(ed->zone,
		    &(struct zw_store_edit){ is_unchanged, NULL, ed, &changed },
		    e);
	zw_records_free(&changed);
	if (next == NULL)
		return -1;
	ed->versions[ed->nversions++] = next;
	ed->changes.count = 0;
	ed->zone = next;
	return 0;
}

void
zw_edit_commit(struct zw_edit *ed)
{
	if (!ed->failed && ed->changes.count > 0)
		zw_edit_ok(ed, commit(ed, &ed->error));
}
