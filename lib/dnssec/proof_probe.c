#include "dnssec/proof_probe.h"

#include "dnssec/cover.h"
#include "dnssec/denial_hash.h"

/*
 * Both sides of a cut have an NSEC there, and only the SOA bit tells them
 * apart (RFC 6840 4.1 and 4.4).
 */
static const char *
nsec_flaw(const uint8_t *apex, const uint8_t *owner,
    const struct zw_denial_rr *nsec)
{
	const uint8_t *next = nsec->next.data;

	if (!zw_name_within(owner, apex) || !zw_name_within(next, apex) ||
	    zw_bitmap_has(nsec->bitmap, ZW_SOA) != zw_name_equal(owner, apex) ||
	    (zw_name_compare(next, owner) <= 0 && !zw_name_equal(next, apex)))
		return "it belongs to another zone";
	return NULL;
}

/* RFC 5155 8.2 */
static const char *
hashed_flaw(const uint8_t *apex, const uint8_t *owner,
    const struct zw_denial_rr *nsec)
{
	uint8_t hash[ZW_HASHED_LEN];

	if (nsec->flags > 1 || nsec->next.len != ZW_HASHED_LEN ||
	    !zw_hashed_owner_parse(hash, nsec->params.kind, owner, apex))
		return "its owner, flags or next hash are malformed";
	return NULL;
}

bool
zw_denial_rr_usable(const struct zw_evidence *evidence,
    const struct zw_authentic *a, struct zw_denial_rr *nsec,
    struct zw_error *why)
{
	const uint8_t *owner = a->set.rrs->owner;
	struct zw_error cause;
	const char *flaw;

	if (!zw_rrset_is_nsec(evidence->codes, &a->set))
		return false;
	zw_denial_rr_unpack(nsec, a->set.rrs);
	if (zw_is_expanded(a))
		flaw = "it is made from a wildcard";
	else if (a->set.count > 1)
		flaw = "the name has more than one";
	else if (zw_denial_check(&nsec->params, NULL, &cause) != 0)
		flaw = cause.text;
	else if (zw_is_hashed(nsec->params.kind))
		flaw = hashed_flaw(evidence->apex, owner, nsec);
	else
		flaw = nsec_flaw(evidence->apex, owner, nsec);
	if (flaw != NULL && why != NULL)
		zw_error_set(why, NULL, "the %s at %s is of no use: %s",
		    ZW_TYPE(evidence->codes, a->set.type), ZW_NAME(owner),
		    flaw);
	return flaw == NULL;
}

static struct zw_probe
ask_nsec(const uint8_t *owner, const struct zw_denial_rr *nsec,
    const uint8_t *name)
{
	const uint8_t *next = nsec->next.data;
	bool spans = zw_name_compare(owner, name) < 0 &&
	    (zw_name_compare(name, next) < 0 ||
		zw_name_compare(next, owner) <= 0);

	if (zw_name_equal(owner, name))
		return (struct zw_probe){ ZW_NAME_LISTED, nsec->bitmap };
	/*
	 * An empty non-terminal has no chain record, but lies just before its
	 * child.
	 */
	if (spans && zw_name_below(next, name))
		return (struct zw_probe){ ZW_NAME_LISTED, { name, 0 } };
	if (spans)
		return (struct zw_probe){ ZW_NAME_ABSENT };
	if (zw_name_within(owner, name) || zw_name_within(next, name))
		return (struct zw_probe){ ZW_NAME_IMPLIED };
	return (struct zw_probe){ ZW_NAME_UNKNOWN };
}

static struct zw_probe
ask_hashed(const uint8_t *own, const struct zw_denial_rr *nsec,
    const uint8_t *hash)
{
	int order = memcmp(own, hash, ZW_HASHED_LEN);
	bool before_next = memcmp(hash, nsec->next.data, ZW_HASHED_LEN) < 0,
	     wraps = memcmp(nsec->next.data, own, ZW_HASHED_LEN) <= 0;

	if (order == 0)
		return (struct zw_probe){ ZW_NAME_LISTED, nsec->bitmap };
	if (wraps ? order > 0 && !before_next : order > 0 || !before_next)
		return (struct zw_probe){ ZW_NAME_UNKNOWN };
	if (nsec->params.opt_out)
		return (struct zw_probe){ ZW_NAME_OPTED_OUT };
	return (struct zw_probe){ ZW_NAME_ABSENT };
}

int
zw_probe(const struct zw_evidence *evidence, const struct zw_denial *params,
    struct zw_digest *digest, const uint8_t *name, struct zw_probe *probe,
    struct zw_error *e)
{
	uint8_t hash[ZW_HASHED_LEN] = { 0 }, own[ZW_HASHED_LEN];

	*probe = (struct zw_probe){ ZW_NAME_UNKNOWN };
	if (zw_is_hashed(params->kind) &&
	    zw_hash_owner(digest, params, name, hash, e) != 0)
		return -1;
	for (size_t i = 0; i < evidence->count; i++) {
		const struct zw_authentic *a = &evidence->sets[i];
		const uint8_t *owner = a->set.rrs->owner;
		struct zw_probe told = { ZW_NAME_UNKNOWN };
		struct zw_denial_rr nsec;

		if (!zw_denial_rr_usable(evidence, a, &nsec, NULL) ||
		    !zw_denial_same(params, &nsec.params))
			continue;
		if (params->kind == ZW_CHAIN_NSEC)
			told = ask_nsec(owner, &nsec, name);
		else if (zw_hashed_owner_parse(own, params->kind, owner,
			     evidence->apex))
			told = ask_hashed(own, &nsec, hash);
		if (told.presence > probe->presence)
			*probe = told;
	}
	return 0;
}
