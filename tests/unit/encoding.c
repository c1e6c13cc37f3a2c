/* The place where one piece of a file ends must not matter. */
#include "zone/encoding.h"

#include "check.h"

#define OCTETS(text) \
	((struct zw_bytes){ (const uint8_t *)(text), sizeof(text) - 1 })

static bool
recodes(struct zw_bytes file, size_t cut, struct zw_bytes wanted)
{
	struct zw_recoder r = { 0 };
	struct zw_buf b = { 0 };
	struct zw_error e;
	size_t start;
	bool good;

	zw_put(&b, file.data, cut);
	good = zw_recode(&r, &b, 0, false, &e) == 0;
	start = b.len;
	zw_put(&b, file.data + cut, file.len - cut);
	good = good && zw_recode(&r, &b, start, true, &e) == 0 &&
	    zw_bytes_equal(zw_buf_bytes(&b), wanted);
	zw_buf_free(&b);
	return good;
}

static void
any_cut_gives_the_same_text(void)
{
	const struct zw_bytes wanted =
	    OCTETS("x\n\n\xc3\xbc\n\xe2\x82\xac\xf0\x9f\x8c\x8d\n");
	const struct zw_bytes files[] = {
		OCTETS(
		    "\xef\xbb\xbfx\r\n\r\xc3\xbc\n\xe2\x82\xac\xf0\x9f\x8c\x8d"
		    "\r\n\x1a"),
		OCTETS(
		    "\xff\xfex\0\r\0\n\0\r\0\xfc\0\n\0\xac\x20\x3c\xd8\x0d\xdf"
		    "\r\0\n\0\x1a"),
		OCTETS(
		    "\xfe\xff\0x\0\r\0\n\0\r\0\xfc\0\n\x20\xac\xd8\x3c\xdf\x0d"
		    "\0\r\0\n\0\x1a"),
	};

	for (size_t i = 0; i < ZW_COUNT(files); i++)
		for (size_t cut = 4; cut <= files[i].len; cut += 2)
			CHECK(recodes(files[i], cut, wanted));
}

static void
a_buffer_with_room_does_not_move(void)
{
	const size_t len = 1000;
	struct zw_recoder r = { 0 };
	struct zw_buf b = { 0 };
	struct zw_error e;
	size_t cap;

	zw_buf_room(&b, 2 * len + 8);
	cap = b.cap;
	zw_put16(&b, 0xfeff);
	while (b.len < len)
		zw_put16(&b, 0x20ac);
	CHECK(zw_recode(&r, &b, 0, true, &e) == 0);
	CHECK(b.cap == cap && b.len == (len / 2 - 1) * 3);
	for (size_t i = 0; i < b.len; i += 3)
		CHECK(memcmp(b.data + i, "\xe2\x82\xac", 3) == 0);
	zw_buf_free(&b);
}

int
main(void)
{
	RUN(any_cut_gives_the_same_text);
	RUN(a_buffer_with_room_does_not_move);
	return check_failures > 0;
}
