/* Bounded reading of wire data.  An overrun sticks, so callers check once. */
#ifndef ZW_BASE_CURSOR_H
#define ZW_BASE_CURSOR_H

#include "base/base.h"

/* A place in borrowed octets. */
struct zw_cursor {
	const uint8_t *next;
	size_t left;
	bool overrun;
};

/* Network order, at an address whose bounds are known. */
static inline uint16_t
zw_load16(const uint8_t *p)
{
	return (uint16_t)(p[0] << 8 | p[1]);
}

/* Likewise for four octets. */
static inline uint32_t
zw_load32(const uint8_t *p)
{
	return (uint32_t)zw_load16(p) << 16 | zw_load16(p + 2);
}

/* Writes two octets in network order. */
static inline void
zw_store16(uint8_t *p, uint16_t value)
{
	p[0] = (uint8_t)(value >> 8);
	p[1] = (uint8_t)value;
}

/* Writes four. */
static inline void
zw_store32(uint8_t *p, uint32_t value)
{
	zw_store16(p, (uint16_t)(value >> 16));
	zw_store16(p + 2, (uint16_t)value);
}

/* A cursor at the start of BYTES. */
static inline struct zw_cursor
zw_cursor(struct zw_bytes bytes)
{
	return (struct zw_cursor){ bytes.data, bytes.len, false };
}

/* The next N octets, or NULL.  After an overrun nothing is left. */
static inline const uint8_t *
zw_take(struct zw_cursor *c, size_t n)
{
	const uint8_t *start = c->next;

	if (c->overrun || n > c->left) {
		c->overrun = true;
		c->left = 0;
		return NULL;
	}
	c->next += n;
	c->left -= n;
	return start;
}

/* These yield an empty string or 0 on an overrun. */
static inline struct zw_bytes
zw_take_bytes(struct zw_cursor *c, size_t n)
{
	const uint8_t *start = c->next;

	return (struct zw_bytes){ start, zw_take(c, n) != NULL ? n : 0 };
}

/* All that is left. */
static inline struct zw_bytes
zw_take_rest(struct zw_cursor *c)
{
	return zw_take_bytes(c, c->left);
}

/* The next octet. */
static inline uint8_t
zw_take8(struct zw_cursor *c)
{
	const uint8_t *p = zw_take(c, 1);

	return p != NULL ? *p : 0;
}

/* The next two, in network order. */
static inline uint16_t
zw_take16(struct zw_cursor *c)
{
	const uint8_t *p = zw_take(c, 2);

	return p != NULL ? zw_load16(p) : 0;
}

/* The next four. */
static inline uint32_t
zw_take32(struct zw_cursor *c)
{
	const uint8_t *p = zw_take(c, 4);

	return p != NULL ? zw_load32(p) : 0;
}

/* Octets behind a one-octet length. */
static inline struct zw_bytes
zw_take_string(struct zw_cursor *c)
{
	return zw_take_bytes(c, zw_take8(c));
}

/* Whether the data was read exactly to its end. */
static inline bool
zw_cursor_done(const struct zw_cursor *c)
{
	return !c->overrun && c->left == 0;
}

#endif
