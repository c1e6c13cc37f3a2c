#include <unistd.h>

#include "dnssec/keyring.h"

#include "base/file.h"

/*
 * Where a key and its revoked form both have files, the revoked one counts from
 * its publication on.
 */
static int
rank_of(const struct zw_role *role)
{
	if (!zw_key_is_revoked(role->key))
		return 0;
	return role->published || role->removed ? 1 : -1;
}

static void
drop(const struct zw_role *role)
{
	if (!role->borrowed)
		zw_key_free(role->key);
}

/*
 * Takes over the role's key.  A key has one role: the first that it is given,
 * unless a twin outranks it.
 */
static int
add_role(struct zw_keyring *ring, struct zw_role role, struct zw_error *e)
{

	for (size_t i = 0; i < ring->count; i++) {
		struct zw_role *twin = &ring->at[i];

		if (!zw_name_equal(twin->key->owner, role.key->owner) ||
		    !zw_dnskey_same(twin->key->rr.rdata, role.key->rr.rdata) ||
		    ((twin->key->fields.flags ^ role.key->fields.flags) &
			~ZW_FLAG_REVOKE) != 0)
			continue;
		if (rank_of(&role) > rank_of(twin)) {
			drop(twin);
			*twin = role;
		} else {
			drop(&role);
		}
		return 0;
	}
	if (ZW_APPEND(ring, e, role) == 0)
		return 0;
	drop(&role);
	return -1;
}

int
zw_keyring_add(struct zw_keyring *ring, struct zw_key *key, bool ref,
    struct zw_error *e)
{
	const bool sep = (key->fields.flags & ZW_FLAG_SEP) != 0;

	ring->has_ref |= ref;
	return add_role(ring,
	    (struct zw_role){ .key = key,
		.published = !ref,
		.ksk = sep,
		.zsk = !sep,
		.active = true,
		.ref = ref },
	    e);
}

int
zw_keyring_borrow(struct zw_keyring *ring, struct zw_role role,
    struct zw_error *e)
{
	role.borrowed = true;
	return add_role(ring, role, e);
}

/* Whether RR came from a key's file, and then its ROLE, whose key is new. */
static bool
read_source(const struct zw_ctx *ctx, const struct zw_rr *rr,
    struct zw_role *role)
{
	struct zw_error cause;
	struct zw_key *key;

	if (rr->at.file == NULL || !zw_is_key_path(rr->at.file, ".key"))
		return false;
	if ((key = zw_key_read_foreign(ctx, rr->at.file, &cause)) == NULL) {
		zw_warn(ctx, ZW_RULE_KEY_FILE, NULL,
		    "%s; the key's times are not heeded", cause.text);
		return false;
	}
	*role = zw_role_at(key, ctx->now);
	return true;
}

static int
add_foreign(struct zw_keyring *ring, const struct zw_ctx *ctx,
    const struct zw_rr *rr, struct zw_error *e)
{
	const struct zw_role *known = zw_keyring_find(ring, rr->rdata);
	struct zw_role role;
	if ((known != NULL && !known->foreign) || !read_source(ctx, rr, &role))
		return 0;
	if (role.removed)
		zw_note(ctx, "%s is deleted, and left out", rr->at.file);
	if (role.sync == ZW_SYNC_ON)
		role.sync = ZW_SYNC_UNSTATED;
	role.active = false;
	role.foreign = true;
	return add_role(ring, role, e);
}

int
zw_keyring_add_foreign(struct zw_keyring *ring, const struct zw_store *source,
    struct zw_error *e)
{
	struct zw_arena arena = { 0 };
	struct zw_node apex = { 0 };
	int status =
	    zw_store_find(source, ring->apex, ZW_SEEK_AT, &apex, &arena, e);
	const struct zw_rrset *keys = zw_node_find(&apex, ZW_DNSKEY);

	for (size_t i = 0; status >= 0 && keys != NULL && i < keys->count; i++)
		status = add_foreign(ring, source->ctx, &keys->rrs[i], e);
	zw_arena_free(&arena);
	return status < 0 ? -1 : 0;
}

bool
zw_key_is_withdrawn(const struct zw_ctx *ctx, const struct zw_rr *rr)
{
	struct zw_role role;
	bool found;

	if (rr->anchor_state != ZW_ANCHOR_TRUSTED)
		return true;
	if (!read_source(ctx, rr, &role))
		return false;
	found = role.removed || zw_key_is_revoked(role.key);
	if (found)
		zw_note(ctx, "%s is deleted or revoked, and left out",
		    rr->at.file);
	else if (zw_key_is_leaving_parent(role.key, ctx->now))
		zw_warn(ctx, ZW_RULE_CDS_ENDED, &rr->at,
		    "this key's CDS has ended, so its DS is to go");
	zw_key_free(role.key);
	return found;
}

struct scan {
	struct zw_keyring *ring;
	const struct zw_ctx *ctx;
	const uint8_t *apex;
	bool failed;
	struct zw_error first; /* failure */
};

static int
scan_key(void *arg, const char *path, struct zw_error *e)
{
	struct scan *s = arg;
	char public[PATH_MAX];
	struct zw_key *key;

	if (!zw_key_path_has_owner(path, s->apex))
		return 0;
	if (zw_is_key_path(path, ".private") &&
	    zw_key_path(public, NULL, path, ".key", e) == 0 &&
	    access(public, F_OK) != 0)
		zw_warn(s->ctx, ZW_RULE_KEY_FILE, NULL,
		    "%s has no .key beside it, and is not used", path);
	if (!zw_is_key_path(path, ".key"))
		return 0;
	if ((key = (s->ring->public_only ? zw_key_read_foreign :
					   zw_key_read)(s->ctx, path, e)) ==
	    NULL) {
		if (!s->failed)
			s->first = *e;
		s->failed = true;
		return 0;
	}
	if (key->rr.type == ZW_DNSKEY &&
	    (key->fields.flags & ZW_FLAG_ZONE) != 0)
		return add_role(s->ring, zw_role_at(key, s->ctx->now), e);
	zw_key_free(key);
	return 0;
}

int
zw_keyring_scan(struct zw_keyring *ring, const struct zw_ctx *ctx,
    const char *dir, const uint8_t *apex, struct zw_error *e)
{
	struct scan s = { ring, ctx, apex };

	if (zw_dir_each(dir, scan_key, &s, e) != 0)
		return -1;
	if (s.failed)
		*e = s.first;
	return s.failed ? -1 : 0;
}

void
zw_keyring_advance(struct zw_keyring *ring, int64_t now)
{
	for (size_t i = 0; i < ring->count; i++) {
		const bool borrowed = ring->at[i].borrowed;

		ring->at[i] = zw_role_at(ring->at[i].key, now);
		ring->at[i].borrowed = borrowed;
	}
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
		return zw_fail_as(e, ZW_E_NOT_ZONE_KEY,
		    "%s lacks the zone flag", key->path);
	return 0;
}

int
zw_keyring_close(struct zw_keyring *ring, const struct zw_ctx *ctx,
    const uint8_t *apex, struct zw_error *e)
{
	struct zw_tokens tokens = { 0 };
	bool any = false;

	zw_name_copy(ring->apex, apex);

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
	if (!any && !(ring->may_be_idle && zw_keyring_is_idle(ring)))
		return zw_fail(e, "no active key with a private half for %s",
		    ZW_NAME(apex));
	return 0;
}

bool
zw_keyring_is_idle(const struct zw_keyring *ring)
{
	for (size_t i = 0; i < ring->count; i++)
		if (ring->at[i].published || ring->at[i].active)
			return false;
	return true;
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
		drop(&ring->at[i]);
	free(ring->at);
}

uint16_t
zw_keyring_next_flags(const struct zw_keyring *ring,
    const struct zw_codes *codes, bool ksk, bool adt)
{
	const uint16_t flag = zw_flag_bit(codes->adt);

	for (size_t i = 0; i < ring->count; i++)
		adt |= ring->at[i].published &&
		    (ring->at[i].key->fields.flags & flag) != 0;
	return ZW_FLAG_ZONE | (ksk ? ZW_FLAG_SEP : 0) | (adt ? flag : 0);
}
