#include "validator/trail.h"

#include <stdio.h>

/* Where the text beside an edge is folded. */
#define DOT_COLUMNS 32

/* The states differ in more than colour. */
static const struct {
	const char *word, *attributes;
} looks[] = {
	[ZW_LINK_GOOD] = { "good", "color=darkgreen" },
	[ZW_LINK_BROKEN] = { "broken",
	    "color=red3, fontcolor=red3, style=dashed, arrowhead=tee, "
	    "penwidth=2" },
	[ZW_LINK_OPEN] = { "open",
	    "color=gray40, fontcolor=gray40, style=dotted, arrowhead=empty" },
};

char *
zw_set_label(char text[ZW_SET_LABEL_SIZE], const struct zw_codes *codes,
    const uint8_t *owner, uint16_t type)
{
	uint8_t lower[ZW_NAME_MAX];

	zw_name_lower(lower, owner);
	(void)snprintf(text, ZW_SET_LABEL_SIZE, "%s %s", ZW_NAME(lower),
	    ZW_TYPE(codes, type));
	return text;
}

char *
zw_anchor_label(char text[ZW_SET_LABEL_SIZE], const uint8_t *owner)
{
	uint8_t lower[ZW_NAME_MAX];

	zw_name_lower(lower, owner);
	(void)snprintf(text, ZW_SET_LABEL_SIZE, "anchor %s", ZW_NAME(lower));
	return text;
}

/* A copy in printable ASCII, or NULL. */
static const char *
keep(struct zw_trail *trail, const char *text, struct zw_error *e)
{
	struct zw_buf b = { 0 };
	const char *copy = NULL;

	for (const uint8_t *c = (const uint8_t *)text; *c != 0; c++)
		zw_putf(&b, *c >= ' ' && *c <= '~' ? "%c" : "\\%03d", *c);
	zw_put8(&b, 0);
	if (!b.failed)
		copy = zw_arena_copy(&trail->arena, b.data, b.len, e);
	zw_buf_free(&b);
	return copy;
}

int
zw_trail_add(struct zw_trail *trail, enum zw_link_state state, const char *from,
    const char *to, const char *format, ...)
{
	struct zw_trail_link link = { .state = state }, *slot;
	struct zw_error said, e;
	va_list ap;

	va_start(ap, format);
	zw_error_vset(&said, NULL, format, ap);
	va_end(ap);
	if ((link.from = keep(trail, from, &e)) == NULL ||
	    (link.to = keep(trail, to, &e)) == NULL ||
	    (link.text = keep(trail, said.text, &e)) == NULL ||
	    (slot = ZW_PUSH(trail, &e)) == NULL)
		trail->failed = true;
	else
		*slot = link;
	return state == ZW_LINK_GOOD;
}

void
zw_trail_drop(struct zw_trail *trail, size_t first, size_t end)
{
	if (first == end)
		return;
	memmove(&trail->at[first], &trail->at[end],
	    (trail->count - end) * sizeof(*trail->at));
	trail->count -= end - first;
}

void
zw_trail_free(struct zw_trail *trail)
{
	free(trail->at);
	zw_arena_free(&trail->arena);
	*trail = (struct zw_trail){ 0 };
}

static bool
is_repeat(const struct zw_trail *trail, const struct zw_trail_link *link)
{
	for (const struct zw_trail_link *old = trail->at; old < link; old++)
		if (old->state == link->state &&
		    strcmp(old->text, link->text) == 0 &&
		    strcmp(old->from, link->from) == 0 &&
		    strcmp(old->to, link->to) == 0)
			return true;
	return false;
}

void
zw_trail_print(struct zw_buf *b, const struct zw_trail *trail)
{
	b->failed |= trail->failed;
	for (size_t i = 0; i < trail->count; i++) {
		const struct zw_trail_link *link = &trail->at[i];

		if (!is_repeat(trail, link))
			zw_putf(b, "%s\t%s -> %s: %s\n",
			    looks[link->state].word, link->from, link->to,
			    link->text);
	}
}

/* Graphviz reads both backslashes and HTML entities in a label. */
static void
put_quoted(struct zw_buf *b, const char *text, bool fold)
{
	size_t column = 0;

	zw_puts(b, fold ? "\"  " : "\"");
	for (; *text != '\0'; text++, column++) {
		if (fold && *text == ' ' &&
		    column + strcspn(text + 1, " ") >= DOT_COLUMNS) {
			zw_puts(b, "\\l  ");
			column = 0;
		} else if (*text == '&') {
			zw_puts(b, "&amp;");
		} else {
			zw_putf(b, strchr("\"\\", *text) ? "\\%c" : "%c",
			    *text);
		}
	}
	zw_puts(b, fold ? "\\l\"" : "\"");
}

void
zw_trail_print_dot(struct zw_buf *b, const struct zw_trail *trail,
    const char *title)
{
	b->failed |= trail->failed;
	zw_puts(b, "digraph chain {\n\tlabel=");
	put_quoted(b, title, false);
	zw_puts(b,
	    ";\n\tlabelloc=t;\n\tfontname=Helvetica;\n\tfontsize=16;\n"
	    "\tnode [shape=box, style=rounded, fontname=Helvetica, "
	    "fontsize=12];\n"
	    "\tedge [fontname=Helvetica, fontsize=10];\n");
	for (size_t i = 0; i < trail->count; i++) {
		const struct zw_trail_link *link = &trail->at[i];

		if (is_repeat(trail, link))
			continue;
		zw_puts(b, "\t");
		put_quoted(b, link->from, false);
		zw_puts(b, " -> ");
		put_quoted(b, link->to, false);
		zw_putf(b, " [class=%s, %s, label=", looks[link->state].word,
		    looks[link->state].attributes);
		put_quoted(b, link->text, true);
		zw_puts(b, "];\n");
	}
	zw_puts(b, "}\n");
}
