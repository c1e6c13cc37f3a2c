/* The reader's first stage: entries, directives and a signer's marks. */
#include <limits.h>

#include "base/same.h"
#include "zone/reader_batch.h"
#include "zone/reader_extent.h"
#include "zone/reader_generate.h"
#include "zone/reader_hint.h"
#include "zone/reader_source.h"
#include "zone/reader_transfer.h"

#define BATCH_SIZE (64 * ZW_KIB)

/* A file that is being read. */
struct frame {
	struct zw_source source;
	unsigned depth;
	uint32_t line;
	uint8_t origin[ZW_NAME_MAX];
	bool has_origin;
	bool settled; /* a SOA can no longer set the origin */
	bool started; /* a record or directive has come */
	bool generating;
	bool translated;
	bool is_foreign; /* no message may quote it */
};

static int scan_file(struct zw_scanner *s, struct frame *f, struct zw_error *e);

static const uint8_t *
origin_of(const struct frame *f)
{
	return f->has_origin ? f->origin : NULL;
}

static int
push(struct zw_batch *batch, const struct frame *f, enum zw_entry_kind kind,
    const void *data, size_t len, struct zw_error *e)
{
	/* The batch is parsed even after a failure, so the text comes first. */
	zw_put(&batch->text, data, len);
	if (zw_buf_check(&batch->text, e) != 0)
		return -1;
	return ZW_APPEND(&batch->entries, e,
	    (struct zw_entry){ .kind = kind,
		.line = f->line,
		.first = !f->started,
		.generated = f->generating,
		.start = (uint32_t)(batch->text.len - len),
		.len = (uint32_t)len });
}

static int
push_origin(struct zw_scanner *s, const struct frame *f, struct zw_error *e)
{
	return push(zw_pool_job(s->pool), f, ZW_ENTRY_ORIGIN, f->origin,
	    f->has_origin ? zw_name_len(f->origin) : 0, e);
}

/* Adds an entry.  Every batch starts by restating the origin. */
static int
add(struct zw_scanner *s, const struct frame *f, enum zw_entry_kind kind,
    const void *data, size_t len, struct zw_error *e)
{
	struct zw_batch *batch = zw_pool_job(s->pool);

	if (push(batch, f, kind, data, len, e) != 0)
		return -1;
	if (batch->text.len < BATCH_SIZE)
		return 0;
	zw_progress(s->ctx, "reading", f->source.taken, f->source.size);
	return zw_pool_submit(s->pool, e) != 0 ? -1 : push_origin(s, f, e);
}

/* An error after which reading goes on.  TEXT may be that of E. */
static int
add_error(struct zw_scanner *s, const struct frame *f, const char *text,
    struct zw_error *e)
{
	return add(s, f, ZW_ENTRY_ERROR, text, strlen(text) + 1, e);
}

/*
 * Fails with an error that ends the reading.  If TEXT is E's own, E keeps its
 * code.
 */
static int
give_up(const struct frame *f, const char *text, struct zw_error *e)
{
	const struct zw_where at = { f->source.name, f->line };
	enum zw_code code = text == e->text ? e->code : ZW_E_OTHER;

	zw_error_set(e, &at, "%s", text);
	e->code = code;
	if (f->is_foreign)
		zw_withhold(e);
	return -1;
}

/* Splits the arguments of a directive, which takes one to MAX of them. */
static int
arguments(struct zw_text rest, struct zw_text *words, size_t max,
    const char *usage, struct zw_error *e)
{
	struct zw_token token;
	size_t count = 0;

	for (; zw_lex(&rest, &token); count++)
		if (count < max)
			words[count] = token.text;
		else if (zw_is_foreign_comment(token.text))
			return zw_fail(e, ZW_FOREIGN_COMMENT);
	if (count == 0 || count > max)
		return zw_fail(e, "write %s", usage);
	return 0;
}

static int
do_origin(struct zw_scanner *s, struct frame *f, struct zw_text rest,
    struct zw_error *e)
{
	struct zw_text name;

	if (arguments(rest, &name, 1, "$ORIGIN name", e) != 0 ||
	    zw_name_parse(f->origin, name, origin_of(f), e) != 0)
		return give_up(f, e->text, e);
	f->has_origin = f->settled = true;
	if (add(s, f, ZW_ENTRY_NEW_ORIGIN, name.at, name.len, e) != 0)
		return -1;
	return add(s, f, ZW_ENTRY_ORIGIN, f->origin, zw_name_len(f->origin), e);
}

static int
do_ttl(struct zw_scanner *s, struct frame *f, struct zw_text rest,
    struct zw_error *e)
{
	struct zw_text word;
	uint8_t wire[4];
	uint32_t ttl;

	if (arguments(rest, &word, 1, "$TTL duration", e) != 0 ||
	    zw_ttl_parse(word, &ttl, e) != 0)
		return add_error(s, f, e->text, e);
	zw_store32(wire, ttl);
	return add(s, f, ZW_ENTRY_TTL, wire, sizeof(wire), e);
}

/* Opens the file that REST names, with PATH as room for its name. */
static int
open_include(struct zw_scanner *s, const struct frame *f, struct zw_text rest,
    struct frame *inner, char *path, struct zw_error *e)
{
	struct zw_text words[2] = { 0 };
	struct zw_buf name = { 0 };
	int status;

	if (s->in->no_include)
		return zw_fail_as(e, ZW_E_INCLUDE, "$INCLUDE is forbidden");
	if (inner->depth > ZW_INCLUDE_DEPTH_MAX)
		return zw_fail(e,
		    "$INCLUDE is nested more than %d deep: a loop?",
		    ZW_INCLUDE_DEPTH_MAX);
	if (++s->includes > ZW_INCLUDES_MAX)
		return zw_fail(e, "more than %d uses of $INCLUDE",
		    ZW_INCLUDES_MAX);
	if (arguments(rest, words, 2, "$INCLUDE file [origin]", e) != 0)
		return -1;
	if (words[1].at != NULL) {
		if (zw_name_parse(inner->origin, words[1], origin_of(f), e) !=
		    0)
			return -1;
		inner->has_origin = inner->settled = true;
	}
	if ((status = zw_unescape(&name, words[0], e)) == 0)
		status = s->in->directory != NULL && name.len > 0 &&
			name.data[0] != '/' &&
			zw_path(path, e, "%s/%s", s->in->directory,
			    zw_buf_text(&name)) == 0 &&
			!zw_is_missing(path) ?
		    0 :
		    zw_include_find(path, f->source.name, zw_buf_text(&name),
			e);
	zw_buf_free(&name);
	if (status != 0 || zw_include_check(s->in, path, e) != 0)
		return -1;
	if (zw_same_file(path, s->in->replaced) &&
	    s->in->check_replaced(s->ctx, path, e) != 0)
		return -1;
	inner->is_foreign = zw_include_is_foreign(s->in, s->top, path);
	return zw_source_open(&inner->source, path, NULL, s->in, e);
}

static int
do_include(struct zw_scanner *s, struct frame *f, struct zw_text rest,
    struct zw_error *e)
{
	const struct zw_bytes nul = { (const uint8_t *)"", 1 };
	struct frame inner = *f;
	char path[PATH_MAX];
	int status;

	inner.source = (struct zw_source){ .fd = -1 };
	inner.depth++;
	inner.started = false;
	zw_tap_pass(s->in->tap, nul);
	if (open_include(s, f, rest, &inner, path, e) != 0)
		status = give_up(f, e->text, e);
	else
		status = scan_file(s, &inner, e);
	zw_source_close(&inner.source);
	zw_tap_pass(s->in->tap, nul);
	return status != 0 ? -1 : push_origin(s, f, e);
}

static int
do_generate(struct zw_scanner *s, struct frame *f, struct zw_text rest,
    struct zw_error *e)
{
	struct zw_series series;
	struct zw_buf text = { 0 };
	int status = 0;

	if (zw_series_parse(&series, &s->ctx->codes, rest, e) != 0)
		return add_error(s, f, e->text, e);
	if (series.count > ZW_GENERATE_MAX - s->generated) {
		zw_error_set(e, NULL, "$GENERATE would make over %d records",
		    ZW_GENERATE_MAX);
		return give_up(f, e->text, e);
	}
	s->generated += series.count;
	f->generating = true;
	for (uint32_t i = 0; i < series.count && status == 0; i++)
		status = zw_series_print(&text, &series, i, e) != 0 ?
		    give_up(f, e->text, e) :
		    add(s, f, ZW_ENTRY_RECORD, text.data, text.len, e);
	f->generating = false;
	zw_buf_free(&text);
	return status;
}

static int
do_directive(struct zw_scanner *s, struct frame *f, struct zw_text text,
    struct zw_error *e)
{
	const char *cause = zw_hint_lookalike(text);
	struct zw_token token;

	if (cause != NULL)
		return give_up(f, cause, e);
	f->started = true;
	zw_lex(&text, &token);
	if (zw_text_is(token.text, "$GENERATE"))
		return do_generate(s, f, text, e);
	if (zw_text_is(token.text, "$ORIGIN"))
		return do_origin(s, f, text, e);
	if (zw_text_is(token.text, "$TTL"))
		return do_ttl(s, f, text, e);
	if (zw_text_is(token.text, "$INCLUDE"))
		return do_include(s, f, text, e);
	if (zw_text_is(token.text, ZW_MARK_ERROR))
		return give_up(f, "the command that wrote this input failed",
		    e);
	zw_error_set(e, NULL, "unknown directive %.*s", ZW_SHOW(token.text));
	return add_error(s, f, e->text, e);
}

static int
do_comment(struct zw_scanner *s, const struct frame *f, struct zw_text text,
    struct zw_error *e)
{
	if (zw_text_is(text, "; Transfer failed."))
		return give_up(f, "dig says that this transfer failed", e);
	if (zw_transfer_heeds(text) &&
	    add(s, f, ZW_ENTRY_DIG, text.at, text.len, e) != 0)
		return -1;
	if (s->in->comment != NULL &&
	    add(s, f, ZW_ENTRY_COMMENT, text.at, text.len, e) != 0)
		return -1;
	if (zw_text_is(text, ZW_MARK_END))
		s->begun = false;
	if (!zw_text_is(text, ZW_MARK_BEGIN))
		return 0;
	if (s->begun)
		return give_up(f, "the signed zone before this is cut off", e);
	s->begun = true;
	return 0;
}

/* Passes on each comment in the entry TEXT that has the proofreader's mark. */
static int
do_remarks(struct zw_scanner *s, const struct frame *f, struct zw_text text,
    struct zw_error *e)
{
	const char *mark = s->in->proofreader->mark;
	struct zw_token token;

	if (memchr(text.at, ';', text.len) == NULL)
		return 0;
	for (bool more = true; more;) {
		struct zw_text gap = text, line, word;

		if ((more = zw_lex(&text, &token)))
			gap.len = (size_t)(token.text.at - gap.at);
		while (zw_text_split(&gap, '\n', &line))
			while (zw_text_word(&line, &word)) {
				zw_text_skip(&word, ";");
				if (zw_text_is(word, mark) &&
				    add(s, f, ZW_ENTRY_REMARK, line.at,
					line.len, e) != 0)
					return -1;
			}
	}
	return 0;
}

static int
do_entry(struct zw_scanner *s, struct frame *f, struct zw_text text,
    struct zw_error *e)
{
	if (text.len == 0)
		return 0;
	if (s->in->proofreader != NULL && do_remarks(s, f, text, e) != 0)
		return -1;
	if (text.at[0] == '$')
		return do_directive(s, f, text, e);
	if (text.at[0] == ';')
		return do_comment(s, f, text, e);
	if ((uint8_t)text.at[0] <= ')' && !zw_lex_more(text))
		return 0;
	if (!f->settled && zw_peek_apex(text, f->origin)) {
		f->has_origin = f->settled = true;
		if (push_origin(s, f, e) != 0)
			return -1;
	}
	if (add(s, f, ZW_ENTRY_RECORD, text.at, text.len, e) != 0)
		return -1;
	f->started = true;
	return 0;
}

/* An entry whose brackets or quotes are wrong, or that is not text. */
static int
do_fault(struct zw_scanner *s, const struct frame *f, struct zw_text text,
    const char *fault, struct zw_error *e)
{
	const char *cause = zw_hint_secret(text);
	struct zw_text line;

	if (cause != NULL)
		return give_up(f, cause, e);
	zw_text_split(&text, '\n', &line);
	cause = text.at == NULL || zw_is_foreign_comment(line) ?
	    zw_hint_syntax(line) :
	    NULL;
	return add_error(s, f, cause != NULL ? cause : fault, e);
}

/* Reads until the window holds the next entry.  0 at the end of the file. */
static int
next_entry(struct frame *f, struct zw_text *text, struct zw_extent *extent,
    struct zw_error *e)
{
	struct zw_source *source = &f->source;

	for (;;) {
		text->at = (const char *)source->window.data + source->next;
		text->len = source->window.len - source->next;
		*extent = zw_extent(*text);
		if (extent->len > ZW_ENTRY_MAX) {
			f->line += extent->fault_at;
			zw_error_set(e, NULL, "%s%sthe entry exceeds 2 MiB",
			    extent->fault != NULL ? extent->fault : "",
			    extent->fault != NULL ? ", and " : "");
			return give_up(f, e->text, e);
		}
		if (extent->complete || source->ended)
			break;
		if (zw_source_fill(source, e) != 0)
			return -1;
	}
	text->len = extent->len;
	source->next += extent->len + extent->complete;
	return extent->complete || extent->len > 0;
}

/* Editors leave a last LINE without its end, but programs seldom do. */
static bool
may_be_cut(const struct zw_scanner *s, const struct frame *f,
    struct zw_text line)
{
	return (!f->source.is_file || s->in->proofreader != NULL) &&
	    !zw_text_is(line, ZW_MARK_END);
}

static int
scan_file(struct zw_scanner *s, struct frame *f, struct zw_error *e)
{
	const char *name = f->source.name;
	struct zw_extent extent;
	struct zw_text text;
	int more;

	f->line = 1;
	if (add(s, f, ZW_ENTRY_OPEN, name, strlen(name) + 1, e) != 0 ||
	    push_origin(s, f, e) != 0 ||
	    (f->is_foreign && add(s, f, ZW_ENTRY_FOREIGN, "", 0, e) != 0) ||
	    (f->translated && add(s, f, ZW_ENTRY_TRANSLATED, "", 0, e) != 0))
		return -1;
	while ((more = next_entry(f, &text, &extent, e)) > 0) {
		uint32_t next_line = f->line + extent.lines + extent.complete;

		if (!extent.complete && may_be_cut(s, f, text) &&
		    add(s, f, ZW_ENTRY_UNENDED, "", 0, e) != 0)
			return -1;
		f->line += extent.fault_at;
		if ((extent.fault != NULL ?
			    do_fault(s, f, text, extent.fault, e) :
			    do_entry(s, f, text, e)) != 0)
			return -1;
		f->line = next_line;
	}
	return more < 0 ? -1 : add(s, f, ZW_ENTRY_CLOSE, "", 0, e);
}

/* Whether the whole file is the start of a signer's first line. */
static bool
is_stump(const struct zw_source *source)
{
	size_t len = source->window.len;

	return len > 0 && len < strlen(ZW_MARK_BEGIN) &&
	    memcmp(source->window.data, ZW_MARK_BEGIN, len) == 0;
}

static int
open_operand(const struct zw_scanner *s, struct frame *f, size_t n,
    struct zw_error *e)
{
	const struct zw_translator *translator = s->in->translator;

	if (zw_source_open(&f->source, s->in->paths[n],
		zw_input_part(s->in, n).texts, s->in, e) != 0)
		return -1;
	f->translated = translator != NULL &&
	    translator->knows(zw_text_of(zw_buf_bytes(&f->source.window)));
	return f->translated ?
	    zw_source_translate(&f->source, s->ctx, translator, e) :
	    0;
}

int
zw_scan_operand(struct zw_scanner *s, size_t n, struct zw_error *e)
{
	const uint8_t *origin =
	    s->in->origin != NULL ? s->in->origin : s->in->fallback;
	struct frame f = { .has_origin = origin != NULL,
		.settled = s->in->origin != NULL };
	int status;

	s->top = s->in->paths[n];
	if (origin != NULL)
		zw_name_copy(f.origin, origin);
	if ((status = open_operand(s, &f, n, e)) == 0) {
		s->begun = is_stump(&f.source);
		status = scan_file(s, &f, e);
	}
	if (status == 0 && s->begun)
		status = give_up(&f,
		    "the signed zone is cut off before \"" ZW_MARK_END "\"", e);
	if (status == 0 && !f.source.is_file && !s->in->may_be_empty)
		status = add(s, &f, ZW_ENTRY_PIPE_END, "", 0, e);
	zw_source_close(&f.source);
	return status;
}
