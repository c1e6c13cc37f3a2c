/* The likely cause, and the cure, when text is not what it should be. */
#ifndef ZW_ZONE_READER_HINT_H
#define ZW_ZONE_READER_HINT_H

#include "base/text.h"

/* Each of these returns a message that quotes nothing, or NULL. */

/* A file that starts with HEAD is of another kind. */
const char *zw_hint_format(struct zw_bytes head);
/* The faulty ENTRY belongs to a private key, so no more may be read. */
const char *zw_hint_secret(struct zw_text entry);
/* Outside its strings, ENTRY has a character that only looks like syntax. */
const char *zw_hint_lookalike(struct zw_text entry);
/* The faulty ENTRY has one of those, or a comment of another language. */
const char *zw_hint_syntax(struct zw_text entry);

/* Whether the text of a NAME has labels of its own, but no final dot. */
bool zw_hint_is_relative(struct zw_text name);
/* Whether a comment in the RDATA of a TXT was meant as part of the text. */
bool zw_hint_is_cut_text(struct zw_text rdata);

#endif
