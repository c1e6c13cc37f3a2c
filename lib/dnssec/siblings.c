#include "dnssec/siblings.h"

#include "base/clock.h"
#include "base/file.h"
#include "dnssec/keyring.h"

/* A key that cannot be read is the signer's to complain of. */
static struct zw_keyring
scan(const struct zw_ctx *ctx, const char *dir, const uint8_t *owner)
{
	const struct zw_ctx silent = { .now = ctx->now, .codes = ctx->codes };
	struct zw_keyring ring = { .public_only = true };
	struct zw_error ignored;

	(void)zw_keyring_scan(&ring, &silent, dir, owner, &ignored);
	return ring;
}

static struct zw_keyring
scan_beside(const struct zw_ctx *ctx, const char *path, const uint8_t *owner)
{
	char dir[PATH_MAX];
	struct zw_error ignored;

	if (zw_path(dir, &ignored, "%.*s.", zw_dir_length(path), path) != 0)
		return (struct zw_keyring){ 0 };
	return scan(ctx, dir, owner);
}

size_t
zw_zone_algorithms(const struct zw_ctx *ctx, const char *dir,
    const uint8_t *owner, uint8_t *algorithm)
{
	struct zw_keyring ring = scan(ctx, dir, owner);
	bool seen[UINT8_MAX + 1] = { false };
	size_t count = 0;

	for (size_t i = 0; i < ring.count; i++) {
		if (ring.at[i].removed)
			continue;
		*algorithm = ring.at[i].key->fields.algorithm;
		count += !seen[*algorithm];
		seen[*algorithm] = true;
	}
	zw_keyring_free(&ring);
	return count;
}

int
zw_check_not_zsk(const struct zw_ctx *ctx, const struct zw_rr *rr,
    struct zw_error *e)
{
	struct zw_keyring ring;
	const struct zw_role *own;
	int status = 0;

	if (zw_dnskey_has(rr->rdata, ZW_FLAG_SEP) || rr->at.file == NULL ||
	    !zw_is_key_path(rr->at.file, ".key"))
		return 0;
	ring = scan_beside(ctx, rr->at.file, rr->owner);
	own = zw_keyring_find(&ring, rr->rdata);
	for (size_t i = 0;
	     own != NULL && !zw_key_is_ksk(own->key) && i < ring.count; i++) {
		const struct zw_key *key = ring.at[i].key;

		if (zw_key_is_ksk(key) && !ring.at[i].removed &&
		    !zw_key_is_revoked(key))
			status = zw_fail_as(e, ZW_RULE_DS_FOR_ZSK,
			    "%s is a ZSK, and KSK %u signs the zone's keys",
			    rr->at.file, key->fields.tag);
	}
	zw_keyring_free(&ring);
	return status;
}

/* Whether a DS for the key leads into the zone at that TIME. */
static bool
is_entry_at(struct zw_key *key, int64_t time)
{
	const uint16_t flags = key->fields.flags;
	const struct zw_role role = zw_role_at(key, time);
	const bool is_revoked = zw_key_is_revoked(key);

	zw_key_set_flags(key, flags);
	return role.ksk && role.published && !is_revoked;
}

/* RING has the key as it was, and the zone's others. */
static bool
ends_last_ksk(const struct zw_keyring *ring, struct zw_key *key, int64_t time)
{
	bool was_entry = false;

	for (size_t i = 0; i < ring->count; i++) {
		if (!is_entry_at(ring->at[i].key, time))
			continue;
		if (!zw_dnskey_same(ring->at[i].key->rr.rdata, key->rr.rdata))
			return false;
		was_entry = true;
	}
	return was_entry && !is_entry_at(key, time);
}

static int
check_last_ksk(const struct zw_ctx *ctx, struct zw_key *key,
    const struct zw_timing *changes, struct zw_error *e)
{
	struct zw_keyring ring = scan_beside(ctx, key->path, key->owner);
	int64_t end = ends_last_ksk(&ring, key, ctx->now) ? ctx->now : ZW_NEVER;

	for (enum zw_event event = 0; event < ZW_EVENTS; event++) {
		const int64_t at = changes->at[event];

		if (changes->has[event] && at > ctx->now && at < end &&
		    ends_last_ksk(&ring, key, at))
			end = at;
	}
	zw_keyring_free(&ring);
	return end == ZW_NEVER ?
	    0 :
	    zw_refuse(ctx, ZW_RULE_LAST_KSK, NULL, e,
		"%s: from %s on, no KSK would sign the keys of %s", key->path,
		ZW_TIME(end), ZW_NAME(key->owner));
}

/* named keeps a key beyond its Delete time until that is safe. */
static bool
is_revived(const struct zw_key *key, const struct zw_timing *changes,
    int64_t now)
{
	return zw_timing_past(&key->timing, ZW_DELETE, now) &&
	    !zw_state_is_present(key->state.of[ZW_STATE_DNSKEY]) &&
	    changes->has[ZW_DELETE] && changes->at[ZW_DELETE] > now;
}

int
zw_key_retime_safely(const struct zw_ctx *ctx, struct zw_key *key,
    const struct zw_timing *changes, struct zw_error *e)
{
	/* Where this is allowed, zw_key_retime() warns of it. */
	if (is_revived(key, changes, ctx->now) &&
	    !ctx->waived[ZW_RULE_KEY_REVIVED])
		return zw_fail_as(e, ZW_RULE_KEY_REVIVED,
		    "%s was deleted at %s, and would be back in the zone",
		    key->path, ZW_TIME(key->timing.at[ZW_DELETE]));
	zw_key_retime(ctx, key, changes);
	return check_last_ksk(ctx, key, changes, e);
}
