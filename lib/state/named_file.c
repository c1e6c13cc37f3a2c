/* From the names of files in a named.conf to paths. */
#include <limits.h>

#include "base/file.h"
#include "dns/name.h"
#include "state/named_parts.h"
#include "zone/reader_batch.h"

int
zw_named_locate(char *path, const char *top,
    const struct zw_statement *directory, const char *name, struct zw_error *e)
{
	char joined[PATH_MAX];

	if (zw_conf_path(joined, directory, name, e) != 0)
		return -1;
	if (joined[0] == '/')
		return zw_path(path, e, "%s", joined);
	/* Any two places have a folder ".", so only a file can be ambiguous. */
	if (zw_include_find(path, top, joined, e) == 0)
		return 0;
	if (e->code != ZW_E_SYSTEM && !zw_is_folder(joined))
		return -1;
	return zw_path(path, e, "%s%.*s%s", zw_dir_length(top) == 0 ? "./" : "",
	    zw_dir_length(top), top, joined);
}

/* The tokens of BIND 9.21, in two spellings and any case. */
enum token {
	NAME,
	TYPE,
	VIEW,
	CHAR1,
	LABEL1 = CHAR1 + 3,
	TOKENS = LABEL1 + 3
};

static const char *const tokens[2 * TOKENS] = { "$name", "$type", "$view",
	"$char1", "$char2", "$char3", "$label1", "$label2", "$label3", "%s",
	"%t", "%v", "%1", "%2", "%3", "%z", "%y", "%x" };

/* Labels count from the right.  What a name lacks is a dot. */
static void
put_part(struct zw_buf *b, enum token token, const uint8_t *name)
{
	const unsigned labels =
	    token >= LABEL1 ? token - LABEL1 + 1U : ZW_LABELS_MAX;
	const uint8_t *tail = zw_name_suffix(name, labels);
	char text[ZW_NAME_TEXT_SIZE];
	size_t len = strlen(zw_name_text(text, tail));

	if (token == NAME)
		zw_put(b, text, ZW_MAX(len - 1, 1));
	else if (token < LABEL1)
		zw_put(b, &text[ZW_MIN((size_t)token - CHAR1, len - 1)], 1);
	else if (zw_name_labels(tail) < labels)
		zw_puts(b, ".");
	else
		zw_put(b, text,
		    len - 1 -
			(labels > 1 ? strlen(ZW_NAME(zw_name_parent(tail))) :
				      0));
}

int
zw_named_expand(char *name, const char *pattern,
    const struct zw_named_zone *zone, const char *type, struct zw_error *e)
{
	struct zw_text rest = zw_text(pattern);
	bool is_used[ZW_COUNT(tokens)] = { false };
	struct zw_buf b = { 0 };
	int status;

	while (rest.len > 0) {
		size_t i = 0;

		while (i < ZW_COUNT(tokens) &&
		    (is_used[i] || !zw_text_skip(&rest, tokens[i])))
			i++;
		if (i == ZW_COUNT(tokens)) {
			zw_put(&b, rest.at++, 1);
			rest.len--;
			continue;
		}
		is_used[i] = true;
		if (i % TOKENS == TYPE || i % TOKENS == VIEW)
			zw_puts(&b, i % TOKENS == TYPE ? type : zone->view);
		else
			put_part(&b, (enum token)(i % TOKENS), zone->name);
	}
	if ((status = zw_path(name, e, "%s", zw_buf_text(&b))) == 0)
		status = zw_buf_check(&b, e);
	zw_buf_free(&b);
	return status;
}
