/* From a URI to a module and one of its slots. */
#include "keys/pkcs11/p11.h"

struct search {
	P11KitUri *uri;
	struct zw_slot *slot; /* the first match */
	size_t matches;
	struct zw_error trouble; /* with a module that was passed over */
};

int
zw_slot_check(const struct zw_slot *slot, CK_RV rv, const char *action,
    struct zw_error *e)
{
	if (rv == CKR_OK)
		return 0;
	if (rv == ZW_CKR_HUNG)
		return zw_fail_slot(e, slot, "cannot %s: %s", action,
		    zw_call_strerror(rv));
	return zw_fail_slot(e, slot, "cannot %s: %s (0x%lX)", action,
	    p11_kit_strerror(rv), rv);
}

int
zw_slot_require(const struct zw_slot *slot, CK_MECHANISM_TYPE mechanism,
    const char *name, CK_FLAGS use, struct zw_error *e)
{
	CK_MECHANISM_INFO info = { 0 };
	CK_RV rv = ZW_CALL(&slot->module, ZW_P11_MECHANISM_INFO, slot->id,
	    .mechanism = mechanism, ZW_OUT(info));

	if (rv == CKR_MECHANISM_INVALID ||
	    (rv == CKR_OK && (info.flags & use) == 0))
		return zw_fail_slot(e, slot,
		    "the mechanism %s is not supported", name);
	return zw_slot_check(slot, rv, "look up a mechanism", e);
}

/* The slots that hold a token, whose number may grow between two calls. */
static CK_RV
list_slots(const struct zw_module *module, CK_SLOT_ID **ids, CK_ULONG *count)
{
	CK_RV rv;

	do {
		if ((rv = ZW_CALL(module, ZW_P11_SLOTS, .count = count)) !=
			CKR_OK ||
		    *count == 0)
			return rv;
		free(*ids);
		if ((*ids = calloc(*count, sizeof(**ids))) == NULL)
			return CKR_HOST_MEMORY;
		rv = ZW_CALL(module, ZW_P11_SLOTS, .out = *ids,
		    .size = *count * sizeof(**ids), .count = count);
	} while (rv == CKR_BUFFER_TOO_SMALL);
	return rv;
}

static CK_RV
search_slot(struct search *s, const struct zw_module *module, CK_SLOT_ID id)
{
	CK_SLOT_ID wanted = p11_kit_uri_get_slot_id(s->uri);
	CK_SLOT_INFO slot;
	CK_TOKEN_INFO token;
	CK_RV rv;

	if (wanted != (CK_SLOT_ID)-1 && wanted != id)
		return CKR_OK;
	if ((rv = ZW_CALL(module, ZW_P11_SLOT_INFO, id, ZW_OUT(slot))) !=
		CKR_OK ||
	    !p11_kit_uri_match_slot_info(s->uri, &slot) ||
	    (rv = ZW_CALL(module, ZW_P11_TOKEN_INFO, id, ZW_OUT(token))) !=
		CKR_OK)
		return rv;
	if ((token.flags & CKF_TOKEN_INITIALIZED) == 0 ||
	    !p11_kit_uri_match_token_info(s->uri, &token) || s->matches++ > 0)
		return CKR_OK;
	s->slot->module = *module;
	s->slot->id = id;
	s->slot->info = token;
	memcpy(s->slot->label, token.label,
	    p11_kit_space_strlen(token.label, sizeof(token.label)));
	return CKR_OK;
}

static void
note_trouble(struct search *s, const char *module, CK_RV rv)
{
	if (rv != CKR_OK)
		zw_error_set(&s->trouble, NULL, "; the module %s%s: %s", module,
		    rv != ZW_CKR_HUNG ? " says" : "", zw_call_strerror(rv));
}

/* Leaves the module initialised only if it has the first match. */
static void
search_module(struct search *s, CK_FUNCTION_LIST *p11, const char *name)
{
	struct zw_module module;
	CK_RV rv = zw_module_set(&module, p11, name);
	CK_SLOT_ID *ids = NULL;
	CK_ULONG count = 0;
	CK_INFO info;

	if (rv != CKR_OK ||
	    (rv = ZW_CALL(&module, ZW_P11_INITIALIZE)) != CKR_OK) {
		note_trouble(s, name, rv);
		return;
	}
	if ((rv = ZW_CALL(&module, ZW_P11_INFO, ZW_OUT(info))) == CKR_OK &&
	    p11_kit_uri_match_module_info(s->uri, &info))
		rv = list_slots(&module, &ids, &count);
	note_trouble(s, name, rv);
	for (CK_ULONG i = 0; rv == CKR_OK && i < count; i++)
		note_trouble(s, name, search_slot(s, &module, ids[i]));
	free(ids);
	if (s->slot->module.p11 != p11)
		ZW_CALL(&module, ZW_P11_FINALIZE);
}

static const char *
last_message(void)
{
	const char *message = p11_kit_message();

	return message != NULL ? message : "p11-kit gives no reason";
}

static int
search_path(struct search *s, const char *path, struct zw_error *e)
{
	CK_FUNCTION_LIST *p11 = p11_kit_module_load(path, 0);

	if (p11 == NULL)
		return zw_fail(e, "cannot load the PKCS#11 module: %s",
		    last_message());
	search_module(s, p11, path);
	if (s->slot->module.p11 == NULL && !zw_module_any_hung())
		p11_kit_module_release(p11);
	return 0;
}

static int
search_configured(struct search *s, struct zw_error *e)
{
	const char *wanted = p11_kit_uri_get_module_name(s->uri);
	CK_FUNCTION_LIST **modules = p11_kit_modules_load(NULL, 0);
	bool any = false;

	if ((s->slot->configured = modules) == NULL)
		return zw_fail(e, "cannot load p11-kit's modules: %s",
		    last_message());
	for (; *modules != NULL; modules++) {
		char *name = p11_kit_module_get_name(*modules);

		if (name != NULL &&
		    (wanted == NULL || strcmp(name, wanted) == 0)) {
			search_module(s, *modules, name);
			any = true;
		}
		free(name);
	}
	if (!any)
		return zw_fail(e,
		    "p11-kit knows no PKCS#11 module%s%s: give module-path",
		    wanted != NULL ? " named " : "",
		    wanted != NULL ? wanted : "");
	return 0;
}

int
zw_slot_open(struct zw_slot *slot, P11KitUri *uri, struct zw_error *e)
{
	const char *path = p11_kit_uri_get_module_path(uri);
	struct search s = { .uri = uri, .slot = slot };
	int status;

	*slot = (struct zw_slot){ 0 };
	p11_kit_be_quiet();
	status =
	    path != NULL ? search_path(&s, path, e) : search_configured(&s, e);
	if (status == 0 && s.matches == 0)
		status = zw_fail(e, "no token matches the PKCS#11 URI%s",
		    s.trouble.text);
	if (status == 0 && s.matches > 1)
		status = zw_fail(e,
		    "%zu tokens match the PKCS#11 URI: add token= or serial=",
		    s.matches);
	if (status != 0)
		zw_slot_close(slot);
	return status;
}

/* p11-kit wraps a module anew for each user, so addresses say nothing. */
bool
zw_slot_same(const struct zw_slot *a, const struct zw_slot *b)
{
	/* Label, maker, model and serial number. */
	const size_t identity = offsetof(CK_TOKEN_INFO, flags);

	return a->id == b->id && memcmp(&a->info, &b->info, identity) == 0;
}

void
zw_slot_close(struct zw_slot *slot)
{
	if (slot->module.p11 != NULL)
		ZW_CALL(&slot->module, ZW_P11_FINALIZE);
	if (zw_module_any_hung())
		return;
	if (slot->configured != NULL)
		p11_kit_modules_release(slot->configured);
	else if (slot->module.p11 != NULL)
		p11_kit_module_release(slot->module.p11);
}
