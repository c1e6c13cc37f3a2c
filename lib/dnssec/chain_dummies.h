/*
 * NSEC2 records for no name, which hide a zone's size
 * (draft-laurie-dnsext-nsec2v2-00 8).  A TXT record at a name that nobody can
 * guess orders them.  They stand for the names 0, 1, 2... below it, so whoever
 * has the zone can check them, and whoever has only the chain cannot tell.
 */
#ifndef ZW_DNSSEC_CHAIN_DUMMIES_H
#define ZW_DNSSEC_CHAIN_DUMMIES_H

#include "dnssec/chain.h"

#define ZW_DUMMIES_MAX 1000000

/* Appends the line of a new order for COUNT dummies in the zone APEX. */
int zw_put_dummy_order(struct zw_buf *b, struct zw_style style,
    const uint8_t *apex, uint32_t count, struct zw_error *e);
/* How many dummies NODE orders in the zone APEX; 0 if it is no order. */
uint32_t zw_dummies_ordered(const struct zw_node *node, const uint8_t *apex);
/* Sets NAME to the one that dummy N of the order at OWNER stands for. */
void zw_dummy_name(uint8_t name[ZW_NAME_MAX], const uint8_t *owner, uint32_t n);

#endif
