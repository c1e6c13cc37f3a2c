/* Values by name.  All zero is an empty table. */
#ifndef ZW_IMPORT_TABLE_H
#define ZW_IMPORT_TABLE_H

#include "base/arena.h"

struct zw_table {
	void *tree;
	struct zw_arena arena;
};

/* NULL if NAME has none. */
void *zw_table_get(const struct zw_table *table, const char *name);
/* Gives a copy of NAME that VALUE, which is borrowed. */
int zw_table_set(struct zw_table *table, const char *name, void *value,
    struct zw_error *e);
/* Leaves an empty table. */
void zw_table_free(struct zw_table *table);

#endif
