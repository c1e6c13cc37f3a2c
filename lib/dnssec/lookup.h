/* What a zone says to a query. */
#ifndef ZW_DNSSEC_LOOKUP_H
#define ZW_DNSSEC_LOOKUP_H

#include "zone/store.h"

/* How a look-up ends. */
enum zw_outcome {
	ZW_FOUND_ANSWER,
	ZW_FOUND_CNAME,
	ZW_FOUND_DNAME,
	ZW_FOUND_CUT,
	ZW_FOUND_NODATA,
	ZW_FOUND_NXDOMAIN,
};

/* Its result. */
struct zw_lookup {
	enum zw_outcome outcome;
	/*
	 * Where the search ended: the name, the wildcard, the cut, the DNAME or
	 * the closest encloser.  An empty non-terminal has an owner alone.
	 */
	struct zw_node node;
	/*
	 * The answer, the alias, or the cut's NS or else its DELEG, at that
	 * node; or NULL.
	 */
	const struct zw_rrset *set;
	/* The closest encloser if the name does not exist, and else NULL. */
	const uint8_t *encloser;
	bool wildcard; /* the node is the encloser's wildcard */
	/* Where an alias leads; NULL if a DNAME makes the name too long. */
	const uint8_t *target;
};

/* Whether TYPE is one by which a parent names its child's keys. */
static inline bool
zw_is_parental(const struct zw_codes *codes, uint16_t type)
{
	return type == ZW_DS || type == codes->dsso;
}

/* Whether SET is part of the answer for TYPE, which may be ANY or RRSIG. */
bool zw_rrset_answers(const struct zw_codes *codes, const struct zw_rrset *set,
    uint16_t type);

/* Whether the parent's side of a cut answers for TYPE. */
static inline bool
zw_is_parent_side(const struct zw_codes *codes, uint16_t type)
{
	return zw_is_parental(codes, type) || type == codes->ietf_deleg;
}

/*
 * RFC 1034 4.3.2, RFC 4592 and RFC 6672, for a NAME within the zone.  Hashed
 * owners and stray RRSIGs do not make a name exist.  Of several RRsets that
 * answer, the first is found.  FOUND lives in ARENA.
 */
int zw_zone_lookup(const struct zw_store *zone, const uint8_t *name,
    uint16_t type, struct zw_lookup *found, struct zw_arena *arena,
    struct zw_error *e);

/*
 * Turns FOUND into what a client gets that knows no cut but NS
 * (draft-ietf-deleg-11 5.2.2).  1 if the IETF's DELEG alone makes one there.
 */
int zw_lookup_ignore_deleg(const struct zw_store *zone, const uint8_t *name,
    uint16_t type, struct zw_lookup *found, struct zw_arena *arena,
    struct zw_error *e);

#endif
