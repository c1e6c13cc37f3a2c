/* The other signer's PKCS#11 tokens, which are only read. */
#include <sys/stat.h>

#include <ctype.h>
#include <errno.h>

#include "base/file.h"
#include "base/output.h"
#include "import/import.h"

#define PINS ".pins"
#define PIN_MAX 1024
#define ID_DIGITS_MAX 256

static void
put_escaped(struct zw_buf *b, const char *text, const char *plain)
{
	for (; *text != '\0'; text++)
		if (isalnum((uint8_t)*text) || strchr(plain, *text) != NULL)
			zw_put8(b, (uint8_t)*text);
		else
			zw_putf(b, "%%%02X", (uint8_t)*text);
}

void
zw_put_uri_value(struct zw_buf *b, const char *text)
{
	put_escaped(b, text, "-._");
}

static const char *
make_uri(struct zw_import *run, const struct zw_repository *token,
    const char *pin_path, struct zw_error *e)
{
	struct zw_buf b = { 0 };
	const char *uri = NULL;

	zw_putf(&b, "pkcs11:%s?module-path=", token->attributes);
	put_escaped(&b, token->module, "-._/");
	if (pin_path != NULL) {
		zw_puts(&b, "&pin-source=");
		put_escaped(&b, pin_path, "-._/");
	}
	if (zw_buf_check(&b, e) == 0)
		uri = zw_import_text(run, e, "%s", zw_buf_text(&b));
	zw_buf_free(&b);
	return uri;
}

static bool
holds(const char *path, const char *pin)
{
	struct zw_buf content = { 0 };
	struct zw_error ignored;
	const bool same =
	    zw_file_load(path, PIN_MAX, &content, &ignored) == 0 &&
	    zw_bytes_equal(zw_buf_bytes(&content), zw_bytes_of(zw_text(pin)));

	freezero(content.data, content.cap);
	return same;
}

/* A file with another PIN is left alone, since keys may depend on it. */
static const char *
store_pin(struct zw_import *run, const struct zw_repository *token,
    struct zw_error *e)
{
	char dir[PATH_MAX], path[PATH_MAX];
	struct zw_buf name = { 0 };
	unsigned number = 1;
	int status = zw_path(dir, e, "%s/" PINS, run->state);

	zw_put_uri_value(&name, token->name);
	while (status == 0 &&
	    (status = zw_path(path, e, "%s/%.80s.%u", dir, zw_buf_text(&name),
		 number++)) == 0 &&
	    !zw_is_missing(path) && zw_file_size(path) >= 0 &&
	    !holds(path, token->pin))
		continue;
	zw_buf_free(&name);
	if (status == 0 && !run->dry_run && zw_file_size(path) < 0)
		status = mkdir(dir, 0700) != 0 && errno != EEXIST ?
		    zw_fail_errno(e, "cannot make %s", dir) :
		    zw_output_create(path, 0600,
			zw_bytes_of(zw_text(token->pin)), e);
	return status == 0 ? zw_import_path(run, path, e) : NULL;
}

/* A dry run leaves no file, so its PIN is in one without a name. */
static const char *
lend_pin(struct zw_import *run, struct zw_repository *token, struct zw_error *e)
{
	char path[32];

	if ((token->pin_copy = tmpfile()) == NULL ||
	    zw_write_full(fileno(token->pin_copy),
		zw_bytes_of(zw_text(token->pin))) != 0) {
		zw_error_errno(e, "cannot write a temporary file");
		return NULL;
	}
	(void)snprintf(path, sizeof(path), "/dev/fd/%d",
	    fileno(token->pin_copy));
	return make_uri(run, token, path, e);
}

int
zw_repository_prepare(struct zw_import *run, struct zw_repository *token,
    struct zw_error *e)
{
	const char *pin_path = NULL, *uri;

	if (token->uri != NULL)
		return 0;
	if (token->pin == NULL)
		zw_warn(run->ctx, ZW_RULE_NO_COUNTERPART, NULL,
		    "token \"%s\" has no PIN in the configuration, so every "
		    "run will ask for it",
		    token->name);
	if ((token->pin != NULL &&
		(pin_path = store_pin(run, token, e)) == NULL) ||
	    (uri = make_uri(run, token, pin_path, e)) == NULL ||
	    (token->live_uri = run->dry_run && token->pin != NULL ?
		    lend_pin(run, token, e) :
		    uri) == NULL)
		return -1;
	token->uri = uri;
	token->next = run->tokens;
	run->tokens = token;
	return 0;
}

static bool
is_id(const char *id)
{
	const size_t len = strlen(id);

	return len > 0 && len <= ID_DIGITS_MAX && len % 2 == 0 &&
	    strspn(id, "0123456789abcdefABCDEF") == len;
}

/* A URI with an ID adopts that key, or fails. */
struct zw_key *
zw_repository_adopt(struct zw_import *run, struct zw_repository *token,
    const char *id, struct zw_key_spec spec, struct zw_error *e)
{
	const struct zw_tags none = { 0 };
	struct zw_buf uri = { 0 };
	struct zw_key *key = NULL;

	if (!is_id(id)) {
		zw_error_set(e, NULL, "the key ID \"%.80s\" is not hexadecimal",
		    id);
		return NULL;
	}
	if (zw_repository_prepare(run, token, e) != 0)
		return NULL;
	zw_putf(&uri, "pkcs11:%s%sid=", token->attributes,
	    token->attributes[0] != '\0' ? ";" : "");
	for (const char *digits = id; *digits != '\0'; digits += 2)
		zw_putf(&uri, "%%%.2s", digits);
	zw_puts(&uri, strrchr(token->live_uri, '?'));
	spec.token = zw_buf_text(&uri);
	if (zw_buf_check(&uri, e) == 0)
		key = zw_key_make(&run->silent, &spec, &none, e);
	if (key == NULL)
		zw_error_within(e, "key %s", id);
	else if (token->anchor == NULL)
		token->anchor = zw_key_make(&run->silent, &spec, &none, e);
	zw_buf_free(&uri);
	return key;
}

void
zw_repositories_close(struct zw_import *run)
{
	for (struct zw_repository *t = run->tokens; t != NULL; t = t->next) {
		zw_key_free(t->anchor);
		if (t->pin_copy != NULL)
			(void)fclose(t->pin_copy);
	}
}
