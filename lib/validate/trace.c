#include "validate/trace.h"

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
zw_rrset_label(char text[ZW_RRSET_LABEL_SIZE], const struct zw_codes *codes,
    const uint8_t *owner, uint16_t type)
{
	uint8_t lower[ZW_NAME_MAX];

	zw_name_lower(lower, owner);
	(void)snprintf(text, ZW_RRSET_LABEL_SIZE, "%s %s", ZW_NAME(lower),
	    ZW_TYPE(codes, type));
	return text;
}

char *
zw_anchor_label(char text[ZW_RRSET_LABEL_SIZE], const uint8_t *owner)
{
	uint8_t lower[ZW_NAME_MAX];

	zw_name_lower(lower, owner);
	(void)snprintf(text, ZW_RRSET_LABEL_SIZE, "anchor %s", ZW_NAME(lower));
	return text;
}

/* A copy in printable ASCII, or NULL. */
static const char *
keep(struct zw_trace *trace, const char *text, struct zw_error *e)
{
	struct zw_buf b = { 0 };
	const char *copy = NULL;

	for (const uint8_t *c = (const uint8_t *)text; *c != 0; c++)
		zw_putf(&b, *c >= ' ' && *c <= '~' ? "%c" : "\\%03d", *c);
	zw_put8(&b, 0);
	if (!b.failed)
		copy = zw_arena_copy(&trace->arena, b.data, b.len, e);
	zw_buf_free(&b);
	return copy;
}

int
zw_trace_add(struct zw_trace *trace, enum zw_link_state state, const char *from,
    const char *to, const char *format, ...)
{
	struct zw_trace_link link = { .state = state };
	struct zw_error message, e;

	ZW_FORMAT(&message, NULL, format);
	if ((link.from = keep(trace, from, &e)) == NULL ||
	    (link.to = keep(trace, to, &e)) == NULL ||
	    (link.text = keep(trace, message.text, &e)) == NULL ||
	    ZW_APPEND(trace, &e, link) != 0)
		trace->failed = true;
	return state == ZW_LINK_GOOD;
}

void
zw_trace_drop(struct zw_trace *trace, size_t first, size_t end)
{
	if (first == end)
		return;
	memmove(&trace->at[first], &trace->at[end],
	    (trace->count - end) * sizeof(*trace->at));
	trace->count -= end - first;
}

void
zw_trace_free(struct zw_trace *trace)
{
	free(trace->at);
	zw_arena_free(&trace->arena);
	*trace = (struct zw_trace){ 0 };
}

static bool
is_repeat(const struct zw_trace *trace, const struct zw_trace_link *link)
{
	for (const struct zw_trace_link *old = trace->at; old < link; old++)
		if (old->state == link->state &&
		    strcmp(old->text, link->text) == 0 &&
		    strcmp(old->from, link->from) == 0 &&
		    strcmp(old->to, link->to) == 0)
			return true;
	return false;
}

void
zw_trace_print(struct zw_buf *b, const struct zw_trace *trace)
{
	b->failed |= trace->failed;
	for (size_t i = 0; i < trace->count; i++) {
		const struct zw_trace_link *link = &trace->at[i];

		if (!is_repeat(trace, link))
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
zw_trace_print_dot(struct zw_buf *b, const struct zw_trace *trace,
    const char *title)
{
	b->failed |= trace->failed;
	zw_puts(b, "digraph chain {\n\tlabel=");
	put_quoted(b, title, false);
	zw_puts(b,
	    ";\n\tlabelloc=t;\n\tfontname=Helvetica;\n\tfontsize=16;\n"
	    "\tnode [shape=box, style=rounded, fontname=Helvetica, "
	    "fontsize=12];\n"
	    "\tedge [fontname=Helvetica, fontsize=10];\n");
	for (size_t i = 0; i < trace->count; i++) {
		const struct zw_trace_link *link = &trace->at[i];

		if (is_repeat(trace, link))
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
