/* The chain that a zone should have. */
#ifndef ZW_DNSSEC_CHAIN_H
#define ZW_DNSSEC_CHAIN_H

#include "dnssec/denial.h"
#include "zone/sorter.h"
#include "zone/walk.h"

/* A zone, and the parameters of its chain. */
struct zw_chain {
	const struct zw_store *zone;
	struct zw_denial params;
	/* A signer's apex, in place of the zone's.  May be NULL. */
	const struct zw_node *apex;
	/* For checking: EXIST is data, and opt-out leaves out no name. */
	bool as_published;
	/* NSEC2 without empty non-terminals, as in the draft's appendix. */
	bool no_exist;
};

/* chain_names.c: whether the chain has a chain record for NODE. */
bool zw_is_chained(const struct zw_chain *chain, const struct zw_node *node);
/* Appends the bitmap of that chain record.  TYPES is scratch space. */
void zw_put_node_bitmap(struct zw_buf *b, const struct zw_chain *chain,
    const struct zw_node *node, struct zw_types *types);
/*
 * For each row of a walk whose first store is the zone: the next chained name
 * in canonical order, or NULL if the row is not chained itself.
 */
const uint8_t **zw_chain_successors(const struct zw_chain *chain,
    struct zw_part *part, struct zw_error *e);

/* chain_hashed.c: a name that a hashed chain stands for. */
struct zw_hashed {
	uint8_t hash[ZW_HASHED_LEN];
	enum zw_hashed_role {
		ZW_HASHED_DATA,
		ZW_HASHED_EMPTY,    /* an empty non-terminal */
		ZW_HASHED_INSECURE, /* a cut that may be opted out */
		ZW_HASHED_DUMMY,    /* of NSEC2; it has no bitmap */
	} role;
	const uint8_t *name;
	struct zw_bytes bitmap;
};

/* Hashes every such name.  Free the result with zw_sorter_free(). */
struct zw_sorter *zw_hashed_list(const struct zw_chain *chain,
    struct zw_error *e);
/* The next in the order of hashes, valid until the next call. */
int zw_hashed_next(struct zw_sorter *list, struct zw_hashed *hashed,
    struct zw_error *e);

/* chain_build.c: the records of a hashed chain, EXIST included, unsigned. */
struct zw_store *zw_chain_build(const struct zw_chain *chain,
    struct zw_error *e);

/* chain_check.c: adds the faults of every chain in ZONE; 0 if it has none. */
int zw_chains_check(const struct zw_store *zone, struct zw_findings *faults,
    struct zw_error *e);
/*
 * A fault unless the bitmap FOUND in a chain record for NAME is the one WANTED.
 */
void zw_bitmap_check(const struct zw_chain *chain, const uint8_t *owner,
    const uint8_t *name, struct zw_bytes found, struct zw_bytes wanted,
    struct zw_findings *faults);
/* chain_check_hashed.c: the chain records that have the chain's parameters. */
int zw_hashed_check(const struct zw_chain *chain, struct zw_findings *faults,
    struct zw_error *e);

#endif
