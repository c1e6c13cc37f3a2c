/* Keys in BIND's pairs of files, K<name>+<algorithm>+<tag>.key and .private. */
#ifndef ZW_KEYS_KEY_H
#define ZW_KEYS_KEY_H

#include <limits.h>

#include "dns/dnskey.h"
#include "dns/rr.h"
#include "keys/sign.h"

/* The timing fields of a key. */
enum zw_event {
	ZW_CREATED,
	ZW_PUBLISH,
	ZW_ACTIVATE,
	ZW_REVOKE,
	ZW_INACTIVE,
	ZW_DELETE,
	ZW_SYNC_PUBLISH,
	ZW_SYNC_DELETE,
	ZW_EVENTS,
};

/* All zero is a key without timing fields. */
struct zw_timing {
	bool has[ZW_EVENTS];
	int64_t at[ZW_EVENTS];
};

/* Sets one field. */
static inline void
zw_timing_set(struct zw_timing *timing, enum zw_event event, int64_t at)
{
	timing->has[event] = true;
	timing->at[event] = at;
}

/* Whether no field is set.  Such a key is published, and signs. */
static inline bool
zw_timing_is_empty(const struct zw_timing *timing)
{
	return memchr(timing->has, true, sizeof(timing->has)) == NULL;
}

/* Whether the field is set, and not later than NOW. */
static inline bool
zw_timing_past(const struct zw_timing *timing, enum zw_event event, int64_t now)
{
	return timing->has[event] && timing->at[event] <= now;
}

/* What a .state file has a state for. */
enum zw_aspect {
	ZW_STATE_DNSKEY,
	ZW_STATE_ZRRSIG,
	ZW_STATE_KRRSIG,
	ZW_STATE_DS,
	ZW_STATE_GOAL,
	ZW_ASPECTS,
};

/* How far caches know a record, by named's reckoning. */
enum zw_state {
	ZW_UNSTATED, /* the times decide */
	ZW_HIDDEN,
	ZW_RUMOURED,
	ZW_OMNIPRESENT,
	ZW_UNRETENTIVE,
};

/* Whether a record in that state is in the zone. */
static inline bool
zw_state_is_present(enum zw_state state)
{
	return state == ZW_RUMOURED || state == ZW_OMNIPRESENT;
}

/* The .state file with which named keeps a key.  All zero is none. */
struct zw_key_state {
	bool exists;
	bool ksk, zsk; /* its roles; a CSK has both */
	enum zw_state of[ZW_ASPECTS];
	/* The rest is for rolling keys.  A time of 0 is none. */
	/* When each state last did, but for the goal. */
	int64_t changed[ZW_ASPECTS];
	int64_t ds_published, ds_removed; /* when the parent was seen to */
	int64_t compromised;
	uint32_t lifetime;		/* 0 for unlimited */
	int32_t predecessor, successor; /* 1 + their tags; or 0 */
};

/* A key exists once its public file does, so that comes last and goes first. */
enum zw_key_file {
	ZW_PRIVATE_FILE,
	ZW_STATE_FILE,
	ZW_PUBLIC_FILE,
	ZW_KEY_FILES,
};

/* A public key, and what its other files say. */
struct zw_key {
	char path[PATH_MAX]; /* without a suffix; empty while it has no files */
	/* The text of each file, as last read or written. */
	struct zw_buf files[ZW_KEY_FILES];
	struct zw_rr rr; /* a DNSKEY or KEY */
	struct zw_dnskey fields;
	struct zw_timing timing;
	struct zw_key_state state;
	bool has_private;	  /* the file exists */
	bool external;		  /* it does, but has only times */
	bool made_in_token;	  /* by this process */
	struct zw_secret *secret; /* once unlocked */
	uint8_t owner[ZW_NAME_MAX];
	struct zw_buf rdata;
};

/* Whether it is meant to sign the keys: by its state, or else its SEP flag. */
static inline bool
zw_key_is_ksk(const struct zw_key *key)
{
	return key->state.exists ? key->state.ksk :
				   (key->fields.flags & ZW_FLAG_SEP) != 0;
}

/* Likewise for the data.  A CSK is both. */
static inline bool
zw_key_is_zsk(const struct zw_key *key)
{
	return key->state.exists ? key->state.zsk : !zw_key_is_ksk(key);
}

/* Whether it has the REVOKE flag. */
static inline bool
zw_key_is_revoked(const struct zw_key *key)
{
	return (key->fields.flags & ZW_FLAG_REVOKE) != 0;
}

/* The tokens that some keys have opened, and own.  All zero is none. */
struct zw_tokens {
	struct zw_login *first;
};

/* Makes a key of RR, with a copy of what that borrows. */
struct zw_key *zw_key_new(const struct zw_rr *rr, struct zw_error *e);
/* Reads all but the secret.  PATH may have either suffix, or none. */
struct zw_key *zw_key_read(const struct zw_ctx *ctx, const char *path,
    struct zw_error *e);
/*
 * The same for another's key, whose private file we may be forbidden to read.
 */
struct zw_key *zw_key_read_foreign(const struct zw_ctx *ctx, const char *path,
    struct zw_error *e);
/* Sets PATH to the file of the key NAME with SUFFIX.  A bare name is in DIR. */
int zw_key_path(char *path, const char *dir, const char *name,
    const char *suffix, struct zw_error *e);
/* Reads the secret, and checks that it belongs to the public key. */
int zw_key_unlock(const struct zw_ctx *ctx, struct zw_key *key,
    struct zw_error *e);
/*
 * The same for each of several keys, so that those in one token share its login
 * and its sessions.  TOKENS is of no use once a call fails or a key is freed.
 */
int zw_key_unlock_among(const struct zw_ctx *ctx, struct zw_key *key,
    struct zw_tokens *tokens, struct zw_error *e);
/* The size of its RSA modulus, or of its private key; 0 if unknown. */
unsigned zw_key_bits(const struct zw_key *key);
/* 1 if it is in a token, whose URI, without the key's own name, is appended. */
int zw_key_token(const struct zw_key *key, struct zw_buf *uri,
    struct zw_error *e);

/* Changes the flags, and with them the tag, in memory. */
void zw_key_set_flags(struct zw_key *key, uint16_t flags);
/* Wipes and frees it.  Takes NULL too. */
void zw_key_free(struct zw_key *key);

/* "K<name>+".  Returns TEXT. */
char *zw_key_prefix(char text[ZW_NAME_TEXT_SIZE], const uint8_t *owner);
/* Whether the last part of PATH is a key's name followed by SUFFIX. */
bool zw_is_key_path(const char *path, const char *suffix);
/*
 * Whether writing to PATH would spoil a key: it is named like a private file,
 * or like any file of a key that exists, or it holds a private key.
 */
bool zw_is_key_file(const char *path);
/* Whether it names a key of OWNER. */
bool zw_key_path_has_owner(const char *path, const uint8_t *owner);

/* keygen.c */
#define ZW_RSA_BITS_DEFAULT 2048

/* The key to make. */
struct zw_key_spec {
	const uint8_t *owner;
	uint16_t type, flags;
	uint8_t algorithm; /* with any_algorithm, 0 if the zone has several */
	unsigned bits;	   /* for RSA; 0 for the default */
	const char *seed;  /* NULL for a random key */
	struct zw_timing timing;
	const char *token;  /* a PKCS#11 URI, not for zw_key_generate() */
	const char *pem;    /* the file of a private key to take instead */
	bool any_algorithm; /* that key decides, or one that is in the token */
	/* For a key under a policy, whose times are then taken as they are. */
	const struct zw_key_state *state;
	uint32_t ttl, tag_min, tag_max;
	/* NULL for the default ones.  zw_key_create() takes its context's. */
	const struct zw_codes *codes;
};

/* Fails unless a new key can have that algorithm, size and seed. */
int zw_key_spec_check(const struct zw_key_spec *spec, struct zw_error *e);
/* A new key with its secret, in memory alone. */
struct zw_key *zw_key_generate(const struct zw_key_spec *spec,
    struct zw_error *e);
/* Key tags.  All zero is none. */
struct zw_tags {
	uint16_t *at;
	size_t count, cap;
};

/*
 * The same, also in a token, with a tag that cannot be taken for a TAKEN one.
 */
struct zw_key *zw_key_make(const struct zw_ctx *ctx,
    const struct zw_key_spec *spec, const struct zw_tags *taken,
    struct zw_error *e);
/*
 * The same with its files in DIR, or here, and a tag that is not yet there.  It
 * is published and active from now, unless the spec has times for that.
 */
struct zw_key *zw_key_create(const struct zw_ctx *ctx,
    const struct zw_key_spec *spec, const char *dir, struct zw_error *e);

/* pem.c: writes the unlocked key as PKCS#8 to PATH, a new file of mode 0600. */
int zw_key_export(const struct zw_key *key, const char *path,
    struct zw_error *e);

/* keywrite.c: writes new files for a key with a secret, and sets its path. */
int zw_key_write(const struct zw_ctx *ctx, struct zw_key *key, const char *dir,
    struct zw_error *e);
/*
 * The key of the DNSKEY record RR, with its private file in DIR if that is
 * there, but without times or states.  For a key whose other files are damaged.
 */
struct zw_key *zw_key_salvage(const struct zw_rr *rr, const char *dir,
    struct zw_error *e);
/*
 * Takes back a key that was just made: its files, if any, and its place in a
 * token.
 */
void zw_key_remove(const struct zw_ctx *ctx, const struct zw_key *key);
/* Sets the fields that CHANGES has, in memory. */
void zw_key_retime(const struct zw_ctx *ctx, struct zw_key *key,
    const struct zw_timing *changes);
/* Writes its times and all of its state to its files. */
int zw_key_save(struct zw_key *key, struct zw_error *e);
/*
 * Moves its files into the folder DIR, under other names where they would
 * clash.
 */
int zw_key_move(const struct zw_key *key, const char *dir, struct zw_error *e);

/* Turns the key into its revoked twin with those changes, in new files. */
int zw_key_revoke(const struct zw_ctx *ctx, struct zw_key *key,
    const struct zw_timing *changes, struct zw_error *e);

#endif
