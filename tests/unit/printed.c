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
	if (serial % 3 > 0)
		zw_puts(&text,
		    serial % 2 == 0 ? "* CNAME other.\n" : "* TXT a\n");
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

static void
collect(void *b, struct zw_bytes data)
{
	zw_put_bytes(b, data);
}

static struct zw_store *
reread(const struct zw_buf *text, const struct zw_store *like)
{
	FILE *f = fopen(path, "w");
	struct zw_buf seen = { 0 };
	struct zw_store *zone;
	struct zw_error e;

	CHECK(fwrite(text->data, 1, text->len, f) == text->len);
	CHECK(fclose(f) == 0);
	zone = zw_store_reread(&(struct zw_printed){ path, style, like,
				   &(struct zw_tap){ collect, &seen } },
	    &e);
	if (zone != NULL) {
		CHECK(zw_bytes_equal(zw_buf_bytes(&seen), zw_buf_bytes(text)));
		CHECK(zone->top.sets->rrs->at.line == 0);
	}
	zw_buf_free(&seen);
	return zone;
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

#define BEGIN ZW_MARK_BEGIN "\n"
#define END ZW_MARK_END "\n"
#define SOA "z.\t1\tIN\tSOA\ta. b. 1 1 1 1 1\n"
#define TXT(owner, word) owner "\t1\tIN\tTXT\t\"" word "\"\n"

/* Whether TEXT is taken, after a version that was printed as GOOD. */
static bool
is_taken(const char *good, const char *text)
{
	struct zw_store *source, *last, *again = NULL, *plain = NULL;
	struct zw_buf b = { 0 };
	bool taken;

	zw_puts(&b, good);
	if (CHECK((source = load(&b)) != NULL) &&
	    CHECK((last = reread(&b, source)) != NULL)) {
		b.len = 0;
		zw_puts(&b, text);
		again = reread(&b, last);
		zw_store_free(last);
	}
	if ((taken = again != NULL))
		CHECK(are_same(again, plain = load(&b)));
	zw_store_free(source);
	zw_store_free(again);
	zw_store_free(plain);
	zw_buf_free(&b);
	return taken;
}

static void
only_a_good_zone_as_printed_is_taken(void)
{
	static const char good[] = BEGIN SOA TXT("a.z.", "a") END;
	static const char *const bad[] = {
		BEGIN END,
		BEGIN TXT("a.z.", "a") END,
		"; zonewright: BEGIN\n" SOA END,
		BEGIN SOA "z.\t1\tIN\tDS\t1 13 9 00\n" END,
		BEGIN SOA TXT("a.z.", "b") TXT("a.z.", "a") END,
		BEGIN SOA TXT("a.z.", "a") TXT("a.z.", "a") END,
		BEGIN SOA TXT("a.z.", "a") TXT("\\097.z.", "b") END,
		BEGIN SOA TXT("a.z.", "a") TXT("", "b") END,
		BEGIN SOA "$ORIGIN b.z.\n" TXT("a.z.", "a") TXT("c", "a") END,
	};

	CHECK(is_taken(good, BEGIN SOA TXT("a.z.", "a") TXT("A.z.", "b") END));
	for (size_t i = 0; i < ZW_COUNT(bad); i++)
		if (!CHECK(!is_taken(good, bad[i])))
			printf("# text %zu\n", i);
}

/* Each name is too large to share a piece with the other. */
static void
order_is_checked_between_pieces(void)
{
	static const char *const orders[] = { "ab", "ba" };
	struct zw_buf text = { 0 };

	for (size_t i = 0; i < ZW_COUNT(orders); i++) {
		text.len = 0;
		zw_puts(&text, BEGIN SOA);
		for (unsigned n = 0; text.len < 16 * ZW_BLOCK_SIZE; n++)
			zw_putf(&text, TXT("%c.z.", "%0200u"),
			    orders[i][text.len > 2 * ZW_BLOCK_SIZE], n);
		zw_puts(&text, END);
		CHECK(is_taken(BEGIN SOA END, zw_buf_text(&text)) == (i == 0));
	}
	zw_buf_free(&text);
}

static void
class_and_codes_are_those_of_the_zone(void)
{
	static const char chaos[] =
	    BEGIN "z.\t1\tCH\tSOA\ta. b. 1 1 1 1 1\n" END;
	const struct zw_codes codes = ctx.codes;

	CHECK(is_taken(chaos, chaos));
	ctx.codes.dsso = 65400;
	CHECK(is_taken(BEGIN SOA END,
	    BEGIN SOA "a.z.\t1\tIN\tDSSO\t1 13 9 00\n" END));
	ctx.codes = codes;
}

int
main(void)
{
	ctx = zw_ctx_default(1893456000);
	close(mkstemp(file));
	RUN(edits_read_as_by_the_plain_reader);
	RUN(damage_is_refused_or_read_as_it_stands);
	RUN(only_a_good_zone_as_printed_is_taken);
	RUN(order_is_checked_between_pieces);
	RUN(class_and_codes_are_those_of_the_zone);
	unlink(path);
	return check_failures > 0;
}
