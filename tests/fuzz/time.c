/* Times and durations: each that is read comes back from its printed form. */
#include <time.h>

#include "base/clock.h"
#include "fuzz.h"

static void
check_time(int64_t at)
{
	const char *stamp = ZW_STAMP(at);
	const time_t seconds = (time_t)at;
	char wanted[80];
	struct tm parts;
	int64_t again;

	REQUIRE(gmtime_r(&seconds, &parts) != NULL, stamp);
	(void)snprintf(wanted, sizeof(wanted), "%04d%02d%02d%02d%02d%02d",
	    parts.tm_year + 1900, parts.tm_mon + 1, parts.tm_mday,
	    parts.tm_hour, parts.tm_min, parts.tm_sec);
	REQUIRE(strcmp(stamp, wanted) == 0, wanted);
	REQUIRE(zw_stamp_parse(zw_text(stamp), &again) && again == at, stamp);
}

static void
check_duration(uint32_t seconds)
{
	char text[40];
	uint32_t again;

	(void)snprintf(text, sizeof(text), "%uw%uh%us", seconds / 604800,
	    seconds % 604800 / 3600, seconds % 3600);
	REQUIRE(zw_duration_parse(zw_text(text), &again) && again == seconds,
	    text);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const struct zw_text text = zw_text_of((struct zw_bytes){ data, size });
	uint32_t seconds;
	int64_t at;

	if (zw_time_parse(text, FUZZ_NOW, &at))
		check_time(at);
	if (zw_stamp_parse(text, &at))
		check_time(at);
	if (zw_duration_parse(text, &seconds))
		check_duration(seconds);
	return 0;
}
