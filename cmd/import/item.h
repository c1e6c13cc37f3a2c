/*
 * Another signer's settings as a tree.  It remembers which were looked at, so
 * that the others can be reported.
 */
#ifndef ZW_IMPORT_ITEM_H
#define ZW_IMPORT_ITEM_H

#include "base/arena.h"
#include "base/context.h"
#include "base/text.h"

/* Of the text that a tree is read from. */
#define ZW_ITEMS_TEXT_MAX (64 * ZW_MIB)
#define ZW_ITEMS_DEPTH_MAX 16

struct zw_import_item {
	const char *name, *text; /* The text has no white space around it. */
	struct zw_where at;
	struct zw_import_item *parent, *first, *last, *next;
	bool is_used;
};

/* Walks over the children of PARENT, which may be NULL, that have that name. */
#define ZW_EACH_ITEM(item, parent, wanted)                                  \
	for (struct zw_import_item * (item) = zw_item_find(parent, wanted); \
	     (item) != NULL; (item) = zw_item_after(item))

/* A new last child of PARENT, which may be NULL. */
struct zw_import_item *zw_item_add(struct zw_arena *arena,
    struct zw_import_item *parent, struct zw_text name, struct zw_where at,
    struct zw_error *e);
/* Gives it a copy of TEXT. */
int zw_item_set(struct zw_arena *arena, struct zw_import_item *item,
    struct zw_text text, struct zw_error *e);

/* The first at PATH, such as "Keys/TTL", below TOP; or NULL.  So may TOP be. */
struct zw_import_item *zw_item_find(struct zw_import_item *top,
    const char *path);
/* The next sibling with the same name, or NULL. */
struct zw_import_item *zw_item_after(const struct zw_import_item *item);
/* The text at PATH, or OTHERWISE. */
const char *zw_item_text(struct zw_import_item *top, const char *path,
    const char *otherwise);
/* The same, but fails if it is missing or empty. */
const char *zw_item_need(struct zw_import_item *top, const char *path,
    struct zw_error *e);
/* These leave *VALUE as it is if there is no such item. */
int zw_item_number(struct zw_import_item *top, const char *path, uint32_t max,
    uint32_t *value, struct zw_error *e);
int zw_item_duration(struct zw_import_item *top, const char *path,
    uint32_t *value, struct zw_error *e);

/* What will differ without a setting.  A table of these ends with no name. */
struct zw_loss {
	const char *name;
	const char *effect; /* NULL if nothing will */
};

/* Warns that ITEM has no counterpart.  OWNER says whose it is. */
void zw_item_warn(const struct zw_ctx *ctx, const char *owner,
    const struct zw_import_item *item, const char *effect);
/* The same for each below TOP that was not looked at. */
void zw_items_warn(const struct zw_ctx *ctx, const char *owner,
    struct zw_import_item *top, const struct zw_loss *losses);

/*
 * xml.c: the document TEXT, whose top element must be ROOT.  An attribute is a
 * child whose name starts with "@".  PATH must outlive the tree.
 */
struct zw_import_item *zw_xml_parse(struct zw_arena *arena, const char *path,
    struct zw_text text, const char *root, struct zw_error *e);
/* The same from the file. */
struct zw_import_item *zw_xml_read(struct zw_arena *arena, const char *path,
    const char *root, struct zw_error *e);

#endif
