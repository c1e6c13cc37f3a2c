/* The words and strings of one master-file entry (RFC 1035 5.1). */
#ifndef ZW_DNS_LEXER_H
#define ZW_DNS_LEXER_H

#include "base/text.h"

/* A word or a string, borrowed from the entry. */
struct zw_token {
	struct zw_text text; /* with its escapes, without its quotes */
	bool quoted;
	bool joined;	/* nothing parts it from the token before */
	bool multiline; /* a line ends inside its quotes */
	bool unclosed;	/* the text ends inside them */
};

/* Takes the next token off REST, passing over brackets and comments. */
bool zw_lex(struct zw_text *rest, struct zw_token *token);
/* The same, but only if that token is not quoted. */
bool zw_lex_word(struct zw_text *rest, struct zw_text *word);
/* Whether REST holds another token. */
bool zw_lex_more(struct zw_text rest);

#define ZW_FOREIGN_COMMENT \
	"only \";\" starts a comment; where # or // is data, put \\ before it"

/* Whether WORD would start a comment in a script, or in named.conf. */
static inline bool
zw_is_foreign_comment(struct zw_text word)
{
	return (word.len > 0 && word.at[0] == '#') ||
	    (word.len > 1 && word.at[0] == '/' && word.at[1] == '/');
}

/* Takes \X or \DDD off the front of TEXT. */
bool zw_take_escape(struct zw_text *text, uint8_t *octet);

/* Takes one octet, escaped or not, off a TEXT that is not empty. */
static inline bool
zw_take_octet(struct zw_text *text, uint8_t *octet)
{
	if (text->at[0] == '\\') {
		struct zw_text rest = *text;
		bool good = zw_take_escape(&rest, octet);

		*text = rest;
		return good;
	}
	*octet = (uint8_t)*text->at++;
	text->len--;
	return true;
}

/* Appends the octets that TEXT stands for. */
int zw_unescape(struct zw_buf *b, struct zw_text text, struct zw_error *e);

/* Writes the four characters \DDD, and returns their end. */
uint8_t *zw_escape_decimal(uint8_t *to, uint8_t octet);
/* Appends octets as they are written between quotes. */
void zw_put_escaped(struct zw_buf *b, struct zw_bytes octets);
/* The same with the quotes. */
void zw_put_quoted(struct zw_buf *b, struct zw_bytes octets);

#endif
