/* The state file, as zone-cds(1) describes it, and its form in a store. */
#include <errno.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/codec.h"
#include "base/file.h"
#include "cds/child.h"

#define MAGIC "zonewright-cds-state"
#define FORMAT 1
#define END "end"
#define FILE_MAX (2048 * ZW_MIB)
#define STAMP_LEN (ZW_STAMP_SIZE - 1)

/* A note holds the inception as text, and then the digest. */
struct zw_accepted
zw_state_get(const struct zw_node *node)
{
	struct zw_accepted last = { node->count > 0 };
	const uint8_t *note;

	if (last.exists) {
		/* Should a child have two lines, this is the later. */
		note = node->sets->rrs[node->sets->count - 1].rdata.data;
		zw_stamp_parse((struct zw_text){ (const char *)note,
				   STAMP_LEN },
		    &last.inception);
		memcpy(last.digest, note + STAMP_LEN, sizeof(last.digest));
	}
	return last;
}

void
zw_state_begin(struct zw_buf *b)
{
	zw_putf(b, MAGIC " %d\n", FORMAT);
}

void
zw_state_put(struct zw_buf *b, const uint8_t *child,
    const struct zw_accepted *last)
{
	uint8_t name[ZW_NAME_MAX];

	if (!last->exists)
		return;
	zw_name_lower(name, child);
	zw_put_name(b, name);
	zw_putf(b, " %s ", ZW_STAMP(last->inception));
	zw_encode(b, ZW_HEX_LOWER,
	    (struct zw_bytes){ last->digest, sizeof(last->digest) });
	zw_put8(b, '\n');
}

void
zw_state_end(struct zw_buf *b)
{
	zw_puts(b, END "\n");
}

static int
parse_header(struct zw_text line, const struct zw_where *at, struct zw_error *e)
{
	struct zw_text word;
	uint32_t format;

	if (!zw_text_word(&line, &word) || !zw_text_is(word, MAGIC) ||
	    !zw_text_word(&line, &word) ||
	    !zw_number_parse(word, UINT32_MAX, &format))
		return zw_fail_at(e, at,
		    "this is no state file, which starts with \"" MAGIC "\"");
	if (format != FORMAT)
		return zw_fail_at(e, at,
		    "the state has format %" PRIu32
		    ", and this release reads %d",
		    format, FORMAT);
	return 0;
}

static int
parse_child(struct zw_store *state, struct zw_text name, struct zw_text rest,
    const struct zw_where *at, struct zw_error *e)
{
	struct zw_text stamp = { 0 }, hex, more;
	struct zw_buf note = { 0 };
	uint8_t child[ZW_NAME_MAX];
	int64_t inception;
	int status;
	bool good = zw_name_parse(child, name, NULL, e) == 0 &&
	    zw_text_word(&rest, &stamp) && zw_stamp_parse(stamp, &inception) &&
	    zw_text_word(&rest, &hex) && !zw_text_word(&rest, &more);

	zw_put(&note, stamp.at, stamp.len);
	good = good && zw_decode(&note, ZW_HEX, hex) &&
	    note.len == STAMP_LEN + ZW_CDS_DIGEST_LEN;
	if (zw_buf_check(&note, e) != 0)
		status = -1;
	else if (!good)
		status = zw_fail_at(e, at,
		    "the line is not a child, an inception and a digest");
	else
		status = zw_store_add(state,
		    &(struct zw_rr){ child, zw_buf_bytes(&note), 0, ZW_CDS_NOTE,
			ZW_CLASS_IN },
		    e);
	zw_buf_free(&note);
	return status;
}

static int
parse(struct zw_store *state, const char *name, struct zw_text text,
    struct zw_error *e)
{
	struct zw_where at = { name, 1 };
	struct zw_text line = { 0 }, word;
	bool ended = false;

	zw_text_skip(&text, "\xef\xbb\xbf");
	zw_text_split(&text, '\n', &line);
	if (parse_header(line, &at, e) != 0)
		return -1;
	while (zw_text_split(&text, '\n', &line)) {
		at.line++;
		if (!zw_text_word(&line, &word))
			continue;
		if (ended)
			return zw_fail_at(e, &at, "text follows \"" END "\"");
		if (!(ended = zw_text_is(word, END)) &&
		    parse_child(state, word, line, &at, e) != 0)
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
	int status;

	if (access(path, F_OK) != 0 && errno == ENOENT) {
		zw_state_begin(&text);
		zw_state_end(&text);
		status = zw_buf_check(&text, e);
	} else {
		status = zw_file_load(path, FILE_MAX, &text, e);
	}
	if (status == 0)
		state = zw_cds_state_parse(ctx, path,
		    zw_text_of(zw_buf_bytes(&text)), e);
	zw_buf_free(&text);
	return state;
}
