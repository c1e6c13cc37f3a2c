/*
 * All but the records is in comments.  The three tools' headers differ only in
 * spaces, case and punctuation.
 */
#include "dnssec/dig.h"

#include <time.h>

#include "base/clock.h"

#define TYPE_AXFR 252
#define RCODE_MAX 4095

struct reading {
	const struct zw_codes *codes;
	const struct zw_dig_sink *sink;

	/* The message, or run of loose records, that is being read. */
	struct zw_dig_response now;
	bool has_header, has_counts, in_question, past_answers;
	size_t answers; /* or loose records */

	/* The query that has yet to be answered. */
	struct zw_dig_response query;
	bool was_echoed, had_error;
};

/* Takes the next word off LINE, without the punctuation that ends it. */
static bool
take_word(struct zw_text *line, struct zw_text *word)
{
	if (!zw_text_word(line, word))
		return false;
	if (word->len > 1 && strchr(",;", word->at[word->len - 1]) != NULL)
		word->len--;
	return true;
}

/* Takes a name from TABLE, or a number, off LINE. */
static bool
take_code(struct zw_text *line, const struct zw_mnemonic *table, uint16_t *code)
{
	struct zw_text word;
	uint32_t value;

	if (!take_word(line, &word) ||
	    !zw_mnemonic_parse(table, word, UINT16_MAX, &value))
		return false;
	*code = (uint16_t)value;
	return true;
}

/* Copies TEXT as a string, if it fits. */
static void
copy_text(char *to, size_t size, struct zw_text text)
{
	if (text.len > 0 && text.len < size) {
		memcpy(to, text.at, text.len);
		to[text.len] = '\0';
	}
}

/* As in "opcode: QUERY, status: NOERROR, id: 1". */
static void
read_status(struct zw_dig_response *r, struct zw_text line)
{
	struct zw_text word;

	r->rcode = RCODE_MAX; /* A code that is not understood is an error. */
	while (take_word(&line, &word))
		if (zw_text_is(word, "status:") || zw_text_is(word, "rcode:"))
			take_code(&line, zw_rcode_names, &r->rcode);
}

/* As in "qr aa; QUERY: 1, ANSWER: 2, ...".  Returns whether it has counts. */
static bool
read_flags(struct zw_dig_response *r, struct zw_text line)
{
	struct zw_text flags = { 0 }, word;
	uint32_t flag;

	zw_text_split(&line, ';', &flags);
	while (zw_text_word(&flags, &word))
		if (zw_mnemonic_parse(zw_header_flags, word, 0, &flag))
			r->flags |= (uint16_t)flag;
	for (enum zw_section s = 0; s < ZW_ADDITIONAL; s++)
		if (!take_word(&line, &word) ||
		    !take_code(&line, NULL, &r->counts[s]))
			return false;
	if (take_word(&line, &word))
		take_code(&line, NULL, &r->counts[ZW_ADDITIONAL]);
	return true;
}

static void
read_question(struct zw_dig_response *r, const struct zw_codes *codes,
    struct zw_text line)
{
	struct zw_text name, rclass, type;
	struct zw_error ignored;

	r->has_question = zw_text_word(&line, &name) &&
	    zw_text_word(&line, &rclass) && zw_text_word(&line, &type) &&
	    zw_name_parse(r->name, name, NULL, &ignored) == 0 &&
	    zw_type_parse(codes, type, &r->type) && r->type != TYPE_AXFR;
}

/* dig has ADDRESS#PORT(HOST), kdig ADDRESS@PORT(UDP), and drill ADDRESS. */
static void
read_server(struct zw_dig_response *r, struct zw_text line, char separator)
{
	struct zw_text rest, address = { 0 }, port = { 0 }, host = { 0 };

	if (!zw_text_word(&line, &rest))
		return;
	zw_text_split(&rest, separator, &address);
	copy_text(r->server, sizeof(r->server), address);
	if (zw_text_split(&rest, '(', &port))
		take_code(&port, NULL, &r->port);
	if (separator == '#' && zw_text_split(&rest, ')', &host))
		copy_text(r->host, sizeof(r->host), host);
}

/* The time that TM stands for in ZONE, or 0.  An empty ZONE is ours. */
static int64_t
time_in_zone(struct tm tm, struct zw_text zone)
{
	int sign = zw_text_skip(&zone, "-") ? -1 : zw_text_skip(&zone, "+");
	uint32_t offset;

	if (zw_text_is(zone, "UTC") || zw_text_is(zone, "GMT"))
		return timegm(&tm);
	if (sign != 0 && zw_number_parse(zone, 2359, &offset)) {
		offset *= zone.len <= 2 ? 100 : 1;
		return timegm(&tm) -
		    sign *
		    (offset / 100 * ZW_HOUR + offset % 100 * INT64_C(60));
	}
	if (zone.len == 0) {
		tm.tm_isdst = -1;
		return mktime(&tm);
	}
	/* An abbreviation means different things in different countries. */
	for (tm.tm_isdst = 0; tm.tm_isdst <= 1; tm.tm_isdst++) {
		struct tm local = tm;
		time_t time = mktime(&local);

		if (time != -1 && local.tm_isdst == tm.tm_isdst &&
		    zw_text_is(zone, local.tm_zone))
			return time;
	}
	return 0;
}

/* LINE starts as FORMAT says.  The time zone and the year may follow. */
static int64_t
read_time(struct zw_text line, const char *format)
{
	struct zw_text word, zone = { "", 0 };
	struct tm tm = { 0 };
	char text[64] = "";
	const char *rest;
	uint32_t year;

	copy_text(text, sizeof(text), line);
	if ((rest = strptime(text, format, &tm)) == NULL)
		return 0;
	for (line = zw_text(rest); zw_text_word(&line, &word);)
		if (zw_number_parse(word, 9999, &year))
			tm.tm_year = (int)year - 1900;
		else
			zone = word;
	return ZW_MAX(time_in_zone(tm, zone), 0);
}

/* dig's command line names the question, unless it has several. */
static void
read_command(struct zw_dig_response *r, const struct zw_codes *codes,
    struct zw_text line)
{
	struct zw_text word;
	struct zw_error ignored;
	unsigned names = 0, types = 0;

	*r = (struct zw_dig_response){ 0 };
	while (zw_text_word(&line, &word) && !zw_text_is(word, "<<>>"))
		continue;
	while (zw_text_word(&line, &word)) {
		if (zw_text_skip(&word, "@"))
			copy_text(r->host, sizeof(r->host), word);
		else if (zw_text_is(word, "-p"))
			take_code(&line, NULL, &r->port);
		else if (word.len == 2 && word.at[0] == '-' &&
		    strchr("bcfkxy", word.at[1]) != NULL)
			zw_text_word(&line, &word); /* the option's value */
		else if (strchr("+-", word.at[0]) != NULL ||
		    zw_text_is(word, "IN"))
			continue;
		else if (zw_type_parse(codes, word, &r->type))
			types++;
		else if (zw_name_parse(r->name, word, ZW_ROOT, &ignored) == 0)
			names++;
	}
	r->has_question = names == 1 && types == 1;
}

static void
forget_query(struct reading *r)
{
	r->query = (struct zw_dig_response){ 0 };
	r->was_echoed = r->had_error = false;
}

static int
fail_query(struct reading *r, struct zw_error *e)
{
	int status;

	r->query.outcome = ZW_DIG_FAILED;
	status = r->sink->response(r->sink->arg, &r->query, e);
	forget_query(r);
	return status;
}

/* Whether a message about another question follows an echoed query. */
static bool
skips_echo(const struct reading *r)
{
	return r->was_echoed && r->query.has_question && r->now.has_question &&
	    (r->query.type != r->now.type ||
		!zw_name_equal(r->query.name, r->now.name));
}

static int
pass_message(struct reading *r, struct zw_error *e)
{
	struct zw_dig_response *now = &r->now;

	if (skips_echo(r) && fail_query(r, e) != 0)
		return -1;
	if (r->has_counts && (now->flags & ZW_HEADER_QR) == 0) {
		r->query.has_question = now->has_question;
		r->query.type = now->type;
		zw_name_copy(r->query.name, now->name);
		r->was_echoed = true;
		return 0;
	}
	forget_query(r);
	now->outcome = ZW_DIG_ANSWERED;
	if (!r->has_counts || (now->flags & ZW_HEADER_TC) != 0 ||
	    r->answers < now->counts[ZW_ANSWER]) {
		now->outcome = ZW_DIG_CUT_OFF;
		zw_records_free(&now->records);
	}
	return r->sink->response(r->sink->arg, now, e);
}

/* Ends the message or the run of loose records, if there is one. */
static int
finish(struct reading *r, struct zw_error *e)
{
	int status = 0;

	if (r->has_header)
		status = pass_message(r, e);
	else if (r->answers > 0)
		status = r->sink->response(r->sink->arg, &r->now, e);
	zw_records_free(&r->now.records);
	r->now = (struct zw_dig_response){ 0 };
	r->has_header = r->has_counts = r->in_question = r->past_answers =
	    false;
	r->answers = 0;
	return status;
}

/* Reads a comment that follows a header. */
static int
read_detail(struct reading *r, struct zw_text line, struct zw_error *e)
{
	if (r->in_question)
		read_question(&r->now, r->codes, line);
	r->in_question = zw_text_skip(&line, "QUESTION SECTION");
	if (!r->has_counts && zw_text_skip(&line, "flags:")) {
		r->has_counts = read_flags(&r->now, line);
	} else if (zw_text_skip(&line, "AUTHORITY SECTION") ||
	    zw_text_skip(&line, "ADDITIONAL SECTION")) {
		r->past_answers = true;
	} else if (zw_text_skip(&line, "SERVER:")) {
		read_server(&r->now, line, '#');
	} else if (zw_text_skip(&line, "WHEN:")) {
		r->now.when = read_time(line, " %a %b %d %T");
	} else if (zw_text_skip(&line, "Time ")) {
		r->now.when = read_time(line, "%Y-%m-%d %T");
	} else if (zw_text_skip(&line, "From ")) {
		read_server(&r->now, line, '@');
		return finish(r, e);
	}
	return 0;
}

/* Whether LINE says that the tool has given a query up. */
static bool
is_failure(struct zw_text line)
{
	return zw_text_skip(&line, ";; no servers could be reached") ||
	    zw_text_skip(&line, ";; connection timed out") ||
	    zw_text_skip(&line, ";; ERROR: failed to query");
}

/* Whether LINE tells of one attempt that failed.  The next may succeed. */
static bool
is_error(struct zw_text line)
{
	return zw_text_skip(&line, ";; communications error") ||
	    zw_text_skip(&line, ";; Connection to ") ||
	    zw_text_skip(&line, ";; Got bad packet");
}

static int
read_comment(void *arg, struct zw_text line, struct zw_error *e)
{
	struct reading *r = arg;

	if (is_failure(line))
		return finish(r, e) != 0 ? -1 : fail_query(r, e);
	if (is_error(line)) {
		int status = finish(r, e);

		r->had_error = true;
		return status;
	}
	while (zw_text_skip(&line, ";") || zw_text_skip(&line, " "))
		continue;
	if (zw_text_skip(&line, "<<>>")) {
		if (finish(r, e) != 0 ||
		    (r->was_echoed && fail_query(r, e) != 0))
			return -1;
		read_command(&r->query, r->codes, line);
	} else if (zw_text_skip(&line, "->>HEADER<<-")) {
		if (finish(r, e) != 0)
			return -1;
		r->has_header = true;
		read_status(&r->now, line);
	} else if (zw_text_skip(&line, "MSG SIZE") ||
	    zw_text_skip(&line, "QUERY SIZE")) {
		return finish(r, e);
	} else if (r->has_header) {
		return read_detail(r, line, e);
	}
	return 0;
}

static void
count_record(struct reading *r)
{
	/* Loose records may be the answer to the query, as after +noall. */
	if (!r->has_header && r->answers == 0 && !r->was_echoed)
		forget_query(r);
	r->answers += !r->past_answers;
}

static int
read_record(void *arg, const struct zw_rr *rr, struct zw_error *e)
{
	struct reading *r = arg;

	count_record(r);
	return r->has_header ? zw_records_add(&r->now.records, rr, e) :
			       r->sink->loose(r->sink->arg, rr, e);
}

static int
read_malformed(void *arg, const struct zw_rr *rr, struct zw_error *e)
{
	struct reading *r = arg;

	count_record(r);
	if (r->now.has_question && !zw_name_equal(rr->owner, r->now.name))
		return 0;
	return r->sink->malformed(r->sink->arg, rr, e);
}

/* It is not the user's option that forbids this $INCLUDE. */
static void
blame_capture(struct zw_error *e)
{
	strlcat(e->text, " in a capture: give the records themselves",
	    sizeof(e->text));
	e->code = ZW_E_OTHER;
}

int
zw_dig_read(const struct zw_ctx *ctx, const struct zw_input *in,
    const struct zw_dig_sink *sink, struct zw_error *e)
{
	int status = 0;

	for (size_t n = 0; status == 0 && n < in->count; n++) {
		struct zw_input file = zw_input_part(in, n);
		struct reading r = { &ctx->codes, sink };

		file.may_be_empty = file.no_include = file.is_response = true;
		file.comment = read_comment;
		file.malformed =
		    sink->malformed != NULL ? read_malformed : NULL;
		if ((status = zw_read(ctx, &file, read_record, &r, e)) == 0)
			status = finish(&r, e);
		else if (e->code == ZW_E_INCLUDE)
			blame_capture(e);
		if (status == 0 && (r.was_echoed || r.had_error))
			status = fail_query(&r, e);
		zw_records_free(&r.now.records);
	}
	return status;
}

bool
zw_dig_is_referral(const struct zw_codes *codes,
    const struct zw_dig_response *response)
{
	const struct zw_records *records = &response->records;
	bool delegates = false;

	for (size_t i = 0; i < records->count; i++) {
		if (records->at[i].type == ZW_SOA)
			return false;
		delegates |= zw_rr_delegates(codes, &records->at[i]);
	}
	return delegates && response->counts[ZW_ANSWER] == 0;
}

/* Names come from responses, so none may look like an option or a server. */
void
zw_dig_put_question(struct zw_buf *b, const struct zw_codes *codes,
    const uint8_t *name, uint16_t type)
{
	const char *text = ZW_NAME(name);

	if (strchr("-+@%#", text[0]) != NULL)
		zw_putf(b, "\\%03d", *text++);
	zw_putf(b, "%s ", text);
	zw_put_type(b, (struct zw_style){ codes, ZW_FORM_GENERIC }, type);
	zw_puts(b, " +dnssec +cdflag +noadflag");
}
