/* RDATA of any type, by way of the type table. */
#ifndef ZW_DNS_RDATA_H
#define ZW_DNS_RDATA_H

#include "dns/field.h"

/*
 * Appends the wire form of the parser's text, which is checked in full.
 * GENERIC tells whether it was in the form of RFC 3597.  In that form a
 * private-use type may hold anything: see zw_rdata_is_opaque().
 */
int zw_rdata_parse(struct zw_parser *p, uint16_t type, bool *generic,
    struct zw_error *e);
/* Whether RDATA is well-formed for its type.  An unknown type takes any. */
int zw_rdata_check(const struct zw_codes *codes, uint16_t type,
    struct zw_bytes rdata, struct zw_error *e);
/* Whether someone else's data has the code of one of the drafts' types. */
bool zw_rdata_is_opaque(const struct zw_codes *codes, uint16_t type,
    struct zw_bytes rdata);

/* The functions below take RDATA that has passed one of the first two. */

/* The type's own form; false, with nothing written, when it has none. */
bool zw_rdata_print(struct zw_buf *b, struct zw_style style, uint16_t type,
    struct zw_bytes rdata);
/* Appends the form of RFC 3597 5. */
void zw_rdata_print_generic(struct zw_buf *b, struct zw_bytes rdata);

/* Its type bitmap, which is empty if it has none or is opaque. */
struct zw_bytes zw_rdata_bitmap(const struct zw_codes *codes, uint16_t type,
    struct zw_bytes rdata);

/* Appends the canonical form (RFC 4034 6.2). */
void zw_put_canonical(struct zw_buf *b, uint16_t type, struct zw_bytes rdata);
/* Orders two by that form (RFC 4034 6.3). */
int zw_rdata_compare(uint16_t type, struct zw_bytes a, struct zw_bytes b);

/* The SOA's numbers, by their distance from the end of its RDATA. */
enum zw_soa_field {
	ZW_SOA_SERIAL = 20,
	ZW_SOA_EXPIRE = 8,
	ZW_SOA_MINIMUM = 4,
};

/* One number from the RDATA of a SOA. */
static inline uint32_t
zw_soa_get(struct zw_bytes rdata, enum zw_soa_field field)
{
	return zw_load32(rdata.data + rdata.len - field);
}

#endif
