#include "dns/dnskey.h"

#define RSAMD5 1

/* RFC 4034 B */
static uint16_t
key_tag(struct zw_bytes rdata)
{
	uint32_t sum = 0;

	if (rdata.data[3] == RSAMD5)
		return zw_load16(rdata.data + rdata.len - 3);
	for (size_t i = 0; i < rdata.len; i++)
		sum += (uint32_t)rdata.data[i] << (i % 2 == 0 ? 8 : 0);
	return (uint16_t)(sum + (sum >> 16));
}

struct zw_dnskey
zw_dnskey_unpack(struct zw_bytes rdata)
{
	struct zw_cursor c = zw_cursor(rdata);
	struct zw_dnskey key = { .tag = key_tag(rdata) };

	key.flags = zw_take16(&c);
	key.protocol = zw_take8(&c);
	key.algorithm = zw_take8(&c);
	key.key = zw_take_rest(&c);
	return key;
}

bool
zw_dnskey_same(struct zw_bytes a, struct zw_bytes b)
{
	return a.len == b.len && memcmp(a.data + 3, b.data + 3, a.len - 3) == 0;
}
