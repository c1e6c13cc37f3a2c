/* Holding the translated policy against the served zone and its keys. */
#include "state/settings.h"
#include "base/clock.h"
#include "import/import.h"
#include "keys/algorithm.h"

/* Sets SHOWN to the settings that a zone would get without any policy. */
static int
read_zone(const struct zw_move *m, struct zw_kasp *shown, struct zw_error *e)
{
	struct zw_settings settings = { 0 };
	struct zw_ledger ledger;
	int status;

	zw_ledger_init(&ledger, m->name);
	status = zw_settings_choose(&settings, &m->run->silent,
	    &(struct zw_settings_sources){ .keys = &m->ring,
		&ledger,
		m->served,
		m->source },
	    e);
	*shown = settings.chosen;
	zw_settings_free(&settings);
	zw_ledger_free(&ledger);
	return status;
}

static void
warn_kept(const struct zw_move *m, const char *what)
{
	zw_warn(m->run->ctx, ZW_RULE_POLICY_DIFFERS, NULL,
	    "%s: policy \"%s\" differs from the served zone in %s; the zone's "
	    "is kept",
	    ZW_NAME(m->name), m->policy.name, what);
}

static void
keep_records(struct zw_move *m, const struct zw_kasp *shown)
{
	struct zw_kasp *k = &m->policy;

	if (k->nsec3 != shown->nsec3 ||
	    (k->nsec3 &&
		(k->iterations != shown->iterations ||
		    k->salt_len != shown->salt_len ||
		    k->opt_out != shown->opt_out))) {
		warn_kept(m, "its chain");
		k->nsec3 = shown->nsec3;
		k->opt_out = shown->opt_out;
		k->iterations = shown->iterations;
		k->salt_len = shown->salt_len;
	}
	if (k->dnskey_ttl != shown->dnskey_ttl)
		warn_kept(m, "the DNSKEY TTL");
	k->dnskey_ttl = shown->dnskey_ttl;
	zw_kasp_take_choices(k, shown, ZW_CHOICE_DENIAL | ZW_CHOICE_ZONEMD);
}

static bool
is_rsa(uint8_t algorithm)
{
	const struct zw_algorithm *a = zw_algorithm_find(NULL, algorithm);

	return a != NULL && a->secret_len == 0;
}

static bool
has_size(const struct zw_kasp_key *line, const struct zw_key *key)
{
	return !is_rsa(line->algorithm) ||
	    zw_key_bits(key) ==
	    (line->bits != 0 ? line->bits : ZW_RSA_BITS_DEFAULT);
}

/* Of the keys that stay and could fill LINE, one with the right size if any. */
static const struct zw_key *
find_key(const struct zw_move *m, const struct zw_kasp_key *line)
{
	const struct zw_key *found = NULL;

	for (size_t i = 0; i < m->ring.count; i++) {
		const struct zw_key *key = m->ring.at[i].key;
		const bool both =
		    !key->state.exists && zw_key_is_alone(&m->ring, key);

		if (key->state.of[ZW_STATE_GOAL] != ZW_HIDDEN &&
		    !zw_key_is_revoked(key) &&
		    key->fields.algorithm == line->algorithm &&
		    (both || zw_key_is_ksk(key)) == line->ksk &&
		    (both || zw_key_is_zsk(key)) == line->zsk &&
		    (found == NULL || has_size(line, key)))
			found = key;
	}
	return found;
}

/* A line that no key fills would start a rollover at the first run. */
static int
keep_keys(struct zw_move *m, struct zw_error *e)
{
	struct zw_kasp *k = &m->policy;

	for (struct zw_kasp_key *line = k->keys; line < k->keys + k->nkeys;
	     line++) {
		const struct zw_key *key = find_key(m, line);

		if (key == NULL)
			return zw_fail_as(e, ZW_RULE_POLICY_DIFFERS,
			    "policy \"%s\" asks for a %s of algorithm %u, "
			    "which the zone lacks: "
			    "undo that edit, or let the other signer start the "
			    "rollover",
			    k->name, zw_role_name(line->ksk, line->zsk),
			    line->algorithm);
		if (!has_size(line, key)) {
			warn_kept(m, "the size of a key");
			line->bits = zw_key_bits(key);
		}
	}
	return 0;
}

static void
follow_keys(struct zw_move *m, const struct zw_kasp *shown)
{
	const struct zw_node *apex = &m->served->top;
	struct zw_kasp *k = &m->policy;

	memcpy(k->keys, shown->keys, sizeof(k->keys));
	k->nkeys = shown->nkeys;
	k->dnskey_ttl = shown->dnskey_ttl;
	k->nsec3 = shown->nsec3;
	k->opt_out = shown->opt_out;
	k->iterations = shown->iterations;
	k->salt_len = shown->salt_len;
	k->cdnskey = zw_node_find(apex, ZW_CDNSKEY) != NULL;
	k->cds_digests =
	    zw_node_find(apex, ZW_CDS) != NULL ? shown->cds_digests : 0;
}

/* What was once usual is kept, since changing it is its owner's decision. */
static void
advise(const struct zw_move *m)
{
	const struct zw_kasp *k = &m->policy;
	const struct zw_ctx *ctx = m->run->ctx;

	if (k->nsec3 && k->iterations > 0)
		zw_warn(ctx, ZW_RULE_NSEC3_ITERATIONS, NULL,
		    "policy \"%s\" keeps its %" PRIu32
		    " NSEC3 iterations; RFC 9276 3.1 asks "
		    "for 0, and so does any edit of the policy",
		    k->name, k->iterations);
	for (const struct zw_kasp_key *line = k->keys;
	     line < k->keys + k->nkeys; line++)
		if (line->bits != 0 && line->bits < ZW_RSA_BITS_DEFAULT)
			zw_warn(ctx, ZW_RULE_SMALL_KEY, NULL,
			    "policy \"%s\" keeps its %s of %" PRIu32
			    " bits, which is weak; "
			    "write %d there, and a rollover starts",
			    k->name, zw_role_name(line->ksk, line->zsk),
			    line->bits, ZW_RSA_BITS_DEFAULT);
}

int
zw_move_settle(struct zw_move *m, struct zw_error *e)
{
	struct zw_import *run = m->run;
	const size_t known = run->config.count;
	struct zw_kasp shown;

	if (m->policy.offline_ksk)
		return zw_fail(e,
		    "its KSK is offline: move it with zone-ksr(1)");
	if (read_zone(m, &shown, e) != 0)
		return -1;
	if (m->follows_keys)
		follow_keys(m, &shown);
	keep_records(m, &shown);
	if (keep_keys(m, e) != 0 ||
	    zw_kasp_check(&m->policy, &run->silent, &m->policy.at, e) != 0 ||
	    zw_config_name_policy(run, &m->policy, e) != 0)
		return -1;
	if (run->config.count > known)
		advise(m);
	return 0;
}
