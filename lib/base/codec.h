/* Base 16, base 32 with the extended hex alphabet, and base 64 (RFC 4648). */
#ifndef ZW_BASE_CODEC_H
#define ZW_BASE_CODEC_H

#include "base/text.h"

/* An encoding, with the case in which it is written. */
enum zw_base {
	ZW_HEX, /* written in upper case */
	ZW_HEX_LOWER,
	ZW_BASE32, /* written in lower case; never padded (RFC 5155 3.3) */
	ZW_BASE64,
};

/* Appends DATA as text, in one word. */
void zw_encode(struct zw_buf *b, enum zw_base base, struct zw_bytes data);

/* Decodes text that arrives in pieces.  Set base and zero the rest. */
struct zw_decoder {
	enum zw_base base;
	uint32_t bits;
	unsigned nbits, padding;
};

/* False on a character that does not belong. */
bool zw_decode_more(struct zw_decoder *d, struct zw_buf *b,
    struct zw_text text);
/* Whether the text may end here. */
bool zw_decode_end(const struct zw_decoder *d);
/* Decodes a whole text, and checks its end. */
bool zw_decode(struct zw_buf *b, enum zw_base base, struct zw_text text);

#endif
