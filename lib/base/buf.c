#include <stdio.h>

#include "base/buf.h"

uint8_t *
zw_buf_grow(struct zw_buf *b, size_t n)
{
	uint8_t *data = NULL;
	size_t cap = 0;

	if (!b->failed && n <= SIZE_MAX / 4 && b->cap <= SIZE_MAX / 4) {
		cap = ZW_MAX(b->len + n, b->cap + b->cap / 2 + 256);
		data = realloc(b->data, cap);
	}
	if (data == NULL) {
		b->failed = true;
		return NULL;
	}
	b->data = data;
	b->cap = cap;
	return data + b->len;
}

void
zw_buf_free(struct zw_buf *b)
{
	free(b->data);
	*b = (struct zw_buf){ 0 };
}

const char *
zw_buf_text(struct zw_buf *b)
{
	uint8_t *end = zw_buf_room(b, 1);

	if (end == NULL || b->failed)
		return "";
	*end = '\0';
	return (const char *)b->data;
}

void
zw_put_number(struct zw_buf *b, uint64_t number)
{
	size_t len = 1;
	uint8_t *room;

	for (uint64_t rest = number; rest >= 10; rest /= 10)
		len++;
	if ((room = zw_buf_room(b, len)) == NULL)
		return;
	b->len += len;
	for (; len > 0; number /= 10)
		room[--len] = (uint8_t)('0' + number % 10);
}

void
zw_putf(struct zw_buf *b, const char *format, ...)
{
	va_list ap;
	char *text;
	int len;

	va_start(ap, format);
	len = vasprintf(&text, format, ap);
	va_end(ap);
	if (len < 0) {
		b->failed = true;
		return;
	}
	zw_put(b, text, (size_t)len);
	free(text);
}

int
zw_vector_grow(void *at, size_t *cap, size_t size, struct zw_error *e)
{
	size_t larger = *cap * 2 + 8;
	void *items;

	memcpy(&items, at, sizeof(items));
	if ((items = reallocarray(items, larger, size)) == NULL)
		return zw_fail_memory(e);
	memcpy(at, &items, sizeof(items));
	*cap = larger;
	return 0;
}
