#include <inttypes.h>
#include <stdio.h>
#include <time.h>

#include "base/clock.h"

/*
 * The calendar is worked out here because gmtime_r() and timegm() take a lock,
 * which every worker would want twice for each signature.
 */
#define DAYS_BEFORE_1970 719162
#define DAYS_IN_400_YEARS 146097
#define DAYS_IN_4_YEARS 1461
#define DAYS_IN_5_MONTHS 153		  /* from March, or from August */
#define DAYS_FROM_MARCH 306		  /* to the end of the year */
#define LAST_SECOND INT64_C(253402300799) /* of the year 9999 */

static int64_t
year_start(int64_t year)
{
	int64_t past = year - 1;

	return past * 365 + past / 4 - past / 100 + past / 400;
}

/* Days of YEAR before MONTH, which runs from 1 to 13. */
static int64_t
month_start(int64_t year, int64_t month)
{
	static const int16_t days[] = { 0, 31, 59, 90, 120, 151, 181, 212, 243,
		273, 304, 334, 365 };
	bool leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);

	return days[month - 1] + (leap && month > 2);
}

static const struct {
	const char *name;
	int64_t seconds;
	bool in_zones; /* BIND's key tools have the others, and named has not */
} units[] = {
	{ "y", 365 * ZW_DAY, false },
	{ "mo", 30 * ZW_DAY, false },
	{ "mi", 60, false },
	{ "w", 7 * ZW_DAY, true },
	{ "d", ZW_DAY, true },
	{ "h", ZW_HOUR, true },
	{ "m", 60, true },
	{ "s", 1, true },
};

/* Takes a unit off TEXT, and returns its seconds; 0 if there is none. */
static int64_t
take_unit(struct zw_text *text, bool in_zone)
{
	for (size_t i = 0; i < ZW_COUNT(units); i++)
		if ((units[i].in_zones || !in_zone) &&
		    zw_text_skip(text, units[i].name))
			return units[i].seconds;
	return 0;
}

static bool
parse_units(struct zw_text text, bool in_zone, uint32_t *seconds)
{
	int64_t total = 0, unit;
	uint32_t count;

	if (zw_number_parse(text, UINT32_MAX, seconds))
		return true;
	do {
		struct zw_text digits = { text.at, 0 };

		while (digits.len < text.len &&
		    zw_is_digit(text.at[digits.len]))
			digits.len++;
		if (!zw_number_parse(digits, UINT32_MAX, &count))
			return false;
		text = (struct zw_text){ text.at + digits.len,
			text.len - digits.len };
		if ((unit = take_unit(&text, in_zone)) == 0 ||
		    (total += count * unit) > UINT32_MAX)
			return false;
	} while (text.len > 0);
	*seconds = (uint32_t)total;
	return true;
}

bool
zw_period_parse(struct zw_text text, uint32_t *seconds)
{
	return parse_units(text, true, seconds);
}

bool
zw_duration_parse(struct zw_text text, uint32_t *seconds)
{
	return parse_units(text, false, seconds);
}

char *
zw_duration(char text[ZW_DURATION_SIZE], int64_t seconds)
{
	int len = 0;

	for (size_t i = 0; i < ZW_COUNT(units); i++) {
		int64_t count = seconds / units[i].seconds;

		if (!units[i].in_zones || units[i].seconds > ZW_DAY ||
		    (count == 0 && (len > 0 || units[i].seconds > 1)))
			continue;
		len += snprintf(text + len, (size_t)(ZW_DURATION_SIZE - len),
		    "%" PRId64 "%s", count, units[i].name);
		seconds %= units[i].seconds;
	}
	return text;
}

enum {
	YEAR,
	MONTH,
	DAY,
	HOUR,
	MINUTE,
	SECOND,
	PARTS
};

/* False unless the calendar has that date. */
static bool
time_of(const int64_t n[PARTS], int64_t *time)
{
	int64_t day;

	if (n[YEAR] < 1 || n[MONTH] < 1 || n[MONTH] > 12 || n[DAY] < 1 ||
	    n[HOUR] > 23 || n[MINUTE] > 59 || n[SECOND] > 60)
		return false;
	day = month_start(n[YEAR], n[MONTH]) + n[DAY] - 1;
	if (day >= month_start(n[YEAR], n[MONTH] + 1))
		return false;
	*time = (year_start(n[YEAR]) + day - DAYS_BEFORE_1970) * ZW_DAY +
	    n[HOUR] * ZW_HOUR + n[MINUTE] * 60 + n[SECOND];
	return *time <= LAST_SECOND; /* which a leap second can pass */
}

/*
 * strptime() takes unpadded numbers and any day up to 31, so both are checked.
 */
bool
zw_date_parse(struct zw_text text, const char *format, int64_t *time)
{
	char given[32], padded[32];
	struct tm tm = { 0 };

	(void)snprintf(given, sizeof(given), "%.*s", (int)text.len, text.at);
	return strptime(given, format, &tm) != NULL &&
	    strftime(padded, sizeof(padded), format, &tm) == text.len &&
	    strcmp(given, padded) == 0 &&
	    time_of((int64_t[PARTS]){ tm.tm_year + 1900, tm.tm_mon + 1,
			tm.tm_mday, tm.tm_hour, tm.tm_min, tm.tm_sec },
		time);
}

/* Each RRSIG has two, so this does without strptime(). */
bool
zw_stamp_parse(struct zw_text text, int64_t *time)
{
	int64_t pairs[1 + PARTS];

	if (text.len != 2 * ZW_COUNT(pairs))
		return false;
	for (size_t i = 0; i < ZW_COUNT(pairs); i++) {
		const char *at = text.at + 2 * i;

		if (!zw_is_digit(at[0]) || !zw_is_digit(at[1]))
			return false;
		pairs[i] = (at[0] - '0') * 10 + (at[1] - '0');
	}
	pairs[1] += 100 * pairs[0];
	return time_of(pairs + 1, time);
}

bool
zw_time_is_ambiguous(struct zw_text text)
{
	uint8_t unit = 0;

	for (size_t i = 1; i < text.len; i++) {
		const uint8_t c = zw_lower((uint8_t)text.at[i]);

		if (!zw_is_digit(text.at[i - 1]) || zw_is_digit(text.at[i]))
			continue;
		if (c == 'm' && unit != 'h' &&
		    (i + 1 == text.len || zw_is_digit(text.at[i + 1])))
			return true;
		unit = c;
	}
	return false;
}

static bool
parse_any(struct zw_text text, int64_t now, int64_t *time)
{
	static const char *const formats[] = { "%04Y%m%d", "%04Y%m%d%H%M%S",
		"%04Y-%m-%d", ZW_DATE_TIME "Z", ZW_DATE_TIME,
		ZW_DATE_TIME "+00:00" };
	uint32_t seconds;
	bool ahead;

	for (size_t i = 0; i < ZW_COUNT(formats); i++)
		if (zw_date_parse(text, formats[i], time))
			return true;
	if ((text.len == 9 || text.len == 10) &&
	    zw_number_parse(text, UINT32_MAX, &seconds)) {
		*time = seconds;
		return true;
	}
	*time = now;
	if (zw_text_skip(&text, "now") && text.len == 0)
		return true;
	ahead = zw_text_skip(&text, "+");
	if ((!ahead && !zw_text_skip(&text, "-")) ||
	    zw_time_is_ambiguous(text) || !zw_duration_parse(text, &seconds))
		return false;
	*time = ahead ? now + seconds : now - seconds;
	return true;
}

bool
zw_time_parse(struct zw_text text, int64_t now, int64_t *time)
{
	return parse_any(text, now, time) && *time >= 0 && *time <= LAST_SECOND;
}

static void
put_pair(char *text, uint32_t value)
{
	text[0] = (char)('0' + value / 10 % 10);
	text[1] = (char)('0' + value % 10);
}

/* Years are counted from March, so that a leap day is the last of its year. */
char *
zw_stamp(char text[ZW_STAMP_SIZE], int64_t time)
{
	const uint64_t elapsed = (uint64_t)(time + DAYS_BEFORE_1970 * ZW_DAY);
	const uint32_t second = (uint32_t)(elapsed % ZW_DAY);
	uint32_t day = (uint32_t)(elapsed / ZW_DAY) + DAYS_FROM_MARCH;
	uint32_t centuries = (4 * day + 3) / DAYS_IN_400_YEARS, year, month;

	day -= centuries * DAYS_IN_400_YEARS / 4;
	year = (4 * day + 3) / DAYS_IN_4_YEARS;
	day -= year * DAYS_IN_4_YEARS / 4;
	month = (5 * day + 2) / DAYS_IN_5_MONTHS;
	day -= (month * DAYS_IN_5_MONTHS + 2) / 5;
	year += 100 * centuries + month / 10;
	put_pair(text, year / 100);
	put_pair(text + 2, year);
	put_pair(text + 4, (month + 2) % 12 + 1);
	put_pair(text + 6, day + 1);
	put_pair(text + 8, second / 3600);
	put_pair(text + 10, second / 60 % 60);
	put_pair(text + 12, second % 60);
	text[14] = '\0';
	return text;
}

char *
zw_time_text(char text[ZW_TIME_SIZE], int64_t time)
{
	const char *t = ZW_STAMP(time);

	(void)snprintf(text, ZW_TIME_SIZE, "%.4s-%.2s-%.2sT%.2s:%.2s:%.2sZ", t,
	    t + 4, t + 6, t + 8, t + 10, t + 12);
	return text;
}
