#include "sigonly/osig.h"

#include "base/clock.h"
#include "dnssec/cover.h"

struct zw_osig
zw_osig_unpack(struct zw_bytes rdata)
{
	struct zw_cursor c = zw_cursor(rdata);
	struct zw_osig osig;

	osig.key_tag = zw_take16(&c);
	osig.algorithm = zw_take8(&c);
	osig.name_type = zw_take8(&c);
	osig.inception = zw_take32(&c);
	osig.expiration = zw_take32(&c);
	osig.signer_tag = zw_take16(&c);
	osig.signer = zw_take_name(&c);
	osig.signature = zw_take_rest(&c);
	return osig;
}

static bool
has_tag(const struct zw_rrset *keys, uint16_t tag)
{
	for (size_t i = 0; keys != NULL && i < keys->count; i++)
		if (zw_dnskey_unpack(keys->rrs[i].rdata).tag == tag)
			return true;
	return false;
}

void
zw_osig_review(
    const struct zw_ctx *ctx, const struct zw_node *apex, int64_t expiration)
{
	const struct zw_rrset *set =
	    zw_node_find_ours(&ctx->codes, apex, ctx->codes.osig);

	for (size_t i = 0; set != NULL && i < set->count; i++) {
		const struct zw_rr *rr = &set->rrs[i];
		struct zw_osig osig = zw_osig_unpack(rr->rdata);
		int64_t end = zw_time_near(osig.expiration, ctx->now);

		if (!has_tag(zw_node_find(apex, ZW_DNSKEY), osig.key_tag))
			zw_warn(ctx, &rr->at,
			    "the OSIG for key %u matches no DNSKEY of the zone",
			    osig.key_tag);
		else if (end < expiration)
			zw_warn(ctx, &rr->at,
			    "the OSIG for key %u expires at %s, before the "
			    "zone's signatures",
			    osig.key_tag, ZW_STAMP(end));
	}
}

/* The algorithm is left out of this, since signers may have another code. */
bool
zw_is_hint(const struct zw_rrsig *sig)
{
	return sig->covered == ZW_DNSKEY && sig->tag == 0 &&
	    sig->signature.len == 1 && sig->signature.data[0] == 0;
}

int
zw_hint_make(struct zw_rr *hint, const struct zw_codes *codes,
    const struct zw_rr *model, struct zw_arena *arena, struct zw_error *e)
{
	struct zw_rrsig sig = zw_rrsig_unpack(model->rdata);
	struct zw_buf rdata = { 0 };
	int status;

	sig.algorithm = (uint8_t)codes->hint;
	sig.tag = 0;
	sig.signature = zw_name_bytes(ZW_ROOT); /* one octet of zero */
	zw_put_rrsig(&rdata, &sig);
	*hint = *model;
	hint->rdata = zw_buf_bytes(&rdata);
	if ((status = zw_buf_check(&rdata, e)) == 0)
		status = zw_rr_keep(hint, arena, e);
	zw_buf_free(&rdata);
	return status;
}
