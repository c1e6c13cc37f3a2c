/* Reading a signer's keys and zones. */

#include "cli/policy.h"
#include "cli/signing.h"
#include "state/ledger.h"
#include "zone/overwrite.h"

static int
add_keys(struct zw_keyring *ring, const struct zw_ctx *ctx,
    const char *const *paths, bool ref, struct zw_error *e)
{
	for (; paths != NULL && *paths != NULL; paths++) {
		struct zw_key *key = zw_key_read(ctx, *paths, e);

		if (key == NULL || zw_keyring_add(ring, key, ref, e) != 0)
			return -1;
	}
	return 0;
}

/* 1 if the given ORIGIN or the keys name the zone, which is then in APEX. */
static int
guess_apex(const struct zw_sign_input *in, const struct zw_ctx *ctx,
    const uint8_t *origin, uint8_t *apex, struct zw_error *e)
{
	if (origin == NULL && in->ring.count > 0 && !in->ring.at[0].ref)
		origin = in->ring.at[0].key->owner;
	if (origin == NULL && in->key_dir != NULL)
		return zw_key_dir_owner(ctx, in->key_dir, apex, e);
	if (origin != NULL)
		zw_name_copy(apex, origin);
	return origin != NULL;
}

/*
 * Whether the ledger shows that the previous zone has passed the gate.  A
 * damaged ledger only draws a warning, and every signature is then verified.
 */
static bool
has_passed(const struct zw_sign_input *in)
{
	const struct zw_ctx *ctx = in->zone->ctx;
	struct zw_ledger ledger;
	struct zw_error cause;
	bool passed = false;

	zw_ledger_init(&ledger, in->zone->apex);
	if (zw_ledger_read(&ledger, in->ledger_path, ZW_NEVER, &cause) < 0)
		zw_warn(ctx, ZW_RULE_LEDGER, NULL, "--ledger: %s", cause.text);
	else
		passed = zw_ledger_vouches(&ledger, ctx, in->signature_only,
		    &in->previous.sum);
	zw_ledger_free(&ledger);
	return passed;
}

/* A file that is missing, or holds no zone, is simply replaced. */
static int
load_replaced(struct zw_sign_input *in, struct zw_input file,
    struct zw_error *e)
{
	const struct zw_ctx *ctx = in->zone->ctx;
	int holds =
	    zw_file_holds_zone(ctx, in->replaced_path, in->zone->apex, e);

	if (holds <= 0)
		return holds;
	if (zw_published_load(&in->previous, ctx, &file, ZW_STORE_STATED_TTLS,
		e) != 0)
		return zw_fail(e,
		    "%s; the zone that is to be replaced does not load: repair "
		    "it, or move it away",
		    e->text);
	return 0;
}

static int
load_previous(struct zw_sign_input *in, const struct zw_input *like,
    struct zw_error *e)
{
	struct zw_input file = zw_input_like(like,
	    in->previous_path != NULL ? &in->previous_path :
					&in->replaced_path);

	file.origin = in->zone->apex;
	if (in->previous_path == NULL)
		return in->replaced_path != NULL ? load_replaced(in, file, e) :
						   0;
	if (zw_published_load(&in->previous, in->zone->ctx, &file,
		ZW_STORE_STATED_TTLS, e) != 0)
		return zw_fail_within(e, "--previous");
	if (!zw_types_has(&in->previous.zone->types, ZW_RRSIG) &&
	    in->policy == NULL)
		zw_warn(in->zone->ctx, ZW_RULE_PREVIOUS_UNSIGNED, NULL,
		    "--previous: %s has no signatures to keep",
		    in->previous_path);
	return 0;
}

int
zw_sign_input_load(struct zw_sign_input *in, const struct zw_ctx *ctx,
    struct zw_input source, struct zw_error *e)
{
	uint8_t apex[ZW_NAME_MAX];
	int named;

	if (add_keys(&in->ring, ctx, in->keys, false, e) != 0 ||
	    add_keys(&in->ring, ctx, in->ref_keys, true, e) != 0 ||
	    (named = guess_apex(in, ctx, source.origin, apex, e)) < 0)
		return -1;
	if (in->fragment && named == 0)
		return zw_fail(e,
		    "the keys do not tell which zone: name it with -o");
	source.fallback = named > 0 ? apex : NULL;
	if ((in->zone = zw_store_load(ctx, &source,
		 in->fragment ? ZW_STORE_LOOSE : ZW_STORE_ZONE, e)) == NULL)
		return -1;
	if (!in->fragment)
		zw_name_copy(apex, in->zone->apex);
	source.fallback = apex;
	if (zw_cli_has_policy() &&
	    (in->policy = zw_cli_policy(ctx, apex, e)) == NULL)
		return -1;
	in->ring.may_be_idle =
	    in->policy != NULL && in->policy->nkeys == 0 && !in->fragment;
	if ((in->key_dir != NULL &&
		zw_keyring_scan(&in->ring, ctx, in->key_dir, apex, e) != 0) ||
	    zw_keyring_close(&in->ring, ctx, apex, e) != 0 ||
	    zw_keyring_add_foreign(&in->ring, in->zone, e) != 0 ||
	    (in->keyset_path != NULL &&
		zw_keyset_load(&in->keyset, in->zone, in->keyset_path, &source,
		    e) != 0) ||
	    load_previous(in, &source, e) != 0)
		return -1;
	in->previous.has_passed = in->previous.zone != NULL &&
	    in->ledger_path != NULL && has_passed(in);
	return 0;
}

void
zw_sign_input_free(struct zw_sign_input *in)
{
	zw_keyring_free(&in->ring);
	zw_store_free(in->zone);
	zw_store_free(in->previous.zone);
	zw_records_free(&in->keyset.records);
}
