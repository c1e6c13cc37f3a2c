/* A policy as text that reads back the same. */
#include "base/clock.h"
#include "dnssec/zonemd.h"
#include "state/policy_options.h"
#include "zone/conf.h"

static void
put_key(struct zw_buf *b, const struct zw_kasp_key *key, size_t number)
{
	zw_putf(b, "\t\t%s", !key->ksk ? "zsk" : key->zsk ? "csk" : "ksk");
	if (key->token != NULL)
		zw_putf(b, " key-store token-%zu", number);
	zw_putf(b, "%s lifetime %s algorithm %u",
	    key->in_directory ? " key-directory" : "",
	    key->lifetime != 0 ? ZW_DURATION(key->lifetime) : "unlimited",
	    key->algorithm);
	if (key->tag_max - key->tag_min < UINT16_MAX)
		zw_putf(b, " tag-range %" PRIu32 " %" PRIu32, key->tag_min,
		    key->tag_max);
	if (key->bits != 0)
		zw_putf(b, " %" PRIu32, key->bits);
	zw_puts(b, ";\n");
}

static void
put_hashes(struct zw_buf *b, unsigned hashes)
{
	zw_puts(b, hashes == 0 ? " none" : "");
	for (unsigned hash = 1; hash <= ZW_ZONEMD_HASHES; hash++)
		if ((hashes & 1U << hash) != 0)
			zw_putf(b, " %s",
			    zw_mnemonic_name(zw_zonemd_names, hash));
}

static void
put_text(struct zw_buf *b, const char *keyword, const char *text)
{
	zw_puts(b, keyword);
	if (text != NULL)
		zw_put_conf_string(b, text);
	else
		zw_puts(b, "none");
}

static void
put_osig(struct zw_buf *b, const struct zw_osig_signer *signer)
{
	put_text(b, " ", signer->key);
	if (signer->certificate != NULL)
		put_text(b, " certificate ", signer->certificate);
	if (signer->passphrase != NULL)
		put_text(b, " passphrase-file ", signer->passphrase);
	if (signer->algorithm != 0)
		zw_putf(b, " algorithm %u", signer->algorithm);
}

static void
put_value(struct zw_buf *b, const struct zw_kasp *k,
    const struct zw_kasp_option *option)
{
	const void *value = (const char *)k + option->offset;

	switch (option->kind) {
	case ZW_IS_DURATION:
	case ZW_IS_LIMIT:
		zw_putf(b, " %s", ZW_DURATION(*(const uint32_t *)value));
		break;
	case ZW_IS_BOOLEAN:
		zw_puts(b, *(const bool *)value ? " yes" : " no");
		break;
	case ZW_IS_WORD:
		zw_putf(b, " %s",
		    zw_mnemonic_name(option->words, *(const unsigned *)value));
		break;
	case ZW_IS_PERCENT:
		zw_putf(b, " %g", *(const double *)value);
		break;
	case ZW_IS_HASHES:
		put_hashes(b, k->zonemd);
		break;
	case ZW_IS_KEYS:
		zw_puts(b, " {\n");
		for (size_t i = 0; i < k->nkeys; i++)
			put_key(b, &k->keys[i], i + 1);
		zw_puts(b, k->nkeys == 0 ? "\t\tnone;\n\t}" : "\t}");
		break;
	case ZW_IS_DIGESTS:
		zw_puts(b, " {");
		for (unsigned type = 0; type < 32; type++)
			if ((k->cds_digests & 1U << type) != 0)
				zw_putf(b, " %u;", type);
		zw_puts(b, " }");
		break;
	case ZW_IS_NSEC3:
		zw_putf(b,
		    " iterations %" PRIu32 " optout %s salt-length %" PRIu32,
		    k->iterations, k->opt_out ? "yes" : "no", k->salt_len);
		break;
	case ZW_IS_NAME:
	case ZW_IS_PATH:
		put_text(b, " ", *(const char *const *)value);
		break;
	case ZW_IS_OSIG:
		put_osig(b, value);
		break;
	case ZW_IS_IGNORED:
		break;
	}
}

void
zw_kasp_print(struct zw_buf *b, const struct zw_kasp *k)
{
	for (size_t i = 0; i < k->nkeys; i++) {
		if (k->keys[i].token == NULL)
			continue;
		zw_putf(b, "key-store token-%zu { pkcs11-uri ", i + 1);
		zw_put_conf_string(b, k->keys[i].token);
		zw_puts(b, "; };\n");
	}
	zw_puts(b, "dnssec-policy ");
	zw_put_conf_string(b, k->name);
	zw_puts(b, " {\n");
	for (const struct zw_kasp_option *o = zw_kasp_options; o->name != NULL;
	     o++) {
		if (o->kind == ZW_IS_IGNORED || (o->choice & ~k->stated) != 0 ||
		    (o->kind == ZW_IS_NSEC3 && !k->nsec3))
			continue;
		zw_putf(b, "\t%s", o->name);
		put_value(b, k, o);
		zw_puts(b, ";\n");
	}
	zw_puts(b, "};\n");
}
