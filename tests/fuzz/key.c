/*
 * A .key file, and after a form feed its .private file: a key that is read and
 * unlocked can be written and read again.
 */
#include <sys/stat.h>

#include <fcntl.h>
#include <unistd.h>

#include "base/file.h"
#include "base/output.h"
#include "fuzz.h"
#include "keys/keyfile.h"

/* The library's calls come here: a disk would set the pace. */
int
fsync(int fd)
{
	(void)fd;
	return 0;
}

static const char *
folder(void)
{
	static char path[PATH_MAX];
	const char *dir = getenv("TMPDIR");
	struct zw_error e;

	if (path[0] == '\0')
		REQUIRE(zw_path(path, &e, "%s/keys.XXXXXX",
			    dir != NULL ? dir : "/tmp") == 0 &&
			mkdtemp(path) != NULL,
		    path);
	return path;
}

static void
put_file(const char *stem, const char *suffix, struct zw_text text)
{
	const struct zw_bytes content = { (const uint8_t *)text.at, text.len };
	char path[PATH_MAX];
	struct zw_error e;

	REQUIRE(zw_path(path, &e, "%s%s", stem, suffix) == 0 &&
		zw_output_create(path, 0600, content, &e) == 0,
	    e.text);
}

static int
remove_file(void *arg, const char *path, struct zw_error *e)
{
	(void)arg;
	return unlink(path) == 0 ? 0 : zw_fail_errno(e, "%s", path);
}

/* Unlocking such a key would load whatever module the fuzzer thinks of. */
static bool
is_in_token(const struct zw_key *key)
{
	struct zw_text label;

	return zw_keyfile_find(zw_keyfile_text(key, ZW_PRIVATE_FILE), "Label",
	    &label);
}

static void
round_trip(const struct zw_ctx *ctx, struct zw_key *key)
{
	struct zw_key *again;
	struct zw_error e;

	/* The owner may be too long for the name of a file. */
	if (zw_key_write(ctx, key, folder(), &e) != 0) {
		REQUIRE(strstr(e.text, "too long") != NULL, e.text);
		return;
	}
	REQUIRE((again = zw_key_read(ctx, key->path, &e)) != NULL, e.text);
	REQUIRE(zw_key_unlock(ctx, again, &e) == 0, e.text);
	REQUIRE(same_record(&key->rr, &again->rr), key->path);
	for (size_t event = 0; event < ZW_EVENTS; event++)
		REQUIRE(key->timing.has[event] == again->timing.has[event] &&
			key->timing.at[event] == again->timing.at[event],
		    key->path);
	zw_key_free(again);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const struct zw_ctx ctx = zw_ctx_default(FUZZ_NOW);
	struct zw_text private = zw_text_of((struct zw_bytes){ data, size }),
		       public;
	char stem[PATH_MAX];
	struct zw_error e;
	struct zw_key *key;

	if (!zw_text_split(&private, '\f', &public))
		return 0;
	REQUIRE(zw_path(stem, &e, "%s/input", folder()) == 0, e.text);
	put_file(stem, ".key", public);
	if (private.at != NULL)
		put_file(stem, ".private", private);
	key = zw_key_read(&ctx, stem, &e);
	if (key != NULL && !is_in_token(key) &&
	    zw_key_unlock(&ctx, key, &e) == 0)
		round_trip(&ctx, key);
	zw_key_free(key);
	REQUIRE(zw_dir_each(folder(), remove_file, NULL, &e) == 0, e.text);
	return 0;
}
