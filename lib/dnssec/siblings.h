/* Judging a key by the zone's other keys in its directory. */
#ifndef ZW_DNSSEC_SIBLINGS_H
#define ZW_DNSSEC_SIBLINGS_H

#include "keys/key.h"

/*
 * How many algorithms the undeleted keys of OWNER in DIR have.  If any, this
 * sets *ALGORITHM to one of them.
 */
size_t zw_zone_algorithms(const struct zw_ctx *ctx, const char *dir,
    const uint8_t *owner, uint8_t *algorithm);
/* Fails if the DNSKEY RR is from a ZSK's file, and a KSK lies beside that. */
int zw_check_not_zsk(const struct zw_ctx *ctx, const struct zw_rr *rr,
    struct zw_error *e);
/*
 * zw_key_retime(), which refuses to bring back a deleted key, or to leave the
 * zone without a KSK.  After a failure the key must not be saved.
 */
int zw_key_retime_safely(const struct zw_ctx *ctx, struct zw_key *key,
    const struct zw_timing *changes, struct zw_error *e);

#endif
