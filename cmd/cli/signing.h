/* The options and the plumbing that both signers have. */
#ifndef ZW_CLI_SIGNING_H
#define ZW_CLI_SIGNING_H

#include "cli/cli.h"
#include "sign/signer.h"
#include "state/state.h"

extern const struct poptOption zw_signing_options[];

/* Where a signer's keys and zones are, and then what has been read of them. */
struct zw_sign_input {
	const char *const *keys,
	    *const *ref_keys; /* NULL-terminated, or NULL */
	const char *key_dir, *keyset_path, *previous_path;
	const char
	    *replaced_path; /* the previous zone, unless another is named */
	const char *ledger_path; /* that may know the previous zone */
	bool fragment, signature_only;

	struct zw_keyring ring;
	struct zw_store *zone;
	struct zw_published previous;
	struct zw_keyset keyset;
	const struct zw_kasp *policy; /* or NULL */
};

/* signing_input.c: reads all that, with SOURCE as the zone. */
int zw_sign_input_load(struct zw_sign_input *in, const struct zw_ctx *ctx,
    struct zw_input source, struct zw_error *e);
/* Wipes and frees what has been read, also after a failure. */
void zw_sign_input_free(struct zw_sign_input *in);

/* Left to itself, popt would take the next operand for the optional value. */
void zw_cli_complete_zonemd(int argc, const char **argv);
/* Sets PARAMS from the values of those options, or NULL; or exits. */
void zw_cli_sign_choices(struct zw_sign_params *params, char **zonemd,
    const char *serial, const char *max_shrink);

/* zw_cli_start(), which also fills in PARAMS.  They may then be added to. */
struct zw_cli *zw_cli_sign_start(const struct zw_command *command, int argc,
    const char **argv, struct zw_sign_params *params);
/* Signs a zone or a FRAGMENT, and returns the exit status. */
int zw_cli_sign(struct zw_cli *cli, struct zw_sign_params *params,
    bool fragment);

#endif
