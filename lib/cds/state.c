/* The state file, as zone-cds(1) describes it. */
#include "cds/child.h"
#include "zone/lines.h"

#define MAGIC "zonewright-cds-state"
#define FORMAT 1
#define END "end"
#define FILE_MAX (2048 * ZW_MIB)

static int
by_child(const void *a, const void *b)
{
	return zw_name_compare(((const struct zw_accepted *)a)->child,
	    ((const struct zw_accepted *)b)->child);
}

struct zw_accepted
zw_cds_state_get(const struct zw_cds_state *state, const uint8_t *child)
{
	const struct zw_accepted *found = NULL;

	if (state != NULL && state->children.count > 0)
		found =
		    bsearch(&(struct zw_accepted){ child }, state->children.at,
			state->children.count, sizeof(*found), by_child);
	return found != NULL ? *found : (struct zw_accepted){ 0 };
}

void
zw_cds_state_begin(struct zw_buf *b)
{
	zw_putf(b, MAGIC " %d\n", FORMAT);
}

void
zw_cds_state_put(struct zw_buf *b, const struct zw_accepted *last)
{
	uint8_t name[ZW_NAME_MAX];

	zw_name_lower(name, last->child);
	zw_put_name(b, name);
	zw_putf(b, " %s", ZW_STAMP(last->inception));
	zw_put_hex_word(b, last->digest, sizeof(last->digest));
	zw_put8(b, '\n');
}

void
zw_cds_state_end(struct zw_buf *b)
{
	zw_puts(b, END "\n");
}

static int
parse_child(struct zw_cds_state *state, struct zw_line *line,
    const struct zw_where *at, struct zw_error *e)
{
	uint8_t child[ZW_NAME_MAX];
	struct zw_accepted last;

	zw_line_name(line, child);
	last.inception = zw_line_time(line);
	zw_line_hex(line, last.digest, sizeof(last.digest));
	if (!zw_line_ends(line))
		return zw_fail_at(e, at,
		    "the line is not a child, an inception and a digest");
	if ((last.child = zw_arena_copy(&state->arena, child,
		 zw_name_len(child), e)) == NULL)
		return -1;
	return ZW_APPEND(&state->children, e, last);
}

static int
parse(struct zw_cds_state *state, const char *name, struct zw_text text,
    struct zw_error *e)
{
	struct zw_where at = { name, 1 };
	struct zw_line line = { 0 };
	bool ended = false;
	uint32_t format;

	zw_text_split(&text, '\n', &line.rest);
	if (!zw_line_has(&line, MAGIC))
		return zw_fail_at(e, &at,
		    "this is no state file, which starts with \"" MAGIC "\"");
	if ((format = zw_line_number(&line, NULL, UINT32_MAX)) != FORMAT)
		return zw_fail_at(e, &at,
		    "the state has format %" PRIu32
		    ", and this release reads %d",
		    format, FORMAT);
	while (zw_text_split(&text, '\n', &line.rest)) {
		at.line++;
		if (zw_line_ends(&(struct zw_line){ line.rest }))
			continue;
		if (ended)
			return zw_fail_at(e, &at, "text follows \"" END "\"");
		if (!(ended = zw_line_has(&line, END)) &&
		    parse_child(state, &line, &at, e) != 0)
			return -1;
	}
	return ended ?
	    0 :
	    zw_fail_at(e, &at, "the state is cut off before \"" END "\"");
}

/* Should a child have two lines, the later request stays. */
static void
sort_children(struct zw_cds_state *state)
{
	struct zw_accepted *at = state->children.at;
	size_t last = 0;

	qsort(at, state->children.count, sizeof(*at), by_child);
	for (size_t i = 1; i < state->children.count; i++)
		if (by_child(&at[last], &at[i]) != 0)
			at[++last] = at[i];
		else if (at[i].inception > at[last].inception)
			at[last] = at[i];
	state->children.count = last + 1;
}

int
zw_cds_state_parse(struct zw_cds_state *state, const char *name,
    struct zw_text text, struct zw_error *e)
{
	if (parse(state, name, text, e) != 0)
		return -1;
	if (state->children.count > 0)
		sort_children(state);
	return 0;
}

int
zw_cds_state_load(struct zw_cds_state *state, const char *path,
    struct zw_error *e)
{
	struct zw_buf text = { 0 };
	int status = zw_lines_load(path, FILE_MAX, &text, e);

	if (status > 0)
		status = zw_cds_state_parse(state, path,
		    zw_text_of(zw_buf_bytes(&text)), e);
	zw_buf_free(&text);
	return status;
}

void
zw_cds_state_free(struct zw_cds_state *state)
{
	free(state->children.at);
	zw_arena_free(&state->arena);
}
