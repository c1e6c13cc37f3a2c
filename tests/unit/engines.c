/* The engines, called from memory many times over, and on several threads. */
#include <pthread.h>
#include <stdlib.h>

#include "base/clock.h"
#include "check.h"
#include "check/verifier.h"
#include "sign/signer.h"
#include "validate/zones.h"

#define NOW INT64_C(1800000000)
#define THREADS 4
#define ZONES 1000
#define QUESTIONS 100000

static const char records[] = "$TTL 600\n@ SOA ns host %u 2h 1h 2w 5m\n"
			      "@ NS ns\nns A 192.0.2.1\n*.wild TXT any\n"
			      "alias CNAME ns\ncut NS ns\n";

static struct zw_store *
load(const struct zw_ctx *ctx, const struct zw_buf *text, const uint8_t *apex)
{
	const struct zw_bytes bytes = zw_buf_bytes(text);
	const struct zw_input in = { (const char *[]){ "memory" }, &bytes, 1,
		apex };
	struct zw_error e;

	return zw_store_load(ctx, &in, ZW_STORE_ZONE, &e);
}

static struct zw_key *
make_key(const uint8_t *apex, const char *seed)
{
	const struct zw_key_spec spec = { apex, ZW_DNSKEY, 257, 13,
		.seed = seed };
	struct zw_error e;

	return zw_key_generate(&spec, &e);
}

/* A zone of its own for each number, with a key, and the text once signed. */
struct job {
	struct zw_ctx ctx;
	uint8_t apex[ZW_NAME_MAX];
	struct zw_keyring ring;
	struct zw_store *source;
	struct zw_sign_params params;
	struct zw_sign_result result;
	struct zw_buf text;
	struct zw_error e;
};

static bool
start(struct job *j, unsigned number)
{
	char name[32];

	*j = (struct job){ .ctx = zw_ctx_default(NOW) };
	(void)snprintf(name, sizeof(name), "z%u.test.", number);
	zw_name_parse(j->apex, zw_text(name), NULL, &j->e);
	zw_putf(&j->text, records, number);
	zw_sign_params_init(&j->params, NOW);
	j->params.chain = number % 2 ? ZW_CHAIN_NSEC3 : ZW_CHAIN_NSEC;
	return (j->source = load(&j->ctx, &j->text, j->apex)) != NULL &&
	    zw_keyring_add(&j->ring, make_key(j->apex, "a"), false, &j->e) ==
	    0 &&
	    zw_keyring_close(&j->ring, &j->ctx, j->apex, &j->e) == 0;
}

static struct zw_store *
sign(struct job *j)
{
	struct zw_output out = { .memory = &j->text };

	j->text.len = 0;
	if (zw_sign_zone(&j->ring, j->source, &j->params, &out, &j->result,
		&j->e) != 0)
		return NULL;
	return load(&j->ctx, &j->text, j->apex);
}

static void
finish(struct job *j)
{
	zw_keyring_free(&j->ring);
	zw_store_free(j->source);
	zw_buf_free(&j->text);
}

/* Signs, verifies, signs again to no effect, and verifies after the expiry. */
static bool
round_trip(unsigned number)
{
	static const struct zw_verify_params params;
	struct zw_verify_result now = { 0 }, late = { 0 };
	struct zw_store *zone = NULL, *again = NULL;
	struct job j;
	bool good = start(&j, number) && (zone = sign(&j)) != NULL &&
	    j.result.changed && j.result.serial == number &&
	    zw_verify_zone(zone, &params, &now, &j.e) == 0 &&
	    now.verdict == ZW_GOOD && now.signatures == j.result.counts.made &&
	    now.earliest_expiration == NOW + 30 * ZW_DAY &&
	    j.result.counts.earliest_expiration == now.earliest_expiration;

	j.params.previous = zone;
	good = good && (again = sign(&j)) != NULL && !j.result.changed &&
	    j.result.counts.reused == now.signatures;
	j.ctx.now += 31 * ZW_DAY;
	good = good && zw_verify_zone(zone, &params, &late, &j.e) == 0 &&
	    late.verdict == ZW_BAD && late.faults.errors == now.signatures;
	zw_findings_free(&now.faults);
	zw_findings_free(&late.faults);
	zw_store_free(again);
	zw_store_free(zone);
	finish(&j);
	return good;
}

struct share {
	bool (*task)(unsigned number);
	unsigned first, end, good;
	pthread_t thread;
};

static void *
run_share(void *arg)
{
	struct share *s = arg;

	for (unsigned n = s->first; n < s->end; n += THREADS)
		s->good += s->task(n);
	return NULL;
}

/* For how many of the numbers below COUNT the task succeeds. */
static unsigned
in_parallel(bool (*task)(unsigned), unsigned count)
{
	struct share shares[THREADS];
	unsigned good = 0;

	for (unsigned i = 0; i < THREADS; i++) {
		shares[i] = (struct share){ task, i, count };
		if (pthread_create(&shares[i].thread, NULL, run_share,
			&shares[i]) != 0)
			abort();
	}
	for (unsigned i = 0; i < THREADS; i++) {
		pthread_join(shares[i].thread, NULL);
		good += shares[i].good;
	}
	return good;
}

static void
a_thousand_zones_sign_and_verify(void)
{
	CHECK(in_parallel(round_trip, ZONES) == ZONES);
}

static struct zw_validator validator = { .rules = &zw_deleg_rules };

static bool
ask(unsigned number)
{
	static const struct {
		const char *name;
		enum zw_security security;
	} cases[] = { { "alias.z0.test.", ZW_SECURE },
		{ "none.z0.test.", ZW_SECURE },
		{ "a.wild.z0.test.", ZW_SECURE },
		{ "a.cut.z0.test.", ZW_INSECURE }, { "ns.z0.test.", ZW_SECURE },
		{ "z1.test.", ZW_INDETERMINATE }, { "ns.z2.test.", ZW_BOGUS } };
	/* Most are of the cheap kinds, which come last. */
	size_t kind = number % 25 == 0 ? number / 25 % 4 : 4 + number % 3;
	struct zw_validation_result r = { 0 };
	uint8_t name[ZW_NAME_MAX];
	struct zw_error e;
	bool good =
	    zw_name_parse(name, zw_text(cases[kind].name), NULL, &e) == 0 &&
	    zw_validate(&validator, (struct zw_query){ name, ZW_A }, &r, &e) ==
		0 &&
	    r.security == cases[kind].security;

	zw_validation_result_free(&r);
	return good;
}

static void
one_validator_answers_a_hundred_thousand_questions(void)
{
	static struct job good, bad;
	struct zw_key *wrong;
	struct zw_zones zones;
	struct zw_error e;

	if (!CHECK(start(&good, 0) && start(&bad, 2)))
		return;
	wrong = make_key(bad.apex, "b");
	validator.ctx = &good.ctx;
	validator.source = zw_zones_init(&zones);
	CHECK(zw_zones_add(&zones, sign(&good), &e) == 0);
	CHECK(zw_zones_add(&zones, sign(&bad), &e) == 0);
	CHECK(zw_records_add(&validator.anchors, &good.ring.at->key->rr, &e) ==
	    0);
	CHECK(zw_records_add(&validator.anchors, &wrong->rr, &e) == 0);
	CHECK(in_parallel(ask, QUESTIONS) == QUESTIONS);
	zw_records_free(&validator.anchors);
	zw_zones_free(&zones);
	zw_key_free(wrong);
	finish(&good);
	finish(&bad);
}

/* Another key's secret stands for a fault in the hardware. */
static void
a_wrong_signature_at_the_apex_is_never_written(void)
{
	struct zw_secret *own;
	struct zw_key *other;
	struct job j;

	if (!CHECK(start(&j, 0)))
		return;
	other = make_key(j.apex, "b");
	own = j.ring.at->key->secret;
	j.ring.at->key->secret = other->secret;
	other->secret = own;
	CHECK(sign(&j) == NULL);
	CHECK(strstr(j.e.text, "does not verify") != NULL && j.text.len == 0);
	zw_key_free(other);
	finish(&j);
}

static void
errors_carry_a_code(void)
{
	struct job j;

	if (!CHECK(start(&j, 0)))
		return;
	j.params.opt_out = true;
	CHECK(sign(&j) == NULL && j.e.code == ZW_E_NOT_NSEC3);
	j.params.chain = ZW_CHAIN_NSEC3;
	j.params.iterations = 151;
	CHECK(sign(&j) == NULL && j.e.code == ZW_RULE_NSEC3_ITERATIONS);
	finish(&j);
}

/* Under signature-only rules, whole parts of a zone can be without one. */
static void
the_earliest_expiration_outlasts_unsigned_parts(void)
{
	struct job j;

	if (CHECK(start(&j, 0))) {
		for (unsigned n = 0; n < 20000; n++)
			zw_putf(&j.text, "z%u NS ns.other.\n", n);
		zw_store_free(j.source);
		j.source = load(&j.ctx, &j.text, j.apex);
		j.params.signature_only = true;
		zw_store_free(sign(&j));
		CHECK(j.result.counts.earliest_expiration == NOW + 30 * ZW_DAY);
	}
	finish(&j);
}

int
main(void)
{
	RUN(a_thousand_zones_sign_and_verify);
	RUN(one_validator_answers_a_hundred_thousand_questions);
	RUN(a_wrong_signature_at_the_apex_is_never_written);
	RUN(errors_carry_a_code);
	RUN(the_earliest_expiration_outlasts_unsigned_parts);
	return check_failures > 0;
}
