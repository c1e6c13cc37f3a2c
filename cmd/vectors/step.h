/*
 * The steps that build a case.  Each is a verb, the operands that the table in
 * step.c lists for it, and any other fields as FIELD=VALUE.  Steps work on the
 * file that "in" chose last.  They do as they are told, so that they can break
 * rules.
 */
#ifndef ZW_VECTORS_STEP_H
#define ZW_VECTORS_STEP_H

#include "vectors/suite.h"

#define ZW_STEP_KEYS_MAX 4

/* Names from keys.c, parted by commas. */
struct zw_step_keys {
	const struct zw_suite_key *at[ZW_STEP_KEYS_MAX];
	size_t count;
};

/* The operands of one step. */
struct zw_fields {
	const uint8_t *name;
	const uint8_t *as; /* the name to sign or hash instead; or NULL */
	uint16_t type;
	struct zw_step_keys keys, by;
	struct zw_case_file *file;
	int64_t from, until;		/* by default -1h and +30d */
	int64_t number, tag, algorithm; /* -1 unless given */
	struct zw_text form;		/* a word of the verb's own */
	struct zw_text rest;		/* all that follows */
};

typedef int zw_verb(struct zw_suite *s, const struct zw_fields *f,
    struct zw_error *e);

/* step.c */
int zw_step_run(struct zw_suite *s, const char *step, struct zw_error *e);

/* step_records.c: makes a record of TEXT, which lives in the case's RDATA. */
int zw_step_record(struct zw_suite *s, const struct zw_fields *f,
    struct zw_text text, struct zw_rr *rr, struct zw_error *e);
/* Adds the case's RDATA to the file as a record, and empties it. */
int zw_step_emit(struct zw_suite *s, const uint8_t *owner, uint16_t type,
    struct zw_error *e);
zw_verb zw_do_in, zw_do_add, zw_do_drop, zw_do_unsign, zw_do_publish,
    zw_do_digest, zw_do_add_ds;

/*
 * step_sign.c: signs the case's data with the operation's key, appends the
 * signature to the case's RDATA, and logs it.
 */
int zw_step_sign(struct zw_suite *s, struct zw_operation operation,
    struct zw_error *e);
zw_verb zw_do_sign, zw_do_sign_zone;

/* Each document's own are in a file of its name. */
zw_verb zw_do_osig, zw_do_certificate;
zw_verb zw_do_message, zw_do_put, zw_do_sig0, zw_do_flip, zw_do_send;
zw_verb zw_do_keyset, zw_do_track;
zw_verb zw_do_hash, zw_do_prove, zw_do_link, zw_do_unlink;
zw_verb zw_do_respond, zw_do_relabel, zw_do_code, zw_do_insert, zw_do_omit,
    zw_do_splice;
/* Logs the hash of each name that the file's NSEC2 chain stands for. */
zw_verb zw_step_log_chain;

/* The parameters in the appendix of the NSEC2 draft. */
#define ZW_STEP_SALT "31323334"
#define ZW_STEP_ITERATIONS 200

#endif
