/* Hashed names (RFC 5155 5; draft-laurie-dnsext-nsec2v2-00 4). */
#ifndef ZW_DNSSEC_DENIAL_HASH_H
#define ZW_DNSSEC_DENIAL_HASH_H

#include "dnssec/denial.h"
#include "keys/digest.h"

/* DIGEST is one of ZW_SHA1, and PARAMS have passed zw_denial_check(). */
int zw_hash_owner(struct zw_digest *digest, const struct zw_denial *params,
    const uint8_t *name, uint8_t hash[ZW_HASHED_LEN], struct zw_error *e);
/* What the first round hashes before the salt.  Returns its length. */
size_t zw_hash_input(uint8_t input[ZW_NAME_TEXT_SIZE], enum zw_chain_kind kind,
    const uint8_t *name);

/* The length of the first label of a hashed owner. */
size_t zw_hashed_label_len(enum zw_chain_kind kind);
/* Appends the owner of the chain record with that hash. */
void zw_put_hashed_owner(struct zw_buf *b, enum zw_chain_kind kind,
    const uint8_t hash[ZW_HASHED_LEN], const uint8_t *apex);
/* Whether OWNER is such a name, and for which hash. */
bool zw_hashed_owner_parse(uint8_t hash[ZW_HASHED_LEN], enum zw_chain_kind kind,
    const uint8_t *owner, const uint8_t *apex);

#endif
