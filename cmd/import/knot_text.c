/* What Knot's tools print, and the strings in its configuration. */
#include "base/codec.h"
#include "import/knot.h"

/* Takes the next value off REST, which is "a" or the list [ "a", "b" ]. */
static struct zw_text
take_value(struct zw_text *rest, bool is_list)
{
	struct zw_text value = *rest;
	const char *end;

	if (!zw_text_skip(&value, " \"") ||
	    (end = is_list ? memchr(value.at, '"', value.len) :
			     memrchr(value.at, '"', value.len)) == NULL)
		return value;
	*rest = (struct zw_text){ end + 1,
		value.len - (size_t)(end + 1 - value.at) };
	value.len = (size_t)(end - value.at);
	return value;
}

/* A list becomes one item for each value.  Returns the last. */
static struct zw_import_item *
add_values(struct zw_arena *arena, struct zw_import_item *parent,
    struct zw_text name, struct zw_text rest, struct zw_error *e)
{
	const bool is_list = zw_text_skip(&rest, " [");
	struct zw_import_item *item;

	do {
		if ((item = zw_item_add(arena, parent, name, parent->at, e)) ==
			NULL ||
		    zw_item_set(arena, item, take_value(&rest, is_list), e) !=
			0)
			return NULL;
	} while (is_list && zw_text_skip(&rest, ","));
	return item;
}

struct zw_import_item *
zw_knot_conf_parse(struct zw_arena *arena, const char *path,
    struct zw_text text, struct zw_error *e)
{
	const struct zw_where at = { path };
	struct zw_import_item *top =
	    zw_item_add(arena, NULL, zw_text("Knot"), at, e);
	struct zw_import_item *section = NULL, *entry = NULL, *item;
	struct zw_text line, name;

	while (top != NULL && zw_text_split(&text, '\n', &line)) {
		if (line.len == 0 || line.at[0] == '#')
			continue;
		const bool is_entry = zw_text_skip(&line, "  - ");
		const bool is_setting =
		    !is_entry && zw_text_skip(&line, "    ");
		struct zw_import_item *parent = is_entry ? section :
		    is_setting				 ? entry :
							   top;

		if (parent == NULL || memchr(line.at, ':', line.len) == NULL) {
			zw_error_set(e, &at,
			    "knotc has exported a line of an unknown form");
			return NULL;
		}
		zw_text_split(&line, ':', &name);
		if ((item = add_values(arena, parent, name, line, e)) == NULL)
			return NULL;
		if (!is_setting)
			entry = item;
		if (parent == top)
			section = item;
	}
	return top;
}

/* Takes "[N]" or "[N-M]" off REST. */
static bool
take_range(struct zw_text *rest, uint32_t *from, uint32_t *to)
{
	struct zw_text range, first;

	if (!zw_text_skip(rest, "[") ||
	    memchr(rest->at, ']', rest->len) == NULL)
		return false;
	zw_text_split(rest, ']', &range);
	zw_text_split(&range, '-', &first);
	return zw_number_parse(first, UINT8_MAX, from) &&
	    zw_number_parse(range.at != NULL ? range : first, UINT8_MAX, to);
}

/* Knot writes a slash in a name as an underscore. */
static void
put_name_part(struct zw_buf *b, const char *text, size_t from, size_t end)
{
	for (; from < end; from++)
		zw_put8(b, text[from] == '/' ? '_' : (uint8_t)text[from]);
}

static void
put_label(struct zw_buf *b, const uint8_t *zone, unsigned from_right)
{
	const uint8_t *tail = zw_name_suffix(zone, from_right + 1);
	uint8_t label[ZW_NAME_MAX] = { 0 };
	char text[ZW_NAME_TEXT_SIZE];

	if (zw_name_labels(tail) <= from_right)
		return;
	memcpy(label, tail, 1 + (size_t)tail[0]);
	put_name_part(b, text, 0, strlen(zw_name_text(text, label)) - 1);
}

void
zw_put_knot_file(struct zw_buf *b, const char *pattern, const uint8_t *zone)
{
	struct zw_text rest = zw_text(pattern);
	char text[ZW_NAME_TEXT_SIZE];
	const size_t len = strlen(zw_name_text(text, zone));
	uint32_t from, to;

	while (rest.len > 0) {
		if (zw_text_skip(&rest, "%s")) {
			put_name_part(b, text, 0, len - 1);
		} else if (zw_text_skip(&rest, "%c")) {
			if (take_range(&rest, &from, &to))
				put_name_part(b, text, from,
				    ZW_MIN(len, to + 1));
		} else if (zw_text_skip(&rest, "%l")) {
			if (take_range(&rest, &from, &to))
				put_label(b, zone, from);
		} else if (zw_text_skip(&rest, "%%")) {
			zw_put8(b, '%');
		} else {
			zw_put8(b, (uint8_t)*rest.at++);
			rest.len--;
		}
	}
}

/* A change is "1 -> 2  ---: 1  +++: 9", and a whole zone has one serial. */
bool
zw_knot_journal_serial(struct zw_text text, uint32_t *serial)
{
	struct zw_text line, word;
	bool found = false;

	while (zw_text_split(&text, '\n', &line)) {
		if (line.len == 0 ||
		    memmem(line.at, line.len, "+++:", 4) == NULL)
			continue;
		while (zw_text_word(&line, &word) &&
		    word.at[word.len - 1] != ':')
			found |= zw_number_parse(word, UINT32_MAX, serial);
	}
	return found;
}

static bool
put_unescaped(struct zw_buf *b, struct zw_text text)
{
	for (size_t i = 0; i < text.len; i++) {
		if (text.at[i] != '%')
			zw_put8(b, (uint8_t)text.at[i]);
		else if (text.len - i > 2 &&
		    zw_decode(b, ZW_HEX,
			(struct zw_text){ text.at + i + 1, 2 }))
			i += 2;
		else
			return false;
	}
	return true;
}

/* The PIN is taken out of the URI, wherever it stands. */
static int
split_uri(struct zw_text uri, struct zw_buf *attributes, struct zw_buf *pin,
    struct zw_error *e)
{
	struct zw_text part, list, item;

	while (zw_text_split(&uri, '?', &part))
		while (zw_text_split(&part, '&', &list))
			while (zw_text_split(&list, ';', &item)) {
				if (zw_text_skip(&item, "pin-source="))
					return zw_fail(e,
					    "pin-source is not read: give "
					    "pin-value");
				if (zw_text_skip(&item, "pin-value=")) {
					if (!put_unescaped(pin, item))
						return zw_fail(e,
						    "its PIN has a bad escape");
				} else if (item.len > 0) {
					zw_putf(attributes, "%s%.*s",
					    attributes->len > 0 ? ";" : "",
					    (int)item.len, item.at);
				}
			}
	return zw_buf_check(attributes, e) != 0 ? -1 : zw_buf_check(pin, e);
}

int
zw_knot_token_parse(struct zw_import *run, struct zw_repository *token,
    const struct zw_import_item *config, struct zw_error *e)
{
	struct zw_text rest = zw_text(config != NULL ? config->text : ""), uri;
	struct zw_buf attributes = { 0 }, pin = { 0 };
	int status = -1;

	if (!zw_text_skip(&rest, "pkcs11:") ||
	    !zw_text_split(&rest, ' ', &uri) || rest.len == 0)
		return zw_fail(e,
		    "its config is not a PKCS#11 URI and a module");
	token->module = rest.at + strspn(rest.at, " ");
	if (split_uri(uri, &attributes, &pin, e) == 0 &&
	    (token->attributes = zw_import_text(run, e, "%s",
		 zw_buf_text(&attributes))) != NULL &&
	    (pin.len == 0 ||
		(token->pin = zw_import_text(run, e, "%s",
		     zw_buf_text(&pin))) != NULL))
		status = 0;
	zw_buf_free(&attributes);
	zw_buf_free(&pin);
	return status;
}
