/* Trust anchors in the forms in which they are shipped. */
#ifndef ZW_DNSSEC_ANCHORS_H
#define ZW_DNSSEC_ANCHORS_H

#include "zone/reader.h"

/*
 * Reads IANA's XML (RFC 9718) and BIND's trust-anchors statements.  Each anchor
 * that is valid at the context's time becomes a DNSKEY, or a DS if the file
 * lacks its key.  A file without any is an error.
 */
extern const struct zw_translator zw_anchor_files;

#endif
