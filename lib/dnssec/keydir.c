/* Which zones a directory has keys of. */
#include "base/file.h"
#include "dnssec/keyring.h"

struct owner_search {
	const struct zw_ctx *ctx;
	struct zw_key *first;
};

/* 1 at the first key of a second owner. */
static int
count_owner(void *arg, const char *path, struct zw_error *e)
{
	struct owner_search *c = arg;

	if (!zw_is_key_path(path, ".key"))
		return 0;
	if (c->first != NULL)
		return !zw_key_path_has_owner(path, c->first->owner);
	/* Another zone's key may be damaged, or not ours to read. */
	return (c->first = zw_key_read(c->ctx, path, e)) == NULL;
}

int
zw_key_dir_owner(const struct zw_ctx *ctx, const char *dir, uint8_t *owner,
    struct zw_error *e)
{
	struct owner_search c = { ctx, NULL };
	int status = zw_dir_each(dir, count_owner, &c, e);
	bool found = status == 0 && c.first != NULL;

	if (found)
		zw_name_copy(owner, c.first->owner);
	zw_key_free(c.first);
	return status < 0 ? -1 : found;
}

struct listing {
	const struct zw_ctx *ctx;
	struct zw_buf *zones;
	uint8_t last[ZW_NAME_MAX];
};

/* The files come in order, so those of one zone are together. */
static int
list_zone(void *arg, const char *path, struct zw_error *e)
{
	struct listing *l = arg;
	struct zw_key *key;

	if (!zw_is_key_path(path, ".key") ||
	    (l->zones->len > 0 && zw_key_path_has_owner(path, l->last)))
		return 0;
	if ((key = zw_key_read_foreign(l->ctx, path, e)) == NULL)
		return -1;
	if (key->rr.type == ZW_DNSKEY &&
	    (key->fields.flags & ZW_FLAG_ZONE) != 0) {
		zw_name_copy(l->last, key->owner);
		zw_put_bytes(l->zones, zw_name_bytes(key->owner));
	}
	zw_key_free(key);
	return zw_buf_check(l->zones, e);
}

int
zw_key_dir_zones(const struct zw_ctx *ctx, const char *dir,
    struct zw_buf *zones, struct zw_error *e)
{
	return zw_dir_each(dir, list_zone, &(struct listing){ ctx, zones }, e);
}
