#include "dnssec/keycheck.h"

#include "dns/dnskey.h"
#include "keys/algorithm.h"
#include "keys/verify.h"

/* Validators give up on more, since each must be tried (CVE-2023-50387). */
#define KEYS_PER_TAG_SANE 3

static bool
collides(const struct zw_rr *other, const struct zw_rr *key,
    const struct zw_dnskey *fields, bool any_flags)
{
	struct zw_dnskey others;

	if (other->type != ZW_DNSKEY ||
	    !zw_name_equal(other->owner, key->owner))
		return false;
	others = zw_dnskey_unpack(other->rdata);
	return others.tag == fields->tag &&
	    others.algorithm == fields->algorithm &&
	    (any_flags || (others.flags & ZW_FLAG_ZONE) != 0);
}

int
zw_key_check(const struct zw_ctx *ctx, const struct zw_rr *first,
    const struct zw_rr *key, bool any_flags, struct zw_findings *faults,
    struct zw_error *e)
{
	struct zw_dnskey fields = zw_dnskey_unpack(key->rdata);
	struct zw_public *public;
	size_t same = 0;

	if (fields.protocol != ZW_PROTOCOL_DNSSEC) {
		zw_fault(faults, key->owner, ZW_DNSKEY, ZW_RULE_KEY_MALFORMED,
		    "key %u has protocol %u, not 3", fields.tag,
		    fields.protocol);
		return 0;
	}
	if (!any_flags && (fields.flags & ZW_FLAG_ZONE) == 0)
		return 0;
	for (const struct zw_rr *other = first; other < key; other++)
		same += collides(other, key, &fields, any_flags);
	if (same == KEYS_PER_TAG_SANE)
		zw_fault(faults, key->owner, ZW_DNSKEY, ZW_RULE_KEY_COLLISION,
		    "more than %d keys have the tag %u", KEYS_PER_TAG_SANE,
		    fields.tag);
	/* A truncated key that signs nothing would otherwise go unnoticed. */
	if ((public = zw_public_new(ctx, fields.algorithm, fields.key, e)) ==
	    NULL)
		return -1;
	if (zw_algorithm_find(&ctx->codes, fields.algorithm) != NULL &&
	    !zw_public_is_valid(public))
		zw_fault(faults, key->owner, ZW_DNSKEY, ZW_RULE_KEY_MALFORMED,
		    "key %u is not a public key of algorithm %u", fields.tag,
		    fields.algorithm);
	zw_public_free(public);
	return 0;
}
