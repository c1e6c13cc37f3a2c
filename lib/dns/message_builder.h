/* Writing a message, with its names compressed and their case kept. */
#ifndef ZW_DNS_MESSAGE_BUILDER_H
#define ZW_DNS_MESSAGE_BUILDER_H

#include "dns/message.h"

/* A pointer has 14 bits, and a label at least two octets. */
#define ZW_BUILDER_REACH 0x4000
#define ZW_BUILDER_BUCKETS 1024

/* A label that pointers can lead to. */
struct zw_builder_label {
	uint16_t offset;
	/* The offset of the rest of its name; 0 for the root. */
	uint16_t parent;
	uint16_t next; /* 1 + the index of the next in its bucket, or 0 */
};

/*
 * All zero is one that is ready to start.  The message may grow beyond any
 * size: its user looks at the length, and goes back to a mark.
 */
struct zw_builder {
	struct zw_buf wire;
	bool uncompressed;
	const struct zw_codes *codes;
	size_t count; /* of labels */
	struct zw_builder_label labels[ZW_BUILDER_REACH / 2];
	uint16_t buckets[ZW_BUILDER_BUCKETS];
};

/* A state to go back to. */
struct zw_builder_mark {
	size_t len;
	uint8_t header[ZW_HEADER_LEN];
};

/* Drops the message so far, and writes a header. */
void zw_builder_start(struct zw_builder *b, const struct zw_codes *codes,
    uint16_t id, uint16_t flags);
/* Sections must come in order.  The RDATA is well-formed, or empty. */
void zw_builder_add(struct zw_builder *b, enum zw_section section,
    const struct zw_rr *rr);
/* The present state. */
struct zw_builder_mark zw_builder_mark(const struct zw_builder *b);
/* Takes back what was added since MARK. */
void zw_builder_rewind(struct zw_builder *b, struct zw_builder_mark mark);

#endif
