/* A case's query, and the response of a server that has the case's zones. */
#include "serve/server.h"
#include "vectors/suite.h"

/* A proof may have a SOA too, but is only a part of its zone. */
static bool
is_zone(const struct zw_case_file *file)
{
	for (size_t i = 0; i < file->records.count; i++)
		if (file->records.at[i].type == ZW_SOA)
			return strcmp(file->name, "proof") != 0;
	return false;
}

static int
serve(struct zw_suite *s, struct zw_server *server,
    const struct zw_records *records, struct zw_store **zone,
    struct zw_error *e)
{
	if ((*zone = zw_store_new(&s->ctx, ZW_STORE_ZONE | ZW_STORE_QUIET,
		 e)) == NULL)
		return -1;
	for (size_t i = 0; i < records->count; i++)
		if (zw_store_add(*zone, &records->at[i], e) != 0)
			return -1;
	return zw_store_seal(*zone, e) != 0 ? -1 :
					      zw_server_add(server, *zone, e);
}

static int
add_message(struct zw_suite *s, const char *name, struct zw_bytes wire,
    struct zw_error *e)
{
	struct zw_case_file *file =
	    zw_case_find_file(&s->current, zw_text(name), e);
	struct zw_message message = { 0 };
	int status = file != NULL ?
	    zw_message_parse(&message, &s->ctx.codes, wire, e) :
	    -1;

	if (status == 0) {
		file->format = ZW_FORMAT_MESSAGE;
		file->is_exchange = true;
		zw_message_print(&file->text, s->style, &message);
		zw_put_bytes(&file->wire, wire);
	}
	zw_message_free(&message);
	return status;
}

static int
ask(struct zw_suite *s, struct zw_server *server, struct zw_error *e)
{
	struct zw_case_data *b = &s->current;
	struct zw_bytes response;

	b->data.len = 0;
	zw_put_query(&b->data,
	    &(struct zw_rr){ .owner = b->question.name,
		.type = b->question.type,
		.rclass = ZW_CLASS_IN },
	    ZW_EDNS_DO);
	if (zw_buf_check(&b->data, e) != 0 ||
	    add_message(s, "query", zw_buf_bytes(&b->data), e) != 0 ||
	    zw_server_answer(server, zw_buf_bytes(&b->data), ZW_TCP, &response,
		e) <= 0)
		return -1;
	return add_message(s, "response", response, e);
}

int
zw_case_exchange(struct zw_suite *s, struct zw_error *e)
{
	const struct zw_case_data *b = &s->current;
	struct zw_store *zones[ZW_CASE_FILES_MAX] = { 0 };
	struct zw_server *server = zw_server_new(&s->ctx, e);
	int status = server != NULL ? 0 : -1;

	for (size_t i = 0; status == 0 && i < b->count; i++)
		if (is_zone(&b->files[i]))
			status = serve(s, server, &b->files[i].records,
			    &zones[i], e);
	if (status == 0)
		status = ask(s, server, e);
	zw_server_free(server);
	for (size_t i = 0; i < ZW_COUNT(zones); i++)
		zw_store_free(zones[i]);
	return status;
}
