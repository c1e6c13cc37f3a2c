/* All zones of a run: small ones side by side, and large ones in turn. */
#include <sys/stat.h>

#include <errno.h>

#include "base/file.h"
#include "base/pool.h"
#include "publish/publishing.h"

/* A small zone waits for the disk longer than it computes. */
#define ZONES_PER_JOB 4U
/* The wait for a lock, in seconds, where no other zone is held up. */
#define ALONE_PATIENCE 600

struct run {
	const struct zw_ctx *ctx;
	const struct zw_publish_params *params;
	struct zw_members members;
	struct zw_roster roster;
	size_t done;
	/* For the zones whose reload has waited for the lists. */
	bool is_second_pass;
};

struct job {
	struct zw_publishing zone;
	bool finished;
};

static unsigned
threads_for(const struct zw_ctx *ctx)
{
	return ctx->jobs > 1 ? ZW_MIN(ZONES_PER_JOB * ctx->jobs, 128U) : 1;
}

static void
free_outcome(struct zw_zone_outcome *o)
{

	zw_buf_free(&o->report);
	zw_buf_free(&o->next);
	zw_buf_free(&o->ds);
	zw_findings_free(&o->findings);
}

static void
release(void *job)
{
	free_outcome(&((struct job *)job)->zone.outcome);
}

/* Each zone has a context of its own, whose messages wait for their turn. */
static void
prepare(const struct run *r, struct job *job, struct zw_member *member,
    bool on_main_thread)
{
	struct zw_publishing *z = &job->zone;

	release(job);
	*job = (struct job){ { r->params, &r->members, member, on_main_thread,
	    r->members.list.count > 1 ? ZW_LOCK_PATIENCE : ALONE_PATIENCE,
	    *r->ctx,
	    .outcome = { member->zone, member->source,
		.health.result = ZW_UNCHANGED } } };
	z->ctx.report = zw_publishing_hear;
	z->ctx.listener = z;
	member->is_unlisted = member->zone != NULL &&
	    zw_keeps_lists(r->params, &r->roster) &&
	    !zw_roster_has_zone(&r->roster, member->zone);
	if (on_main_thread)
		return;
	z->ctx.jobs = 1;
	z->ctx.progress = NULL;
	z->ctx.prompt = NULL;
	if (r->ctx->budget != NULL) {
		z->budget.total = r->ctx->budget->total / threads_for(r->ctx);
		z->ctx.budget = &z->budget;
	}
}

static int
work(void *arg, void *slot, unsigned worker, struct zw_error *e)
{
	struct job *job = slot;

	(void)arg, (void)worker, (void)e;
	job->finished = zw_publishing_run(&job->zone);
	return 0;
}

static int
report(struct run *r, struct zw_zone_outcome *o, struct zw_error *e)
{
	zw_progress(r->ctx, "zones", ++r->done, r->members.list.count);
	if (o->findings.failed || o->report.failed || o->next.failed ||
	    o->ds.failed)
		return zw_fail_memory(e);
	return r->params->done(r->params->arg, o, e);
}

/*
 * The second pass has only run the reload, and adds what came of that to the
 * FIRST.
 */
static void
join(struct zw_zone_outcome *first, const struct zw_zone_outcome *second)
{
	const bool has_failed = first->health.result == ZW_FAILED;

	for (size_t i = 0; i < second->findings.count && !has_failed; i++)
		if (second->findings.at[i].level == ZW_LEVEL_ERROR)
			zw_findings_add(&first->findings,
			    &second->findings.at[i]);
	zw_put_bytes(&first->report, zw_buf_bytes(&second->report));
	first->pending = second->pending;
	if (second->health.result == ZW_FAILED ||
	    (!has_failed && second->health.result == ZW_CHANGED))
		first->health = second->health;
}

static int
emit(void *arg, void *slot, struct zw_error *e)
{
	struct run *r = arg;
	struct job *job = slot;
	struct zw_member *member = job->zone.member;
	struct zw_zone_outcome *o = &job->zone.outcome;

	if (!job->finished) {
		prepare(r, job, member, true);
		zw_publishing_run(&job->zone);
	}
	zw_parents_free(&member->served);
	if (member->deferred != NULL) {
		join(member->deferred, o);
		return 0;
	}
	if (!member->is_deferred)
		return report(r, o, e);
	if ((member->deferred =
		    zw_arena_copy(&r->members.arena, o, sizeof(*o), e)) == NULL)
		return -1;
	*o = (struct zw_zone_outcome){ 0 };
	return 0;
}

static int
submit_all(struct run *r, struct zw_pool *pool, struct zw_error *e)
{
	const volatile sig_atomic_t *stop = r->params->stop;

	for (size_t i = 0; i < r->members.list.count; i++) {
		struct zw_member *member = &r->members.list.at[i];

		if (r->is_second_pass &&
		    (member->deferred == NULL ||
			!zw_roster_has_zone(&r->roster, member->zone)))
			continue;
		if (member->first_child != NULL && zw_pool_drain(pool, e) != 0)
			return -1;
		if (stop != NULL && *stop != 0)
			break;
		if (member->parent != NULL)
			zw_member_look_up(member->parent, r->ctx, r->params);
		prepare(r, zw_pool_job(pool), member,
		    r->members.list.count == 1);
		if (zw_pool_submit(pool, e) != 0)
			return -1;
	}
	return zw_pool_drain(pool, e);
}

/* A server cannot reload a zone that it has not been told of. */
static int
finish_new_zones(struct run *r, struct zw_pool *pool, struct zw_error *e)
{
	struct zw_error cause;
	const bool are_listed =
	    zw_update_lists(r->ctx, &r->members, &r->roster, &cause) == 0;
	int status;

	if (!are_listed)
		zw_report(r->ctx, ZW_LEVEL_ERROR, &cause);
	r->is_second_pass = true;
	status = submit_all(r, pool, e);
	ZW_EACH(struct zw_member, m, &r->members.list) {
		if (m->deferred == NULL)
			continue;
		if (!are_listed && m->deferred->pending &&
		    m->deferred->health.result != ZW_FAILED) {
			zw_log(&m->deferred->findings, ZW_LEVEL_ERROR,
			    ZW_RULE_COMMAND, NULL,
			    "it is pending until the servers have been told of "
			    "it");
			m->deferred->health.result = ZW_FAILED;
		}
		if (status == 0)
			status = report(r, m->deferred, e);
		free_outcome(m->deferred);
	}
	return status != 0 ? -1 : !are_listed;
}

static int
make_folder(const char *path, struct zw_error *e)
{
	if (mkdir(path, 0777) != 0 && errno != EEXIST)
		return zw_fail_errno(e, "cannot make %s", path);
	return zw_is_folder(path) ? 0 : zw_fail(e, "%s is not a folder", path);
}

int
zw_publish(const struct zw_ctx *ctx, const struct zw_publish_params *params,
    struct zw_error *e)
{
	static const struct zw_pool_ops ops = { sizeof(struct job), work, emit,
		release };
	struct run r = { ctx, params, { ctx, params, &r.roster } };
	struct zw_pool *pool = NULL;
	int status = -1;

	if (zw_roster_read(&r.roster, params->state, e) == 0 &&
	    zw_members_find(&r.members, e) == 0 &&
	    (params->dry_run ||
		(make_folder(params->state, e) == 0 &&
		    make_folder(params->out, e) == 0)) &&
	    (pool = zw_pool_new(&ops, &r,
		 r.members.list.count > 1 ? threads_for(ctx) : 1, e)) != NULL)
		status = submit_all(&r, pool, e);
	if (status == 0 && !params->dry_run)
		status = zw_roster_write(&r.roster, params->state, e);
	if (status == 0 && zw_keeps_lists(params, &r.roster))
		status = finish_new_zones(&r, pool, e);
	zw_pool_free(pool);
	zw_roster_free(&r.roster);
	zw_members_free(&r.members);
	return status;
}
