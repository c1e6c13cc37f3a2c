/*
 * Changing a signed zone, one RRset at a time.  An edit does as it is told, so
 * that it can break rules.  A failure sticks: after it every call does nothing
 * and every RRset is empty, so callers check once.
 */
#ifndef ZW_BREAKER_EDIT_H
#define ZW_BREAKER_EDIT_H

#include "dnssec/denial.h"
#include "dnssec/rrsig.h"

#define ZW_EDIT_KEYS_MAX 32
#define ZW_EDIT_COMMITS_MAX 64

/* A key that signs in the zone's name, whatever its own owner is. */
struct zw_edit_key {
	struct zw_key *key; /* NULL if its secret is not at hand */
	bool owned;	    /* by the edit, which frees it */
	uint16_t tag;
	uint8_t algorithm;
	bool signs_keys, signs_data;
	struct zw_sign_state *state; /* from its first signature on */
};

/* An RRset in hand.  It may be empty, and lives as long as the edit. */
struct zw_edit_set {
	const uint8_t *owner;
	struct zw_rrset set;
	size_t order; /* in which it was put */
};

/* Is told that KEY has signed DATA for the record RRSIG. */
typedef int zw_edit_watcher(void *arg, const struct zw_key *key,
    const struct zw_rr *rrsig, struct zw_bytes data, struct zw_error *e);

/* Set what comes before the keys, and zero the rest. */
struct zw_edit {
	/* A ZW_STORE_ZONE, as of the last commit.  The first is borrowed. */
	const struct zw_store *zone;
	struct zw_denial chain; /* of no kind if it is signature-only */
	uint32_t inception, expiration;
	zw_edit_watcher *watcher; /* or NULL */
	void *arg;

	struct zw_edit_key keys[ZW_EDIT_KEYS_MAX];
	size_t nkeys;
	bool failed;
	bool lacks_secret; /* that is why */
	struct zw_error error;
	struct zw_buf rdata; /* what zw_edit_add() takes */

	ZW_VECTOR(struct zw_edit_set) changes;
	struct zw_store *versions[ZW_EDIT_COMMITS_MAX];
	size_t nversions;
	struct zw_buf data;
	struct zw_arena arena;
};

/* edit.c: makes the edit fail with that message, unless it has failed. */
void zw_edit_fail(struct zw_edit *ed, const char *format, ...) ZW_PRINTF(2, 3);
/*
 * Notes the STATUS of a call that was given the edit's own error, and says
 * whether all is still well.
 */
bool zw_edit_ok(struct zw_edit *ed, int status);
/* Fails if the edit has. */
int zw_edit_check(const struct zw_edit *ed, struct zw_error *e);
/* Frees what it holds, with every version of the zone but the first. */
void zw_edit_close(struct zw_edit *ed);

/* The node at OWNER, which has no RRsets if the zone has none there. */
struct zw_node zw_edit_node(struct zw_edit *ed, const uint8_t *owner);
/* An RRset with its RRSIGs.  An empty one has the TTL of the SOA. */
struct zw_edit_set zw_edit_get(struct zw_edit *ed, const uint8_t *owner,
    uint16_t type);
/* The same without its records and RRSIGs. */
struct zw_edit_set zw_edit_blank(struct zw_edit *ed, const uint8_t *owner,
    uint16_t type);
/* Moves the edit's RDATA into S, as a record. */
void zw_edit_add(struct zw_edit *ed, struct zw_edit_set *s);
/* The same as an RRSIG. */
void zw_edit_add_sig(struct zw_edit *ed, struct zw_edit_set *s);
/* Changes the last bit of the edit's RDATA, if a failure has left any. */
void zw_edit_flip(struct zw_edit *ed);
/* Has S replace the zone's RRset and its RRSIGs at the next commit. */
void zw_edit_put(struct zw_edit *ed, const struct zw_edit_set *s);
/* The same for no records at all. */
void zw_edit_drop(struct zw_edit *ed, const uint8_t *owner, uint16_t type);
/* Makes the next version of the zone, with all that was put. */
void zw_edit_commit(struct zw_edit *ed);

/* edit_sign.c: one more key, which signs nothing yet.  KEY may be NULL. */
struct zw_edit_key *zw_edit_enrol(struct zw_edit *ed, struct zw_key *key);
/* Whether it is for KEY to sign S. */
bool zw_edit_signs(const struct zw_edit *ed, const struct zw_edit_key *key,
    const struct zw_edit_set *s);
/* The fields of a right RRSIG by KEY on S. */
struct zw_rrsig zw_edit_template(const struct zw_edit *ed,
    const struct zw_edit_key *key, const struct zw_edit_set *s);
/* Appends KEY's signature on DATA to the edit's RDATA. */
void zw_edit_sign_data(struct zw_edit *ed, struct zw_edit_key *key,
    struct zw_bytes data);
/* Adds an RRSIG with the fields of SIG to S. */
void zw_edit_sign(struct zw_edit *ed, struct zw_edit_set *s,
    struct zw_edit_key *key, const struct zw_rrsig *sig);
/* The same with the right fields. */
void zw_edit_sign_by(struct zw_edit *ed, struct zw_edit_set *s,
    struct zw_edit_key *key);
/* Replaces the RRSIGs of S with those of the keys that sign it, and puts it. */
void zw_edit_put_signed(struct zw_edit *ed, struct zw_edit_set *s);
/* Changes the last bit of each RRSIG of S, or CUTs its last octet; puts S. */
void zw_edit_spoil(struct zw_edit *ed, struct zw_edit_set s, bool cut);
/* Commits, and has KEY add its RRSIG to each RRset that is for it to sign. */
void zw_edit_sign_zone(struct zw_edit *ed, struct zw_edit_key *key);

/*
 * edit_chain.c: commits, and makes the edit's chain the zone's only one, right
 * for its data.  Records that are right already keep their RRSIGs.
 */
void zw_edit_rechain(struct zw_edit *ed);
/* Commits, and renews each digest of a known kind in the ZONEMD RRset. */
void zw_edit_redigest(struct zw_edit *ed);

#endif
