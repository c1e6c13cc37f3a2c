/* From one of Knot's policies to a dnssec-policy. */
#include "base/clock.h"
#include "dnssec/ds.h"
#include "import/knot.h"
#include "keys/algorithm.h"

static const struct zw_loss losses[] = {
	{ "comment" },
	{ "reproducible-signing" },
	{ "signing-threads" },
	{ "rrsig-pre-refresh" },
	{ "dnskey-management" },
	{ "ds-push", "give zone-publish --on ds=COMMAND" },
	{ "ksk-shared",
	    "each zone adopts the shared KSK, and rolls to one of its own" },
	{ "ksk-submission",
	    "give zone-publish --parent-ds, which KSK rollovers wait for" },
	{ "unsafe-operation",
	    "keys, chain and signatures are always checked and kept up" },
	{ NULL },
};

static int
find_longest_ttl(void *longest, const struct zw_node *node, struct zw_error *e)
{
	(void)e;
	for (size_t i = 0; i < node->count; i++)
		*(uint32_t *)longest =
		    ZW_MAX(*(uint32_t *)longest, node->sets[i].ttl);
	return 0;
}

static int
take_durations(const struct zw_move *m, struct zw_kasp *k,
    struct zw_import_item *policy, struct zw_error *e)
{
	uint32_t longest = 0;

	k->dnskey_ttl = m->served->soa_ttl;
	k->propagation = ZW_HOUR;
	if (zw_store_each(m->served, NULL, find_longest_ttl, &longest, e) != 0)
		return -1;
	/* Zones whose TTLs are within the default get the same policy. */
	k->max_zone_ttl = ZW_MAX(longest, k->max_zone_ttl);
	if (zw_item_duration(policy, "dnskey-ttl", &k->dnskey_ttl, e) != 0 ||
	    zw_item_duration(policy, "zone-max-ttl", &k->max_zone_ttl, e) !=
		0 ||
	    zw_item_duration(policy, "propagation-delay", &k->propagation, e) !=
		0 ||
	    zw_item_duration(policy, "delete-delay", &k->purge, e) != 0 ||
	    zw_item_duration(policy, "rrsig-lifetime", &k->validity, e) != 0)
		return -1;
	k->dnskey_validity = k->validity;
	/* Knot's default leaves no time for a run that is missed. */
	k->refresh = (uint32_t)ZW_MIN((int64_t)k->validity / 5 * 4,
	    ZW_MAX(ZW_MIN(k->refresh, k->validity / 2),
		(int64_t)k->propagation + longest));
	k->jitter = ZW_MIN(k->jitter, k->validity / 20);
	return zw_item_duration(policy, "rrsig-refresh", &k->refresh, e);
}

static int
take_key(struct zw_kasp *k, struct zw_import_item *policy,
    struct zw_kasp_key line, struct zw_error *e)
{
	line.bits = ZW_RSA_BITS_DEFAULT;
	line.tag_max = UINT16_MAX;
	if (zw_item_number(policy, line.ksk ? "ksk-size" : "zsk-size",
		UINT16_MAX, &line.bits, e) != 0 ||
	    zw_item_duration(policy, line.ksk ? "ksk-lifetime" : "zsk-lifetime",
		&line.lifetime, e) != 0)
		return -1;
	if (zw_algorithm_find(NULL, line.algorithm)->secret_len != 0)
		line.bits = 0;
	k->keys[k->nkeys++] = line;
	return 0;
}

static int
take_keys(struct zw_kasp *k, struct zw_import_item *policy, struct zw_error *e)
{
	static const struct zw_mnemonic algorithms[] = { { 5, "rsasha1" },
		{ 7, "rsasha1-nsec3-sha1" }, { 8, "rsasha256" },
		{ 10, "rsasha512" }, { 13, "ecdsap256sha256" },
		{ 14, "ecdsap384sha384" }, { 15, "ed25519" }, { 16, "ed448" },
		{ 0, NULL } };
	const char *name = zw_item_text(policy, "algorithm", "ecdsap256sha256");
	const bool single = zw_knot_is_on(policy, "single-type-signing");
	uint32_t number;

	if (!zw_mnemonic_parse(algorithms, zw_text(name), UINT8_MAX, &number) ||
	    zw_algorithm_find(NULL, (uint8_t)number) == NULL)
		return zw_fail(e, "algorithm %.80s is not supported", name);
	k->nkeys = 0;
	if (take_key(k, policy,
		(struct zw_kasp_key){ true, single, (uint8_t)number },
		e) != 0 ||
	    take_key(k, policy,
		(struct zw_kasp_key){ false, true, (uint8_t)number,
		    .lifetime = 30 * ZW_DAY },
		e) != 0)
		return -1;
	k->nkeys -= single;
	return 0;
}

static const char *
cds_mode(struct zw_import_item *policy)
{
	return zw_item_text(policy, "cds-cdnskey-publish", "rollover");
}

static int
take_cds(struct zw_kasp *k, struct zw_import_item *policy, struct zw_error *e)
{
	const bool is_sha384 =
	    strcmp(zw_item_text(policy, "cds-digest-type", ""), "sha384") == 0;

	if (strcmp(cds_mode(policy), "delete-dnssec") == 0)
		return zw_fail(e,
		    "it asks its parent to delete the DS: let Knot finish "
		    "unsigning it");
	k->cdnskey = strcmp(cds_mode(policy), "none") != 0;
	k->cds_digests =
	    !k->cdnskey ? 0 : 1U << (is_sha384 ? ZW_DS_SHA384 : ZW_DS_SHA256);
	return 0;
}

int
zw_knot_policy_parse(struct zw_move *m, struct zw_import_item *policy,
    struct zw_error *e)
{
	struct zw_kasp *k = &m->policy;
	struct zw_denial chain = { 0 };

	*k = *zw_kasp_built_in("default");
	k->name = policy != NULL ? policy->text : "default";
	k->offline_ksk = zw_knot_is_on(policy, "offline-ksk");
	k->nsec3 = zw_knot_is_on(policy, "nsec3");
	k->opt_out = zw_knot_is_on(policy, "nsec3-opt-out");
	if ((k->adt = zw_knot_is_on(policy, "deleg-adt")))
		k->stated |= ZW_CHOICE_ADT;
	m->follows_keys = zw_knot_is_on(policy, "manual");
	/* The defaults of these two differ between Knot's releases. */
	if (zw_denial_detect(m->served, &chain, e) != 0)
		return -1;
	k->iterations = chain.iterations;
	k->salt_len = chain.salt_len;
	if (zw_item_number(policy, "nsec3-iterations", UINT16_MAX,
		&k->iterations, e) != 0 ||
	    zw_item_number(policy, "nsec3-salt-length", UINT8_MAX, &k->salt_len,
		e) != 0 ||
	    take_durations(m, k, policy, e) != 0 ||
	    take_keys(k, policy, e) != 0)
		return -1;
	return take_cds(k, policy, e);
}

void
zw_knot_policy_review(const struct zw_ctx *ctx, const char *name,
    struct zw_import_item *policy)
{
	const bool resalts =
	    strcmp(zw_item_text(policy, "nsec3-salt-lifetime", ""), "0") != 0;
	char owner[96];

	(void)snprintf(owner, sizeof(owner), "policy \"%.80s\"", name);
	if (strcmp(cds_mode(policy), "rollover") == 0 &&
	    !zw_knot_is_on(policy, "manual"))
		zw_item_warn(ctx, owner,
		    &(struct zw_import_item){ "cds-cdnskey-publish: rollover" },
		    "CDS and CDNSKEY stay in the zone between rollovers too");
	if (zw_knot_is_on(policy, "nsec3") && resalts)
		zw_item_warn(ctx, owner,
		    &(struct zw_import_item){ "nsec3-salt-lifetime" },
		    "the salt stays, as RFC 9276 3.1 advises");
	zw_items_warn(ctx, owner, policy, losses);
}
