/* A way to see octets on their way in or out. */
#ifndef ZW_BASE_TAP_H
#define ZW_BASE_TAP_H

#include "base/base.h"

/* take() cannot return a failure, so its owner must keep one in ARG. */
struct zw_tap {
	void (*take)(void *arg, struct zw_bytes data);
	void *arg;
};

/* Shows DATA to TAP, which may be NULL. */
static inline void
zw_tap_pass(const struct zw_tap *tap, struct zw_bytes data)
{
	if (tap != NULL)
		tap->take(tap->arg, data);
}

#endif
