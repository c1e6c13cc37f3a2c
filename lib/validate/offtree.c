/* OSIGs as links (draft-stjohns-dnssec-sigonly-00 2.2.1.2). */
#include "drafts/sigonly/osig.h"
#include "validate/validation.h"

/* The trial of one OSIG. */
struct trial {
	struct zw_validation *v;
	const struct zw_rrset *keys; /* beside it, or NULL */
	struct zw_osig osig;
	const struct zw_rr *signed_key; /* once it holds */
	struct zw_error from, why;
};

/* Steps *AT on to the next key of KEYS that has TAG and may sign. */
static bool
next_key(struct trial *t, const struct zw_rrset *keys, uint16_t tag, size_t *at,
    unsigned *seen)
{
	for (; keys != NULL && *at < keys->count; ++*at) {
		struct zw_bytes rdata = keys->rrs[*at].rdata;

		if (zw_dnskey_unpack(rdata).tag != tag ||
		    !zw_key_may_sign(rdata, false, &t->why))
			continue;
		if ((*seen)++ < ZW_KEYS_PER_TAG_MAX)
			return true;
		return zw_deny(&t->why,
		    "the cap of %d keys with one tag is reached",
		    ZW_KEYS_PER_TAG_MAX);
	}
	return false;
}

/* With the signer's Public Key field. */
static int
try_public(struct trial *t, struct zw_bytes public, struct zw_error *e)
{
	struct zw_buf data = { 0 };
	unsigned seen = 0;
	int good = zw_deny(&t->why, "the zone has no key %u", t->osig.key_tag);

	for (size_t i = 0;
	     good == 0 && next_key(t, t->keys, t->osig.key_tag, &i, &seen);
	     i++) {
		t->signed_key = &t->keys->rrs[i];
		data.len = 0;
		zw_put_osig_data(&data, &t->osig, t->signed_key);
		if ((good = zw_buf_check(&data, e)) == 0)
			good = zw_validator_verify(t->v, t->osig.algorithm,
			    public, zw_buf_bytes(&data), t->osig.signature,
			    &t->why, e);
	}
	zw_buf_free(&data);
	return good;
}

static int
try_signer_keys(struct trial *t, const struct zw_rrset *keys,
    struct zw_error *e)
{
	unsigned seen = 0;
	int good = zw_deny(&t->why, "the signer has no key %u of algorithm %u",
	    t->osig.signer_tag, t->osig.algorithm);

	for (size_t i = 0;
	     good == 0 && next_key(t, keys, t->osig.signer_tag, &i, &seen);
	     i++) {
		struct zw_dnskey key = zw_dnskey_unpack(keys->rrs[i].rdata);

		if (key.algorithm == t->osig.algorithm)
			good = try_public(t, key.key, e);
	}
	return good;
}

/* The signer's keys rest on an anchor alone: further chaining is prohibited. */
static int
try_dnskey(struct trial *t, struct zw_error *e)
{
	const uint8_t *signer = t->osig.signer;
	const struct zw_rrset *keys;
	int good;

	if (!zw_is_trust_point(t->v->config, signer))
		return zw_deny(&t->why, "the signer is not a trust point");
	if ((good = zw_apex_keys(t->v, signer, &keys, e)) == 0)
		return zw_deny(&t->why, "the signer's zone is not given");
	if (good < 0 ||
	    (good = zw_authenticate_anchored(t->v, signer, keys, e)) < 0)
		return -1;
	return good > 0 ?
	    try_signer_keys(t, keys, e) :
	    zw_deny(&t->why, "the signer's keys are not authenticated");
}

/* The name only selects, so several certificates may have it. */
static int
try_certs(struct trial *t, struct zw_error *e)
{
	const struct zw_certs *certs = &t->v->config->certs;
	int good = zw_deny(&t->why, "no trusted certificate has that name");

	for (size_t i = 0; good == 0 && i < certs->count; i++) {
		const struct zw_cert *cert = &certs->at[i];

		if (!zw_is_cert_name(t->osig.signer, cert->id) ||
		    !zw_cert_is_current(cert, t->v->ctx->now, &t->why))
			continue;
		good = zw_cert_fits(cert, t->osig.algorithm) ?
		    try_public(t, zw_buf_bytes(&cert->key), e) :
		    zw_deny(&t->why,
			"algorithm %u does not fit the certificate",
			t->osig.algorithm);
	}
	return good;
}

static int
try_signer(struct trial *t, struct zw_error *e)
{
	const struct zw_osig *o = &t->osig;

	if (o->name_type == ZW_OSIG_DNSKEY)
		zw_error_set(&t->from, NULL, "%s",
		    ZW_RRSET_LABEL(&t->v->ctx->codes, o->signer, ZW_DNSKEY));
	else
		zw_error_set(&t->from, NULL, "%s %s",
		    o->name_type == ZW_OSIG_CERT ? "certificate" : "signer",
		    ZW_NAME(o->signer));
	if (o->name_type != ZW_OSIG_DNSKEY && o->name_type != ZW_OSIG_CERT)
		return zw_deny(&t->why, "name type %u is unknown",
		    o->name_type);
	if (!zw_is_acceptable(t->v, o->algorithm, o->inception, o->expiration,
		&t->why))
		return 0;
	return o->name_type == ZW_OSIG_CERT ? try_certs(t, e) :
					      try_dnskey(t, e);
}

static int
try_osig(struct zw_validation *v, const struct zw_rr *rr,
    const struct zw_rrset *keys, struct zw_error *e)
{
	const char *label = ZW_RRSET_LABEL(&v->ctx->codes, rr->owner, rr->type);
	struct trial t = { v, keys, zw_osig_unpack(rr->rdata) };
	int good = try_signer(&t, e);

	if (good < 0)
		return -1;
	if (good == 0)
		return zw_trace_add(v->trace, ZW_LINK_BROKEN, t.from.text,
		    label, "OSIG for key %u: %s", t.osig.key_tag, t.why.text);
	zw_trace_add(v->trace, ZW_LINK_GOOD, t.from.text, label,
	    "OSIG for key %u, algorithm %u", t.osig.key_tag, t.osig.algorithm);
	return zw_authenticate(v, label, t.signed_key, 1, rr->owner, keys, e);
}

int
zw_authenticate_off_tree(struct zw_validation *v, const uint8_t *apex,
    const struct zw_rrset *keys, struct zw_error *e)
{
	const struct zw_codes *codes = &v->ctx->codes;
	size_t start = v->trace->count;
	struct zw_lookup found;

	if (zw_look_up(v, apex, apex, codes->osig, &found, e) <= 0)
		return -1;
	for (size_t i = 0; found.set != NULL && i < found.set->count; i++) {
		const struct zw_rr *rr = &found.set->rrs[i];
		size_t mark = v->trace->count;
		int good;

		if (i == ZW_SIGS_MAX)
			return zw_trace_add(v->trace, ZW_LINK_BROKEN,
			    ZW_RRSET_LABEL(codes, apex, codes->osig),
			    ZW_RRSET_LABEL(codes, apex, ZW_DNSKEY),
			    "the cap of %d OSIGs is reached", ZW_SIGS_MAX);
		if (zw_rdata_is_opaque(codes, rr->type, rr->rdata))
			continue;
		if ((good = try_osig(v, rr, keys, e)) > 0)
			zw_trace_drop(v->trace, start, mark);
		if (good != 0)
			return good;
	}
	return 0;
}
