/* The sheets and the operations of the case in hand. */
#include "dnssec/rrsig.h"
#include "vectors/suite.h"

struct zw_sheet *
zw_bench_sheet(struct zw_bench *b, struct zw_text name, struct zw_error *e)
{
	for (size_t i = 0; i < b->count; i++)
		if (zw_text_is(name, b->sheets[i].name))
			return &b->sheets[i];
	if (b->count == ZW_SHEETS_MAX || name.len >= sizeof(b->sheets->name)) {
		zw_error_set(e, NULL, "no room for %.*s", ZW_SHOW(name));
		return NULL;
	}
	memcpy(b->sheets[b->count].name, name.at, name.len);
	return &b->sheets[b->count++];
}

static bool
keep(struct zw_bench *b, struct zw_bytes *bytes, struct zw_error *e)
{
	if (bytes->len > 0)
		bytes->data =
		    zw_arena_copy(&b->arena, bytes->data, bytes->len, e);
	return bytes->len == 0 || bytes->data != NULL;
}

int
zw_bench_log(struct zw_bench *b, struct zw_operation operation,
    struct zw_error *e)
{
	struct zw_bytes owner = zw_name_bytes(operation.owner);
	struct zw_operation *slot;

	for (size_t i = 0; i < b->operations.count; i++)
		if (zw_bytes_equal(b->operations.at[i].result,
			operation.result))
			return 0;
	if (zw_buf_check(&b->data, e) != 0 || !keep(b, &owner, e) ||
	    !keep(b, &operation.salt, e) || !keep(b, &operation.data, e) ||
	    !keep(b, &operation.result, e) ||
	    (slot = ZW_PUSH(&b->operations, e)) == NULL)
		return -1;
	operation.owner = owner.data;
	*slot = operation;
	return 0;
}

const struct zw_rrset *
zw_bench_set(struct zw_bench *b, const struct zw_sheet *sheet,
    const uint8_t *owner, uint16_t type, struct zw_error *e)
{
	const struct zw_records *all = &sheet->records;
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
		zw_error_set(e, NULL, "%s has no type %u at %s", sheet->name,
		    type, ZW_NAME(owner));
	return set;
}

void
zw_bench_clear(struct zw_bench *b)
{
	for (size_t i = 0; i < b->count; i++) {
		zw_records_free(&b->sheets[i].records);
		zw_buf_free(&b->sheets[i].text);
		zw_buf_free(&b->sheets[i].wire);
	}
	free(b->operations.at);
	zw_buf_free(&b->message.wire);
	zw_buf_free(&b->previous);
	zw_buf_free(&b->data);
	zw_buf_free(&b->rdata);
	zw_arena_free(&b->arena);
	memset(b, 0, sizeof(*b));
}

int
zw_sheet_remove(struct zw_sheet *sheet, const uint8_t *owner, uint16_t type,
    bool only_sigs, struct zw_error *e)
{
	struct zw_records *all = &sheet->records;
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
		return zw_fail(e, "%s has nothing to remove at %s", sheet->name,
		    ZW_NAME(owner));
	all->count = kept;
	return 0;
}

int
zw_sheet_add_set(struct zw_sheet *sheet, const struct zw_rrset *set,
    struct zw_error *e)
{
	for (size_t i = 0; i < set->count; i++)
		if (zw_records_add(&sheet->records, &set->rrs[i], e) != 0)
			return -1;
	for (size_t i = 0; i < set->nsigs; i++)
		if (zw_records_add(&sheet->records, &set->sigs[i], e) != 0)
			return -1;
	return 0;
}

int
zw_sheet_reload(struct zw_sheet *sheet, struct zw_suite *s, struct zw_error *e)
{
	zw_records_free(&sheet->records);
	return zw_records_load(&sheet->records, &s->ctx,
	    &(struct zw_input){ 0 }, s->folder.scratch, e);
}

void
zw_sheet_print(struct zw_sheet *sheet, const struct zw_codes *codes)
{
	const struct zw_style style = { codes, ZW_FORM_NATIVE };

	for (size_t i = 0; i < sheet->records.count; i++) {
		zw_rr_print(&sheet->text, style, &sheet->records.at[i]);
		zw_put_rr_canonical(&sheet->wire, &sheet->records.at[i]);
	}
}

const char *
zw_sheet_text_suffix(const struct zw_sheet *sheet)
{
	if (sheet->format == ZW_FORMAT_RECORDS)
		return "zone";
	return sheet->format == ZW_FORMAT_CERTIFICATE ? "pem" : "txt";
}
