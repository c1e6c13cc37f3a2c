/* What the settings can add to a zone for the drafts: OSIGs and fresh salts. */
#include <stdlib.h>

#include "base/codec.h"
#include "dnssec/cover.h"
#include "dnssec/ds.h"
#include "drafts/sigonly/osig.h"
#include "drafts/sigonly/osig_sign.h"
#include "publish/publishing.h"

/* The signer of the OSIGs, whose secret is read only if one must be made. */
struct authority {
	const struct zw_osig_signer *files;
	struct zw_key *key;
	struct zw_certs certs;
	struct zw_secret *secret; /* of the certificate */
	struct zw_osig_params params;
};

static int
open_authority(struct authority *a, const struct zw_ctx *ctx,
    struct zw_error *e)
{
	if (a->files->certificate == NULL) {
		if ((a->params.key = a->key =
			    zw_key_read(ctx, a->files->key, e)) == NULL)
			return -1;
		a->params.algorithm = a->key->fields.algorithm;
		return 0;
	}
	if (zw_certs_load(&a->certs, a->files->certificate, e) != 0)
		return -1;
	a->params.cert = a->certs.at;
	a->params.algorithm = a->files->algorithm != 0 ? a->files->algorithm :
							 a->certs.at->algorithm;
	return 0;
}

static int
sign(struct authority *a, const struct zw_ctx *ctx, const struct zw_rr *ksk,
    struct zw_records *osigs, struct zw_error *e)
{
	if (a->params.secret == NULL && a->key != NULL &&
	    zw_key_unlock(ctx, a->key, e) == 0)
		a->params.secret = a->key->secret;
	else if (a->params.secret == NULL && a->params.cert != NULL)
		a->params.secret = a->secret =
		    zw_cert_unlock(ctx, a->params.cert, a->params.algorithm,
			a->files->key, a->files->passphrase, e);
	if (a->params.secret == NULL)
		return -1;
	return zw_osig_sign(ctx, &a->params,
	    &(struct zw_records){ (struct zw_rr *)ksk, 1 }, osigs, e);
}

/* An authority that cannot be read is taken to be that of any OSIG. */
static bool
is_by(const struct authority *a, const struct zw_osig *osig)
{
	if (a->key != NULL)
		return osig->name_type == ZW_OSIG_DNSKEY &&
		    osig->signer_tag == a->key->fields.tag &&
		    zw_name_equal(osig->signer, a->key->owner);
	return a->params.cert == NULL ||
	    (osig->name_type == ZW_OSIG_CERT &&
		zw_is_cert_name(osig->signer, a->params.cert->id));
}

/* The published OSIG for KSK that lasts until END; or NULL. */
static const struct zw_rr *
find_old(struct zw_publishing *z, const struct authority *a,
    const struct zw_rr *ksk, int64_t end)
{
	const struct zw_store *previous = z->release.previous.zone;
	const struct zw_rrset *set = previous != NULL ?
	    zw_node_find_ours(&z->ctx.codes, &previous->top,
		z->ctx.codes.osig) :
	    NULL;

	for (size_t i = 0; set != NULL && i < set->count && !z->was_rewound;
	     i++) {
		const struct zw_osig osig = zw_osig_unpack(set->rrs[i].rdata);

		if (osig.key_tag == zw_dnskey_unpack(ksk->rdata).tag &&
		    is_by(a, &osig) &&
		    zw_time_near(osig.expiration, z->ctx.now) >= end &&
		    zw_publishing_trust(z) != ZW_FILE_UNKNOWN)
			return &set->rrs[i];
	}
	return NULL;
}

/*
 * An OSIG is renewed with two thirds of its time left, and so outlasts a long
 * mishap.
 */
static int
cover(struct zw_publishing *z, struct authority *a,
    const struct zw_records *ksks, struct zw_records *osigs, struct zw_error *e)
{
	const int64_t now = z->ctx.now,
		      third = ZW_MAX(30 * ZW_DAY,
			  ZW_MAX(z->kasp->validity, z->kasp->dnskey_validity));
	struct zw_error cause;
	bool is_broken = open_authority(a, &z->ctx, &cause) != 0;

	a->params.inception = zw_publishing_params(z).inception;
	a->params.expiration = now + 3 * third;
	a->params.ttl = z->kasp->dnskey_ttl;
	ZW_EACH(const struct zw_rr, ksk, ksks) {
		const struct zw_rr *old = find_old(z, a, ksk, now + 2 * third);
		struct zw_rr kept;

		if (old == NULL && !is_broken &&
		    !(is_broken = sign(a, &z->ctx, ksk, osigs, &cause) != 0))
			continue;
		if (old == NULL && (old = find_old(z, a, ksk, now)) == NULL)
			return zw_fail_as(e, ZW_RULE_OSIG, "osig-key: %s",
			    cause.text);
		kept = *old;
		kept.ttl = z->kasp->dnskey_ttl;
		if (zw_records_add(osigs, &kept, e) != 0)
			return -1;
	}
	z->has_old_faults |= is_broken;
	if (is_broken)
		zw_reportf(&z->ctx, ZW_LEVEL_ERROR, ZW_RULE_OSIG, NULL,
		    "osig-key: %s", cause.text);
	return 0;
}

int
zw_publishing_make_osigs(struct zw_publishing *z, const struct zw_keyring *ring,
    const struct zw_keyset *keyset, struct zw_records *osigs,
    struct zw_error *e)
{
	struct authority a = { &z->kasp->osig };
	struct zw_records ksks = { 0 };
	int status = 0;

	if (a.files->key == NULL)
		return 0;
	if (keyset != NULL)
		status = zw_entry_keys(zw_node_find(&keyset->node, ZW_DNSKEY),
		    false, zw_records_add, &ksks, e);
	for (const struct zw_role *role = ring->at; status == 0 &&
	     keyset == NULL && role != NULL && role < ring->at + ring->count;
	     role++)
		if (role->published && role->ksk &&
		    !zw_key_is_revoked(role->key))
			status = zw_records_add(&ksks, &role->key->rr, e);
	if (status == 0 && ksks.count > 0)
		status = cover(z, &a, &ksks, osigs, e);
	zw_records_free(&ksks);
	zw_key_free(a.key);
	zw_secret_free(a.secret);
	zw_certs_free(&a.certs);
	return status;
}

/* Without a zone key at the apex, named and NSD serve no signatures. */
int
zw_publishing_add_apex_key(const struct zw_publishing *z,
    const struct zw_keyring *ring, struct zw_records *additions,
    struct zw_error *e)
{
	struct zw_rr key;

	if (z->refs.count == 0 ||
	    zw_node_find(&z->source->top, ZW_DNSKEY) != NULL)
		return 0;
	for (size_t i = 0; i < ring->count; i++)
		if (ring->at[i].published)
			return 0;
	key = (struct zw_rr){ z->source->apex, z->refs.at->rdata,
		z->kasp->dnskey_ttl, ZW_DNSKEY, z->source->rclass };
	if (zw_records_add(additions, &key, e) != 0)
		return -1;
	zw_store16((uint8_t *)additions->at[additions->count - 1].rdata.data,
	    ZW_FLAG_ZONE);
	return 0;
}

static size_t
salt_length(const struct zw_kasp *kasp)
{
	if (kasp->denial == ZW_CHAIN_NSEC2)
		return ZW_NSEC2_SALT_LEN;
	return kasp->nsec3 && zw_kasp_has_chain(kasp) ? kasp->salt_len : 0;
}

/* The salt is kept in the published file alone, and so is lost with it. */
bool
zw_publishing_needs_salt(const struct zw_publishing *z)
{
	const struct zw_kasp *kasp = z->kasp;

	return kasp->salt_lifetime != 0 && salt_length(kasp) > 0 &&
	    (kasp->nkeys > 0 || kasp->ref_key != NULL) &&
	    (z->ctx.now - z->state.followup.salt_since >= kasp->salt_lifetime ||
		z->state.settings.text.len > 0 ||
		(z->tried_previous && z->release.previous.zone == NULL));
}

void
zw_put_new_salt(struct zw_buf *b, const struct zw_kasp *kasp)
{
	uint8_t salt[UINT8_MAX];

	arc4random_buf(salt, sizeof(salt));
	zw_encode(b, ZW_HEX, (struct zw_bytes){ salt, salt_length(kasp) });
}
