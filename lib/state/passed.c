/* Knowing a file again whose signatures the gate has verified. */
#include "keys/digest.h"
#include "state/ledger.h"

/* A later release may check more, and code points change what a text means. */
int
zw_passed_make(struct zw_passed *p, const struct zw_ctx *ctx,
    bool signature_only, const struct zw_sha256 *file, struct zw_error *e)
{
	struct zw_buf options = { 0 };
	int status;

	*p = (struct zw_passed){ true, *file };
	zw_puts(&options, ZW_VERSION);
	zw_put8(&options, signature_only);
	zw_put8(&options, ctx->plain_crypto);
	zw_put_codes(&options, &ctx->codes);
	if ((status = zw_buf_check(&options, e)) == 0)
		status = zw_digest_of(ZW_SHA256, zw_buf_bytes(&options),
		    p->options.octets, e);
	zw_buf_free(&options);
	return status;
}

bool
zw_passed_equal(const struct zw_passed *a, const struct zw_passed *b)
{
	return a->exists && b->exists && zw_sha256_equal(&a->file, &b->file) &&
	    zw_sha256_equal(&a->options, &b->options);
}

int
zw_has_passed(const char *path, const struct zw_store *zone,
    bool signature_only, const struct zw_sha256 *file, struct zw_error *e)
{
	struct zw_ledger ledger;
	struct zw_passed asked;
	int status = -1;

	zw_ledger_init(&ledger, zone->apex);
	if (zw_passed_make(&asked, zone->ctx, signature_only, file, e) == 0 &&
	    (status = zw_ledger_read(&ledger, path, ZW_NEVER, e)) > 0)
		status = zw_passed_equal(&ledger.served.passed, &asked);
	zw_ledger_free(&ledger);
	return status;
}
