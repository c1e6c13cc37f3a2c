/* The signatures that an edit makes. */
#include "breaker/edit.h"
#include "dnssec/cover.h"
#include "drafts/sigonly/osig.h"

struct zw_edit_key *
zw_edit_enrol(struct zw_edit *ed, struct zw_key *key)
{
	struct zw_edit_key *k;

	if (ed->nkeys == ZW_EDIT_KEYS_MAX) {
		zw_edit_fail(ed, "more than %d keys would sign",
		    ZW_EDIT_KEYS_MAX);
		return ed->keys;
	}
	k = &ed->keys[ed->nkeys++];
	*k = (struct zw_edit_key){ key };
	if (key != NULL) {
		k->tag = key->fields.tag;
		k->algorithm = key->fields.algorithm;
	}
	return k;
}

bool
zw_edit_signs(const struct zw_edit *ed, const struct zw_edit_key *key,
    const struct zw_edit_set *s)
{
	if (zw_is_key_type(s->set.type) &&
	    zw_name_equal(s->owner, ed->zone->apex))
		return key->signs_keys;
	return key->signs_data;
}

struct zw_rrsig
zw_edit_template(const struct zw_edit *ed, const struct zw_edit_key *key,
    const struct zw_edit_set *s)
{
	return (struct zw_rrsig){ .covered = s->set.type,
		.algorithm = key->algorithm,
		.labels = zw_rrsig_labels(s->owner),
		.ttl = s->set.ttl,
		.expiration = ed->expiration,
		.inception = ed->inception,
		.tag = key->tag,
		.signer = ed->zone->apex };
}

static int
sign_data(struct zw_edit *ed, struct zw_edit_key *k, struct zw_bytes data,
    struct zw_error *e)
{
	const struct zw_ctx *ctx = ed->zone->ctx;
	struct zw_to_sign request = { data };
	size_t len;

	ed->lacks_secret = k->key == NULL;
	if (k->key == NULL)
		return zw_fail(e,
		    "this takes new signatures, and so the private half of key "
		    "%u of %s",
		    k->tag, ZW_NAME(ed->zone->apex));
	if ((k->key->secret == NULL && zw_key_unlock(ctx, k->key, e) != 0) ||
	    (k->state == NULL &&
		(k->state = zw_sign_open(ctx, k->key->secret, e)) == NULL))
		return -1;
	len = zw_signature_len(k->key->secret);
	if ((request.signature = zw_buf_room(&ed->rdata, len)) == NULL)
		return zw_fail_memory(e);
	if (zw_sign_batch(k->state, &request, 1, e) != 0)
		return -1;
	ed->rdata.len += len;
	return 0;
}

void
zw_edit_sign_data(struct zw_edit *ed, struct zw_edit_key *key,
    struct zw_bytes data)
{
	if (!ed->failed)
		zw_edit_ok(ed, sign_data(ed, key, data, &ed->error));
}

void
zw_edit_sign(struct zw_edit *ed, struct zw_edit_set *s, struct zw_edit_key *key,
    const struct zw_rrsig *sig)
{
	struct zw_rr rr = { .owner = s->owner, .type = ZW_RRSIG };

	ed->data.len = 0;
	zw_put_signed_data(&ed->data, sig, s->owner, &s->set);
	if (ed->failed || !zw_edit_ok(ed, zw_buf_check(&ed->data, &ed->error)))
		return;
	zw_put_rrsig(&ed->rdata, sig);
	zw_edit_sign_data(ed, key, zw_buf_bytes(&ed->data));
	rr.rdata = zw_buf_bytes(&ed->rdata);
	if (!ed->failed && !ed->rdata.failed && ed->watcher != NULL)
		zw_edit_ok(ed,
		    ed->watcher(ed->arg, key->key, &rr, zw_buf_bytes(&ed->data),
			&ed->error));
	zw_edit_add_sig(ed, s);
}

void
zw_edit_sign_by(struct zw_edit *ed, struct zw_edit_set *s,
    struct zw_edit_key *key)
{
	const struct zw_rrsig sig = zw_edit_template(ed, key, s);

	zw_edit_sign(ed, s, key, &sig);
}

void
zw_edit_put_signed(struct zw_edit *ed, struct zw_edit_set *s)
{
	const struct zw_rrset old = s->set;

	s->set.nsigs = 0;
	/* The hint of an OSIG signs nothing, and so stays. */
	for (size_t i = 0; i < old.nsigs; i++) {
		const struct zw_rrsig sig = zw_rrsig_unpack(old.sigs[i].rdata);

		if (!zw_is_hint(&sig))
			continue;
		zw_put_bytes(&ed->rdata, old.sigs[i].rdata);
		zw_edit_add_sig(ed, s);
	}
	for (size_t i = 0; i < ed->nkeys; i++)
		if (zw_edit_signs(ed, &ed->keys[i], s))
			zw_edit_sign_by(ed, s, &ed->keys[i]);
	zw_edit_put(ed, s);
}

void
zw_edit_spoil(struct zw_edit *ed, struct zw_edit_set s, bool cut)
{
	const struct zw_rrset old = s.set;

	s.set.nsigs = 0;
	for (size_t i = 0; i < old.nsigs; i++) {
		struct zw_rrsig sig = zw_rrsig_unpack(old.sigs[i].rdata);

		if (sig.signature.len <= 1)
			continue;
		sig.signature.len -= cut;
		zw_put_rrsig(&ed->rdata, &sig);
		if (!cut)
			zw_edit_flip(ed);
		zw_edit_add_sig(ed, &s);
	}
	zw_edit_put(ed, &s);
}

struct pass {
	struct zw_edit *ed;
	struct zw_edit_key *key;
};

/* The visited node does not last, so S gets copies. */
static void
copy_set(struct zw_edit *ed, struct zw_edit_set *s, const struct zw_rrset *set)
{
	for (size_t i = 0; i < set->count; i++) {
		zw_put_bytes(&ed->rdata, set->rrs[i].rdata);
		zw_edit_add(ed, s);
	}
	for (size_t i = 0; i < set->nsigs; i++) {
		zw_put_bytes(&ed->rdata, set->sigs[i].rdata);
		zw_edit_add_sig(ed, s);
	}
}

static int
sign_node(void *arg, const struct zw_node *node, struct zw_error *e)
{
	const struct pass *p = arg;
	const struct zw_store *zone = p->ed->zone;

	(void)e;
	for (size_t i = 0; i < node->count; i++) {
		const struct zw_rrset *set = &node->sets[i];
		struct zw_edit_set s = { node->owner,
			{ .ttl = set->ttl, .type = set->type } };

		if (!zw_must_sign(&zone->ctx->codes, zone->apex, node, set) ||
		    !zw_edit_signs(p->ed, p->key, &s))
			continue;
		copy_set(p->ed, &s, set);
		zw_edit_sign_by(p->ed, &s, p->key);
		zw_edit_put(p->ed, &s);
	}
	return p->ed->failed ? -1 : 0;
}

void
zw_edit_sign_zone(struct zw_edit *ed, struct zw_edit_key *key)
{
	zw_edit_commit(ed);
	if (!ed->failed)
		zw_edit_ok(ed,
		    zw_store_each(ed->zone, NULL, sign_node,
			&(struct pass){ ed, key }, &ed->error));
	zw_edit_commit(ed);
}
