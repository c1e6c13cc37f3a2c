#include "drafts/talink/questions.h"

#include "dnssec/dig.h"
#include "drafts/talink/list.h"

struct fetching {
	struct zw_history_lookup lookup;
	struct zw_store *history;
	struct zw_records asked; /* questions, as records without RDATA */
	struct zw_buf *out;
	struct zw_arena arena;
};

static int
add_record(void *arg, const struct zw_rr *rr, struct zw_error *e)
{
	return zw_store_add(((struct fetching *)arg)->history, rr, e);
}

static int
note_question(struct fetching *f, const uint8_t *name, uint16_t type,
    struct zw_error *e)
{
	return zw_records_add(&f->asked, &(struct zw_rr){ name, .type = type },
	    e);
}

/* A denial or an error settles a question too, so that the asking ends. */
static int
add_response(void *arg, const struct zw_dig_response *said, struct zw_error *e)
{
	for (size_t i = 0; i < said->records.count; i++)
		if (add_record(arg, &said->records.at[i], e) != 0)
			return -1;
	return said->outcome == ZW_DIG_ANSWERED && said->has_question ?
	    note_question(arg, said->name, said->type, e) :
	    0;
}

static int
ask(struct fetching *f, const uint8_t *name, uint16_t type, struct zw_error *e)
{
	struct zw_node node;
	int found =
	    zw_store_find(f->history, name, ZW_SEEK_AT, &node, &f->arena, e);

	if (found < 0)
		return -1;
	if (found > 0 && zw_node_find(&node, type) != NULL)
		return 0;
	for (size_t i = 0; i < f->asked.count; i++)
		if (f->asked.at[i].type == type &&
		    zw_name_equal(f->asked.at[i].owner, name))
			return 0;
	zw_dig_put_question(f->out, &f->lookup.ctx->codes, name, type);
	zw_put8(f->out, '\n');
	return note_question(f, name, type, e);
}

/* Even entries older than the anchor are needed, for the keys they revoke. */
static int
follow_list(struct fetching *f, struct zw_bytes entry_point, struct zw_error *e)
{
	struct zw_list list = zw_list_open(f->history, f->lookup.live->zone,
	    entry_point, &f->arena);
	struct zw_history_entry entry;
	int found;

	while ((found = zw_list_next(&list, &entry, e)) > 0)
		continue;
	zw_list_close(&list);
	if (!list.broken)
		return found;
	if (zw_is_list_end(list.next) || list.seen.count == ZW_HISTORY_MAX)
		return 0;
	if (ask(f, list.next, ZW_TALINK, e) != 0)
		return -1;
	return ask(f, list.next, ZW_DNSKEY, e);
}

static int
follow_lists(struct fetching *f, struct zw_error *e)
{
	const struct zw_rrset *ends;

	if (zw_history_entry_point(&f->lookup, &ends, &f->arena, e) != 0)
		return -1;
	if (ends == NULL)
		return ask(f, zw_history_provider(&f->lookup), ZW_TALINK, e);
	for (size_t i = 0; i < ZW_MIN(ends->count, ZW_HISTORIES_MAX); i++)
		if (follow_list(f, ends->rrs[i].rdata, e) != 0)
			return -1;
	return 0;
}

int
zw_history_questions(struct zw_buf *out, const struct zw_history_lookup *lookup,
    const struct zw_input *history, struct zw_error *e)
{
	struct fetching f = { *lookup,
		zw_store_new(lookup->ctx, ZW_STORE_QUIET, e), .out = out };
	const struct zw_dig_sink sink = { add_response, add_record, NULL, &f };
	int status = -1;

	if ((f.lookup.history = f.history) != NULL &&
	    zw_dig_read(lookup->ctx, history, &sink, e) == 0 &&
	    zw_store_seal(f.history, e) == 0 && follow_lists(&f, e) == 0)
		status = zw_buf_check(out, e);
	zw_store_free(f.history);
	zw_records_free(&f.asked);
	zw_arena_free(&f.arena);
	return status;
}
