#include "dnssec/chain_stream.h"

#include "base/codec.h"
#include "base/file.h"
#include "base/pool.h"
#include "dnssec/denial_hash.h"
#include "zone/reader_source.h"

/* Well above the longest name, and little enough to keep workers level. */
#define BATCH_SIZE (16 * ZW_KIB)

/* Whole lines, and their results. */
struct batch {
	char text[BATCH_SIZE];
	size_t len;
	uint32_t first_line;
	struct zw_buf out;
};

struct stream {
	const struct zw_denial *params;
	const char *name;
	struct zw_output *out;
	bool has_names;
};

static int
put_line(struct zw_buf *b, struct zw_digest *digest,
    const struct zw_denial *params, const uint8_t *name, struct zw_error *e)
{
	uint8_t hash[ZW_HASHED_LEN];

	if (zw_hash_owner(digest, params, name, hash, e) != 0)
		return -1;
	zw_encode(b, ZW_HEX_LOWER, (struct zw_bytes){ hash, sizeof(hash) });
	zw_puts(b, "  ");
	zw_put_name(b, name);
	zw_put8(b, '\n');
	return 0;
}

int
zw_put_hash_line(struct zw_buf *b, const struct zw_denial *params,
    const uint8_t *name, struct zw_error *e)
{
	struct zw_digest *digest = zw_digest_new(ZW_SHA1, e);
	int status = digest != NULL ? put_line(b, digest, params, name, e) : -1;

	zw_digest_free(digest);
	return status;
}

/* 1 for a name, and 0 for a blank line. */
static int
parse_line(uint8_t *name, struct zw_text line, const struct zw_where *at,
    struct zw_error *e)
{
	struct zw_text word, more;

	if (!zw_text_word(&line, &word))
		return 0;
	if (zw_text_word(&line, &more))
		return zw_fail_at(e, at,
		    "give one name a line, and a space in it as \\032");
	if (zw_name_parse_loose(name, word, e) != 0)
		return zw_fail_at(e, at, "%s", e->text);
	return 1;
}

static int
hash_batch(void *arg, void *job, unsigned worker, struct zw_error *e)
{
	const struct stream *s = arg;
	struct batch *batch = job;
	struct zw_digest *digest = zw_digest_new(ZW_SHA1, e);
	struct zw_text rest = { batch->text, batch->len }, line;
	struct zw_where at = { s->name, batch->first_line };
	int status = digest != NULL ? 0 : -1;
	uint8_t name[ZW_NAME_MAX];

	(void)worker;
	for (; status == 0 && zw_text_split(&rest, '\n', &line); at.line++)
		if ((status = parse_line(name, line, &at, e)) > 0)
			status =
			    put_line(&batch->out, digest, s->params, name, e);
	zw_digest_free(digest);
	return status;
}

static int
write_batch(void *arg, void *job, struct zw_error *e)
{
	struct stream *s = arg;
	struct batch *batch = job;

	s->has_names |= batch->out.len > 0;
	return zw_output_flush(s->out, &batch->out, e);
}

static void
release_batch(void *job)
{
	zw_buf_free(&((struct batch *)job)->out);
}

/* Moves as many whole lines as fit from IN to BATCH. */
static int
take_lines(struct batch *batch, struct zw_source *in, struct zw_where *at,
    struct zw_error *e)
{
	const uint8_t *text = in->window.data + in->next;
	size_t left = in->window.len - in->next;

	batch->first_line = at->line;
	batch->len = 0;
	for (size_t i = 0; i < ZW_MIN(left, BATCH_SIZE); i++)
		if (text[i] == '\n') {
			batch->len = i + 1;
			at->line++;
		}
	if (in->ended && left <= BATCH_SIZE)
		batch->len = left;
	if (batch->len == 0)
		return zw_fail_at(e, at, "the line is too long for a name");
	memcpy(batch->text, text, batch->len);
	in->next += batch->len;
	return 0;
}

static int
feed(struct zw_pool *pool, struct zw_source *in, struct zw_error *e)
{
	struct zw_where at = { in->name, 1 };

	for (;;) {
		while (!in->ended && in->window.len - in->next < BATCH_SIZE)
			if (zw_source_fill(in, e) != 0)
				return -1;
		if (in->next == in->window.len)
			return zw_pool_drain(pool, e);
		if (take_lines(zw_pool_job(pool), in, &at, e) != 0 ||
		    zw_pool_submit(pool, e) != 0)
			return -1;
	}
}

int
zw_hash_stream(const struct zw_ctx *ctx, const struct zw_denial *params,
    const char *path, struct zw_output *out, struct zw_error *e)
{
	static const struct zw_pool_ops ops = { sizeof(struct batch),
		hash_batch, write_batch, release_batch };
	struct stream s = { params, zw_input_name(path), out };
	struct zw_source in;
	struct zw_pool *pool;
	int status = -1;

	if (zw_source_open(&in, path, NULL, NULL, e) == 0 &&
	    (pool = zw_pool_new(&ops, &s, ctx->jobs, e)) != NULL) {
		status = feed(pool, &in, e);
		zw_pool_free(pool);
	}
	zw_source_close(&in);
	if (status == 0 && !s.has_names)
		return zw_fail(e, "%s: there are no names", s.name);
	return status;
}
