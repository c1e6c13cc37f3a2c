/* Responses in wire form, or as dig, kdig and drill print them. */
#include "base/codec.h"
#include "base/file.h"
#include "dns/edns.h"
#include "dns/message_stream.h"
#include "validate/transcript.h"

#define FILE_MAX (256 * ZW_MIB)

/* Text is turned back into a message.  Of its OPT, only DE is kept. */
struct reading {
	struct zw_transcript *t;
	const char *name;
	size_t number; /* of the message in hand, from 1 */
	struct zw_message m;
	bool has_counts, has_de;
	enum zw_section section; /* ZW_SECTIONS outside any */
	size_t seen[ZW_SECTIONS];
};

static int
blame(const struct reading *r, struct zw_error *e)
{
	return zw_fail_within(e, "%s: message %zu", r->name, r->number);
}

static int
close_message(struct reading *r, struct zw_error *e)
{
	bool whole = r->has_counts;

	if (r->number == 0)
		return 0;
	for (enum zw_section s = 0; s < ZW_ADDITIONAL; s++)
		whole &= r->seen[s] == r->m.counts[s];
	if (whole && r->has_de &&
	    ZW_APPEND(&r->m.entries, e,
		(struct zw_message_entry){
		    { ZW_ROOT, .ttl = zw_flag_bit(r->t->ctx->codes.de),
			.type = ZW_OPT },
		    ZW_ADDITIONAL }) != 0)
		return -1;
	if (whole)
		return zw_transcript_add(r->t, &r->m, e);
	zw_error_set(e, NULL,
	    "cut off or edited: its sections are not what its header counts");
	return blame(r, e);
}

/* The next word of LINE, without the punctuation after it. */
static bool
take_word(struct zw_text *line, struct zw_text *word)
{
	if (!zw_text_word(line, word))
		return false;
	while (word->len > 0 &&
	    (word->at[word->len - 1] == ',' || word->at[word->len - 1] == ';'))
		word->len--;
	return true;
}

static int
open_message(struct reading *r, struct zw_text line, struct zw_error *e)
{
	struct zw_text key, value;
	uint32_t rcode = ZW_FORMERR;

	if (close_message(r, e) != 0)
		return -1;
	zw_message_free(&r->m);
	*r = (struct reading){ r->t, r->name, r->number + 1,
		.section = ZW_SECTIONS };
	while (take_word(&line, &key) && take_word(&line, &value)) {
		if (zw_text_is(key, "opcode:") && !zw_text_is(value, "QUERY"))
			r->m.flags |= ZW_HEADER_OPCODE;
		if ((zw_text_is(key, "status:") || zw_text_is(key, "rcode:")) &&
		    !zw_mnemonic_parse(zw_rcode_names, value, UINT16_MAX,
			&rcode))
			rcode = ZW_FORMERR;
	}
	r->m.flags |= (uint16_t)ZW_MIN(rcode, ZW_HEADER_RCODE);
	return 0;
}

static void
take_flags(struct reading *r, struct zw_text line)
{
	static const char *const counts[ZW_SECTIONS] = { "QUERY:", "ANSWER:",
		"AUTHORITY:", "ADDITIONAL:" };
	enum zw_section s = 0;
	struct zw_text word;
	uint32_t n;

	while (s < ZW_SECTIONS && take_word(&line, &word)) {
		if (!zw_text_is(word, counts[s])) {
			if (zw_mnemonic_parse(zw_header_flags, word, 0, &n))
				r->m.flags |= (uint16_t)n;
		} else if (take_word(&line, &word) &&
		    zw_number_parse(word, UINT16_MAX, &n)) {
			r->m.counts[s++] = (uint16_t)n;
		}
	}
	r->has_counts = s == ZW_SECTIONS;
}

/* A dig that does not know the DE flag prints it as "MBZ: 0x2000". */
static void
take_edns(struct reading *r, struct zw_text line)
{
	struct zw_text word;

	while (take_word(&line, &word)) {
		uint8_t room[ZW_LABEL_MAX];
		struct zw_buf bits = { room, 0, sizeof(room) };

		if (zw_text_is(word, "de"))
			r->has_de = true;
		else if (zw_text_skip(&word, "0x") && word.len == 4 &&
		    zw_decode(&bits, ZW_HEX_LOWER, word))
			r->has_de |= (zw_load16(bits.data) &
					 zw_flag_bit(r->t->ctx->codes.de)) != 0;
	}
}

static int
count_record(struct reading *r, const struct zw_rr *rr, struct zw_error *e)
{
	if (r->section == ZW_SECTIONS || r->section == ZW_QUESTION)
		return zw_fail_at(e, &rr->at,
		    "this record is in no section of a response: give all that "
		    "dig prints, with its comments");
	r->seen[r->section]++;
	return 0;
}

static int
take_record(void *arg, const struct zw_rr *rr, struct zw_error *e)
{
	struct reading *r = arg;
	struct zw_message_entry entry = { *rr, r->section };

	if (count_record(r, rr, e) != 0 ||
	    zw_rr_keep(&entry.rr, &r->m.arena, e) != 0)
		return -1;
	return ZW_APPEND(&r->m.entries, e, entry);
}

/*
 * Whoever sent a response chose its records, so a bad one spoils that response
 * and not the file, as it does in wire form.
 */
static int
take_malformed(void *arg, const struct zw_rr *rr, struct zw_error *e)
{
	struct reading *r = arg;
	bool spoils = r->section != ZW_ADDITIONAL;

	if (count_record(r, rr, e) != 0)
		return -1;
	if (spoils)
		r->m.flags =
		    (uint16_t)((r->m.flags & ~ZW_HEADER_RCODE) | ZW_FORMERR);
	zw_warn(r->t->ctx, ZW_RULE_CAPTURE, &rr->at, "%s; %s",
	    (const char *)rr->rdata.data,
	    spoils ? "the response counts as an error" :
		     "the record is left out");
	return 0;
}

static int
take_question(struct reading *r, struct zw_text line, struct zw_error *e)
{
	uint8_t owner[ZW_NAME_MAX];
	struct zw_message_entry entry = { { owner }, ZW_QUESTION };
	struct zw_text name, rclass, type;

	r->section = ZW_SECTIONS;
	if (!zw_text_word(&line, &name) || !zw_text_word(&line, &rclass) ||
	    !zw_text_word(&line, &type) ||
	    zw_name_parse(owner, name, NULL, e) != 0 ||
	    !zw_class_parse(rclass, &entry.rr.rclass) ||
	    !zw_type_parse(&r->t->ctx->codes, type, &entry.rr.type)) {
		zw_error_set(e, NULL,
		    "its question is not a name, a class and a type");
		return blame(r, e);
	}
	/* A message has its question first. */
	if (r->m.entries.count > 0)
		return 0;
	r->seen[ZW_QUESTION]++;
	if (zw_rr_keep(&entry.rr, &r->m.arena, e) != 0)
		return -1;
	return ZW_APPEND(&r->m.entries, e, entry);
}

static int
take_comment(void *arg, struct zw_text line, struct zw_error *e)
{
	static const char *const headings[ZW_SECTIONS] = { "QUESTION SECTION:",
		"ANSWER SECTION:", "AUTHORITY SECTION:",
		"ADDITIONAL SECTION:" };
	struct reading *r = arg;

	while (zw_text_skip(&line, ";") || zw_text_skip(&line, " "))
		continue;
	if (zw_text_skip(&line, "->>HEADER<<-"))
		return open_message(r, line, e);
	if (r->number == 0)
		return 0;
	for (enum zw_section s = 0; s < ZW_SECTIONS; s++) {
		if (zw_text_skip(&line, headings[s])) {
			r->section = s;
			return 0;
		}
	}
	if (r->section == ZW_QUESTION)
		return take_question(r, line, e);
	if (!r->has_counts && zw_text_skip(&line, "flags:"))
		take_flags(r, line);
	else if (zw_text_skip(&line, "EDNS:") ||
	    zw_text_skip(&line, "Version:"))
		take_edns(r, line);
	return 0;
}

static int
read_text(struct zw_transcript *t, const char *name, struct zw_bytes content,
    struct zw_error *e)
{
	struct reading r = { t, name, .section = ZW_SECTIONS };
	const struct zw_input in = { &name, &content, 1, .no_include = true,
		.may_be_empty = true, .is_response = true,
		.comment = take_comment, .malformed = take_malformed };
	int status = zw_read(t->ctx, &in, take_record, &r, e);

	if (status == 0)
		status = close_message(&r, e);
	zw_message_free(&r.m);
	return status;
}

static int
read_wire(struct zw_transcript *t, const char *name, struct zw_bytes content,
    struct zw_error *e)
{
	const struct zw_codes *codes = &t->ctx->codes;
	struct zw_stream in = { 0 };
	int more = zw_stream_copy(&in, codes, name, content, e);

	while (more >= 0 && (more = zw_stream_next(&in, codes, e)) > 0)
		more = zw_transcript_add(t, &in.message, e);
	zw_stream_free(&in);
	return more;
}

/* A header counts one question, and so has an octet 0, which no text has. */
int
zw_transcript_parse(struct zw_transcript *t, const char *name,
    struct zw_bytes content, struct zw_error *e)
{
	if (content.len == 0)
		return 0;
	return memchr(content.data, 0, content.len) != NULL ?
	    read_wire(t, name, content, e) :
	    read_text(t, name, content, e);
}

int
zw_transcript_read(struct zw_transcript *t, const char *path,
    struct zw_error *e)
{
	struct zw_buf content = { 0 };
	int status = zw_file_load(path, FILE_MAX, &content, e);

	if (status == 0)
		status = zw_transcript_parse(t, zw_input_name(path),
		    zw_buf_bytes(&content), e);
	zw_buf_free(&content);
	return status;
}
