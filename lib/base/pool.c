#include <pthread.h>

#include "base/pool.h"
#include "base/signals.h"

/* Small enough for many workers under a limit on address space. */
#define STACK_SIZE ZW_MIB

struct slot {
	void *job;
	bool done;
	int status;
	struct zw_error error;
};

struct thread {
	struct zw_pool *pool;
	pthread_t id;
};

struct zw_pool {
	const struct zw_pool_ops *ops;
	void *arg;
	struct thread *threads; /* [0] stands for the caller */
	unsigned nthreads, started;
	struct slot *slots; /* a ring */
	size_t nslots;
	uint64_t emitted;
	bool failed;

	pthread_mutex_t lock; /* for what follows, and each slot's done */
	pthread_cond_t queued, finished;
	uint64_t submitted, claimed;
	bool closing;
};

/* Does the oldest waiting job, for which it drops the caller's lock. */
static void
run_one(struct zw_pool *pool, unsigned worker)
{
	struct slot *slot = &pool->slots[pool->claimed++ % pool->nslots];

	pthread_mutex_unlock(&pool->lock);
	slot->status =
	    pool->ops->work(pool->arg, slot->job, worker, &slot->error);
	pthread_mutex_lock(&pool->lock);
	slot->done = true;
	pthread_cond_signal(&pool->finished);
}

static void *
serve(void *arg)
{
	struct thread *self = arg;
	struct zw_pool *pool = self->pool;

	pthread_mutex_lock(&pool->lock);
	while (!pool->closing) {
		if (pool->claimed < pool->submitted)
			run_one(pool, (unsigned)(self - pool->threads));
		else
			pthread_cond_wait(&pool->queued, &pool->lock);
	}
	pthread_mutex_unlock(&pool->lock);
	return NULL;
}

static int
start_thread(struct zw_pool *pool, struct zw_error *e)
{
	struct thread *thread = &pool->threads[pool->started];
	pthread_attr_t attr;
	int cause;

	thread->pool = pool;
	if ((cause = pthread_attr_init(&attr)) == 0) {
		/*
		 * Workers block all signals, so that a handler interrupts the
		 * main thread, which may be writing the output.
		 */
		sigset_t before = zw_signals_hold();

		pthread_attr_setstacksize(&attr, STACK_SIZE);
		cause = pthread_create(&thread->id, &attr, serve, thread);
		zw_signals_release(&before);
		pthread_attr_destroy(&attr);
	}
	if (cause != 0) {
		pool->failed = true;
		return zw_fail_as(e, ZW_E_THREAD, "cannot start a worker: %s",
		    strerror(cause));
	}
	pool->started++;
	return 0;
}

/* Emits what is ready, and works or waits until at most LIMIT jobs are out. */
static int
collect(struct zw_pool *pool, size_t limit, struct zw_error *e)
{
	int status = 0;

	pthread_mutex_lock(&pool->lock);
	while (status == 0 && pool->emitted < pool->submitted) {
		struct slot *slot = &pool->slots[pool->emitted % pool->nslots];

		if (slot->done) {
			slot->done = false;
			pool->emitted++;
			pthread_mutex_unlock(&pool->lock);
			if ((status = slot->status) != 0)
				*e = slot->error;
			else
				status =
				    pool->ops->emit(pool->arg, slot->job, e);
			pthread_mutex_lock(&pool->lock);
		} else if (pool->submitted - pool->emitted <= limit) {
			break;
		} else if (pool->claimed < pool->submitted) {
			run_one(pool, 0);
		} else {
			pthread_cond_wait(&pool->finished, &pool->lock);
		}
	}
	pthread_mutex_unlock(&pool->lock);
	pool->failed = status != 0;
	return status;
}

size_t
zw_pool_depth(unsigned threads)
{
	return threads > 1 ? 2 * (size_t)threads + 1 : 1;
}

static int
populate(struct zw_pool *pool, struct zw_error *e)
{
	size_t depth = zw_pool_depth(pool->nthreads);

	pool->threads = zw_alloc(pool->nthreads, sizeof(*pool->threads), e);
	pool->slots = zw_alloc(depth, sizeof(*pool->slots), e);
	if (pool->threads == NULL || pool->slots == NULL)
		return -1;
	for (; pool->nslots < depth; pool->nslots++) {
		struct slot *slot = &pool->slots[pool->nslots];

		if ((slot->job = zw_alloc(1, pool->ops->job_size, e)) == NULL)
			return -1;
	}
	return 0;
}

struct zw_pool *
zw_pool_new(const struct zw_pool_ops *ops, void *arg, unsigned threads,
    struct zw_error *e)
{
	struct zw_pool *pool = zw_alloc(1, sizeof(*pool), e);

	if (pool == NULL)
		return NULL;
	*pool = (struct zw_pool){
		.ops = ops,
		.arg = arg,
		.nthreads = threads,
		.started = 1,
		.lock = PTHREAD_MUTEX_INITIALIZER,
		.queued = PTHREAD_COND_INITIALIZER,
		.finished = PTHREAD_COND_INITIALIZER,
	};
	if (populate(pool, e) != 0) {
		zw_pool_free(pool);
		return NULL;
	}
	return pool;
}

void *
zw_pool_job(struct zw_pool *pool)
{
	return pool->slots[pool->submitted % pool->nslots].job;
}

int
zw_pool_submit(struct zw_pool *pool, struct zw_error *e)
{
	pthread_mutex_lock(&pool->lock);
	pool->submitted++;
	pthread_cond_signal(&pool->queued);
	pthread_mutex_unlock(&pool->lock);
	if (pool->started < pool->nthreads &&
	    pool->started < pool->submitted - pool->emitted &&
	    start_thread(pool, e) != 0)
		return -1;
	return collect(pool, pool->nslots - 1, e);
}

int
zw_pool_drain(struct zw_pool *pool, struct zw_error *e)
{
	return collect(pool, 0, e);
}

bool
zw_pool_failed(const struct zw_pool *pool)
{
	return pool->failed;
}

void
zw_pool_free(struct zw_pool *pool)
{
	if (pool == NULL)
		return;
	pthread_mutex_lock(&pool->lock);
	pool->closing = true;
	pthread_cond_broadcast(&pool->queued);
	pthread_mutex_unlock(&pool->lock);
	for (unsigned i = 1; i < pool->started; i++)
		pthread_join(pool->threads[i].id, NULL);
	for (size_t i = 0; i < pool->nslots; i++) {
		pool->ops->release(pool->slots[i].job);
		free(pool->slots[i].job);
	}
	pthread_cond_destroy(&pool->finished);
	pthread_cond_destroy(&pool->queued);
	pthread_mutex_destroy(&pool->lock);
	free(pool->slots);
	free(pool->threads);
	free(pool);
}
