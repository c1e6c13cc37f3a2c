/* Text from any system, as UTF-8 with a newline at the end of each line. */
#ifndef ZW_ZONE_ENCODING_H
#define ZW_ZONE_ENCODING_H

#include "base/buf.h"

/* All zero stands before a file's first octet. */
struct zw_recoder {
	bool has_begun, after_cr;
	const char *charset; /* for iconv(); NULL for UTF-8 and other octets */
	char held[2];	     /* the first half of a surrogate pair */
	size_t nheld;
};

/*
 * Converts, in place, the piece of a file that B holds from START on.  All but
 * the LAST piece have an even length, and the first holds any byte order mark
 * whole.  A buffer with room for twice the piece and eight octets more does not
 * move, so a secret leaves no copies.
 */
int zw_recode(struct zw_recoder *r, struct zw_buf *b, size_t start, bool last,
    struct zw_error *e);
/* zw_file_load() for a file of text, which is converted as one piece. */
int zw_text_load(const char *path, size_t limit, struct zw_buf *content,
    struct zw_error *e);

#endif
