/* A zone whose keys and ledger are in memory, on a clock that the test sets. */
#ifndef ZW_TESTS_ZONE_H
#define ZW_TESTS_ZONE_H

#include <stdlib.h>

#include "check.h"
#include "sign/signer.h"
#include "state/state.h"

#define START INT64_C(1800000000)
#define APEX ((const uint8_t *)"\7example\4test")

/* The TTLs of the zone and its parent, and the default policy's delays. */
#define KEYS_CACHED (ZW_HOUR + 300)
#define DATA_CACHED (2 * ZW_HOUR + 300)
#define DS_CACHED (ZW_DAY + ZW_HOUR)

struct zone {
	struct zw_ctx ctx;
	struct zw_zone_state state;
	struct zw_kasps kasps;
	const struct zw_kasp *kasp;
	struct zw_findings warnings;
	uint32_t serial; /* of the last version that was signed */
	struct zw_error e;
};

/* Ends the program if a step that only prepares a test has failed. */
#define MUST(z, condition) must(z, CHECK(condition))

static inline void
must(const struct zone *z, bool holds)
{
	if (holds)
		return;
	printf("# %s\n", z->e.text);
	exit(EXIT_FAILURE);
}

/* Starts without keys, under a policy that has these OPTIONS. */
static inline void
zone_open(struct zone *z, const char *options)
{
	struct zw_buf conf = { 0 };
	struct zw_text text;

	*z = (struct zone){ zw_ctx_default(START), { .ctx = &z->ctx } };
	z->ctx.report = zw_findings_add;
	z->ctx.listener = &z->warnings;
	zw_putf(&conf, "dnssec-policy p { %s };", options);
	text = zw_text(zw_buf_text(&conf));
	MUST(z, zw_kasps_read(&z->kasps, &z->ctx, "policy", &text, &z->e) == 0);
	z->kasp = zw_kasps_choose(&z->kasps, "p", APEX, &z->e);
	MUST(z, z->kasp != NULL && zw_state_open(&z->state, APEX, &z->e) == 0);
	z->state.ledger.established = false;
	zw_buf_free(&conf);
}

static inline void
zone_close(struct zone *z)
{
	zw_state_close(&z->state);
	zw_kasps_free(&z->kasps);
	zw_findings_free(&z->warnings);
}

/* Adds a key without times, which is published and signs. */
static inline struct zw_key *
zone_add_key(struct zone *z, uint16_t flags, const char *seed)
{
	struct zw_key *key = zw_state_make_key(&z->state,
	    (struct zw_key_spec){ APEX, ZW_DNSKEY, flags, 13, .seed = seed },
	    &z->e);

	MUST(z, key != NULL);
	return key;
}

/* Signs the next version with the COUNT ROLES, and fills the empty V. */
static inline void
zone_sign(struct zone *z, const struct zw_role *roles, size_t count,
    struct zw_version *v)
{
	struct zw_buf text = { 0 };
	struct zw_bytes bytes;
	const struct zw_input in = { (const char *[]){ "zone" }, &bytes, 1,
		APEX };
	struct zw_keyring ring = { 0 };
	struct zw_sign_params params;
	struct zw_store *source, *result;

	zw_putf(&text,
	    "@ 3600 SOA ns host %u 2h 1h 1w 5m\n@ 600 NS ns\n"
	    "ns 7200 A 192.0.2.1\n",
	    ++z->serial);
	bytes = zw_buf_bytes(&text);
	source = zw_store_load(&z->ctx, &in, ZW_STORE_ZONE, &z->e);
	MUST(z, source != NULL);
	for (size_t i = 0; i < count; i++)
		MUST(z, zw_keyring_borrow(&ring, roles[i], &z->e) == 0);
	MUST(z, zw_keyring_close(&ring, &z->ctx, APEX, &z->e) == 0);
	zw_sign_params_init(&params, z->ctx.now);
	zw_sign_params_follow(&params, z->kasp, z->ctx.now);
	text.len = 0;
	MUST(z,
	    zw_sign_zone(&ring, source, &params,
		&(struct zw_output){ .memory = &text },
		&(struct zw_sign_result){ 0 }, &z->e) == 0);
	bytes = zw_buf_bytes(&text);
	result = zw_store_load(&z->ctx, &in, ZW_STORE_ZONE, &z->e);
	MUST(z, result != NULL && zw_version_of(v, result, &z->e) == 0);
	zw_store_free(result);
	zw_store_free(source);
	zw_keyring_free(&ring);
	zw_buf_free(&text);
}

/* Records that the servers have V from now on. */
static inline void
zone_serve(struct zone *z, const struct zw_version *v)
{
	struct zw_ledger *l = &z->state.ledger;

	MUST(z,
	    zw_ledger_announce(l, v, z->ctx.now, &z->e) == 0 &&
		zw_ledger_confirm(l, v, z->ctx.now, &z->e) == 0);
}

/* Records that the parent has a DS for KEY alone, or none, with that TTL. */
static inline void
zone_see_ds(struct zone *z, const struct zw_key *key, uint32_t ttl,
    bool through_cache)
{
	struct zw_cached ds = { ZW_CACHED_DS, ZW_SEEN, ttl, through_cache,
		.until = ZW_NEVER, .owner = APEX, .type = ZW_DS };
	struct zw_cache seen = { 0 };
	struct zw_buf list = { 0 };

	zw_name_copy(seen.apex, APEX);
	MUST(z,
	    key == NULL ||
		zw_put_ds_of(&list, APEX, key->rr.rdata, &z->e) == 0);
	ds.ds = zw_buf_bytes(&list);
	MUST(z,
	    zw_cache_add(&seen, &ds, &z->e) == 0 &&
		zw_ledger_see_parent(&z->state.ledger, &seen, z->ctx.now,
		    &z->e) == 0);
	zw_cache_free(&seen);
	zw_buf_free(&list);
}

#endif
