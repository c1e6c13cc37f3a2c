/* The three layouts differ only in spaces and punctuation. */
#include "dnssec/dig.h"

#define HEADER "->>HEADER<<-"

static struct zw_text
content(struct zw_text line)
{
	while (zw_text_skip(&line, ";") || zw_text_skip(&line, " "))
		continue;
	return line;
}

/* The next word of LINE, without the punctuation that ends it. */
static bool
take_word(struct zw_text *line, struct zw_text *word)
{
	if (!zw_text_word(line, word))
		return false;
	if (word->len > 1 && strchr(",;", word->at[word->len - 1]) != NULL)
		word->len--;
	return true;
}

static void
read_header(struct zw_dig *said, struct zw_text line)
{
	struct zw_text word;

	while (take_word(&line, &word)) {
		said->no_error |= zw_text_is(word, "NOERROR");
		said->truncated |= zw_text_is(word, "tc");
		if (zw_text_is(word, "ANSWER:") && take_word(&line, &word))
			said->has_counts =
			    zw_number_parse(word, UINT16_MAX, &said->answers);
	}
}

static void
read_question(struct zw_dig *said, const struct zw_codes *codes,
    struct zw_text line)
{
	struct zw_text name, rclass, type;
	struct zw_error ignored;

	said->has_question = zw_text_word(&line, &name) &&
	    zw_text_word(&line, &rclass) && zw_text_word(&line, &type) &&
	    zw_name_parse(said->name, name, NULL, &ignored) == 0 &&
	    zw_type_parse(codes, type, &said->type);
	said->in_question = false;
}

bool
zw_dig_ends(struct zw_text line)
{
	line = content(line);
	return zw_text_skip(&line, "<<>>") || zw_text_skip(&line, "MSG SIZE") ||
	    zw_text_skip(&line, HEADER);
}

void
zw_dig_comment(struct zw_dig *said, const struct zw_codes *codes,
    struct zw_text line)
{
	line = content(line);
	if (zw_text_skip(&line, HEADER) || zw_text_skip(&line, "flags:"))
		read_header(said, line);
	else if (zw_text_skip(&line, "QUESTION SECTION"))
		said->in_question = true;
	else if (said->in_question)
		read_question(said, codes, line);
}
