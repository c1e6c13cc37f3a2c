/*
 * A zone whose KSK is offline.  Its key sets were settled when the request was
 * signed, and its ZSKs have their times from then, so there is nothing to plan.
 */

#include "publish/publishing.h"

/* Warnings about an unchanged zone are not shown, but news is. */
static void
tell_end(struct zw_publishing *z, int64_t end)
{
	struct zw_zone_outcome *o = &z->outcome;

	if (end == 0 || o->next.len > 0)
		return;
	o->health.next_step = end - ZW_RESPONSE_NOTICE;
	zw_putf(&o->next,
	    "have the next request signed, since the response runs out at %s",
	    ZW_STAMP(end));
	if (o->health.next_step < z->ctx.now)
		zw_putf(&o->news, "%s: %s\n", ZW_NAME(o->zone),
		    zw_buf_text(&o->next));
}

static int
sign(struct zw_publishing *z, const struct zw_store *zone,
    struct zw_keyset *keyset, struct zw_error *e)
{
	struct zw_sign_params params = zw_publishing_params(z, z->kasp);
	struct zw_keyring ring = { 0 };
	int status = -1;

	tell_end(z, keyset->response_end);
	keyset->response_end = 0;
	params.keyset = keyset;
	if (zw_keyring_scan(&ring, &z->ctx, z->paths.keys, zone->apex, e) ==
		0 &&
	    zw_keyring_close(&ring, &z->ctx, zone->apex, e) == 0)
		status = zw_publishing_release(z, &ring, zone, params,
		    ZW_RELEASE_GATED, e);
	zw_keyring_free(&ring);
	return status;
}

int
zw_publishing_follow(struct zw_publishing *z, const struct zw_store *zone,
    struct zw_error *e)
{
	const struct zw_input like = { .fallback = zone->apex,
		.no_include = true };
	struct zw_keyset keyset = { 0 };
	int status;

	if (zw_publishing_reconcile(z, e) != 0)
		return -1;
	if ((status = zw_keyset_load(&keyset, zone, z->paths.keyset, &like,
		 e)) == 0)
		status = sign(z, zone, &keyset, e);
	else
		zw_error_within(e, "policy %s has offline-ksk", z->kasp->name);
	zw_records_free(&keyset.records);
	return status;
}
