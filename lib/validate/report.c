#include "validate/report.h"

#include <jansson.h>

/* Returns the same object as zw_rr_print_json(), or NULL. */
static json_t *
record_object(struct zw_style style, const struct zw_rr *rr)
{
	struct zw_buf line = { 0 };
	json_t *object = NULL;

	zw_rr_print_json(&line, style, rr);
	if (!line.failed)
		object = json_loadb((const char *)line.data, line.len, 0, NULL);
	zw_buf_free(&line);
	return object;
}

static int
append(const char *text, size_t len, void *b)
{
	zw_put(b, text, len);
	return 0;
}

void
zw_result_print_json(struct zw_buf *b, struct zw_style style,
    struct zw_query query, const char *verdict,
    const struct zw_validation_result *result)
{
	json_t *records = json_array(), *object;

	for (size_t i = 0; i < result->records.count; i++)
		b->failed |=
		    json_array_append_new(records,
			record_object(style, &result->records.at[i])) != 0;
	object = json_pack("{s:s, s:s, s:s, s:s?, s:o}", "name",
	    ZW_NAME(query.name), "type", ZW_TYPE(style.codes, query.type),
	    "verdict", verdict, "rcode",
	    result->security == ZW_SECURE ?
		zw_mnemonic_name(zw_rcode_names, result->rcode) :
		NULL,
	    "records", records);
	if (json_dump_callback(object, append, b, JSON_COMPACT) != 0)
		b->failed = true;
	zw_put8(b, '\n');
	json_decref(object);
}
