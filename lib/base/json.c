#include "base/json.h"
#include "base/clock.h"

void
zw_json_text(struct zw_buf *b, const char *opener, const char *name,
    const char *value)
{
	zw_putf(b, "%s\"%s\":", opener, name);
	if (value != NULL)
		zw_put_json(b, zw_text(value));
	else
		zw_puts(b, "null");
}

void
zw_json_time(struct zw_buf *b, const char *opener, const char *name, bool known,
    int64_t time)
{
	const char *t = ZW_STAMP(known ? time : 0);

	if (known)
		zw_putf(b, "%s\"%s\":\"%.4s-%.2s-%.2sT%.2s:%.2s:%.2sZ\"",
		    opener, name, t, t + 4, t + 6, t + 8, t + 10, t + 12);
	else
		zw_json_text(b, opener, name, NULL);
}
