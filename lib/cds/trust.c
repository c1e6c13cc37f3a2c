/* The Signer and Continuity rules (RFC 7344 4.1). */
#include "base/clock.h"
#include "cds/child.h"
#include "dnssec/ds.h"
#include "dnssec/rrsig.h"
#include "keys/algorithm.h"
#include "keys/verify.h"

/*
 * The most RRSIGs that are tried for one child.  A try costs as much as passing
 * over TRY_COST keys that an RRSIG does not name.
 */
#define TRIES_MAX 512
#define TRY_COST 256
#define NONE INT64_MIN

/* The result of a verification and its key, which later steps use again. */
struct zw_tried {
	const struct zw_rrset *set;
	struct zw_bytes key, sig;
	struct zw_public *public;
	bool owns_public, good;
};

/* The search for a signature on SET by one of KEYS that DS names. */
struct search {
	const struct zw_rrset *set, *keys, *ds;
	bool newest;	   /* and not just any */
	int64_t inception; /* of the one found, or NONE */
	struct zw_error why;
};

static int
verify_anew(struct zw_child *c, struct zw_tried *t, const struct zw_rrsig *sig,
    struct zw_error *e)
{
	struct zw_check check = { .signature = sig->signature };
	struct zw_buf data = { 0 };
	int status;

	if (t->public == NULL) {
		t->owns_public = true;
		if ((t->public = zw_public_new(c->ctx, sig->algorithm,
			 zw_dnskey_unpack(t->key).key, e)) == NULL)
			return -1;
	}
	zw_put_signed_data(&data, sig, c->name, t->set);
	check.data = zw_buf_bytes(&data);
	if ((status = zw_buf_check(&data, e)) == 0)
		status = zw_public_verify(t->public, &check, 1, e);
	zw_buf_free(&data);
	t->good = status == 0 && check.good;
	return status;
}

/* An algorithm that OpenSSL lacks must not hold up the other children. */
static int
verify(struct zw_child *c, struct search *s, const struct zw_rr *rr,
    const struct zw_rr *key, struct zw_error *e)
{
	struct zw_tried next = { s->set, key->rdata, rr->rdata }, *t;
	struct zw_rrsig sig = zw_rrsig_unpack(rr->rdata);

	for (size_t i = 0; i < c->tried.count; i++) {
		t = &c->tried.at[i];
		if (!zw_bytes_equal(t->key, next.key))
			continue;
		if (zw_bytes_equal(t->sig, next.sig) &&
		    zw_rrset_equal(t->set, next.set))
			return t->good;
		next.public = t->public;
	}
	if ((t = ZW_PUSH(&c->tried, e)) == NULL)
		return -1;
	*t = next;
	if (verify_anew(c, t, &sig, e) == 0)
		return t->good;
	return e->code == ZW_E_MEMORY ? -1 : zw_deny(&s->why, "%s", e->text);
}

static int
is_named(const struct zw_rrset *ds, const struct zw_rr *key, struct zw_error *e)
{
	int found = 0;

	for (size_t i = 0; found == 0 && i < ds->count; i++)
		found = zw_ds_matches(ds->rrs[i].rdata, key, e);
	return found;
}

/* 1 if RR is a valid signature by KEY, which it names. */
static int
is_valid(struct zw_child *c, struct search *s, const struct zw_rr *rr,
    const struct zw_rr *key, struct zw_error *e)
{
	struct zw_rrsig sig = zw_rrsig_unpack(rr->rdata);
	int64_t now = c->ctx->now;
	enum zw_validity validity =
	    zw_validity(sig.inception, sig.expiration, now);
	int named = is_named(s->ds, key, e);

	if (named <= 0)
		return named;
	if (!zw_key_may_sign(key->rdata, false, &s->why))
		return 0;
	if (validity == ZW_EXPIRED)
		return zw_deny(&s->why, "the RRSIG of key %u expired at %s",
		    sig.tag, ZW_TIME(zw_time_near(sig.expiration, now)));
	if (validity == ZW_NOT_YET_VALID)
		return zw_deny(&s->why,
		    "the RRSIG of key %u is not valid before %s", sig.tag,
		    ZW_TIME(zw_time_near(sig.inception, now)));
	if (zw_algorithm_find(&c->ctx->codes, sig.algorithm) == NULL)
		return zw_deny(&s->why, "algorithm %u is not supported%s",
		    sig.algorithm,
		    zw_algorithm_needs(&c->ctx->codes, sig.algorithm));
	zw_error_set(&s->why, NULL, "the RRSIG of key %u does not verify",
	    sig.tag);
	if (sig.labels != zw_name_labels(c->name))
		return 0;
	return verify(c, s, rr, key, e);
}

/* A step that looks for the signature, and goes on even if there is none. */
static int
search(struct zw_child *c, struct search *s, struct zw_error *e)
{
	for (size_t i = 0; i < s->set->nsigs; i++) {
		const struct zw_rr *rr = &s->set->sigs[i];
		struct zw_rrsig sig = zw_rrsig_unpack(rr->rdata);
		int64_t inception = zw_time_near(sig.inception, c->ctx->now);

		for (size_t n = 0;
		     inception > s->inception && n < s->keys->count; n++) {
			const struct zw_rr *key = &s->keys->rrs[n];
			bool names = zw_rrsig_names(&sig, key);
			int valid;

			c->effort += names ? TRY_COST : 1;
			if (c->effort > TRIES_MAX * TRY_COST)
				return zw_child_refuse(c, "too-large", e,
				    "there are too many signatures to try");
			if ((valid = names ? is_valid(c, s, rr, key, e) : 0) <
			    0)
				return -1;
			if (valid > 0)
				s->inception = inception;
			if (valid > 0 && !s->newest)
				return 1;
		}
	}
	return 1;
}

static struct search
start(const struct zw_rrset *set, const struct zw_rrset *ds)
{
	struct search s = { set, set, ds, .inception = NONE };

	zw_error_set(&s.why, NULL, "%s",
	    set->count == 0	? "a server has no such RRset" :
		set->nsigs == 0 ? "it has no RRSIG" :
				  "other keys sign it");
	return s;
}

/* Each server's DNSKEY RRset must be signed by one of its own keys. */
static int
check_keys(struct zw_child *c, const struct zw_rrset *ds, const char *rule,
    const char *which, struct zw_error *e)
{
	const struct zw_copies *keys = &c->copies[ZW_ASKED_DNSKEY];

	if (keys->count == 0)
		return zw_child_refuse(c, "bad-capture", e,
		    "its DNSKEY RRset is not in the input");
	for (size_t i = 0; i < keys->count; i++) {
		struct search s = start(&keys->at[i], ds);
		int status = search(c, &s, e);

		if (status <= 0)
			return status;
		if (s.inception == NONE)
			return zw_child_refuse(c, rule, e,
			    "the DNSKEY RRset is not signed by a key of %s: %s",
			    which, s.why.text);
	}
	return 1;
}

static int
check_request(struct zw_child *c, const struct zw_rrset *set,
    const struct zw_rrset *ds, const char *which, int64_t *inception,
    struct zw_error *e)
{
	const struct zw_copies *keys = &c->copies[ZW_ASKED_DNSKEY];
	struct search s = start(set, ds);
	int status;

	s.newest = true;
	for (size_t i = 0; i < keys->count; i++) {
		s.keys = &keys->at[i];
		if (i > 0 && zw_rrset_equal(s.keys, keys->at))
			continue;
		if ((status = search(c, &s, e)) <= 0)
			return status;
	}
	if (s.inception == NONE)
		return zw_child_refuse(c, "signer", e,
		    "the %s RRset is not signed by a key of %s: %s",
		    ZW_TYPE(&c->ctx->codes, set->type), which, s.why.text);
	*inception = ZW_MAX(*inception, s.inception);
	return 1;
}

int
zw_child_authenticate(struct zw_child *c, const struct zw_rrset *ds,
    int64_t *inception, struct zw_error *e)
{
	const char *which = c->has_ds ? "the present DS" : "the new DS";
	int status = check_keys(c, ds, "signer", which, e);

	for (const struct zw_copies *copies = &c->copies[ZW_ASKED_CDS];
	     copies < c->copies + ZW_CDS_ASKED; copies++)
		for (size_t i = 0; status > 0 && i < copies->count; i++)
			if (copies->at[i].count > 0)
				status = check_request(c, &copies->at[i], ds,
				    which, inception, e);
	return status;
}

/* Whether two DS have one algorithm and one digest type. */
static bool
are_alike(const struct zw_rr *a, const struct zw_rr *b)
{
	return memcmp(a->rdata.data + 2, b->rdata.data + 2, 2) == 0;
}

/* A validator may know just one of the algorithms, and one digest type. */
int
zw_child_check_continuity(struct zw_child *c, struct zw_error *e)
{
	const struct zw_rrset *all = &c->wanted;
	struct zw_rr *rrs =
	    zw_arena_alloc(c->arena, all->count, sizeof(*rrs), e);
	int status = rrs != NULL ? 1 : -1;

	for (size_t i = 0; status > 0 && i < all->count; i++) {
		struct zw_rrset alike = { rrs };
		struct zw_error which;

		for (size_t n = 0; n < all->count; n++)
			if (are_alike(&all->rrs[n], &all->rrs[i]))
				rrs[alike.count++] = all->rrs[n];
		if (rrs->rdata.data != all->rrs[i].rdata.data)
			continue; /* This group was checked already. */
		zw_error_set(&which, NULL, "the new DS with algorithm %u",
		    rrs->rdata.data[2]);
		status = check_keys(c, &alike, "continuity", which.text, e);
	}
	return status;
}

void
zw_child_forget_keys(struct zw_child *c)
{
	for (size_t i = 0; i < c->tried.count; i++)
		if (c->tried.at[i].owns_public)
			zw_public_free(c->tried.at[i].public);
	free(c->tried.at);
}
