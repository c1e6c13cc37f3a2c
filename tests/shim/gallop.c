/* Makes the monotonic clock run 40 times as fast. */
#include <sys/syscall.h>

#include <time.h>
#include <unistd.h>

int
clock_gettime(clockid_t clock, struct timespec *now)
{
	int status = (int)syscall(SYS_clock_gettime, clock, now);

	if (status == 0 && clock == CLOCK_MONOTONIC)
		now->tv_sec *= 40;
	return status;
}
