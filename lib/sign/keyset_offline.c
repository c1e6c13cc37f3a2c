/* Key sets that were signed elsewhere. */

#include <sys/stat.h>

#include "base/clock.h"
#include "base/file.h"
#include "dnssec/ds.h"
#include "rollover/ksr.h"
#include "sign/signing.h"

int
zw_ksk_signs(const struct zw_ctx *ctx, const struct zw_rrset *keys,
    const struct zw_rrset *set, const struct zw_rr *rr,
    const struct zw_rr **key, struct zw_error *e)
{
	struct zw_rrsig sig = zw_rrsig_unpack(rr->rdata);
	if (zw_validity(sig.inception, sig.expiration, ctx->now) != ZW_VALID)
		return 0;
	return zw_rrsig_find_key(ctx, rr, set, keys, ZW_FLAG_ZONE | ZW_FLAG_SEP,
	    key, e);
}

struct reading {
	struct zw_records *records;
	const struct zw_store *zone;
	size_t bundles;
};

static int
count_bundles(void *arg, struct zw_text line, struct zw_error *e)
{
	(void)e;
	((struct reading *)arg)->bundles += zw_ksr_is_header(line);
	return 0;
}

static int
keep_key_record(void *arg, const struct zw_rr *rr, struct zw_error *e)
{
	const struct reading *r = arg;
	uint16_t type =
	    rr->type == ZW_RRSIG ? zw_load16(rr->rdata.data) : rr->type;

	if (!zw_is_key_type(type) || rr->rclass != r->zone->rclass ||
	    !zw_name_equal(rr->owner, r->zone->apex))
		return 0;
	return zw_records_add(r->records, rr, e);
}

/* 1 if the DNSKEY RRset is validly signed now, and since when at the latest. */
static int
valid_since(const struct zw_ctx *ctx, const struct zw_rrset *keys,
    int64_t *since, struct zw_error *e)
{
	int valid = 0;

	for (size_t i = 0; keys != NULL && i < ZW_MIN(keys->nsigs, ZW_SIGS_MAX);
	     i++) {
		const struct zw_rr *sig = &keys->sigs[i], *key;
		int64_t start =
		    zw_time_near(zw_rrsig_unpack(sig->rdata).inception,
			ctx->now);
		int good = zw_ksk_signs(ctx, keys, keys, sig, &key, e);

		if (good < 0)
			return -1;
		if (good > 0 && (valid == 0 || start > *since))
			*since = start;
		valid |= good;
	}
	return valid;
}

/*
 * Replaces K with the bundle of the response IN that is now in force, if any.
 */
static int
take_bundle(struct zw_keyset *k, const struct zw_store *zone,
    const struct zw_input *in, struct zw_error *e)
{
	struct reading r = { &k->records, zone };
	struct zw_ksr response = { 0 };
	int status = zw_ksr_read(&response, zone->ctx, in, e);
	const struct zw_bundle *bundle =
	    status == 0 ? zw_ksr_at(&response, zone->ctx->now) : NULL;

	zw_records_free(&k->records);
	if (bundle != NULL)
		k->response_end = zw_ksr_expiration(&response);
	for (size_t i = 0;
	     status == 0 && bundle != NULL && i < bundle->node.count; i++)
		status = zw_rrset_each(&bundle->node.sets[i], keep_key_record,
		    &r, e);
	zw_ksr_free(&response);
	return status;
}

/* The text is held, since a response is read twice and may come from a pipe. */
static int
read_keyset(struct zw_keyset *k, const struct zw_store *zone,
    const struct zw_input *in, struct zw_error *e)
{
	struct reading r = { &k->records, zone };
	struct zw_input file = *in;
	struct zw_buf content = { 0 };
	int status = in->texts != NULL ?
	    0 :
	    zw_file_load(in->paths[0], SIZE_MAX / 4, &content, e);
	const struct zw_bytes text = { (const uint8_t *)zw_buf_text(&content),
		content.len };

	file.texts = in->texts != NULL ? in->texts : &text;
	file.comment = count_bundles;
	if (status == 0)
		status = zw_read(zone->ctx, &file, keep_key_record, &r, e);
	/* One bundle that was cut from a response is a plain key set. */
	if (status == 0 && r.bundles > 1)
		status = take_bundle(k, zone, &file, e);
	zw_buf_free(&content);
	return status;
}

struct search {
	struct zw_keyset *best;
	const struct zw_store *zone;
	const struct zw_input *like;
};

static int
consider(void *arg, const char *path, struct zw_error *e)
{
	const struct search *s = arg;
	const struct zw_input in = zw_input_like(s->like, &path);
	struct zw_keyset k = { 0 }, *best = s->best;
	int valid = read_keyset(&k, s->zone, &in, e);

	if (valid == 0 && k.records.count > 0)
		valid = zw_node_make(&k.node, k.records.at, k.records.count,
		    &k.records.arena, e);
	if (valid == 0)
		valid = valid_since(s->zone->ctx,
		    zw_node_find(&k.node, ZW_DNSKEY), &k.inception, e);
	if (valid > 0 &&
	    (best->node.count == 0 || k.inception >= best->inception)) {
		zw_records_free(&best->records);
		*best = k;
	} else {
		zw_records_free(&k.records);
	}
	return valid < 0 ? -1 : 0;
}

/* A stray or half-copied file must not keep a good one from being used. */
static int
consider_entry(void *arg, const char *path, struct zw_error *e)
{
	const struct search *s = arg;

	if (zw_file_size(path) < 0 || consider(arg, path, e) == 0)
		return 0;
	if (e->code == ZW_E_MEMORY)
		return -1;
	zw_warn(s->zone->ctx, ZW_RULE_KEY_FILE, NULL,
	    "%s; that file is passed over", e->text);
	return 0;
}

int
zw_keyset_load(struct zw_keyset *best, const struct zw_store *zone,
    const char *path, const struct zw_input *like, struct zw_error *e)
{
	struct search s = { best, zone, like };
	struct stat file;

	if ((stat(path, &file) == 0 && S_ISDIR(file.st_mode) ?
		    zw_dir_each(path, consider_entry, &s, e) :
		    consider(&s, path, e)) != 0)
		return -1;
	if (best->node.count == 0)
		return zw_fail(e,
		    "%s has no key set for %s that is valid at %s", path,
		    ZW_NAME(zone->apex), ZW_TIME(zone->ctx->now));
	zw_note(zone->ctx, "using the key set in %s",
	    best->records.at->at.file);
	return 0;
}

int
zw_signing_add_offline(struct zw_signing *s, struct zw_error *e)
{
	const struct zw_node *node = &s->params->keyset->node;
	const struct zw_rrset *keys = zw_node_find(node, ZW_DNSKEY);
	int64_t end = s->params->keyset->response_end;

	if (end != 0 && end - s->ctx->now < ZW_RESPONSE_NOTICE)
		zw_warn(s->ctx, ZW_RULE_KEYSET_EXPIRES, NULL,
		    "the response in %s runs out at %s: have the next request "
		    "signed",
		    keys->rrs->at.file, ZW_TIME(end));
	for (size_t i = 0; i < s->ring->count; i++) {
		const struct zw_role *role = &s->ring->at[i];

		if (role->active && role->published &&
		    !zw_rrset_has(keys, role->key->rr.rdata))
			return zw_fail(e,
			    "the key set in %s lacks the active key %s",
			    keys->rrs->at.file, role->key->path);
	}
	for (const struct zw_rrset *set = node->sets;
	     set < node->sets + node->count; set++)
		for (size_t n = 0; n < set->count + set->nsigs; n++) {
			struct zw_rr rr = set->rrs[n];

			if (set->type != ZW_DNSKEY && zw_signing_shuns_ds(s) &&
			    !zw_cds_is_delete(set->rrs))
				break;
			rr.ttl = set->ttl;
			if (zw_records_add(&s->apex_records, &rr, e) != 0)
				return -1;
		}
	return 0;
}
