/* What the libFuzzer targets share. */
#ifndef ZW_TESTS_FUZZ_H
#define ZW_TESTS_FUZZ_H

#include <stdio.h>

#include "dns/rr.h"

#define FUZZ_NOW INT64_C(1798761600)

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Ends the run unless CONDITION holds.  DETAIL is a string to show then. */
#define REQUIRE(condition, detail)                                         \
	do {                                                               \
		if (!(condition)) {                                        \
			(void)fprintf(stderr, "%s:%d: %s\n%s\n", __FILE__, \
			    __LINE__, #condition, detail);                 \
			abort();                                           \
		}                                                          \
	} while (0)

/* Case counts. */
static inline bool
same_record(const struct zw_rr *a, const struct zw_rr *b)
{
	return zw_bytes_equal(zw_name_bytes(a->owner),
		   zw_name_bytes(b->owner)) &&
	    a->ttl == b->ttl && a->type == b->type && a->rclass == b->rclass &&
	    zw_bytes_equal(a->rdata, b->rdata);
}

#endif
