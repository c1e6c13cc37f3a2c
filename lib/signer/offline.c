/* Key sets that were signed elsewhere. */
#include <sys/stat.h>

#include "base/clock.h"
#include "base/file.h"
#include "dnssec/cover.h"
#include "signer/signing.h"

struct choice {
	const struct zw_signing *s;
	struct zw_records best;
	struct zw_node node;
	int64_t inception;
	char path[PATH_MAX];
};

int
zw_sep_signs(const struct zw_ctx *ctx, const struct zw_rrset *keys,
    const struct zw_rrset *set, const struct zw_rr *rr,
    const struct zw_rr **key, struct zw_error *e)
{
	struct zw_rrsig sig = zw_rrsig_unpack(rr->rdata);
	size_t tried = 0;

	if (keys == NULL || set->count == 0 || sig.ttl != set->ttl ||
	    sig.labels != zw_rrsig_labels(rr->owner) ||
	    zw_validity(sig.inception, sig.expiration, ctx->now) != ZW_VALID)
		return 0;
	for (size_t i = 0; i < keys->count && tried < ZW_KEYS_PER_TAG_MAX;
	     i++) {
		int good;

		*key = &keys->rrs[i];
		if (!zw_dnskey_has((*key)->rdata, ZW_FLAG_SEP) ||
		    !zw_dnskey_has((*key)->rdata, ZW_FLAG_ZONE) ||
		    !zw_rrsig_names(&sig, *key))
			continue;
		tried++;
		if ((good = zw_rrsig_verify(ctx, &sig, rr->owner, set, *key,
			 e)) != 0)
			return good;
	}
	return 0;
}

struct reading {
	struct zw_records *records;
	const struct zw_signing *s;
};

static int
keep_key_record(void *arg, const struct zw_rr *rr, struct zw_error *e)
{
	const struct reading *r = arg;
	uint16_t type =
	    rr->type == ZW_RRSIG ? zw_load16(rr->rdata.data) : rr->type;

	if (!zw_is_key_type(type) || rr->rclass != r->s->zone->rclass ||
	    !zw_name_equal(rr->owner, r->s->origin))
		return 0;
	return zw_records_add(r->records, rr, e);
}

/* 1 if the DNSKEY set is validly signed now, and since when at the latest. */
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
		int good = zw_sep_signs(ctx, keys, keys, sig, &key, e);

		if (good < 0)
			return -1;
		if (good > 0 && (valid == 0 || start > *since))
			*since = start;
		valid |= good;
	}
	return valid;
}

static int
consider(void *arg, const char *path, struct zw_error *e)
{
	struct choice *c = arg;
	const struct zw_signing *s = c->s;
	struct zw_input in = zw_input_like(&s->options->input, &path);
	struct zw_records records = { 0 };
	struct reading reading = { &records, s };
	struct zw_node node = { 0 };
	int64_t since = 0;
	int valid;

	in.fallback = s->origin;
	valid = zw_read(s->ctx, &in, keep_key_record, &reading, e);
	if (valid == 0 && records.count > 0)
		valid = zw_node_make(&node, records.at, records.count,
		    &records.arena, e);
	if (valid == 0)
		valid = valid_since(s->ctx, zw_node_find(&node, ZW_DNSKEY),
		    &since, e);
	if (valid <= 0 || (c->node.count > 0 && since < c->inception)) {
		zw_records_free(&records);
		return valid < 0 ? -1 : 0;
	}
	zw_records_free(&c->best);
	c->best = records;
	c->node = node;
	c->inception = since;
	strlcpy(c->path, path, sizeof(c->path));
	return 0;
}

static int
check_choice(const struct choice *c, struct zw_error *e)
{
	const struct zw_signing *s = c->s;
	const struct zw_rrset *keys = zw_node_find(&c->node, ZW_DNSKEY);

	if (keys == NULL)
		return zw_fail(e,
		    "%s has no key set for %s that is valid at %s",
		    s->options->keyset, ZW_NAME(s->origin),
		    ZW_STAMP(s->ctx->now));
	for (size_t i = 0; i < s->ring.count; i++) {
		const struct zw_role *role = &s->ring.at[i];
		bool found = !role->active || !role->published;

		for (size_t n = 0; n < keys->count; n++)
			found |= zw_bytes_equal(keys->rrs[n].rdata,
			    role->key->rr.rdata);
		if (!found)
			return zw_fail(e,
			    "the key set in %s lacks the active key %s",
			    c->path, role->key->path);
	}
	return 0;
}

int
zw_signing_add_offline(struct zw_signing *s, struct zw_error *e)
{
	const char *path = s->options->keyset;
	struct choice c = { .s = s };
	struct stat file;
	int status = stat(path, &file) == 0 && S_ISDIR(file.st_mode) ?
	    zw_dir_each(path, consider, &c, e) :
	    consider(&c, path, e);

	if (status == 0 && (status = check_choice(&c, e)) == 0)
		zw_note(s->ctx, "using the key set in %s", c.path);
	for (size_t i = 0; status == 0 && i < c.node.count; i++) {
		const struct zw_rrset *set = &c.node.sets[i];

		for (size_t n = 0; status == 0 && n < set->count + set->nsigs;
		     n++) {
			struct zw_rr rr = set->rrs[n];

			rr.ttl = set->ttl;
			status = zw_records_add(&s->apex_records, &rr, e);
		}
	}
	zw_records_free(&c.best);
	return status;
}
