/* Repeatable keys of every algorithm, for test data. */
#ifndef ZW_KEYS_DERIVE_H
#define ZW_KEYS_DERIVE_H

#include "keys/key.h"

/*
 * zw_key_generate() for a SPEC with a seed, which here makes an RSA key too.
 * Its primes are tested only as far as test data needs.
 */
struct zw_key *zw_key_derive(const struct zw_key_spec *spec,
    struct zw_error *e);

#endif
