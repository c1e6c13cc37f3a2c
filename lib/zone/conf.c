#include <glob.h>
#include <limits.h>

#include "base/clock.h"
#include "base/file.h"
#include "zone/conf.h"
#include "zone/encoding.h"
#include "zone/reader_batch.h"

#define FILE_MAX (64 * ZW_MIB)
#define DEPTH_MAX 32 /* of blocks and includes together */

struct reading {
	struct zw_arena *arena;
	bool may_include;
	const char *top; /* the path of the first file */
	unsigned depth, includes;
	bool in_options;
	const struct zw_statement *directory; /* of the options, once read */
};

struct lexer {
	struct reading *r;
	struct zw_text rest;
	struct zw_where at;
};

/* The other tokens are the characters { } and ; themselves. */
enum {
	END,
	WORD
};

static int read_file(struct reading *r, const char *path,
    const struct zw_text *text, struct zw_statement ***tail,
    struct zw_error *e);

static void
advance(struct lexer *l)
{
	l->at.line += *l->rest.at == '\n';
	l->rest = (struct zw_text){ l->rest.at + 1, l->rest.len - 1 };
}

static bool
is_ahead(const struct lexer *l, const char *text)
{
	return zw_text_skip(&(struct zw_text){ l->rest.at, l->rest.len }, text);
}

static bool
is_comment(const struct lexer *l)
{
	return is_ahead(l, "#") || is_ahead(l, "//") || is_ahead(l, "/*");
}

static int
skip_space(struct lexer *l, struct zw_error *e)
{
	while (l->rest.len > 0 &&
	    (is_comment(l) || (uint8_t)*l->rest.at <= ' ')) {
		const struct zw_where start = l->at;

		if (zw_text_skip(&l->rest, "/*")) {
			while (!zw_text_skip(&l->rest, "*/")) {
				if (l->rest.len == 0)
					return zw_fail_at(e, &start,
					    "this comment is never closed");
				advance(l);
			}
		} else if (is_comment(l)) {
			while (l->rest.len > 0 && *l->rest.at != '\n')
				advance(l);
		} else {
			advance(l);
		}
	}
	return 0;
}

static char *
keep(struct zw_arena *arena, struct zw_text text, struct zw_error *e)
{
	char *copy = zw_arena_alloc(arena, text.len + 1, 1, e);

	if (copy != NULL) {
		memcpy(copy, text.at, text.len);
		copy[text.len] = '\0';
	}
	return copy;
}

/* Only before a quote does named take a backslash out of a string. */
static const char *
keep_word(struct zw_arena *arena, struct zw_text text, struct zw_error *e)
{
	char *copy = keep(arena, text, e), *to = copy;

	for (const char *from = copy; from != NULL; from++) {
		from += from[0] == '\\' && from[1] == '"';
		if ((*to++ = *from) == '\0')
			break;
	}
	return copy;
}

/* Returns the next token or -1, and for a WORD sets it. */
static int
lex(struct lexer *l, struct zw_text *word, struct zw_error *e)
{
	struct zw_where start;
	char first;

	if (skip_space(l, e) != 0)
		return -1;
	if (l->rest.len == 0)
		return END;
	start = l->at;
	*word = l->rest;
	first = *l->rest.at;
	advance(l);
	if (first == '{' || first == '}' || first == ';')
		return first;
	if (first != '"') {
		while (l->rest.len > 0 && (uint8_t)*l->rest.at > ' ' &&
		    strchr("{};\"", *l->rest.at) == NULL && !is_comment(l))
			advance(l);
		word->len -= l->rest.len;
		return WORD;
	}
	for (*word = l->rest; !zw_text_skip(&l->rest, "\""); advance(l)) {
		if (is_ahead(l, "\\\"") || is_ahead(l, "\\\\"))
			advance(l);
		if (l->rest.len == 0)
			return zw_fail_at(e, &start,
			    "this quote is never closed");
	}
	word->len -= l->rest.len + 1;
	return WORD;
}

int
zw_conf_path(char *path, const struct zw_statement *directory, const char *name,
    struct zw_error *e)
{
	if (directory == NULL || name[0] == '/')
		return zw_path(path, e, "%s", name);
	return zw_path(path, e, "%s/%s", directory->words[1], name);
}

/*
 * Returns 1, with E set, if there is no such file.  FROM is where NAME stands.
 */
static int
include_from(struct reading *r, const struct zw_statement *s, const char *from,
    const char *name, struct zw_statement ***tail, struct zw_error *e)
{
	char path[PATH_MAX];
	glob_t matches;
	int status;

	if (strpbrk(s->words[1], "*?[") == NULL) {
		if (zw_include_find(path, from, name, e) == 0)
			return read_file(r, path, NULL, tail, e);
		status = e->code == ZW_E_SYSTEM ? 1 : -1;
		zw_error_set(e, &s->at, "%s", e->text);
		return status;
	}
	if (zw_path(path, e, "%.*s%s", name[0] == '/' ? 0 : zw_dir_length(from),
		from, name) != 0)
		return -1;
	if ((status = glob(path, GLOB_ERR, NULL, &matches)) != 0) {
		zw_error_set(e, &s->at, "cannot include %s: %s", path,
		    status == GLOB_NOMATCH ? "nothing matches" :
					     "it cannot be searched");
		status = 1;
	}
	for (size_t i = 0; status == 0 && i < matches.gl_pathc; i++)
		status = read_file(r, matches.gl_pathv[i], NULL, tail, e);
	globfree(&matches);
	return status;
}

/*
 * named enters its directory as soon as it reads that option.  A configuration
 * that was copied from the server may have its includes beside it instead.
 */
static int
include_all(struct reading *r, const struct zw_statement *s,
    struct zw_statement ***tail, struct zw_error *e)
{
	const char *name = s->words[1];
	char path[PATH_MAX];
	int status = 1;

	if (r->directory != NULL && name[0] != '/')
		status = zw_conf_path(path, r->directory, name, e) != 0 ?
		    -1 :
		    include_from(r, s, r->top, path, tail, e);
	if (status > 0)
		status = include_from(r, s, s->at.file, name, tail, e);
	if (status > 0 && r->directory == NULL)
		status = include_from(r, s, r->top, name, tail, e);
	return status != 0 ? -1 : 0;
}

static int
add_statement(struct lexer *l, struct zw_statement *s,
    struct zw_statement ***tail, struct zw_error *e)
{
	if (l->r->in_options && zw_statement_is(s, "directory"))
		l->r->directory = s;
	if (!zw_statement_is(s, "include")) {
		**tail = s;
		*tail = &s->next;
		return 0;
	}
	if (s->count != 2 || s->has_block || !l->r->may_include)
		return zw_fail_at(e, &s->at,
		    l->r->may_include ? "write include \"file\";" :
					"nothing can be included here");
	if (++l->r->includes > ZW_INCLUDES_MAX)
		return zw_fail_at(e, &s->at, "more than %d includes",
		    ZW_INCLUDES_MAX);
	return include_all(l->r, s, tail, e);
}

static int read_block(struct lexer *l, const struct zw_where *opened,
    struct zw_statement ***tail, struct zw_error *e);

/* Reads the statement that starts with TOKEN, whose text is WORD. */
static struct zw_statement *
read_statement(struct lexer *l, int token, struct zw_text word,
    struct zw_error *e)
{
	struct zw_statement *s = zw_arena_alloc(l->r->arena, 1, sizeof(*s), e),
			    **inner;
	const bool in_options = l->r->in_options;

	if (s == NULL)
		return NULL;
	*s = (struct zw_statement){ l->at };
	for (size_t i = 0; i < ZW_CONF_WORDS_MAX; i++)
		s->words[i] = "";
	for (inner = &s->first; token == WORD || token == '{';
	     token = lex(l, &word, e)) {
		const struct zw_where here = l->at;

		s->has_block |= token == '{';
		l->r->in_options = zw_statement_is(s, "options");
		if (token == '{' ? read_block(l, &here, &inner, e) != 0 :
				   s->count++ < ZW_CONF_WORDS_MAX &&
			    (s->words[s->count - 1] =
				    keep_word(l->r->arena, word, e)) == NULL)
			return NULL;
	}
	l->r->in_options = in_options;
	if (token >= 0 && token != ';')
		zw_error_set(e, &s->at, "this statement lacks its \";\"");
	return token == ';' ? s : NULL;
}

/* Reads to the brace that closes OPENED, or to the end if that is NULL. */
static int
read_block(struct lexer *l, const struct zw_where *opened,
    struct zw_statement ***tail, struct zw_error *e)
{
	struct zw_statement *s;
	struct zw_text word;
	int token;

	if (++l->r->depth > DEPTH_MAX)
		return zw_fail_at(e, &l->at,
		    "blocks and includes are nested more than %d deep: a loop?",
		    DEPTH_MAX);
	while ((token = lex(l, &word, e)) == WORD || token == '{')
		if ((s = read_statement(l, token, word, e)) == NULL ||
		    add_statement(l, s, tail, e) != 0)
			return -1;
	l->r->depth--;
	if (token < 0 || token == (opened != NULL ? '}' : END))
		return token < 0 ? -1 : 0;
	return token == END ?
	    zw_fail_at(e, opened, "this \"{\" is never closed") :
	    zw_fail_at(e, &l->at, "a stray \"%c\"", token);
}

static int
read_file(struct reading *r, const char *path, const struct zw_text *text,
    struct zw_statement ***tail, struct zw_error *e)
{
	struct lexer l = { r,
		.at = { keep(r->arena, zw_text(zw_input_name(path)), e), 1 } };
	struct zw_buf content = { 0 };
	int status = l.at.file == NULL ? -1 :
	    text == NULL ? zw_text_load(path, FILE_MAX, &content, e) :
			   0;

	l.rest = text != NULL ? *text : zw_text_of(zw_buf_bytes(&content));
	if (status == 0)
		status = read_block(&l, NULL, tail, e);
	zw_buf_free(&content);
	return status;
}

int
zw_conf_read(struct zw_statement **first, const char *path,
    const struct zw_text *text, struct zw_arena *arena, struct zw_error *e)
{
	*first = NULL;
	return read_file(&(struct reading){ arena, text == NULL, path }, path,
	    text, &first, e);
}

bool
zw_statement_is(const struct zw_statement *s, const char *keyword)
{
	return zw_text_is(zw_text(s->words[0]), keyword);
}

const struct zw_statement *
zw_statement_find(const struct zw_statement *s, const char *keyword)
{
	while (s != NULL && !zw_statement_is(s, keyword))
		s = s->next;
	return s;
}

/* Adds a number that UNIT follows, if TEXT starts with one. */
static bool
take_part(struct zw_text *text, const char *unit, int64_t seconds,
    int64_t *total)
{
	struct zw_text digits = { text->at, strspn(text->at, "0123456789") };
	struct zw_text rest = { text->at + digits.len, text->len - digits.len };
	uint32_t count;

	if (!zw_number_parse(digits, UINT32_MAX, &count) ||
	    !zw_text_skip(&rest, unit))
		return false;
	*text = rest;
	*total += count * seconds;
	return true;
}

bool
zw_conf_duration(const char *word, uint32_t *seconds)
{
	struct zw_text text = zw_text(word);
	int64_t total = 0;
	bool any;

	if (!zw_text_skip(&text, "P"))
		return zw_period_parse(text, seconds);
	if (!(any = take_part(&text, "W", 7 * ZW_DAY, &total))) {
		any |= take_part(&text, "Y", 365 * ZW_DAY, &total);
		any |= take_part(&text, "M", 31 * ZW_DAY, &total);
		any |= take_part(&text, "D", ZW_DAY, &total);
		if (zw_text_skip(&text, "T")) {
			any |= take_part(&text, "H", ZW_HOUR, &total);
			any |= take_part(&text, "M", 60, &total);
			any |= take_part(&text, "S", 1, &total);
		}
	}
	*seconds = (uint32_t)total;
	return any && text.len == 0 && total <= UINT32_MAX;
}

void
zw_put_conf_string(struct zw_buf *b, const char *text)
{
	zw_put8(b, '"');
	for (; *text != '\0'; text++)
		zw_putf(b, "%s%c", *text == '"' ? "\\" : "", *text);
	zw_put8(b, '"');
}
