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
