/*
 * Workers that take jobs in any order and give them back in the order of
 * submission.  The calling thread fills a job, submits it, and is itself
 * worker 0 whenever it would have to wait.  Threads start only once there is
 * work for them, so a small input never starts one.
 */
#ifndef ZW_BASE_POOL_H
#define ZW_BASE_POOL_H

#include "base/error.h"

/* What a pool does with its jobs.  release() frees what a job holds. */
struct zw_pool_ops {
	size_t job_size; /* Jobs start as zeros and are used again. */
	/* On any thread; WORKER is below the number of threads. */
	int (*work)(void *arg, void *job, unsigned worker, struct zw_error *e);
	/* On the calling thread, in order.  Leaves the job ready to fill. */
	int (*emit)(void *arg, void *job, struct zw_error *e);
	void (*release)(void *job);
};

/* How many jobs exist at once in a pool of so many threads. */
size_t zw_pool_depth(unsigned threads);

/* THREADS includes the caller.  ARG goes to work() and emit(). */
struct zw_pool *zw_pool_new(const struct zw_pool_ops *ops, void *arg,
    unsigned threads, struct zw_error *e);
/* The job to fill next. */
void *zw_pool_job(struct zw_pool *pool);
/*
 * These two pass on the first nonzero result of work() or emit(), after which
 * the pool can only be freed.
 */
int zw_pool_submit(struct zw_pool *pool, struct zw_error *e);
/* Waits until every submitted job has been emitted. */
int zw_pool_drain(struct zw_pool *pool, struct zw_error *e);
/* Whether a job has failed, or a thread could not start. */
bool zw_pool_failed(const struct zw_pool *pool);
/* Waits for the running jobs, and drops the others.  Takes NULL too. */
void zw_pool_free(struct zw_pool *pool);

#endif
