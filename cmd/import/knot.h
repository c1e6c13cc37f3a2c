/* The parts of the reader of Knot DNS 3.2 and later. */
#ifndef ZW_IMPORT_KNOT_H
#define ZW_IMPORT_KNOT_H

#include "import/import.h"
#include "import/item.h"

/*
 * knot_text.c: the output of "knotc conf-export".  An entry of a section's list
 * is named "id" or "domain", and has that value as its text.
 */
struct zw_import_item *zw_knot_conf_parse(struct zw_arena *arena,
    const char *path, struct zw_text text, struct zw_error *e);
/* Appends the name of a file, with its formatters filled in for ZONE. */
void zw_put_knot_file(struct zw_buf *b, const char *pattern,
    const uint8_t *zone);
/* Takes the last serial from "kjournalprint -d".  False if it shows none. */
bool zw_knot_journal_serial(struct zw_text text, uint32_t *serial);
/* Sets the attributes, module and PIN of TOKEN from a keystore's "config". */
int zw_knot_token_parse(struct zw_import *run, struct zw_repository *token,
    const struct zw_import_item *config, struct zw_error *e);

/* Whether the setting NAME below TOP is on. */
static inline bool
zw_knot_is_on(struct zw_import_item *top, const char *name)
{
	return strcmp(zw_item_text(top, name, ""), "on") == 0;
}

/* knot_policy.c: sets the policy of M.  A POLICY of NULL is Knot's default. */
int zw_knot_policy_parse(struct zw_move *m, struct zw_import_item *policy,
    struct zw_error *e);
/* Warns of the settings that zw_knot_policy_parse() has left out. */
void zw_knot_policy_review(const struct zw_ctx *ctx, const char *name,
    struct zw_import_item *policy);

/* Where private keys are: one of the two is set. */
struct zw_knot_store {
	const char *dir;
	struct zw_repository *token;
};

/* knot_keys.c: adds the keys in TEXT, the output of "keymgr -j ZONE list". */
int zw_knot_keys_adopt(struct zw_move *m, struct zw_text text,
    const struct zw_knot_store *store, struct zw_error *e);

/* program.c: appends what the command WORDS prints.  No shell sees it. */
int zw_program_read(const char *const *words, struct zw_buf *out,
    struct zw_error *e);

#endif
