/* Giving a zone up. */
#include <sys/stat.h>

#include <errno.h>
#include <stdio.h>

#include "base/file.h"
#include "publish/publishing.h"
#include "state/record.h"

/*
 * When no cache can have a DS for one of our keys; ZW_NEVER until the parent is
 * seen without.
 */
static int
find_end_of_ds(const struct zw_zone_state *s, int64_t *end, struct zw_error *e)
{
	const struct zw_ledger *l = &s->ledger;
	const uint64_t ours = zw_ledger_served(l, ZW_CACHED_DNSKEY).signers;

	/*
	 * It may have followed the CDS, or been sent the DS, since the last
	 * look.
	 */
	*end = (ours != 0 || (!l->served.exists && s->status.expires != 0)) &&
		l->parent_seen < s->ctx->now - ZW_DAY ?
	    ZW_NEVER :
	    0;
	for (size_t i = 0; i < l->cache.entries.count; i++) {
		const struct zw_cached *ds = &l->cache.entries.at[i];
		uint64_t keys;

		if (zw_cache_follow(&l->cache, ds->ds, &keys, e) != 0)
			return -1;
		if (ds->kind == ZW_CACHED_DS && ds->source == ZW_SEEN &&
		    (keys & ours) != 0)
			*end = ZW_MAX(*end, zw_ledger_expiry(l, ds));
	}
	return 0;
}

static int
archive(const char *path, const char *folder, int64_t now, struct zw_error *e)
{
	char dir[PATH_MAX], to[PATH_MAX];

	if (zw_path(dir, e, "%s/.archive", folder) != 0 ||
	    zw_path(to, e, "%s/%s.%s", dir, ZW_STAMP(now),
		path + zw_dir_length(path)) != 0)
		return -1;
	if (zw_is_missing(path))
		return 0;
	if ((mkdir(dir, 0777) != 0 && errno != EEXIST) || rename(path, to) != 0)
		return zw_fail_errno(e, "cannot move %s to %s", path, to);
	return 0;
}

int
zw_publishing_forget(struct zw_publishing *z, struct zw_error *e)
{
	const struct zw_publish_params *p = z->params;
	struct zw_zone_state *s = &z->state;
	int64_t end;

	if (!z->member->is_gone)
		return zw_fail(e,
		    "it is not given up while %s is its source, since the next "
		    "run would sign it again",
		    z->member->source);
	if (find_end_of_ds(s, &end, e) != 0)
		return -1;
	if (end > z->ctx.now &&
	    zw_refuse(&z->ctx, ZW_RULE_FORGET, NULL, e,
		"it is not safe to give up, since %s%s",
		end == ZW_NEVER ? "the parent has not been seen without its DS "
				  "in the last day" :
				  "caches may have its DS until ",
		end == ZW_NEVER ? "" : ZW_TIME(end)) != 0)
		return -1;
	zw_publishing_say(z, "%s given up, and %s/.archive has its state",
	    p->dry_run ? "would be" : "is", p->state);
	z->outcome.health.result = ZW_CHANGED;
	if (p->dry_run)
		return 0;
	zw_record(s, "forget",
	    json_pack("{ss}", "text", "the zone is given up"));
	if (archive(z->outcome.file, p->out, z->ctx.now, e) != 0)
		return -1;
	zw_lock_release(s->lock);
	return archive(z->paths.dir, p->state, z->ctx.now, e);
}
