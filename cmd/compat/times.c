#include <time.h>

#include "compat/times.h"

#include "base/clock.h"

#define DIGITS "0123456789"

bool
zw_bind_duration(const char *text, int64_t *seconds)
{
	static const struct {
		const char *start;
		int64_t seconds;
	} units[] = { { "y", 365 * ZW_DAY }, { "mo", 30 * ZW_DAY },
		{ "mi", 60 }, { "w", 7 * ZW_DAY }, { "d", ZW_DAY },
		{ "h", ZW_HOUR }, { "s", 1 } };
	char *end;
	/* As in BIND, a leading zero makes it octal. */
	const long long count = strtoll(text, &end, 0);
	struct zw_text unit = zw_text(end);
	int64_t factor = unit.len == 0 ? 1 : 0;

	for (size_t i = 0; factor == 0 && i < ZW_COUNT(units); i++)
		if (zw_text_skip(&unit, units[i].start))
			factor = units[i].seconds;
	if (!zw_is_digit(text[0]) || factor == 0 ||
	    strpbrk(end, DIGITS) != NULL || count > UINT32_MAX / factor)
		return false;
	*seconds = count * factor;
	return true;
}

/* Returns what follows the date that TEXT starts with, or NULL if it is bad. */
static const char *
take_date(const char *text, int64_t now, int64_t *time)
{
	const size_t digits = strspn(text, DIGITS);
	struct tm local = { 0 };

	if (digits == 8 || digits == 10 || digits == 14)
		return zw_time_parse((struct zw_text){ text, digits }, now,
			   time) ?
		    text + digits :
		    NULL;
	if (strncmp(text, "now", 3) == 0) {
		*time = now;
		return text + 3;
	}
	/* BIND takes this for the local standard time, also in summer. */
	if ((text = strptime(text, "%a %b %d %H:%M:%S %Y", &local)) != NULL)
		*time = mktime(&local);
	return *time >= 0 ? text : NULL;
}

bool
zw_bind_time(const char *text, int64_t now, int64_t base, int64_t *time)
{
	int64_t offset = 0;

	if (text[0] != '+' && text[0] != '-' &&
	    (text = take_date(text, now, &base)) == NULL)
		return false;
	if (text[0] != '\0' &&
	    (strchr("+-", text[0]) == NULL ||
		!zw_bind_duration(text + 1, &offset)))
		return false;
	*time = text[0] == '-' ? base - offset : base + offset;
	return true;
}
