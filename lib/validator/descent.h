/*
 * One run of deleg-validate, from the trust points down.  For deleg*.c alone.
 * Unless they say otherwise, these return an enum zw_security or -1.
 */
#ifndef ZW_VALIDATOR_DESCENT_H
#define ZW_VALIDATOR_DESCENT_H

#include "denial/proof.h"
#include "validator/deleg.h"

/* A zone that has been reached, rightly or not. */
struct zw_domain {
	struct zw_domain *next;
	uint8_t apex[ZW_NAME_MAX];
	bool use_refs; /* dnskeyref counted on the way here */
	enum zw_security security;
	/* These are for a secure one. */
	const struct zw_store *zone;
	struct zw_authority authority;
	struct zw_prover *prover;
	const char
	    *voucher; /* the label of the keys that signed last, or NULL */
};

struct zw_descent {
	struct zw_validator *v;
	const struct zw_codes *codes;
	struct zw_domain *domains; /* in the validator's arena */
	struct zw_reply reply;
};

/* deleg.c: follows aliases, and sets *FOUND to the set at their end or NULL. */
int zw_resolve(struct zw_descent *d, struct zw_query question, bool use_refs,
    const struct zw_rrset **found, struct zw_error *e);

/* deleg_ask.c: what a secure domain proves.  All lives in the arena. */
struct zw_said {
	struct zw_finding finding;
	bool soa_failed;
	bool costly; /* a link has more iterations than validators take */
};

/* Returns 0 or -1. */
int zw_ask(struct zw_descent *d, struct zw_domain *domain,
    struct zw_query question, struct zw_said *said, struct zw_error *e);
/* Adds a link from the domain's keys to the set in question. */
void zw_remark(struct zw_descent *d, const struct zw_domain *domain,
    struct zw_query question, enum zw_link_state state, const char *text);

/* deleg_cut.c: these give a new domain its zone and its authority. */
int zw_enter_anchored(struct zw_descent *d, struct zw_domain *domain,
    struct zw_error *e);
int zw_enter_child(struct zw_descent *d, struct zw_domain *parent,
    struct zw_domain *child, struct zw_error *e);

/* What a parent has in the place of one child's DELEG. */
struct zw_offer {
	const struct zw_rrset *set; /* if it displaces the DS, or else NULL */
	bool names_child;	    /* that set is no wildcard's */
	bool is_last;		    /* no longer name has a set of its own */
};

int zw_find_deleg(struct zw_descent *d, struct zw_domain *parent,
    const uint8_t *child, struct zw_offer *offer, struct zw_error *e);

#endif
