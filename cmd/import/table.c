#include <search.h>

#include "import/table.h"

struct pair {
	const char *name;
	void *value;
};

static int
by_name(const void *a, const void *b)
{
	return strcmp(((const struct pair *)a)->name,
	    ((const struct pair *)b)->name);
}

void *
zw_table_get(const struct zw_table *table, const char *name)
{
	struct pair *const *found =
	    tfind(&(struct pair){ name }, &table->tree, by_name);

	return found != NULL ? (*found)->value : NULL;
}

int
zw_table_set(struct zw_table *table, const char *name, void *value,
    struct zw_error *e)
{
	struct pair *entry =
	    zw_arena_alloc(&table->arena, 1, sizeof(*entry), e);
	struct pair **found;

	if (entry == NULL ||
	    (entry->name = zw_arena_copy(&table->arena, name, strlen(name) + 1,
		 e)) == NULL)
		return -1;
	if ((found = tsearch(entry, &table->tree, by_name)) == NULL)
		return zw_fail_memory(e);
	(*found)->value = value;
	return 0;
}

static void
leave_to_arena(void *entry)
{
	(void)entry;
}

void
zw_table_free(struct zw_table *table)
{
	tdestroy(table->tree, leave_to_arena);
	table->tree = NULL;
	zw_arena_free(&table->arena);
}
