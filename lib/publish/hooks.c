/* When a zone's commands are run, and what happens while a run lacks them. */
#include "base/file.h"
#include "publish/publishing.h"

/* As a time when a command was missed, this leaves no day of grace. */
#define LONG_AGO 1

void
zw_hook_note(struct zw_hook_memory *memory, const struct zw_commands *commands)
{
	if (!commands->are_given)
		return;
	memory->exists = commands->count > 0;
	if (!memory->exists || memory->missed_since != LONG_AGO)
		memory->missed_since = 0;
}

int
zw_hook_end(struct zw_hook_memory *memory, int status)
{
	memory->missed_since = status != 0 ? LONG_AGO : 0;
	return status;
}

int
zw_hook_miss(struct zw_hook_memory *memory, enum zw_hook hook,
    const char *effect, const struct zw_ctx *ctx, struct zw_error *e)
{
	if (memory->missed_since == 0)
		memory->missed_since = ctx->now;
	(void)zw_fail_as(e, ZW_RULE_COMMAND_MISSING,
	    "%s, since this run lacks the command for %s%s that earlier ones "
	    "had",
	    effect, hook == ZW_ON_CHANGE ? "the reload" : "the event ",
	    hook == ZW_ON_CHANGE ? "" : zw_mnemonic_name(zw_hook_names, hook));
	if (ctx->now - memory->missed_since > ZW_DAY)
		return -1;
	zw_report(ctx, ZW_LEVEL_WARNING, e);
	return 1;
}

int
zw_publishing_hook(struct zw_publishing *z, enum zw_hook hook, const char *file,
    struct zw_bytes input, struct zw_error *e)
{
	static const char *const effects[ZW_HOOKS] = {
		[ZW_ON_CHANGE] = "the new version is pending",
		[ZW_ON_KEY] = "a new key waits",
		[ZW_ON_CHECK] = "the change waits",
		[ZW_ON_DS] = "the parent has not been told"
	};
	struct zw_hook_memory *memory = &z->state.followup.hooks[hook];

	if (!memory->exists || z->state.lock == NULL)
		return 0;
	if (!z->params->commands[hook].are_given) {
		z->outcome.has_news = true;
		return zw_hook_miss(memory, hook, effects[hook], &z->ctx, e);
	}
	return zw_hook_end(memory,
	    zw_commands_run(&z->params->commands[hook], z->member->zone, file,
		input, e));
}

static bool
was_announced(const struct zw_zone_state *s, const struct zw_key *key)
{
	const uint64_t hash = zw_short_hash(key->rr.rdata);

	for (size_t i = 0; i < s->followup.keys.count; i++)
		if (s->followup.keys.at[i] == hash)
			return true;
	return false;
}

/* A key that has gone out needs no more remembering. */
static void
forget_served(struct zw_zone_state *s, uint64_t served)
{
	size_t kept = 0;

	for (size_t n = 0; n < s->followup.keys.count; n++) {
		bool is_served = false;

		for (size_t i = 0; i < s->ledger.cache.nkeys; i++)
			is_served |= (served & ZW_BIT(i)) != 0 &&
			    zw_short_hash(s->ledger.cache.keys[i]) ==
				s->followup.keys.at[n];
		if (!is_served)
			s->followup.keys.at[kept++] = s->followup.keys.at[n];
	}
	s->followup.keys.count = kept;
}

int
zw_publishing_announce_keys(struct zw_publishing *z, struct zw_error *e)
{
	struct zw_zone_state *s = &z->state;
	const uint64_t served =
	    zw_ledger_served(&s->ledger, ZW_CACHED_DNSKEY).keys;
	char file[PATH_MAX];
	int status = 0;

	if (!s->followup.hooks[ZW_ON_KEY].exists || s->lock == NULL)
		return 0;
	forget_served(s, served);
	for (const struct zw_role *role = s->ring.at;
	     status == 0 && role != NULL && role < s->ring.at + s->ring.count;
	     role++) {
		struct zw_key *key = role->key;

		if (!(role->published || role->active) || !key->has_private ||
		    key->state.of[ZW_STATE_GOAL] == ZW_HIDDEN ||
		    (zw_cache_find_key(&s->ledger.cache, key->rr.rdata) &
			served) != 0 ||
		    was_announced(s, key))
			continue;
		if (zw_state_reserve_key(s, key, e) != 0 ||
		    zw_path(file, e, "%s.private", key->path) != 0)
			return -1;
		if ((status = zw_publishing_hook(z, ZW_ON_KEY, file,
			 (struct zw_bytes){ 0 }, e)) == 0)
			status = ZW_APPEND(&s->followup.keys, e,
			    zw_short_hash(key->rr.rdata));
		else if (status < 0)
			zw_error_within(e, "key %u is not published",
			    key->fields.tag);
	}
	return status;
}

int
zw_publishing_reload(void *arg, struct zw_error *e)
{
	struct zw_publishing *z = arg;
	struct zw_hook_memory *memory = &z->state.followup.hooks[ZW_ON_CHANGE];
	const struct zw_status *last = &z->state.status;
	int status;

	if (!memory->exists)
		return 0;
	/* The servers' signatures might not outlast the day of grace. */
	if (!z->params->commands[ZW_ON_CHANGE].are_given &&
	    (!last->has_version ||
		(last->expires != 0 &&
		    last->expires < z->ctx.now + 2 * ZW_DAY)))
		memory->missed_since = LONG_AGO;
	if (z->is_elsewhere ||
	    (z->member->is_deferred = z->member->is_unlisted))
		return 1;
	if ((status = zw_publishing_hook(z, ZW_ON_CHANGE, z->outcome.file,
		 (struct zw_bytes){ 0 }, e)) < 0 &&
	    e->code == ZW_RULE_COMMAND)
		return zw_fail_as(e, ZW_RULE_COMMAND,
		    "%s; the new version is pending", e->text);
	return status;
}
