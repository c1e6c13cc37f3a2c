/* Key signing requests and their responses, made and checked in memory. */
#include "rollover/ksr.h"
#include "rollover/plan.h"
#include "zone.h"

#define END (START + 70 * ZW_DAY)
#define VALIDITY (14 * ZW_DAY) /* of the default policy's key sets */
#define POLICY                                                          \
	"offline-ksk yes; keys { ksk lifetime unlimited algorithm 13; " \
	"zsk lifetime 30d algorithm 13; };"

/* The signer has the ZSKs, and the vault the KSK. */
struct ceremony {
	struct zone signer, vault;
	struct zw_ksr request, response;
	struct zw_records anchors;
};

static void
hold(struct ceremony *c, int64_t end)
{
	struct zone *s = &c->signer, *v = &c->vault;

	*c = (struct ceremony){ 0 };
	zone_open(s, POLICY);
	zone_open(v, POLICY);
	zw_name_copy(c->request.apex, APEX);
	MUST(s,
	    zw_plan_schedule(&s->state, s->kasp, START, end, &s->e) == 0 &&
		zw_ksr_request(&c->request, &s->state, s->kasp, START, end,
		    &s->e) == 0);
	MUST(v,
	    zw_records_add(&c->anchors, &zone_add_key(v, 257, "a")->rr,
		&v->e) == 0 &&
		zw_ksr_respond(&c->response, &c->request, &v->state, v->kasp,
		    true, &v->e) == 0);
}

static void
finish(struct ceremony *c)
{
	zw_ksr_free(&c->request);
	zw_ksr_free(&c->response);
	zw_records_free(&c->anchors);
	zone_close(&c->signer);
	zone_close(&c->vault);
}

static bool
request_is_good(struct ceremony *c, const struct zw_kasp *kasp)
{
	return zw_ksr_check_request(&c->vault.ctx, &c->request, kasp,
		   &c->vault.e) == 0;
}

static bool
response_is_good(struct ceremony *c)
{
	return zw_ksr_check_response(&c->signer.ctx, &c->response, &c->request,
		   &c->anchors, &c->signer.e) == 0;
}

static void
each_zsk_of_the_period_is_requested_and_signed(void)
{
	static const size_t zsks[] = { 1, 2, 1, 2, 1, 1 };
	struct ceremony c;

	hold(&c, END + ZW_DAY);
	CHECK(c.signer.state.ring.count == 3);
	if (CHECK(c.request.bundles.count == ZW_COUNT(zsks)))
		for (size_t i = 0; i < ZW_COUNT(zsks); i++)
			CHECK(zw_bundle_keys(&c.request.bundles.at[i])->count ==
			    zsks[i]);
	CHECK(request_is_good(&c, c.vault.kasp) && response_is_good(&c));
	CHECK(zw_ksr_expiration(&c.response) == END + ZW_DAY + VALIDITY);
	finish(&c);
}

/* Whether the first bundle of a response may stay in force for that long. */
static bool
may_last(int64_t seconds)
{
	struct ceremony c;
	bool good;

	hold(&c, START + ZW_DAY);
	c.request.bundles.at[1].time = START + seconds;
	c.response.bundles.count--;
	good = response_is_good(&c);
	c.response.bundles.count++;
	finish(&c);
	return good;
}

static void
a_signature_outlasts_its_bundle_by_the_ttl(void)
{
	CHECK(may_last(VALIDITY - ZW_HOUR));
	CHECK(!may_last(VALIDITY - ZW_HOUR + 1));
}

static void
a_signature_is_valid_when_its_bundle_begins(void)
{
	struct ceremony c;

	hold(&c, END);
	c.request.bundles.at->time = c.response.bundles.at->time -= ZW_HOUR;
	CHECK(response_is_good(&c));
	c.request.bundles.at->time = --c.response.bundles.at->time;
	CHECK(!response_is_good(&c));
	finish(&c);
}

static void
a_response_needs_the_anchors_key(void)
{
	struct ceremony c;

	hold(&c, END);
	c.anchors.at->rdata = zone_add_key(&c.vault, 257, "b")->rr.rdata;
	CHECK(!response_is_good(&c));
	finish(&c);
}

static void
a_response_has_just_the_zsks_of_its_request(void)
{
	struct ceremony c;

	hold(&c, END);
	c.request.bundles.at[1].time--;
	CHECK(!response_is_good(&c));
	c.request.bundles.at[1].time += 2;
	CHECK(!response_is_good(&c));
	c.request.bundles.at[1].time--;
	CHECK(response_is_good(&c));
	finish(&c);
}

static void
zsks_overlap_for_as_long_as_caches_need(void)
{
	struct ceremony c;
	struct zw_kasp kasp;
	int64_t overlap;

	hold(&c, START + 45 * ZW_DAY);
	overlap = c.request.bundles.at[2].time - c.request.bundles.at[1].time;
	kasp = *c.vault.kasp;
	kasp.max_zone_ttl =
	    (uint32_t)(overlap - KEYS_CACHED - kasp.propagation);
	CHECK(request_is_good(&c, &kasp));
	kasp.max_zone_ttl++;
	CHECK(!request_is_good(&c, &kasp) &&
	    c.vault.e.code == ZW_RULE_SHORT_OVERLAP);
	finish(&c);
}

int
main(void)
{
	RUN(each_zsk_of_the_period_is_requested_and_signed);
	RUN(a_signature_outlasts_its_bundle_by_the_ttl);
	RUN(a_signature_is_valid_when_its_bundle_begins);
	RUN(a_response_needs_the_anchors_key);
	RUN(a_response_has_just_the_zsks_of_its_request);
	RUN(zsks_overlap_for_as_long_as_caches_need);
	return check_failures > 0;
}
