/*
 * Scanning text eight octets at a time.  A loop over single octets ends with a
 * mispredicted branch, which costs more than scanning a short word.
 */
#ifndef ZW_BASE_OCTETS_H
#define ZW_BASE_OCTETS_H

#include <endian.h>

#include "base/base.h"

#define ZW_EIGHT(octet) ((octet) * (UINT64_MAX / 255))

/* The eight from AT on, with the first as the lowest. */
static inline uint64_t
zw_eight(const void *at)
{
	uint64_t word;

	memcpy(&word, at, sizeof(word));
	return le64toh(word);
}

/* Marks, by their top bits, those that are ASCII and below LIMIT. */
static inline uint64_t
zw_eight_below(uint64_t word, uint8_t limit)
{
	return ~(((word & ZW_EIGHT(0x7fU)) + ZW_EIGHT(0x80U - limit)) | word) &
	    ZW_EIGHT(0x80U);
}

/* Marks those that are the ASCII character C. */
static inline uint64_t
zw_eight_equal(uint64_t word, uint8_t c)
{
	return zw_eight_below(word ^ ZW_EIGHT(c), 1);
}

/* The place of the first mark, of which there must be one. */
static inline size_t
zw_eight_first(uint64_t marks)
{
	return (size_t)__builtin_ctzll(marks) / 8;
}

/* Does zw_lower() to LEN octets. */
static inline void
zw_lower_all(uint8_t *data, size_t len)
{
	for (; len >= 8; len -= 8, data += 8) {
		uint64_t word = zw_eight(data);

		word |= (zw_eight_below(word, 'Z' + 1) ^
			    zw_eight_below(word, 'A')) >>
		    2;
		word = htole64(word);
		memcpy(data, &word, sizeof(word));
	}
	for (; len > 0; len--, data++)
		*data = zw_lower(*data);
}

#endif
