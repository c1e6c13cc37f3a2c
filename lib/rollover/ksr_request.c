/* The ZSKs of a period, by pre-publication (RFC 7583 3.2.1). */
#include "base/clock.h"
#include "rollover/ksr.h"
#include "state/history.h"

#define NEW_KEYS_MAX 500

struct period {
	const struct zw_ksr_keys *keys;
	const uint8_t *apex;
	int64_t from, until;
	struct zw_keyring ring;
};

static int64_t
time_of(const struct zw_key *key, enum zw_event event, int64_t otherwise)
{
	return key->timing.has[event] ? key->timing.at[event] : otherwise;
}

/*
 * A key without times has always signed; one that is only created never will.
 */
static int64_t
activation_of(const struct zw_key *key)
{
	bool timed = false;

	for (size_t event = 0; event < ZW_EVENTS; event++)
		timed |= key->timing.has[event];
	return time_of(key, ZW_ACTIVATE, timed ? ZW_NEVER : 0);
}

static bool
is_zsk(const struct zw_role *role)
{
	return (role->key->fields.flags & ZW_FLAG_SEP) == 0 && !role->removed;
}

/* The last to take up that job; or NULL. */
static struct zw_key *
latest_zsk(const struct period *p, const struct zw_kasp_key *job)
{
	struct zw_key *latest = NULL;

	for (size_t i = 0; i < p->ring.count; i++) {
		struct zw_key *key = p->ring.at[i].key;

		if (is_zsk(&p->ring.at[i]) && key->has_private &&
		    !key->external && key->fields.algorithm == job->algorithm &&
		    activation_of(key) != ZW_NEVER &&
		    (latest == NULL ||
			activation_of(key) > activation_of(latest)))
			latest = key;
	}
	return latest;
}

static struct zw_key *
create(struct period *p, const struct zw_kasp_key *job, int64_t publish,
    int64_t activate, struct zw_error *e)
{
	const struct zw_key_state state = { .exists = true,
		.zsk = true,
		.lifetime = job->lifetime };
	struct zw_key_spec spec = { p->apex, ZW_DNSKEY,
		zw_keyring_next_flags(&p->ring, &p->keys->ctx->codes, false,
		    p->keys->kasp->adt),
		job->algorithm, job->bits, .token = job->token, .state = &state,
		.ttl = p->keys->kasp->dnskey_ttl, .tag_min = job->tag_min,
		.tag_max = job->tag_max };
	struct zw_key *key;

	zw_timing_set(&spec.timing, ZW_CREATED, p->keys->ctx->now);
	zw_timing_set(&spec.timing, ZW_PUBLISH, publish);
	zw_timing_set(&spec.timing, ZW_ACTIVATE, activate);
	if ((key = zw_key_create(p->keys->ctx, &spec, p->keys->dir, e)) == NULL)
		return NULL;
	zw_note(p->keys->ctx, "made %s", key->path);
	return zw_keyring_add(&p->ring, key, false, e) == 0 ? key : NULL;
}

/* Its signatures are replaced, and then leave the caches (Iret). */
static int
retire(const struct period *p, struct zw_key *key, int64_t when,
    struct zw_error *e)
{
	const struct zw_kasp *k = p->keys->kasp;
	int64_t gone = when + ZW_MAX(k->validity - k->refresh, k->refresh) +
	    zw_kasp_zone_ttl(k) + k->propagation + k->retire_safety;
	struct zw_timing changes = { 0 };

	zw_timing_set(&changes, ZW_INACTIVE, when);
	zw_timing_set(&changes, ZW_DELETE,
	    ZW_MAX(gone, time_of(key, ZW_DELETE, 0)));
	return zw_key_retime(p->keys->ctx, key, &changes, e);
}

/*
 * A key is retired only once its successor falls into the period, and before
 * that is made: so a run that is repeated finishes one that was cut short.
 */
static int
fill_job(struct period *p, const struct zw_kasp_key *job, struct zw_error *e)
{
	/* A signer may run as seldom as once in each refresh period. */
	int64_t lead = zw_kasp_lead(p->keys->kasp) + p->keys->kasp->refresh;
	bool ages = job->lifetime != 0 && !p->keys->kasp->manual;
	struct zw_key *key = latest_zsk(p, job);

	if (ages && (p->until - p->from) / job->lifetime > NEW_KEYS_MAX)
		return zw_fail(e, "the period needs more than %d ZSKs",
		    NEW_KEYS_MAX);
	if (key == NULL)
		key = create(p, job, p->from, p->from, e);
	while (key != NULL) {
		int64_t end = time_of(key, ZW_INACTIVE,
		    ages ? activation_of(key) + job->lifetime : ZW_NEVER);

		end = ZW_MAX(end, ZW_MAX(p->from, p->keys->ctx->now) + lead);
		if (end - lead >= p->until)
			return 0;
		if (retire(p, key, end, e) != 0)
			return -1;
		key = create(p, job, end - lead, end, e);
	}
	return -1;
}

static int
check_policy(const struct zw_kasp *k, struct zw_error *e)
{
	bool seen[UINT8_MAX + 1] = { false };

	if (k->nkeys == 0)
		return zw_fail(e, "policy %s has no keys", k->name);
	for (const struct zw_kasp_key *job = k->keys; job < k->keys + k->nkeys;
	     job++) {
		if (job->zsk && (job->ksk || seen[job->algorithm]))
			return zw_fail(e,
			    "policy %s must have one zsk for each algorithm, "
			    "and no csk",
			    k->name);
		seen[job->algorithm] |= job->zsk;
	}
	return 0;
}

/* Appends the bundle of that TIME, unless it would repeat the last. */
static int
add_bundle(struct zw_ksr *request, const struct period *p, int64_t time,
    struct zw_error *e)
{
	struct zw_bundle *bundle = zw_ksr_open(request, time, e);

	if (bundle == NULL)
		return -1;
	for (size_t i = 0; i < p->ring.count; i++) {
		const struct zw_key *key = p->ring.at[i].key;
		struct zw_rr rr = key->rr;

		rr.ttl = p->keys->kasp->dnskey_ttl;
		rr.no_ttl = false;
		if (is_zsk(&p->ring.at[i]) &&
		    time_of(key, ZW_PUBLISH, activation_of(key)) <= time &&
		    time_of(key, ZW_DELETE, ZW_NEVER) > time &&
		    zw_records_add(&bundle->records, &rr, e) != 0)
			return -1;
	}
	if (zw_bundle_close(bundle, e) != 0)
		return -1;
	if (request->bundles.count > 1 &&
	    zw_rrset_equal(zw_bundle_keys(bundle),
		zw_bundle_keys(bundle - 1))) {
		zw_records_free(&bundle->records);
		request->bundles.count--;
	}
	return 0;
}

static int
fill(struct zw_ksr *request, struct period *p, struct zw_error *e)
{
	const struct zw_ksr_keys *keys = p->keys;

	if (p->until <= p->from || p->until > UINT32_MAX)
		return zw_fail(e,
		    "the period must end after its start, and before 2106");
	if (check_policy(keys->kasp, e) != 0 ||
	    zw_keyring_scan(&p->ring, keys->ctx, keys->dir, p->apex, e) != 0)
		return -1;
	for (size_t i = 0; i < keys->kasp->nkeys; i++)
		if (keys->kasp->keys[i].zsk &&
		    fill_job(p, &keys->kasp->keys[i], e) != 0)
			return -1;
	for (int64_t time = p->from; time < p->until;
	     time = zw_next_key_event(&p->ring, time, p->until))
		if (add_bundle(request, p, time, e) != 0)
			return -1;
	if (zw_ksr_end_at(request, p->until, e) != 0)
		return -1;
	return zw_ksr_check_request(keys->ctx, request, keys->kasp, e);
}

int
zw_ksr_request(struct zw_ksr *request, const struct zw_ksr_keys *keys,
    int64_t from, int64_t until, struct zw_error *e)
{
	struct period p = { keys, request->apex, from, until };
	int status = fill(request, &p, e);

	zw_keyring_free(&p.ring);
	return status;
}
