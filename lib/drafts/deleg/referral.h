/* DELEG in a zone's replies: beside the NS of a referral, or in its place. */
#ifndef ZW_DRAFTS_DELEG_REFERRAL_H
#define ZW_DRAFTS_DELEG_REFERRAL_H

#include "dnssec/proof.h"

/*
 * The end of NAME that SET delegates, if SET is a DELEG of the zone APEX that
 * needs no NS; or NULL.  The caller rules out an expanded wildcard.
 */
const uint8_t *zw_deleg_cut(const struct zw_codes *codes, const uint8_t *apex,
    const uint8_t *name, const struct zw_rrset *set);

/*
 * zw_prove() by the prover of ZONE.  If that zone has any DELEG, a referral
 * also has the child's, or the proof that there is none.  A child that has only
 * a DELEG gets a referral without NS, and NODATA for its DS.  Under a key with
 * the ADT flag, a referral proves whether the cut has an IETF DELEG.
 */
int zw_deleg_prove(struct zw_prover *prover, const struct zw_store *zone,
    struct zw_query question, struct zw_reply *reply, struct zw_error *e);
/* zw_judge(), for such replies. */
int zw_deleg_judge(const struct zw_evidence *evidence, struct zw_query question,
    struct zw_proof_result *finding, struct zw_error *e);
/*
 * Returns 1 if the EVIDENCE of a referral to CUT has the proof that the ADT
 * flag promises (draft-ietf-dnsop-delext-10 6.2), and else 0 with WHY not.
 */
int zw_adt_judge(const struct zw_evidence *evidence, const uint8_t *cut,
    struct zw_error *why, struct zw_error *e);

#endif
