/* The links that a validator has tried, as text or as a graph. */
#ifndef ZW_VALIDATE_TRACE_H
#define ZW_VALIDATE_TRACE_H

#include "dns/rr.h"

/* What a validator made of one link. */
enum zw_link_state {
	ZW_LINK_GOOD,
	ZW_LINK_BROKEN,
	ZW_LINK_OPEN, /* neither: the rules end or pass over the way */
};

/* FROM vouches for TO.  Equal labels are one node of the graph. */
struct zw_trace_link {
	enum zw_link_state state;
	const char *from, *to, *text;
};

/* All zero is an empty one.  A failure to grow sticks until it is printed. */
struct zw_trace {
	struct zw_trace_link *at;
	size_t count, cap;
	struct zw_arena arena;
	bool failed;
};

/* The label of an RRset, "owner TYPE".  Returns TEXT. */
#define ZW_RRSET_LABEL_SIZE (ZW_NAME_TEXT_SIZE + ZW_TYPE_TEXT_SIZE)
char *zw_rrset_label(char text[ZW_RRSET_LABEL_SIZE],
    const struct zw_codes *codes, const uint8_t *owner, uint16_t type);
/* The same in storage that lasts to the end of the block. */
#define ZW_RRSET_LABEL(codes, owner, type) \
	zw_rrset_label((char[ZW_RRSET_LABEL_SIZE]){ 0 }, codes, owner, type)
/* Likewise for the anchors of a trust point. */
char *zw_anchor_label(char text[ZW_RRSET_LABEL_SIZE], const uint8_t *owner);
#define ZW_ANCHOR_LABEL(owner) \
	zw_anchor_label((char[ZW_RRSET_LABEL_SIZE]){ 0 }, owner)

/* Copies the strings, which may hold anything.  Returns 1 for a good link. */
int zw_trace_add(struct zw_trace *trace, enum zw_link_state state,
    const char *from, const char *to, const char *format, ...) ZW_PRINTF(5, 6);
/* Forgets the links from FIRST to before END, such as a way that failed. */
void zw_trace_drop(struct zw_trace *trace, size_t first, size_t end);
/* Frees the links. */
void zw_trace_free(struct zw_trace *trace);

/* Both leave out repeats.  A line is "state <tab> from -> to: text". */
void zw_trace_print(struct zw_buf *b, const struct zw_trace *trace);
/* The same as a graph for Graphviz. */
void zw_trace_print_dot(struct zw_buf *b, const struct zw_trace *trace,
    const char *title);

#endif
