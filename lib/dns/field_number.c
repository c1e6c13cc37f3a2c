/* Fields that hold one number. */
#include "base/clock.h"
#include "dns/field.h"

static const struct zw_mnemonic cert_types[] = { { 1, "PKIX" }, { 2, "SPKI" },
	{ 3, "PGP" }, { 4, "IPKIX" }, { 5, "ISPKI" }, { 6, "IPGP" },
	{ 7, "ACPKIX" }, { 8, "IACPKIX" }, { 253, "URI" }, { 254, "OID" },
	{ 0, NULL } };

/* RFC 2535 7.1, and the two bits that DNSKEY has added. */
static const struct zw_mnemonic key_flags[] = { { 0x4000, "NOCONF" },
	{ 0x8000, "NOAUTH" }, { 0xc000, "NOKEY" }, { 0x1000, "EXTEND" },
	{ 0, "USER" }, { 0x100, "ZONE" }, { 0x200, "HOST" }, { 0x80, "REVOKE" },
	{ 1, "SEP" }, { 1, "KSK" }, { 0, NULL } };

static const struct zw_mnemonic protocols[] = { { 0, "NONE" }, { 1, "TLS" },
	{ 2, "EMAIL" }, { 3, "DNSSEC" }, { 4, "IPSEC" }, { 255, "ALL" },
	{ 0, NULL } };

static const struct zw_mnemonic schemes[] = { { 1, "NOTIFY" }, { 0, NULL } };

static const struct zw_mnemonic hashes[] = { { 1, "SHA-1" }, { 1, "SHA1" },
	{ 0, NULL } };

/* Appends SIZE octets for a number or one of NAMES. */
static bool
put_value(struct zw_parser *p, struct zw_text word,
    const struct zw_mnemonic *names, size_t size)
{
	uint32_t max = UINT32_MAX >> (32 - 8 * size), value;
	uint8_t wire[4];

	if (!zw_number_parse(word, max, &value) &&
	    !zw_mnemonic_parse(names, word, max, &value))
		return false;
	zw_store32(wire, value);
	zw_put(p->wire, wire + sizeof(wire) - size, size);
	return true;
}

static bool
print_value(struct zw_buf *b, struct zw_scan *s,
    const struct zw_mnemonic *names, size_t size)
{
	const char *name;
	uint32_t value = 0;

	while (size-- > 0)
		value = value << 8 | zw_take8(&s->c);
	if (names != NULL && (name = zw_mnemonic_name(names, value)) != NULL)
		zw_puts(b, name);
	else
		zw_put_number(b, value);
	return true;
}

/* A kind of SIZE octets, which reads the names READ and writes WRITTEN. */
#define NUMBER_KIND(id, size_, read, written, what_)                    \
	static bool word_##id(struct zw_parser *p, struct zw_text word) \
	{                                                               \
		return put_value(p, word, read, size_);                 \
	}                                                               \
	static bool print_##id(struct zw_buf *b, struct zw_scan *s)     \
	{                                                               \
		return print_value(b, s, written, size_);               \
	}                                                               \
	const struct zw_kind zw_##id##_kind = { .word = word_##id,      \
		.what = (what_),                                        \
		.size = (size_),                                        \
		.print = print_##id }

NUMBER_KIND(u8, 1, NULL, NULL, "a number up to 255");
NUMBER_KIND(u16, 2, NULL, NULL, "a number up to 65535");
NUMBER_KIND(u24, 3, NULL, NULL, "a number up to 16777215");
NUMBER_KIND(u32, 4, NULL, NULL, "a number up to 4294967295");
NUMBER_KIND(digest, 1, zw_digest_names, NULL, "a digest type");
NUMBER_KIND(cert, 2, cert_types, cert_types, "a certificate type");
NUMBER_KIND(protocol, 1, protocols, NULL, "a key protocol");
NUMBER_KIND(scheme, 1, schemes, schemes, "a notification scheme");
NUMBER_KIND(hash, 1, hashes, hashes, "SHA-1 or a number up to 255");

static bool
word_algorithm(struct zw_parser *p, struct zw_text word)
{
	uint8_t number;

	if (!zw_algorithm_parse(p->codes, word, &number))
		return false;
	zw_put8(p->wire, number);
	return true;
}

const struct zw_kind zw_algorithm_kind = { .word = word_algorithm,
	.what = "an algorithm",
	.size = 1,
	.print = print_u8 };

static bool
word_key_flags(struct zw_parser *p, struct zw_text word)
{
	struct zw_text item;
	uint32_t flags = 0, flag;

	while (zw_text_split(&word, '|', &item)) {
		if (!zw_mnemonic_parse(key_flags, item, UINT16_MAX, &flag))
			return false;
		flags |= flag;
	}
	zw_put16(p->wire, (uint16_t)flags);
	return true;
}

const struct zw_kind zw_key_flags_kind = { .word = word_key_flags,
	.what = "a number up to 65535",
	.size = 2,
	.print = print_u16 };

static bool
word_period(struct zw_parser *p, struct zw_text word)
{
	uint32_t seconds;

	if (!zw_period_parse(word, &seconds))
		return false;
	zw_put32(p->wire, seconds);
	return true;
}

const struct zw_kind zw_period_kind = { .word = word_period,
	.what = "a duration",
	.size = 4,
	.print = print_u32 };

/* RFC 4034 3.2.  A date outside the field's range wraps around. */
static bool
word_time(struct zw_parser *p, struct zw_text word)
{
	int64_t time;

	if (word.len <= 10)
		return word_u32(p, word);
	if (!zw_stamp_parse(word, &time))
		return false;
	zw_put32(p->wire, (uint32_t)time);
	return true;
}

static bool
print_time(struct zw_buf *b, struct zw_scan *s)
{
	zw_put(b, ZW_STAMP(zw_take32(&s->c)), ZW_STAMP_SIZE - 1);
	return true;
}

const struct zw_kind zw_time_kind = { .word = word_time,
	.what = "a time as YYYYMMDDHHMMSS or in seconds",
	.size = 4,
	.print = print_time };

static bool
word_type(struct zw_parser *p, struct zw_text word)
{
	uint16_t code;

	if (!zw_parse_type(p, word, &code))
		return word_u16(p, word);
	zw_put16(p->wire, code);
	return true;
}

static bool
print_type(struct zw_buf *b, struct zw_scan *s)
{
	zw_put_type(b, s->style, zw_take16(&s->c));
	return true;
}

const struct zw_kind zw_type_kind = { .word = word_type,
	.what = "a record type",
	.size = 2,
	.print = print_type };
