/*
 * A version's one way out: signer, verifier, gate, file, servers and ledger.
 * Call zw_release_sign() or set the zone, then judge, and then publish.
 */
#ifndef ZW_PUBLISH_RELEASE_H
#define ZW_PUBLISH_RELEASE_H

#include "check/verifier.h"
#include "sign/signer.h"
#include "state/state.h"

/* Set what applies of the first group, and zero the rest. */
struct zw_release {
	struct zw_ctx *ctx;
	struct zw_zone_state
	    *state; /* reconciled; NULL to judge the zone alone */
	struct zw_published previous;
	struct zw_verify_params checks;
	const struct zw_version *peers; /* what other signers serve */
	size_t npeers;
	/* Where it goes: to OUT if that is open, and else to PATH. */
	struct zw_output *out;
	const char *path;
	struct zw_style style; /* for a zone that was not signed here */
	/*
	 * Whether a fault under RULE is published already, and so stops
	 * nothing; or NULL.
	 */
	bool (*tolerates)(void *arg, enum zw_code rule);
	/*
	 * Tells the servers of a pending version, or returns 1 to leave it so;
	 * or NULL.
	 */
	int (*reload)(void *arg, struct zw_error *e);
	void *arg;
	bool must_reload; /* even if nothing changes */
	/* A temporary file may be read back by zw_store_reread(). */
	bool rereads;

	const struct zw_store *zone;
	struct zw_sign_result signing;
	struct zw_verify_result result;
	/* The file is as it should be, whatever has failed since. */
	bool is_out;
	bool is_confirmed; /* The servers have been told. */

	struct zw_published written;

	/* The rest is for release.c alone. */
	struct zw_buf text;
	struct zw_version version;
};

/*
 * Signs SOURCE with the closed RING, against the previous version, and reads
 * the result back as the zone.  Only a temporary file gets it at once, since
 * what has gone into a pipe cannot be withheld.
 */
int zw_release_sign(struct zw_release *r, const struct zw_keyring *ring,
    const struct zw_store *source, struct zw_sign_params params,
    struct zw_error *e);
/* Sets the result: what is wrong with the zone, and with publishing it now. */
int zw_release_judge(struct zw_release *r, struct zw_error *e);
/*
 * Commits the state with the good zone as pending, replaces the file if it has
 * changed, has the servers reload, and confirms the version in the ledger.
 */
int zw_release_publish(struct zw_release *r, struct zw_error *e);
/* Frees what the steps have made, and leaves the first group. */
void zw_release_reset(struct zw_release *r);

#endif
