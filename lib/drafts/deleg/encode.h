/* DELEG records from keys and legacy delegations, and DS records from them. */
#ifndef ZW_DRAFTS_DELEG_ENCODE_H
#define ZW_DRAFTS_DELEG_ENCODE_H

#include "base/output.h"
#include "zone/reader.h"

/* deleg-ds-encode(1) says what each of these means. */
struct zw_encode_options {
	const struct zw_input *input; /* NULL for none */
	struct zw_style style;
	uint8_t parent[ZW_NAME_MAX], target[ZW_NAME_MAX];
	uint16_t priority;
	const char *const *params; /* KEY=VALUE; NULL-terminated, or NULL */
	struct zw_bytes children, refs; /* names, one after another */
	uint32_t digests;		/* a set of types */
	bool all_keys, from_ns;
	int64_t ttl; /* or -1 */
};

/* Neither writes anything unless all of the input is good. */
int zw_deleg_encode(const struct zw_ctx *ctx,
    const struct zw_encode_options *options, struct zw_output *out,
    struct zw_error *e);
/* decode.c: heeds the input, the style, the parent and the TTL. */
int zw_deleg_decode(const struct zw_ctx *ctx,
    const struct zw_encode_options *options, struct zw_output *out,
    struct zw_error *e);

/* encode_ietf.c: the IETF's DELEG from NS and glue; also heeds the children. */
int zw_deleg_encode_ietf(const struct zw_ctx *ctx,
    const struct zw_encode_options *options, struct zw_output *out,
    struct zw_error *e);

#endif
