/* The options inside one dnssec-policy statement. */
#include <stddef.h>

#include "dns/rr.h"
#include "keys/algorithm.h"
#include "state/policy.h"
#include "zone/conf.h"

struct parsing {
	struct zw_kasp *k;
	const struct zw_ctx *ctx;
	const struct zw_kasps *all;
	struct zw_error *e;
	/* The statement in hand, and its next word. */
	const struct zw_statement *s;
	size_t next;
};

#define MISTAKE(p, ...) zw_fail_at((p)->e, &(p)->s->at, __VA_ARGS__)

static const char *
peek(const struct parsing *p)
{
	return p->next < ZW_CONF_WORDS_MAX ? p->s->words[p->next] : "";
}

static bool
take_keyword(struct parsing *p, const char *keyword)
{
	bool found = zw_text_is(zw_text(peek(p)), keyword);

	p->next += found;
	return found;
}

/* Takes a word if it is GOOD; and else fails, since it is not WHAT. */
static int
expect(struct parsing *p, bool good, const char *what)
{
	if (!good && p->next >= p->s->count)
		return MISTAKE(p, "%s: %s is missing", p->s->words[0], what);
	if (!good)
		return MISTAKE(p, "%s: \"%.80s\" is not %s", p->s->words[0],
		    peek(p), what);
	p->next++;
	return 0;
}

static int
expect_end(const struct parsing *p, bool block)
{
	if (p->next < p->s->count)
		return MISTAKE(p,
		    "%s: \"%.80s\" does not belong here; is a \";\" missing?",
		    p->s->words[0], peek(p));
	if (p->s->has_block != block)
		return MISTAKE(p, "%s takes %s list in braces", p->s->words[0],
		    block ? "a" : "no");
	return 0;
}

static int
take_duration(struct parsing *p, uint32_t *seconds)
{
	return expect(p, zw_conf_duration(peek(p), seconds),
	    "a duration like 3600, 1d12h or P1Y");
}

static int
take_limit(struct parsing *p, uint32_t *seconds)
{
	*seconds = 0;
	return take_keyword(p, "unlimited") ? 0 : take_duration(p, seconds);
}

static int
take_number(struct parsing *p, uint32_t max, uint32_t *number, const char *what)
{
	return expect(p, zw_number_parse(zw_text(peek(p)), max, number), what);
}

static int
take_boolean(struct parsing *p, bool *value)
{
	static const struct zw_mnemonic names[] = { { 1, "yes" }, { 1, "true" },
		{ 0, "no" }, { 0, "false" }, { 0, NULL } };
	uint32_t number = 0;
	int status =
	    expect(p, zw_mnemonic_parse(names, zw_text(peek(p)), 1, &number),
		"yes or no");

	*value = number != 0;
	return status;
}

static int
take_store(struct parsing *p, struct zw_kasp_key *key)
{
	const struct zw_statement *store = p->all->statements, *uri;

	if (take_keyword(p, "key-directory") || !take_keyword(p, "key-store") ||
	    take_keyword(p, "key-directory"))
		return 0;
	while ((store = zw_statement_find(store, "key-store")) != NULL &&
	    strcmp(store->words[1], peek(p)) != 0)
		store = store->next;
	if (store != NULL &&
	    (uri = zw_statement_find(store->first, "pkcs11-uri")) != NULL)
		key->token = uri->words[1];
	if (store != NULL &&
	    zw_statement_find(store->first, "directory") != NULL)
		zw_note(p->ctx,
		    "%s:%u: a key-store's directory is ignored: all keys are "
		    "in one",
		    store->at.file, store->at.line);
	return expect(p, store != NULL, "a key-store that is defined");
}

static int
take_algorithm(struct parsing *p, struct zw_kasp_key *key)
{
	const struct zw_codes *codes = &p->ctx->codes;
	bool known =
	    zw_algorithm_parse(codes, zw_text(peek(p)), &key->algorithm);
	const char *needs =
	    known ? zw_algorithm_needs(codes, key->algorithm) : "";

	if (needs[0] != '\0')
		return MISTAKE(p, "algorithm %u is not supported%s",
		    key->algorithm, needs);
	return expect(p,
	    known && zw_algorithm_find(codes, key->algorithm) != NULL,
	    "an algorithm that can sign");
}

static int
take_key(struct parsing *p, struct zw_kasp_key *key)
{
	static const char tag[] = "a key tag";

	*key = (struct zw_kasp_key){ !zw_statement_is(p->s, "zsk"),
		!zw_statement_is(p->s, "ksk"), .tag_max = UINT16_MAX };
	if (key->ksk && key->zsk && !zw_statement_is(p->s, "csk"))
		return MISTAKE(p,
		    "a key is a csk, a ksk or a zsk, not \"%.80s\"",
		    p->s->words[0]);
	if (take_store(p, key) != 0 ||
	    (!take_keyword(p, "lifetime") &&
		expect(p, false, "the word \"lifetime\"") != 0) ||
	    take_limit(p, &key->lifetime) != 0 ||
	    (!take_keyword(p, "algorithm") &&
		expect(p, false, "the word \"algorithm\"") != 0) ||
	    take_algorithm(p, key) != 0 ||
	    (take_keyword(p, "tag-range") &&
		(take_number(p, UINT16_MAX, &key->tag_min, tag) != 0 ||
		    take_number(p, UINT16_MAX, &key->tag_max, tag) != 0)) ||
	    (zw_is_digit(peek(p)[0]) &&
		take_number(p, UINT16_MAX, &key->bits, "a number of bits") !=
		    0))
		return -1;
	if (zw_algorithm_find(&p->ctx->codes, key->algorithm)->secret_len != 0)
		key->bits = 0;
	else if (key->bits != 0 &&
	    (key->bits < ZW_RSA_BITS_MIN || key->bits > ZW_RSA_BITS_MAX))
		return MISTAKE(p, "an RSA key has %d to %d bits",
		    ZW_RSA_BITS_MIN, ZW_RSA_BITS_MAX);
	/* A revoked key's tag is higher by 128 or 129, and must fit too. */
	if (key->tag_max < key->tag_min + 256)
		return MISTAKE(p, "a tag-range must span more than 256 tags");
	return expect_end(p, false);
}

static int
take_keys(struct parsing *p)
{
	struct parsing line = *p;
	struct zw_kasp *k = p->k;

	if (p->s->first != NULL)
		k->nkeys = 0;
	for (line.s = p->s->first; line.s != NULL; line.s = line.s->next) {
		line.next = 1;
		if (k->nkeys == ZW_KASP_KEYS_MAX)
			return MISTAKE(&line, "more than %d keys",
			    ZW_KASP_KEYS_MAX);
		if (take_key(&line, &k->keys[k->nkeys++]) != 0)
			return -1;
	}
	return expect_end(p, true);
}

static int
take_digests(struct parsing *p)
{
	uint32_t type;

	p->k->cds_digests = 0;
	for (const struct zw_statement *s = p->s->first; s != NULL;
	     s = s->next) {
		if (s->count != 1 ||
		    !zw_mnemonic_parse(zw_digest_names, zw_text(s->words[0]),
			31, &type) ||
		    zw_ds_digest_len((uint8_t)type) == 0)
			return zw_fail_at(p->e, &s->at,
			    "cds-digest-types: \"%.80s\" is not one of 1, 2 "
			    "and 4, with a \";\" after it",
			    s->words[0]);
		p->k->cds_digests |= 1U << type;
	}
	return expect_end(p, true);
}

static int
take_nsec3(struct parsing *p)
{
	uint32_t iterations;

	p->k->nsec3 = true;
	if ((take_keyword(p, "iterations") &&
		take_number(p, 0, &iterations,
		    "0, the only number of iterations allowed (RFC 9276 "
		    "3.1)") != 0) ||
	    (take_keyword(p, "optout") &&
		take_boolean(p, &p->k->opt_out) != 0) ||
	    (take_keyword(p, "salt-length") &&
		take_number(p, UINT8_MAX, &p->k->salt_len,
		    "a length up to 255") != 0))
		return -1;
	return expect_end(p, false);
}

static const struct option {
	const char *name;
	enum {
		DURATION,
		LIMIT,
		BOOLEAN,
		IGNORED,
		OWN
	} kind;
	size_t offset;
	int (*take)(struct parsing *p);
} options[] = {
#define AT(member) offsetof(struct zw_kasp, member)
	{ "cdnskey", BOOLEAN, AT(cdnskey) },
	{ "cds-digest-types", OWN, 0, take_digests },
	{ "deleg-adt", BOOLEAN, AT(adt) }, /* Knot's, and not BIND's */
	{ "dnskey-ttl", DURATION, AT(dnskey_ttl) },
	{ "inline-signing", IGNORED },
	{ "keys", OWN, 0, take_keys },
	{ "manual-mode", BOOLEAN, AT(manual) },
	{ "max-zone-ttl", LIMIT, AT(max_zone_ttl) },
	{ "nsec3param", OWN, 0, take_nsec3 },
	{ "offline-ksk", BOOLEAN, AT(offline_ksk) },
	{ "parent-ds-ttl", DURATION, AT(ds_ttl) },
	{ "parent-propagation-delay", DURATION, AT(parent_propagation) },
	{ "parent-registration-delay", IGNORED },
	{ "publish-safety", DURATION, AT(publish_safety) },
	{ "purge-keys", DURATION, AT(purge) },
	{ "retire-safety", DURATION, AT(retire_safety) },
	{ "signatures-jitter", DURATION, AT(jitter) },
	{ "signatures-refresh", DURATION, AT(refresh) },
	{ "signatures-validity", DURATION, AT(validity) },
	{ "signatures-validity-dnskey", DURATION, AT(dnskey_validity) },
	{ "zone-propagation-delay", DURATION, AT(propagation) },
};

static int
take_option(struct parsing *p, const struct option *option)
{
	void *value = (char *)p->k + option->offset;
	int status;

	if (option->kind == OWN)
		return option->take(p);
	if (option->kind == IGNORED) {
		zw_note(p->ctx,
		    "%s:%u: %s means nothing offline, and is ignored",
		    p->s->at.file, p->s->at.line, option->name);
		status = expect(p, p->s->count > 1, "a value");
	} else if (option->kind == BOOLEAN) {
		status = take_boolean(p, value);
	} else {
		status = (option->kind == LIMIT ? take_limit : take_duration)(p,
		    value);
	}
	return status != 0 ? -1 : expect_end(p, false);
}

int
zw_kasp_parse(struct zw_kasp *k, const struct zw_ctx *ctx,
    const struct zw_kasps *all, const struct zw_statement *policy,
    struct zw_error *e)
{
	struct parsing p = { k, ctx, all, e };

	*k = *zw_kasp_built_in("default");
	k->name = policy->words[1];
	for (p.s = policy->first; p.s != NULL; p.s = p.s->next) {
		const struct option *option = options;

		while (option < options + ZW_COUNT(options) &&
		    !zw_statement_is(p.s, option->name))
			option++;
		if (option == options + ZW_COUNT(options))
			return MISTAKE(&p,
			    "\"%.80s\" is no option of a dnssec-policy",
			    p.s->words[0]);
		if (zw_statement_find(policy->first, option->name) != p.s)
			return MISTAKE(&p, "%s is given twice", option->name);
		p.next = 1;
		if (take_option(&p, option) != 0)
			return -1;
	}
	return 0;
}
