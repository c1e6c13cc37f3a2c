/* The state file, as zone-cds(1) describes it, and its form in a store. */
#include "cds/child.h"
#include "zone/lines.h"

#define MAGIC "zonewright-cds-state"
#define FORMAT 1
#define END "end"
#define FILE_MAX (2048 * ZW_MIB)
#define STAMP_LEN (ZW_STAMP_SIZE - 1)

/* A note holds the inception as text, and then the digest. */
struct zw_accepted
zw_cds_state_get(const struct zw_node *node)
{
	struct zw_accepted last = { node->count > 0 };
	const uint8_t *note;

	if (last.exists) {
		/* If a child has two lines, the later one counts. */
		note = node->sets->rrs[node->sets->count - 1].rdata.data;
		zw_stamp_parse((struct zw_text){ (const char *)note,
				   STAMP_LEN },
		    &last.inception);
		memcpy(last.digest, note + STAMP_LEN, sizeof(last.digest));
	}
	return last;
}

void
zw_cds_state_begin(struct zw_buf *b)
{
	zw_putf(b, MAGIC " %d\n", FORMAT);
}

void
zw_cds_state_put(struct zw_buf *b, const uint8_t *child,
    const struct zw_accepted *last)
{
	uint8_t name[ZW_NAME_MAX];

	if (!last->exists)
		return;
	zw_name_lower(name, child);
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
parse_child(struct zw_store *state, struct zw_line *line,
    const struct zw_where *at, struct zw_error *e)
{
	uint8_t child[ZW_NAME_MAX], note[STAMP_LEN + ZW_CDS_DIGEST_LEN];

	zw_line_name(line, child);
	zw_stamp((char *)note, zw_line_time(line));
	zw_line_hex(line, note + STAMP_LEN, ZW_CDS_DIGEST_LEN);
	if (!zw_line_ends(line))
		return zw_fail_at(e, at,
		    "the line is not a child, an inception and a digest");
	return zw_store_add(state,
	    &(struct zw_rr){ child, { note, sizeof(note) }, 0, ZW_CDS_NOTE,
		ZW_CLASS_IN },
	    e);
}

static int
parse(struct zw_store *state, const char *name, struct zw_text text,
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

struct zw_store *
zw_cds_state_parse(const struct zw_ctx *ctx, const char *name,
    struct zw_text text, struct zw_error *e)
{
	struct zw_store *state = zw_store_new(ctx, ZW_STORE_QUIET, e);

	if (state != NULL && parse(state, name, text, e) == 0 &&
	    zw_store_seal(state, e) == 0)
		return state;
	zw_store_free(state);
	return NULL;
}

struct zw_store *
zw_cds_state_load(const struct zw_ctx *ctx, const char *path,
    struct zw_error *e)
{
	struct zw_store *state = NULL;
	struct zw_buf text = { 0 };
	int found = zw_lines_load(path, FILE_MAX, &text, e);

	if (found >= 0)
		state = zw_cds_state_parse(ctx, path,
		    found > 0 ? zw_text_of(zw_buf_bytes(&text)) :
				zw_text(MAGIC " 1\n" END),
		    e);
	zw_buf_free(&text);
	return state;
}
