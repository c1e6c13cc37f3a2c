#include <ctype.h>

#include "import/item.h"
#include "zone/conf.h"

static const char *
copy(struct zw_arena *arena, struct zw_text text, struct zw_error *e)
{
	char *string = zw_arena_alloc(arena, text.len + 1, 1, e);

	if (string == NULL)
		return NULL;
	if (text.len > 0)
		memcpy(string, text.at, text.len);
	string[text.len] = '\0';
	return string;
}

struct zw_import_item *
zw_item_add(struct zw_arena *arena, struct zw_import_item *parent,
    struct zw_text name, struct zw_where at, struct zw_error *e)
{
	struct zw_import_item *item =
	    zw_arena_alloc(arena, 1, sizeof(*item), e);

	if (item == NULL)
		return NULL;
	*item = (struct zw_import_item){ copy(arena, name, e), "", at, parent };
	if (item->name == NULL)
		return NULL;
	if (parent != NULL) {
		*(parent->last != NULL ? &parent->last->next : &parent->first) =
		    item;
		parent->last = item;
	}
	return item;
}

int
zw_item_set(struct zw_arena *arena, struct zw_import_item *item,
    struct zw_text text, struct zw_error *e)
{
	while (text.len > 0 && isspace((uint8_t)text.at[0]))
		text = (struct zw_text){ text.at + 1, text.len - 1 };
	while (text.len > 0 && isspace((uint8_t)text.at[text.len - 1]))
		text.len--;
	return (item->text = copy(arena, text, e)) != NULL ? 0 : -1;
}

static struct zw_import_item *
find_from(struct zw_import_item *item, struct zw_text name)
{
	while (item != NULL && !zw_text_is(name, item->name))
		item = item->next;
	if (item != NULL)
		item->is_used = true;
	return item;
}

struct zw_import_item *
zw_item_find(struct zw_import_item *top, const char *path)
{
	struct zw_text rest = zw_text(path), name;

	while (top != NULL && zw_text_split(&rest, '/', &name))
		top = find_from(top->first, name);
	return top;
}

struct zw_import_item *
zw_item_after(const struct zw_import_item *item)
{
	return find_from(item->next, zw_text(item->name));
}

const char *
zw_item_text(struct zw_import_item *top, const char *path,
    const char *otherwise)
{
	const struct zw_import_item *item = zw_item_find(top, path);

	return item != NULL ? item->text : otherwise;
}

const char *
zw_item_need(struct zw_import_item *top, const char *path, struct zw_error *e)
{
	const char *text = zw_item_text(top, path, "");

	if (text[0] != '\0')
		return text;
	zw_error_set(e, &top->at, "%s has no %s", top->name, path);
	return NULL;
}

int
zw_item_number(struct zw_import_item *top, const char *path, uint32_t max,
    uint32_t *value, struct zw_error *e)
{
	const struct zw_import_item *item = zw_item_find(top, path);

	if (item == NULL || zw_number_parse(zw_text(item->text), max, value))
		return 0;
	return zw_fail_at(e, &item->at,
	    "%s: \"%.80s\" is not a number up to %" PRIu32, path, item->text,
	    max);
}

int
zw_item_duration(struct zw_import_item *top, const char *path, uint32_t *value,
    struct zw_error *e)
{
	const struct zw_import_item *item = zw_item_find(top, path);

	if (item == NULL || zw_conf_duration(item->text, value))
		return 0;
	return zw_fail_at(e, &item->at, "%s: \"%.80s\" is not a duration", path,
	    item->text);
}

void
zw_item_warn(const struct zw_ctx *ctx, const char *owner,
    const struct zw_import_item *item, const char *effect)
{
	zw_warn(ctx, ZW_RULE_NO_COUNTERPART, &item->at,
	    "%s: %.80s has no counterpart: %s", owner, item->name, effect);
}

static void
warn_of(const struct zw_ctx *ctx, const char *owner,
    const struct zw_import_item *item, const struct zw_loss *loss)
{
	while (loss->name != NULL && strcmp(loss->name, item->name) != 0)
		loss++;
	if (loss->name == NULL)
		zw_item_warn(ctx, owner, item, "it is left out");
	else if (loss->effect != NULL)
		zw_item_warn(ctx, owner, item, loss->effect);
}

void
zw_items_warn(const struct zw_ctx *ctx, const char *owner,
    struct zw_import_item *top, const struct zw_loss *losses)
{
	struct zw_import_item *item = top != NULL ? top->first : NULL;

	while (item != NULL) {
		if (item->is_used && item->first != NULL) {
			item = item->first;
			continue;
		}
		/* Namespaces and schemas are no settings. */
		if (!item->is_used && item->name[0] != '@')
			warn_of(ctx, owner, item, losses);
		while (item != top && item->next == NULL)
			item = item->parent;
		item = item != top ? item->next : NULL;
	}
}
