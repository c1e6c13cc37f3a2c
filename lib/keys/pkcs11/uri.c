/* PKCS#11 URIs (RFC 7512). */
#include <ctype.h>
#include <unistd.h>

#include "base/file.h"
#include "keys/pkcs11/p11.h"

static int
check_uri(P11KitUri *uri, struct zw_error *e)
{
	const CK_OBJECT_CLASS private = CKO_PRIVATE_KEY;
	CK_ATTRIBUTE class = ZW_ATTRIBUTE(CKA_CLASS, private);

	if (p11_kit_uri_any_unrecognized(uri))
		return zw_fail(e,
		    "the PKCS#11 URI has an unknown or overlong attribute "
		    "before its \"?\"");
	if (p11_kit_uri_get_pin_value(uri) != NULL)
		return zw_fail(e,
		    "pin-value would give the PIN away: use pin-source, or "
		    "type the PIN when asked");
	if (!p11_kit_uri_match_attributes(uri, &class, 1))
		return zw_fail(e, "the PKCS#11 URI's type is not \"private\"");
	return p11_kit_uri_set_attribute(uri, &class) == P11_KIT_URI_OK ?
	    0 :
	    zw_fail_memory(e);
}

P11KitUri *
zw_uri_parse(const char *text, struct zw_error *e)
{
	P11KitUri *uri;
	int code;

	/*
	 * p11-kit would drop white space, and so find another object than was
	 * meant.
	 */
	if (strpbrk(text, " \t\r\n") != NULL) {
		zw_error_set(e, NULL, "in a PKCS#11 URI, a space is %%20");
		return NULL;
	}
	if ((uri = p11_kit_uri_new()) == NULL) {
		(void)zw_fail_memory(e);
		return NULL;
	}
	code = p11_kit_uri_parse(text, P11_KIT_URI_FOR_ANY, uri);
	if (code != P11_KIT_URI_OK)
		zw_error_set(e, NULL, "not a PKCS#11 URI: %s",
		    p11_kit_uri_message(code));
	else if (check_uri(uri, e) == 0)
		return uri;
	p11_kit_uri_free(uri);
	return NULL;
}

bool
zw_uri_names_object(P11KitUri *uri)
{
	return p11_kit_uri_get_attribute(uri, CKA_LABEL) != NULL ||
	    p11_kit_uri_get_attribute(uri, CKA_ID) != NULL;
}

static void
put_query(struct zw_buf *b, size_t start, const char *name, const char *value)
{
	if (value == NULL)
		return;
	zw_putf(b, "%c%s=", b->len == start ? '?' : '&', name);
	for (; *value != '\0'; value++) {
		uint8_t c = (uint8_t)*value;

		if ((isascii(c) && isalnum(c)) || strchr("-._/:", c) != NULL)
			zw_put8(b, c);
		else
			zw_putf(b, "%%%02X", c);
	}
}

const char *
zw_pin_path(const char *source)
{
	struct zw_text path = zw_text(source);

	if (!zw_text_skip(&path, "file://"))
		zw_text_skip(&path, "file:");
	return path.at;
}

/* If PATH is relative, makes *VALUE the same from the root, in ROOM. */
static int
anchor_path(char *room, const char **value, const char *path,
    struct zw_error *e)
{
	char here[PATH_MAX];

	if (path[0] == '/' || zw_is_standard(path))
		return 0;
	if (getcwd(here, sizeof(here)) == NULL)
		return zw_fail_errno(e, "cannot tell where %s is", path);
	*value = room;
	return zw_path(room, e, "%s/%s", here, path);
}

char *
zw_uri_print(P11KitUri *uri, struct zw_error *e)
{
	struct zw_buf b = { 0 };
	char module_path[PATH_MAX], pin_path[PATH_MAX];
	const char *module = p11_kit_uri_get_module_path(uri);
	const char *pin = p11_kit_uri_get_pin_source(uri);
	size_t start;
	char *text;

	/* A module without a slash is for the loader to find. */
	if ((module != NULL && strchr(module, '/') != NULL &&
		anchor_path(module_path, &module, module, e) != 0) ||
	    (pin != NULL &&
		anchor_path(pin_path, &pin, zw_pin_path(pin), e) != 0))
		return NULL;

	if (p11_kit_uri_format(uri, P11_KIT_URI_FOR_ANY, &text) !=
	    P11_KIT_URI_OK) {
		(void)zw_fail_memory(e);
		return NULL;
	}
	zw_put(&b, text, start = strcspn(text, "?"));
	free(text);
	put_query(&b, start, "module-name", p11_kit_uri_get_module_name(uri));
	put_query(&b, start, "module-path", module);
	put_query(&b, start, "pin-source", pin);
	zw_put8(&b, '\0');
	if (zw_buf_check(&b, e) != 0)
		zw_buf_free(&b);
	return (char *)b.data;
}
