/* The keys of a zone, and their states, from the enforcer's kasp.db. */
#include <sqlite3.h>

#include "base/file.h"
#include "import/opendnssec.h"

#define KEYS_MAX 1000
#define BUSY_MS 10000

enum {
	ROLE_KSK = 1,
	ROLE_ZSK,
	ROLE_CSK
};
/* Only this value of dsAtParent speaks for the parent. */
enum {
	DS_SEEN = 3
};
enum column {
	ID,
	ALGORITHM,
	INCEPTION,
	ROLE,
	INTRODUCING,
	DS_AT_PARENT,
	LOCATOR,
	REPOSITORY
};

static const char keys_query[] =
    "SELECT k.id, k.algorithm, k.inception, k.role, k.introducing, "
    "k.dsAtParent, "
    "h.locator, h.repository FROM zone z JOIN keyData k ON k.zoneId = z.id "
    "LEFT JOIN hsmKey h ON h.id = k.hsmKeyId WHERE z.name = ? ORDER BY k.id";
static const char states_query[] =
    "SELECT type, state, lastChange FROM keyState WHERE keyDataId = ?";

static int
fail_db(const struct zw_ods_keys *k, struct zw_error *e)
{
	return zw_fail(e, "%s: %s", k->path, sqlite3_errmsg(k->db));
}

/* One transaction makes all zones' keys those of one moment. */
int
zw_ods_keys_open(struct zw_ods_keys *k, const char *path, struct zw_error *e)
{
	k->path = path;
	if (zw_file_size(path) < 0)
		return zw_fail(e, "%s is missing, or no regular file", path);
	if (sqlite3_open_v2(path, &k->db, SQLITE_OPEN_READONLY, NULL) !=
		SQLITE_OK ||
	    sqlite3_busy_timeout(k->db, BUSY_MS) != SQLITE_OK ||
	    sqlite3_db_config(k->db, SQLITE_DBCONFIG_ENABLE_VIEW, 0, NULL) !=
		SQLITE_OK ||
	    sqlite3_exec(k->db, "BEGIN", NULL, NULL, NULL) != SQLITE_OK)
		return fail_db(k, e);
	if (sqlite3_prepare_v2(k->db, keys_query, -1, &k->keys, NULL) !=
		SQLITE_OK ||
	    sqlite3_prepare_v2(k->db, states_query, -1, &k->states, NULL) !=
		SQLITE_OK)
		return zw_fail(e,
		    "%s cannot be read as a database of OpenDNSSEC 2: %s", path,
		    sqlite3_errmsg(k->db));
	return 0;
}

void
zw_ods_keys_close(struct zw_ods_keys *k)
{
	sqlite3_finalize(k->keys);
	sqlite3_finalize(k->states);
	sqlite3_close(k->db);
}

static bool
take_number(sqlite3_stmt *row, int column, int64_t max, int64_t *value)
{
	const bool is_number =
	    sqlite3_column_type(row, column) == SQLITE_INTEGER;

	*value = sqlite3_column_int64(row, column);
	return is_number && *value >= 0 && *value <= max;
}

static const char *
take_text(sqlite3_stmt *row, int column)
{
	const unsigned char *text = sqlite3_column_text(row, column);

	return text != NULL ? (const char *)text : "";
}

static int
fail_row(const struct zw_ods_keys *k, const char *table, struct zw_error *e)
{
	return zw_fail(e, "%s: key %.20s has a bad value in %s", k->path,
	    take_text(k->keys, ID), table);
}

static int
read_states(struct zw_ods_keys *k, struct zw_key_state *s, int64_t now,
    struct zw_error *e)
{
	static const enum zw_aspect aspects[] = { ZW_STATE_DS, ZW_STATE_ZRRSIG,
		ZW_STATE_DNSKEY, ZW_STATE_KRRSIG };
	static const enum zw_state states[] = { ZW_HIDDEN, ZW_RUMOURED,
		ZW_OMNIPRESENT, ZW_UNRETENTIVE, ZW_UNSTATED };
	int64_t type, state, changed;
	int step;

	sqlite3_reset(k->states);
	sqlite3_bind_int64(k->states, 1, sqlite3_column_int64(k->keys, ID));
	while ((step = sqlite3_step(k->states)) == SQLITE_ROW) {
		if (!take_number(k->states, 0, ZW_COUNT(aspects) - 1, &type) ||
		    !take_number(k->states, 1, ZW_COUNT(states) - 1, &state) ||
		    !take_number(k->states, 2, UINT32_MAX, &changed))
			return fail_row(k, "keyState", e);
		s->of[aspects[type]] = states[state];
		s->changed[aspects[type]] =
		    states[state] != ZW_UNSTATED ? ZW_MIN(changed, now) : 0;
	}
	if (step != SQLITE_DONE)
		return fail_db(k, e);
	if (s->of[ZW_STATE_DNSKEY] == ZW_UNSTATED ||
	    (s->ksk && s->of[ZW_STATE_DS] == ZW_UNSTATED))
		return fail_row(k, "keyState", e);
	return 0;
}

/* The enforcer counts a key's lifetime from its inception. */
static void
set_times(struct zw_key *key, const struct zw_role *served, int64_t inception)
{
	const struct zw_key_state *s = &key->state;
	const enum zw_aspect duty = s->zsk ? ZW_STATE_ZRRSIG : ZW_STATE_KRRSIG;
	const bool signs = s->zsk ? served->zsk : served->ksk;
	const bool has_ended = !signs && s->of[ZW_STATE_GOAL] == ZW_HIDDEN;

	zw_timing_set(&key->timing, ZW_CREATED, inception);
	if (served->published)
		zw_timing_set(&key->timing, ZW_PUBLISH, inception);
	if (signs || has_ended)
		zw_timing_set(&key->timing, ZW_ACTIVATE, inception);
	if (has_ended)
		zw_timing_set(&key->timing, ZW_INACTIVE,
		    ZW_MAX(inception, s->changed[duty]));
}

/*
 * Two of the enforcer's methods have the parent list a key that some caches
 * lack.  Here a DS waits for its DNSKEY, and the old key stays until its DS has
 * gone; once that key has left, only the enforcer can finish.
 */
static int
review_ds(struct zw_key_state *s, const struct zw_role *served,
    struct zw_error *e)
{
	if (!zw_state_is_present(s->of[ZW_STATE_DS]))
		return 0;
	if (s->of[ZW_STATE_GOAL] == ZW_HIDDEN && !served->ksk)
		return zw_fail(e,
		    "key %u has left the zone before its DS: let the enforcer "
		    "finish that rollover",
		    served->key->fields.tag);
	if (s->of[ZW_STATE_GOAL] != ZW_HIDDEN &&
	    s->of[ZW_STATE_DNSKEY] != ZW_OMNIPRESENT)
		s->of[ZW_STATE_DS] = ZW_HIDDEN;
	return 0;
}

static bool
is_dead(const struct zw_key_state *s)
{
	for (size_t i = 0; i < ZW_ASPECTS; i++)
		if (s->of[i] > ZW_HIDDEN)
			return false;
	return true;
}

static struct zw_key *
fetch(struct zw_ods_keys *k, struct zw_move *m, const struct zw_table *tokens,
    struct zw_key_spec spec, struct zw_error *e)
{
	const char *repository = take_text(k->keys, REPOSITORY);
	struct zw_repository *token = zw_table_get(tokens, repository);

	if (token != NULL)
		return zw_repository_adopt(m->run, token,
		    take_text(k->keys, LOCATOR), spec, e);
	zw_error_set(e, NULL,
	    "a key is in the repository \"%.80s\", which %s lacks", repository,
	    m->run->path);
	return NULL;
}

static int
adopt(struct zw_ods_keys *k, struct zw_move *m, const struct zw_table *tokens,
    struct zw_error *e)
{
	const int64_t now = m->run->ctx->now;
	int64_t algorithm, inception, role, introducing;
	struct zw_key_state s = { true };
	struct zw_role served;
	struct zw_key *key;

	if (!take_number(k->keys, ALGORITHM, UINT8_MAX, &algorithm) ||
	    !take_number(k->keys, INCEPTION, UINT32_MAX, &inception) ||
	    !take_number(k->keys, ROLE, ROLE_CSK, &role) || role < ROLE_KSK ||
	    !take_number(k->keys, INTRODUCING, 1, &introducing))
		return fail_row(k, "keyData", e);
	s.ksk = role != ROLE_ZSK;
	s.zsk = role != ROLE_KSK;
	s.of[ZW_STATE_GOAL] = introducing ? ZW_OMNIPRESENT : ZW_HIDDEN;
	if (read_states(k, &s, now, e) != 0)
		return -1;
	if (sqlite3_column_int(k->keys, DS_AT_PARENT) == DS_SEEN)
		s.ds_published = s.changed[ZW_STATE_DS];
	/* A dead key may have been purged from the token. */
	if ((key = fetch(k, m, tokens,
		 zw_move_key_spec(m, (uint8_t)algorithm, s.ksk), e)) == NULL)
		return is_dead(&s) ? 0 : -1;
	served = zw_role_in(key, &m->served->top);
	key->state = s;
	if (review_ds(&key->state, &served, e) != 0) {
		zw_key_free(key);
		return -1;
	}
	set_times(key, &served, ZW_MIN(inception, now));
	return zw_move_add_key(m, key, e);
}

int
zw_ods_keys_adopt(struct zw_ods_keys *k, struct zw_move *m, const char *name,
    const struct zw_table *tokens, struct zw_error *e)
{
	size_t count = 0;
	int step;

	sqlite3_reset(k->keys);
	sqlite3_bind_text(k->keys, 1, name, -1, SQLITE_STATIC);
	while ((step = sqlite3_step(k->keys)) == SQLITE_ROW) {
		if (++count > KEYS_MAX)
			return zw_fail(e, "%s has more than %d keys for it",
			    k->path, KEYS_MAX);
		if (adopt(k, m, tokens, e) != 0)
			return -1;
	}
	if (step != SQLITE_DONE)
		return fail_db(k, e);
	return count > 0 ? 0 : zw_fail(e, "%s has no keys for it", k->path);
}
