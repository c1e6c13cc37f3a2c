/* Telling that a zone needs no work, without checking a signature. */

#include "keys/digest.h"
#include "base/file.h"
#include "publish/publishing.h"

struct hashing {
	struct zw_digest *digest;
	struct zw_buf text;
};

static int
flush(struct hashing *h, struct zw_error *e)
{
	zw_digest_add(h->digest, zw_buf_bytes(&h->text));
	h->text.len = 0;
	return zw_buf_check(&h->text, e);
}

/* To the octet, since a change of case is published too. */
static int
add_record(void *arg, const struct zw_rr *rr, struct zw_error *e)
{
	struct hashing *h = arg;

	zw_put_bytes(&h->text, zw_name_bytes(rr->owner));
	zw_put16(&h->text, rr->type);
	zw_put16(&h->text, rr->rclass);
	zw_put32(&h->text, rr->ttl);
	zw_put16(&h->text, (uint16_t)rr->rdata.len);
	zw_put_bytes(&h->text, rr->rdata);
	return flush(h, e);
}

static int
add_node(void *arg, const struct zw_node *node, struct zw_error *e)
{
	for (size_t i = 0; i < node->count; i++)
		if (zw_rrset_each(&node->sets[i], add_record, arg, e) != 0)
			return -1;
	return 0;
}

static void
put_choices(struct zw_buf *b, const struct zw_publishing *z)
{
	zw_puts(b, ZW_VERSION);
	zw_put8(b, (uint8_t)z->params->form);
	zw_put8(b, z->params->no_include);
	zw_kasp_print(b, z->kasp);
	zw_put_codes(b, &z->ctx.codes);
	for (size_t i = 0; i < z->release.npeers; i++)
		zw_put(b, z->release.peers[i].digest,
		    sizeof(z->release.peers[i].digest));
}

/* A key that was just made comes last in the ring, but not in its folder. */
static void
put_roles(struct zw_buf *b, const struct zw_keyring *ring)
{
	uint64_t sum = 0;

	ZW_EACH(const struct zw_role, r, ring) {
		const uint8_t duties[] = { r->published, r->ksk, r->zsk,
			r->active && (r->ksk || r->zsk), (uint8_t)r->sync };
		const size_t start = b->len;

		if (r->ref || (r->removed && !r->active && !r->foreign))
			continue;
		zw_put_bytes(b, r->key->rr.rdata);
		zw_put(b, duties, sizeof(duties));
		/* So that a ruined secret shows before it is needed. */
		zw_put32(b,
		    (uint32_t)zw_short_hash(
			zw_buf_bytes(&r->key->files[ZW_PRIVATE_FILE])));
		if (!b->failed)
			sum += zw_short_hash((struct zw_bytes){ b->data + start,
			    b->len - start });
		b->len = start;
	}
	zw_put(b, &sum, sizeof(sum));
}

/*
 * The signer's ring also has the keys whose files the source includes.  Their
 * times count too, so such a zone never matches the planner's ring.
 */
int
zw_publishing_digest(const struct zw_publishing *z,
    const struct zw_keyring *ring, struct zw_sha256 *digest, struct zw_error *e)
{
	const struct zw_zone_outcome *o = &z->outcome;
	const struct zw_ledger *ledger = &z->state.ledger;
	struct hashing h = { zw_digest_new(ZW_SHA256, e) };

	int status = -1;

	put_choices(&h.text, z);
	put_roles(&h.text, ring);
	zw_put_history_sums(&h.text, z);
	zw_put(&h.text, ledger->served.digest, sizeof(ledger->served.digest));
	zw_put_bytes(&h.text, zw_ledger_served(ledger, ZW_CACHED_DS).ds);
	/* So that a damaged status cannot put renewal off. */
	zw_put32(&h.text,
	    (uint32_t)(o->has_serial ? o->health.expires :
				       z->state.status.expires));
	/* The name of a file may give its origin. */
	zw_puts(&h.text, o->source + zw_dir_length(o->source));
	zw_put(&h.text, &z->source_sum, sizeof(z->source_sum));
	zw_put(&h.text,
	    z->release.is_out ? &z->release.written.sum : &z->state.status.file,
	    sizeof(struct zw_sha256));
	if (h.digest != NULL &&
	    (z->zone == NULL ||
		zw_store_each(z->zone, NULL, add_node, &h, e) == 0) &&
	    flush(&h, e) == 0)
		status = zw_digest_end(h.digest, digest->octets, e);
	zw_digest_free(h.digest);
	zw_buf_free(&h.text);
	return status;
}
