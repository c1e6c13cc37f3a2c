/* What the readers of each form share.  For this folder alone. */
#ifndef ZW_DNSSEC_ANCHORS_FORMS_H
#define ZW_DNSSEC_ANCHORS_FORMS_H

#include "dnssec/anchors.h"

/* The master file that is being made. */
struct zw_translation {
	const struct zw_ctx *ctx;
	const char *name;
	struct zw_buf *out;
	uint32_t lines;
};

/* The four fields of a DNSKEY or DS.  White space in the last is ignored. */
struct zw_anchor_text {
	struct zw_text numbers[3], data;
};

/* Sets the RDATA of RR, which has its type and place.  It lives in BUFFER. */
int zw_anchor_parse(struct zw_rr *rr, const struct zw_codes *codes,
    const struct zw_anchor_text *text, struct zw_buf *buffer,
    struct zw_error *e);
/* Appends RR, on the line that it came from unless that is taken. */
void zw_translation_add(struct zw_translation *t, const struct zw_rr *rr);

/* anchors_xml.c: whether the file that starts with HEAD is XML. */
bool zw_is_anchor_xml(struct zw_text head);
/* Adds its anchors to T.  TEXT is UTF-8, whatever it declares. */
int zw_anchor_xml_read(struct zw_translation *t, struct zw_text text,
    struct zw_error *e);
/* anchors_bind.c: whether a statement with anchors starts in HEAD. */
bool zw_is_anchor_conf(struct zw_text head);
/* Adds the anchors of top-level statements to T, and follows no include. */
int zw_anchor_conf_read(struct zw_translation *t, struct zw_text text,
    struct zw_error *e);

#endif
