#include "dnssec/chain_disguise.h"
#include "keys/digest.h"

#define MODELS_MAX 256

struct zw_dummy_model {
	uint64_t key;
	struct zw_bytes bitmap;
};

static uint64_t
load64(const uint8_t *p)
{
	return (uint64_t)zw_load32(p) << 32 | zw_load32(p + 4);
}

/*
 * The names that hash first are a fair sample.  There is always one, since the
 * TXT record that orders the dummies has a name.
 */
static int
draw_models(struct zw_dummy_models *models, const struct zw_chain *chain,
    struct zw_error *e)
{
	struct zw_sorter *list = zw_hashed_list(chain, e);
	struct zw_hashed real;
	int more = list != NULL ? 1 : -1;

	while (more > 0 && models->all.count < MODELS_MAX &&
	    (more = zw_hashed_next(list, &real, e)) > 0) {
		struct zw_dummy_model model = { load64(real.hash),
			real.bitmap };

		if (real.role == ZW_HASHED_DUMMY ||
		    zw_name_equal(real.name, chain->zone->apex))
			continue;
		if ((model.bitmap.data = zw_arena_copy(&models->arena,
			 real.bitmap.data, real.bitmap.len, e)) == NULL ||
		    ZW_APPEND(&models->all, e, model) != 0)
			more = -1;
	}
	zw_sorter_free(list);
	return more < 0 ? -1 : 0;
}

/* The finalizer of SplitMix64. */
static uint64_t
mix(uint64_t x)
{
	x = (x ^ x >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
	x = (x ^ x >> 27) * UINT64_C(0x94d049bb133111eb);
	return x ^ x >> 31;
}

/*
 * By rendezvous hashing on the secret name: a change to the zone moves few
 * dummies to another model, so two versions of the chain give few away.
 */
int
zw_dummy_disguise(struct zw_dummy_models *models, const struct zw_chain *chain,
    struct zw_hashed *dummy, struct zw_error *e)
{
	uint8_t name[ZW_NAME_MAX], secret[ZW_DIGEST_MAX];
	uint64_t best = 0;

	zw_name_lower(name, dummy->name);
	if ((models->all.count == 0 && draw_models(models, chain, e) != 0) ||
	    zw_digest_of(ZW_SHA256, zw_name_bytes(name), secret, e) != 0)
		return -1;
	for (size_t i = 0; i < models->all.count; i++) {
		uint64_t score = mix(load64(secret) ^ models->all.at[i].key);

		if (score >= best) {
			best = score;
			dummy->bitmap = models->all.at[i].bitmap;
		}
	}
	return 0;
}

void
zw_dummy_models_free(struct zw_dummy_models *models)
{
	free(models->all.at);
	zw_arena_free(&models->arena);
}
