/*
 * Responses, in wire form or as text: none is Secure without the anchor's key.
 */
#include "fuzz.h"
#include "validate/resolver.h"

/* The source is asked directly too, since the rules stop at the first keys. */
static void
consult(struct zw_rrset_source *source, struct zw_query q)
{
	struct zw_reply reply = { 0 };
	struct zw_lookup found;
	struct zw_error e;

	REQUIRE(source->look_up(source, ZW_ROOT, q, &found, &reply.arena, &e) >=
		    0 &&
		source->reply(source, ZW_ROOT, q, &reply, &e) == 0,
	    e.text);
	zw_reply_free(&reply);
}

static void
validate(const struct zw_transcript *t, struct zw_query q)
{
	static const struct zw_rules *const rules[] = { &zw_deleg_rules,
		&zw_sigonly_rules };
	static const uint8_t digest[4 + 32] = { 0, 1, 13, 2 };
	struct zw_rr anchor = { ZW_ROOT, { digest, sizeof(digest) },
		.type = ZW_DS };
	struct zw_resolver resolver;
	struct zw_validator v = { t->ctx, NULL, zw_resolver_init(&resolver, t),
		.anchors = { &anchor, 1 } };
	struct zw_validation_result r;
	struct zw_error e;

	consult(v.source, q);
	for (size_t i = 0; i < ZW_COUNT(rules); i++) {
		v.rules = rules[i];
		REQUIRE(zw_validate(&v, q, &r, &e) == 0, e.text);
		REQUIRE(r.security > ZW_INSECURE, ZW_NAME(q.name));
		zw_validation_result_free(&r);
	}
	zw_resolver_free(&resolver);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const struct zw_ctx ctx = zw_ctx_default(FUZZ_NOW);
	struct zw_transcript t = { &ctx };
	struct zw_error e;

	if (zw_transcript_parse(&t, "responses",
		(struct zw_bytes){ data, size }, &e) == 0)
		for (size_t i = 0; i < ZW_MIN(t.exchanges.count, 4); i++)
			validate(&t, t.exchanges.at[i].question);
	zw_transcript_free(&t);
	return 0;
}
