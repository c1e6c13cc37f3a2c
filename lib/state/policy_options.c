/* The options inside one dnssec-policy statement. */
#include <limits.h>
#include <stddef.h>
#include <stdlib.h>

#include "base/file.h"
#include "dns/rr.h"
#include "dnssec/zonemd.h"
#include "keys/algorithm.h"
#include "state/policy_options.h"
#include "zone/conf.h"

struct parsing {
	struct zw_kasp *k;
	const struct zw_ctx *ctx;
	struct zw_kasps *all;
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
	const struct zw_statement *store = p->all->statements, *uri, *folder;

	if (!take_keyword(p, "key-store")) {
		key->in_directory = take_keyword(p, "key-directory");
		return 0;
	}
	if ((key->in_directory = take_keyword(p, "key-directory")))
		return 0;
	while ((store = zw_statement_find(store, "key-store")) != NULL &&
	    strcmp(store->words[1], peek(p)) != 0)
		store = store->next;
	if (store != NULL &&
	    (uri = zw_statement_find(store->first, "pkcs11-uri")) != NULL)
		key->token = uri->words[1];
	if (store != NULL &&
	    (folder = zw_statement_find(store->first, "directory")) != NULL)
		key->directory = folder->words[1];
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
	if (key->tag_max <= key->tag_min)
		return MISTAKE(p, "a tag-range must end after it begins");
	return expect_end(p, false);
}

static int
take_keys(struct parsing *p)
{
	struct parsing line = *p;
	struct zw_kasp *k = p->k;

	if (p->s->first != NULL)
		k->nkeys = 0;
	/* As the policy "insecure" has it. */
	if (p->s->first != NULL && p->s->first->next == NULL &&
	    zw_statement_is(p->s->first, "none"))
		return 0;
	for (line.s = p->s->first; line.s != NULL; line.s = line.s->next) {
		line.next = 1;
		if (k->nkeys == ZW_KASP_KEYS_MAX)
			return MISTAKE(&line, "more than %d keys",
			    ZW_KASP_KEYS_MAX);
		if (take_key(&line, &k->keys[k->nkeys++]) != 0)
			return -1;
	}
	return 0;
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
	return 0;
}

static int
take_nsec3(struct parsing *p)
{
	p->k->nsec3 = true;
	p->k->stated |= ZW_CHOICE_DENIAL;
	if ((take_keyword(p, "iterations") &&
		take_number(p, ZW_ITERATIONS_MAX, &p->k->iterations,
		    "a number of iterations") != 0) ||
	    (take_keyword(p, "optout") &&
		take_boolean(p, &p->k->opt_out) != 0) ||
	    (take_keyword(p, "salt-length") &&
		take_number(p, UINT8_MAX, &p->k->salt_len,
		    "a length up to 255") != 0))
		return -1;
	return 0;
}

static int
take_word(struct parsing *p, const struct zw_mnemonic *words, unsigned *value)
{
	struct zw_buf list = { 0 };
	uint32_t number = 0;
	int status;

	for (const struct zw_mnemonic *w = words; w->name != NULL; w++)
		zw_putf(&list, "%s%s",
		    w == words		  ? "" :
			w[1].name != NULL ? ", " :
					    " or ",
		    w->name);
	status = expect(p,
	    !zw_is_digit(peek(p)[0]) &&
		zw_mnemonic_parse(words, zw_text(peek(p)), UINT8_MAX, &number),
	    zw_buf_text(&list));
	*value = number;
	zw_buf_free(&list);
	return status;
}

static int
take_hashes(struct parsing *p)
{
	unsigned hash;

	p->k->zonemd = 0;
	if (take_keyword(p, "none"))
		return 0;
	do {
		if (take_word(p, zw_zonemd_names, &hash) != 0)
			return -1;
		p->k->zonemd |= 1U << hash;
	} while (zw_text_skip(&(struct zw_text){ peek(p), strlen(peek(p)) },
	    "sha"));
	return 0;
}

static int
take_name(struct parsing *p, const char **text)
{
	uint8_t name[ZW_NAME_MAX];

	*text = take_keyword(p, "none") ? NULL : peek(p);
	return *text == NULL ?
	    0 :
	    expect(p,
		zw_name_parse_loose(name, zw_text(*text), p->e) == 0 &&
		    name[0] != 0,
		"a domain name");
}

/*
 * A relative path starts beside the policy, and is stored as it is seen from
 * anywhere.
 */
static int
take_path(struct parsing *p, const char **path)
{
	const char *given = peek(p), *policy = p->s->at.file;
	char dir[PATH_MAX], real[PATH_MAX], whole[PATH_MAX];

	*path = take_keyword(p, "none") ? NULL : given;
	if (*path == NULL ||
	    expect(p, given[0] != '\0', "the name of a file") != 0 ||
	    given[0] == '/')
		return *path != NULL && given[0] == '\0' ? -1 : 0;
	if (zw_path(dir, p->e, "%.*s.", zw_dir_length(policy), policy) != 0)
		return -1;
	if (realpath(dir, real) == NULL)
		return zw_fail_errno(p->e, "%s", dir);
	if (zw_path(whole, p->e, "%s/%s", real, given) != 0)
		return -1;
	return (*path = zw_arena_copy(&p->all->arena, whole, strlen(whole) + 1,
		    p->e)) != NULL ?
	    0 :
	    -1;
}

static int
take_osig(struct parsing *p, struct zw_osig_signer *signer)
{
	struct zw_kasp_key key = { 0 };

	if (take_path(p, &signer->key) != 0)
		return -1;
	if (signer->key == NULL || !take_keyword(p, "certificate"))
		return 0;
	if (take_path(p, &signer->certificate) != 0 ||
	    (take_keyword(p, "passphrase-file") &&
		take_path(p, &signer->passphrase) != 0) ||
	    (take_keyword(p, "algorithm") && take_algorithm(p, &key) != 0))
		return -1;
	signer->algorithm = key.algorithm;
	return 0;
}

static const struct zw_mnemonic denials[] = { { ZW_CHAIN_NSEC, "nsec" },
	{ ZW_CHAIN_NSEC2, "nsec2" }, { ZW_CHAIN_NONE, "none" }, { 0, NULL } };
static const struct zw_mnemonic serials[] = {
	{ ZW_SERIAL_INCREMENT, "increment" }, { ZW_SERIAL_DATE, "date" },
	{ ZW_SERIAL_UNIXTIME, "unixtime" }, { 0, NULL }
};

#define AT(member) \
	offsetof(struct zw_kasp, member), sizeof((struct zw_kasp){ 0 }.member)

const struct zw_kasp_option zw_kasp_options[] = {
	{ "keys", ZW_IS_KEYS },
	{ "nsec3param", ZW_IS_NSEC3 },
	{ "cdnskey", ZW_IS_BOOLEAN, AT(cdnskey) },
	{ "cds-digest-types", ZW_IS_DIGESTS },
	{ "dnskey-ttl", ZW_IS_DURATION, AT(dnskey_ttl) },
	{ "inline-signing", ZW_IS_IGNORED },
	{ "manual-mode", ZW_IS_BOOLEAN, AT(manual) },
	{ "max-zone-ttl", ZW_IS_LIMIT, AT(max_zone_ttl) },
	{ "offline-ksk", ZW_IS_BOOLEAN, AT(offline_ksk) },
	{ "parent-ds-ttl", ZW_IS_DURATION, AT(ds_ttl) },
	{ "parent-propagation-delay", ZW_IS_DURATION, AT(parent_propagation) },
	{ "parent-registration-delay", ZW_IS_IGNORED },
	{ "publish-safety", ZW_IS_DURATION, AT(publish_safety) },
	{ "purge-keys", ZW_IS_DURATION, AT(purge) },
	{ "retire-safety", ZW_IS_DURATION, AT(retire_safety) },
	{ "signatures-jitter", ZW_IS_DURATION, AT(jitter) },
	{ "signatures-refresh", ZW_IS_DURATION, AT(refresh) },
	{ "signatures-validity", ZW_IS_DURATION, AT(validity) },
	{ "signatures-validity-dnskey", ZW_IS_DURATION, AT(dnskey_validity) },
	{ "zone-propagation-delay", ZW_IS_DURATION, AT(propagation) },

	{ "deleg-adt", ZW_IS_BOOLEAN, AT(adt), ZW_CHOICE_ADT }, /* as in Knot */
	{ "denial", ZW_IS_WORD, AT(denial), ZW_CHOICE_DENIAL, denials },
	{ "dnskeyref-key", ZW_IS_PATH, AT(ref_key), ZW_CHOICE_REF },
	{ "max-shrink", ZW_IS_PERCENT, AT(max_shrink), ZW_CHOICE_SHRINK },
	{ "osig-key", ZW_IS_OSIG, AT(osig), ZW_CHOICE_OSIG },
	{ "rfc5011", ZW_IS_BOOLEAN, AT(rfc5011), ZW_CHOICE_RFC5011 },
	{ "rfc5011-hold-down", ZW_IS_DURATION, AT(hold_down),
	    ZW_CHOICE_HOLD_DOWN },
	{ "salt-lifetime", ZW_IS_LIMIT, AT(salt_lifetime), ZW_CHOICE_SALT },
	{ "serial-policy", ZW_IS_WORD, AT(serial_policy), ZW_CHOICE_SERIAL,
	    serials },
	{ "trust-history", ZW_IS_NAME, AT(history), ZW_CHOICE_HISTORY },
	{ "zonemd", ZW_IS_HASHES, AT(zonemd), ZW_CHOICE_ZONEMD },
	{ NULL },
};

void
zw_kasp_take_choices(struct zw_kasp *k, const struct zw_kasp *from,
    unsigned choices)
{
	for (const struct zw_kasp_option *o = zw_kasp_options; o->name != NULL;
	     o++)
		if ((o->choice & choices) != 0)
			memcpy((char *)k + o->offset,
			    (const char *)from + o->offset, o->size);
	k->stated |= choices;
}

static int
take_value(struct parsing *p, const struct zw_kasp_option *option)
{
	void *value = (char *)p->k + option->offset;

	switch (option->kind) {
	case ZW_IS_DURATION:
		return take_duration(p, value);
	case ZW_IS_LIMIT:
		p->k->has_unlimited_ttl |= option->choice == 0 &&
		    zw_text_is(zw_text(peek(p)), "unlimited");
		return take_limit(p, value);
	case ZW_IS_BOOLEAN:
		return take_boolean(p, value);
	case ZW_IS_WORD:
		return take_word(p, option->words, value);
	case ZW_IS_PERCENT:
		return expect(p, zw_percent_parse(peek(p), value),
		    "a percentage from 0 to 100");
	case ZW_IS_HASHES:
		return take_hashes(p);
	case ZW_IS_KEYS:
		return take_keys(p);
	case ZW_IS_DIGESTS:
		return take_digests(p);
	case ZW_IS_NSEC3:
		return take_nsec3(p);
	case ZW_IS_NAME:
		return take_name(p, value);
	case ZW_IS_PATH:
		return take_path(p, value);
	case ZW_IS_OSIG:
		return take_osig(p, value);
	case ZW_IS_IGNORED:
		break;
	}
	zw_note(p->ctx, "%s:%u: %s means nothing offline, and is ignored",
	    p->s->at.file, p->s->at.line, option->name);
	return expect(p, p->s->count > 1, "a value");
}

int
zw_kasp_parse(struct zw_kasp *k, const struct zw_ctx *ctx, struct zw_kasps *all,
    const struct zw_statement *policy, struct zw_error *e)
{
	struct parsing p = { k, ctx, all, e };

	*k = *zw_kasp_built_in("default");
	k->name = policy->words[1];
	k->at = policy->at;
	for (p.s = policy->first; p.s != NULL; p.s = p.s->next) {
		const struct zw_kasp_option *option = zw_kasp_options;

		while (option->name != NULL &&
		    !zw_statement_is(p.s, option->name))
			option++;
		if (option->name == NULL)
			return MISTAKE(&p,
			    "\"%.80s\" is no option of a dnssec-policy",
			    p.s->words[0]);
		if (zw_statement_find(policy->first, option->name) != p.s)
			return MISTAKE(&p, "%s is given twice", option->name);
		p.next = 1;
		k->stated |= option->choice;
		if (take_value(&p, option) != 0 ||
		    expect_end(&p,
			option->kind == ZW_IS_KEYS ||
			    option->kind == ZW_IS_DIGESTS) != 0)
			return -1;
	}
	return 0;
}
