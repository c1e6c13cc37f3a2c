/* The apex of the signed zone. */
#include "base/clock.h"
#include "dnssec/cover.h"
#include "dnssec/zonemd.h"
#include "drafts/sigonly/osig.h"
#include "sign/signing.h"

static bool
is_carried_over(const struct zw_signing *s, const struct zw_node *source,
    const struct zw_rrset *set)
{
	if (zw_is_key_type(set->type))
		return false;
	return s->keeps_denial ||
	    (set->type != ZW_ZONEMD &&
		!zw_rrset_is_denial(&s->ctx->codes, source, set));
}

/* A renewal that brings OSIGs drops those that have expired. */
static bool
is_spent(const struct zw_signing *s, const struct zw_rrset *set,
    const struct zw_rr *rr)
{
	const struct zw_sign_params *p = s->params;

	return p->is_renewal && p->additions != NULL &&
	    p->additions->count > 0 &&
	    zw_rrset_is(&s->ctx->codes, set, s->ctx->codes.osig) &&
	    zw_time_near(zw_osig_unpack(rr->rdata).expiration, s->ctx->now) <
	    s->ctx->now;
}

static int
add_nsec3param(struct zw_signing *s, struct zw_error *e)
{
	struct zw_buf rdata = { 0 };
	int status;

	zw_put_nsec3param(&rdata, &s->chain.params);
	if ((status = zw_buf_check(&rdata, e)) == 0)
		status = zw_signing_add(s, ZW_NSEC3PARAM,
		    s->params->like_bind ?
			0 :
			zw_denial_ttl(s->zone, ZW_CHAIN_NSEC3),
		    zw_buf_bytes(&rdata), e);
	zw_buf_free(&rdata);
	return status;
}

/* A placeholder, so that the bitmap has the type (RFC 8976 3.1). */
static int
add_zonemd(struct zw_signing *s, const struct zw_rrset *old, struct zw_error *e)
{
	s->zonemd = s->params->zonemd;
	for (size_t i = 0; old != NULL && i < old->count; i++) {
		unsigned hash = zw_zonemd_bit(old->rrs[i].rdata);

		if (hash == 0)
			zw_warn(s->ctx, ZW_RULE_ZONEMD_UNKNOWN, &old->rrs[i].at,
			    "this ZONEMD is left out: its scheme or hash is "
			    "unknown, so it cannot be recomputed");
		s->zonemd |= hash;
	}
	if (s->zonemd == 0)
		return 0;
	return zw_signing_add(s, ZW_ZONEMD,
	    old != NULL ? old->ttl : s->zone->soa_ttl, zw_name_bytes(ZW_ROOT),
	    e);
}

static int
add_all(struct zw_signing *s, const struct zw_node *source, struct zw_error *e)
{
	for (size_t i = 0; i < source->count; i++) {
		const struct zw_rrset *set = &source->sets[i];

		for (size_t n = 0;
		     n < set->count && is_carried_over(s, source, set); n++)
			if (!is_spent(s, set, &set->rrs[n]) &&
			    zw_records_add(&s->apex_records, &set->rrs[n], e) !=
				0)
				return -1;
	}
	for (size_t i = 0;
	     s->params->additions != NULL && i < s->params->additions->count;
	     i++)
		if (zw_records_add(&s->apex_records,
			&s->params->additions->at[i], e) != 0)
			return -1;
	if (!s->is_unsigned &&
	    (s->params->keyset != NULL ?
		    zw_signing_add_offline(s, e) :
		    zw_signing_add_keyset(s,
			s->keeps_keyset ? &s->previous->top : source, e)) != 0)
		return -1;
	if (s->keeps_denial)
		return 0;
	if (zw_node_find(source, ZW_NS) == NULL &&
	    !s->ctx->waived[ZW_RULE_NO_NS])
		zw_warn(s->ctx, ZW_RULE_NO_NS, NULL, "%s has no NS records",
		    ZW_NAME(s->zone->apex));
	if (s->chain.params.kind == ZW_CHAIN_NSEC3 && add_nsec3param(s, e) != 0)
		return -1;
	return s->params->no_zonemd ?
	    0 :
	    add_zonemd(s, zw_node_find(source, ZW_ZONEMD), e);
}

int
zw_signing_make_apex(struct zw_signing *s, struct zw_error *e)
{
	struct zw_records *records = &s->apex_records;
	if (add_all(s, &s->zone->top, e) != 0)
		return -1;
	s->apex.place = ZW_APEX;
	if (records->count > 0 &&
	    zw_node_make(&s->apex, records->at, records->count, &records->arena,
		e) != 0)
		return -1;
	zw_osig_review(s->ctx, &s->apex, s->params->expiration);
	return 0;
}

/* The RDATA is our own copy. */
void
zw_signing_set_serial(struct zw_signing *s, uint32_t serial)
{
	struct zw_bytes soa = zw_node_find(&s->apex, ZW_SOA)->rrs->rdata;

	zw_store32((uint8_t *)soa.data + soa.len - ZW_SOA_SERIAL, serial);
	s->result->serial = serial;
}
