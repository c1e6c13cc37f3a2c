/* A configuration: a policy that is read has what the planner relies on. */
#include "state/policy.h"
#include "fuzz.h"
#include "keys/algorithm.h"

static void
check(const struct zw_kasp *k)
{
	REQUIRE(k->nkeys <= ZW_KASP_KEYS_MAX && k->refresh < k->validity,
	    k->name);
	for (const struct zw_kasp_key *key = k->keys; key < k->keys + k->nkeys;
	     key++)
		REQUIRE(zw_algorithm_find(NULL, key->algorithm) != NULL &&
			key->tag_min + 128 < key->tag_max &&
			(key->lifetime == 0 || key->lifetime > zw_kasp_lead(k)),
		    k->name);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const struct zw_text text = { (const char *)data, size };
	const struct zw_ctx ctx = zw_ctx_default(FUZZ_NOW);
	const struct zw_kasp *chosen;
	struct zw_kasps all = { 0 };
	struct zw_error e;

	if (zw_kasps_read(&all, &ctx, "input", &text, &e) == 0) {
		for (size_t i = 0; i < all.defined.count; i++)
			check(&all.defined.at[i]);
		if ((chosen = zw_kasps_choose(&all, NULL,
			 (const uint8_t *)"\6viewed\4test", &e)) != NULL)
			check(chosen);
	}
	zw_kasps_free(&all);
	return 0;
}
