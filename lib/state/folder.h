/* A zone's folder in the state: its name, and the paths in it. */
#ifndef ZW_STATE_FOLDER_H
#define ZW_STATE_FOLDER_H

#include <limits.h>

#include "dns/name.h"

/* Where a zone's state is. */
struct zw_zone_paths {
	char dir[PATH_MAX], keys[PATH_MAX], ledger[PATH_MAX];
	char keyset[PATH_MAX]; /* the responses of an offline KSK */
	char index[PATH_MAX];  /* a cache, for a large zone */
};

/*
 * What stands for ZONE in the names of files: it has no slash, and starts with
 * no dot.  Returns TEXT.
 */
char *zw_zone_stem(char text[ZW_NAME_TEXT_SIZE], const uint8_t *zone);
/* The same in storage that lasts to the end of the block. */
#define ZW_STEM(zone) zw_zone_stem((char[ZW_NAME_TEXT_SIZE]){ 0 }, zone)
/* The way back, for which escapes are optional.  False if it is no name. */
bool zw_stem_parse(uint8_t *zone, struct zw_text stem);
/* Sets the PATHS of ZONE in the folder STATE. */
int zw_zone_paths(struct zw_zone_paths *paths, const char *state,
    const uint8_t *zone, struct zw_error *e);
/* Sets FILE to where ZONE is published in the folder OUT. */
int zw_published_path(char *file, const char *out, const uint8_t *zone,
    struct zw_error *e);
/* Appends the names of the zones that have a folder in STATE. */
int zw_state_zones(const char *state, struct zw_buf *zones, struct zw_error *e);

/* Walks over names that stand one after another in the buffer NAMES. */
#define ZW_EACH_NAME(name, names)                                     \
	for (const uint8_t *(name) = (names)->data;                   \
	     (name) != NULL && (name) < (names)->data + (names)->len; \
	     (name) += zw_name_len(name))

#endif
