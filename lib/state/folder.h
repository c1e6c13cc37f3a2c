/* A zone's folder in the state: its name, and the files in it. */
#ifndef ZW_STATE_FOLDER_H
#define ZW_STATE_FOLDER_H

#include <limits.h>

#include "dns/name.h"

#define ZW_STATUS_DIGEST_LEN 32

/* Where a zone's state is. */
struct zw_zone_paths {
	char dir[PATH_MAX], keys[PATH_MAX], ledger[PATH_MAX];
	char keyset[PATH_MAX]; /* the responses of an offline KSK */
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

/* How a zone's last run ended.  Losing it costs only time.  0 is no time. */
struct zw_status {
	bool failed;
	int64_t last_success, expires;
	/* Of all that decided the published version; zero after a failure. */
	uint8_t digest[ZW_STATUS_DIGEST_LEN];
	uint32_t serial;
};

/* Leaves STATUS all zero if the folder DIR has none that can be read. */
void zw_status_read(struct zw_status *status, const char *dir);
/* Does not wait for the disk. */
int zw_status_write(const struct zw_status *status, const char *dir,
    struct zw_error *e);

/* What a zone is made from.  All zero is nothing. */
struct zw_inputs {
	struct zw_buf source;	/* its absolute path */
	struct zw_buf children; /* the names of those whose DS is kept */
};

/*
 * Fills the empty INPUTS from DIR, if it has any.  Free them even on failure.
 */
int zw_inputs_read(struct zw_inputs *inputs, const char *dir,
    struct zw_error *e);
/* Replaces those in DIR. */
int zw_inputs_write(const struct zw_inputs *inputs, const char *dir,
    struct zw_error *e);
/* Frees what they hold. */
void zw_inputs_free(struct zw_inputs *inputs);

/* Walks over names that stand one after another in the buffer NAMES. */
#define ZW_EACH_NAME(name, names)                                     \
	for (const uint8_t *(name) = (names)->data;                   \
	     (name) != NULL && (name) < (names)->data + (names)->len; \
	     (name) += zw_name_len(name))

#endif
