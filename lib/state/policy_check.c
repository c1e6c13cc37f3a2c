/* Whether a policy can work, and whether named could take it over. */
#include <inttypes.h>

#include "base/clock.h"
#include "dns/rr.h"
#include "keys/algorithm.h"
#include "state/policy.h"

static int
check_validity(const struct zw_kasp *k, const char *name, uint32_t validity,
    struct zw_error *e)
{
	if (validity == 0 || validity > INT32_MAX - ZW_DAY)
		return zw_fail(e,
		    "%s must lie between a second and 68 years (RFC 4034 "
		    "3.1.5)",
		    name);
	if (10 * (int64_t)k->refresh > 9 * (int64_t)validity)
		return zw_fail(e,
		    "signatures-refresh (%s) is more than 90%% of %s (%s)",
		    ZW_DURATION(k->refresh), name, ZW_DURATION(validity));
	if (k->jitter > validity)
		return zw_fail(e, "signatures-jitter (%s) is more than %s (%s)",
		    ZW_DURATION(k->jitter), name, ZW_DURATION(validity));
	return 0;
}

/* One of the waits of a rollover (RFC 7583 3.2.1 and 3.3.1). */
struct sum {
	const char *names[4];
	uint32_t terms[4];
};

static int
check_sum(const struct zw_kasp_key *key, struct sum sum, struct zw_error *e)
{
	struct zw_buf text = { 0 };
	int64_t total = 0;

	for (size_t i = 0; i < ZW_COUNT(sum.terms); i++)
		total += sum.terms[i];
	if (key->lifetime == 0 || key->lifetime > total)
		return 0;
	for (size_t i = 0; i < ZW_COUNT(sum.terms) && sum.names[i] != NULL; i++)
		zw_putf(&text, "%s%s %s", i > 0 ? " + " : "", sum.names[i],
		    ZW_DURATION(sum.terms[i]));
	zw_error_set(e, NULL,
	    "a %s lifetime of %s is too short for its rollover: %s = %s",
	    zw_role_name(key->ksk, key->zsk), ZW_DURATION(key->lifetime),
	    zw_buf_text(&text), ZW_DURATION(total));
	zw_buf_free(&text);
	return -1;
}

static int
check_key(const struct zw_kasp *k, const struct zw_kasp_key *key,
    struct zw_error *e)
{
	const struct sum publication = {
		{ "dnskey-ttl", "zone-propagation-delay", "publish-safety" },
		{ k->dnskey_ttl, k->propagation, k->publish_safety }
	};
	const struct sum ds = { { "parent-ds-ttl", "parent-propagation-delay",
				    "retire-safety" },
		{ k->ds_ttl, k->parent_propagation, k->retire_safety } };
	const struct sum signatures = {
		{ "(signatures-validity - signatures-refresh)", "max-zone-ttl",
		    "zone-propagation-delay", "retire-safety" },
		{ k->validity - k->refresh, k->max_zone_ttl, k->propagation,
		    k->retire_safety }
	};
	bool ksk = false, zsk = false;

	for (const struct zw_kasp_key *other = k->keys;
	     other < k->keys + k->nkeys; other++) {
		ksk |= other->algorithm == key->algorithm && other->ksk;
		zsk |= other->algorithm == key->algorithm && other->zsk;
	}
	if (!ksk || !zsk)
		return zw_fail(e, "algorithm %u has no %s, nor a csk",
		    key->algorithm, ksk ? "zsk" : "ksk");
	if (k->nsec3 && key->algorithm == ZW_RSASHA1)
		return zw_fail(e,
		    "algorithm 5 cannot be used with NSEC3 (RFC 5155 2)");
	if (k->offline_ksk && key->ksk && key->zsk)
		return zw_fail(e,
		    "a csk signs the data, so it cannot be an offline-ksk");
	if (check_sum(key, publication, e) != 0 ||
	    (key->ksk && check_sum(key, ds, e) != 0))
		return -1;
	return key->zsk ? check_sum(key, signatures, e) : 0;
}

static int
check(const struct zw_kasp *k, struct zw_error *e)
{
	if (k->salt_lifetime != 0 && k->nsec3 && k->salt_len == 0 &&
	    zw_kasp_has_chain(k))
		return zw_fail(e,
		    "salt-lifetime needs a salt: give nsec3param a "
		    "salt-length");
	if (k->offline_ksk && k->rfc5011)
		return zw_fail(e, "rfc5011 cannot revoke an offline-ksk");
	if (k->dnskey_ttl > ZW_TTL_MAX)
		return zw_fail(e, "dnskey-ttl is more than %d (RFC 2181 8)",
		    ZW_TTL_MAX);
	if (check_validity(k, "signatures-validity", k->validity, e) != 0 ||
	    check_validity(k, "signatures-validity-dnskey", k->dnskey_validity,
		e) != 0)
		return -1;
	for (size_t i = 0; i < k->nkeys; i++)
		if (check_key(k, &k->keys[i], e) != 0)
			return -1;
	return 0;
}

int
zw_kasp_check(const struct zw_kasp *k, const struct zw_ctx *ctx,
    const struct zw_where *at, struct zw_error *e)
{
	if (check(k, e) != 0)
		return zw_fail_at(e, at, "policy \"%s\": %s", k->name, e->text);
	for (const struct zw_kasp_key *key = k->keys; key < k->keys + k->nkeys;
	     key++)
		for (const struct zw_kasp_key *other = k->keys; other < key;
		     other++)
			if (other->algorithm == key->algorithm &&
			    ((other->ksk && key->ksk) ||
				(other->zsk && key->zsk)))
				zw_note(ctx,
				    "policy \"%s\": two keys of algorithm %u "
				    "sign the same RRsets",
				    k->name, key->algorithm);
	return 0;
}

int
zw_kasp_check_limits(const struct zw_kasp *k, struct zw_error *e)
{
	const char *fault = NULL;

	if (k->iterations > 0)
		fault = "nsec3param must have 0 iterations (RFC 9276 3.1)";
	else if (k->has_unlimited_ttl)
		fault = "max-zone-ttl must be a duration, or 0 for no limit";
	else if (10 * (int64_t)k->refresh >=
	    9 * (int64_t)ZW_MIN(k->validity, k->dnskey_validity))
		fault =
		    "signatures-refresh must be less than 90% of the validity";
	return fault != NULL ?
	    zw_fail_at(e, &k->at, "policy \"%s\": %s", k->name, fault) :
	    0;
}
