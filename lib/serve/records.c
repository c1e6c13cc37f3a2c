#include "serve/records.h"

#include "dnssec/cover.h"
#include "dnssec/rrsig.h"
#include "drafts/deleg/referral.h"

/* Whether an RRSIG counts the labels of the owner, as no historic one does. */
static bool
is_signed_in_place(const struct zw_rrset *set)
{
	for (size_t i = 0; i < set->nsigs; i++)
		if (zw_rrsig_unpack(set->sigs[i].rdata).labels ==
		    zw_rrsig_labels(set->rrs->owner))
			return true;
	return false;
}

static bool
is_signed_elsewhere(const struct zw_rrset *soa)
{
	for (size_t i = 0; i < soa->nsigs; i++)
		if (!zw_name_equal(zw_rrsig_unpack(soa->sigs[i].rdata).signer,
			soa->rrs->owner))
			return true;
	return false;
}

/* Judges a reply as if the zone's RRSIGs were good. */
static int
check_unverified(const struct zw_store *zone, struct zw_reply *reply,
    struct zw_query query, struct zw_error *e)
{
	struct zw_authentic *sets = zw_arena_alloc(&reply->arena,
	    reply->sets.count + 1, sizeof(*sets), e);
	struct zw_evidence evidence = { &zone->ctx->codes, zone->apex, sets };
	struct zw_proof_result finding = { ZW_UNPROVEN };

	if (sets == NULL)
		return -1;
	for (; evidence.count < reply->sets.count; evidence.count++) {
		const struct zw_rrset *set = &reply->sets.at[evidence.count];

		if (set->nsigs == 0) {
			zw_error_set(e, &set->rrs->at, "%s %s is not signed",
			    ZW_NAME(set->rrs->owner),
			    ZW_TYPE(evidence.codes, set->type));
			return 1;
		}
		sets[evidence.count] = (struct zw_authentic){ *set,
			is_signed_in_place(set) ?
			    zw_rrsig_labels(set->rrs->owner) :
			    zw_rrsig_unpack(set->sigs->rdata).labels };
	}
	if (zw_deleg_judge(&evidence, query, &finding, e) != 0)
		return -1;
	if (finding.outcome != ZW_UNPROVEN)
		return 0;
	zw_error_set(e, NULL, "the zone has no proof: %s", finding.why.text);
	return 1;
}

static int
print_reply(struct zw_buf *b, struct zw_style style,
    const struct zw_store *zone, struct zw_reply *reply, struct zw_error *e)
{
	const struct zw_codes *codes = &zone->ctx->codes;
	const struct zw_rrset *keys = zw_node_find(&zone->top, ZW_DNSKEY),
			      *soa = zw_node_find(&zone->top, ZW_SOA), *osigs;

	/* A zone that references sign needs no keys: its SOA names it. */
	if (keys == NULL && !is_signed_elsewhere(soa)) {
		zw_error_set(e, NULL, "the zone has no DNSKEY RRset");
		return 1;
	}
	if (keys == NULL)
		keys = soa;
	osigs = zw_node_find_ours(codes, &zone->top, codes->osig);
	zw_rrset_print(b, style, &reply->ns);
	for (size_t i = 0; i < reply->sets.count; i++) {
		const struct zw_rrset *set = &reply->sets.at[i];

		if ((set->type != keys->type &&
			(osigs == NULL || set->type != osigs->type)) ||
		    !zw_name_equal(set->rrs->owner, zone->apex))
			zw_rrset_print(b, style, set);
	}
	zw_rrset_print(b, style, keys);
	/* draft-stjohns-dnssec-sigonly-00 2.3.2.1 */
	if (osigs != NULL)
		zw_rrset_print(b, style, osigs);
	return 0;
}

int
zw_response_print(struct zw_buf *b, struct zw_style style,
    const struct zw_store *zone, struct zw_query query, struct zw_error *e)
{
	struct zw_prover *prover = zw_prover_new(zone, e);
	struct zw_reply reply = { 0 };
	int status = -1;

	if (prover != NULL &&
	    zw_deleg_prove(prover, zone, query, &reply, e) == 0 &&
	    (status = check_unverified(zone, &reply, query, e)) == 0)
		status = print_reply(b, style, zone, &reply, e);
	zw_reply_free(&reply);
	zw_prover_free(prover);
	return status;
}
