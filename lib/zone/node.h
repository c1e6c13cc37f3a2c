/* The records of one owner. */
#ifndef ZW_ZONE_NODE_H
#define ZW_ZONE_NODE_H

#include "zone/findings.h"

#define ZW_RRSET_MAX 65535

/* Both lists are in canonical order, and either may be empty. */
struct zw_rrset {
	const struct zw_rr *rrs, *sigs;
	size_t count, nsigs;
	uint32_t ttl; /* the lowest of rrs */
	uint16_t type;
};

/* Where a name stands in its zone. */
enum zw_place {
	ZW_INSIDE, /* also every owner of loose records */
	ZW_APEX,
	ZW_CUT,
	ZW_BELOW_CUT,
	ZW_BELOW_DNAME,
};

/* The SOA comes first, and then the other sets by their type. */
struct zw_node {
	const uint8_t *owner;
	const struct zw_rrset *sets;
	size_t count;
	enum zw_place place;
};

/* The position of a type in that order. */
static inline uint32_t
zw_type_rank(uint16_t type)
{
	return type == ZW_SOA ? 0 : type + 1U;
}

/* Whether a delegation or a DNAME hides it (RFC 5936 3.5). */
static inline bool
zw_node_is_occluded(const struct zw_node *node)
{
	return node->place == ZW_BELOW_CUT || node->place == ZW_BELOW_DNAME;
}

/* NULL unless the node has records of that type. */
const struct zw_rrset *zw_node_find(const struct zw_node *node, uint16_t type);
/* Whether it has an A or an AAAA. */
bool zw_node_has_address(const struct zw_node *node);
/* Whether SET, which may be NULL, has a record with just that RDATA. */
bool zw_rrset_has(const struct zw_rrset *set, struct zw_bytes rdata);
/* Whether two RRsets have the same TTL and records, whatever their RRSIGs. */
bool zw_rrset_equal(const struct zw_rrset *a, const struct zw_rrset *b);

/* Gives SINK each record of SET, and then each RRSIG. */
int zw_rrset_each(const struct zw_rrset *set, zw_rr_sink *sink, void *arg,
    struct zw_error *e);
/* Appends a line for each record, and then for each RRSIG. */
void zw_rrset_print(struct zw_buf *b, struct zw_style style,
    const struct zw_rrset *set);
/* The same for each RRset of NODE. */
void zw_node_print(struct zw_buf *b, struct zw_style style,
    const struct zw_node *node);

/*
 * Makes a node of COUNT records with one owner: sorts them in place, drops
 * duplicates and groups the rest.  The records keep their TTLs, but one that
 * has none takes that of its RRset.  The place is left as it is.
 */
int zw_node_make(struct zw_node *node, struct zw_rr *rrs, size_t count,
    struct zw_arena *arena, struct zw_error *e);
/* The same for records that are in order already. */
int zw_node_group(struct zw_node *node, const struct zw_rr *rrs, size_t count,
    struct zw_arena *arena, struct zw_error *e);

#endif
