/* The .state file that named keeps beside a key, whose states outrank times. */
#include <sys/stat.h>

#include <errno.h>
#include <inttypes.h>
#include <stddef.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/file.h"
#include "keys/keyfile.h"

static const char *const time_names[ZW_EVENTS] = { "Generated", "Published",
	"Active", "Revoked", "Retired", "Removed", "PublishCDS", "DeleteCDS" };
static const char *const state_names[] = { [ZW_HIDDEN] = "hidden",
	[ZW_RUMOURED] = "rumoured",
	[ZW_OMNIPRESENT] = "omnipresent",
	[ZW_UNRETENTIVE] = "unretentive" };

/*
 * The field of each state, and the times that stand in for it if it is missing.
 */
static const struct {
	const char *name;
	enum zw_event begin, end;
} aspects[ZW_ASPECTS] = {
	[ZW_STATE_DNSKEY] = { "DNSKEYState", ZW_PUBLISH, ZW_DELETE },
	[ZW_STATE_ZRRSIG] = { "ZRRSIGState", ZW_ACTIVATE, ZW_INACTIVE },
	[ZW_STATE_KRRSIG] = { "KRRSIGState", ZW_ACTIVATE, ZW_INACTIVE },
	[ZW_STATE_DS] = { "DSState", ZW_SYNC_PUBLISH, ZW_SYNC_DELETE },
	[ZW_STATE_GOAL] = { "GoalState", ZW_PUBLISH, ZW_INACTIVE },
};

#define AT(member) offsetof(struct zw_key_state, member)

/*
 * The times that only a .state file has.  Compromised is our own field, which
 * named ignores.
 */
static const struct {
	const char *name;
	size_t offset;
} marks[] = {
	{ "DNSKEYChange", AT(changed[ZW_STATE_DNSKEY]) },
	{ "ZRRSIGChange", AT(changed[ZW_STATE_ZRRSIG]) },
	{ "KRRSIGChange", AT(changed[ZW_STATE_KRRSIG]) },
	{ "DSChange", AT(changed[ZW_STATE_DS]) },
	{ "DSPublish", AT(ds_published) },
	{ "DSRemoved", AT(ds_removed) },
	{ "Compromised", AT(compromised) },
};

/* 1 + the number in the field NAME; 0 if there is none. */
static int64_t
parse_number(struct zw_text content, const char *name, uint32_t max)
{
	struct zw_text value;
	uint32_t number;

	return zw_keyfile_find(content, name, &value) &&
		zw_number_parse(value, max, &number) ?
	    1 + (int64_t)number :
	    0;
}

/* No signer needs these, so one that cannot be read counts as missing. */
static void
parse_history(struct zw_key_state *state, struct zw_text content)
{
	int64_t lifetime = parse_number(content, "Lifetime", UINT32_MAX);
	struct zw_text value, stamp;

	state->lifetime = lifetime > 0 ? (uint32_t)(lifetime - 1) : 0;
	state->predecessor =
	    (int32_t)parse_number(content, "Predecessor", UINT16_MAX);
	state->successor =
	    (int32_t)parse_number(content, "Successor", UINT16_MAX);
	for (size_t i = 0; i < ZW_COUNT(marks); i++)
		if (zw_keyfile_find(content, marks[i].name, &value) &&
		    zw_text_word(&value, &stamp))
			zw_stamp_parse(stamp,
			    (int64_t *)((char *)state + marks[i].offset));
}

static int
parse_role(struct zw_text content, const char *name, bool *role,
    struct zw_error *e)
{
	struct zw_text value;

	if (!zw_keyfile_find(content, name, &value))
		return 0;
	*role = zw_text_is(value, "yes");
	return *role || zw_text_is(value, "no") ?
	    0 :
	    zw_fail(e, "%s is neither yes nor no", name);
}

static int
parse_state(struct zw_text content, const char *name, enum zw_state *state,
    struct zw_error *e)
{
	struct zw_text value;

	if (!zw_keyfile_find(content, name, &value))
		return 0;
	for (*state = ZW_HIDDEN; *state <= ZW_UNRETENTIVE; ++*state)
		if (zw_text_is(value, state_names[*state]))
			return 0;
	return zw_fail(e,
	    "%s is not hidden, rumoured, omnipresent or unretentive", name);
}

static int
parse_times(struct zw_timing *timing, struct zw_text content,
    struct zw_error *e)
{
	struct zw_timing own = { 0 };
	struct zw_text line;

	while (zw_keyfile_line(&content, &line))
		for (enum zw_event event = 0; event < ZW_EVENTS; event++)
			if (zw_keyfile_time(line, time_names[event], &own,
				event, e) != 0)
				return -1;
	/* BIND reads the times of the CDS back from the private file alone. */
	for (enum zw_event event = 0; event < ZW_EVENTS; event++)
		if (own.has[event] &&
		    (event < ZW_SYNC_PUBLISH || !timing->has[event]))
			zw_timing_set(timing, event, own.at[event]);
	return 0;
}

static int
parse(struct zw_key *key, struct zw_text content, struct zw_error *e)
{
	struct zw_key_state *state = &key->state;
	struct zw_text value;
	uint32_t algorithm;

	*state = (struct zw_key_state){ .exists = true,
		.ksk = zw_key_is_ksk(key),
		.zsk = zw_key_is_zsk(key) };
	if (!zw_keyfile_find(content, "Algorithm", &value) ||
	    !zw_number_parse(value, UINT8_MAX, &algorithm) ||
	    algorithm != key->fields.algorithm)
		return zw_fail(e, "its Algorithm is not the public key's, %u",
		    key->fields.algorithm);
	if (parse_role(content, "KSK", &state->ksk, e) != 0 ||
	    parse_role(content, "ZSK", &state->zsk, e) != 0)
		return -1;
	for (size_t i = 0; i < ZW_ASPECTS; i++)
		if (parse_state(content, aspects[i].name, &state->of[i], e) !=
		    0)
			return -1;
	parse_history(state, content);
	return parse_times(&key->timing, content, e);
}

int
zw_key_state_read(struct zw_key *key, struct zw_error *e)
{
	char path[PATH_MAX];
	struct stat status;

	if (zw_path(path, e, "%s.state", key->path) != 0)
		return -1;
	if (lstat(path, &status) != 0 && errno == ENOENT)
		return 0;
	if (zw_keyfile_load(key, ZW_STATE_FILE, e) != 0)
		return -1;
	return parse(key, zw_keyfile_text(key, ZW_STATE_FILE), e) != 0 ?
	    zw_fail_within(e, "%s", path) :
	    0;
}

/*
 * Only named moves a state on, so one that a new time governs is dropped, and
 * both named and the signers then derive it from the times.  It stays where
 * that would at once undo what named has decided, unless the user asks for just
 * that.
 */
static void
yield_to_times(const struct zw_ctx *ctx, struct zw_key *key,
    enum zw_aspect aspect, const struct zw_timing *changes)
{
	enum zw_event begin = aspects[aspect].begin, end = aspects[aspect].end;
	enum zw_state *state = &key->state.of[aspect];
	bool deleting = zw_timing_past(changes, ZW_DELETE, ctx->now);
	bool by_times = zw_timing_past(&key->timing, begin, ctx->now) &&
	    !zw_timing_past(&key->timing, end, ctx->now);

	if (*state == ZW_UNSTATED ||
	    (!changes->has[begin] && !changes->has[end] && !deleting))
		return;
	if (deleting || by_times == zw_state_is_present(*state) ||
	    zw_timing_past(changes, by_times ? begin : end, ctx->now))
		*state = ZW_UNSTATED;
	else if (aspect != ZW_STATE_GOAL)
		zw_warn(ctx, ZW_RULE_KEY_TIMES, NULL,
		    "%s.state: %s is %s, which outranks the new times",
		    key->path, aspects[aspect].name, state_names[*state]);
}

void
zw_key_state_yield(const struct zw_ctx *ctx, struct zw_key *key,
    const struct zw_timing *changes)
{
	for (enum zw_aspect aspect = 0; aspect < ZW_ASPECTS; aspect++)
		yield_to_times(ctx, key, aspect, changes);
	if (zw_state_is_present(key->state.of[ZW_STATE_DS]) &&
	    (changes->has[ZW_INACTIVE] || changes->has[ZW_DELETE]))
		zw_warn(ctx, ZW_RULE_KEY_TIMES, NULL,
		    "%s.state shows the key's DS in the parent: unless that "
		    "has gone by the new time, the zone is bogus then",
		    key->path);
}

static bool
is_ours(struct zw_text line)
{
	static const char *const others[] = { "Algorithm", "Length", "Lifetime",
		"Predecessor", "Successor", "KSK", "ZSK" };
	struct zw_text value;
	bool found = zw_keyfile_uncomment(&line);

	for (size_t i = 0; i < ZW_EVENTS; i++)
		found |= zw_keyfile_field(line, time_names[i], &value);
	for (size_t i = 0; i < ZW_COUNT(others); i++)
		found |= zw_keyfile_field(line, others[i], &value);
	for (size_t i = 0; i < ZW_COUNT(marks); i++)
		found |= zw_keyfile_field(line, marks[i].name, &value);
	for (size_t i = 0; i < ZW_ASPECTS; i++)
		found |= zw_keyfile_field(line, aspects[i].name, &value);
	return found;
}

/* named 9.18 stops after 24 fields, so those that matter most come first. */
static void
put_fields(struct zw_buf *b, const struct zw_key *key)
{
	const struct zw_key_state *state = &key->state;

	/* BIND skips the first line, whatever it holds. */
	zw_putf(b, "; This is the state of key %u, for %s\n", key->fields.tag,
	    ZW_NAME(key->owner));
	zw_putf(b, "Algorithm: %u\nLength: %u\nLifetime: %" PRIu32 "\n",
	    key->fields.algorithm, zw_key_bits(key), state->lifetime);
	if (state->predecessor != 0)
		zw_putf(b, "Predecessor: %" PRId32 "\n",
		    state->predecessor - 1);
	if (state->successor != 0)
		zw_putf(b, "Successor: %" PRId32 "\n", state->successor - 1);
	zw_putf(b, "KSK: %s\nZSK: %s\n", state->ksk ? "yes" : "no",
	    state->zsk ? "yes" : "no");
	for (size_t i = 0; i < ZW_ASPECTS; i++)
		if (state->of[i] != ZW_UNSTATED)
			zw_putf(b, "%s: %s\n", aspects[i].name,
			    state_names[state->of[i]]);
	for (size_t i = 0; i < ZW_EVENTS; i++)
		if (key->timing.has[i])
			zw_put_keyfile_time(b, time_names[i], key->timing.at[i],
			    true);
	for (size_t i = 0; i < ZW_COUNT(marks); i++) {
		int64_t time =
		    *(const int64_t *)((const char *)state + marks[i].offset);

		if (time != 0)
			zw_put_keyfile_time(b, marks[i].name, time, true);
	}
}

void
zw_key_state_print(struct zw_buf *b, const struct zw_key *key)
{
	struct zw_text rest = zw_keyfile_text(key, ZW_STATE_FILE), line;

	put_fields(b, key);
	while (zw_keyfile_line(&rest, &line))
		if (!is_ours(line))
			zw_putf(b, "%.*s\n", (int)line.len, line.at);
}
