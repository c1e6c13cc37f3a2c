/* The worker pool: order, failures, and what its threads may see. */
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>

#include "base/pool.h"
#include "check.h"

#define JOBS 600
#define THREADS_MAX 7
#define NEVER UINT32_MAX

struct job {
	uint32_t number, rounds, result;
	void *owned; /* for LeakSanitizer to miss, unless it is released */
};

struct run {
	unsigned threads;
	uint32_t bad_work, bad_emit; /* the first job that fails there */
	uint32_t emitted;
	pthread_t caller;
	atomic_bool busy[THREADS_MAX], misbehaved;
};

static uint32_t
churn(uint32_t value, uint32_t rounds)
{
	while (rounds-- > 0)
		value = value * 1664525 + 1013904223;
	return value;
}

static int
work(void *arg, void *item, unsigned worker, struct zw_error *e)
{
	struct run *run = arg;
	struct job *job = item;
	sigset_t blocked;

	pthread_sigmask(SIG_BLOCK, NULL, &blocked);
	if (worker >= run->threads ||
	    atomic_exchange(&run->busy[worker], true) ||
	    (worker == 0) !=
		(pthread_equal(pthread_self(), run->caller) != 0) ||
	    (worker != 0) != sigismember(&blocked, SIGTERM)) {
		run->misbehaved = true;
		return zw_fail(e, "the wrong thread");
	}
	job->result = churn(job->number, job->rounds);
	run->busy[worker] = false;
	return job->number >= run->bad_work ?
	    zw_fail(e, "work %u", job->number) :
	    0;
}

static int
emit(void *arg, void *item, struct zw_error *e)
{
	struct run *run = arg;
	const struct job *job = item;

	CHECK(pthread_equal(pthread_self(), run->caller));
	CHECK(job->number == run->emitted);
	CHECK(job->result == churn(job->number, job->rounds));
	if (job->number >= run->bad_emit)
		return zw_fail(e, "emit %u", job->number);
	run->emitted++;
	return 0;
}

static void
release(void *item)
{
	free(((struct job *)item)->owned);
}

static int
drive(struct run *run, struct zw_error *e)
{
	static const struct zw_pool_ops ops = { sizeof(struct job), work, emit,
		release };
	struct zw_pool *pool = zw_pool_new(&ops, run, run->threads, e);
	int status = 0;

	run->caller = pthread_self();
	for (uint32_t n = 0; n < JOBS && status == 0; n++) {
		struct job *job = zw_pool_job(pool);

		CHECK(n - run->emitted < zw_pool_depth(run->threads));
		if (job->owned == NULL)
			job->owned = malloc(1);
		job->number = n;
		job->rounds = random_below(n % 16 == 0 ? 50000 : 500);
		status = zw_pool_submit(pool, e);
		if (status == 0 && n % 200 == 199)
			status = zw_pool_drain(pool, e);
	}
	CHECK(zw_pool_failed(pool) == (status != 0));
	zw_pool_free(pool);
	CHECK(!run->misbehaved);
	return status;
}

static void
jobs_come_back_in_order(void)
{
	for (unsigned threads = 1; threads <= THREADS_MAX; threads++) {
		struct run run = { threads, NEVER, NEVER };
		struct zw_error e;

		CHECK(drive(&run, &e) == 0 && run.emitted == JOBS);
	}
}

static void
the_earliest_failure_is_the_one_reported(void)
{
	for (unsigned round = 0; round < 28; round++) {
		uint32_t bad = random_below(100);
		bool in_work = round % 2 == 0;
		struct run run = { 1 + round % THREADS_MAX, bad + !in_work,
			bad + in_work };
		struct zw_error e, wanted;

		zw_error_set(&wanted, NULL, "%s %u", in_work ? "work" : "emit",
		    bad);
		CHECK(drive(&run, &e) != 0 && strcmp(e.text, wanted.text) == 0);
		CHECK(run.emitted == bad);
	}
}

int
main(void)
{
	RUN(jobs_come_back_in_order);
	RUN(the_earliest_failure_is_the_one_reported);
	return check_failures > 0;
}
