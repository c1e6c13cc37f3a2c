/* The "Field: value" lines of key files.  For this folder alone. */
#ifndef ZW_KEYS_KEYFILE_H
#define ZW_KEYS_KEYFILE_H

#include "keys/backend.h"
#include "keys/key.h"

#define ZW_KEYFILE_MAX (16 * ZW_KIB)

extern const char *const zw_event_names[ZW_EVENTS];

/* An empty buffer that holds a key file without moving. */
struct zw_buf zw_secret_buf(void);
/* Wipes and frees it. */
void zw_secret_buf_free(struct zw_buf *b);

/* By enum zw_key_file. */
extern const char *const zw_key_suffixes[ZW_KEY_FILES];

/* Reads one of the key's files into the key. */
int zw_keyfile_load(struct zw_key *key, enum zw_key_file file,
    struct zw_error *e);

/* What that file holds; nothing if it has not been read. */
static inline struct zw_text
zw_keyfile_text(const struct zw_key *key, enum zw_key_file file)
{
	return zw_text_of(zw_buf_bytes(&key->files[file]));
}
/* Takes the next line that is not empty off REST. */
bool zw_keyfile_line(struct zw_text *rest, struct zw_text *line);
/* Takes the mark of a comment off LINE; false if it has none. */
bool zw_keyfile_uncomment(struct zw_text *line);
/* Whether LINE is the field NAME; and its value. */
bool zw_keyfile_field(struct zw_text line, const char *name,
    struct zw_text *value);
/* The same for the first such line of CONTENT. */
bool zw_keyfile_find(struct zw_text content, const char *name,
    struct zw_text *value);

/* Sets EVENT if LINE is the field NAME; fails if its value is no time. */
int zw_keyfile_time(struct zw_text line, const char *name,
    struct zw_timing *timing, enum zw_event event, struct zw_error *e);
/* Appends a field with a time; if READABLE, also in words, as BIND does. */
void zw_put_keyfile_time(struct zw_buf *b, const char *name, int64_t time,
    bool readable);

/* keystate.c: reads the key's .state file, if any, whose times prevail. */
int zw_key_state_read(struct zw_key *key, struct zw_error *e);
/* Drops the states that the new times in CHANGES are to govern. */
void zw_key_state_yield(const struct zw_ctx *ctx, struct zw_key *key,
    const struct zw_timing *changes);
/*
 * Appends that file: the key's own fields, and those of its file that we lack.
 */
void zw_key_state_print(struct zw_buf *b, const struct zw_key *key);

/* keywrite.c: fails if an end comes before its beginning. */
int zw_timing_check(const struct zw_timing *timing, struct zw_error *e);

/* pem.c: the private key in the spec's file, whose times complete TIMING. */
struct zw_secret *zw_secret_import(const struct zw_key_spec *spec,
    struct zw_timing *timing, struct zw_error *e);

/* private.c: between a secret and the fields that hold it. */
struct zw_secret *zw_secret_parse(const struct zw_ctx *ctx,
    const struct zw_key *key, struct zw_text content, struct zw_tokens *tokens,
    struct zw_error *e);
/* The same without a public file, for a key that is in no token. */
struct zw_secret *zw_secret_parse_alone(const struct zw_key_spec *spec,
    struct zw_text content, struct zw_error *e);
/* Appends those of an unlocked key to a zw_secret_buf(). */
int zw_secret_print(struct zw_buf *b, const struct zw_key *key,
    struct zw_error *e);

/* keygen.c: the key of SPEC.  It takes over SECRET, unless it fails. */
struct zw_key *zw_key_of(const struct zw_key_spec *spec,
    struct zw_secret *secret, struct zw_error *e);

#endif
