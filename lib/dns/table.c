/* Every record type that has a name.  A row is all that a new type needs. */
#include "dns/svcb.h"

static const char *
check_ds(struct zw_bytes rdata, const struct zw_codes *codes)
{
	size_t len = zw_ds_digest_len(rdata.data[3]);

	(void)codes;
	if (len != 0 && rdata.len != 4 + len)
		return "the digest has the wrong length for its type: copy all "
		       "40, 64 or 96 digits of SHA-1, SHA-256 or SHA-384";
	return NULL;
}

static const char *
check_sshfp(struct zw_bytes rdata, const struct zw_codes *codes)
{
	uint8_t type = rdata.data[1];

	(void)codes;
	if ((type == 1 || type == 2) && rdata.len != 2 + zw_ds_digest_len(type))
		return "the fingerprint has the wrong length for its type";
	return NULL;
}

static const char *
check_zonemd(struct zw_bytes rdata, const struct zw_codes *codes)
{
	/* A private scheme decides for itself what its digest holds. */
	bool is_private = rdata.data[4] >= 240 && rdata.data[4] <= 254;
	uint8_t hash = rdata.data[5];
	size_t len = rdata.len - 6;

	(void)codes;
	if (!is_private &&
	    (len < 12 || (hash == 1 && len != 48) || (hash == 2 && len != 64)))
		return "the digest has the wrong length (RFC 8976 2.2.4)";
	return NULL;
}

static const char *
check_key(struct zw_bytes rdata, const struct zw_codes *codes)
{
	bool no_key = (rdata.data[0] & 0xc0) == 0xc0;

	(void)codes;
	if (no_key != (rdata.len == 4))
		return "the flags and the key disagree (RFC 2535 3.1.2)";
	return NULL;
}

static const char *
check_a6(struct zw_bytes rdata, const struct zw_codes *codes)
{
	uint8_t prefix = rdata.data[0];

	(void)codes;
	if ((prefix > 0) != (rdata.len > 17U - prefix / 8))
		return "a prefix name goes with a prefix length (RFC 2874 3.1)";
	return NULL;
}

/* clang-format off */
#define F(name, kind) { name, &zw_##kind##_kind, false }
#define MAYBE(name, kind) { name, &zw_##kind##_kind, true }

#define OLD (ZW_LOWERCASE | ZW_COMPRESS)
#define LOWER ZW_LOWERCASE
#define RARE ZW_RARE

#define HOST(what) { F("preference", u16), F(what, name) }
#define TEXT { F("text", strings) }
#define DS { F("key tag", u16), F("algorithm", algorithm), \
	F("digest type", digest), F("digest", hex) }, check_ds
#define KEY(presence) { F("flags", key_flags), F("protocol", protocol), \
	F("algorithm", algorithm), presence("public key", base64) }
#define SIG { F("type covered", type), F("algorithm", algorithm), \
	F("labels", u8), F("original TTL", period), F("expiration", time), \
	F("inception", time), F("key tag", u16), F("signer", name), \
	F("signature", base64) }
#define TLSA { F("usage", u8), F("selector", u8), F("matching type", u8), \
	F("data", hex) }
#define SVCB { F("priority", u16), F("target", name), \
	MAYBE("parameters", svc_params) }

const struct zw_type zw_near_types[ZW_NEAR_TYPES] = {
	/* RFC 1035 */
	[1] = { "A", 0, { F("address", ipv4) } },
	[2] = { "NS", OLD, { F("host", name) } },
	[3] = { "MD", OLD | RARE, { F("host", name) } },
	[4] = { "MF", OLD | RARE, { F("host", name) } },
	[5] = { "CNAME", OLD, { F("target", name) } },
	[6] = { "SOA", OLD, { F("primary", name), F("mailbox", name),
	    F("serial", u32), F("refresh", period), F("retry", period),
	    F("expire", period), F("minimum", period) } },
	[7] = { "MB", OLD | RARE, { F("host", name) } },
	[8] = { "MG", OLD | RARE, { F("mailbox", name) } },
	[9] = { "MR", OLD | RARE, { F("mailbox", name) } },
	[10] = { "NULL", RARE },
	[11] = { "WKS", RARE, { F("address", ipv4), F("services", services) } },
	[12] = { "PTR", OLD, { F("target", name) } },
	[13] = { "HINFO", 0, { F("CPU", string), F("OS", string) } },
	[14] = { "MINFO", OLD, { F("mailbox", name), F("errors", name) } },
	[15] = { "MX", OLD, HOST("exchange") },
	[16] = { "TXT", 0, TEXT },
	/* RFC 1183 */
	[17] = { "RP", LOWER, { F("mailbox", name), F("text", name) } },
	[18] = { "AFSDB", LOWER, { F("subtype", u16), F("host", name) } },
	[19] = { "X25", RARE, { F("address", string) } },
	[20] = { "ISDN", RARE, { F("address", string),
	    MAYBE("subaddress", string) } },
	[21] = { "RT", LOWER, HOST("host") },
	/* RFC 1706 */
	[22] = { "NSAP", RARE, { F("address", nsap) } },
	[23] = { "NSAP-PTR", RARE, { F("target", name) } },
	/* RFC 2535 */
	[24] = { "SIG", LOWER | RARE, SIG },
	[25] = { "KEY", 0, KEY(MAYBE), check_key },
	[30] = { "NXT", LOWER | RARE, { F("next", name), MAYBE("types", nxt) } },
	/* RFC 2163, 1712, 3596, 1876 */
	[26] = { "PX", LOWER | RARE, { F("preference", u16), F("map822", name),
	    F("mapx400", name) } },
	[27] = { "GPOS", RARE, { F("longitude", string), F("latitude", string),
	    F("altitude", string) } },
	[28] = { "AAAA", 0, { F("address", ipv6) } },
	[29] = { "LOC", 0, { F("location", loc) } },
	/* RFC 2782, 3403, 2230, 4398, 2874, 6672, 3123, 4255, 4025, 4701 */
	[33] = { "SRV", LOWER, { F("priority", u16), F("weight", u16),
	    F("port", u16), F("target", name) } },
	[35] = { "NAPTR", LOWER, { F("order", u16), F("preference", u16),
	    F("flags", string), F("services", string), F("regexp", string),
	    F("replacement", name) } },
	[36] = { "KX", LOWER, HOST("exchanger") },
	[37] = { "CERT", 0, { F("type", cert), F("key tag", u16),
	    F("algorithm", algorithm), F("certificate", base64) } },
	[38] = { "A6", LOWER | RARE, { F("suffix", a6), MAYBE("prefix", name) },
	    check_a6 },
	[39] = { "DNAME", LOWER, { F("target", name) } },
	[42] = { "APL", 0, { MAYBE("prefixes", apl) } },
	[44] = { "SSHFP", 0, { F("algorithm", u8), F("type", u8),
	    MAYBE("fingerprint", hex) }, check_sshfp },
	[45] = { "IPSECKEY", 0, { F("precedence", u8), F("gateway type", u8),
	    F("algorithm", u8), F("gateway", gateway),
	    MAYBE("public key", base64) } },
	[49] = { "DHCID", 0, { F("identifier", base64) } },
	/* RFC 4034, 5155, 7344, 8976 */
	[43] = { "DS", 0, DS },
	[46] = { "RRSIG", LOWER, SIG },
	[47] = { "NSEC", 0, { F("next", name), F("types", bitmap) } },
	[48] = { "DNSKEY", 0, KEY(F) },
	[50] = { "NSEC3", 0, { F("hash", u8), F("flags", u8),
	    F("iterations", u16), F("salt", salt), F("next", base32),
	    MAYBE("types", bitmap) } },
	[51] = { "NSEC3PARAM", 0, { F("hash", u8), F("flags", u8),
	    F("iterations", u16), F("salt", salt) } },
	[59] = { "CDS", 0, DS },
	[60] = { "CDNSKEY", 0, KEY(F) },
	[63] = { "ZONEMD", 0, { F("serial", u32), F("scheme", u8),
	    F("hash", u8), F("digest", hex) }, check_zonemd },
	/* RFC 6698, 8162, 8005, 7929, 7477, 9460, 9859, 7208 */
	[52] = { "TLSA", 0, TLSA },
	[53] = { "SMIMEA", 0, TLSA },
	[55] = { "HIP", RARE, { F("identity", hip), MAYBE("servers", names) } },
	[61] = { "OPENPGPKEY", 0, { F("key", base64) } },
	[62] = { "CSYNC", 0, { F("serial", u32), F("flags", u16),
	    MAYBE("types", bitmap) } },
	[64] = { "SVCB", 0, SVCB, zw_svcb_check },
	[65] = { "HTTPS", 0, SVCB, zw_svcb_check },
	[66] = { "DSYNC", RARE, { F("type", type), F("scheme", scheme),
	    F("port", u16), F("target", name) } },
	[99] = { "SPF", 0, TEXT },
	/* RFC 6742, 7043, 7553, 8659, 8777, 9606 */
	[104] = { "NID", 0, { F("preference", u16), F("node", ilnp) } },
	[105] = { "L32", 0, { F("preference", u16), F("locator", ipv4) } },
	[106] = { "L64", 0, { F("preference", u16), F("locator", ilnp) } },
	[107] = { "LP", 0, HOST("locator") },
	[108] = { "EUI48", 0, { F("address", eui48) } },
	[109] = { "EUI64", 0, { F("address", eui64) } },
	[256] = { "URI", 0, { F("priority", u16), F("weight", u16),
	    F("target", text) } },
	[257] = { "CAA", 0, { F("flags", u8), F("tag", tag), F("value", text) } },
	[260] = { "AMTRELAY", RARE, { F("precedence", u8), F("relay", relay) } },
	[261] = { "RESINFO", RARE, TEXT },
	/* draft-ietf-dnsop-dnssec-trust-history-02 3 */
	[58] = { "TALINK", ZW_DRAFT, { F("previous", name), F("next", name) } },
	/* Others in IANA's registry */
	[31] = { "EID", RARE, { F("identifier", hex) } },
	[32] = { "NIMLOC", RARE, { F("locator", hex) } },
	[34] = { "ATMA", RARE, { F("address", atma) } },
	[40] = { "SINK", RARE, { F("meaning", u8), F("coding", u8),
	    F("subcoding", u8), MAYBE("data", base64) } },
	[56] = { "NINFO", RARE, TEXT },
	[57] = { "RKEY", RARE, KEY(F) },
	[67] = { "HHIT", RARE, { F("data", base64) } },
	[68] = { "BRID", RARE, { F("data", base64) } },
	[100] = { "UINFO", RARE },
	[101] = { "UID", RARE },
	[102] = { "GID", RARE },
	[103] = { "UNSPEC", RARE },
	[258] = { "AVC", RARE, TEXT },
	[259] = { "DOA", RARE, { F("enterprise", u32), F("type", u32),
	    F("location", u8), F("media type", string), F("data", data) } },
	[262] = { "WALLET", RARE, TEXT },
	/* Only in messages */
	[41] = { "OPT", RARE },
	[249] = { "TKEY", RARE },
	[250] = { "TSIG", RARE },
	[251] = { "IXFR", RARE },
	[252] = { "AXFR", RARE },
	[253] = { "MAILB", RARE },
	[254] = { "MAILA", RARE },
	[255] = { "ANY", RARE },
};

/* In the order of far_code() in type.c. */
const struct zw_type zw_far_types[ZW_FAR_TYPES] = {
	{ "TA", RARE, DS },
	{ "DLV", RARE, DS },
	/* draft-homburg-deleg-incremental-dnssec-00 2 */
	{ "DELEG", ZW_DRAFT, SVCB, zw_deleg_check },
	/* draft-stjohns-dnssec-sigonly-00 2.2 */
	{ "OSIG", ZW_DRAFT, { F("key tag", u16), F("algorithm", algorithm),
	    F("name type", u8), F("inception", time), F("expiration", time),
	    F("signer's key tag", u16), F("signer", name),
	    F("signature", base64) } },
	{ "DSSO", ZW_DRAFT, DS },
	/* draft-laurie-dnsext-nsec2v2-00 2 and 3 */
	{ "NSEC2", ZW_DRAFT, { F("hash", hash), F("iterations", u24),
	    F("salt", salt4), F("next", sha1), MAYBE("types", bitmap) } },
	{ "EXIST", ZW_DRAFT, { MAYBE("RDATA", empty) } },
};

const struct zw_type zw_ideleg_type =
	{ "IDELEG", ZW_DRAFT, SVCB, zw_deleg_check };
/* draft-ietf-deleg-11 3 */
const struct zw_type zw_ietf_deleg_type =
	{ "DELEG", ZW_DRAFT, { MAYBE("parameters", deleg_info) } };
const struct zw_type zw_delegparam_type =
	{ "DELEGPARAM", ZW_DRAFT, { MAYBE("parameters", deleg_info) } };

const struct zw_read_only_type zw_read_only_types[ZW_READ_ONLY_TYPES] = {
	/* RFC 9824 2 */
	{ ZW_NXNAME, { "NXNAME" } },
	/* BIND's managed-keys files */
	{ 65533, { "KEYDATA", 0, { F("refresh", time), F("add hold-down", time),
	    F("remove hold-down", time), F("flags", key_flags),
	    F("protocol", protocol), F("algorithm", algorithm),
	    MAYBE("public key", base64) } } },
};
/* clang-format on */

size_t
zw_ds_digest_len(uint8_t type)
{
	static const uint8_t lengths[] = { [1] = 20, [2] = 32, [4] = 48 };

	return type < ZW_COUNT(lengths) ? lengths[type] : 0;
}
