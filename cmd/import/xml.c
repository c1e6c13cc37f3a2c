/* XML as a tree of items.  No message quotes the file, which may hold a PIN. */
#include <expat.h>
#include <stdio.h>

#include "base/file.h"
#include "import/item.h"

struct parsing {
	XML_Parser parser;
	struct zw_arena *arena;
	const char *path;
	struct zw_import_item *top, *open;
	unsigned depth;
	struct zw_buf text;
	struct zw_error *e;
	bool has_failed;
};

static struct zw_where
place(const struct parsing *p)
{
	return (struct zw_where){ p->path,
		(uint32_t)XML_GetCurrentLineNumber(p->parser) };
}

static void
check(struct parsing *p, int status)
{
	if (status == 0)
		return;
	p->has_failed = true;
	XML_StopParser(p->parser, XML_FALSE);
}

static int
add_attribute(struct parsing *p, const char *name, const char *value)
{
	char marked[64];
	struct zw_import_item *item;

	(void)snprintf(marked, sizeof(marked), "@%s", name);
	item = zw_item_add(p->arena, p->open, zw_text(marked), place(p), p->e);
	return item != NULL ?
	    zw_item_set(p->arena, item, zw_text(value), p->e) :
	    -1;
}

static int
open_element(struct parsing *p, const char *name, const char **attributes)
{
	const struct zw_where at = place(p);

	if (++p->depth > ZW_ITEMS_DEPTH_MAX)
		return zw_fail_at(p->e, &at,
		    "elements are nested more than %d deep",
		    ZW_ITEMS_DEPTH_MAX);
	if ((p->open = zw_item_add(p->arena, p->open, zw_text(name), at,
		 p->e)) == NULL)
		return -1;
	if (p->top == NULL)
		p->top = p->open;
	p->text.len = 0;
	for (; *attributes != NULL; attributes += 2)
		if (add_attribute(p, attributes[0], attributes[1]) != 0)
			return -1;
	return 0;
}

static void
on_start(void *arg, const char *name, const char **attributes)
{
	check(arg, open_element(arg, name, attributes));
}

static void
on_end(void *arg, const char *name)
{
	struct parsing *p = arg;

	(void)name;
	if (p->has_failed)
		return;
	check(p,
	    zw_buf_check(&p->text, p->e) != 0 ||
		zw_item_set(p->arena, p->open,
		    zw_text_of(zw_buf_bytes(&p->text)), p->e) != 0);
	p->text.len = 0;
	p->open = p->open->parent;
	p->depth--;
}

static void
on_text(void *arg, const char *text, int len)
{
	zw_put(&((struct parsing *)arg)->text, text, (size_t)len);
}

/* Entities could make a small file huge, or stand for another file. */
static void
on_doctype(void *arg, const char *name, const char *system, const char *public,
    int has_subset)
{
	struct parsing *p = arg;
	const struct zw_where at = place(p);

	(void)name, (void)system, (void)public, (void)has_subset;
	check(p,
	    zw_fail_at(p->e, &at,
		"a DOCTYPE is not read: expand its entities with xmllint "
		"--noent --dropdtd"));
}

struct zw_import_item *
zw_xml_parse(struct zw_arena *arena, const char *path, struct zw_text text,
    const char *root, struct zw_error *e)
{
	struct parsing p = { XML_ParserCreate(NULL), arena, path, .e = e };
	struct zw_import_item *top = NULL;

	if (p.parser == NULL) {
		(void)zw_fail_memory(e);
		return NULL;
	}
	XML_SetUserData(p.parser, &p);
	XML_SetElementHandler(p.parser, on_start, on_end);
	XML_SetCharacterDataHandler(p.parser, on_text);
	XML_SetStartDoctypeDeclHandler(p.parser, on_doctype);
	if (XML_Parse(p.parser, text.at, (int)text.len, XML_TRUE) !=
	    XML_STATUS_OK) {
		const struct zw_where at = place(&p);

		if (!p.has_failed)
			zw_error_set(e, &at, "bad XML: %s",
			    XML_ErrorString(XML_GetErrorCode(p.parser)));
	} else if (strcmp(p.top->name, root) != 0) {
		zw_error_set(e, &p.top->at, "the top element is %.80s, not %s",
		    p.top->name, root);
	} else {
		top = p.top;
	}
	XML_ParserFree(p.parser);
	zw_buf_free(&p.text);
	return top;
}

struct zw_import_item *
zw_xml_read(struct zw_arena *arena, const char *path, const char *root,
    struct zw_error *e)
{
	struct zw_buf text = { 0 };
	struct zw_import_item *top = NULL;

	if (zw_file_load(path, ZW_ITEMS_TEXT_MAX, &text, e) == 0)
		top = zw_xml_parse(arena, path, zw_text_of(zw_buf_bytes(&text)),
		    root, e);
	zw_buf_free(&text);
	return top;
}
