/*
 * From a plan to the files, in an order in which any prefix leaves keys that
 * sign.
 */
#include <errno.h>
#include <unistd.h>

#include "base/file.h"
#include "rollover/planning.h"

static int
check_writable(const char *dir, struct zw_error *e)
{
	if (access(dir, W_OK | X_OK) != 0 && errno != ENOENT)
		return zw_fail_errno(e, "cannot write in %s", dir);
	return 0;
}

/* A key must not begin its work only for the signer to find that it cannot. */
static int
check_secrets(struct zw_plan *p, struct zw_error *e)
{
	struct zw_tokens tokens = { 0 };

	ZW_EACH_KEY(k, p) {
		if (k->key != NULL &&
		    (k->taken[ZW_DO_ACTIVATE] != 0 ||
			k->taken[ZW_DO_PUBLISH] != 0)) {
			if (zw_key_unlock_among(p->ctx, k->key, &tokens, e) !=
			    0)
				return -1;
		}
	}
	/* Their files are to keep the form that they have, encrypted or not. */
	ZW_EACH_KEY(k, p) {
		if (k->key != NULL) {
			zw_secret_free(k->key->secret);
			k->key->secret = NULL;
		}
	}
	return 0;
}

/* 1 if a key that K takes over from is in a token, whose URI is appended. */
static int
inherit_token(const struct zw_plan *p, const struct zw_plan_key *k,
    struct zw_buf *uri, struct zw_error *e)
{
	int found = 0;

	ZW_EACH_KEY(old, p) {
		if (found == 0 && old->taken[ZW_DO_RETIRE] != 0 &&
		    old->key != NULL && old->key->has_private &&
		    ((old->state.ksk && k->state.ksk) ||
			(old->state.zsk && k->state.zsk)))
			found = zw_key_token(old->key, uri, e);
	}
	return found;
}

static int
create(struct zw_plan *p, struct zw_plan_key *k, struct zw_error *e)
{
	const struct zw_kasp_key *job = k->job;
	struct zw_key_spec spec = { p->ledger.cache.apex, ZW_DNSKEY,
		zw_dnskey_unpack(k->rdata).flags, job->algorithm, job->bits,
		.timing = k->timing, .state = &k->state,
		.token = p->params.token != NULL ? p->params.token : job->token,
		.ttl = p->params.kasp->dnskey_ttl, .tag_min = job->tag_min,
		.tag_max = job->tag_max };
	struct zw_buf uri = { 0 };
	int inherited = spec.token == NULL ? inherit_token(p, k, &uri, e) : 0;
	struct zw_key *key = NULL;

	if (inherited > 0)
		spec.token = zw_buf_text(&uri);
	if (inherited >= 0)
		key = zw_key_create(p->ctx, &spec, p->params.dir, e);
	zw_buf_free(&uri);
	if (key == NULL || zw_keyring_add(&p->ring, key, false, e) != 0)
		return -1;
	k->key = key;
	k->rdata = key->rr.rdata;
	return 0;
}

static int
save(struct zw_plan *p, struct zw_plan_key *k, struct zw_error *e)
{
	struct zw_plan_key *old =
	    k->replaces != 0 ? &p->keys.at[k->replaces - 1] : NULL;

	if (old != NULL)
		k->state.predecessor = 1 + old->key->fields.tag;
	if (k->key != NULL) {
		k->key->state = k->state;
		k->key->timing = k->timing;
	}
	if ((k->key != NULL ? zw_key_save(k->key, e) : create(p, k, e)) != 0)
		return -1;
	if (old != NULL)
		old->state.successor = 1 + k->key->fields.tag;
	return 0;
}

/* What comes is written before what goes, and a KSK can sign alone. */
static int
turn_of(const struct zw_plan_key *k)
{
	return zw_is_coming(k) ? (k->state.ksk ? 0 : 1) :
				 (k->state.ksk ? 3 : 2);
}

int
zw_plan_apply(struct zw_plan *p, struct zw_error *e)
{
	const char *ledger = p->params.ledger_path;
	char beside[PATH_MAX], archive[PATH_MAX];

	if (zw_path(beside, e, "%.*s.", zw_dir_length(ledger), ledger) != 0 ||
	    zw_path(archive, e, "%s/archive", p->params.dir) != 0 ||
	    check_writable(p->params.dir, e) != 0 ||
	    (p->saw_parent && check_writable(beside, e) != 0) ||
	    check_secrets(p, e) != 0)
		return -1;
	for (int turn = 0; turn < 4; turn++)
		ZW_EACH_KEY(k, p) {
			if (k->managed && k->changed && turn_of(k) == turn &&
			    save(p, k, e) != 0)
				return -1;
		}
	ZW_EACH_KEY(k, p) {
		if (k->taken[ZW_DO_ARCHIVE] != 0 &&
		    zw_key_move(k->key, archive, e) != 0)
			return -1;
	}
	if (p->saw_parent &&
	    zw_ledger_write(&p->ledger, ledger, p->now, e) != 0)
		return -1;
	return zw_plan_survey(p, e);
}
