/* The RDATA of DNSKEY, CDNSKEY and KEY (RFC 4034 2.1). */
#ifndef ZW_DNS_DNSKEY_H
#define ZW_DNS_DNSKEY_H

#include "base/cursor.h"

enum {
	ZW_FLAG_SEP = 0x0001,
	ZW_FLAG_REVOKE = 0x0080,
	ZW_FLAG_ZONE = 0x0100,
	ZW_FLAG_HOST = 0x0200, /* of KEY */
};

#define ZW_PROTOCOL_DNSSEC 3

/* The fields and the key tag.  The key is borrowed from the RDATA. */
struct zw_dnskey {
	uint16_t flags, tag;
	uint8_t protocol, algorithm;
	struct zw_bytes key;
};

/* These take well-formed RDATA. */
struct zw_dnskey zw_dnskey_unpack(struct zw_bytes rdata);
/* Whether two hold one key, whatever their flags. */
bool zw_dnskey_same(struct zw_bytes a, struct zw_bytes b);

/* Whether the key has any of the bits of FLAG. */
static inline bool
zw_dnskey_has(struct zw_bytes rdata, unsigned flag)
{
	return (zw_load16(rdata.data) & flag) != 0;
}

#endif
