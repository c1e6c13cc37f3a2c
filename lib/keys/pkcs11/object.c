/* Finding a token's objects and reading their attributes (5.7). */
#include "keys/pkcs11/p11.h"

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
	rv = ZW_CALL(&t->slot.module, ZW_P11_FIND, .session = session,
	    .templates = { { wanted, count } }, ZW_OUT(found), .count = &total);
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
	CK_ULONG len = 0;
	struct zw_call call = { ZW_P11_ATTRIBUTE, .object = object,
		.attribute = type, .count = &len };
	CK_RV rv;

	if (zw_session_take(t, &call.session, e) != 0)
		return -1;
	rv = zw_module_call(&t->slot.module, &call);
	if (rv == CKR_OK && len == CK_UNAVAILABLE_INFORMATION)
		rv = CKR_ATTRIBUTE_TYPE_INVALID;
	if (rv == CKR_OK) {
		call.out = zw_buf_room(b, len);
		call.size = len;
		rv = call.out == NULL ? CKR_HOST_MEMORY :
					zw_module_call(&t->slot.module, &call);
	}
	zw_session_return(t, call.session);
	if (rv == CKR_ATTRIBUTE_TYPE_INVALID || rv == CKR_ATTRIBUTE_SENSITIVE)
		return 0;
	if (rv != CKR_OK)
		return zw_failed(zw_slot_check(&t->slot, rv,
		    "read an attribute", e));
	b->len += len;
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
