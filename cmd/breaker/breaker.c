/* Learning how a zone is signed, and the course of one fault. */
#include "breaker/breaking.h"

/* The key in RING that is published in KEYS, and that SIG names; or NULL. */
static struct zw_key *
find_secret(const struct zw_keyring *ring, const struct zw_rrset *keys,
    const struct zw_rrsig *sig)
{
	for (size_t i = 0; i < ring->count; i++) {
		struct zw_key *key = ring->at[i].key;

		if (key->has_private && !key->external &&
		    zw_rrsig_names(sig, &key->rr) &&
		    zw_rrset_has(keys, key->rr.rdata))
			return key;
	}
	return NULL;
}

static bool
is_published(const struct zw_rrset *keys, const struct zw_rrsig *sig)
{
	for (size_t i = 0; i < keys->count; i++)
		if (zw_rrsig_names(sig, &keys->rrs[i]))
			return true;
	return false;
}

/* Enrols the keys that sign SET, and says whether there are any. */
static bool
learn_keys(struct zw_edit *ed, const struct zw_keyring *ring,
    const struct zw_rrset *keys, const struct zw_rrset *set)
{
	bool any = false;

	for (size_t i = 0; i < set->nsigs; i++) {
		const struct zw_rrsig sig = zw_rrsig_unpack(set->sigs[i].rdata);
		struct zw_edit_key *k = ed->keys, *end = k + ed->nkeys;

		if (!is_published(keys, &sig))
			continue;
		while (k < end &&
		    (k->tag != sig.tag || k->algorithm != sig.algorithm))
			k++;
		if (k == end)
			k = zw_edit_enrol(ed, find_secret(ring, keys, &sig));
		k->tag = sig.tag;
		k->algorithm = sig.algorithm;
		k->signs_keys |= set == keys;
		k->signs_data |= set != keys;
		ed->inception = sig.inception;
		ed->expiration = sig.expiration;
		any = true;
	}
	return any;
}

void
zw_break_open(struct zw_edit *ed, const struct zw_store *zone,
    const struct zw_keyring *ring)
{
	const struct zw_rrset *keys = zw_node_find(&zone->top, ZW_DNSKEY);

	*ed = (struct zw_edit){ .zone = zone };
	/* The SOA comes last, since its times are those of the data. */
	if (keys == NULL || !learn_keys(ed, ring, keys, keys) ||
	    !learn_keys(ed, ring, keys, zw_node_find(&zone->top, ZW_SOA)))
		zw_edit_fail(ed,
		    "%s is not signed: no key of it signs its SOA and DNSKEY",
		    ZW_NAME(zone->apex));
	else
		zw_edit_ok(ed, zw_denial_detect(zone, &ed->chain, &ed->error));
	if (!ed->failed)
		zw_edit_ok(ed,
		    zw_denial_check(&ed->chain, zone->apex, &ed->error));
}

/* No denial of a name is Secure in an opt-out span (RFC 5155 9.2). */
static void
allow_for_opt_out(const struct zw_break *fault, struct zw_expectation *x)
{
	if (fault->target == ZW_TARGET_ABSENT && x->verdict == ZW_STATUS_SECURE)
		x->verdict = ZW_STATUS_INSECURE;
	else if (fault->apply == zw_break_unlink)
		x->also |= ZW_STATUS_INSECURE;
}

/*
 * Signature-only DNSSEC proves no denial and knows no Insecure answer, so it
 * cannot tell whether a wildcard may answer either.
 */
static void
allow_for_sigonly(const struct zw_break *fault, struct zw_expectation *x)
{
	const struct zw_expectation standard = *x;

	*x = (struct zw_expectation){ ZW_STATUS_UNVALIDATED };
	if (fault->target == ZW_TARGET_NODATA)
		return;
	if (standard.verdict == ZW_STATUS_SECURE ||
	    fault->apply == zw_break_fewer_labels)
		x->verdict = ZW_STATUS_VALIDATED;
	if ((standard.also & ZW_STATUS_SECURE) != 0)
		x->also |= ZW_STATUS_VALIDATED;
	if ((standard.also & ZW_STATUS_BOGUS) != 0)
		x->also |= ZW_STATUS_UNVALIDATED;
}

static bool
is_in_chain(const struct zw_break *fault)
{
	struct zw_text rule = zw_text(fault->rule), name = zw_text(fault->name);

	return zw_text_skip(&rule, "chain-") || zw_text_skip(&name, "chain-") ||
	    fault->apply == zw_break_no_chain;
}

/* Fails the edit if the fault is in a chain that the zone lacks. */
static void
check_chain(struct zw_edit *ed, const struct zw_break *fault)
{
	const enum zw_chain_kind kind = ed->chain.kind;

	if (kind == ZW_CHAIN_NONE && is_in_chain(fault))
		zw_edit_fail(ed, "%s needs a denial chain, and %s has none",
		    fault->name, ZW_NAME(ed->zone->apex));
	if (kind == ZW_CHAIN_NSEC2 &&
	    (fault->apply == zw_break_opt_out ||
		fault->apply == zw_break_opt_out_flag))
		zw_edit_fail(ed, "%s needs opt-out, which NSEC2 does not have",
		    fault->name);
}

void
zw_break_apply(struct zw_edit *ed, const struct zw_break_params *params,
    struct zw_test_question *question)
{
	struct zw_breaking b = { ed, params, ed->zone->apex,
		.question = question };

	*question =
	    (struct zw_test_question){ .expected = params->fault->expected };
	check_chain(ed, params->fault);
	if (!ed->failed)
		zw_break_aim(&b);
	if (!ed->failed)
		params->fault->apply(&b);
	if (!b.has_digest)
		zw_edit_redigest(ed);
	zw_edit_commit(ed);
	if (ed->chain.opt_out)
		allow_for_opt_out(params->fault, &question->expected);
	if (ed->chain.kind == ZW_CHAIN_NONE ||
	    (params->fault->target == ZW_TARGET_SECURE_CUT && b.type != ZW_DS))
		allow_for_sigonly(params->fault, &question->expected);
}
