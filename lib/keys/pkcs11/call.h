/*
 * Calls into a module, with a limit on their time.  PKCS#11 cannot cancel one,
 * so each runs on a thread of its own, with copies of its arguments.  One that
 * hangs is left behind with those, and its module is not called again.
 */
#ifndef ZW_KEYS_PKCS11_CALL_H
#define ZW_KEYS_PKCS11_CALL_H

#include <p11-kit/p11-kit.h>

#include "base/cursor.h"

/* What a call returns if its module has hung, now or before. */
#define ZW_CKR_HUNG (~(CK_RV)0)

/* One use of a module, and what all its uses in the process share. */
struct zw_module {
	CK_FUNCTION_LIST *p11;
	struct zw_module_health *health;
};

/* Each with the members of struct zw_call that it uses. */
enum zw_function {
	ZW_P11_INITIALIZE,
	ZW_P11_FINALIZE,
	ZW_P11_INFO,	       /* out */
	ZW_P11_SLOTS,	       /* out, which may be NULL; count */
	ZW_P11_SLOT_INFO,      /* slot, out */
	ZW_P11_TOKEN_INFO,     /* slot, out */
	ZW_P11_MECHANISM_INFO, /* slot, mechanism, out */
	ZW_P11_OPEN_SESSION,   /* slot, flags, out */
	ZW_P11_CLOSE_SESSION,  /* session */
	ZW_P11_SESSION_INFO,   /* session, out */
	ZW_P11_LOGIN,	       /* session; in, which is NULL for a keypad */
	ZW_P11_FIND,	       /* session, one template, out, count */
	ZW_P11_ATTRIBUTE, /* session, object, attribute; out or NULL; count */
	ZW_P11_SIGN,	  /* session, mechanism, object, in, out, count */
	/* Session, mechanism; public and private in templates and out. */
	ZW_P11_GENERATE,
	ZW_P11_DESTROY, /* session, object */
};

/* A function and its arguments. */
struct zw_call {
	enum zw_function function;
	CK_SLOT_ID slot;
	CK_FLAGS flags;
	CK_SESSION_HANDLE session;
	CK_OBJECT_HANDLE object;
	CK_MECHANISM_TYPE mechanism;
	CK_ATTRIBUTE_TYPE attribute;
	struct {
		CK_ATTRIBUTE *at;
		size_t count;
	} templates[2];
	struct zw_bytes in;
	void *out;
	size_t size;	 /* of OUT, in octets */
	CK_ULONG *count; /* is set to the number of items that there are */
};

/* The members for a result that goes into VARIABLE. */
#define ZW_OUT(variable) .out = &(variable), .size = sizeof(variable)

/* Sets MODULE to P11, under the NAME by which the process knows it. */
CK_RV zw_module_set(struct zw_module *module, CK_FUNCTION_LIST *p11,
    const char *name);
/* Whether a call has been left behind, so that no module may be unloaded. */
bool zw_module_any_hung(void);
/* Waits for 30 seconds at most; or ten minutes, for a new key or a keypad. */
CK_RV zw_module_call(const struct zw_module *module,
    const struct zw_call *call);
/* The same with the call's members in line. */
#define ZW_CALL(module, ...) \
	zw_module_call(module, &(struct zw_call){ __VA_ARGS__ })
/* What RV means. */
const char *zw_call_strerror(CK_RV rv);

#endif
