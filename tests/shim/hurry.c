/* Sets the monotonic clock back, so that a wait of 30 seconds takes 5. */
#include <sys/syscall.h>

#include <time.h>
#include <unistd.h>

int
clock_gettime(clockid_t clock, struct timespec *now)
{
	int status = (int)syscall(SYS_clock_gettime, clock, now);

	if (status == 0 && clock == CLOCK_MONOTONIC)
		now->tv_sec -= 25;
	return status;
}
