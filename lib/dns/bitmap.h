/* Sets of record types, and their wire form (RFC 4034 4.1.2). */
#ifndef ZW_DNS_BITMAP_H
#define ZW_DNS_BITMAP_H

#include "dns/type.h"

/* Large, but cheap to clear and to write.  All zero is an empty one. */
struct zw_types {
	unsigned windows; /* those from here on are empty */
	uint8_t lengths[256];
	uint8_t bits[256][32];
};

/* Leaves no type in it. */
void zw_types_clear(struct zw_types *types);
/* Adds TYPE, unless it is there. */
void zw_types_add(struct zw_types *types, uint16_t type);
/* Adds each type of MORE. */
void zw_types_add_all(struct zw_types *types, const struct zw_types *more);
/* Whether TYPE is among them. */
bool zw_types_has(const struct zw_types *types, uint16_t type);
/* Adds a list of types that commas part. */
int zw_types_parse(struct zw_types *types, const struct zw_codes *codes,
    struct zw_text list, struct zw_error *e);
/* Appends the wire form. */
void zw_put_bitmap(struct zw_buf *b, const struct zw_types *types);

/* These take a well-formed bitmap. */
bool zw_bitmap_has(struct zw_bytes bitmap, uint16_t type);
/* Appends its types as text. */
void zw_bitmap_print(struct zw_buf *b, struct zw_style style,
    struct zw_bytes bitmap);

/* Bit N of octets, counted from the top of the first; false beyond them. */
static inline bool
zw_bit(struct zw_bytes bits, size_t n)
{
	return n / 8 < bits.len && (bits.data[n / 8] & 0x80 >> n % 8) != 0;
}

/*
 * Whether it lists type 0 or a meta-type (RFC 4034 4.1.2).  NXNAME does not
 * count, since it exists only for bitmaps.
 */
bool zw_bitmap_has_meta(struct zw_bytes bitmap);

#endif
