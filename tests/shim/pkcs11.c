/*
 * A PKCS#11 module that passes calls on to the one in $MOCK_MODULE.  It refuses
 * what the specification forbids and SoftHSM lets pass, logs to $MOCK_LOG, and
 * has the quirks that $MOCK lists, each as NAME or NAME=NUMBER.
 */
#include <dlfcn.h>
#include <p11-kit/pkcs11.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define HANDLES 4096

static CK_FUNCTION_LIST *real, mock;
static atomic_ulong sessions, signatures;
static atomic_bool signing[HANDLES];

/* 0 for a quirk that is off. */
static unsigned long
quirk(const char *name)
{
	const char *list = getenv("MOCK");
	const char *at = list != NULL ? strstr(list, name) : NULL;

	if (at == NULL)
		return 0;
	at += strlen(name);
	return *at == '=' ? strtoul(at + 1, NULL, 0) : 1;
}

static void
note(const char *event)
{
	const char *path = getenv("MOCK_LOG");
	FILE *log = path != NULL ? fopen(path, "ae") : NULL;

	if (log == NULL || fprintf(log, "%s\n", event) < 0 || fclose(log) != 0)
		abort();
}

/* Never returns under the quirk of that NAME. */
static void
may_hang(const char *name)
{
	if (!quirk(name))
		return;
	note("hang");
	for (;;)
		pause();
}

static CK_RV
initialize(void *arg)
{
	const CK_C_INITIALIZE_ARGS *args = arg;

	if (args == NULL || (args->flags & CKF_OS_LOCKING_OK) == 0)
		return CKR_CANT_LOCK;
	may_hang("hang-init");
	return quirk("dead") ? CKR_DEVICE_ERROR : real->C_Initialize(arg);
}

static CK_RV
finalize(void *arg)
{
	note("finalize");
	may_hang("hang-end");
	return real->C_Finalize(arg);
}

static CK_RV
get_token_info(CK_SLOT_ID slot, CK_TOKEN_INFO *info)
{
	CK_RV rv = real->C_GetTokenInfo(slot, info);

	info->ulMaxSessionCount =
	    quirk("stated") ? quirk("limit") : CK_UNAVAILABLE_INFORMATION;
	if (quirk("keypad"))
		info->flags |= CKF_PROTECTED_AUTHENTICATION_PATH;
	if (quirk("last-try"))
		info->flags |= CKF_USER_PIN_FINAL_TRY;
	if (quirk("read-only"))
		info->flags |= CKF_WRITE_PROTECTED;
	return rv;
}

static CK_RV
get_mechanism_info(CK_SLOT_ID slot, CK_MECHANISM_TYPE type,
    CK_MECHANISM_INFO *info)
{
	if (quirk("without") && type == quirk("without"))
		return CKR_MECHANISM_INVALID;
	return real->C_GetMechanismInfo(slot, type, info);
}

static CK_RV
open_session(CK_SLOT_ID slot, CK_FLAGS flags, void *application,
    CK_NOTIFY notify, CK_SESSION_HANDLE *session)
{
	if (quirk("read-only") && (flags & CKF_RW_SESSION) != 0)
		return CKR_TOKEN_WRITE_PROTECTED;
	if (quirk("busy") || (quirk("limit") && sessions >= quirk("limit"))) {
		note("refused");
		return CKR_SESSION_COUNT;
	}
	sessions++;
	note("open");
	return real->C_OpenSession(slot, flags, application, notify, session);
}

static CK_RV
close_session(CK_SESSION_HANDLE session)
{
	sessions--;
	note("close");
	return real->C_CloseSession(session);
}

static CK_RV
login(CK_SESSION_HANDLE session, CK_USER_TYPE user, CK_UTF8CHAR *pin,
    CK_ULONG len)
{
	static CK_UTF8CHAR typed[] = "s3cret";

	note("login");
	may_hang("hang-login");
	if (quirk("keypad") && pin == NULL)
		return real->C_Login(session, user, typed, sizeof(typed) - 1);
	return real->C_Login(session, user, pin, len);
}

static CK_RV
find_objects(CK_SESSION_HANDLE session, CK_OBJECT_HANDLE *objects, CK_ULONG max,
    CK_ULONG *count)
{
	return real->C_FindObjects(session, objects, max > 0 ? 1 : 0, count);
}

static bool
is_for_rsa(CK_ATTRIBUTE_TYPE type)
{
	return type == CKA_ENCRYPT || type == CKA_DECRYPT || type == CKA_WRAP ||
	    type == CKA_UNWRAP;
}

/* The rules of CloudHSM's attribute tables, and of the YubiHSM 2's module. */
static CK_RV
check_template(CK_MECHANISM_TYPE mechanism, const CK_ATTRIBUTE *attributes,
    CK_ULONG count)
{
	for (const CK_ATTRIBUTE *a = attributes; a < attributes + count; a++) {
		const CK_BYTE *value = a->pValue;

		if (quirk("hsm") &&
		    (a->type == CKA_SIGN_RECOVER ||
			a->type == CKA_VERIFY_RECOVER) &&
		    (quirk("yubihsm") ||
			mechanism != CKM_RSA_PKCS_KEY_PAIR_GEN))
			return CKR_ATTRIBUTE_TYPE_INVALID;
		if (quirk("cloudhsm") && is_for_rsa(a->type) &&
		    mechanism != CKM_RSA_PKCS_KEY_PAIR_GEN)
			return CKR_ATTRIBUTE_TYPE_INVALID;
		if ((quirk("cloudhsm") && a->type == CKA_PRIVATE &&
			!value[0]) ||
		    (quirk("yubihsm") && a->type == CKA_LABEL &&
			a->ulValueLen > 40))
			return CKR_ATTRIBUTE_VALUE_INVALID;
		if (quirk("yubihsm") && a->type == CKA_EC_PARAMS &&
		    mechanism == CKM_EC_EDWARDS_KEY_PAIR_GEN &&
		    value[0] != 0x13)
			return CKR_CURVE_NOT_SUPPORTED;
	}
	return CKR_OK;
}

static CK_RV
generate_key_pair(CK_SESSION_HANDLE session, CK_MECHANISM *mechanism,
    CK_ATTRIBUTE *public, CK_ULONG npublic, CK_ATTRIBUTE *private,
    CK_ULONG nprivate, CK_OBJECT_HANDLE *public_key,
    CK_OBJECT_HANDLE *private_key)
{
	CK_RV rv = check_template(mechanism->mechanism, public, npublic);

	if (rv != CKR_OK ||
	    (rv = check_template(mechanism->mechanism, private, nprivate)) !=
		CKR_OK)
		return rv;
	return real->C_GenerateKeyPair(session, mechanism, public, npublic,
	    private, nprivate, public_key, private_key);
}

/* Gives a P-256 key's curve or point in another form that is allowed. */
static CK_RV
get_attribute_value(CK_SESSION_HANDLE session, CK_OBJECT_HANDLE object,
    CK_ATTRIBUTE *attributes, CK_ULONG count)
{
	static const char name[] = "\x13\x05P-256";
	CK_RV rv =
	    real->C_GetAttributeValue(session, object, attributes, count);

	for (CK_ULONG i = 0; rv == CKR_OK && i < count; i++) {
		CK_ATTRIBUTE *a = &attributes[i];
		CK_BYTE *value = a->pValue;

		if (value == NULL)
			continue;
		if (a->type == CKA_EC_PARAMS && quirk("named")) {
			a->ulValueLen = sizeof(name) - 1;
			memcpy(value, name, a->ulValueLen);
		}
		if (a->type == CKA_EC_POINT && quirk("compressed")) {
			value[1] = 1 + 32;
			value[2] = 2 | (value[a->ulValueLen - 1] & 1);
			a->ulValueLen = 2 + value[1];
		}
	}
	return rv;
}

static CK_RV
sign_init(CK_SESSION_HANDLE session, CK_MECHANISM *mechanism,
    CK_OBJECT_HANDLE key)
{
	if (atomic_exchange(&signing[session % HANDLES], true))
		abort(); /* Two threads are in one session. */
	return real->C_SignInit(session, mechanism, key);
}

static CK_RV
sign(CK_SESSION_HANDLE session, CK_BYTE *data, CK_ULONG len, CK_BYTE *signature,
    CK_ULONG *signature_len)
{
	CK_RV rv = real->C_Sign(session, data, len, signature, signature_len);
	unsigned long number = ++signatures;

	if (number >= quirk("hang-sign"))
		may_hang("hang-sign");
	usleep(100); /* Lets the other workers in. */
	signing[session % HANDLES] = false;
	if (number == quirk("garble"))
		signature[0] ^= 1;
	return number == quirk("remove") ? CKR_DEVICE_REMOVED : rv;
}

CK_RV
C_GetFunctionList(CK_FUNCTION_LIST **list)
{
	void *module = dlopen(getenv("MOCK_MODULE"), RTLD_NOW);
	CK_C_GetFunctionList get =
	    module != NULL ? dlsym(module, "C_GetFunctionList") : NULL;

	if (get == NULL || get(&real) != CKR_OK)
		return CKR_GENERAL_ERROR;
	mock = *real;
	mock.C_Initialize = initialize;
	mock.C_Finalize = finalize;
	mock.C_GetTokenInfo = get_token_info;
	mock.C_GetMechanismInfo = get_mechanism_info;
	mock.C_OpenSession = open_session;
	mock.C_CloseSession = close_session;
	mock.C_Login = login;
	mock.C_FindObjects = find_objects;
	mock.C_GetAttributeValue = get_attribute_value;
	mock.C_GenerateKeyPair = generate_key_pair;
	mock.C_SignInit = sign_init;
	mock.C_Sign = sign;
	*list = &mock;
	return CKR_OK;
}
