/* The keys that the cases share. */
#include <assert.h>
#include <unistd.h>

#include "base/file.h"
#include "crypto/algorithm.h"
#include "vectors/suite.h"

enum {
	ZSK = ZW_FLAG_ZONE,
	KSK = ZW_FLAG_ZONE | ZW_FLAG_SEP,
	NO_AUTHENTICATION = 0x8000, /* RFC 2535 3.1.2 */
	P256 = ZW_ECDSAP256SHA256,
	ED25519 = 15,
};

static const struct row {
	const char *name, *owner;
	uint16_t flags;
	uint8_t algorithm;
	const char *twin; /* the key that this one is, but revoked */
} rows[] = {
	{ "parent-ksk", "example.", KSK, P256 },
	{ "parent-zsk", "example.", ZSK, P256 },
	{ "child-ksk", "child.example.", KSK, P256 },
	{ "child-zsk", "child.example.", ZSK, P256 },
	{ "child-spare", "child.example.", KSK, P256 },
	{ "child-ed25519", "child.example.", KSK, ED25519 },
	{ "child-not-zone", "child.example.", ZW_FLAG_SEP, P256 },
	{ "authority-ksk", "authority.test.", KSK, ED25519 },
	{ "authority-zsk", "authority.test.", ZSK, ED25519 },
	{ "certificate", "certificate.test.", 0, ED25519 },
	{ "client", "client.example.", ZW_FLAG_HOST, P256 },
	{ "client-spare", "client.example.", ZW_FLAG_HOST, P256 },
	{ "client-barred", "client.example.", ZW_FLAG_HOST | NO_AUTHENTICATION,
	    P256 },
	{ "server", "server.example.", ZW_FLAG_HOST, ED25519 },
	{ "ksk1", "example.net.", KSK, P256 },
	{ "ksk2", "example.net.", KSK, P256 },
	{ "ksk3", "example.net.", KSK, P256 },
	{ "ksk4", "example.net.", KSK, P256 },
	{ "ksk2-revoked", "example.net.", KSK, P256, "ksk2" },
	{ "ksk3-revoked", "example.net.", KSK, P256, "ksk3" },
	{ "zsk", "example.net.", ZSK, P256 },
	{ "operator-a", "a.example.", 0, P256 },
	{ "operator-b", "b.example.", 0, ED25519 },
	{ "operator-far", "keys.far.example.", 0, P256 },
	{ "far-ksk", "far.example.", KSK, P256 },
	{ "com-ksk", "example.com.", KSK, P256 },
	{ "com-zsk", "example.com.", ZSK, P256 },
};

static_assert(ZW_COUNT(rows) <= ZW_SUITE_KEYS_MAX, "too many keys");

static struct zw_key *
generate(const char *seed, const struct row *row, struct zw_error *e)
{
	uint8_t owner[ZW_NAME_MAX];
	struct zw_key_spec spec = { .owner = owner,
		.type = (row->flags & ZW_FLAG_HOST) != 0 ? ZW_KEY : ZW_DNSKEY,
		.flags = row->flags,
		.algorithm = row->algorithm };
	struct zw_buf own_seed = { 0 };
	struct zw_key *key = NULL;

	zw_putf(&own_seed, "%s/%s", seed,
	    row->twin != NULL ? row->twin : row->name);
	spec.seed = zw_buf_text(&own_seed);
	if (zw_buf_check(&own_seed, e) == 0 &&
	    zw_name_parse(owner, zw_text(row->owner), NULL, e) == 0)
		key = zw_key_generate(&spec, e);
	if (key != NULL && row->twin != NULL)
		zw_key_set_flags(key, row->flags | ZW_FLAG_REVOKE);
	zw_buf_free(&own_seed);
	return key;
}

/* Each key has a folder, so that no seed can give two of them one name. */
static int
write_key(struct zw_suite *s, const struct zw_suite_key *k, struct zw_error *e)
{
	char name[PATH_MAX], public[PATH_MAX], private[PATH_MAX];
	const char *dir;

	if (zw_path(name, e, "keys/%s", k->name) != 0 ||
	    (dir = zw_folder_nest(&s->folder, name, e)) == NULL ||
	    zw_key_write(&s->ctx, k->key, dir, e) != 0 ||
	    zw_path(public, e, "%s.key", k->key->path) != 0 ||
	    zw_path(private, e, "%s.private", k->key->path) != 0)
		return -1;
	if (zw_folder_own(&s->folder, public, e) != NULL &&
	    zw_folder_own(&s->folder, private, e) != NULL)
		return 0;
	unlink(public);
	unlink(private);
	return -1;
}

int
zw_suite_keys_make(struct zw_suite *s, struct zw_error *e)
{
	for (const struct row *row = rows; row < rows + ZW_COUNT(rows); row++) {
		struct zw_suite_key *k = &s->keys[s->nkeys++];

		k->name = row->name;
		if ((k->key = generate(s->seed, row, e)) == NULL ||
		    write_key(s, k, e) != 0)
			return -1;
	}
	return 0;
}
