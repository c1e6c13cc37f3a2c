/* Fields that hold addresses of one network or another. */
#include <arpa/inet.h>

#include "base/codec.h"
#include "dns/field.h"

static bool
address_parse(int family, struct zw_text word, uint8_t address[16])
{
	char text[INET6_ADDRSTRLEN];

	if (word.len >= sizeof(text) || memchr(word.at, 0, word.len) != NULL)
		return false;
	memcpy(text, word.at, word.len);
	text[word.len] = '\0';
	return inet_pton(family, text, address) == 1;
}

static void
put_address(struct zw_buf *b, int family, const uint8_t *address)
{
	char text[INET6_ADDRSTRLEN];

	if (family == AF_INET6) {
		zw_puts(b, inet_ntop(family, address, text, sizeof(text)));
		return;
	}
	for (size_t i = 0; i < 4; i++) {
		if (i > 0)
			zw_put8(b, '.');
		zw_put_number(b, address[i]);
	}
}

#define ADDRESS_KIND(id, family, size_, what_)                          \
	static bool word_##id(struct zw_parser *p, struct zw_text word) \
	{                                                               \
		uint8_t address[16];                                    \
		if (!address_parse(family, word, address))              \
			return false;                                   \
		zw_put(p->wire, address, size_);                        \
		return true;                                            \
	}                                                               \
	static bool print_##id(struct zw_buf *b, struct zw_scan *s)     \
	{                                                               \
		put_address(b, family, zw_take(&s->c, size_));          \
		return true;                                            \
	}                                                               \
	const struct zw_kind zw_##id##_kind = { .word = word_##id,      \
		.what = (what_),                                        \
		.size = (size_),                                        \
		.print = print_##id }

ADDRESS_KIND(ipv4, AF_INET, 4, "an IPv4 address");
ADDRESS_KIND(ipv6, AF_INET6, 16, "an IPv6 address");

/* COUNT groups of up to WIDTH octets in hexadecimal. */
static bool
put_groups(struct zw_parser *p, struct zw_text word, size_t count, size_t width,
    char separator)
{
	struct zw_text group;

	for (; zw_text_split(&word, separator, &group); count--) {
		char digits[] = "0000";

		if (count == 0 || group.len == 0 || group.len > 2 * width)
			return false;
		memcpy(digits + 2 * width - group.len, group.at, group.len);
		if (!zw_decode(p->wire, ZW_HEX,
			(struct zw_text){ digits, 2 * width }))
			return false;
	}
	return count == 0;
}

static bool
print_groups(struct zw_buf *b, struct zw_scan *s, size_t count, size_t width,
    char separator)
{
	for (size_t i = 0; i < count; i++) {
		if (i > 0)
			zw_put8(b, (uint8_t)separator);
		zw_encode(b, ZW_HEX_LOWER, zw_take_bytes(&s->c, width));
	}
	return true;
}

#define GROUPS_KIND(id, count, width, separator, what_)                 \
	static bool word_##id(struct zw_parser *p, struct zw_text word) \
	{                                                               \
		return put_groups(p, word, count, width, separator);    \
	}                                                               \
	static bool print_##id(struct zw_buf *b, struct zw_scan *s)     \
	{                                                               \
		return print_groups(b, s, count, width, separator);     \
	}                                                               \
	const struct zw_kind zw_##id##_kind = { .word = word_##id,      \
		.what = (what_),                                        \
		.size = (size_t)(count) * (width),                      \
		.print = print_##id }

GROUPS_KIND(eui48, 6, 1, '-', "six octets like 00-00-5e-00-53-2a");
GROUPS_KIND(eui64, 8, 1, '-', "eight octets like 00-00-5e-ef-10-00-00-2a");
GROUPS_KIND(ilnp, 4, 2, ':', "four groups like 0014:4fff:ff20:ee64");

/* Hexadecimal in which dots mean nothing. */
static bool
put_dotted(struct zw_parser *p, struct zw_text word)
{
	struct zw_decoder decoder = { .base = ZW_HEX };
	struct zw_text digits;

	while (zw_text_split(&word, '.', &digits))
		if (!zw_decode_more(&decoder, p->wire, digits))
			return false;
	return zw_decode_end(&decoder);
}

static bool
word_nsap(struct zw_parser *p, struct zw_text word)
{
	return zw_text_skip(&word, "0x") && put_dotted(p, word);
}

static bool
print_nsap(struct zw_buf *b, struct zw_scan *s)
{
	zw_puts(b, "0x");
	zw_encode(b, ZW_HEX_LOWER, zw_take_rest(&s->c));
	return true;
}

const struct zw_kind zw_nsap_kind = { .word = word_nsap,
	.what = "an NSAP address starting with 0x",
	.scan = zw_scan_rest,
	.print = print_nsap };

enum {
	ATMA_AESA,
	ATMA_E164
};

static bool
word_atma(struct zw_parser *p, struct zw_text word)
{
	bool e164 = zw_text_skip(&word, "+");

	zw_put8(p->wire, e164 ? ATMA_E164 : ATMA_AESA);
	if (!e164)
		return put_dotted(p, word);
	for (size_t i = 0; i < word.len; i++)
		if (word.at[i] != '.')
			zw_put8(p->wire, (uint8_t)word.at[i]);
	return true;
}

static bool
scan_atma(struct zw_scan *s)
{
	uint8_t format = zw_take8(&s->c);
	struct zw_bytes address = zw_take_rest(&s->c);

	for (size_t i = 0; format == ATMA_E164 && i < address.len; i++)
		if (!zw_is_digit(address.data[i]))
			return false;
	return address.len > 0;
}

static bool
print_atma(struct zw_buf *b, struct zw_scan *s)
{
	uint8_t format = zw_take8(&s->c);

	if (format == ATMA_E164) {
		zw_put8(b, '+');
		zw_put_bytes(b, zw_take_rest(&s->c));
	} else {
		zw_encode(b, ZW_HEX_LOWER, zw_take_rest(&s->c));
	}
	return format <= ATMA_E164;
}

const struct zw_kind zw_atma_kind = { .word = word_atma,
	.what = "an ATM address",
	.scan = scan_atma,
	.print = print_atma };

/* RFC 2874 3.1: a prefix length, and the bits that the prefix leaves. */
static int
parse_a6(struct zw_parser *p, struct zw_error *e)
{
	uint8_t address[16];
	struct zw_text word;
	uint32_t prefix;

	if (zw_parse_number(p, 128, &prefix, e) != 0)
		return -1;
	zw_put8(p->wire, (uint8_t)prefix);
	if (prefix == 128)
		return 0;
	if (zw_parse_word(p, &word, e) != 0)
		return -1;
	if (!address_parse(AF_INET6, word, address))
		return zw_parse_refuse(word, zw_ipv6_kind.what, e);
	address[prefix / 8] &= (uint8_t)(0xff >> prefix % 8);
	zw_put(p->wire, address + prefix / 8, 16 - prefix / 8);
	return 0;
}

static bool
scan_a6(struct zw_scan *s)
{
	uint8_t prefix = zw_take8(&s->c);
	const uint8_t *suffix;

	if (prefix >= 128)
		return prefix == 128;
	suffix = zw_take(&s->c, 16U - prefix / 8);
	return suffix != NULL && suffix[0] <= 0xff >> prefix % 8;
}

static bool
print_a6(struct zw_buf *b, struct zw_scan *s)
{
	uint8_t prefix = zw_take8(&s->c), address[16] = { 0 };

	zw_put_number(b, prefix);
	if (prefix == 128)
		return true;
	for (size_t i = prefix / 8; i < sizeof(address); i++)
		address[i] = zw_take8(&s->c);
	zw_put8(b, ' ');
	put_address(b, AF_INET6, address);
	return true;
}

const struct zw_kind zw_a6_kind = { .parse = parse_a6,
	.scan = scan_a6,
	.print = print_a6 };

enum {
	APL_IPV4 = 1,
	APL_IPV6 = 2,
	APL_NEGATED = 0x80
};

/* RFC 3123 5: [!]family:address/prefix */
static bool
put_apl_item(struct zw_parser *p, struct zw_text word)
{
	bool negated = zw_text_skip(&word, "!");
	struct zw_text family_text, address_text;
	uint32_t family, prefix, len;
	uint8_t address[16];

	if (!zw_text_split(&word, ':', &family_text) ||
	    !zw_text_split(&word, '/', &address_text) ||
	    !zw_number_parse(family_text, APL_IPV6, &family) || family == 0)
		return false;
	len = family == APL_IPV4 ? 4 : 16;
	if (!zw_number_parse(word, 8 * len, &prefix) ||
	    !address_parse(len == 4 ? AF_INET : AF_INET6, address_text,
		address))
		return false;
	while (len > 0 && address[len - 1] == 0)
		len--;
	zw_put16(p->wire, (uint16_t)family);
	zw_put8(p->wire, (uint8_t)prefix);
	zw_put8(p->wire, (uint8_t)(len | (negated ? APL_NEGATED : 0)));
	zw_put(p->wire, address, len);
	return true;
}

static int
parse_apl(struct zw_parser *p, struct zw_error *e)
{
	struct zw_text word;

	while (zw_lex_more(p->rest)) {
		if (zw_parse_word(p, &word, e) != 0)
			return -1;
		if (!put_apl_item(p, word))
			return zw_parse_refuse(word,
			    "a prefix like 1:192.0.2.0/24", e);
	}
	return 0;
}

struct apl_item {
	uint16_t family;
	uint8_t prefix;
	bool negated;
	struct zw_bytes address;
};

static struct apl_item
take_apl_item(struct zw_cursor *c)
{
	struct apl_item item;
	uint8_t len;

	item.family = zw_take16(c);
	item.prefix = zw_take8(c);
	len = zw_take8(c);
	item.negated = (len & APL_NEGATED) != 0;
	item.address = zw_take_bytes(c, len & (APL_NEGATED - 1U));
	return item;
}

static bool
scan_apl(struct zw_scan *s)
{
	while (s->c.left > 0) {
		struct apl_item item = take_apl_item(&s->c);
		size_t max = item.family == APL_IPV4 ? 4 :
		    item.family == APL_IPV6	     ? 16 :
						       UINT8_MAX;
		size_t len = item.address.len;

		if (len > max || item.prefix > 8 * max ||
		    (len > 0 && item.address.data[len - 1] == 0))
			return false;
	}
	return true;
}

static bool
print_apl(struct zw_buf *b, struct zw_scan *s)
{
	while (s->c.left > 0) {
		struct apl_item item = take_apl_item(&s->c);
		uint8_t address[16] = { 0 };

		if (item.family != APL_IPV4 && item.family != APL_IPV6)
			return false;
		memcpy(address, item.address.data, item.address.len);
		zw_putf(b, "%s%u:", item.negated ? "!" : "", item.family);
		put_address(b, item.family == APL_IPV4 ? AF_INET : AF_INET6,
		    address);
		zw_putf(b, "/%u%s", item.prefix, s->c.left > 0 ? " " : "");
	}
	return true;
}

const struct zw_kind zw_apl_kind = { .parse = parse_apl,
	.scan = scan_apl,
	.print = print_apl };

static bool
word_nothing(struct zw_parser *p, struct zw_text word)
{
	(void)p;
	return zw_text_is(word, ".");
}

static bool
print_nothing(struct zw_buf *b, struct zw_scan *s)
{
	(void)s;
	zw_put8(b, '.');
	return true;
}

static const struct zw_kind nothing_kind = { .word = word_nothing,
	.what = "\".\", which type 0 requires",
	.print = print_nothing };

/* By the type in the second octet of IPSECKEY and AMTRELAY. */
static const struct zw_kind *const gateways[] = { &nothing_kind, &zw_ipv4_kind,
	&zw_ipv6_kind, &zw_name_kind };

/* RFC 4025 2.5 */
static int
parse_gateway(struct zw_parser *p, struct zw_error *e)
{
	uint8_t type;

	if (zw_buf_check(p->wire, e) != 0)
		return -1;
	if ((type = p->wire->data[p->start + 1]) >= ZW_COUNT(gateways))
		return zw_fail(e, "type %u is unknown", type);
	return zw_parse_field(p, gateways[type], e);
}

static bool
scan_gateway(struct zw_scan *s)
{
	return s->rdata[1] < ZW_COUNT(gateways) &&
	    zw_scan_field(s, gateways[s->rdata[1]]);
}

static bool
print_gateway(struct zw_buf *b, struct zw_scan *s)
{
	return gateways[s->rdata[1]]->print(b, s);
}

const struct zw_kind zw_gateway_kind = { .parse = parse_gateway,
	.scan = scan_gateway,
	.print = print_gateway };

/* RFC 8777 4.2: the discovery bit and the type share an octet. */
static int
parse_relay(struct zw_parser *p, struct zw_error *e)
{
	uint32_t discovery, type;

	if (zw_parse_number(p, 1, &discovery, e) != 0 ||
	    zw_parse_number(p, ZW_COUNT(gateways) - 1, &type, e) != 0)
		return -1;
	zw_put8(p->wire, (uint8_t)(discovery << 7 | type));
	if (type == 0 && !zw_lex_more(p->rest))
		return 0;
	return zw_parse_field(p, gateways[type], e);
}

static bool
scan_relay(struct zw_scan *s)
{
	size_t type = zw_take8(&s->c) & 0x7fU;

	if (type < ZW_COUNT(gateways))
		return zw_scan_field(s, gateways[type]);
	zw_take_rest(&s->c);
	return true;
}

static bool
print_relay(struct zw_buf *b, struct zw_scan *s)
{
	unsigned octet = zw_take8(&s->c), type = octet & 0x7f;

	zw_putf(b, "%u %u ", octet >> 7, type);
	return type < ZW_COUNT(gateways) && gateways[type]->print(b, s);
}

const struct zw_kind zw_relay_kind = { .parse = parse_relay,
	.scan = scan_relay,
	.print = print_relay };
