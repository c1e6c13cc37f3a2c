/* Which keys' signatures the verifier is known to have checked. */
#include "dnssec/known.h"

#include "check.h"

/* Flags, protocol, algorithm and a key; the first two have one tag. */
static const uint8_t rdatas[][8] = { { 1, 0, 3, 13, 0, 1, 0, 2 },
	{ 1, 0, 3, 13, 0, 2, 0, 1 }, { 1, 0, 3, 13, 9, 9, 9, 9 },
	{ 0, 0, 3, 13, 7, 7, 7, 7 }, { 1, 0, 2, 13, 6, 6, 6, 6 },
	{ 1, 0, 3, 99, 5, 5, 5, 5 } };

struct apex {
	struct zw_rr rrs[ZW_COUNT(rdatas)];
	struct zw_rrset keys;
	struct zw_node node;
};

static struct zw_bytes
key(int number)
{
	return (struct zw_bytes){ rdatas[number], sizeof(rdatas[0]) };
}

static const struct zw_node *
apex_of(struct apex *a, const char *numbers)
{
	a->keys = (struct zw_rrset){ a->rrs, .type = ZW_DNSKEY };
	a->node = (struct zw_node){ ZW_ROOT, &a->keys, 1, ZW_APEX };
	for (; *numbers != '\0'; numbers++)
		a->rrs[a->keys.count++] = (struct zw_rr){ ZW_ROOT,
			key(*numbers - '0'), .type = ZW_DNSKEY };
	return &a->node;
}

static bool
is_known(const char *before, const char *now, int number)
{
	struct apex a, b;

	return zw_key_is_known(NULL, apex_of(&a, before), apex_of(&b, now),
	    key(number));
}

static void
only_a_usable_key_of_an_unchanged_rrset_is_known(void)
{
	CHECK(is_known("02", "02", 0) && is_known("012", "012", 2));
	CHECK(!is_known("0", "02", 0) && !is_known("", "0", 0) &&
	    !is_known("0", "", 0));
	CHECK(!is_known("01", "01", 0));
	CHECK(!is_known("0", "0", 1) && !is_known("0", "0", 2));
	for (int unusable = 3; unusable <= 5; unusable++)
		CHECK(!is_known("0345", "0345", unusable));
}

int
main(void)
{
	RUN(only_a_usable_key_of_an_unchanged_rrset_is_known);
	return check_failures > 0;
}
