#include "validate/report.h"
#include "base/json.h"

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

void
zw_result_print_json(struct zw_buf *b, struct zw_style style,
    struct zw_query query, const char *verdict,
    const struct zw_validation_result *result)
{
	json_t *records = json_array();

	for (size_t i = 0; i < result->records.count; i++)
		zw_json_append(&records,
		    record_object(style, &result->records.at[i]));
	zw_put_json(b,
	    json_pack("{s:s, s:s, s:s, s:s?, s:o}", "name", ZW_NAME(query.name),
		"type", ZW_TYPE(style.codes, query.type), "verdict", verdict,
		"rcode",
		result->security == ZW_SECURE ?
		    zw_mnemonic_name(zw_rcode_names, result->rcode) :
		    NULL,
		"records", records));
}
