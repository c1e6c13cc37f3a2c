/*
 * The policy and the signing choices that a zone remembers, as
 * zonewright-policy(5) describes them.
 */
#ifndef ZW_STATE_SETTINGS_H
#define ZW_STATE_SETTINGS_H

#include "dnssec/keyring.h"
#include "state/ledger.h"
#include "state/policy.h"

/* All zero is none. */
struct zw_settings {
	/* What is in force: the stored ones, until others are chosen. */
	const struct zw_kasp *kasp;
	struct zw_buf text; /* of what was chosen, if it is to be stored */

	const struct zw_kasp *stored; /* or NULL */
	struct zw_buf stored_text;
	bool is_damaged; /* The file is there, but counts as missing. */

	bool is_written;
	struct zw_kasp chosen;
	struct zw_kasps file;
};

/* Where the choices come from, the strongest first.  Any may be NULL. */
struct zw_settings_sources {
	const struct zw_kasp *options; /* only what it states counts */
	const struct zw_kasp *policy;
	/* What the zone has.  These count after the stored settings. */
	const struct zw_keyring *keys;
	const struct zw_ledger *ledger;
	const struct zw_store *published, *source;
	bool has_responses; /* of an offline KSK */
};

/* Fills the empty S from PATH, if that is there. */
int zw_settings_read(struct zw_settings *s, const struct zw_ctx *ctx,
    const char *path, struct zw_error *e);
/* Whether they leave nothing for the zone's own records to decide. */
bool zw_settings_are_whole(const struct zw_settings *s);
/* Puts in force what the SOURCES and the stored settings come to. */
int zw_settings_choose(struct zw_settings *s, const struct zw_ctx *ctx,
    const struct zw_settings_sources *sources, struct zw_error *e);
/* Appends a line after PREFIX for each that differs from the stored ones. */
void zw_put_settings_change(struct zw_buf *b, const struct zw_settings *s,
    const char *prefix);
/* Stores the chosen ones in PATH, if they differ. */
int zw_settings_write(struct zw_settings *s, const char *path,
    struct zw_error *e);
/* Puts the stored ones in force again. */
void zw_settings_revert(struct zw_settings *s);
/* Frees what they hold. */
void zw_settings_free(struct zw_settings *s);

#endif
