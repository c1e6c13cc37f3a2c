/*
 * One zone's way through a run: open its state, update it or else renew it, and
 * judge it.
 */
#include <sys/stat.h>

#include <errno.h>

#include "base/file.h"
#include "base/same.h"
#include "publish/publishing.h"
#include "publish/queries.h"

/* From this size of its source or published file, a zone gets all workers. */
#define LARGE_ZONE ((off_t)ZW_MIB)

static void
fail(struct zw_publishing *z, const struct zw_error *cause)
{
	zw_report(&z->ctx, ZW_LEVEL_ERROR, cause);
}

/* The keys that it names by path may be in a token too. */
static bool
names_token(const struct zw_kasp *kasp)
{
	for (size_t i = 0; kasp != NULL && i < kasp->nkeys; i++)
		if (kasp->keys[i].token != NULL)
			return true;
	return kasp != NULL &&
	    (kasp->osig.key != NULL || kasp->ref_key != NULL);
}

/* Tokens lock after a few wrong PINs, so two zones must not try at once. */
static bool
needs_main_thread(const struct zw_publishing *z)
{
	bool token = z->params->token != NULL ||
	    names_token(z->member->policy) ||
	    names_token(z->state.settings.stored);
	struct zw_buf uri = { 0 };
	struct zw_error ignored;

	for (size_t i = 0; i < z->state.ring.count; i++)
		token |=
		    zw_key_token(z->state.ring.at[i].key, &uri, &ignored) > 0;
	zw_buf_free(&uri);
	return token && !z->on_main_thread;
}

/* Trouble with a capture fails the zone, but stops nothing. */
static void
observe(struct zw_publishing *z)
{
	const struct zw_publish_params *p = z->params;
	struct zw_buf names = { 0 };
	struct zw_error cause;

	zw_publishing_catch_up(z);
	if (zw_publishing_see_parent(z, &cause) != 0)
		fail(z, &cause);
	if (z->release.npeers > 0 &&
	    zw_ledger_see_peers(&z->state.ledger, z->release.peers,
		z->release.npeers, z->ctx.now, &cause) != 0)
		fail(z, &cause);
	if (p->forgets_servers)
		zw_state_forget_servers(&z->state);
	if (p->served == NULL)
		return;
	(void)zw_name_servers_read(&names, &z->ctx, z->outcome.file,
	    z->member->zone, &cause);
	if (zw_state_see_servers(&z->state, p->served, &names, z->source,
		&cause) != 0)
		fail(z, &cause);
	zw_buf_free(&names);
}

/*
 * A second folder is another view's, unless it has the very file that we wrote
 * last.
 */
static int
check_folder(struct zw_publishing *z, struct zw_error *e)
{
	struct zw_zone_outcome *o = &z->outcome;
	const char *before = zw_buf_text(&z->state.inputs.out);
	struct zw_error ignored;
	struct zw_sha256 sum;
	char file[PATH_MAX];

	if (before[0] == '\0' ||
	    zw_published_path(file, before, z->member->zone, e) != 0 ||
	    zw_file_size(file) < 0 || zw_same_file(file, o->file) ||
	    (zw_file_size(o->file) >= 0 &&
		zw_file_hash(o->file, &sum, &ignored) == 0 &&
		zw_sha256_equal(&sum, &z->state.status.file)) ||
	    zw_refuse(&z->ctx, ZW_RULE_VIEWS, NULL, e,
		"it is published as %s, and one state keeps one version of a "
		"zone",
		file) == 0)
		return 0;
	/*
	 * It is renewed where it is, and this run's commands are not for that.
	 */
	strlcpy(o->file, file, sizeof(o->file));
	z->is_elsewhere = true;
	return -1;
}

/* A damaged ledger costs the waits that it knew of, and nothing more. */
static int
recover_ledger(struct zw_publishing *z, struct zw_error *e)
{
	if (e->code != ZW_RULE_LEDGER || z->state.ledger_path != NULL)
		return -1;
	zw_reportf(&z->ctx, ZW_LEVEL_ERROR, ZW_RULE_STATE, NULL,
	    "%s; it is kept as ledger.old, and all waits start again", e->text);
	return zw_state_restart_ledger(&z->state, z->paths.ledger, e);
}

static void
note_commands(struct zw_publishing *z)
{
	for (enum zw_hook hook = 0; hook < ZW_HOOKS; hook++)
		if (hook != ZW_ON_LIST)
			zw_hook_note(&z->state.followup.hooks[hook],
			    &z->params->commands[hook]);
}

/* STATUS says whether the state is whole; if not, E says why. */
static void
keep_signed(struct zw_publishing *z, int status, struct zw_error *e)
{
	struct zw_zone_state *s = &z->state;
	struct zw_error cause;

	if (zw_publishing_check_servers(z, &cause) != 0) {
		fail(z, &cause);
		return;
	}
	if (status == 0 && s->lock != NULL && s->lock->is_refused)
		status = zw_fail_as(e, ZW_RULE_LOCK,
		    "without a lock, its signatures are only renewed");
	if (check_folder(z, status == 0 ? e : &cause) != 0)
		status = -1;
	if (!z->is_elsewhere)
		note_commands(z);

	if (status == 0 && (status = zw_publishing_update(z, e)) == 0) {
		s->status.refusal = 0;
		return;
	}
	if (status < 0)
		fail(z, e);
	if (z->release.is_out)
		return;
	zw_state_abandon(s);
	zw_publishing_record_refusal(z);
	if (s->lock != NULL && zw_publishing_renew(z, &cause) != 0) {
		zw_error_within(&cause, "cannot renew its signatures");
		fail(z, &cause);
	}
}

/* Whatever the run has done, resolvers may fail for what others have. */
static void
judge(struct zw_publishing *z)
{
	const struct zw_release *r = &z->release;
	const bool is_first = r->is_out && r->previous.zone == NULL &&
	    !z->state.status.has_version;
	struct zw_error cause;

	if (zw_publishing_judge_ds(z, &cause) != 0)
		fail(z, &cause);
	zw_state_judge_servers(&z->state, z->kasp);
	/* What was seen counts even after a refusal. */
	if (zw_state_commit(&z->state, &cause) != 0 &&
	    z->outcome.findings.errors == 0)
		fail(z, &cause);
	if ((z->params->forecasts || is_first) &&
	    zw_publishing_forecast(z, is_first, &cause) != 0 &&
	    z->outcome.findings.errors == 0)
		fail(z, &cause);
}

/* Warnings that hold until someone acts are shown when they first come. */
static uint64_t
hash_notices(const struct zw_findings *findings)
{
	uint64_t hash = 0;

	for (size_t i = 0; i < findings->count; i++)
		if (zw_rule_is(findings->at[i].code, ZW_OF_NOTICE))
			hash += zw_short_hash(
			    zw_bytes_of(zw_text(findings->at[i].text)));
	return hash;
}

static void
record(struct zw_publishing *z)
{
	struct zw_zone_outcome *o = &z->outcome;
	struct zw_status *s = &z->state.status;
	const bool commits = z->state.is_open && z->state.lock != NULL;
	const uint64_t notices = hash_notices(&o->findings);
	struct zw_error cause;

	if (z->release.is_out) {
		s->has_version = true;
		s->serial = o->serial;
		s->expires = o->health.expires;
		s->file = z->release.written.sum;
		s->needs_reload = o->pending;
	}
	o->health.expires = zw_publishing_expiry(z);
	o->health.awaits_since = z->state.followup.awaits_parent;
	o->has_news |= notices != 0 && notices != s->notices;
	s->notices = notices;
	if (!(s->failed = o->findings.errors > 0) && commits)
		s->last_success = z->ctx.now;
	o->health.last_success = s->last_success;
	if (commits && zw_status_write(s, z->paths.dir, &cause) != 0)
		fail(z, &cause);
}

/* Returns false if the zone needs the main thread. */
static bool
work(struct zw_publishing *z)
{
	struct zw_zone_state *s = &z->state;
	struct zw_error cause, trouble;
	int opened = zw_state_open(s, z->member->zone, &cause);
	int rewound = 0;

	zw_state_sweep(s, z->outcome.file);
	if (needs_main_thread(z))
		return false;
	if (!s->is_open || (rewound = zw_state_check_clock(s, &trouble)) < 0) {
		fail(z, s->is_open ? &trouble : &cause);
		record(z);
		return true;
	}
	if (s->settings.stored != NULL)
		z->kasp = s->settings.stored;
	if (s->status.last_run == 0)
		s->status.last_run = s->ledger.updated;
	z->was_rewound = rewound > 0;
	z->last_run = s->status.last_run;
	z->longest_gap =
	    zw_status_note_run(&s->status, ZW_MAX(z->ctx.now, z->last_run));
	if (!s->status.has_version && !z->was_rewound)
		z->longest_gap = zw_status_note_gap(&s->status,
		    zw_publishing_published_gap(z));
	z->release.must_reload = s->status.needs_reload;
	if (opened != 0)
		opened = recover_ledger(z, &cause);
	observe(z);
	if (z->member->is_given_up) {
		if (zw_publishing_forget(z, &trouble) == 0)
			return true;
		fail(z, &trouble);
	}
	keep_signed(z, opened, &cause);
	judge(z);
	record(z);
	return true;
}

/* A source that has never been good leaves nothing in the state. */
static int
admit(struct zw_publishing *z, struct zw_error *e)
{
	if (z->member->zone != NULL && !zw_is_missing(z->paths.dir))
		return 0;
	if (zw_publishing_load_source(z, e) != 0)
		return -1;
	if (z->state.lock != NULL && mkdir(z->paths.dir, 0777) != 0 &&
	    errno != EEXIST)
		return zw_fail_errno(e, "cannot make %s", z->paths.dir);
	return 0;
}

static void
find_peers(struct zw_release *r, const struct zw_publish_params *p,
    const uint8_t *zone)
{
	for (size_t i = p->npeers; i-- > 0;)
		if (zw_name_equal(p->peers[i].rrsets.apex, zone)) {
			r->peers = &p->peers[i];
			r->npeers++;
		}
}

static void
clean_up(struct zw_publishing *z)
{
	zw_output_abort(z->release.out);
	zw_release_reset(&z->release);
	zw_state_close(&z->state);
	zw_store_free(z->release.previous.zone);
	zw_store_free(z->zone);
	zw_store_free(z->source);
	zw_remarks_free(&z->remarks);
	zw_findings_free(&z->slips);
	zw_inputs_free(&z->inputs);
	zw_records_free(&z->refs);
	zw_buf_free(&z->differences);
}

bool
zw_publishing_run(struct zw_publishing *z)
{
	const struct zw_publish_params *p = z->params;
	const uint8_t *zone = z->member->zone;
	struct zw_zone_outcome *o = &z->outcome;
	struct zw_output out = { 0 };
	struct zw_lock lock = { z->patience };
	struct zw_error cause;
	bool finished = true, has_paths;
	off_t size;

	z->state = (struct zw_zone_state){ &z->ctx, z->paths.keys,
		z->paths.ledger, z->paths.dir, p->dry_run ? NULL : &lock };
	z->release = (struct zw_release){ &z->ctx, &z->state, .out = &out,
		.path = o->file, .reload = zw_publishing_reload, .arg = z };
	z->kasp = z->member->policy != NULL ? z->member->policy :
					      zw_kasp_built_in("default");
	has_paths = zone == NULL ||
	    (zw_published_path(o->file, p->out, zone, &cause) == 0 &&
		zw_zone_paths(&z->paths, p->state, zone, &cause) == 0);
	size = ZW_MAX(zw_file_size(o->source), zw_file_size(o->file));
	if (has_paths && size >= LARGE_ZONE && !z->on_main_thread) {
		finished = false;
	} else if (!has_paths || admit(z, &cause) != 0) {
		fail(z, &cause);
	} else {
		/* Another run takes longer over a large zone. */
		lock.patience += (unsigned)(ZW_MAX(size, 0) / LARGE_ZONE);
		find_peers(&z->release, p, zone);
		finished = work(z);
	}
	if (o->findings.errors > 0)
		o->health.result = ZW_FAILED;
	clean_up(z);
	return finished;
}
