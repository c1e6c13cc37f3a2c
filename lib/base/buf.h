/*
 * A growing buffer.  All zero is an empty one.  A failure to grow sticks, so
 * callers write freely and check once, before they use what they wrote.
 */
#ifndef ZW_BASE_BUF_H
#define ZW_BASE_BUF_H

#include "base/cursor.h"
#include "base/error.h"

struct zw_buf {
	uint8_t *data;
	size_t len, cap;
	bool failed;
};

uint8_t *zw_buf_grow(struct zw_buf *b, size_t n);
void zw_buf_free(struct zw_buf *b);
/* The content as a C string; empty if the buffer has failed. */
const char *zw_buf_text(struct zw_buf *b);

void zw_put_number(struct zw_buf *b, uint64_t number);
void zw_putf(struct zw_buf *b, const char *format, ...) ZW_PRINTF(2, 3);

static inline int
zw_buf_check(const struct zw_buf *b, struct zw_error *e)
{
	return b->failed ? zw_fail_memory(e) : 0;
}

static inline struct zw_bytes
zw_buf_bytes(const struct zw_buf *b)
{
	return (struct zw_bytes){ b->data, b->len };
}

/* Room for N more octets, or NULL.  The caller adds what it used to len. */
static inline uint8_t *
zw_buf_room(struct zw_buf *b, size_t n)
{
	if (b->data != NULL && b->cap - b->len >= n)
		return b->data + b->len;
	return zw_buf_grow(b, n);
}

static inline void
zw_put(struct zw_buf *b, const void *data, size_t n)
{
	uint8_t *room = zw_buf_room(b, n);

	if (room != NULL && n > 0) {
		memcpy(room, data, n);
		b->len += n;
	}
}

static inline void
zw_put_bytes(struct zw_buf *b, struct zw_bytes bytes)
{
	zw_put(b, bytes.data, bytes.len);
}

static inline void
zw_puts(struct zw_buf *b, const char *text)
{
	zw_put(b, text, strlen(text));
}

static inline void
zw_put8(struct zw_buf *b, uint8_t value)
{
	zw_put(b, &value, 1);
}

static inline void
zw_put16(struct zw_buf *b, uint16_t value)
{
	uint8_t wire[2];

	zw_store16(wire, value);
	zw_put(b, wire, sizeof(wire));
}

static inline void
zw_put32(struct zw_buf *b, uint32_t value)
{
	uint8_t wire[4];

	zw_store32(wire, value);
	zw_put(b, wire, sizeof(wire));
}

/* A growing array.  All zero is an empty one; free(v.at) releases it. */
#define ZW_VECTOR(type)            \
	struct {                   \
		type *at;          \
		size_t count, cap; \
	}

/* The address of a new, uninitialised last element, or NULL with E set. */
#define ZW_PUSH(v, e)                                                       \
	((v)->count < (v)->cap ||                                           \
		    zw_vector_grow(&(v)->at, &(v)->cap, sizeof((v)->at[0]), \
			e) == 0 ?                                           \
		&(v)->at[(v)->count++] :                                    \
		NULL)

int zw_vector_grow(void *at, size_t *cap, size_t size, struct zw_error *e);

#endif
