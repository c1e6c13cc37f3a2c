/* The files and the operations of the case in hand. */
#include "dnssec/rrsig.h"
#include "vectors/suite.h"

/* The role of each file, by how its name starts.  The first row counts. */
static const struct {
	const char *start, *role;
} roles[] = { { "anchor", "anchor" }, { "trusted", "anchor" },
	{ "keys", "key" }, { "root", "zone" }, { "parent", "zone" },
	{ "child", "zone" }, { "sub", "zone" }, { "far", "zone" },
	{ "authority", "zone" }, { "zone", "zone" }, { "proof", "proof" },
	{ "query", "request" }, { "request", "request" },
	{ "responses", "responses" }, { "response", "response" },
	{ "live", "live" }, { "history", "history" },
	{ "expected", "expected" }, { "record", "record" },
	{ "poll", "source" }, { "bare", "source" }, { "other", "source" } };

static const char *
role_of(struct zw_text name)
{
	for (size_t i = 0; i < ZW_COUNT(roles); i++)
		if (zw_text_skip(&name, roles[i].start))
			return roles[i].role;
	return NULL;
}

struct zw_case_file *
zw_case_find_file(struct zw_case_data *b, struct zw_text name,
    struct zw_error *e)
{
	for (size_t i = 0; i < b->count; i++)
		if (zw_text_is(name, b->files[i].name))
			return &b->files[i];
	if (b->count == ZW_CASE_FILES_MAX ||
	    name.len >= sizeof(b->files->name) ||
	    (b->files[b->count].role = role_of(name)) == NULL) {
		zw_error_set(e, NULL, "no room or no role for %.*s",
		    ZW_SHOW(name));
		return NULL;
	}
	memcpy(b->files[b->count].name, name.at, name.len);
	return &b->files[b->count++];
}

bool
zw_case_type_parse(const struct zw_suite *s, struct zw_text text,
    uint16_t *type)
{
	*type = s->ctx.codes.ietf_deleg;
	return zw_text_is(text, "IETF-DELEG") ||
	    zw_type_parse(&s->ctx.codes, text, type);
}

static bool
keep(struct zw_case_data *b, struct zw_bytes *bytes, struct zw_error *e)
{
	if (bytes->len > 0)
		bytes->data =
		    zw_arena_copy(&b->arena, bytes->data, bytes->len, e);
	return bytes->len == 0 || bytes->data != NULL;
}

int
zw_case_log(struct zw_case_data *b, struct zw_operation operation,
    struct zw_error *e)
{
	struct zw_bytes owner = zw_name_bytes(operation.owner);

	for (size_t i = 0; i < b->operations.count; i++)
		if (zw_bytes_equal(b->operations.at[i].result,
			operation.result))
			return 0;
	if (zw_buf_check(&b->data, e) != 0 || !keep(b, &owner, e) ||
	    !keep(b, &operation.salt, e) || !keep(b, &operation.data, e) ||
	    !keep(b, &operation.result, e))
		return -1;
	operation.owner = owner.data;
	return ZW_APPEND(&b->operations, e, operation);
}

const struct zw_rrset *
zw_case_set(struct zw_case_data *b, const struct zw_case_file *file,
    const uint8_t *owner, uint16_t type, struct zw_error *e)
{
	const struct zw_records *all = &file->records;
	struct zw_rr *rrs =
	    zw_arena_alloc(&b->arena, all->count + 1, sizeof(*rrs), e);
	const struct zw_rrset *set;
	struct zw_node node = { 0 };
	size_t count = 0;

	if (rrs == NULL)
		return NULL;
	for (size_t i = 0; i < all->count; i++)
		if (zw_name_equal(all->at[i].owner, owner))
			rrs[count++] = all->at[i];
	if (count > 0 && zw_node_make(&node, rrs, count, &b->arena, e) != 0)
		return NULL;
	if ((set = zw_node_find(&node, type)) == NULL)
		zw_error_set(e, NULL, "%s has no type %u at %s", file->name,
		    type, ZW_NAME(owner));
	return set;
}

void
zw_case_clear(struct zw_case_data *b)
{
	for (size_t i = 0; i < b->count; i++) {
		zw_server_free(b->files[i].server);
		zw_store_free(b->files[i].store);
		zw_records_free(&b->files[i].records);
		zw_buf_free(&b->files[i].text);
		zw_buf_free(&b->files[i].wire);
	}
	free(b->staged.at);
	free(b->responses.at);
	free(b->operations.at);
	zw_buf_free(&b->message.wire);
	zw_buf_free(&b->previous);
	zw_buf_free(&b->data);
	zw_buf_free(&b->rdata);
	zw_arena_free(&b->arena);
	memset(b, 0, sizeof(*b));
}

int
zw_case_file_remove(struct zw_case_file *file, const uint8_t *owner,
    uint16_t type, bool only_sigs, struct zw_error *e)
{
	struct zw_records *all = &file->records;
	size_t kept = 0;

	for (size_t i = 0; i < all->count; i++) {
		const struct zw_rr *rr = &all->at[i];
		bool meant = rr->type == ZW_RRSIG ?
		    zw_rrsig_unpack(rr->rdata).covered == type :
		    rr->type == type && !only_sigs;

		if (!meant || !zw_name_equal(rr->owner, owner))
			all->at[kept++] = *rr;
	}
	if (kept == all->count)
		return zw_fail(e, "%s has nothing to remove at %s", file->name,
		    ZW_NAME(owner));
	all->count = kept;
	return 0;
}

int
zw_case_file_add_set(struct zw_case_file *file, const struct zw_rrset *set,
    struct zw_error *e)
{
	for (size_t i = 0; i < set->count; i++)
		if (zw_records_add(&file->records, &set->rrs[i], e) != 0)
			return -1;
	for (size_t i = 0; i < set->nsigs; i++)
		if (zw_records_add(&file->records, &set->sigs[i], e) != 0)
			return -1;
	return 0;
}

int
zw_case_file_reload(struct zw_case_file *file, struct zw_suite *s,
    struct zw_error *e)
{
	const struct zw_bytes text = zw_buf_bytes(&s->current.data);
	const struct zw_input in = { (const char *[]){ file->name }, &text, 1 };

	zw_records_free(&file->records);
	if (zw_buf_check(&s->current.data, e) != 0)
		return -1;
	return zw_read(&s->ctx, &in, zw_records_add, &file->records, e);
}

void
zw_case_file_print(struct zw_case_file *file, struct zw_style style)
{
	for (size_t i = 0; i < file->records.count; i++) {
		zw_rr_print(&file->text, style, &file->records.at[i]);
		zw_put_rr_canonical(&file->wire, &file->records.at[i]);
	}
}

const char *
zw_case_file_text_suffix(const struct zw_case_file *file)
{
	if (file->format == ZW_FORMAT_RECORDS)
		return "zone";
	if (file->format == ZW_FORMAT_RECORD)
		return "rr";
	return file->format == ZW_FORMAT_CERTIFICATE ? "pem" : "txt";
}
