/* Looking at a zone's file before it is replaced. */
#include <unistd.h>

#include "base/clock.h"
#include "base/file.h"
#include "dnssec/rrsig.h"
#include "state/version.h"
#include "zone/reader.h"

/* Fails at the first SOA, so that reading ends there. */
static int
take_soa(void *arg, const struct zw_rr *rr, struct zw_error *e)
{
	struct zw_first_soa *soa = arg;

	if (rr->type != ZW_SOA)
		return 0;
	soa->found = true;
	strlcpy(soa->file, rr->at.file != NULL ? rr->at.file : "",
	    sizeof(soa->file));
	zw_name_copy(soa->apex, rr->owner);
	soa->serial = zw_soa_get(rr->rdata, ZW_SOA_SERIAL);
	return zw_fail(e, "found");
}

bool
zw_first_soa_read(struct zw_first_soa *soa, const struct zw_ctx *ctx,
    const struct zw_input *in)
{
	(void)zw_skim(ctx, in, take_soa, soa);
	return soa->found;
}

/* What a file shows before it leaves the name of its first SOA. */
struct head {
	struct zw_first_soa soa;
	uint32_t inception; /* the highest of the SOA's signatures, or 0 */
};

static int
take_head(void *arg, const struct zw_rr *rr, struct zw_error *e)
{
	struct head *head = arg;

	if (!head->soa.found) {
		(void)take_soa(&head->soa, rr, e);
	} else if (!zw_name_equal(rr->owner, head->soa.apex)) {
		return zw_fail(e, "found");
	} else if (rr->type == ZW_RRSIG) {
		const struct zw_rrsig sig = zw_rrsig_unpack(rr->rdata);

		if (sig.covered == ZW_SOA)
			head->inception =
			    ZW_MAX(head->inception, sig.inception);
	}
	return 0;
}

static bool
read_head(const struct zw_ctx *ctx, const char *path, const uint8_t *origin,
    struct head *head)
{
	const struct zw_input in = { .paths = &path,
		.count = 1,
		.fallback = origin,
		.no_include = true };

	(void)zw_skim(ctx, &in, take_head, head);
	return head->soa.found;
}

/* Signing at another time shows at once, and spares loading both zones. */
static bool
is_resigned(const struct head *a, const struct head *b)
{
	return a->inception != 0 && b->inception != 0 &&
	    a->inception != b->inception;
}

bool
zw_version_peek(struct zw_version *v, const struct zw_ctx *ctx,
    const char *path, const uint8_t *origin)
{
	const struct zw_ctx silent = { .now = ctx->now,
		.codes = ctx->codes,
		.jobs = ctx->jobs,
		.budget = ctx->budget };
	const struct zw_input in = { &path, .count = 1, .origin = origin,
		.no_include = true };
	struct zw_error ignored;
	struct zw_store *zone = zw_store_load(&silent, &in,
	    ZW_STORE_ZONE | ZW_STORE_QUIET, &ignored);
	bool good = zone != NULL && zw_version_of(v, zone, &ignored) == 0;

	zw_store_free(zone);
	return good;
}

static bool
same_octets(const char *a, const char *b)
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

static bool
same_records(const struct zw_ctx *ctx, const char *a, const char *b,
    const uint8_t *apex)
{
	struct zw_version x = { 0 }, y = { 0 };
	bool same = zw_version_peek(&x, ctx, a, apex) &&
	    zw_version_peek(&y, ctx, b, apex) &&
	    memcmp(x.digest, y.digest, sizeof(x.digest)) == 0;

	zw_version_free(&x);
	zw_version_free(&y);
	return same;
}

void
zw_replacement_review(const struct zw_ctx *ctx, const char *old,
    const char *new)
{
	struct head before = { 0 }, after = { 0 };
	const uint8_t *apex = after.soa.apex;

	if (access(old, R_OK) != 0 || !read_head(ctx, new, NULL, &after) ||
	    !read_head(ctx, old, apex, &before) ||
	    !zw_name_equal(before.soa.apex, apex) ||
	    zw_serial_diff(after.soa.serial, before.soa.serial) > 0)
		return;
	if (is_resigned(&before, &after) ||
	    (!same_octets(old, new) && !same_records(ctx, old, new, apex)))
		zw_warn(ctx, ZW_RULE_SERIAL, &(struct zw_where){ .file = old },
		    "the zone has changed, but serial %" PRIu32
		    " is not later than the %" PRIu32
		    " that it replaces: secondaries will keep the old one",
		    after.soa.serial, before.soa.serial);
}
