/* Putting signals off, for steps that must not be left half done. */
#ifndef ZW_BASE_SIGNALS_H
#define ZW_BASE_SIGNALS_H

#include <signal.h>

/* Holds back this thread's signals, and returns what undoes that. */
static inline sigset_t
zw_signals_hold(void)
{
	sigset_t all, before;

	sigfillset(&all);
	pthread_sigmask(SIG_BLOCK, &all, &before);
	return before;
}

/* Restores the mask that zw_signals_hold() returned, and keeps errno. */
static inline void
zw_signals_release(const sigset_t *before)
{
	pthread_sigmask(SIG_SETMASK, before, NULL);
}

#endif
