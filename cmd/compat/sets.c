/*
 * The dsset- and keyset- files, through which a child's DS reaches its parent.
 */
#include <errno.h>
#include <unistd.h>

#include "base/codec.h"
#include "base/file.h"
#include "compat/signzone.h"
#include "dnssec/ds.h"

/* Scripts cut these lines into words, so the digest is split as BIND does. */
#define DIGEST_WORD 28

int
zw_signzone_set_path(char *path, const char *dir, const char *prefix,
    const uint8_t *zone, struct zw_error *e)
{
	char name[ZW_NAME_TEXT_SIZE];
	int len = (int)strlen(zw_key_prefix(name, zone));

	return zw_path(path, e, "%s/%s%.*s", dir != NULL ? dir : ".", prefix,
	    len - 2, name + 1);
}

static int
put_ds(struct zw_buf *b, const struct zw_key *key, struct zw_error *e)
{
	uint8_t ds[ZW_DS_MAX];
	int len = zw_ds_make(ds, &key->rr, ZW_DS_SHA256, e);

	if (len < 0)
		return -1;
	zw_putf(b, "%s\t\tIN DS %u %u %u", ZW_NAME(key->owner), key->fields.tag,
	    key->fields.algorithm, ZW_DS_SHA256);
	for (int at = 4; at < len; at += DIGEST_WORD) {
		zw_put8(b, ' ');
		zw_encode(b, ZW_HEX,
		    (struct zw_bytes){ ds + at,
			(size_t)ZW_MIN(DIGEST_WORD, len - at) });
	}
	zw_put8(b, '\n');
	return 0;
}

/* A KSK that is yet to be published is listed, for a double-DS rollover. */
static bool
is_listed(const struct zw_role *role, bool smart)
{
	return (role->published || role->active || (smart && !role->removed)) &&
	    (role->key->fields.flags & ZW_FLAG_REVOKE) == 0;
}

static int
write_set(const struct zw_store *zone, const char *dir, const char *prefix,
    const struct zw_buf *text, struct zw_error *e)
{
	char path[PATH_MAX];

	if (zw_buf_check(text, e) != 0 ||
	    zw_signzone_set_path(path, dir, prefix, zone->apex, e) != 0)
		return -1;
	return zw_output_replace(path, zw_buf_bytes(text), e);
}

int
zw_signzone_write_sets(const struct zw_signzone_keys *keys,
    const struct zw_store *zone, const struct zw_signzone_params *p,
    bool keyset, struct zw_error *e)
{
	const struct zw_style style = { &zone->ctx->codes, ZW_FORM_NATIVE };
	struct zw_buf ds = { 0 }, dnskeys = { 0 };
	uint64_t listed = 0;
	int status = 0;

	for (size_t i = 0; i < keys->ring.count; i++)
		listed |= (uint64_t)is_listed(&keys->ring.at[i], p->smart) << i;
	if ((listed & keys->ksks) != 0)
		listed &= keys->ksks;
	for (size_t i = 0; status == 0 && i < keys->ring.count; i++) {
		struct zw_rr rr = keys->ring.at[i].key->rr;

		if ((listed >> i & 1) == 0)
			continue;
		rr.ttl = zw_denial_ttl(zone, ZW_CHAIN_NSEC);
		zw_rr_print(&dnskeys, style, &rr);
		status = put_ds(&ds, keys->ring.at[i].key, e);
	}
	if (status == 0)
		status = write_set(zone, p->ds_dir, "dsset-", &ds, e);
	if (status == 0 && keyset)
		status = write_set(zone, p->ds_dir, "keyset-", &dnskeys, e);
	zw_buf_free(&ds);
	zw_buf_free(&dnskeys);
	return status;
}

struct child {
	struct zw_store *into;
	const struct zw_rr *ns;
	uint16_t type; /* that the file should have */
	size_t found;
};

static int
take_ds(void *arg, const struct zw_rr *rr, struct zw_error *e)
{
	struct child *c = arg;
	struct zw_rr ds = *c->ns;
	uint8_t digest[ZW_DS_MAX];
	int len;

	if (rr->type != c->type || !zw_name_equal(rr->owner, ds.owner))
		return 0;
	ds.type = ZW_DS;
	ds.rdata = rr->rdata;
	ds.at = rr->at;
	if (rr->type == ZW_DNSKEY) {
		if ((len = zw_ds_make(digest, rr, ZW_DS_SHA256, e)) < 0)
			return -1;
		ds.rdata = (struct zw_bytes){ digest, (size_t)len };
	}
	c->found++;
	return zw_store_add(c->into, &ds, e);
}

static int
read_set(struct child *c, const char *dir, const char *prefix, uint16_t type,
    struct zw_error *e)
{
	char path[PATH_MAX];
	const struct zw_input in = { .paths = (const char *[]){ path },
		.count = 1,
		.fallback = c->ns->owner,
		.no_include = true,
		.may_be_empty = true };

	c->type = type;
	if (zw_signzone_set_path(path, dir, prefix, c->ns->owner, e) != 0)
		return -1;
	if (access(path, F_OK) != 0 &&
	    (errno == ENOENT || errno == ENAMETOOLONG))
		return 0;
	return zw_read(c->into->ctx, &in, take_ds, c, e);
}

int
zw_signzone_add_ds(struct zw_store *into, const struct zw_rr *ns,
    const char *dir, struct zw_error *e)
{
	struct child c = { into, ns };

	if (read_set(&c, dir, "dsset-", ZW_DS, e) != 0)
		return -1;
	return c.found > 0 ? 0 : read_set(&c, dir, "keyset-", ZW_DNSKEY, e);
}
