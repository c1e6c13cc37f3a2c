/*
 * The file ".roster" of a state, which is about no single zone: the subfolders
 * that have been reported, and the zones that the servers have been told of.
 */
#ifndef ZW_PUBLISH_ROSTER_H
#define ZW_PUBLISH_ROSTER_H

#include "state/followup.h"

/* All zero is an empty one. */
struct zw_roster {
	ZW_VECTOR(uint64_t)
	folders, zones; /* their hashes; the latter sorted */
	struct zw_hook_memory command, reload; /* for lists; for the catalog */
	bool needs_command; /* A list has changed since its command ran. */
	bool needs_reload;  /* of the catalog */
	bool has_changed;
};

/* Fills the empty R from the folder STATE.  A damaged file counts as none. */
int zw_roster_read(struct zw_roster *r, const char *state, struct zw_error *e);
/* Replaces the file, if R has changed. */
int zw_roster_write(struct zw_roster *r, const char *state, struct zw_error *e);
/* Leaves an empty one. */
void zw_roster_free(struct zw_roster *r);

/* Whether the subfolder with that real PATH has been reported. */
bool zw_roster_has_folder(const struct zw_roster *r, const char *path);
/* Notes that it has. */
int zw_roster_add_folder(struct zw_roster *r, const char *path,
    struct zw_error *e);
/* Whether the servers have been told of ZONE. */
bool zw_roster_has_zone(const struct zw_roster *r, const uint8_t *zone);
/*
 * Whether they have been told of just those ZONES, which stand one after
 * another.
 */
bool zw_roster_has_just(const struct zw_roster *r, const struct zw_buf *zones);
/* Notes that they have. */
int zw_roster_set_zones(struct zw_roster *r, const struct zw_buf *zones,
    struct zw_error *e);

#endif
