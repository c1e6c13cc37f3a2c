/*
 * regcomp() would not do: it takes forms that POSIX leaves open and named
 * refuses, such as "^+", and nested bounds cost it gigabytes.
 */
#include "check/naptr.h"

#include "base/text.h"
#include "dns/field.h"

#define BOUND_MAX 255

/* What came last in an expression. */
enum last {
	NOTHING,
	OPENING, /* of a group */
	ATOM,
	UNREPEATABLE, /* an anchor, or what is repeated already */
};

static int
take_count(const char **at)
{
	int count = 0;

	for (; zw_is_digit(**at); ++*at)
		count = ZW_MIN(count * 10 + (**at - '0'), BOUND_MAX + 1);
	return count;
}

/* Takes "m}", "m,}" or "m,n}". */
static bool
take_bound(const char **at)
{
	int low = take_count(at), high = low;

	if (**at == ',' && zw_is_digit(*++*at))
		high = take_count(at);
	return low <= high && high <= BOUND_MAX && *(*at)++ == '}';
}

/* Takes a member of a bracket.  Yields its character, 0 for a class, or -1. */
static int
take_member(const char **at)
{
	static const char *const classes[] = { "alnum", "alpha", "blank",
		"cntrl", "digit", "graph", "lower", "print", "punct", "space",
		"upper", "xdigit" };
	const char *start = *at, *end;

	if (start[0] == '\0')
		return -1;
	if (start[0] != '[' || start[1] == '\0' ||
	    strchr(":.=", start[1]) == NULL)
		return (uint8_t) * (*at)++;
	end = strstr(start + 2, (char[]){ start[1], ']', '\0' });
	if (end == NULL || end == start + 2)
		return -1;
	*at = end + 2;
	if (start[1] != ':')
		return start[1] == '.' ? (uint8_t)start[2] : 0;
	for (size_t i = 0; i < ZW_COUNT(classes); i++)
		if (strlen(classes[i]) == (size_t)(end - start - 2) &&
		    strncmp(start + 2, classes[i], strlen(classes[i])) == 0)
			return 0;
	return -1;
}

static bool
is_range(const char *at)
{
	return at[0] == '-' && at[1] != ']';
}

/* Takes what follows a "[". */
static bool
take_bracket(const char **at)
{
	*at += **at == '^';
	do {
		int low = take_member(at);

		if (low < 0)
			return false;
		if (!is_range(*at))
			continue;
		++*at;
		if (take_member(at) < ZW_MAX(low, 1) || **at == '-')
			return false;
	} while (**at != ']');
	++*at;
	return true;
}

/* The number of groups in an extended regular expression, or -1. */
static int
count_groups(const char *at)
{
	enum last last = NOTHING;
	int groups = 0, open = 0;

	while (*at != '\0') {
		const char c = *at++;
		enum last now = ATOM;
		bool good = true;

		if (c == '\\') {
			good = *at != '\0' &&
			    (!zw_is_digit(*at) || *at - '0' <= groups);
			at++;
		} else if (c == '[') {
			good = take_bracket(&at);
		} else if (c == '(') {
			groups++;
			open++;
			now = OPENING;
		} else if (c == ')' && open > 0) {
			open--;
			good = last != NOTHING;
		} else if (c == '|') {
			good = last >= ATOM;
			now = NOTHING;
		} else if (c == '^' || c == '$') {
			now = UNREPEATABLE;
		} else if (strchr("*+?", c) != NULL ||
		    (c == '{' && zw_is_digit(*at))) {
			good = last == ATOM && (c != '{' || take_bound(&at));
			now = UNREPEATABLE;
		}
		if (!good)
			return -1;
		last = now;
	}
	return open == 0 && last >= ATOM ? groups : -1;
}

/* Ends the string at the next DELIMITER.  Returns what follows, or NULL. */
static char *
cut_at(char *at, char delimiter)
{
	for (; *at != delimiter; at++)
		if (*at == '\0' || (*at == '\\' && *++at == '\0'))
			return NULL;
	*at = '\0';
	return at + 1;
}

bool
zw_naptr_is_sound(struct zw_bytes rdata)
{
	struct zw_cursor c = zw_cursor(rdata);
	char text[UINT8_MAX + 1] = "", *replacement, *flags;
	struct zw_bytes field;
	int groups;

	zw_take32(&c);
	zw_take_string(&c);
	zw_take_string(&c);
	if ((field = zw_take_string(&c)).len == 0)
		return true;
	memcpy(text, field.data, field.len);
	if (strlen(text) != field.len ||
	    strchr("0123456789\\i", text[0]) != NULL ||
	    (replacement = cut_at(text + 1, text[0])) == NULL ||
	    (flags = cut_at(replacement, text[0])) == NULL ||
	    flags[strspn(flags, "i")] != '\0' ||
	    (groups = count_groups(text + 1)) < 0)
		return false;
	for (const char *at = replacement; (at = strchr(at, '\\')) != NULL;
	     at += 2)
		if (zw_is_digit(at[1]) &&
		    (at[1] == '0' || at[1] - '0' > groups))
			return false;
	return true;
}
