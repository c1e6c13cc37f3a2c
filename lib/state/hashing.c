#include <unistd.h>

#include "base/file.h"
#include "keys/digest.h"
#include "state/hashing.h"

static void
take(void *digest, struct zw_bytes data)
{
	zw_digest_add(digest, data);
}

int
zw_hashing_start(struct zw_tap *tap, struct zw_error *e)
{
	*tap = (struct zw_tap){ take, zw_digest_new(ZW_SHA256, e) };
	return tap->arg != NULL ? 0 : -1;
}

int
zw_hashing_end(struct zw_tap *tap, int status, struct zw_sha256 *sum,
    struct zw_error *e)
{
	if (status >= 0 && zw_digest_end(tap->arg, sum->octets, e) != 0)
		status = -1;
	zw_digest_free(tap->arg);
	return status;
}

static int
pass_rest(const struct zw_tap *tap, int fd, const char *path,
    struct zw_error *e)
{
	uint8_t block[64 * ZW_KIB];
	ssize_t len;

	do {
		if ((len = zw_read_full(fd, block, sizeof(block))) < 0)
			return zw_fail_errno(e, "cannot read %s", path);
		zw_tap_pass(tap, (struct zw_bytes){ block, (size_t)len });
	} while (len == sizeof(block));
	return 0;
}

int
zw_rest_hash(int fd, const char *path, struct zw_sha256 *sum,
    struct zw_error *e)
{
	struct zw_tap tap;

	if (zw_hashing_start(&tap, e) != 0)
		return -1;
	return zw_hashing_end(&tap, pass_rest(&tap, fd, path, e), sum, e);
}

int
zw_file_hash(const char *path, struct zw_sha256 *sum, struct zw_error *e)
{
	int fd = zw_file_open(path, e), status;

	if (fd < 0)
		return -1;
	status = zw_rest_hash(fd, path, sum, e);
	close(fd);
	return status;
}

struct zw_store *
zw_store_load_hashed(const struct zw_ctx *ctx, const struct zw_input *in,
    unsigned flags, struct zw_sha256 *sum, struct zw_error *e)
{
	struct zw_input tapped = *in;
	struct zw_store *store;
	struct zw_tap tap;

	if (sum == NULL)
		return zw_store_load(ctx, in, flags, e);
	if (zw_hashing_start(&tap, e) != 0)
		return NULL;
	tapped.tap = &tap;
	store = zw_store_load(ctx, &tapped, flags, e);
	if (zw_hashing_end(&tap, store != NULL ? 0 : -1, sum, e) == 0)
		return store;
	zw_store_free(store);
	return NULL;
}

uint64_t
zw_short_hash(struct zw_bytes data)
{
	uint8_t digest[ZW_DIGEST_MAX] = { 0 };
	struct zw_error ignored;

	(void)zw_digest_of(ZW_SHA256, data, digest, &ignored);
	return (uint64_t)zw_load32(digest) << 32 | zw_load32(digest + 4) | 1;
}

int
zw_compare_hashes(const void *a, const void *b)
{
	return ZW_ORDER(*(const uint64_t *)a, *(const uint64_t *)b);
}
