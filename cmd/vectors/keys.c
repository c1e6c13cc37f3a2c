/* The keys that the cases share. */
#include <assert.h>
#include <stdio.h>
#include <unistd.h>

#include "base/file.h"
#include "keys/algorithm.h"
#include "keys/derive.h"
#include "vectors/suite.h"

enum {
	ZSK = ZW_FLAG_ZONE,
	KSK = ZW_FLAG_ZONE | ZW_FLAG_SEP,
	NO_AUTHENTICATION = 0x8000, /* RFC 2535 3.1.2 */
	P256 = ZW_ECDSAP256SHA256,
	ED25519 = 15,
	RESERVED = 0x4010, /* flags without a meaning */
};

static const struct row {
	const char *name, *owner;
	uint16_t flags;
	uint8_t algorithm;
	bool adt;      /* It also has that flag, whose bit is a code point. */
	unsigned bits; /* of RSA; 0 for the default */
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
	{ "ksk2-revoked", "example.net.", KSK, P256, .twin = "ksk2" },
	{ "ksk3-revoked", "example.net.", KSK, P256, .twin = "ksk3" },
	{ "zsk", "example.net.", ZSK, P256 },
	{ "operator-a", "a.example.", 0, P256 },
	{ "operator-b", "b.example.", 0, ED25519 },
	{ "operator-far", "keys.far.example.", 0, P256 },
	{ "far-ksk", "far.example.", KSK, P256 },
	{ "com-ksk", "example.com.", KSK, P256 },
	{ "com-zsk", "example.com.", ZSK, P256 },
	{ "parent-adt", "example.", KSK, P256, .adt = true },
	{ "deep-ksk", "deep.child.example.", KSK, P256 },
};

/* Each zone of standard DNSSEC has some of these, under its own name. */
#define SHARED(name) ZW_SHARED_PREFIX name, "."
static const struct row shared[] = {
	{ SHARED("root"), KSK, P256 },
	{ SHARED("ksk"), KSK, P256 },
	{ SHARED("zsk"), ZSK, P256 },
	{ SHARED("ksk2"), KSK, P256 },
	{ SHARED("zsk2"), ZSK, P256 },
	{ SHARED("ksk-revoked"), KSK, P256, .twin = ZW_SHARED_PREFIX "ksk" },
	{ SHARED("zsk-revoked"), ZSK | ZW_FLAG_REVOKE, P256 },
	{ SHARED("not-zone"), 0, P256 },
	{ SHARED("reserved"), KSK | RESERVED, P256 },
	{ SHARED("rsasha1"), KSK, 5, .bits = 1024 },
	{ SHARED("rsasha1-nsec3"), KSK, 7, .bits = 1024 },
	{ SHARED("rsasha256"), KSK, 8 },
	{ SHARED("rsasha256-zsk"), ZSK, 8, .bits = 1024 },
	{ SHARED("rsasha512"), KSK, 10 },
	{ SHARED("p384"), KSK, 14 },
	{ SHARED("ed25519"), KSK, ED25519 },
	{ SHARED("ed25519-zsk"), ZSK, ED25519 },
	{ SHARED("ed448"), KSK, 16 },
	{ SHARED("mldsa44"), KSK, ZW_MLDSA44 },
};

/* Two more, which have one tag. */
static const char *const colliding[] = { ZW_SHARED_PREFIX "same-tag1",
	ZW_SHARED_PREFIX "same-tag2" };

static_assert(ZW_COUNT(rows) + ZW_COUNT(shared) + ZW_COUNT(colliding) <=
	ZW_SUITE_KEYS_MAX,
    "too many keys");

static uint8_t
algorithm_of(const struct zw_suite *s, const struct row *row)
{
	return row->algorithm == ZW_MLDSA44 ? (uint8_t)s->ctx.codes.mldsa :
					      row->algorithm;
}

static struct zw_key *
generate(const struct zw_suite *s, const struct row *row, struct zw_error *e)
{
	uint8_t owner[ZW_NAME_MAX];
	struct zw_key_spec spec = { .owner = owner,
		.type = (row->flags & ZW_FLAG_HOST) != 0 ? ZW_KEY : ZW_DNSKEY,
		.flags = row->flags,
		.algorithm = algorithm_of(s, row),
		.bits = row->bits,
		.codes = &s->ctx.codes };
	struct zw_buf own_seed = { 0 };
	struct zw_key *key = NULL;

	if (row->adt)
		spec.flags |= zw_flag_bit(s->ctx.codes.adt);
	zw_putf(&own_seed, "%s/%s", s->seed,
	    row->twin != NULL ? row->twin : row->name);
	spec.seed = zw_buf_text(&own_seed);
	if (zw_buf_check(&own_seed, e) == 0 &&
	    zw_name_parse(owner, zw_text(row->owner), NULL, e) == 0)
		key = zw_key_derive(&spec, e);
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
zw_suite_keys_write(struct zw_suite *s, struct zw_error *e)
{
	for (size_t i = 0; i < s->nkeys; i++)
		if (write_key(s, &s->keys[i], e) != 0)
			return -1;
	return 0;
}

static int
add_key(struct zw_suite *s, const char *name, struct zw_key *key)
{
	if (key == NULL)
		return -1;
	s->keys[s->nkeys++] = (struct zw_suite_key){ name, key };
	return 0;
}

int
zw_suite_keys_make(struct zw_suite *s, struct zw_error *e)
{
	for (const struct row *row = rows; row < rows + ZW_COUNT(rows); row++)
		if (add_key(s, row->name, generate(s, row, e)) != 0)
			return -1;
	return 0;
}

struct zw_key *
zw_suite_key_again(const struct zw_suite *s, const struct zw_suite_key *k,
    struct zw_error *e)
{
	return generate(s, &rows[k - s->keys], e);
}

static struct zw_key *
candidate(const struct zw_suite *s, uint32_t number, struct zw_error *e)
{
	char name[32];

	(void)snprintf(name, sizeof(name), "same-tag/%" PRIu32, number);
	return generate(s, &(struct row){ name, ".", ZSK, ED25519 }, e);
}

/* Some 300 keys are enough for two of them to have one tag. */
static int
add_colliding(struct zw_suite *s, struct zw_error *e)
{
	uint32_t *seen = zw_alloc(UINT16_MAX + 1, sizeof(*seen), e);
	struct zw_key *key = NULL;
	uint32_t other = 0;

	for (uint32_t n = 1; seen != NULL && other == 0; n++) {
		zw_key_free(key);
		if ((key = candidate(s, n, e)) == NULL)
			break;
		other = seen[key->fields.tag];
		seen[key->fields.tag] = n;
	}
	free(seen);
	if (add_key(s, colliding[0], key) != 0)
		return -1;
	return add_key(s, colliding[1], candidate(s, other, e));
}

/* 1 if KEY is of SHA-1, and the system's policy forbids signing with that. */
static int
is_forbidden(const struct zw_suite *s, const struct zw_key *key,
    struct zw_error *e)
{
	struct zw_buf signature = { 0 };
	int status;

	if (key->fields.algorithm != ZW_RSASHA1 && key->fields.algorithm != 7)
		return 0;
	status = zw_sign(&s->ctx, key->secret, key->rr.rdata, &signature, e);
	zw_buf_free(&signature);
	return status != 0 && e->code == ZW_E_MEMORY ? -1 : status != 0;
}

int
zw_shared_keys_make(struct zw_suite *s, struct zw_error *e)
{
	for (size_t i = 0; i < ZW_COUNT(shared); i++) {
		const struct row *row = &shared[i];
		int forbidden;

		if (zw_algorithm_find(&s->ctx.codes, algorithm_of(s, row)) ==
		    NULL)
			continue;
		if (add_key(s, row->name, generate(s, row, e)) != 0 ||
		    (forbidden =
			    is_forbidden(s, s->keys[s->nkeys - 1].key, e)) < 0)
			return -1;
		if (forbidden > 0)
			zw_key_free(s->keys[--s->nkeys].key);
	}
	return add_colliding(s, e);
}
