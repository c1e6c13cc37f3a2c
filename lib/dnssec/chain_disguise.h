/* Giving each NSEC2 dummy the types of a real name. */
#ifndef ZW_DNSSEC_CHAIN_DISGUISE_H
#define ZW_DNSSEC_CHAIN_DISGUISE_H

#include "dnssec/chain.h"

/* Real names, whose types the dummies copy.  All zero is an empty one. */
struct zw_dummy_models {
	ZW_VECTOR(struct zw_dummy_model) all;
	struct zw_arena arena;
};

/* Sets the bitmap of DUMMY.  The first call draws the models from CHAIN. */
int zw_dummy_disguise(struct zw_dummy_models *models,
    const struct zw_chain *chain, struct zw_hashed *dummy, struct zw_error *e);
/* Frees what it holds. */
void zw_dummy_models_free(struct zw_dummy_models *models);

#endif
