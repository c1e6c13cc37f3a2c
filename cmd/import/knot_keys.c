/* From keymgr's list to keys with times and states. */
#include <jansson.h>

#include "base/file.h"
#include "import/knot.h"

#define KEYS_MAX 1000

/* One key of the list.  A time of 0 is none. */
struct listed {
	const char *id;
	int ksk, zsk, public_only, algorithm, tag;
	json_int_t pre_active, publish, ready, active, retire_active, retire,
	    post_active, revoke, remove;
};

static int
parse(struct listed *k, json_t *object, struct zw_error *e)
{
	json_error_t cause;

	if (json_unpack_ex(object, &cause, 0,
		"{ss sb sb sb si si sI sI sI sI sI sI sI sI sI}", "id", &k->id,
		"ksk", &k->ksk, "zsk", &k->zsk, "public-only", &k->public_only,
		"algorithm", &k->algorithm, "tag", &k->tag, "pre-active",
		&k->pre_active, "publish", &k->publish, "ready", &k->ready,
		"active", &k->active, "retire-active", &k->retire_active,
		"retire", &k->retire, "post-active", &k->post_active, "revoke",
		&k->revoke, "remove", &k->remove) != 0)
		return zw_fail(e, "keymgr's list: %s", cause.text);
	if (k->algorithm < 0 || k->algorithm > UINT8_MAX || k->id[0] == '\0' ||
	    k->id[strspn(k->id, "0123456789abcdef")] != '\0')
		return zw_fail(e,
		    "keymgr lists a key with a bad ID or algorithm");
	return 0;
}

static bool
is_past(json_int_t time, int64_t now)
{
	return time != 0 && time <= now;
}

static json_int_t
earlier(json_int_t a, json_int_t b)
{
	return a == 0 || (b != 0 && b < a) ? b : a;
}

static json_int_t
start_of(const struct listed *k)
{
	return earlier(earlier(k->pre_active, k->publish),
	    earlier(k->ready, k->active));
}

static bool
has_ended(const struct listed *k, int64_t now)
{
	return is_past(earlier(earlier(k->retire_active, k->retire),
			   earlier(k->post_active, k->remove)),
	    now);
}

/* Knot marks nothing on a key until its successor is ready to take over. */
static bool
is_going(const struct listed *k, const struct listed *all, size_t count,
    int64_t now)
{
	for (const struct listed *other = all; other < all + count; other++)
		if (!other->public_only && !has_ended(other, now) &&
		    ((other->ksk && k->ksk) || (other->zsk && k->zsk)) &&
		    is_past(start_of(other), now) &&
		    start_of(other) > start_of(k))
			return true;
	return has_ended(k, now);
}

static void
set_time(struct zw_timing *t, enum zw_event event, json_int_t time)
{
	if (time > 0 && time <= UINT32_MAX)
		zw_timing_set(t, event, time);
}

/* A KSK signs once it is published, but its lifetime counts from "active". */
static void
set_times(struct zw_timing *t, const struct listed *k)
{
	set_time(t, ZW_CREATED, start_of(k));
	set_time(t, ZW_PUBLISH,
	    earlier(k->publish, earlier(k->ready, k->active)));
	set_time(t, ZW_ACTIVATE,
	    k->active != 0 ? k->active :
		k->zsk	   ? k->pre_active :
			     k->publish);
	set_time(t, ZW_REVOKE, k->revoke);
	set_time(t, ZW_INACTIVE, earlier(k->retire, k->remove));
	set_time(t, ZW_DELETE, k->remove);
	if (k->ksk)
		set_time(t, ZW_SYNC_PUBLISH, earlier(k->ready, k->active));
}

/* A KSK is to have a DS from "ready" until its successor is ready. */
static enum zw_state
ds_state(const struct listed *k, const struct listed *all, size_t count,
    int64_t now)
{
	if (!is_past(earlier(k->ready, k->active), now))
		return ZW_HIDDEN;
	for (const struct listed *other = all; other < all + count; other++)
		if (other->ksk && !other->public_only &&
		    !has_ended(other, now) && start_of(other) > start_of(k) &&
		    is_past(earlier(other->ready, other->active), now))
			return ZW_UNRETENTIVE;
	return has_ended(k, now)    ? ZW_UNRETENTIVE :
	    is_past(k->active, now) ? ZW_OMNIPRESENT :
				      ZW_RUMOURED;
}

static void
set_ds(struct zw_key *key, const struct listed *k, const struct listed *all,
    size_t count, int64_t now)
{
	struct zw_key_state *s = &key->state;

	s->of[ZW_STATE_DS] = ds_state(k, all, count, now);
	s->changed[ZW_STATE_DS] = now;
	if (s->of[ZW_STATE_DS] == ZW_OMNIPRESENT)
		s->ds_published = k->active;
}

static struct zw_key *
fetch(const struct zw_move *m, const struct listed *k,
    const struct zw_knot_store *store, struct zw_error *e)
{
	struct zw_key_spec spec =
	    zw_move_key_spec(m, (uint8_t)k->algorithm, k->ksk);
	char path[PATH_MAX];

	if (store->token != NULL)
		return zw_repository_adopt(m->run, store->token, k->id, spec,
		    e);
	spec.pem = path;
	return zw_path(path, e, "%s/%s.pem", store->dir, k->id) == 0 ?
	    zw_key_generate(&spec, e) :
	    NULL;
}

static int
adopt(struct zw_move *m, const struct listed *k, const struct listed *all,
    size_t count, const struct zw_knot_store *store, struct zw_error *e)
{
	const int64_t now = m->run->ctx->now;
	struct zw_key *key;

	/* zw_move_check_keys() judges such a key, if it is served. */
	if (k->public_only || start_of(k) == 0 || (!k->ksk && !k->zsk))
		return 0;
	if ((key = fetch(m, k, store, e)) == NULL)
		return is_past(k->remove, now) ? 0 : -1;
	key->state = (struct zw_key_state){ true, k->ksk, k->zsk };
	set_times(&key->timing, k);
	if (!m->follows_keys && k->revoke == 0)
		key->state.of[ZW_STATE_GOAL] =
		    is_going(k, all, count, now) ? ZW_HIDDEN : ZW_OMNIPRESENT;
	if (k->ksk && k->revoke == 0)
		set_ds(key, k, all, count, now);
	return zw_move_add_key(m, key, e);
}

int
zw_knot_keys_adopt(struct zw_move *m, struct zw_text text,
    const struct zw_knot_store *store, struct zw_error *e)
{
	json_t *list =
	    text.len > 0 ? json_loadb(text.at, text.len, 0, NULL) : NULL;
	const size_t count = json_array_size(list);
	struct listed *all = NULL;
	int status = -1;

	if (count == 0 || count > KEYS_MAX)
		zw_error_set(e, NULL, "keymgr lists %s keys for it",
		    count == 0 ? "no" : "too many");
	else if ((all = zw_alloc(count, sizeof(*all), e)) != NULL)
		status = 0;
	for (size_t i = 0; status == 0 && i < count; i++)
		status = parse(&all[i], json_array_get(list, i), e);
	for (size_t i = 0; status == 0 && i < count; i++)
		status = adopt(m, &all[i], all, count, store, e);
	free(all);
	json_decref(list);
	return status;
}
