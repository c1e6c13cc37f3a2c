/* The servers of a case's zones, and the files with what they send. */
#include "dns/message_stream.h"
#include "vectors/suite.h"

bool
zw_case_file_is_served(const struct zw_case_file *file)
{
	return strcmp(file->role, "zone") == 0;
}

const struct zw_store *
zw_case_zone(struct zw_suite *s, struct zw_case_file *file, struct zw_error *e)
{
	if (file->store != NULL)
		return file->store;
	if ((file->store = zw_store_new(&s->ctx, ZW_STORE_ZONE | ZW_STORE_QUIET,
		 e)) == NULL)
		return NULL;
	for (size_t i = 0; i < file->records.count; i++)
		if (zw_store_add(file->store, &file->records.at[i], e) != 0)
			return NULL;
	if (zw_store_seal(file->store, e) != 0 ||
	    (file->server = zw_server_new(&s->ctx, e)) == NULL ||
	    zw_server_add(file->server, file->store, e) != 0)
		return NULL;
	return file->store;
}

/* Makes the query of R the case's data. */
static int
make_query(struct zw_suite *s, const struct zw_case_response *r,
    struct zw_error *e)
{
	struct zw_buf *query = &s->current.data;

	query->len = 0;
	zw_put_query(query,
	    &(struct zw_rr){ .owner = r->name,
		.type = r->type,
		.rclass = ZW_CLASS_IN },
	    ZW_EDNS_DO | (r->has_de ? zw_flag_bit(s->ctx.codes.de) : 0));
	return zw_buf_check(query, e);
}

static int
answer(struct zw_suite *s, struct zw_server *server, struct zw_case_response *r,
    struct zw_error *e)
{
	struct zw_case_data *b = &s->current;

	if (make_query(s, r, e) != 0 ||
	    zw_server_answer(server, zw_buf_bytes(&b->data), ZW_TCP, &r->wire,
		e) <= 0)
		return -1;
	r->wire.data = zw_arena_copy(&b->arena, r->wire.data, r->wire.len, e);
	r->name = zw_arena_copy(&b->arena, r->name, zw_name_len(r->name), e);
	return r->wire.data != NULL && r->name != NULL ? 0 : -1;
}

int
zw_case_serve(struct zw_suite *s, struct zw_case_response *r,
    struct zw_error *e)
{
	return zw_case_zone(s, r->zone, e) != NULL ?
	    answer(s, r->zone->server, r, e) :
	    -1;
}

int
zw_case_serve_all(struct zw_suite *s, struct zw_case_response *r,
    struct zw_error *e)
{
	const struct zw_case_data *b = &s->current;
	struct zw_server *server = zw_server_new(&s->ctx, e);
	int status = server != NULL ? 0 : -1;

	for (size_t i = 0; status == 0 && i < b->count; i++)
		if (zw_case_file_is_served(&b->files[i]))
			status = zw_server_add(server, b->files[i].store, e);
	if (status == 0)
		status = answer(s, server, r, e);
	zw_server_free(server);
	return status;
}

/* Appends a message to the file NAME, which has that FORMAT. */
static int
add_message(struct zw_suite *s, const char *name, enum zw_format format,
    struct zw_bytes wire, struct zw_error *e)
{
	struct zw_case_file *file =
	    zw_case_find_file(&s->current, zw_text(name), e);
	struct zw_message message = { 0 };
	int status = file != NULL ?
	    zw_message_parse(&message, &s->ctx.codes, wire, e) :
	    -1;

	if (status == 0) {
		file->format = format;
		file->is_exchange = true;
		zw_puts(&file->text, file->text.len > 0 ? "\n" : "");
		zw_message_print(&file->text, s->style, &message);
		zw_put_message(&file->wire, wire, format == ZW_FORMAT_STREAM);
	}
	zw_message_free(&message);
	return status;
}

int
zw_case_exchange(struct zw_suite *s, struct zw_error *e)
{
	struct zw_case_data *b = &s->current;
	struct zw_case_response r = { .name = b->question.name,
		.type = b->question.type,
		.has_de = b->document->has_de };

	for (size_t i = 0; i < b->staged.count; i++)
		if (b->staged.at[i].type == r.type &&
		    zw_name_equal(b->staged.at[i].name, r.name))
			r = b->staged.at[i];
	if ((r.zone == NULL && zw_case_serve_all(s, &r, e) != 0) ||
	    make_query(s, &r, e) != 0 ||
	    add_message(s, "query", ZW_FORMAT_MESSAGE, zw_buf_bytes(&b->data),
		e) != 0 ||
	    add_message(s, "response", ZW_FORMAT_MESSAGE, r.wire, e) != 0)
		return -1;
	for (size_t i = 0; i < b->responses.count; i++)
		if (add_message(s, "responses", ZW_FORMAT_STREAM,
			b->responses.at[i].wire, e) != 0)
			return -1;
	return 0;
}
