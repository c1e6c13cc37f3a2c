/* BIND's raw format: a zone that is read can be written and read again. */
#include <sys/mman.h>

#include <unistd.h>

#include "base/file.h"
#include "compat/raw.h"
#include "fuzz.h"

static struct zw_store *
load(const struct zw_ctx *ctx, struct zw_bytes content, struct zw_error *e)
{
	int fd = memfd_create("zone", 0);
	struct zw_store *zone;
	char path[32];

	(void)snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
	REQUIRE(zw_write_full(fd, content) == 0, path);
	zone = zw_raw_load(ctx, path, (const uint8_t *)"\7example\4test", e);
	close(fd);
	return zone;
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const struct zw_ctx ctx = zw_ctx_default(FUZZ_NOW);
	struct zw_buf written = { 0 };
	struct zw_output out = { .memory = &written };
	struct zw_store *zone, *again;
	struct zw_error e;

	if ((zone = load(&ctx, (struct zw_bytes){ data, size }, &e)) == NULL)
		return 0;
	REQUIRE(zw_raw_write(zone, &(struct zw_raw_header){ 1 }, &out, &e) == 0,
	    e.text);
	REQUIRE((again = load(&ctx, zw_buf_bytes(&written), &e)) != NULL,
	    e.text);
	REQUIRE(again->serial == zone->serial &&
		again->records <= zone->records,
	    "the zones differ");
	zw_store_free(again);
	zw_store_free(zone);
	zw_buf_free(&written);
	return 0;
}
