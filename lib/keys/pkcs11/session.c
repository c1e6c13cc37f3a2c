/* Sharing a token's login and sessions among keys and workers. */
#include "keys/pkcs11/p11.h"

static CK_RV
open_session(struct zw_login *t, CK_SESSION_HANDLE *session)
{
	CK_RV rv = ZW_CALL(&t->slot.module, ZW_P11_OPEN_SESSION, t->slot.id,
	    t->session_flags, ZW_OUT(*session));

	if (rv == CKR_OK)
		t->open_count++;
	return rv;
}

int
zw_session_take(struct zw_login *t, CK_SESSION_HANDLE *session,
    struct zw_error *e)
{
	CK_RV rv;

	pthread_mutex_lock(&t->lock);
	for (;;) {
		if (t->idle_count > 0) {
			*session = t->idle[--t->idle_count];
			rv = CKR_OK;
			break;
		}
		if (t->open_count >= t->limit) {
			pthread_cond_wait(&t->returned, &t->lock);
			continue;
		}
		rv = open_session(t, session);
		if (rv != CKR_SESSION_COUNT || t->open_count == 0)
			break;
		/*
		 * Other programs hold the remaining sessions, or the token did
		 * not state its limit.
		 */
		t->limit = t->open_count;
	}
	pthread_mutex_unlock(&t->lock);
	return zw_slot_check(&t->slot, rv, "open a session", e);
}

void
zw_session_return(struct zw_login *t, CK_SESSION_HANDLE session)
{
	pthread_mutex_lock(&t->lock);
	t->idle[t->idle_count++] = session;
	pthread_cond_signal(&t->returned);
	pthread_mutex_unlock(&t->lock);
}

<<<<<<< HEAD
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

static int
try_pin(const struct zw_slot *slot, CK_SESSION_HANDLE session,
    const struct zw_buf *pin, struct zw_error *e)
{
	CK_RV rv = slot->p11->C_Login(session, CKU_USER, pin->data, pin->len);

	return zw_slot_check(slot,
	    rv == CKR_USER_ALREADY_LOGGED_IN ? CKR_OK : rv, "log in", e);
}

/* Tries one PIN at most, since tokens lock. */
static int
log_in(const struct zw_ctx *ctx, const struct zw_slot *slot,
    CK_SESSION_HANDLE session, const char *source, struct zw_error *e)
{
	CK_SESSION_INFO info;
	struct zw_buf pin;
	int status;

	if (zw_slot_check(slot, slot->p11->C_GetSessionInfo(session, &info),
		"examine a session", e) != 0)
		return -1;
	if (info.state == CKS_RO_USER_FUNCTIONS ||
	    info.state == CKS_RW_USER_FUNCTIONS ||
	    (source == NULL && (slot->info.flags & CKF_LOGIN_REQUIRED) == 0))
		return 0;
	/* A null PIN stands for the token's own keypad (5.6). */
	if (source == NULL &&
	    (slot->info.flags & CKF_PROTECTED_AUTHENTICATION_PATH) != 0)
		return try_pin(slot, session, &(struct zw_buf){ 0 }, e);
	pin = zw_secret_buf();
	status = source != NULL ? read_pin(slot, source, &pin, e) :
				  ask_pin(ctx, slot, &pin, e);
	if (status == 0)
		status = pin.len > 0 ?
		    try_pin(slot, session, &pin, e) :
		    zw_fail_slot(e, slot, "the PIN is empty");
	zw_secret_buf_free(&pin);
	return status;
}

=======
>>>>>>> readers
/* Takes over SLOT, also when it fails. */
static struct zw_login *
token_new(struct zw_slot *slot, bool writing, struct zw_error *e)
{
	struct zw_login *t = zw_alloc(1, sizeof(*t), e);
	CK_ULONG stated = slot->info.ulMaxSessionCount;

	if (t == NULL) {
		zw_slot_close(slot);
		return NULL;
	}
	t->slot = *slot;
	t->users = 1;
	t->session_flags = CKF_SERIAL_SESSION;
	if (writing && (slot->info.flags & CKF_WRITE_PROTECTED) == 0)
		t->session_flags |= CKF_RW_SESSION;
	t->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
	t->returned = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
	/* CK_UNAVAILABLE_INFORMATION is the largest number. */
	t->limit = stated == CK_EFFECTIVELY_INFINITE ?
	    ZW_COUNT(t->idle) :
	    ZW_MIN(stated, ZW_COUNT(t->idle));
	return t;
}

struct zw_login *
zw_login_open(const struct zw_ctx *ctx, P11KitUri *uri, bool writing,
    struct zw_tokens *tokens, struct zw_error *e)
{
	CK_SESSION_HANDLE session;
	struct zw_slot slot;
	struct zw_login *t;
	int status;

	if (zw_slot_open(&slot, uri, e) != 0)
		return NULL;
	for (t = tokens->first; t != NULL; t = t->next) {
		if (zw_slot_same(&t->slot, &slot)) {
			zw_slot_close(&slot);
			t->users++;
			return t;
		}
	}
	if ((t = token_new(&slot, writing, e)) == NULL)
		return NULL;
	if ((status = zw_session_take(t, &session, e)) == 0) {
		status = zw_pin_log_in(ctx, &t->slot, session,
		    p11_kit_uri_get_pin_source(uri), e);
		zw_session_return(t, session);
	}
	if (status != 0) {
		zw_login_close(t);
		return NULL;
	}
	t->next = tokens->first;
	return tokens->first = t;
}

/* Closing the last session logs out (5.6). */
void
zw_login_close(struct zw_login *t)
{
	if (t == NULL || --t->users > 0)
		return;
	for (size_t i = 0; i < t->idle_count; i++)
		ZW_CALL(&t->slot.module, ZW_P11_CLOSE_SESSION,
		    .session = t->idle[i]);
	zw_slot_close(&t->slot);
	pthread_cond_destroy(&t->returned);
	pthread_mutex_destroy(&t->lock);
	free(t);
}
