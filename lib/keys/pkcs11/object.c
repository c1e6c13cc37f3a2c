/* Finding a token's objects and reading their attributes (5.7). */
#include "keys/pkcs11/p11.h"

/* A search may hand out fewer objects at a time than it has. */
static CK_RV
find(CK_FUNCTION_LIST *p11, CK_SESSION_HANDLE session,
    CK_OBJECT_HANDLE found[2], CK_ULONG *total)
{
	CK_ULONG got = 1;
	CK_RV rv = CKR_OK, ended;

	for (*total = 0; rv == CKR_OK && got > 0 && *total < 2; *total += got)
		rv = p11->C_FindObjects(session, found + *total, 2 - *total,
		    &got);
	ended = p11->C_FindObjectsFinal(session);
	return rv != CKR_OK ? rv : ended;
}

int
zw_object_find(struct zw_login *t, CK_ATTRIBUTE *wanted, size_t count,
    CK_OBJECT_HANDLE *object, struct zw_error *e)
{
	CK_OBJECT_HANDLE found[2] = { CK_INVALID_HANDLE };
	CK_SESSION_HANDLE session;
	CK_ULONG total = 0;
	CK_RV rv;

	if (zw_session_take(t, &session, e) != 0)
		return -1;
	rv = t->slot.p11->C_FindObjectsInit(session, wanted, count);
	if (rv == CKR_OK)
		rv = find(t->slot.p11, session, found, &total);
	zw_session_return(t, session);
	*object = found[0];
	return zw_slot_check(&t->slot, rv, "search", e) == 0 ? (int)total : -1;
}

int
zw_object_find_private(struct zw_login *t, P11KitUri *uri,
    CK_OBJECT_HANDLE *object, struct zw_error *e)
{
	CK_ULONG count;
	CK_ATTRIBUTE *wanted = p11_kit_uri_get_attributes(uri, &count);
	int found = zw_object_find(t, wanted, count, object, e);

	if (found > 1)
		return zw_fail_slot(e, &t->slot,
		    "several private keys match the URI: add id= or object=");
	return found;
}

int
zw_object_get(struct zw_login *t, CK_OBJECT_HANDLE object,
    CK_ATTRIBUTE_TYPE type, struct zw_buf *b, struct zw_error *e)
{
	CK_ATTRIBUTE attribute = { type, NULL, 0 };
	CK_FUNCTION_LIST *p11 = t->slot.p11;
	CK_SESSION_HANDLE session;
	CK_RV rv;

	if (zw_session_take(t, &session, e) != 0)
		return -1;
	rv = p11->C_GetAttributeValue(session, object, &attribute, 1);
	if (rv == CKR_OK && attribute.ulValueLen == CK_UNAVAILABLE_INFORMATION)
		rv = CKR_ATTRIBUTE_TYPE_INVALID;
	if (rv == CKR_OK) {
		attribute.pValue = zw_buf_room(b, attribute.ulValueLen);
		rv = attribute.pValue == NULL ?
		    CKR_HOST_MEMORY :
		    p11->C_GetAttributeValue(session, object, &attribute, 1);
	}
	zw_session_return(t, session);
	if (rv == CKR_ATTRIBUTE_TYPE_INVALID || rv == CKR_ATTRIBUTE_SENSITIVE)
		return 0;
	if (rv != CKR_OK)
		return zw_failed(zw_slot_check(&t->slot, rv,
		    "read an attribute", e));
	b->len += attribute.ulValueLen;
	return 1;
}

int
zw_object_has(struct zw_login *t, CK_OBJECT_HANDLE object, CK_ATTRIBUTE wanted,
    struct zw_error *e)
{
	struct zw_buf value = { 0 };
	int status = zw_object_get(t, object, wanted.type, &value, e);

	if (status > 0)
		status = zw_bytes_equal(zw_buf_bytes(&value),
		    (struct zw_bytes){ wanted.pValue, wanted.ulValueLen });
	zw_buf_free(&value);
	return status;
}
