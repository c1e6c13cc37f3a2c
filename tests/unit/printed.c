/* The shortcuts for printed zones, against the plain reader. */
#include <stdlib.h>
#include <unistd.h>

#include "base/output.h"
#include "check.h"
#include "zone/printed.h"
#include "zone/write.h"

#define NAMES 3000
#define KINDS 12

static struct zw_ctx ctx;
static const struct zw_style style = { &ctx.codes };
static char file[] = "/tmp/printed.XXXXXX";
static const char *const path = file;
static uint8_t kinds[NAMES];

static struct zw_store *
load(const struct zw_buf *text)
{
	const struct zw_bytes bytes = zw_buf_bytes(text);
	struct zw_error e;

	return zw_store_load(&ctx,
	    &(struct zw_input){ &path, &bytes, 1, .no_include = true },
	    ZW_STORE_ZONE | ZW_STORE_QUIET, &e);
}

/* The names below each stay as they are, while their places change. */
static struct zw_store *
make_zone(unsigned serial)
{
	static const char *const data[KINDS] = { "A 192.0.2.1", "NS ns.",
		"DNAME other.", "60 TXT a\n 60 TXT b", "CNAME other.",
		"MX 1 a.\n A 192.0.2.1", "MX 1 a.",
		"RRSIG A 13 2 60 20300101000000 20290101000000 1 z. AAAA",
		"TYPE4000 \\# 0" };
	struct zw_buf text = { 0 };
	struct zw_store *zone;

	zw_putf(&text, "$ORIGIN z.\n$TTL 300\n@ %u SOA ns h %u 1 1 1 1\n",
	    300 + serial / 4, serial);
	for (unsigned n = 0; n < NAMES; n++) {
		if (data[kinds[n]] != NULL)
			zw_putf(&text, "n%u %s\n", n, data[kinds[n]]);
		else if (kinds[n] == KINDS - 1)
			zw_putf(&text, "N%u A 192.0.2.1\nn%u TXT a\n", n, n);
		if (n % 3 == 0)
			zw_putf(&text, "\\.\\009.n%u TXT %0100u\n", n, n);
	}
	if (serial % 2 == 0)
		zw_puts(&text, "* CNAME other.\n");
	for (unsigned n = 0; serial % 5 < 2 && n < 1500; n++)
		zw_putf(&text, "n2 TYPE4001 \\# 100 %0200u\n", n);
	zone = load(&text);
	zw_buf_free(&text);
	return zone;
}

static int
describe_node(void *b, const struct zw_node *node, struct zw_error *e)
{
	zw_putf(b, "%d\n", node->place);
	zw_node_print(b, style, node);
	return zw_buf_check(b, e);
}

static bool
are_same(const struct zw_store *a, const struct zw_store *b)
{
	struct zw_buf texts[2] = { 0 };
	struct zw_error e;
	bool same;

	if (a == NULL || b == NULL)
		return false;
	for (size_t i = 0; i < 2; i++) {
		const struct zw_store *s = i == 0 ? a : b;

		zw_putf(&texts[i], "%s %" PRIu64 " %u %u %u %u %d %d %d\n",
		    ZW_NAME(s->apex), s->records, s->rclass, s->serial,
		    s->soa_ttl, s->minimum, s->has_soa, s->has_wildcard,
		    s->has_wildcard_cname);
		zw_put_bitmap(&texts[i], &s->types);
		CHECK(describe_node(&texts[i], &s->top, &e) == 0);
		CHECK(zw_store_each(s, NULL, describe_node, &texts[i], &e) ==
		    0);
	}
	same = zw_bytes_equal(zw_buf_bytes(&texts[0]), zw_buf_bytes(&texts[1]));
	zw_buf_free(&texts[0]);
	zw_buf_free(&texts[1]);
	return same;
}

static void
print(struct zw_buf *text, const struct zw_store *zone)
{
	struct zw_error e;

	text->len = 0;
	CHECK(zw_store_publish(zone, style,
		  &(struct zw_output){ .memory = text }, &e) == 0);
}

static struct zw_store *
reread(const struct zw_buf *text, const struct zw_store *like)
{
	FILE *f = fopen(path, "w");
	struct zw_error e;

	CHECK(fwrite(text->data, 1, text->len, f) == text->len);
	CHECK(fclose(f) == 0);
	return zw_store_reread(&(struct zw_printed){ path, style, like }, &e);
}

static struct zw_store *
through_image(struct zw_store *zone)
{
	FILE *f = tmpfile();
	struct zw_store *again;
	struct zw_error e;

	CHECK(zw_image_write(zone, fileno(f), NULL, &e) == 0);
	CHECK(lseek(fileno(f), 0, SEEK_SET) == 0);
	again = zw_image_open(&ctx, fileno(f), path, &e);
	CHECK(fclose(f) == 0);
	zw_store_free(zone);
	return again;
}

static void
edits_read_as_by_the_plain_reader(void)
{
	struct zw_store *last = NULL;
	struct zw_buf text = { 0 };

	for (unsigned serial = 0; serial < 16; serial++) {
		struct zw_store *zone, *again;

		for (uint32_t n = 1U << random_below(12); n > 0; n--)
			kinds[random_below(NAMES)] =
			    (uint8_t)random_below(KINDS);
		kinds[2] = 0;
		ctx.jobs = 1 + serial % 3;
		zone = make_zone(serial);
		print(&text, zone);
		again = reread(&text, last != NULL ? last : zone);
		if (!CHECK(are_same(again, zone)))
			return;
		zw_store_free(last);
		last = through_image(again);
		CHECK(are_same(last, zone));
		zw_store_free(zone);
	}
	zw_store_free(last);
	zw_buf_free(&text);
}

static size_t
line_at(const struct zw_buf *text, size_t at)
{
	while (at > 0 && text->data[at - 1] != '\n')
		at--;
	return at;
}

/* Flips a bit, drops lines, repeats some elsewhere, or adds a bad record. */
static void
damage(struct zw_buf *to, const struct zw_buf *from, unsigned kind)
{
	static const char *const extras[] = { "y.\t1\tIN\tA\t192.0.2.1\n",
		"zz.z.\t1\tIN\tSOA\ta. b. 1 1 1 1 1\n",
		"zz.z.\t1\tCH\tTXT\t\"a\"\n",
		"zz.z.\t1\tIN\tA\t192.0.2.1\nzz.z.\t2\tIN\tA\t192.0.2.2\n",
		"zz.z.\t1\tIN\tA\t192.0.2.1\nzz.z.\t1\tIN\tCNAME\ta.\n",
		"zz.\t1\tIN\tA\t192.0.2.1\n", "$ERROR\n" };
	const size_t at = random_below((uint32_t)from->len - 500);
	const size_t start = line_at(from, kind % 4 == 3 ? from->len - 1 : at);
	const size_t end = line_at(from, at + random_below(500));

	to->len = 0;
	zw_put(to, from->data, start);
	if (kind % 4 == 2)
		zw_put(to, from->data + end,
		    line_at(from, ZW_MIN(end + 300, from->len)) - end);
	if (kind % 4 == 3)
		zw_puts(to, extras[kind / 4 % ZW_COUNT(extras)]);
	zw_put(to, from->data + (kind % 4 == 1 ? end : start),
	    from->len - (kind % 4 == 1 ? end : start));
	if (kind % 4 == 0)
		to->data[at] ^= (uint8_t)(1 << random_below(8));
	if (kind % 20 == 1)
		to->len = start;
}

static void
damage_is_refused_or_read_as_it_stands(void)
{
	struct zw_store *zone = make_zone(3), *last;
	struct zw_buf text = { 0 }, damaged = { 0 };
	unsigned refused = 0, taken = 0;

	print(&text, zone);
	last = reread(&text, zone);
	for (unsigned kind = 0; CHECK(last != NULL) && kind < 120; kind++) {
		struct zw_store *again, *plain = NULL;

		damage(&damaged, &text, kind);
		if ((again = reread(&damaged, last)) != NULL)
			CHECK(are_same(again, plain = load(&damaged)));
		*(again != NULL ? &taken : &refused) += 1;
		zw_store_free(again);
		zw_store_free(plain);
	}
	CHECK(refused > 20 && taken > 20);
	zw_store_free(zone);
	zw_store_free(last);
	zw_buf_free(&text);
	zw_buf_free(&damaged);
}

int
main(void)
{
	ctx = zw_ctx_default(1893456000);
	close(mkstemp(file));
	RUN(edits_read_as_by_the_plain_reader);
	RUN(damage_is_refused_or_read_as_it_stands);
	unlink(path);
	return check_failures > 0;
}
