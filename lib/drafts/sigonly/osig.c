#include "drafts/sigonly/osig.h"

#include <ctype.h>
#include <stdio.h>

#include "base/clock.h"
#include "dnssec/cover.h"
#include "keys/cert.h"

#define ID_DIGITS (ZW_CERT_ID_BITS / 4)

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

void
zw_put_osig(struct zw_buf *b, const struct zw_osig *osig)
{
	zw_put16(b, osig->key_tag);
	zw_put8(b, osig->algorithm);
	zw_put8(b, osig->name_type);
	zw_put32(b, osig->inception);
	zw_put32(b, osig->expiration);
	zw_put16(b, osig->signer_tag);
	zw_put_bytes(b, zw_name_bytes(osig->signer));
	zw_put_bytes(b, osig->signature);
}

void
zw_put_osig_data(struct zw_buf *b, const struct zw_osig *osig,
    const struct zw_rr *key)
{
	struct zw_rr rr = *key;

	rr.ttl = 0;
	zw_put32(b, osig->inception);
	zw_put32(b, osig->expiration);
	zw_put_rr_canonical(b, &rr);
}

/* RFC 3280 4.2.1.2 puts the four bits 0100 in front. */
void
zw_cert_name(uint8_t name[ZW_NAME_MAX], uint64_t id)
{
	name[0] = 1 + ID_DIGITS;
	(void)snprintf((char *)name + 1, ZW_NAME_MAX - 1, "4%0*" PRIX64,
	    ID_DIGITS, id);
}

bool
zw_is_cert_name(const uint8_t *name, uint64_t id)
{
	struct zw_text label = { (const char *)name + 1, name[0] };
	uint8_t ours[ZW_NAME_MAX];

	if (label.len == 1 + ID_DIGITS && isxdigit(name[1])) {
		label.at++;
		label.len--;
	}
	zw_cert_name(ours, id);
	return zw_name_labels(name) == 1 &&
	    zw_text_is(label, (const char *)ours + 2);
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
zw_osig_review(const struct zw_ctx *ctx, const struct zw_node *apex,
    int64_t expiration)
{
	const struct zw_rrset *set =
	    zw_node_find_ours(&ctx->codes, apex, ctx->codes.osig);

	for (size_t i = 0; set != NULL && i < set->count; i++) {
		const struct zw_rr *rr = &set->rrs[i];
		struct zw_osig osig = zw_osig_unpack(rr->rdata);
		int64_t end = zw_time_near(osig.expiration, ctx->now);

		if (!has_tag(zw_node_find(apex, ZW_DNSKEY), osig.key_tag))
			zw_warn(ctx, ZW_RULE_OSIG, &rr->at,
			    "the OSIG for key %u matches no DNSKEY of the zone",
			    osig.key_tag);
		else if (end < expiration)
			zw_warn(ctx, ZW_RULE_OSIG, &rr->at,
			    "the OSIG for key %u expires at %s, before the "
			    "zone's signatures",
			    osig.key_tag, ZW_TIME(end));
		else if (zw_validity(osig.inception, osig.expiration,
			     ctx->now) == ZW_NOT_YET_VALID)
			zw_warn(ctx, ZW_RULE_OSIG, &rr->at,
			    "the OSIG for key %u is not valid yet",
			    osig.key_tag);
	}
}

/* The algorithm is left out of this, since signers may have another code. */
bool
zw_is_hint(const struct zw_rrsig *sig)
{
	return sig->covered == ZW_DNSKEY && sig->tag == 0 &&
	    sig->signature.len == 1 && sig->signature.data[0] == 0;
}

bool
zw_has_hint(const struct zw_rrset *keys)
{
	for (size_t i = 0; i < keys->nsigs; i++) {
		struct zw_rrsig sig = zw_rrsig_unpack(keys->sigs[i].rdata);

		if (zw_is_hint(&sig))
			return true;
	}
	return false;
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
