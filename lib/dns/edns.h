/* The OPT record (RFC 6891), and queries that have one. */
#ifndef ZW_DNS_EDNS_H
#define ZW_DNS_EDNS_H

#include "dns/message_builder.h"

/* What a datagram holds without EDNS, and what we offer with it. */
#define ZW_UDP_PLAIN 512
#define ZW_UDP_SIZE 1232
/* Of an OPT without options. */
#define ZW_OPT_LEN (1 + ZW_RR_FIXED_LEN)

/* Of an Extended DNS Error without text (RFC 8914 2). */
#define ZW_EDE_LEN 6
#define ZW_EDE_OPTION 15
#define ZW_EDE_NEW_DELEGATION_ONLY 34 /* draft-ietf-deleg-11 8.1 */

/* Its flags. */
enum {
	ZW_EDNS_DO = 0x8000, /* RFC 3225 */
};

/* All zero stands for a message without EDNS. */
struct zw_edns {
	bool present;
	uint8_t version;
	uint8_t rcode; /* the bits above the header's four */
	uint16_t size, flags;
	uint16_t error; /* an Extended DNS Error to add, or 0 */
};

/* Fails for an OPT that is misplaced, repeated or malformed. */
int zw_edns_read(struct zw_edns *edns, const struct zw_message *m,
    struct zw_error *e);
/* Adds the OPT, if it is present. */
void zw_builder_add_edns(struct zw_builder *b, const struct zw_edns *edns);

/*
 * Appends a query with ID 0 for the owner, type and class of QUESTION.  It has
 * those EDNS FLAGS, and none in its header.
 */
void zw_put_query(struct zw_buf *b, const struct zw_rr *question,
    uint16_t flags);

#endif
