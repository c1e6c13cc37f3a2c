#include <unistd.h>

#include "base/clock.h"
#include "base/file.h"
#include "master/reader.h"
#include "zone/replace.h"

struct soa {
	bool found;
	uint8_t apex[ZW_NAME_MAX];
	uint32_t serial;
};

/* Fails at the first SOA, so that reading ends there. */
static int
take_soa(void *arg, const struct zw_rr *rr, struct zw_error *e)
{
	struct soa *soa = arg;

	if (rr->type != ZW_SOA)
		return 0;
	soa->found = true;
	zw_name_copy(soa->apex, rr->owner);
	soa->serial = zw_soa_get(rr->rdata, ZW_SOA_SERIAL);
	return zw_fail(e, "found");
}

static bool
read_soa(const struct zw_ctx *ctx, const char *path, const uint8_t *origin,
    struct soa *soa)
{
	const struct zw_ctx silent = { .now = ctx->now,
		.codes = ctx->codes,
		.jobs = 1 };
	const struct zw_input in = { .paths = &path,
		.count = 1,
		.fallback = origin,
		.no_include = true };
	struct zw_error ignored;

	(void)zw_read(&silent, &in, take_soa, soa, &ignored);
	return soa->found;
}

static bool
same_content(const char *a, const char *b)
{
	struct zw_error ignored;
	const int fds[] = { zw_file_open(a, &ignored),
		zw_file_open(b, &ignored) };
	uint8_t blocks[2][32 * ZW_KIB];
	ssize_t len;
	bool same;

	do {
		len = zw_read_full(fds[0], blocks[0], sizeof(blocks[0]));
		same = len >= 0 &&
		    zw_read_full(fds[1], blocks[1], sizeof(blocks[1])) == len &&
		    memcmp(blocks[0], blocks[1], (size_t)len) == 0;
	} while (same && len > 0);
	for (size_t i = 0; i < ZW_COUNT(fds); i++)
		if (fds[i] >= 0)
			close(fds[i]);
	return same;
}

void
zw_replacement_review(const struct zw_ctx *ctx, const char *old,
    const char *new)
{
	struct soa before = { 0 }, after = { 0 };

	if (access(old, R_OK) == 0 && read_soa(ctx, new, NULL, &after) &&
	    read_soa(ctx, old, after.apex, &before) &&
	    zw_name_equal(before.apex, after.apex) &&
	    zw_serial_diff(after.serial, before.serial) <= 0 &&
	    !same_content(old, new))
		zw_warn(ctx, &(struct zw_where){ .file = old },
		    "the zone has changed, but serial %" PRIu32
		    " is not later than the %" PRIu32
		    " that it replaces: secondaries will keep the old one",
		    after.serial, before.serial);
}
