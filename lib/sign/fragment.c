/* Signing loose RRsets. */
#include "sign/signing.h"

static int
check_part(void *arg, struct zw_part *part, struct zw_error *e)
{
	const struct zw_signing *s = arg;

	(void)e;
	for (size_t i = 0; i < part->rows.count; i++) {
		const struct zw_node *node = &part->rows.at[i].nodes[ZW_SOURCE];

		zw_signing_check_node(s, node, &part->log);
		if (!zw_name_within(node->owner, s->zone->apex))
			zw_log(&part->log, ZW_LEVEL_ERROR, ZW_E_OTHER,
			    &node->sets->rrs->at, "%s is outside the zone %s",
			    ZW_NAME(node->owner), ZW_NAME(s->zone->apex));
	}
	return 0;
}

static int
sign(struct zw_signing *s, struct zw_output *out, struct zw_error *e)
{
	if (s->zone->records == 0)
		return zw_fail(e,
		    "no records, and no key of %s is published now",
		    ZW_NAME(s->zone->apex));
	if (zw_signing_start(s, e) != 0 || zw_signing_make_apex(s, e) != 0 ||
	    zw_signing_assign(s, e) != 0 ||
	    zw_walk_check(s->zone, NULL, check_part, s, e) != 0)
		return -1;
	return zw_signing_write(s, out, e);
}

int
zw_sign_fragment(const struct zw_keyring *keys, const struct zw_store *rrsets,
    const struct zw_sign_params *params, struct zw_output *out,
    struct zw_sign_result *result, struct zw_error *e)
{
	struct zw_signing s = { rrsets->ctx, params, keys, .result = result,
		.keeps_denial = true, .adds_keys = params->add_keys,
		.verifies_all = true };
	struct zw_records published = { 0 };
	struct zw_store *placed = NULL;
	int status = 0;

	/* The key set needs a node to stand at. */
	for (size_t i = 0; status == 0 && s.adds_keys && i < keys->count; i++) {
		struct zw_rr rr = keys->at[i].key->rr;

		rr.no_ttl = true;
		if (keys->at[i].published)
			status = zw_records_add(&published, &rr, e);
	}
	if (status == 0)
		s.zone = placed = zw_store_copy(rrsets,
		    &(struct zw_store_edit){ .more = &published,
			.apex = keys->apex },
		    e);
	status = placed != NULL ? sign(&s, out, e) : -1;
	zw_signing_free(&s);
	zw_store_free(placed);
	zw_records_free(&published);
	return status;
}
