/* Reading one zone's source. */
#include <sys/stat.h>

#include "base/file.h"
#include "publish/publishing.h"

static int
load(struct zw_publishing *z, struct zw_error *e)
{
	const struct zw_member *m = z->member;
	const struct zw_proofreader proofreader =
	    zw_remarks_reader(&z->remarks);
	struct zw_input in = zw_member_input(m, z->params);
	struct stat file;

	if (m->no_source != NULL)
		return zw_fail_as(e, m->cause, "%s", m->no_source);
	z->remarks.ctx = &z->ctx;
	in.proofreader = &proofreader;
	if (stat(m->source, &file) != 0)
		return zw_fail_errno(e, "%s", m->source);
	if (!S_ISREG(file.st_mode))
		return zw_fail(e, "%s is no regular file or readable folder",
		    m->source);
	if ((z->source = zw_store_load_hashed(&z->ctx, &in, ZW_STORE_ZONE,
		 &z->source_sum, e)) == NULL)
		return -1;
	if (m->zone != NULL && zw_name_equal(z->source->apex, m->zone))
		return 0;
	zw_error_set(e, NULL, "%s is now the zone %s", m->source,
	    ZW_NAME(z->source->apex));
	zw_store_free(z->source);
	z->source = NULL;
	return -1;
}

int
zw_publishing_load_source(struct zw_publishing *z, struct zw_error *e)
{
	if (!z->tried_source)
		(void)load(z, &z->no_source);
	z->tried_source = true;
	if (z->source == NULL)
		*e = z->no_source;
	return z->source != NULL ? 0 : -1;
}

const struct zw_store *
zw_publishing_compose(struct zw_publishing *z, struct zw_error *e)
{
	if (zw_publishing_load_source(z, e) != 0)
		return NULL;
	if (!z->inputs.is_whole) {
		zw_inputs_free(&z->inputs);
		zw_put_absolute(&z->inputs.source, z->members->cwd,
		    z->member->source);
		zw_put_absolute(&z->inputs.out, z->members->cwd,
		    z->params->out);
		z->inputs.is_whole = zw_publishing_delegate(z, e) == 0;
	}
	return !z->inputs.is_whole ? NULL :
	    z->zone != NULL	   ? z->zone :
				     z->source;
}

static int
find_part(void *arg, const char *path, struct zw_error *e)
{
	const struct zw_publishing *z = arg;
	char public[PATH_MAX];

	if (!zw_key_path_has_owner(path, z->member->zone) ||
	    zw_key_path(public, NULL, path, ".key", e) != 0 ||
	    !zw_is_missing(public))
		return 0;
	return zw_fail(e, "%s is part of a key", path);
}

int
zw_publishing_check_first_keys(struct zw_publishing *z, struct zw_error *e)
{
	const struct zw_zone_state *s = &z->state;
	struct zw_error sign;

	if (zw_types_has(&z->source->types, ZW_RRSIG) && z->release.npeers == 0)
		zw_error_set(&sign, NULL, "%s is signed", z->member->source);
	else if (z->member->old_keys != NULL && z->release.npeers == 0)
		zw_error_set(&sign, NULL, "%s", z->member->old_keys);
	else if (!s->ledger.served.exists && s->status.expires != 0)
		zw_error_set(&sign, NULL,
		    "it has been published with signatures");
	else if (zw_is_missing(z->paths.keys) ||
	    zw_dir_each(z->paths.keys, find_part, z, &sign) == 0)
		return 0;
	/*
	 * A check of the sources, as before a merge, has no state to look at.
	 */
	if (z->params->dry_run && zw_is_missing(z->params->state))
		z->ctx.waived[ZW_RULE_NEW_KEYS] = true;
	return zw_refuse(&z->ctx, ZW_RULE_NEW_KEYS, NULL, e,
	    "%s, so the zone may have keys, and new ones would not match "
	    "its DS: copy them into %s",
	    sign.text, z->paths.keys);
}

/*
 * named keeps the updates of a dynamic zone there, and writes them out later.
 */
void
zw_publishing_review_source(struct zw_publishing *z)
{
	const struct zw_member *m = z->member;
	struct stat source, journal;
	struct zw_error ignored;
	char path[PATH_MAX];

	if (zw_path(path, &ignored, "%s.jnl", m->source) == 0 &&
	    stat(path, &journal) == 0 && stat(m->source, &source) == 0 &&
	    journal.st_mtime > source.st_mtime)
		zw_warn(&z->ctx, ZW_RULE_JOURNAL, NULL,
		    "the journal %s is newer than the source, which may lack "
		    "its updates: have named write them out with rndc sync",
		    path);
	if (m->lacks_policy)
		zw_warn(&z->ctx, ZW_RULE_NO_POLICY, NULL,
		    "the configuration leaves it out or gives it no policy, so "
		    "it keeps its stored settings: to unsign it, give it the "
		    "policy insecure");
}

/* They are written with the first version, so a refused run leaves none. */
int
zw_publishing_copy_keys(struct zw_publishing *z, struct zw_error *e)
{
	const char *const *paths = z->member->key_files;
	struct zw_zone_state *s = &z->state;

	for (; paths != NULL && *paths != NULL; paths++) {
		struct zw_key *key;

		if (!zw_is_key_path(*paths, ".key"))
			continue;
		if ((key = zw_key_read(&z->ctx, *paths, e)) == NULL)
			return -1;
		if (key->rr.type != ZW_DNSKEY ||
		    zw_keyring_find(&s->ring, key->rr.rdata) != NULL) {
			zw_key_free(key);
			continue;
		}
		zw_publishing_say(z, "copy %s into the state", key->path);
		if (zw_state_adopt_key(s, key, e) != 0)
			return -1;
	}
	return 0;
}
