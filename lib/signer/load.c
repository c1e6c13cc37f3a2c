/* The signer's inputs. */
#include "signer/signing.h"

static int
add_keys(struct zw_signing *s, const char *const *paths, bool ref,
    struct zw_error *e)
{
	for (; paths != NULL && *paths != NULL; paths++)
		if (zw_keyring_add(&s->ring, s->ctx, *paths, ref, e) != 0)
			return -1;
	return 0;
}

/* 1 if -o or the keys name the zone, which is then the origin. */
static int
guess_origin(struct zw_signing *s, struct zw_error *e)
{
	const struct zw_sign_options *o = s->options;
	const uint8_t *name = o->input.origin;

	if (name == NULL && s->ring.count > 0 && !s->ring.at[0].ref)
		name = s->ring.at[0].key->owner;
	if (name == NULL && o->key_dir != NULL)
		return zw_key_dir_owner(s->ctx, o->key_dir, s->origin, e);
	if (name != NULL)
		zw_name_copy(s->origin, name);
	return name != NULL;
}

static int
finish_keys(struct zw_signing *s, struct zw_error *e)
{
	const char *dir = s->options->key_dir;

	if (dir != NULL &&
	    zw_keyring_scan(&s->ring, s->ctx, dir, s->origin, e) != 0)
		return -1;
	return zw_keyring_close(&s->ring, s->ctx, s->origin, e);
}

/* With -K a fragment gets a key set, which needs a node to stand at. */
static int
load_fragment(struct zw_signing *s, const struct zw_input *in,
    struct zw_error *e)
{
	if (finish_keys(s, e) != 0 ||
	    (s->zone = zw_store_new(s->ctx, ZW_STORE_LOOSE, e)) == NULL ||
	    zw_read(s->ctx, in, zw_store_add, s->zone, e) != 0)
		return -1;
	for (size_t i = 0; s->options->key_dir != NULL && i < s->ring.count;
	     i++) {
		struct zw_rr rr = s->ring.at[i].key->rr;

		rr.no_ttl = true;
		if (s->ring.at[i].published &&
		    zw_store_add(s->zone, &rr, e) != 0)
			return -1;
	}
	if (s->zone->records == 0)
		return zw_fail(e,
		    "no records, and no key of %s is published now",
		    ZW_NAME(s->origin));
	return zw_store_seal(s->zone, e);
}

static int
load_previous(struct zw_signing *s, struct zw_error *e)
{
	struct zw_input in =
	    zw_input_like(&s->options->input, &s->options->previous);

	in.origin = s->origin;
	s->previous = zw_store_load(s->ctx, &in,
	    ZW_STORE_ZONE | ZW_STORE_QUIET | ZW_STORE_STATED_TTLS, e);
	if (s->previous == NULL)
		return zw_fail(e, "--previous: %s", e->text);
	if (s->previous->rclass != s->zone->rclass)
		return zw_fail(e, "--previous: %s is a zone of another class",
		    s->options->previous);
	if (!zw_types_has(&s->previous->types, ZW_RRSIG))
		zw_warn(s->ctx, NULL,
		    "--previous: %s has no signatures to keep",
		    s->options->previous);
	return 0;
}

int
zw_signing_load(struct zw_signing *s, struct zw_error *e)
{
	const struct zw_sign_options *o = s->options;
	struct zw_input in = o->input;
	int named;

	if (add_keys(s, o->keys, false, e) != 0 ||
	    add_keys(s, o->ref_keys, true, e) != 0 ||
	    (named = guess_origin(s, e)) < 0)
		return -1;
	if (named > 0)
		in.fallback = s->origin;
	if (o->fragment && named == 0)
		return zw_fail(e,
		    "the keys do not tell which zone: name it with -o");
	if (o->fragment)
		return load_fragment(s, &in, e);
	if ((s->zone = zw_store_load(s->ctx, &in, ZW_STORE_ZONE, e)) == NULL)
		return -1;
	zw_name_copy(s->origin, s->zone->apex);
	if (finish_keys(s, e) != 0)
		return -1;
	return o->previous != NULL ? load_previous(s, e) : 0;
}
