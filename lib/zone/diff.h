/* The difference between two versions of one owner. */
#ifndef ZW_ZONE_DIFF_H
#define ZW_ZONE_DIFF_H

#include "zone/node.h"

/* The versions of one RRset.  A node that lacks it gives an empty one. */
struct zw_rrset_pair {
	const struct zw_rrset *old, *new;
	uint16_t type;
};

/* Set the nodes, either of which may have no RRsets, and zero the rest. */
struct zw_rrset_pairs {
	const struct zw_node *old, *new;
	size_t old_at, new_at;
};

/* The next type that either has, in the order of a node. */
bool zw_rrset_pairs_next(struct zw_rrset_pairs *pairs,
    struct zw_rrset_pair *pair);

/*
 * The records of FROM, and then its RRSIGs, that OTHER does not have with the
 * same canonical form (RFC 4034 6.2).  Set the first three and zero the rest.
 */
struct zw_rrset_minus {
	const struct zw_rrset *from, *other;
	bool any_ttl; /* a record is the same whatever its TTL */
	size_t from_at, other_at;
};

/* NULL after the last. */
const struct zw_rr *zw_rrset_minus_next(struct zw_rrset_minus *minus);

#endif
