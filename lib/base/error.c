#include <errno.h>
#include <stdio.h>

#include "base/error.h"

void
zw_error_vset(struct zw_error *e, const struct zw_where *at, const char *format,
    va_list ap)
{
	struct zw_error fresh;
	int used = 0;

	if (at != NULL && at->file != NULL && at->line != 0)
		used = snprintf(fresh.text, sizeof(fresh.text),
		    "%.1000s:%" PRIu32 ": ", at->file, at->line);
	else if (at != NULL && at->file != NULL)
		used = snprintf(fresh.text, sizeof(fresh.text),
		    "%.1000s: ", at->file);
	/* A message that is too long is cut. */
	(void)vsnprintf(fresh.text + used, sizeof(fresh.text) - (size_t)used,
	    format, ap);
	strlcpy(e->text, fresh.text, sizeof(e->text));
	e->code = ZW_E_OTHER;
	e->place = (struct zw_prefix){ 0 };
	if (used > 0)
		e->place = (struct zw_prefix){ (uint16_t)used,
			(uint16_t)strnlen(at->file, 1000), at->line };
}

void
zw_error_set(struct zw_error *e, const struct zw_where *at, const char *format,
    ...)
{
	ZW_FORMAT(e, at, format);
}

void
zw_error_within(struct zw_error *e, const char *format, ...)
{
	struct zw_error outer;

	ZW_FORMAT(&outer, NULL, format);
	zw_error_set(&outer, NULL, "%s: %s", outer.text, e->text);
	strlcpy(e->text, outer.text, sizeof(e->text));
	e->place = outer.place;
}

void
zw_error_errno(struct zw_error *e, const char *format, ...)
{
	int cause = errno;

	ZW_FORMAT(e, NULL, format);
	zw_error_set(e, NULL, "%s: %s", e->text, strerror(cause));
	e->code = ZW_E_SYSTEM;
}

void *
zw_alloc(size_t count, size_t size, struct zw_error *e)
{
	void *memory = calloc(ZW_MAX(count, 1), size);

	if (memory == NULL)
		zw_fail_memory(e);
	return memory;
}
