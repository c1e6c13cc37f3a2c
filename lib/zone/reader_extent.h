/* Where one entry of a master file ends (RFC 1035 5.1). */
#ifndef ZW_ZONE_READER_EXTENT_H
#define ZW_ZONE_READER_EXTENT_H

#include "base/text.h"

/* The size of an entry, and what is wrong with its brackets and quotes. */
struct zw_extent {
	size_t len;	   /* without the final newline */
	uint32_t lines;	   /* newlines inside it */
	bool complete;	   /* a newline ends it, not the end of the text */
	const char *fault; /* or NULL */
	uint32_t fault_at; /* newlines before the fault */
};

/* Measures the entry at the start of TEXT, which a NUL must follow. */
struct zw_extent zw_extent(struct zw_text text);

#endif
