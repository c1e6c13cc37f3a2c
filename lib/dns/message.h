/* DNS messages (RFC 1035 4.1), read from their wire form. */
#ifndef ZW_DNS_MESSAGE_H
#define ZW_DNS_MESSAGE_H

#include "dns/rr.h"

#define ZW_MESSAGE_MAX 65535
#define ZW_HEADER_LEN 12
/* What stands between a record's owner and its RDATA. */
#define ZW_RR_FIXED_LEN 10
/* The two bits that mark a compression pointer. */
#define ZW_POINTER 0xc000

/* Parts of the header's second word. */
enum {
	ZW_HEADER_QR = 0x8000,
	ZW_HEADER_OPCODE = 0x7800,
	ZW_HEADER_UPDATE = 5 << 11, /* an opcode */
	ZW_HEADER_AA = 0x0400,
	ZW_HEADER_TC = 0x0200,
	ZW_HEADER_RD = 0x0100,
	ZW_HEADER_RA = 0x0080,
	ZW_HEADER_RCODE = 0x000f,
};

/* The response codes that code refers to.  Those above 15 need EDNS. */
enum zw_rcode {
	ZW_NOERROR = 0,
	ZW_FORMERR = 1,
	ZW_NXDOMAIN = 3,
	ZW_NOTIMP = 4,
	ZW_REFUSED = 5,
	ZW_YXDOMAIN = 6,
	ZW_BADVERS = 16,
};

/* The sections of a message, in their order. */
enum zw_section {
	ZW_QUESTION,
	ZW_ANSWER,
	ZW_AUTHORITY,
	ZW_ADDITIONAL,
	ZW_SECTIONS,
	/* RFC 2136 2 */
	ZW_ZONE_SECTION = ZW_QUESTION,
	ZW_PREREQUISITE = ZW_ANSWER,
	ZW_UPDATE = ZW_AUTHORITY,
};

/* Where the header has the number of entries in SECTION. */
static inline size_t
zw_count_offset(enum zw_section section)
{
	return 4 + 2 * (size_t)section;
}

/* A record, or a question, which has no TTL and no RDATA. */
struct zw_message_entry {
	struct zw_rr rr; /* with its names uncompressed */
	enum zw_section section;
	size_t offset; /* in the message */
	/*
	 * The RDATA does not pass its type's check.  It may be empty, as in an
	 * update, or have the form of another class.
	 */
	bool opaque;
};

/* All zero is an empty one. */
struct zw_message {
	struct zw_bytes wire;
	uint16_t id, flags, counts[ZW_SECTIONS];
	ZW_VECTOR(struct zw_message_entry) entries;
	struct zw_arena arena;
	struct zw_buf scratch;
};

/* Replaces what M held.  WIRE is borrowed, and must be exactly one message. */
int zw_message_parse(struct zw_message *m, const struct zw_codes *codes,
    struct zw_bytes wire, struct zw_error *e);
/* Frees what it holds, but not its wire form. */
void zw_message_free(struct zw_message *m);

/* message_print.c: the words for response codes, and for the header's flags. */
extern const struct zw_mnemonic zw_rcode_names[], zw_header_flags[];
/* Appends the message as text, in the layout of dig. */
void zw_message_print(struct zw_buf *b, struct zw_style style,
    const struct zw_message *m);

#endif
