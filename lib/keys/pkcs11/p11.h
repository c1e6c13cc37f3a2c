/* What this folder shares.  Sections are those of PKCS#11 3. */
#ifndef ZW_KEYS_PKCS11_P11_H
#define ZW_KEYS_PKCS11_P11_H

#include <p11-kit/p11-kit.h>
#include <p11-kit/uri.h>
#include <pthread.h>

#include "keys/pkcs11/call.h"
#include "keys/token.h"

#define ZW_ATTRIBUTE(type, variable) \
	((CK_ATTRIBUTE){ type, (void *)&(variable), sizeof(variable) })
#define ZW_ATTRIBUTE_BYTES(type, bytes) \
	((CK_ATTRIBUTE){ type, (void *)(bytes).data, (bytes).len })

/* A token in its slot, and the module that reaches it. */
struct zw_slot {
	struct zw_module module;
	CK_FUNCTION_LIST **configured; /* NULL with module-path */
	CK_SLOT_ID id;
	CK_TOKEN_INFO info;
	char label[sizeof(((CK_TOKEN_INFO *)0)->label) + 1];
};

/* One login, which lasts as long as any session does. */
struct zw_login {
	struct zw_slot slot;
	struct zw_login *next;
	size_t users;
	CK_FLAGS session_flags;
	pthread_mutex_t lock; /* guards the rest */
	pthread_cond_t returned;
	CK_SESSION_HANDLE idle[ZW_JOBS_MAX];
	size_t idle_count, open_count, limit;
};

/* A secret's handle. */
struct zw_token_key {
	struct zw_login *token;
	CK_OBJECT_HANDLE private, public; /* the second only of a new key */
};

/* uri.c: no message quotes the URI, in case a PIN has strayed into it. */
P11KitUri *zw_uri_parse(const char *text, struct zw_error *e);
/* Whether it has a label or an ID. */
bool zw_uri_names_object(P11KitUri *uri);
/* The URI to store, for free(), with none but the query attributes we use. */
char *zw_uri_print(P11KitUri *uri, struct zw_error *e);
/* The path in the value of pin-source, which may be a file: URI. */
const char *zw_pin_path(const char *source);

/* slot.c: finds the one token that matches. */
int zw_slot_open(struct zw_slot *slot, P11KitUri *uri, struct zw_error *e);
/* Whether both are one token of one module. */
bool zw_slot_same(const struct zw_slot *a, const struct zw_slot *b);
/* Lets go of the module. */
void zw_slot_close(struct zw_slot *slot);
/* 0 for CKR_OK, and else fails with "token "LABEL": cannot ACTION: cause". */
int zw_slot_check(const struct zw_slot *slot, CK_RV rv, const char *action,
    struct zw_error *e);
/* Fails unless the token has MECHANISM, called NAME, for USE. */
int zw_slot_require(const struct zw_slot *slot, CK_MECHANISM_TYPE mechanism,
    const char *name, CK_FLAGS use, struct zw_error *e);
#define zw_fail_slot(e, slot, ...)           \
	(zw_error_set(e, NULL, __VA_ARGS__), \
	    zw_fail(e, "token \"%s\": %s", (slot)->label, (e)->text))

/*
 * pin.c: logs SESSION in, with the PIN from the file SOURCE if that is not
 * NULL. What the token has refused is not tried again in this process.
 */
int zw_pin_log_in(const struct zw_ctx *ctx, const struct zw_slot *slot,
    CK_SESSION_HANDLE session, const char *source, struct zw_error *e);

/* session.c: logs in, or shares one of TOKENS.  Not for workers. */
struct zw_login *zw_login_open(const struct zw_ctx *ctx, P11KitUri *uri,
    bool writing, struct zw_tokens *tokens, struct zw_error *e);
/* Drops one user.  The last closes the sessions. */
void zw_login_close(struct zw_login *token);
/* A session for this thread alone.  Waits while the token has no more. */
int zw_session_take(struct zw_login *token, CK_SESSION_HANDLE *session,
    struct zw_error *e);
/* Gives back what zw_session_take() gave. */
void zw_session_return(struct zw_login *token, CK_SESSION_HANDLE session);

/* object.c: how many objects match, up to 2, and the first of them. */
int zw_object_find(struct zw_login *token, CK_ATTRIBUTE *wanted, size_t count,
    CK_OBJECT_HANDLE *object, struct zw_error *e);
/* 1 for the one private key that URI names; fails if there are several. */
int zw_object_find_private(struct zw_login *token, P11KitUri *uri,
    CK_OBJECT_HANDLE *object, struct zw_error *e);
/* Appends an attribute's value; 0 if the token has or shows none. */
int zw_object_get(struct zw_login *token, CK_OBJECT_HANDLE object,
    CK_ATTRIBUTE_TYPE type, struct zw_buf *b, struct zw_error *e);
/* Whether an attribute is there and has the value that WANTED has. */
int zw_object_has(struct zw_login *token, CK_OBJECT_HANDLE object,
    CK_ATTRIBUTE wanted, struct zw_error *e);

/* sign.c */
struct zw_token_algorithm {
	uint8_t number;
	CK_KEY_TYPE key_type;
	CK_MECHANISM_TYPE sign, generate;
	const char *sign_name, *generate_name;
	struct zw_bytes digest_info;	   /* RSA: what precedes the hash */
	struct zw_bytes curve, curve_name; /* two forms of CKA_EC_PARAMS */
};

/* Ends with the number 0.  Of those that fit a key, the first is preferred. */
extern const struct zw_token_algorithm zw_token_algorithms[];

/* Fails unless SLOT's token can sign with that algorithm. */
const struct zw_token_algorithm *zw_token_algorithm(const struct zw_slot *slot,
    uint8_t number, struct zw_error *e);
/*
 * Makes a secret of KEY, as one more user of its token, once it has shown that
 * it signs for the Public Key field PUBLIC, which messages call WHOSE.
 */
struct zw_secret *zw_token_wrap(const struct zw_token_key *key,
    uint8_t algorithm, struct zw_bytes public, const char *whose,
    struct zw_error *e);

#endif
