/* All zones of a run: small ones side by side, and large ones in turn. */
#include <sys/stat.h>

#include <errno.h>

#include "base/file.h"
#include "base/pool.h"
#include "publish/publishing.h"

/* A small zone waits for the disk longer than it computes. */
#define ZONES_PER_JOB 4U

struct run {
	const struct zw_ctx *ctx;
	const struct zw_publish_params *params;
	struct zw_members members;
	size_t done;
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
release(void *job)
{
	struct zw_zone_outcome *o = &((struct job *)job)->zone.outcome;

	zw_buf_free(&o->report);
	zw_buf_free(&o->next);
	zw_buf_free(&o->ds);
	zw_findings_free(&o->findings);
}

/* Each zone has a context of its own, whose messages wait for their turn. */
static void
prepare(const struct run *r, struct job *job, struct zw_member *member,
    bool on_main_thread)
{
	struct zw_publishing *z = &job->zone;

	release(job);
	*job = (struct job){ { r->params, r->members.cwd, member,
	    .on_main_thread = on_main_thread, .ctx = *r->ctx,
	    .outcome = { member->zone, member->source } } };
	z->ctx.report = zw_findings_add;
	z->ctx.listener = &z->outcome.findings;
	if (member->zone != NULL)
		z->kasp = r->params->policy(r->ctx, member->zone, &z->no_kasp);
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
	zw_progress(r->ctx, "zones", ++r->done, r->members.list.count);
	if (o->findings.failed || o->report.failed || o->next.failed ||
	    o->ds.failed)
		return zw_fail_memory(e);
	return r->params->done(r->params->arg, o, e);
}

static int
submit_all(struct run *r, struct zw_pool *pool, struct zw_error *e)
{
	const volatile sig_atomic_t *stop = r->params->stop;

	for (size_t i = 0; i < r->members.list.count; i++) {
		struct zw_member *member = &r->members.list.at[i];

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
	struct run r = { ctx, params };
	struct zw_pool *pool = NULL;
	int status = -1;

	if (zw_members_find(&r.members, ctx, params, e) == 0 &&
	    (params->dry_run ||
		(make_folder(params->state, e) == 0 &&
		    make_folder(params->out, e) == 0)) &&
	    (pool = zw_pool_new(&ops, &r,
		 r.members.list.count > 1 ? threads_for(ctx) : 1, e)) != NULL)
		status = submit_all(&r, pool, e);
	zw_pool_free(pool);
	zw_members_free(&r.members);
	return status;
}
