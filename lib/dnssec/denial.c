#include "base/codec.h"
#include "dnssec/cover.h"
#include "dnssec/denial_hash.h"

#define HASH_SHA1 1
#define FLAG_OPT_OUT 1
/* RFC 5155 12.1.1 asks for at least 64 bits. */
#define RANDOM_SALT_LEN 8

bool
zw_rrset_is_hashed(const struct zw_codes *codes, const struct zw_rrset *set)
{
	return set->type != ZW_NSEC && zw_rrset_is_nsec(codes, set);
}

void
zw_wildcard_of(uint8_t wildcard[ZW_NAME_MAX], const uint8_t *encloser)
{
	zw_name_child(wildcard, zw_text("*"), encloser);
}

struct zw_denial
zw_denial_default(enum zw_chain_kind kind)
{
	struct zw_denial params = { .kind = kind, .hash = HASH_SHA1 };

	if (kind == ZW_CHAIN_NSEC2) {
		params.iterations = 1;
		params.salt_len = ZW_NSEC2_SALT_LEN;
	}
	return params;
}

uint16_t
zw_denial_type(const struct zw_codes *codes, enum zw_chain_kind kind)
{
	if (kind == ZW_CHAIN_NSEC2)
		return codes->nsec2;
	return kind == ZW_CHAIN_NSEC3 ? ZW_NSEC3 : ZW_NSEC;
}

bool
zw_denial_same(const struct zw_denial *a, const struct zw_denial *b)
{
	return a->kind == b->kind && a->hash == b->hash &&
	    a->iterations == b->iterations && a->salt_len == b->salt_len &&
	    memcmp(a->salt, b->salt, a->salt_len) == 0;
}

int
zw_denial_check(const struct zw_denial *params, const uint8_t *apex,
    struct zw_error *e)
{
	bool nsec2 = params->kind == ZW_CHAIN_NSEC2;
	const char *name = nsec2 ? "NSEC2" : "NSEC3";
	size_t room = ZW_NAME_MAX - 1 - zw_hashed_label_len(params->kind);

	if (!zw_is_hashed(params->kind))
		return 0;
	if (params->hash != HASH_SHA1)
		return zw_fail(e,
		    "%s hash %u is unknown: only 1, SHA-1, exists", name,
		    params->hash);
	if (params->iterations > ZW_ITERATIONS_MAX ||
	    (nsec2 && params->iterations == 0))
		return zw_fail(e, "%s takes %d to %d iterations, not %" PRIu32,
		    name, nsec2, ZW_ITERATIONS_MAX, params->iterations);
	if (nsec2 && params->salt_len != ZW_NSEC2_SALT_LEN)
		return zw_fail(e, "an NSEC2 salt has four octets, not %u",
		    params->salt_len);
	if (apex != NULL && zw_name_len(apex) > room)
		return zw_fail(e,
		    "the zone's name is too long for %s: over %zu octets", name,
		    room);
	return 0;
}

int
zw_denial_set_salt(struct zw_denial *params, const char *text,
    struct zw_error *e)
{
	struct zw_buf salt = { 0 };
	int status;

	if (strcmp(text, ZW_SALT_RANDOM) == 0) {
		params->salt_len = params->kind == ZW_CHAIN_NSEC2 ?
		    ZW_NSEC2_SALT_LEN :
		    RANDOM_SALT_LEN;
		arc4random_buf(params->salt, params->salt_len);
		return 0;
	}
	if ((strcmp(text, "-") != 0 &&
		!zw_decode(&salt, ZW_HEX, zw_text(text))) ||
	    salt.len > sizeof(params->salt))
		status = zw_fail(e,
		    "the salt \"%s\" is not up to 255 octets in hexadecimal",
		    text);
	else if ((status = zw_buf_check(&salt, e)) == 0 && salt.len > 0)
		memcpy(params->salt, salt.data, salt.len);
	params->salt_len = (uint8_t)salt.len;
	zw_buf_free(&salt);
	return status;
}

static void
take_salt(struct zw_denial *params, struct zw_bytes salt)
{
	params->salt_len = (uint8_t)salt.len;
	memmove(params->salt, salt.data, salt.len);
}

void
zw_denial_rr_unpack(struct zw_denial_rr *nsec, const struct zw_rr *rr)
{
	struct zw_denial *params = &nsec->params;
	struct zw_cursor c = zw_cursor(rr->rdata);

	nsec->flags = params->salt_len = 0;
	if (rr->type == ZW_NSEC) {
		*params = zw_denial_default(ZW_CHAIN_NSEC);
		nsec->next = zw_name_bytes(zw_take_name(&c));
	} else if (rr->type == ZW_NSEC3 || rr->type == ZW_NSEC3PARAM) {
		params->kind = ZW_CHAIN_NSEC3;
		params->hash = zw_take8(&c);
		nsec->flags = zw_take8(&c);
		params->iterations = zw_take16(&c);
		take_salt(params, zw_take_string(&c));
		nsec->next = zw_take_string(&c);
	} else {
		uint32_t word = zw_take32(&c);

		params->kind = ZW_CHAIN_NSEC2;
		params->hash = (uint8_t)(word >> 24);
		params->iterations = word & 0xffffff;
		take_salt(params, zw_take_bytes(&c, ZW_NSEC2_SALT_LEN));
		nsec->next = zw_take_bytes(&c, ZW_HASHED_LEN);
	}
	params->opt_out = (nsec->flags & FLAG_OPT_OUT) != 0;
	nsec->bitmap = zw_take_rest(&c);
}

static void
put_nsec3_head(struct zw_buf *b, const struct zw_denial *params, uint8_t flags)
{
	zw_put8(b, params->hash);
	zw_put8(b, flags);
	zw_put16(b, (uint16_t)params->iterations);
	zw_put8(b, params->salt_len);
	zw_put(b, params->salt, params->salt_len);
}

void
zw_put_denial_rr(struct zw_buf *b, const struct zw_denial *params,
    struct zw_bytes next)
{
	if (params->kind == ZW_CHAIN_NSEC3) {
		put_nsec3_head(b, params, params->opt_out ? FLAG_OPT_OUT : 0);
		zw_put8(b, (uint8_t)next.len);
	} else if (params->kind == ZW_CHAIN_NSEC2) {
		zw_put32(b, (uint32_t)params->hash << 24 | params->iterations);
		zw_put(b, params->salt, params->salt_len);
	}
	zw_put_bytes(b, next);
}

void
zw_put_nsec3param(struct zw_buf *b, const struct zw_denial *params)
{
	put_nsec3_head(b, params, 0);
}

/* The NSEC2 draft is older than RFC 9077, and its appendix has the minimum. */
uint32_t
zw_denial_ttl(const struct zw_store *zone, enum zw_chain_kind kind)
{
	return ZW_MIN(zone->minimum,
	    kind == ZW_CHAIN_NSEC2 ? ZW_TTL_MAX : zone->soa_ttl);
}

/*
 * Updates PARAMS from the records at NODE.  Returns true if it has an NSEC3 or
 * NSEC2, which ends the search.
 */
static bool
learn(const struct zw_codes *codes, const struct zw_node *node,
    struct zw_denial *params)
{
	const struct zw_rrset *set;
	struct zw_denial_rr nsec;

	if (node->place == ZW_APEX &&
	    (set = zw_node_find(node, ZW_NSEC3PARAM)) != NULL) {
		zw_denial_rr_unpack(&nsec, set->rrs);
		*params = nsec.params;
	}
	if ((set = zw_node_find(node, ZW_NSEC3)) == NULL &&
	    (set = zw_node_find_ours(codes, node, codes->nsec2)) == NULL)
		return false;
	zw_denial_rr_unpack(&nsec, set->rrs);
	if (params->kind == ZW_CHAIN_NSEC3 &&
	    !zw_denial_same(params, &nsec.params))
		return false;
	*params = nsec.params;
	return true;
}

int
zw_denial_detect(const struct zw_store *zone, struct zw_denial *params,
    struct zw_error *e)
{
	const struct zw_codes *codes = &zone->ctx->codes;
	bool hashed = zw_types_has(&zone->types, ZW_NSEC3) ||
	    zw_types_has(&zone->types, codes->nsec2);
	struct zw_nodes nodes = { .store = zone };
	struct zw_node node;
	int more;

	*params = zw_denial_default(zw_types_has(&zone->types, ZW_NSEC) ?
		ZW_CHAIN_NSEC :
		ZW_CHAIN_NONE);
	while ((more = zw_nodes_next(&nodes, &node, e)) > 0 &&
	    !learn(codes, &node, params) && hashed)
		continue;
	zw_nodes_close(&nodes);
	return more < 0 ? -1 : 0;
}

void
zw_nsec3_review(const struct zw_ctx *ctx, const struct zw_where *at,
    uint32_t iterations)
{
	if (iterations > ZW_NSEC3_ITERATIONS_STRICT)
		zw_warn(ctx, ZW_RULE_NSEC3_ITERATIONS, at,
		    "BIND 9.20 allows %d NSEC3 iterations, and older "
		    "validators %d: with more, "
		    "the zone is insecure or bogus (RFC 9276 3.2)",
		    ZW_NSEC3_ITERATIONS_STRICT, ZW_NSEC3_ITERATIONS_SANE);
}
