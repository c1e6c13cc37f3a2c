#include "base/json.h"
#include "base/clock.h"

json_t *
zw_json_text(const char *text)
{
	struct zw_buf escaped = { 0 };
	json_t *string = text != NULL ? json_string(text) : json_null();

	if (string != NULL)
		return string;
	zw_put_visible(&escaped, text, "");
	if (!escaped.failed)
		string = json_stringn((const char *)escaped.data, escaped.len);
	zw_buf_free(&escaped);
	return string;
}

json_t *
zw_json_time(int64_t time)
{
	return time != 0 && time != ZW_NEVER ? json_string(ZW_TIME(time)) :
					       json_null();
}

json_t *
zw_json_number(bool known, int64_t number)
{
	return known ? json_integer(number) : json_null();
}

void
zw_json_append(json_t **list, json_t *item)
{
	if (json_array_append_new(*list, item) == 0)
		return;
	json_decref(*list);
	*list = NULL;
}

static int
put_piece(const char *piece, size_t len, void *b)
{
	zw_put(b, piece, len);
	return 0;
}

void
zw_put_json(struct zw_buf *b, json_t *value)
{
	b->failed |= json_dump_callback(value, put_piece, b,
			 JSON_COMPACT | JSON_ENSURE_ASCII) != 0;
	zw_put8(b, '\n');
	json_decref(value);
}
