/* Encodings, times, text and memory, against RFC 4648 and the C library. */
#include <time.h>

#include "base/arena.h"
#include "base/clock.h"
#include "base/codec.h"
#include "base/json.h"
#include "base/octets.h"
#include "check.h"

#define NOW INT64_C(1798761600) /* 2027-01-01 */

/* Whether B holds TEXT.  Empties it. */
static bool
holds(struct zw_buf *b, const char *text)
{
	bool same = strcmp(zw_buf_text(b), text) == 0;

	zw_buf_free(b);
	return same;
}

static void
codecs_match_rfc_4648(void)
{
	/* Section 10, for each prefix of "foobar". */
	static const char *const vectors[][7] = {
		[ZW_HEX] = { "", "66", "666F", "666F6F", "666F6F62",
		    "666F6F6261", "666F6F626172" },
		[ZW_HEX_LOWER] = { "", "66", "666f", "666f6f", "666f6f62",
		    "666f6f6261", "666f6f626172" },
		[ZW_BASE32] = { "", "co", "cpng", "cpnmu", "cpnmuog",
		    "cpnmuoj1", "cpnmuoj1e8" },
		[ZW_BASE64] = { "", "Zg==", "Zm8=", "Zm9v",
		    "Zm9vYg==", "Zm9vYmE=", "Zm9vYmFy" },
	};
	struct zw_buf b = { 0 };

	for (enum zw_base base = ZW_HEX; base <= ZW_BASE64; base++) {
		for (size_t len = 0; len <= 6; len++) {
			char plain[] = "foobar";

			plain[len] = '\0';
			zw_encode(&b, base,
			    (struct zw_bytes){ (uint8_t *)plain, len });
			CHECK(holds(&b, vectors[base][len]));
			CHECK(zw_decode(&b, base, zw_text(vectors[base][len])));
			CHECK(holds(&b, plain));
		}
	}
	CHECK(zw_decode(&b, ZW_BASE32, zw_text("CPNMUOJ1")) &&
	    holds(&b, "fooba"));
}

static void
decoders_refuse_all_other_spellings(void)
{
	static const struct {
		enum zw_base base;
		const char *text;
	} bad[] = { { ZW_HEX, "6" }, { ZW_HEX, "6G" }, { ZW_HEX, "66=" },
		{ ZW_HEX, "\xb6\xb6" }, { ZW_BASE32, "c" }, { ZW_BASE32, "cp" },
		{ ZW_BASE32, "cw" }, { ZW_BASE32, "co======" },
		{ ZW_BASE32, "000" }, { ZW_BASE64, "Zg" }, { ZW_BASE64, "Zg=" },
		{ ZW_BASE64, "Zg===" }, { ZW_BASE64, "Zh==" },
		{ ZW_BASE64, "A===" }, { ZW_BASE64, "====" },
		{ ZW_BASE64, "Zg==Zg==" }, { ZW_BASE64, "Zm9-" },
		{ ZW_BASE64, "Zm 9v" } };
	struct zw_buf b = { 0 };

	for (size_t i = 0; i < ZW_COUNT(bad); i++)
		if (!CHECK(!zw_decode(&b, bad[i].base, zw_text(bad[i].text))))
			printf("# %s\n", bad[i].text);
	zw_buf_free(&b);
}

static void
decoders_take_text_in_any_pieces(void)
{
	struct zw_buf data = { 0 }, text = { 0 }, again = { 0 };

	for (int round = 0; round < 2000; round++) {
		struct zw_decoder d = { .base = random_below(ZW_BASE64 + 1) };

		data.len = text.len = again.len = 0;
		put_random(&data, random_below(70));
		zw_encode(&text, d.base, zw_buf_bytes(&data));
		for (size_t at = 0, len; at < text.len; at += len) {
			len = 1 +
			    random_below((uint32_t)ZW_MIN(text.len - at, 9));
			CHECK(zw_decode_more(&d, &again,
			    (struct zw_text){ (char *)text.data + at, len }));
		}
		CHECK(zw_decode_end(&d));
		CHECK(zw_bytes_equal(zw_buf_bytes(&data),
		    zw_buf_bytes(&again)));
	}
	zw_buf_free(&data);
	zw_buf_free(&text);
	zw_buf_free(&again);
}

static void
calendar_matches_the_c_library(void)
{
	/* Each day until 2106, and then some until 9999. */
	for (int64_t day = 0; day < 2932897; day += day < 50000 ? 1 : 97) {
		const time_t at = day * ZW_DAY + random_below(ZW_DAY);
		char stamp[32], iso[32];
		struct tm parts;
		int64_t got;

		gmtime_r(&at, &parts);
		CHECK(strftime(stamp, sizeof(stamp), "%Y%m%d%H%M%S", &parts) >
		    0);
		CHECK(strftime(iso, sizeof(iso), "%FT%TZ", &parts) > 0);
		CHECK(strcmp(ZW_STAMP(at), stamp) == 0);
		CHECK(zw_stamp_parse(zw_text(stamp), &got) && got == at);
		CHECK(zw_time_parse(zw_text(iso), NOW, &got) && got == at);
	}
}

static void
times_have_the_listed_forms_alone(void)
{
	static const struct {
		const char *text;
		int64_t after_now;
	} good[] = { { "now", 0 }, { "NOW+2w", 1209600 }, { "-1h", -3600 },
		{ "+30", 30 }, { "20270102", 86400 }, { "2027-01-02", 86400 },
		{ "20270101000107", 67 }, { "2027-01-01T01:00:00", 3600 },
		{ "2027-01-01T01:00:00+00:00", 3600 }, { "1798761605", 5 },
		{ "20261231235960", 0 } };
	static const char *const bad[] = { "", "+", "now+", "nowhere", "30",
		"1h", "20270229", "21000229", "20271301", "20270100",
		"20270431", "19691231", "20270101240000", "20270101006000",
		"20270101000061", "2027-1-1", "2027-01-01T00:00:00+01:00",
		"4294967296", "-4000w", "99991231235960", " now" };
	int64_t got;

	for (size_t i = 0; i < ZW_COUNT(good); i++)
		if (!CHECK(zw_time_parse(zw_text(good[i].text), NOW, &got) &&
			got == NOW + good[i].after_now))
			printf("# %s\n", good[i].text);
	for (size_t i = 0; i < ZW_COUNT(bad); i++)
		if (!CHECK(!zw_time_parse(zw_text(bad[i]), NOW, &got)))
			printf("# %s\n", bad[i]);
	CHECK(!zw_stamp_parse(zw_text("99991231235960"), &got));
}

static void
durations_add_up_and_never_wrap(void)
{
	static const char *const bad[] = { "", "h", "1x", "1h30", "-1", "1.5h",
		"4294967296", "7102w", "4294967295s1s",
		"18446744073709551617s" };
	uint32_t got;

	CHECK(zw_duration_parse(zw_text("1w2D3h4M5s"), &got) && got == 788645);
	CHECK(zw_duration_parse(zw_text("4294967295"), &got) &&
	    got == UINT32_MAX);
	for (size_t i = 0; i < ZW_COUNT(bad); i++)
		CHECK(!zw_duration_parse(zw_text(bad[i]), &got));
}

static void
serial_times_pass_2106(void)
{
	const int64_t wrap = INT64_C(1) << 32;

	CHECK(zw_serial_diff(5, UINT32_MAX) == 6);
	CHECK(zw_serial_diff(UINT32_MAX, 5) == -6);
	CHECK(zw_time_near(10, wrap - 10) == wrap + 10);
	CHECK(zw_time_near(UINT32_MAX, wrap + 10) == wrap - 1);
}

static void
numbers_and_json_are_printed(void)
{
	struct zw_buf b = { 0 };

	zw_put_number(&b, 0);
	zw_put_number(&b, UINT64_MAX);
	CHECK(holds(&b, "018446744073709551615"));
	zw_put_json(&b,
	    json_pack("[ooo]", zw_json_text("a\"\\\n\xc3\xa9"),
		zw_json_text(NULL), zw_json_time(86400)));
	CHECK(holds(&b,
	    "[\"a\\\"\\\\\\n\\u00E9\",null,\"1970-01-02T00:00:00Z\"]\n"));
	zw_put_json(&b, json_pack("[o]", zw_json_text("Latin-1 \xe9")));
	CHECK(holds(&b, "[\"Latin-1 \\\\351\"]\n"));
}

static void
failures_stick(void)
{
	struct zw_cursor c =
	    zw_cursor((struct zw_bytes){ (const uint8_t *)"abc", 3 });
	struct zw_buf b = { 0 };
	struct zw_error e;

	CHECK(zw_take16(&c) == 0x6162);
	CHECK(zw_take16(&c) == 0);
	CHECK(zw_take8(&c) == 0 && !zw_cursor_done(&c));
	zw_puts(&b, "x");
	CHECK(zw_buf_room(&b, SIZE_MAX) == NULL);
	zw_puts(&b, "y");
	CHECK(zw_buf_check(&b, &e) != 0 && holds(&b, ""));
}

static void
arena_objects_never_overlap(void)
{
	struct zw_arena arena = { 0 };
	struct zw_bytes made[256];
	struct zw_error e;

	for (int round = 0; round < 4; round++) {
		for (size_t i = 0; i < ZW_COUNT(made); i++) {
			size_t len = random_below(i % 50 == 0 ? 200000 : 2000);
			uint8_t *object = zw_arena_alloc(&arena, len, 1, &e);

			CHECK((uintptr_t)object % sizeof(void *) == 0);
			made[i] =
			    (struct zw_bytes){ memset(object, (int)i, len),
				    len };
		}
		for (size_t i = 0; i < ZW_COUNT(made); i++)
			for (size_t at = 0; at < made[i].len; at++)
				CHECK(made[i].data[at] == i);
		zw_arena_reset(&arena);
	}
	CHECK(zw_arena_alloc(&arena, SIZE_MAX / 2 + 2, 2, &e) == NULL);
	zw_arena_free(&arena);
}

static void
eights_match_single_octets(void)
{
	for (unsigned round = 0; round < 20000; round++) {
		const uint8_t limit = (uint8_t)random_below(128);
		uint8_t octets[11], lowered[sizeof(octets)];
		uint64_t below, equal;

		for (size_t i = 0; i < sizeof(octets); i++)
			octets[i] = lowered[i] = (uint8_t)random_below(256);
		below = zw_eight_below(zw_eight(octets), limit);
		equal = zw_eight_equal(zw_eight(octets), limit);
		zw_lower_all(lowered, sizeof(lowered));
		for (size_t i = 0; i < sizeof(octets); i++)
			CHECK(lowered[i] == zw_lower(octets[i]));
		for (size_t i = 0; i < 8; i++, below >>= 8, equal >>= 8)
			CHECK((below & 0xff) ==
				(octets[i] < limit ? 0x80 : 0) &&
			    (equal & 0xff) == (octets[i] == limit ? 0x80 : 0));
	}
}

int
main(void)
{
	RUN(codecs_match_rfc_4648);
	RUN(decoders_refuse_all_other_spellings);
	RUN(decoders_take_text_in_any_pieces);
	RUN(calendar_matches_the_c_library);
	RUN(times_have_the_listed_forms_alone);
	RUN(durations_add_up_and_never_wrap);
	RUN(serial_times_pass_2106);
	RUN(numbers_and_json_are_printed);
	RUN(eights_match_single_octets);
	RUN(failures_stick);
	RUN(arena_objects_never_overlap);
	return check_failures > 0;
}
