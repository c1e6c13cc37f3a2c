#include "dnssec/keyring.h"

#include "base/file.h"

static bool
is_revoked(const struct zw_key *key)
{
	return (key->fields.flags & ZW_FLAG_REVOKE) != 0;
}

/* A revoked twin outranks its key once it is due, and until then yields. */
static int
rank_of(const struct zw_role *role)
{
	if (!is_revoked(role->key))
		return 0;
	return role->published || role->removed ? 1 : -1;
}

/*
 * Takes over the role's key.  A key has one role: the first that it is given,
 * unless a twin outranks it.
 */
static int
add_role(struct zw_keyring *ring, struct zw_role role, struct zw_error *e)
{
	struct zw_role *slot;

	for (size_t i = 0; i < ring->count; i++) {
		struct zw_role *twin = &ring->at[i];

		if (!zw_name_equal(twin->key->owner, role.key->owner) ||
		    !zw_dnskey_same(twin->key->rr.rdata, role.key->rr.rdata) ||
		    ((twin->key->fields.flags ^ role.key->fields.flags) &
			~ZW_FLAG_REVOKE) != 0)
			continue;
		if (rank_of(&role) > rank_of(twin)) {
			zw_key_free(twin->key);
			*twin = role;
		} else {
			zw_key_free(role.key);
		}
		return 0;
	}
	if ((slot = ZW_PUSH(ring, e)) == NULL) {
		zw_key_free(role.key);
		return -1;
	}
	*slot = role;
	return 0;
}

int
zw_keyring_add(struct zw_keyring *ring, const struct zw_ctx *ctx,
    const char *path, bool ref, struct zw_error *e)
{
	struct zw_role role = { .key = zw_key_read(ctx, path, e),
		.published = !ref,
		.active = true,
		.ref = ref };

	return role.key != NULL ? add_role(ring, role, e) : -1;
}

static enum zw_sync
sync_at(const struct zw_timing *timing, int64_t now)
{
	if (zw_timing_past(timing, ZW_SYNC_DELETE, now))
		return ZW_SYNC_OFF;
	if (!timing->has[ZW_SYNC_PUBLISH])
		return ZW_SYNC_UNSTATED;
	return timing->at[ZW_SYNC_PUBLISH] <= now ? ZW_SYNC_ON : ZW_SYNC_OFF;
}

static struct zw_role
role_at(struct zw_key *key, int64_t now)
{
	const struct zw_timing *t = &key->timing;
	struct zw_role role = { .key = key, .sync = sync_at(t, now) };
	bool timed = false, started;

	for (size_t event = 0; event < ZW_EVENTS; event++)
		timed |= t->has[event];
	if (zw_timing_past(t, ZW_DELETE, now)) {
		role.removed = true;
		return role;
	}
	started = !timed || zw_timing_past(t, ZW_ACTIVATE, now);
	role.published =
	    t->has[ZW_PUBLISH] ? t->at[ZW_PUBLISH] <= now : started;
	role.active = started && !zw_timing_past(t, ZW_INACTIVE, now);
	if (zw_timing_past(t, ZW_REVOKE, now))
		zw_key_set_flags(key, key->fields.flags | ZW_FLAG_REVOKE);
	else if (t->has[ZW_REVOKE] && is_revoked(key))
		role.published = role.active = false;
	/* A revocation counts only if the key signs it (RFC 5011 2.1). */
	if (is_revoked(key))
		role.active = role.published;
	role.active &= key->has_private;
	return role;
}

struct scan {
	struct zw_keyring *ring;
	const struct zw_ctx *ctx;
	const uint8_t *apex;
};

static int
scan_key(void *arg, const char *path, struct zw_error *e)
{
	const struct scan *s = arg;
	struct zw_key *key;

	if (!zw_is_key_path(path, ".key") ||
	    !zw_key_path_has_owner(path, s->apex))
		return 0;
	if ((key = zw_key_read(s->ctx, path, e)) == NULL)
		return -1;
	if (key->rr.type == ZW_DNSKEY &&
	    (key->fields.flags & ZW_FLAG_ZONE) != 0)
		return add_role(s->ring, role_at(key, s->ctx->now), e);
	zw_key_free(key);
	return 0;
}

int
zw_keyring_scan(struct zw_keyring *ring, const struct zw_ctx *ctx,
    const char *dir, const uint8_t *apex, struct zw_error *e)
{
	return zw_dir_each(dir, scan_key, &(struct scan){ ring, ctx, apex }, e);
}

static int
check_role(const struct zw_role *role, const uint8_t *apex, struct zw_error *e)
{
	const struct zw_key *key = role->key;

	if (key->rr.type != ZW_DNSKEY ||
	    key->fields.protocol != ZW_PROTOCOL_DNSSEC)
		return zw_fail(e, "%s is not a DNSKEY of protocol 3",
		    key->path);
	if (role->ref)
		return 0;
	if (!zw_name_equal(key->owner, apex))
		return zw_fail(e, "%s is a key of %s, not of the zone %s",
		    key->path, ZW_NAME(key->owner), ZW_NAME(apex));
	if ((key->fields.flags & ZW_FLAG_ZONE) == 0)
		return zw_fail(e,
		    "%s lacks the zone flag: is it for --ref-key?", key->path);
	return 0;
}

int
zw_keyring_close(struct zw_keyring *ring, const struct zw_ctx *ctx,
    const uint8_t *apex, struct zw_error *e)
{
	struct zw_tokens tokens = { 0 };
	bool any = false;

	for (size_t i = 0; i < ring->count; i++)
		if (check_role(&ring->at[i], apex, e) != 0)
			return -1;
	for (size_t i = 0; i < ring->count; i++) {
		const struct zw_role *role = &ring->at[i];

		if (role->active &&
		    zw_key_unlock_among(ctx, role->key, &tokens, e) != 0)
			return -1;
		any |= role->active;
	}
	if (!any)
		return zw_fail(e, "no active key with a private half for %s",
		    ZW_NAME(apex));
	return 0;
}

const struct zw_role *
zw_keyring_find(const struct zw_keyring *ring, struct zw_bytes dnskey)
{
	const struct zw_role *found = NULL;

	for (size_t i = 0; i < ring->count; i++) {
		struct zw_bytes own = ring->at[i].key->rr.rdata;

		if (zw_bytes_equal(own, dnskey))
			return &ring->at[i];
		if (zw_dnskey_same(own, dnskey))
			found = &ring->at[i];
	}
	return found;
}

void
zw_keyring_free(struct zw_keyring *ring)
{
	for (size_t i = 0; i < ring->count; i++)
		zw_key_free(ring->at[i].key);
	free(ring->at);
}

struct census {
	const struct zw_ctx *ctx;
	struct zw_key *first;
};

/* 1 at the first key of a second owner. */
static int
count_owner(void *arg, const char *path, struct zw_error *e)
{
	struct census *c = arg;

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
	struct census c = { ctx, NULL };
	int status = zw_dir_each(dir, count_owner, &c, e);
	bool found = status == 0 && c.first != NULL;

	if (found)
		zw_name_copy(owner, c.first->owner);
	zw_key_free(c.first);
	return status < 0 ? -1 : found;
}
