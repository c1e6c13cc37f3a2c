/*
 * A growing buffer.  All zero is an empty one.  A failure to grow sticks, so
 * callers write freely and check once, before they use what they wrote.
 */
#ifndef ZW_BASE_BUF_H
#define ZW_BASE_BUF_H

#include "base/cursor.h"
#include "base/error.h"

/* The data moves as it grows. */
struct zw_buf {
	uint8_t *data;
	size_t len, cap;
	bool failed;
};

/* The slow half of zw_buf_room(). */
uint8_t *zw_buf_grow(struct zw_buf *b, size_t n);
/* Leaves an empty buffer. */
void zw_buf_free(struct zw_buf *b);
/* The content as a C string; empty if the buffer has failed. */
const char *zw_buf_text(struct zw_buf *b);

/* Appends it in decimal. */
void zw_put_number(struct zw_buf *b, uint64_t number);
/* Appends as printf() formats, without a terminator. */
void zw_putf(struct zw_buf *b, const char *format, ...) ZW_PRINTF(2, 3);

/* Fails if anything could not be written. */
static inline int
zw_buf_check(const struct zw_buf *b, struct zw_error *e)
{
	return b->failed ? zw_fail_memory(e) : 0;
}

/* The content, valid until the next write. */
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

/* Appends N octets, which must not be in B. */
static inline void
zw_put(struct zw_buf *b, const void *data, size_t n)
{
	uint8_t *room = zw_buf_room(b, n);

	if (room != NULL && n > 0) {
		memcpy(room, data, n);
		b->len += n;
	}
}

/* The same for BYTES. */
static inline void
zw_put_bytes(struct zw_buf *b, struct zw_bytes bytes)
{
	zw_put(b, bytes.data, bytes.len);
}

/* The same for TEXT, without its terminator. */
static inline void
zw_puts(struct zw_buf *b, const char *text)
{
	zw_put(b, text, strlen(text));
}

/* Appends one octet. */
static inline void
zw_put8(struct zw_buf *b, uint8_t value)
{
	zw_put(b, &value, 1);
}

/* Appends two, in network order. */
static inline void
zw_put16(struct zw_buf *b, uint16_t value)
{
	uint8_t wire[2];

	zw_store16(wire, value);
	zw_put(b, wire, sizeof(wire));
}

/* Appends four, in network order. */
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

/* Walks over the elements of V, which may have no array yet. */
#define ZW_EACH(type, item, v)                   \
	for (__typeof__(type) *(item) = (v)->at; \
	     (item) != NULL && (item) < (v)->at + (v)->count; (item)++)

/* The address of a new, uninitialised last element, or NULL with E set. */
#define ZW_PUSH(v, e)                                                       \
	((v)->count < (v)->cap ||                                           \
		    zw_vector_grow(&(v)->at, &(v)->cap, sizeof((v)->at[0]), \
			e) == 0 ?                                           \
		&(v)->at[(v)->count++] :                                    \
		NULL)

/* Appends the value that follows E.  Yields 0, or -1 with E set. */
#define ZW_APPEND(v, e, ...)          \
	(ZW_PUSH(v, e) == NULL ? -1 : \
				 ((v)->at[(v)->count - 1] = __VA_ARGS__, 0))

/* The slow half of ZW_PUSH(). */
int zw_vector_grow(void *at, size_t *cap, size_t size, struct zw_error *e);

#endif
