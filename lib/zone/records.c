#include "zone/records.h"

int
zw_records_add(void *arg, const struct zw_rr *rr, struct zw_error *e)
{
	struct zw_records *list = arg;
	const char *last =
	    list->count > 0 ? list->at[list->count - 1].at.file : NULL;
	const char *file = rr->at.file;
	struct zw_rr copy = *rr;

	if (file != NULL && (last == NULL || strcmp(last, file) != 0) &&
	    (last = zw_arena_copy(&list->arena, file, strlen(file) + 1, e)) ==
		NULL)
		return -1;
	copy.at.file = file != NULL ? last : NULL;
	return zw_rr_keep(&copy, &list->arena, e) != 0 ?
	    -1 :
	    ZW_APPEND(list, e, copy);
}

void
zw_records_print(struct zw_buf *b, struct zw_style style,
    const struct zw_records *list)
{
	for (size_t i = 0; i < list->count; i++)
		zw_rr_print(b, style, &list->at[i]);
}

void
zw_records_free(struct zw_records *list)
{
	free(list->at);
	zw_arena_free(&list->arena);
	*list = (struct zw_records){ 0 };
}

int
zw_print_rr(void *arg, const struct zw_rr *rr, struct zw_error *e)
{
	const struct zw_printer *p = arg;

	zw_rr_print(p->text, p->style, rr);
	return zw_buf_check(p->text, e);
}
