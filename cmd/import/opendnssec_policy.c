/* From a Policy of kasp.xml to a dnssec-policy. */
#include "base/clock.h"
#include "import/opendnssec.h"
#include "keys/algorithm.h"

#define NSEC3_SHA1 1

static const struct zw_loss losses[] = {
	{ "Description" },
	{ "Resign", "signatures are renewed when zone-publish runs" },
	{ "InceptionOffset",
	    "signatures start an hour back, and more after a gap between "
	    "runs" },
	{ "Resalt", "the salt stays, as RFC 9276 3.1 advises" },
	{ "TTL", "the NSEC3PARAM's TTL cannot be chosen" },
	{ "ShareKeys",
	    "each zone adopts the shared keys, and rolls to keys of its own" },
	{ "Standby", "no standby keys are made" },
	{ "RFC5011",
	    "a KSK that leaves is not revoked, unless zone-keygen does that" },
	{ "KskRollType",
	    "KSKs roll by the double-KSK method (RFC 7583 3.3.1)" },
	{ "ZskRollType", "ZSKs roll by pre-publication (RFC 7583 3.2.1)" },
	{ "CskRollType",
	    "CSKs roll by pre-publication and the double-KSK method" },
	{ "SOA", "the parent's negative TTL is taken from its answers" },
	{ "RegistrationDelay",
	    "a rollover waits until the parent is seen with the DS" },
	{ NULL },
};

struct translation {
	const struct zw_ctx *ctx;
	struct zw_import_item *top;
	struct zw_ods_policy *p;
	char owner[96]; /* for warnings */
};

static int
need_duration(struct zw_import_item *top, const char *path, uint32_t *value,
    struct zw_error *e)
{
	return zw_item_need(top, path, e) == NULL ?
	    -1 :
	    zw_item_duration(top, path, value, e);
}

static int
take_durations(struct zw_import_item *top, struct zw_kasp *k,
    struct zw_error *e)
{
	const struct {
		const char *path;
		uint32_t *value;
	} needed[] = {
		{ "Signatures/Refresh", &k->refresh },
		{ "Signatures/Validity/Default", &k->validity },
		{ "Signatures/Jitter", &k->jitter },
		{ "Keys/TTL", &k->dnskey_ttl },
		{ "Keys/RetireSafety", &k->retire_safety },
		{ "Keys/PublishSafety", &k->publish_safety },
		{ "Zone/PropagationDelay", &k->propagation },
		{ "Parent/PropagationDelay", &k->parent_propagation },
		{ "Parent/DS/TTL", &k->ds_ttl },
	};

	for (size_t i = 0; i < ZW_COUNT(needed); i++)
		if (need_duration(top, needed[i].path, needed[i].value, e) != 0)
			return -1;
	k->purge = k->dnskey_validity = 0;
	if (zw_item_duration(top, "Signatures/Validity/Keyset",
		&k->dnskey_validity, e) != 0 ||
	    zw_item_duration(top, "Signatures/MaxZoneTTL", &k->max_zone_ttl,
		e) != 0 ||
	    zw_item_duration(top, "Keys/Purge", &k->purge, e) != 0)
		return -1;
	if (k->dnskey_validity == 0)
		k->dnskey_validity = k->validity;
	return 0;
}

static int
review_signatures(struct translation *t, struct zw_error *e)
{
	static const char denial[] = "Signatures/Validity/Denial";
	struct zw_kasp *k = &t->p->kasp;
	uint32_t validity = k->validity;

	if (zw_item_duration(t->top, denial, &validity, e) != 0)
		return -1;
	if (validity != k->validity)
		zw_item_warn(t->ctx, t->owner, zw_item_find(t->top, denial),
		    "signatures on the chain last as long as the others");
	/* 0 makes OpenDNSSEC renew all each time; we would let them expire. */
	if (k->refresh == 0) {
		k->refresh = ZW_MIN(k->validity, k->dnskey_validity) / 5 * 4;
		zw_item_warn(t->ctx, t->owner,
		    zw_item_find(t->top, "Signatures/Refresh"),
		    "in place of 0, signatures are renewed after a fifth of "
		    "their validity");
	}
	return 0;
}

static int
take_denial(struct translation *t, struct zw_error *e)
{
	struct zw_import_item *nsec3 = zw_item_find(t->top, "Denial/NSEC3");
	struct zw_kasp *k = &t->p->kasp;
	uint32_t hash = NSEC3_SHA1;

	if (nsec3 == NULL)
		return zw_item_find(t->top, "Denial/NSEC") != NULL ?
		    0 :
		    zw_fail_at(e, &t->top->at,
			"Denial has neither NSEC nor NSEC3");
	k->nsec3 = true;
	k->opt_out = zw_item_find(nsec3, "OptOut") != NULL;
	if (zw_item_number(nsec3, "Hash/Algorithm", UINT8_MAX, &hash, e) != 0 ||
	    zw_item_number(nsec3, "Hash/Iterations", ZW_NSEC3_ITERATIONS_SANE,
		&k->iterations, e) != 0 ||
	    zw_item_number(nsec3, "Hash/Salt/@length", UINT8_MAX, &k->salt_len,
		e) != 0)
		return -1;
	return hash == NSEC3_SHA1 ?
	    0 :
	    zw_fail_at(e, &nsec3->at, "NSEC3 has no hash algorithm %" PRIu32,
		hash);
}

static int
take_algorithm(struct zw_import_item *key, struct zw_kasp_key *line,
    struct zw_error *e)
{
	const struct zw_algorithm *a;
	uint32_t number = 0;

	if (zw_item_need(key, "Algorithm", e) == NULL ||
	    zw_item_number(key, "Algorithm", UINT8_MAX, &number, e) != 0 ||
	    zw_item_number(key, "Algorithm/@length", UINT16_MAX, &line->bits,
		e) != 0)
		return -1;
	line->algorithm = (uint8_t)number;
	if ((a = zw_algorithm_find(NULL, line->algorithm)) == NULL)
		return zw_fail_at(e, &key->at,
		    "algorithm %" PRIu32 " is not supported", number);
	if (a->secret_len != 0)
		line->bits = 0;
	else if (line->bits < ZW_RSA_BITS_MIN || line->bits > ZW_RSA_BITS_MAX)
		return zw_fail_at(e, &key->at, "an RSA key has %d to %d bits",
		    ZW_RSA_BITS_MIN, ZW_RSA_BITS_MAX);
	return 0;
}

/* Some settings ask for just what is done here anyway. */
static void
pass_over_defaults(struct zw_import_item *key)
{
	for (struct zw_import_item *item = key->first; item != NULL;
	     item = item->next)
		item->is_used |= strcmp(item->text, "ZskPrePublication") == 0 ||
		    strcmp(item->text, "KskDoubleSignature") == 0 ||
		    (strcmp(item->name, "Standby") == 0 &&
			strcmp(item->text, "0") == 0);
}

static int
take_key(struct translation *t, struct zw_import_item *key, struct zw_error *e)
{
	const struct zw_import_item *manual =
	    zw_item_find(key, "ManualRollover");
	struct zw_kasp *k = &t->p->kasp;
	struct zw_kasp_key *line = &k->keys[k->nkeys];

	if (k->nkeys == ZW_KASP_KEYS_MAX)
		return zw_fail_at(e, &key->at, "more than %d keys",
		    ZW_KASP_KEYS_MAX);
	*line = (struct zw_kasp_key){ strcasecmp(key->name, "ZSK") != 0,
		strcasecmp(key->name, "KSK") != 0, .tag_max = UINT16_MAX };
	if (take_algorithm(key, line, e) != 0 ||
	    need_duration(key, "Lifetime", &line->lifetime, e) != 0 ||
	    (t->p->repositories[k->nkeys++] =
		    zw_item_need(key, "Repository", e)) == NULL)
		return -1;
	if (manual != NULL) {
		line->lifetime = 0;
		zw_item_warn(t->ctx, t->owner, manual,
		    "the key has no lifetime, and rolls by zone-roll --start");
	}
	pass_over_defaults(key);
	return 0;
}

static int
take_keys(struct translation *t, struct zw_error *e)
{
	static const char *const roles[] = { "Keys/KSK", "Keys/ZSK",
		"Keys/CSK" };

	t->p->kasp.nkeys = 0;
	for (size_t i = 0; i < ZW_COUNT(roles); i++)
		ZW_EACH_ITEM(key, t->top, roles[i]) {
			if (take_key(t, key, e) != 0)
				return -1;
		}
	return t->p->kasp.nkeys > 0 ?
	    0 :
	    zw_fail_at(e, &t->top->at,
		"the policy has no keys, so its zones are not to be signed");
}

static int
take_soa(struct translation *t, struct zw_error *e)
{
	static const struct zw_mnemonic serials[] = { { ZW_SERIAL_INCREMENT,
							  "counter" },
		{ ZW_SERIAL_DATE, "datecounter" },
		{ ZW_SERIAL_UNIXTIME, "unixtime" }, { ZW_SERIAL_KEEP, "keep" },
		{ 0, NULL } };
	static const char path[] = "Zone/SOA/Serial";
	const char *text = zw_item_need(t->top, path, e);
	const struct zw_import_item *serial = zw_item_find(t->top, path);
	uint32_t value;

	if (text == NULL)
		return -1;
	if (zw_is_digit(text[0]) ||
	    !zw_mnemonic_parse(serials, zw_text(text), UINT8_MAX, &value))
		return zw_fail_at(e, &serial->at,
		    "\"%.80s\" is not counter, datecounter, unixtime or keep",
		    text);
	if (value == ZW_SERIAL_KEEP) {
		value = ZW_SERIAL_INCREMENT;
		zw_item_warn(t->ctx, t->owner, serial,
		    "in place of keep, each version has a later one");
	}
	t->p->kasp.serial_policy = value;
	t->p->kasp.stated |= ZW_CHOICE_SERIAL;
	/* These two are reported for each zone whose source has others. */
	zw_item_find(t->top, "Zone/SOA/TTL");
	zw_item_find(t->top, "Zone/SOA/Minimum");
	return 0;
}

int
zw_ods_policy_parse(struct zw_ods_policy *p, const struct zw_ctx *ctx,
    struct zw_import_item *policy, struct zw_error *e)
{
	struct translation t = { ctx, policy, p };
	struct zw_kasp *k = &p->kasp;

	*k = *zw_kasp_built_in("default");
	k->name = zw_item_text(policy, "@name", "");
	k->at = policy->at;
	/* OpenDNSSEC publishes neither, and a parent may act on them. */
	k->cdnskey = false;
	k->cds_digests = 0;
	(void)snprintf(t.owner, sizeof(t.owner), "policy \"%.80s\"", k->name);
	if (zw_item_find(policy, "Passthrough") != NULL)
		return zw_fail_at(e, &policy->at,
		    "%s has Passthrough, and signs nothing", t.owner);
	if (take_durations(policy, k, e) != 0 ||
	    review_signatures(&t, e) != 0 || take_denial(&t, e) != 0 ||
	    take_keys(&t, e) != 0 || take_soa(&t, e) != 0 ||
	    zw_kasp_check(k, ctx, &policy->at, e) != 0)
		return -1;
	zw_items_warn(ctx, t.owner, policy, losses);
	return 0;
}
