/* What zone-verify would find wrong with the keys and histories of the result.
 */
#include "dnssec/cover.h"
#include "dnssec/keycheck.h"
#include "signer/signing.h"
#include "talink/check.h"

static size_t
count_signers(const struct zw_signing *s, const struct zw_rrset *set)
{
	bool is_keys = zw_is_key_type(set->type);
	size_t count = is_keys ? set->nsigs : 0;

	for (size_t i = 0; i < s->duties.count; i++)
		count += is_keys ?
		    s->duties.at[i].key_sets[zw_key_set_index(set->type)] :
		    s->duties.at[i].data;
	return count +
	    (set->type == ZW_DNSKEY &&
		zw_node_find_ours(&s->ctx->codes, &s->apex,
		    s->ctx->codes.osig) != NULL);
}

static int
check_counts(const struct zw_signing *s, const struct zw_rrset *keys,
    struct zw_error *e)
{
	size_t most = 0;

	for (size_t i = 0; i < s->apex.count; i++)
		most = ZW_MAX(most, count_signers(s, &s->apex.sets[i]));
	if (most > ZW_SIGS_MAX &&
	    zw_refuse(s->ctx, "signature-count", NULL, e,
		"an RRset would get %zu signatures, and validators try %d at "
		"most",
		most, ZW_SIGS_MAX) != 0)
		return -1;
	if (keys != NULL && keys->count > ZW_ZONE_KEYS_MAX)
		return zw_refuse(s->ctx, "key-count", NULL, e,
		    "%s would have %zu keys, and a zone with more than %d "
		    "cannot be verified",
		    ZW_NAME(s->origin), keys->count, ZW_ZONE_KEYS_MAX);
	return 0;
}

int
zw_signing_review(const struct zw_signing *s, struct zw_error *e)
{
	const struct zw_rrset *keys = zw_node_find(&s->apex, ZW_DNSKEY);
	struct zw_faults faults = { 0 };
	struct zw_fault fault;
	struct zw_cursor c;
	int status = check_counts(s, keys, e);

	for (size_t i = 0; status == 0 && keys != NULL &&
	     i < ZW_MIN(keys->count, ZW_ZONE_KEYS_MAX);
	     i++)
		status = zw_key_check(s->ctx, keys->rrs, &keys->rrs[i], false,
		    &faults, e);
	if (status == 0 &&
	    (status = zw_histories_check(s->zone, &faults, e)) == 0)
		status = zw_buf_check(&faults.kept, e);
	c = zw_cursor(zw_buf_bytes(&faults.kept));
	while (status == 0 && zw_take_fault(&c, &fault))
		zw_warn(s->ctx, NULL, "%s %s: %s [%s]", ZW_NAME(fault.owner),
		    ZW_TYPE(&s->ctx->codes, fault.type), fault.text,
		    fault.rule);
	zw_buf_free(&faults.kept);
	return status;
}
