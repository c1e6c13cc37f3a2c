/* One zone's way through a run: open its state, roll, sign, and else renew. */
#include <sys/stat.h>

#include <errno.h>

#include "base/file.h"
#include "publish/publishing.h"

/* From this size of its source or published file, a zone gets all workers. */
#define LARGE_ZONE ((off_t)ZW_MIB)

/* How an update can end, unless it fails. */
enum {
	DONE,
	NEEDS_MAIN_THREAD,
};

/* Tokens lock after a few wrong PINs, so two zones must not try at once. */
static bool
needs_main_thread(const struct zw_publishing *z)
{
	bool token = z->params->token != NULL;
	struct zw_buf uri = { 0 };
	struct zw_error ignored;

	for (size_t i = 0; z->kasp != NULL && i < z->kasp->nkeys; i++)
		token |= z->kasp->keys[i].token != NULL;
	for (size_t i = 0; i < z->state.ring.count; i++)
		token |=
		    zw_key_token(z->state.ring.at[i].key, &uri, &ignored) > 0;
	zw_buf_free(&uri);
	return token && !z->on_main_thread;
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
decide(struct zw_publishing *z, struct zw_plan *plan, struct zw_error *e)
{
	const struct zw_plan_params params = { z->kasp,
		.token = z->params->token };

	zw_plan_free(plan);
	return zw_plan_start(plan, &z->state, &params, e) != 0 ?
	    -1 :
	    zw_plan_decide(plan, e);
}

static bool
has_steps(const struct zw_plan *plan)
{
	return zw_plan_next_step(plan, &(struct zw_plan_step){ 0 });
}

/* Whether signing would give the published version, which has passed before. */
static bool
is_at_rest(struct zw_publishing *z, struct zw_plan *plan)
{
	const struct zw_status *last = &z->state.status;
	const size_t found = z->outcome.findings.count;
	uint8_t digest[ZW_STATUS_DIGEST_LEN];
	struct zw_error ignored;

	if (!z->params->full && !z->kasp->offline_ksk && !last->failed &&
	    last->last_success != 0 && !z->state.ledger.pending.exists &&
	    z->ctx.now >= last->last_success &&
	    (last->expires == 0 ||
		z->ctx.now + z->kasp->refresh < last->expires) &&
	    decide(z, plan, &ignored) == 0 && !has_steps(plan) &&
	    zw_publishing_digest(z, &z->state.ring, digest, &ignored) == 0 &&
	    memcmp(digest, last->digest, sizeof(digest)) == 0)
		return true;
	/* The plan will be made again, with the same warnings. */
	z->outcome.findings.count = found;
	return false;
}

/* Hashes the source if the zone is made from that file alone, as it was before.
 */
static bool
hash_source(struct zw_publishing *z)
{
	const struct zw_member *m = z->member;
	const struct zw_inputs *before = &z->state.inputs;
	struct zw_buf path = { 0 };
	struct zw_error ignored;
	bool alone;

	zw_put_absolute(&path, z->cwd, m->source);
	alone = m->first_child == NULL && before->children.len == 0 &&
	    zw_bytes_equal(zw_buf_bytes(&before->source), zw_buf_bytes(&path));
	zw_buf_free(&path);
	return alone && z->source == NULL && z->kasp != NULL && !m->gone &&
	    m->rival == NULL && zw_file_size(m->source) >= 0 &&
	    zw_file_hash(m->source, &z->source_sum, &ignored) == 0;
}

/* 1 if the zone is at rest; otherwise its source has been loaded. */
static int
examine(struct zw_publishing *z, struct zw_plan *plan, struct zw_error *e)
{
	const bool hashed = hash_source(z);
	const struct zw_sha256 seen = z->source_sum;

	if (hashed && is_at_rest(z, plan))
		return 1;
	if ((z->source == NULL && load_source(z, e) != 0) ||
	    zw_publishing_delegate(z, e) != 0)
		return -1;
	if (z->kasp == NULL) {
		*e = z->no_kasp;
		return -1;
	}
	/* The sum now covers the included files too. */
	return !(hashed && zw_sha256_equal(&seen, &z->source_sum)) &&
	    is_at_rest(z, plan);
}

/* The parent may have been seen, or caches may have caught up. */
static int
rest(struct zw_publishing *z, struct zw_plan *plan, struct zw_error *e)
{
	z->outcome.health.expires = z->state.status.expires;
	z->outcome.has_serial = true;
	z->outcome.serial = z->state.status.serial;
	return zw_plan_apply(plan, &z->state, e) != 0 ?
	    -1 :
	    zw_state_commit(&z->state, e);
}

/* An offline KSK's ZSKs have their times from the request, and need no plan. */
static int
roll_and_sign(struct zw_publishing *z, struct zw_plan *plan, struct zw_error *e)
{
	struct zw_release *r = &z->release;
	int status;

	if (zw_publishing_reconcile(z, e) != 0 ||
	    (!z->kasp->offline_ksk &&
		(decide(z, plan, e) != 0 ||
		    zw_plan_apply(plan, &z->state, e) != 0)))
		return -1;
	status =
	    zw_publishing_sign(z, z->zone != NULL ? z->zone : z->source, e);
	if (status != 0 && !r->is_out)
		return -1;
	if (has_steps(plan))
		z->outcome.health.result = ZW_CHANGED;
	if (zw_publishing_report_steps(z, plan, e) != 0 ||
	    (!r->is_out && r->signing.changed &&
		zw_publishing_report_change(z, r->zone, e) != 0))
		return -1;
	return status;
}

static int
update(struct zw_publishing *z, struct zw_error *e)
{
	struct zw_member *m = z->member;
	struct zw_plan plan = { 0 };
	int status =
	    zw_publishing_see_parent(z, e) != 0 ? -1 : examine(z, &plan, e);

	if (status > 0)
		status = rest(z, &plan, e);
	else if (status == 0)
		status = needs_main_thread(z) ? NEEDS_MAIN_THREAD :
						roll_and_sign(z, &plan, e);
	if (status == DONE && m->parent != NULL && !z->kasp->offline_ksk &&
	    (status = zw_plan_ds(&plan, zw_records_add, &m->ds, e)) == 0)
		m->asks = m->ds.count > 0 || zw_plan_is_insecure(&plan);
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
	struct zw_status *s = &z->state.status;
	const bool commits = z->state.is_open && z->state.lock != NULL;
	struct zw_error cause;

	if ((s->failed = o->health.result == ZW_FAILED))
		memset(s->digest, 0, sizeof(s->digest));
	else if (commits)
		s->last_success = z->ctx.now;
	if (o->has_serial) {
		s->expires = o->health.expires;
		s->serial = o->serial;
	}
	o->health.expires = s->expires;
	o->health.last_success = s->last_success;
	if (commits && zw_status_write(s, z->paths.dir, &cause) != 0)
		fail(z, &cause);
}

/* Returns false if the zone needs the main thread. */
static bool
work(struct zw_publishing *z)
{
	const struct zw_published *previous = &z->release.previous;
	struct zw_error cause;
	int status = zw_state_open(&z->state, z->member->zone, &cause) != 0 ?
	    -1 :
	    update(z, &cause);
	bool is_first =
	    z->release.is_out && previous->zone == NULL && !previous->has_floor;

	if (status == NEEDS_MAIN_THREAD ||
	    (status != DONE && needs_main_thread(z)))
		return false;
	if (status != DONE) {
		fail(z, &cause);
		zw_state_abandon(&z->state);
		if (z->state.is_open && z->state.lock != NULL &&
		    !z->release.is_out && zw_publishing_renew(z, &cause) != 0) {
			zw_error_within(&cause, "cannot renew its signatures");
			fail(z, &cause);
		}
	}
	if ((z->params->forecasts || is_first) && z->kasp != NULL &&
	    !z->kasp->offline_ksk &&
	    zw_publishing_forecast(z, is_first, &cause) != 0 && status == DONE)
		fail(z, &cause);
	record(z);
	return true;
}

/* A source that has never been good leaves nothing in the state. */
static int
admit(struct zw_publishing *z, struct zw_error *e)
{
	if (z->member->zone != NULL && !zw_is_missing(z->paths.dir))
		return 0;
	if (load_source(z, e) != 0)
		return -1;
	if (z->state.lock != NULL && mkdir(z->paths.dir, 0777) != 0 &&
	    errno != EEXIST)
		return zw_fail_errno(e, "cannot make %s", z->paths.dir);
	return 0;
}

bool
zw_publishing_run(struct zw_publishing *z)
{
	const struct zw_publish_params *p = z->params;
	const uint8_t *zone = z->member->zone;
	struct zw_zone_outcome *o = &z->outcome;
	struct zw_output out = { 0 };
	struct zw_lock lock = { 0 };
	struct zw_error cause;
	bool finished = true;

	z->state = (struct zw_zone_state){ &z->ctx, z->paths.keys,
		z->paths.ledger, z->paths.dir, p->dry_run ? NULL : &lock };
	z->release = (struct zw_release){ &z->ctx, &z->state, .out = &out,
		.path = o->file,
		.reload = p->command != NULL ? zw_publishing_reload : NULL,
		.arg = z };
	o->health.result = ZW_UNCHANGED;
	if (zone != NULL &&
	    (zw_published_path(o->file, p->out, zone, &cause) != 0 ||
		zw_zone_paths(&z->paths, p->state, zone, &cause) != 0))
		fail(z, &cause);
	else if (!z->on_main_thread &&
	    ZW_MAX(zw_file_size(o->source), zw_file_size(o->file)) >=
		LARGE_ZONE)
		finished = false;
	else if (admit(z, &cause) != 0)
		fail(z, &cause);
	else
		finished = work(z);
	zw_output_abort(&out);
	zw_release_reset(&z->release);
	zw_state_close(&z->state);
	zw_store_free(z->release.previous.zone);
	zw_store_free(z->zone);
	zw_store_free(z->source);
	return finished;
}
