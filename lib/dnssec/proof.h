/*
 * What one zone says to one question, and what signed records prove of it.
 * An alias counts as an answer, which the caller may follow.
 */
#ifndef ZW_DNSSEC_PROOF_H
#define ZW_DNSSEC_PROOF_H

#include "dnssec/denial.h"
#include "dnssec/lookup.h"

/* The type is one of data.  Only a prover also takes ANY and RRSIG. */
struct zw_query {
	const uint8_t *name;
	uint16_t type;
	/* The query lacks the DE flag, so the IETF's DELEG makes no cut. */
	bool ignores_deleg;
};

/*
 * The name whose zone answers QUERY: its own, or for a DS or its like the
 * parent.
 */
static inline const uint8_t *
zw_query_home(const struct zw_codes *codes, struct zw_query query)
{
	return (query.ignores_deleg ? zw_is_parental : zw_is_parent_side)(codes,
		   query.type) ?
	    zw_name_parent(query.name) :
	    query.name;
}

/* What a response comes to. */
enum zw_proven {
	ZW_UNPROVEN,
	/* The RRset, a CNAME at the name, or a DNAME above it. */
	ZW_PROVEN_ANSWER,
	/* The RRset or a CNAME, made from a wildcard. */
	ZW_PROVEN_WILDCARD,
	/* Also at an empty non-terminal, and by a wildcard. */
	ZW_PROVEN_NODATA,
	ZW_PROVEN_NXDOMAIN,
	ZW_PROVEN_REFERRAL,
	/*
	 * An unsigned cut may hide the name (RFC 5155 9.2), or the NSEC3 chain
	 * has too many iterations to be checked (RFC 9276 3.2).
	 */
	ZW_PROVEN_OPTED_OUT,
};

/* proof_make.c: the server's side.  All zero is an empty reply. */
struct zw_reply {
	/* What the reply claims.  It is never ZW_PROVEN_OPTED_OUT. */
	enum zw_proven outcome;
	/*
	 * The RRsets that bear it out, with their RRSIGs, as far as the zone
	 * has them.  An answer is first, and has the question's name if it is
	 * made from a wildcard.  A denial starts with the SOA.
	 */
	ZW_VECTOR(struct zw_rrset) sets;
	/* The unsigned NS RRset of a referral that has no IETF DELEG. */
	struct zw_rrset ns;
	/* The query lacked the DE flag, and so an IETF DELEG may be hidden. */
	bool hides_deleg;
	struct zw_lookup found; /* set by a prover only */
	struct zw_arena arena;
};

/* ZONE is sealed, is a ZW_STORE_ZONE, and outlives the prover. */
struct zw_prover *zw_prover_new(const struct zw_store *zone,
    struct zw_error *e);
/* Takes NULL too. */
void zw_prover_free(struct zw_prover *prover);
/* Replaces the content of REPLY.  It is an error to ask outside the zone. */
int zw_prove(struct zw_prover *prover, struct zw_query question,
    struct zw_reply *reply, struct zw_error *e);
/* Adds the answer to a second QUESTION, or its proof of denial without SOA. */
int zw_prove_also(struct zw_prover *prover, struct zw_query question,
    struct zw_reply *reply, struct zw_error *e);
/* Leaves an empty reply, which keeps its memory. */
void zw_reply_clear(struct zw_reply *reply);
/* Frees what it holds. */
void zw_reply_free(struct zw_reply *reply);

/* proof_judge.c: the validator's side.  An RRset that the zone has signed. */
struct zw_authentic {
	struct zw_rrset set; /* not empty */
	uint8_t labels;	     /* of the RRSIG that was verified */
};

/* The authentic RRsets of one response from the zone APEX. */
struct zw_evidence {
	const struct zw_codes *codes;
	const uint8_t *apex;
	const struct zw_authentic *sets;
	size_t count;
	/*
	 * The rounds of SHA-1 that may still be spent, or NULL for no limit.  A
	 * proof that needs more fails, and sets this to 0.
	 */
	size_t *hash_budget;
};

/* What the evidence proves.  It points into the evidence and the question. */
struct zw_proof_result {
	enum zw_proven outcome;
	/* The answer, even if opted out; a referral's DS; or NULL. */
	const struct zw_rrset *set;
	/* The cut of a referral, or of a question for the DS there; or NULL. */
	const uint8_t *cut;
	/* The closest provable encloser, if no signed name is closer. */
	const uint8_t *encloser;
	/* The chain record that matches the name is among the evidence. */
	bool is_listed;
	/* The chain record of the cut lists a DSSO. */
	bool lists_dsso;
	/* The only chain is an NSEC3 chain that is too costly to check. */
	bool too_many_iterations;
	/* These two qualify ZW_PROVEN_OPTED_OUT. */
	bool wildcard_denied;  /* as an NXDOMAIN needs (RFC 5155 8.4) */
	bool wildcard_answers; /* it has the type or a CNAME (8.7) */
	struct zw_error why;   /* why it is unproven or opted out */
};

/*
 * RFC 4035 5.3.4 and 5.4, RFC 5155 8, RFC 6840 4, and section 5 of the NSEC2
 * draft.  A referral without a DS is proved to have none.
 */
int zw_judge(const struct zw_evidence *evidence, struct zw_query question,
    struct zw_proof_result *finding, struct zw_error *e);

#endif
