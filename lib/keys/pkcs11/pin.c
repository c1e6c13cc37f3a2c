/*
 * Getting a token's PIN, and sending it.  Tokens lock after a few wrong ones.
 */
#include <stdio.h>

#include "keys/digest.h"
#include "keys/keyfile.h"
#include "keys/pkcs11/p11.h"
#include "zone/encoding.h"

#define PIN_MAX 1024

/* A try that a token has refused. */
struct refusal {
	struct refusal *next;
	struct zw_slot slot;
	/*
	 * Of a PIN from a file, so that other files still count.  Zero if it
	 * was typed.
	 */
	uint8_t digest[ZW_DIGEST_MAX];
	CK_RV rv;
};

/* They outlast every key ring.  The lock is held for the whole of a login. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct refusal *refusals;

/* The first line of the file that SOURCE names, as a path or a file: URI. */
static int
read_pin(const struct zw_slot *slot, const char *source, struct zw_buf *pin,
    struct zw_error *e)
{
	/* A job that keeps running with a stale PIN must not lock the token. */
	if ((slot->info.flags & CKF_USER_PIN_FINAL_TRY) != 0)
		return zw_fail_slot(e, slot,
		    "one more wrong PIN would lock it, so pin-source is not "
		    "tried: log in once with another tool");
	if (zw_text_load(zw_pin_path(source), PIN_MAX, pin, e) != 0)
		return zw_fail(e, "pin-source: %s", e->text);
	for (size_t i = 0; i < pin->len; i++)
		if (pin->data[i] == '\n')
			pin->len = i;
	return 0;
}

static int
ask_pin(const struct zw_ctx *ctx, const struct zw_slot *slot,
    struct zw_buf *pin, struct zw_error *e)
{
	char *answer = (char *)zw_buf_room(pin, PIN_MAX), question[128];

	if (answer == NULL)
		return zw_fail_memory(e);
	(void)snprintf(question, sizeof(question),
	    "PIN for token \"%s\"%s: ", slot->label,
	    (slot->info.flags & CKF_USER_PIN_FINAL_TRY) != 0 ? " (last try)" :
							       "");
	if (ctx->prompt == NULL || !ctx->prompt(question, answer, PIN_MAX))
		return zw_fail_slot(e, slot,
		    "no terminal to ask for the PIN: add pin-source to the "
		    "URI");
	pin->len = strlen(answer);
	return 0;
}

/* Fails as before if the token has refused what TRY holds. */
static int
check_untried(const struct refusal *try, struct zw_error *e)
{
	for (const struct refusal *r = refusals; r != NULL; r = r->next)
		if (zw_slot_same(&r->slot, &try->slot) &&
		    memcmp(r->digest, try->digest, sizeof(r->digest)) == 0)
			return zw_slot_check(&try->slot, r->rv, "log in", e);
	return 0;
}

/* Leaves PIN without data for the token's own keypad (5.6). */
static int
get_pin(const struct zw_ctx *ctx, struct refusal *try, const char *source,
    struct zw_buf *pin, struct zw_error *e)
{
	const struct zw_slot *slot = &try->slot;

	if (source != NULL) {
		*pin = zw_secret_buf();
		if (read_pin(slot, source, pin, e) != 0 ||
		    zw_digest_of(ZW_SHA256, zw_buf_bytes(pin), try->digest,
			e) != 0 ||
		    check_untried(try, e) != 0)
			return -1;
	} else if (check_untried(try, e) != 0) {
		return -1;
	} else if ((slot->info.flags & CKF_PROTECTED_AUTHENTICATION_PATH) !=
	    0) {
		return 0;
	} else {
		*pin = zw_secret_buf();
		if (ask_pin(ctx, slot, pin, e) != 0)
			return -1;
	}
	return pin->len > 0 ? 0 : zw_fail_slot(e, slot, "the PIN is empty");
}

static bool
is_about_pin(CK_RV rv)
{
	return rv == CKR_PIN_INCORRECT || rv == CKR_PIN_INVALID ||
	    rv == CKR_PIN_LEN_RANGE || rv == CKR_PIN_EXPIRED ||
	    rv == CKR_PIN_LOCKED;
}

static int
try_pin(const struct zw_ctx *ctx, const struct zw_slot *slot,
    CK_SESSION_HANDLE session, const char *source, struct zw_error *e)
{
	struct refusal *try = zw_alloc(1, sizeof(*try), e);
	struct zw_buf pin = { 0 };
	int status;

	if (try == NULL)
		return -1;
	*try = (struct refusal){ refusals, *slot };
	if ((status = get_pin(ctx, try, source, &pin, e)) == 0) {
		try->rv = ZW_CALL(&slot->module, ZW_P11_LOGIN,
		    .session = session, .in = zw_buf_bytes(&pin));
		if (try->rv != CKR_USER_ALREADY_LOGGED_IN)
			status = zw_slot_check(slot, try->rv, "log in", e);
	}
	zw_secret_buf_free(&pin);
	if (is_about_pin(try->rv))
		refusals = try;
	else
		freezero(try, sizeof(*try));
	return status;
}

int
zw_pin_log_in(const struct zw_ctx *ctx, const struct zw_slot *slot,
    CK_SESSION_HANDLE session, const char *source, struct zw_error *e)
{
	CK_SESSION_INFO info;
	int status;

	if (zw_slot_check(slot,
		ZW_CALL(&slot->module, ZW_P11_SESSION_INFO, .session = session,
		    ZW_OUT(info)),
		"examine a session", e) != 0)
		return -1;
	if (info.state == CKS_RO_USER_FUNCTIONS ||
	    info.state == CKS_RW_USER_FUNCTIONS ||
	    (source == NULL && (slot->info.flags & CKF_LOGIN_REQUIRED) == 0))
		return 0;
	pthread_mutex_lock(&lock);
	status = try_pin(ctx, slot, session, source, e);
	pthread_mutex_unlock(&lock);
	return status;
}
