/* Which zones a directory has keys of. */
#include <stdlib.h>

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

static const char *
name_of(const char *path)
{
	return path + zw_dir_length(path);
}

static int
list_file(void *arg, const char *path, struct zw_error *e)
{
	struct zw_key_listing *l = arg;

	if (!zw_is_key_path(path, ".key") &&
	    !zw_is_key_path(path, ".private") &&
	    !zw_is_key_path(path, ".state"))
		return 0;
	path = zw_arena_copy(&l->arena, path, strlen(path) + 1, e);
	return path != NULL ? ZW_APPEND(&l->paths, e, path) : -1;
}

static int
by_name(const void *a, const void *b)
{
	return strcasecmp(name_of(*(const char *const *)a),
	    name_of(*(const char *const *)b));
}

int
zw_key_listing_load(struct zw_key_listing *l, const char *dir,
    struct zw_error *e)
{
	if (zw_dir_each(dir, list_file, l, e) != 0)
		return -1;
	if (l->paths.count > 0)
		qsort(l->paths.at, l->paths.count, sizeof(*l->paths.at),
		    by_name);
	return 0;
}

int
zw_key_listing_each(const struct zw_key_listing *l, const uint8_t *owner,
    int (*visit)(void *arg, const char *path, struct zw_error *e), void *arg,
    struct zw_error *e)
{
	char prefix[ZW_NAME_TEXT_SIZE];
	size_t low = 0, high = l->paths.count;
	int status = 0;

	zw_key_prefix(prefix, owner);
	while (low < high) {
		const size_t middle = low + (high - low) / 2;

		if (strcasecmp(name_of(l->paths.at[middle]), prefix) < 0)
			low = middle + 1;
		else
			high = middle;
	}
	while (status == 0 && low < l->paths.count &&
	    zw_key_path_has_owner(l->paths.at[low], owner))
		status = visit(arg, l->paths.at[low++], e);
	return status;
}

void
zw_key_listing_free(struct zw_key_listing *l)
{
	free(l->paths.at);
	zw_arena_free(&l->arena);
}
