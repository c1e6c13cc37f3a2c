/* The parts of the reader of OpenDNSSEC 2. */
#ifndef ZW_IMPORT_OPENDNSSEC_H
#define ZW_IMPORT_OPENDNSSEC_H

#include "import/import.h"
#include "import/item.h"

/* A Policy element, translated. */
struct zw_ods_policy {
	struct zw_kasp kasp;			    /* without tokens */
	const char *repositories[ZW_KASP_KEYS_MAX]; /* of each line of keys */
};

/* opendnssec_policy.c: fills P, and warns of what has no counterpart. */
int zw_ods_policy_parse(struct zw_ods_policy *p, const struct zw_ctx *ctx,
    struct zw_import_item *policy, struct zw_error *e);

/* The enforcer's database. */
struct zw_ods_keys {
	const char *path;
	struct sqlite3 *db;
	struct sqlite3_stmt *keys, *states;
};

/* opendnssec_keys.c: opens PATH to read.  Close it even after a failure. */
int zw_ods_keys_open(struct zw_ods_keys *k, const char *path,
    struct zw_error *e);
/* Adds the keys of the zone NAME.  TOKENS has the repositories by name. */
int zw_ods_keys_adopt(struct zw_ods_keys *k, struct zw_move *m,
    const char *name, const struct zw_table *tokens, struct zw_error *e);
void zw_ods_keys_close(struct zw_ods_keys *k);

#endif
