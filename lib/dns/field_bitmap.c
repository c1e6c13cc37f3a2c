/* Fields that hold a set of types or ports. */
#include <arpa/inet.h>
#include <netdb.h>

#include "dns/bitmap.h"
#include "dns/field.h"

static int
parse_type(struct zw_parser *p, uint16_t *type, struct zw_error *e)
{
	struct zw_text word;

	if (zw_parse_word(p, &word, e) != 0)
		return -1;
	if (!zw_parse_type(p, word, type))
		return zw_parse_refuse(word, zw_type_kind.what, e);
	return 0;
}

static int
parse_bitmap(struct zw_parser *p, struct zw_error *e)
{
	struct zw_types types;
	uint16_t type;

	types.windows = 0;
	memset(types.lengths, 0, sizeof(types.lengths));
	do {
		if (parse_type(p, &type, e) != 0)
			return -1;
		zw_types_add(&types, type);
	} while (zw_lex_more(p->rest));
	zw_put_bitmap(p->wire, &types);
	return 0;
}

/* Whether BITS has 1 to MAX octets, of which the last is not zero. */
static bool
is_trim(struct zw_bytes bits, size_t max)
{
	return bits.len > 0 && bits.len <= max && bits.data[bits.len - 1] != 0;
}

static bool
scan_bitmap(struct zw_scan *s)
{
	int last = -1;

	do {
		int window = zw_take8(&s->c);

		if (window <= last || !is_trim(zw_take_string(&s->c), 32))
			return false;
		last = window;
	} while (s->c.left > 0);
	return true;
}

static bool
print_bitmap(struct zw_buf *b, struct zw_scan *s)
{
	zw_bitmap_print(b, s->style, zw_take_rest(&s->c));
	return true;
}

const struct zw_kind zw_bitmap_kind = { .parse = parse_bitmap,
	.scan = scan_bitmap,
	.print = print_bitmap };

/* Sets bit N of the octets from START on, adding those that it needs. */
static void
set_bit(struct zw_buf *wire, size_t start, size_t n)
{
	while (!wire->failed && wire->len <= start + n / 8)
		zw_put8(wire, 0);
	if (!wire->failed)
		wire->data[start + n / 8] |= (uint8_t)(0x80 >> n % 8);
}

/* RFC 2535 5.2 */
static int
parse_nxt(struct zw_parser *p, struct zw_error *e)
{
	size_t start = p->wire->len;
	struct zw_text word;
	uint32_t number;
	uint16_t type;

	while (zw_lex_more(p->rest)) {
		if (zw_parse_word(p, &word, e) != 0)
			return -1;
		if (zw_type_parse(p->codes, word, &type))
			number = type;
		else if (!zw_number_parse(word, UINT16_MAX, &number))
			number = 0;
		if (number == 0 || number > 127)
			return zw_parse_refuse(word, "a type from 1 to 127", e);
		set_bit(p->wire, start, number);
	}
	return 0;
}

static bool
scan_nxt(struct zw_scan *s)
{
	struct zw_bytes bits = zw_take_rest(&s->c);

	return is_trim(bits, 16) && !zw_bit(bits, 0);
}

static bool
print_nxt(struct zw_buf *b, struct zw_scan *s)
{
	struct zw_bytes bits = zw_take_rest(&s->c);
	const char *gap = "";

	for (size_t n = 0; n < 8 * bits.len; n++) {
		if (!zw_bit(bits, n))
			continue;
		zw_puts(b, gap);
		zw_put_type(b, s->style, (uint16_t)n);
		gap = " ";
	}
	return true;
}

const struct zw_kind zw_nxt_kind = { .parse = parse_nxt,
	.scan = scan_nxt,
	.print = print_nxt };

/* A port, or its name in the system's list of services. */
static bool
port_parse(struct zw_text word, uint32_t protocol, uint32_t *port)
{
	const struct addrinfo hints = { .ai_family = AF_INET,
		.ai_flags = AI_PASSIVE | AI_NUMERICHOST,
		.ai_socktype =
		    protocol == IPPROTO_UDP ? SOCK_DGRAM : SOCK_STREAM };
	struct sockaddr_in address;
	struct addrinfo *found;
	char name[64];

	if (zw_number_parse(word, UINT16_MAX, port))
		return true;
	if (word.len >= sizeof(name) || zw_lower((uint8_t)word.at[0]) < 'a')
		return false;
	for (size_t i = 0; i < word.len; i++)
		name[i] = (char)zw_lower((uint8_t)word.at[i]);
	name[word.len] = '\0';
	if (getaddrinfo(NULL, name, &hints, &found) != 0)
		return false;
	memcpy(&address, found->ai_addr, sizeof(address));
	*port = ntohs(address.sin_port);
	freeaddrinfo(found);
	return true;
}

/* RFC 1035 3.4.2: a protocol and its ports. */
static int
parse_services(struct zw_parser *p, struct zw_error *e)
{
	static const struct zw_mnemonic protocols[] = { { IPPROTO_TCP, "tcp" },
		{ IPPROTO_UDP, "udp" }, { 0, NULL } };
	size_t start = p->wire->len + 1;
	uint32_t protocol, port;
	struct zw_text word;

	if (zw_parse_word(p, &word, e) != 0)
		return -1;
	if (!zw_mnemonic_parse(protocols, word, UINT8_MAX, &protocol))
		return zw_parse_refuse(word, "tcp, udp or a protocol number",
		    e);
	zw_put8(p->wire, (uint8_t)protocol);
	while (zw_lex_more(p->rest)) {
		if (zw_parse_word(p, &word, e) != 0)
			return -1;
		if (!port_parse(word, protocol, &port))
			return zw_parse_refuse(word,
			    "a port number or a known service", e);
		set_bit(p->wire, start, port);
	}
	return 0;
}

static bool
scan_services(struct zw_scan *s)
{
	zw_take8(&s->c);
	return s->c.left == 0 || is_trim(zw_take_rest(&s->c), 8192);
}

static bool
print_services(struct zw_buf *b, struct zw_scan *s)
{
	struct zw_bytes bits;

	zw_put_number(b, zw_take8(&s->c));
	bits = zw_take_rest(&s->c);
	for (size_t port = 0; port < 8 * bits.len; port++)
		if (zw_bit(bits, port))
			zw_putf(b, " %zu", port);
	return true;
}

const struct zw_kind zw_services_kind = { .parse = parse_services,
	.scan = scan_services,
	.print = print_services };
