#include "zone/fault.h"

static void
add(struct zw_faults *faults, const struct zw_fault *fault)
{
	if (faults->count++ >= ZW_FAULTS_KEPT)
		return;
	zw_put_bytes(&faults->kept, zw_name_bytes(fault->owner));
	zw_put16(&faults->kept, fault->type);
	zw_put(&faults->kept, fault->rule, strlen(fault->rule) + 1);
	zw_put(&faults->kept, fault->text, strlen(fault->text) + 1);
}

void
zw_fault(struct zw_faults *faults, const uint8_t *owner, uint16_t type,
    const char *rule, const char *format, ...)
{
	struct zw_error message;

	ZW_FORMAT(&message, NULL, format);
	add(faults, &(struct zw_fault){ owner, type, rule, message.text });
}

void
zw_faults_merge(struct zw_faults *faults, const struct zw_faults *more)
{
	struct zw_cursor c = zw_cursor(zw_buf_bytes(&more->kept));
	uint64_t total = faults->count + more->count;
	struct zw_fault fault;

	faults->kept.failed |= more->kept.failed;
	while (!more->kept.failed && zw_take_fault(&c, &fault))
		add(faults, &fault);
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
	fault->rule = take_text(c);
	fault->text = take_text(c);
	return true;
}
