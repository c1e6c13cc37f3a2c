#include <stdio.h>

#include "zone/overwrite.h"

#include "base/file.h"
#include "zone/reader.h"

/* A zone shows its SOA and NS within this many records. */
#define HEAD_RECORDS 1000

static bool
has_comment(const char *line)
{
	bool quoted = false;

	for (; *line != '\0'; line++) {
		if (*line == '\\' && line[1] != '\0')
			line++;
		else if (*line == '"')
			quoted = !quoted;
		else if (*line == ';' && !quoted)
			return true;
	}
	return false;
}

/* Our own comments are the marks, and the readable form of generic RDATA. */
static const char *
handwork_in(const char *line)
{
	struct zw_text text = zw_text(line);

	if (line[0] == '$')
		return "a directive";
	if (zw_text_skip(&text, ZW_MARK_BEGIN) ||
	    zw_text_skip(&text, ZW_MARK_END))
		return has_comment(text.at) ? "a comment" : NULL;
	if (line[0] != ';' && strstr(line, "\t\\# ") != NULL)
		return NULL;
	return has_comment(line) ? "a comment" : NULL;
}

/*
 * An origin that no file has, so that it shows in each name that is relative.
 */
static const uint8_t odd_origin[] = "\012\377relative\377";

static int
find_relative(void *arg, const struct zw_rr *rr, struct zw_error *e)
{
	(void)arg;
	if (zw_name_within(rr->owner, odd_origin) ||
	    memmem(rr->rdata.data, rr->rdata.len, odd_origin,
		sizeof(odd_origin)) != NULL)
		return zw_fail(e, "found");
	return 0;
}

int
zw_check_generated(const struct zw_ctx *ctx, const char *path,
    struct zw_error *e)
{
	const struct zw_input in = { &path, .count = 1, .origin = odd_origin,
		.may_be_empty = true };
	FILE *file = fopen(path, "re");
	const char *found = NULL;
	bool is_binary = false, is_ours = false;
	size_t size = 0, number = 0;
	char *line = NULL;
	ssize_t len;

	if (file == NULL)
		return zw_fail_errno(e, "cannot read %s", path);
	while (found == NULL && !is_binary &&
	    (len = getline(&line, &size, file)) > 0) {
		is_binary = strlen(line) < (size_t)len;
		is_ours |=
		    number++ == 0 && strcmp(line, ZW_MARK_BEGIN "\n") == 0;
		found = handwork_in(line);
	}
	free(line);
	(void)fclose(file);
	if (is_binary)
		return 0;
	if (found != NULL)
		return zw_fail_as(e, ZW_RULE_OVERWRITE,
		    "%s:%zu: the output would replace this input, which has "
		    "%s: write to another file",
		    path, number, found);
	if (!is_ours && zw_skim(ctx, &in, find_relative, NULL) != 0)
		return zw_fail_as(e, ZW_RULE_OVERWRITE,
		    "%s: the output would replace this input, which has more "
		    "than records with absolute names: write to another file",
		    path);
	return 0;
}

/* What the start of a file shows.  All zero is nothing. */
struct head {
	size_t records;
	bool has_soa, has_ns, is_enough;
	uint8_t apex[ZW_NAME_MAX];
};

static int
take_head(void *arg, const struct zw_rr *rr, struct zw_error *e)
{
	struct head *h = arg;

	if (rr->type == ZW_SOA && !h->has_soa) {
		h->has_soa = true;
		zw_name_copy(h->apex, rr->owner);
	}
	h->has_ns |= rr->type == ZW_NS;
	h->is_enough =
	    (h->has_soa && h->has_ns) || ++h->records == HEAD_RECORDS;
	return h->is_enough ? zw_fail(e, "enough") : 0;
}

/*
 * Whether PATH holds a zone.  A SOA alone may be part of a negative answer,
 * unless the file goes on, or cannot be read further.
 */
static bool
read_head(const struct zw_ctx *ctx, const char *path, const uint8_t *origin,
    struct head *h)
{
	const struct zw_input in = { &path, .count = 1, .fallback = origin };

	return zw_file_size(path) > 0 && zw_skim(ctx, &in, take_head, h) != 0 &&
	    h->has_soa;
}

int
zw_file_holds_zone(const struct zw_ctx *ctx, const char *path,
    const uint8_t *apex, struct zw_error *e)
{
	struct head h = { 0 };
	const bool is_zone = read_head(ctx, path, apex, &h);

	if (h.has_soa && zw_name_equal(h.apex, apex))
		return 1;
	return is_zone ? zw_fail_as(e, ZW_RULE_OVERWRITE,
			     "%s holds the zone %s, not %s: write to another "
			     "file, or remove it",
			     path, ZW_NAME(h.apex), ZW_NAME(apex)) :
			 0;
}

int
zw_check_same_zone(const struct zw_ctx *ctx, const char *old, const char *new,
    struct zw_error *e)
{
	struct head before = { 0 }, after = { 0 };

	if (!read_head(ctx, old, ZW_ROOT, &before))
		return 0;
	(void)read_head(ctx, new, NULL, &after);
	if (after.has_soa)
		return zw_file_holds_zone(ctx, old, after.apex, e) < 0 ? -1 : 0;
	return zw_fail_as(e, ZW_RULE_OVERWRITE,
	    "%s holds a zone, and the output is none: write to another file, "
	    "or remove it",
	    old);
}
