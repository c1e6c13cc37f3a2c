/* Reading, building and printing messages. */
#include "dns/message_builder.h"

#include "base/codec.h"
#include "check.h"

#define HEADER(counts) "00010000" counts
#define ONE_QUESTION HEADER("0001000000000000")
#define ONE_ANSWER HEADER("0000000100000000")

static struct zw_codes codes;
static struct zw_message message;
static struct zw_builder builder;
static struct zw_buf wire;
static struct zw_error error;

static int
parse_hex(const char *hex)
{
	wire.len = 0;
	CHECK(zw_decode(&wire, ZW_HEX, zw_text(hex)));
	return zw_message_parse(&message, &codes, zw_buf_bytes(&wire), &error);
}

static bool
fails(const char *hex, const char *cause)
{
	return parse_hex(hex) != 0 && strstr(error.text, cause) != NULL;
}

static void
bad_messages_are_refused(void)
{
	CHECK(fails("0001", "cut off in the header"));
	CHECK(fails(ONE_QUESTION, "counts are false"));
	CHECK(fails(ONE_QUESTION "0361", "cut off in a name"));
	CHECK(fails(ONE_QUESTION "c0", "cut off in a name"));
	CHECK(fails(ONE_QUESTION "000001", "cut off"));
	CHECK(fails(ONE_QUESTION "000001000100", "trailing octets: 1"));
	CHECK(fails(ONE_QUESTION "c00c00010001", "loops"));
	CHECK(fails(ONE_QUESTION "0161c00c00010001", "loops"));
	CHECK(fails(ONE_QUESTION "c00e00010001", "forward"));
	CHECK(fails(ONE_QUESTION "c00200010001", "into the header"));
	CHECK(fails(ONE_QUESTION "400000010001", "unknown type"));
	CHECK(fails(ONE_ANSWER "0000020001000000000002c017", "loops"));
	CHECK(fails(ONE_ANSWER "00000200010000000000020161", "in a name"));
	CHECK(fails(ONE_ANSWER "00000200010000000000020000", "NS: 1 octets"));
	CHECK(fails(ONE_ANSWER "00001800ff0000000000020000", "SIG algorithm"));
	CHECK(fails(ONE_ANSWER "00000100010000000000050102", "cut off"));
}

/* Each name is LABEL and a pointer to the name before. */
static int
parse_chain(const char *label, uint16_t count)
{
	size_t previous = ZW_HEADER_LEN;

	parse_hex(ONE_QUESTION "0000010001");
	zw_store16(wire.data + zw_count_offset(ZW_QUESTION), count + 1U);
	while (count-- > 0) {
		size_t start = wire.len;

		zw_puts(&wire, label);
		zw_put16(&wire, (uint16_t)(ZW_POINTER | previous));
		zw_put32(&wire, 0x00010001);
		previous = start;
	}
	return zw_message_parse(&message, &codes, zw_buf_bytes(&wire), &error);
}

static void
names_and_chains_are_bounded(void)
{
	CHECK(parse_chain("\1a", 127) == 0);
	CHECK(zw_name_len(message.entries.at[127].rr.owner) == ZW_NAME_MAX);
	CHECK(parse_chain("\1a", 128) != 0 && strstr(error.text, "255"));
	CHECK(parse_chain("", 128) == 0);
	CHECK(parse_chain("", 129) != 0);
}

/* The example of RFC 1035 4.1.4, as three questions. */
static void
names_are_compressed(void)
{
	static const char *const names[] = { "\1F\3ISI\4ARPA",
		"\3FOO\1F\3ISI\4ARPA", "\4ARPA" };

	zw_builder_start(&builder, &codes, 1, 0);
	for (size_t i = 0; i < ZW_COUNT(names); i++)
		zw_builder_add(&builder, ZW_QUESTION,
		    &(struct zw_rr){ .owner = (const uint8_t *)names[i],
			.type = ZW_A,
			.rclass = ZW_CLASS_IN });
	CHECK(parse_hex(HEADER("0003000000000000") "014603495349044152504100"
						   "00010001"
						   "03464f4fc00c00010001"
						   "c01200010001") == 0);
	CHECK(zw_bytes_equal(zw_buf_bytes(&builder.wire), zw_buf_bytes(&wire)));
}

static void
put_random_name(struct zw_buf *b)
{
	for (uint32_t labels = random_below(6); labels > 0; labels--) {
		zw_put8(b, 1);
		zw_put8(b, (uint8_t) "aAbBc\xc0"[random_below(6)]);
	}
	zw_put8(b, 0);
}

/* An NS, which is compressed, or a DNAME, which is not. */
static struct zw_rr
random_record(struct zw_arena *arena)
{
	struct zw_rr rr = { .type = random_below(2) ? ZW_NS : ZW_DNAME,
		.ttl = random_below(1000),
		.rclass = ZW_CLASS_IN };

	wire.len = 0;
	put_random_name(&wire);
	put_random_name(&wire);
	rr.owner = wire.data;
	rr.rdata = zw_name_bytes(wire.data + zw_name_len(wire.data));
	CHECK(zw_rr_keep(&rr, arena, &error) == 0);
	return rr;
}

static void
check_records(const struct zw_rr *rrs, size_t count)
{
	struct zw_bytes built = zw_buf_bytes(&builder.wire);

	if (!CHECK(zw_message_parse(&message, &codes, built, &error) == 0) ||
	    !CHECK(message.entries.count == count))
		return;
	for (size_t i = 0; i < count; i++) {
		const struct zw_rr *got = &message.entries.at[i].rr;
		size_t end = i + 1 < count ? message.entries.at[i + 1].offset :
					     built.len;

		CHECK(zw_bytes_equal(zw_name_bytes(got->owner),
		    zw_name_bytes(rrs[i].owner)));
		CHECK(zw_bytes_equal(got->rdata, rrs[i].rdata));
		CHECK(got->type == rrs[i].type && got->ttl == rrs[i].ttl);
		CHECK(got->type == ZW_NS ||
		    memcmp(built.data + end - got->rdata.len, got->rdata.data,
			got->rdata.len) == 0);
	}
}

/* Messages that outgrow the reach of pointers, with records taken back. */
static void
what_is_built_reads_back(void)
{
	static struct zw_rr rrs[1500];
	struct zw_arena arena = { 0 };

	for (uint16_t round = 0; round < 20; round++) {
		zw_builder_start(&builder, &codes, round, 0);
		for (size_t count = 0; count < ZW_COUNT(rrs);) {
			struct zw_builder_mark mark = zw_builder_mark(&builder);

			rrs[count] = random_record(&arena);
			zw_builder_add(&builder, ZW_ANSWER, &rrs[count]);
			if (random_below(3) == 0)
				zw_builder_rewind(&builder, mark);
			else
				count++;
		}
		CHECK(builder.wire.len > ZW_BUILDER_REACH);
		check_records(rrs, ZW_COUNT(rrs));
	}
	zw_arena_free(&arena);
}

static void
messages_print_as_dig_does(void)
{
	struct zw_buf text = { 0 };

	CHECK(parse_hex("002a85000001000200000001"
			"01610000ff0001"
			"c00c000f00010000003c0006000a016dc00c"
			"c00c000100030000003c000107"
			"00002904d0010080000006000a0002abcd") == 0);
	zw_message_print(&text, (struct zw_style){ .codes = &codes }, &message);
	CHECK(strcmp(zw_buf_text(&text),
		  ";; ->>HEADER<<- opcode: QUERY, status: BADVERS, id: 42\n"
		  ";; flags: qr aa rd; QUERY: 1, ANSWER: 2, AUTHORITY: 0, "
		  "ADDITIONAL: 1\n"
		  "\n;; OPT PSEUDOSECTION:\n"
		  "; EDNS: version: 0, flags: do; udp: 1232\n"
		  "; OPT=10: abcd\n"
		  "\n;; QUESTION SECTION:\n"
		  ";a.\t\tIN\tANY\n"
		  "\n;; ANSWER SECTION:\n"
		  "a.\t60\tIN\tMX\t10 m.a.\n"
		  "a.\t60\tCH\tA\t\\# 1 07\n"
		  "\n;; MSG SIZE: 67\n") == 0);
	zw_buf_free(&text);
}

int
main(void)
{
	codes = zw_ctx_default(0).codes;
	RUN(bad_messages_are_refused);
	RUN(names_and_chains_are_bounded);
	RUN(names_are_compressed);
	RUN(what_is_built_reads_back);
	RUN(messages_print_as_dig_does);
	zw_message_free(&message);
	zw_buf_free(&builder.wire);
	zw_buf_free(&wire);
	return check_failures > 0;
}
