/* One zone's way through a run: lock, roll, sign, and else renew. */
#include <sys/stat.h>

#include <errno.h>
#include <time.h>
#include <unistd.h>

#include "base/file.h"
#include "base/lock.h"
#include "publish/publishing.h"

/* From this size of its source or published file, a zone gets all workers. */
#define LARGE_ZONE ((off_t)ZW_MIB)
/* Beside 0 and -1. */
#define TAKES_CALLER 1

void
zw_publishing_tick(struct zw_publishing *z)
{
	if (!z->params->fixed_clock)
		z->ctx.now = time(NULL);
}

int
zw_published_path(char *file, const struct zw_publish_params *params,
    const uint8_t *zone, struct zw_error *e)
{
	return zw_path(file, e, "%s/%s.signed", params->out, ZW_STEM(zone));
}

static bool
is_missing(const char *path)
{
	return access(path, F_OK) != 0 && errno == ENOENT;
}

static bool
is_large(const char *path)
{
	struct stat file;

	return stat(path, &file) == 0 && file.st_size >= LARGE_ZONE;
}

/* 1 at a key that is in a token. */
static int
find_token(void *ctx, const char *path, struct zw_error *e)
{
	struct zw_buf uri = { 0 };
	struct zw_key *key;
	bool found;

	if (!zw_is_key_path(path, ".private") ||
	    (key = zw_key_read(ctx, path, e)) == NULL)
		return 0;
	found = zw_key_token(key, &uri, e) > 0;
	zw_buf_free(&uri);
	zw_key_free(key);
	return found;
}

/* Tokens lock after a few wrong PINs, so two zones must not try at once. */
static bool
takes_caller(const struct zw_publishing *z)
{
	struct zw_ctx silent = z->ctx;
	struct zw_error ignored;

	if (z->on_caller)
		return false;
	for (size_t i = 0; z->kasp != NULL && i < z->kasp->nkeys; i++)
		if (z->kasp->keys[i].token != NULL)
			return true;
	silent.report = NULL;
	return z->params->token != NULL ||
	    zw_dir_each(z->paths.keys, find_token, &silent, &ignored) > 0;
}

static int
load_source(struct zw_publishing *z, struct zw_error *e)
{
	const struct zw_member *m = z->member;
	uint8_t guess[ZW_NAME_MAX];
	const struct zw_input in =
	    zw_source_input(&m->source, z->params, guess);
	struct stat file;

	if (m->gone)
		return zw_fail(e,
		    "its source %s has gone, or is another zone's now; to give "
		    "the zone up, move %s away",
		    m->source, z->paths.dir);
	if (m->rival != NULL)
		return zw_fail(e, "it has two sources, %s and %s", m->source,
		    m->rival);
	if (stat(m->source, &file) != 0)
		return zw_fail_errno(e, "%s", m->source);
	if (!S_ISREG(file.st_mode))
		return zw_fail(e, "%s is no regular file or readable folder",
		    m->source);
	if ((z->source = zw_store_load_hashed(&z->ctx, &in, ZW_STORE_ZONE,
		 &z->source_sum, e)) == NULL)
		return -1;
	if (m->zone == NULL || !zw_name_equal(z->source->apex, m->zone))
		return zw_fail(e, "%s is now the zone %s", m->source,
		    ZW_NAME(z->source->apex));
	return 0;
}

static int
load_plan(struct zw_publishing *z, struct zw_plan *plan, struct zw_error *e)
{
	const struct zw_plan_params params = { z->paths.keys, z->paths.ledger,
		z->kasp, z->parents, .token = z->params->token };

	zw_plan_free(plan);
	if (zw_plan_load(plan, &z->ctx, z->member->zone, &params, e) != 0)
		return -1;
	return zw_plan_decide(plan, e);
}

static bool
has_steps(const struct zw_plan *plan)
{
	return zw_plan_next_step(plan, &(struct zw_plan_step){ 0 });
}

/* Whether signing would give the published version, which has passed before. */
static bool
is_at_rest(struct zw_publishing *z, const struct zw_plan *plan)
{
	const struct zw_status *last = &z->status;
	uint8_t digest[ZW_STATUS_DIGEST_LEN];
	struct zw_error ignored;

	return !last->failed && !has_steps(plan) &&
	    !plan->ledger.pending.exists && z->ctx.now >= last->last_success &&
	    (last->expires == 0 ||
		z->ctx.now + z->kasp->refresh < last->expires) &&
	    zw_publishing_digest(z, &plan->ring, &plan->ledger, digest,
		&ignored) == 0 &&
	    memcmp(digest, last->digest, sizeof(digest)) == 0;
}

/* A dry run makes no keys, but the signer should still see the zone. */
static int
add_stand_in(struct zw_publishing *z, struct zw_keyring *ring,
    struct zw_error *e)
{
	struct zw_key *key =
	    zw_key_generate(&(struct zw_key_spec){ z->member->zone, ZW_DNSKEY,
				ZW_FLAG_ZONE | ZW_FLAG_SEP,
				zw_kasp_built_in("default")->keys->algorithm },
		e);

	return key != NULL ? zw_keyring_add(ring, key, false, e) : -1;
}

/* Lets the next run tell that there is nothing to do. */
static void
remember(struct zw_publishing *z, const struct zw_keyring *ring)
{
	struct zw_ledger ledger;
	struct zw_error ignored;

	zw_ledger_init(&ledger, z->member->zone);
	if (zw_ledger_read(&ledger, z->paths.ledger, z->ctx.now, &ignored) > 0)
		(void)zw_publishing_digest(z, ring, &ledger, z->status.digest,
		    &ignored);
	zw_ledger_free(&ledger);
}

static int
sign(struct zw_publishing *z, struct zw_error *e)
{
	const struct zw_store *zone = z->zone != NULL ? z->zone : z->source;
	struct zw_keyring ring = { .may_be_idle = z->kasp->nkeys == 0 };
	const uint8_t *apex = z->member->zone;
	enum zw_release_mode mode = ZW_RELEASE_GATED;
	int status = is_missing(z->paths.keys) ?
	    0 :
	    zw_keyring_scan(&ring, &z->ctx, z->paths.keys, apex, e);

	if (status == 0 && z->params->dry_run && !ring.may_be_idle &&
	    zw_keyring_is_idle(&ring)) {
		mode = ZW_RELEASE_TRIAL;
		status = add_stand_in(z, &ring, e);
	}
	if (status != 0 || zw_keyring_close(&ring, &z->ctx, apex, e) != 0 ||
	    zw_keyring_add_foreign(&ring, zone, e) != 0 ||
	    zw_publishing_release(z, &ring, zone,
		zw_publishing_params(z, z->kasp), mode, e) != 0)
		status = -1;
	else if (!z->params->dry_run)
		remember(z, &ring);
	zw_keyring_free(&ring);
	return status;
}

/* The plan is made again, once the ledger is known to show what is served. */
static int
roll_and_sign(struct zw_publishing *z, struct zw_plan *plan, struct zw_error *e)
{
	if (zw_publishing_reconcile(z, e) != 0 || load_plan(z, plan, e) != 0 ||
	    (!z->params->dry_run && zw_plan_apply(plan, e) != 0))
		return -1;
	zw_publishing_tell_steps(z, plan);
	z->has_keyset_news = has_steps(plan);
	if (sign(z, e) != 0)
		return -1;
	/* After a failure, the step that concerns the parent comes out late. */
	return z->has_keyset_news || (z->status.failed && z->outcome.replaced) ?
	    zw_publishing_tell_errands(z, plan, e) :
	    0;
}

/* Returns 1 if the zone is at rest, which is then in the outcome. */
static int
try_rest(struct zw_publishing *z, struct zw_plan *plan, struct zw_error *e)
{
	struct zw_zone_outcome *o = &z->outcome;
	size_t said = o->findings.count;

	if (z->params->full || z->status.last_success == 0 ||
	    load_plan(z, plan, e) != 0 || !is_at_rest(z, plan)) {
		o->findings.count = said;
		return 0;
	}
	o->health.expires = z->status.expires;
	o->has_serial = true;
	o->serial = z->status.serial;
	/* The parent may have been seen, or caches may have caught up. */
	return z->params->dry_run || zw_plan_apply(plan, e) == 0 ? 1 : -1;
}

/* Whether the source has been hashed, and need not be parsed to tell more. */
static bool
glance_at_source(struct zw_publishing *z)
{
	const struct zw_member *m = z->member;
	struct zw_error ignored;
	struct stat file;

	return z->source == NULL && z->kasp != NULL && !z->kasp->offline_ksk &&
	    !m->gone && m->rival == NULL && stat(m->source, &file) == 0 &&
	    S_ISREG(file.st_mode) && zw_publishing_stands_alone(z) &&
	    zw_file_hash(m->source, &z->source_sum, &ignored) == 0;
}

/* 1 if the zone is at rest; otherwise its source has been loaded. */
static int
look(struct zw_publishing *z, struct zw_plan *plan, struct zw_error *e)
{
	bool glanced = glance_at_source(z);
	const struct zw_sha256 seen = z->source_sum;
	int status = glanced ? try_rest(z, plan, e) : 0;

	if (status != 0)
		return status;
	if ((z->source == NULL && load_source(z, e) != 0) ||
	    zw_publishing_delegate(z, e) != 0)
		return -1;
	if (z->kasp == NULL) {
		*e = z->no_kasp;
		return -1;
	}
	/* The sum now covers the included files too. */
	if (z->kasp->offline_ksk ||
	    (glanced && zw_sha256_equal(&seen, &z->source_sum)))
		return 0;
	return try_rest(z, plan, e);
}

static int
update(struct zw_publishing *z, struct zw_error *e)
{
	struct zw_member *m = z->member;
	struct zw_plan plan = { 0 };
	int status;

	if (zw_publishing_find_parent(z, e) != 0)
		return -1;
	if ((status = look(z, &plan, e)) > 0)
		status = 0;
	else if (status == 0 && takes_caller(z))
		status = TAKES_CALLER;
	else if (status == 0 && z->kasp->offline_ksk)
		status = zw_publishing_follow(z,
		    z->zone != NULL ? z->zone : z->source, e);
	else if (status == 0)
		status = roll_and_sign(z, &plan, e);
	if (status == 0 && m->parent != NULL && !z->kasp->offline_ksk &&
	    (status = zw_put_plan_ds(&m->ds, &plan, e)) == 0)
		m->asks = m->ds.len > 0 || zw_plan_is_insecure(&plan);
	zw_plan_free(&plan);
	return status;
}

static void
fail(struct zw_publishing *z, const struct zw_error *cause)
{
	z->outcome.health.result = ZW_FAILED;
	zw_report(&z->ctx, ZW_LEVEL_ERROR, cause);
}

static void
record(struct zw_publishing *z)
{
	struct zw_zone_outcome *o = &z->outcome;
	struct zw_status *s = &z->status;
	struct zw_error cause;

	if ((s->failed = o->health.result == ZW_FAILED))
		memset(s->digest, 0, sizeof(s->digest));
	else if (!z->params->dry_run)
		s->last_success = z->ctx.now;
	if (o->has_serial) {
		s->expires = o->health.expires;
		s->serial = o->serial;
	}
	o->health.expires = s->expires;
	o->health.last_success = s->last_success;
	if (!z->params->dry_run &&
	    zw_status_write(s, z->paths.dir, &cause) != 0)
		fail(z, &cause);
}

/* All that happens under the lock.  False if the zone takes the caller. */
static bool
take_turn(struct zw_publishing *z)
{
	struct zw_zone_outcome *o = &z->outcome;
	struct zw_error cause;
	bool is_first;
	int status;

	zw_publishing_tick(z);
	if ((status = update(z, &cause)) == TAKES_CALLER ||
	    (status != 0 && takes_caller(z)))
		return false;
	if (status != 0) {
		fail(z, &cause);
		if (!z->params->dry_run && !z->is_released &&
		    zw_publishing_renew(z, &cause) != 0) {
			zw_error_within(&cause, "cannot renew its signatures");
			fail(z, &cause);
		}
	} else if (o->replaced || z->has_keyset_news || z->was_delivered) {
		o->health.result = ZW_CHANGED;
	}
	is_first = o->replaced && z->previous == NULL && !z->has_floor &&
	    !z->params->dry_run;
	if ((z->params->forecasts || is_first) && z->kasp != NULL &&
	    !z->kasp->offline_ksk &&
	    zw_publishing_forecast(z, is_first, &cause) != 0 && status == 0)
		fail(z, &cause);
	record(z);
	return true;
}

/* A source that has never been good leaves nothing in the state. */
static int
enter(struct zw_publishing *z, struct zw_lock *lock, struct zw_error *e)
{
	int status = 0;

	if (is_missing(z->paths.dir)) {
		if (load_source(z, e) != 0)
			return -1;
		if (!z->params->dry_run && mkdir(z->paths.dir, 0777) != 0 &&
		    errno != EEXIST)
			return zw_fail_errno(e, "cannot make %s", z->paths.dir);
	}
	if (!z->params->dry_run)
		status = zw_lock_take(lock, &z->ctx, z->paths.ledger, e);
	zw_status_read(&z->status, z->paths.dir);
	return status;
}

bool
zw_publishing_run(struct zw_publishing *z)
{
	const uint8_t *zone = z->member->zone;
	struct zw_zone_outcome *o = &z->outcome;
	struct zw_lock lock = { 0 };
	struct zw_error cause;
	bool finished = true;

	o->health.result = ZW_UNCHANGED;
	if (zone == NULL) {
		(void)load_source(z, &cause);
		fail(z, &cause);
	} else if (zw_published_path(o->file, z->params, zone, &cause) != 0 ||
	    zw_zone_paths(&z->paths, z->params->state, zone, &cause) != 0) {
		fail(z, &cause);
	} else if (!z->on_caller &&
	    (is_large(o->source) || is_large(o->file))) {
		finished = false;
	} else if (enter(z, &lock, &cause) != 0) {
		o->health.expires = z->status.expires;
		o->health.last_success = z->status.last_success;
		fail(z, &cause);
	} else {
		finished = take_turn(z);
	}
	zw_lock_release(&lock);
	zw_store_free(z->previous);
	zw_store_free(z->zone);
	zw_store_free(z->source);
	return finished;
}
