#include "zone/fault.h"
#include "dns/type.h"

void
zw_fault_add(struct zw_faults *faults, const struct zw_fault *fault)
{
	if (faults->count++ >= ZW_FAULTS_KEPT)
		return;
	zw_put_bytes(&faults->kept, zw_name_bytes(fault->owner));
	zw_put16(&faults->kept, fault->type);
	zw_put(&faults->kept, &fault->safe_from, sizeof(fault->safe_from));
	zw_put(&faults->kept, fault->rule, strlen(fault->rule) + 1);
	zw_put(&faults->kept, fault->text, strlen(fault->text) + 1);
}

void
zw_fault(struct zw_faults *faults, const uint8_t *owner, uint16_t type,
    const char *rule, const char *format, ...)
{
	struct zw_error message;

	ZW_FORMAT(&message, NULL, format);
	zw_fault_add(faults,
	    &(struct zw_fault){ owner, type, rule, message.text });
}

void
zw_faults_merge(struct zw_faults *faults, const struct zw_faults *more)
{
	struct zw_cursor c = zw_cursor(zw_buf_bytes(&more->kept));
	uint64_t total = faults->count + more->count;
	struct zw_fault fault;

	faults->kept.failed |= more->kept.failed;
	while (!more->kept.failed && zw_take_fault(&c, &fault))
		zw_fault_add(faults, &fault);
	faults->count = total;
}

static const char *
take_text(struct zw_cursor *c)
{
	return (const char *)zw_take(c, strlen((const char *)c->next) + 1);
}

bool
zw_take_fault(struct zw_cursor *c, struct zw_fault *fault)
{
	if (c->left == 0)
		return false;
	fault->owner = zw_take_name(c);
	fault->type = zw_take16(c);
	memcpy(&fault->safe_from, zw_take(c, sizeof(fault->safe_from)),
	    sizeof(fault->safe_from));
	fault->rule = take_text(c);
	fault->text = take_text(c);
	return true;
}

int
zw_faults_warn(const struct zw_ctx *ctx, struct zw_faults *faults,
    struct zw_error *e)
{
	struct zw_cursor c = zw_cursor(zw_buf_bytes(&faults->kept));
	int status = zw_buf_check(&faults->kept, e);
	struct zw_fault fault;

	while (status == 0 && zw_take_fault(&c, &fault))
		zw_warn(ctx, NULL, "%s %s: %s [%s]", ZW_NAME(fault.owner),
		    ZW_TYPE(&ctx->codes, fault.type), fault.text, fault.rule);
	zw_buf_free(&faults->kept);
	return status;
}
