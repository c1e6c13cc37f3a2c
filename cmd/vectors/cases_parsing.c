#include <stddef.h>

#include "vectors/parsing.h"

#define TEN(x) x x x x x x x x x x
#define SIXTY(x) TEN(x x x x x x)
#define A61 SIXTY("a") "a"
#define A63 A61 "aa"
#define X61 SIXTY("61") "61 "
#define X63 "3f" X61 "6161 "
/* A name of 255 octets, and one of 256. */
#define LONGEST A63 "." A63 "." A63 "." A61 "."
#define LONGEST_HEX X63 X63 X63 "3d" X61 "00 "
#define TOO_LONG A63 "." A63 "." A63 "." A61 "a."
#define TOO_LONG_HEX X63 X63 X63 "3e" X61 "61 00 "

#define HASH20 "000102030405060708090a0b0c0d0e0f10111213"
#define HASH32 HASH20 "1415161718191a1b1c1d1e1f"
#define HASH251 SIXTY("00010203") "000102030405060708090a"

#define TIMES "20260101000000 20260201000000"
#define TIMES_HEX "6955b900 697e9780"

#define GOOD(name, what, text, hex)   \
	{                             \
		name, what, text, hex \
	}
#define TEXT(name, what, why, text)         \
	{                                   \
		name, what, text, NULL, why \
	}
#define WIRE(name, what, why, hex)         \
	{                                  \
		name, what, NULL, hex, why \
	}

/* clang-format off */
static const struct zw_parsing_case osig[] = {
	GOOD("osig-plain", "Every field has an ordinary value.",
	    "4660 13 1 " TIMES " 22136 a. AQID",
	    "1234 0d 01 " TIMES_HEX " 5678 016100 010203"),
	GOOD("osig-lowest", "Every field has its lowest value.",
	    "0 0 0 19700101000000 19700101000000 0 . AA==",
	    "0000 00 00 00000000 00000000 0000 00 00"),
	GOOD("osig-highest", "Every field has its highest value.",
	    "65535 255 255 21060207062815 21060207062815 65535 " LONGEST " /w==",
	    "ffff ff ff ffffffff ffffffff ffff " LONGEST_HEX "ff"),
	GOOD("osig-forms", "Seconds for times, a mnemonic, and a split signature.",
	    "1 RSASHA1 2 1767225600 1769904000 2 a. ( AQID\n\tBAUG )",
	    "0001 05 02 " TIMES_HEX " 0002 016100 010203040506"),
	TEXT("osig-tag", "The key tag is 65536.", "field-range",
	    "65536 13 1 " TIMES " 1 a. AQID"),
	TEXT("osig-algorithm", "The algorithm is 256.", "field-range",
	    "1 256 1 " TIMES " 1 a. AQID"),
	TEXT("osig-name-type", "The name type is 256.", "field-range",
	    "1 13 256 " TIMES " 1 a. AQID"),
	TEXT("osig-date", "The expiration is in month 13.", "field-syntax",
	    "1 13 1 20260101000000 20261301000000 1 a. AQID"),
	TEXT("osig-signer-tag", "The signer's key tag is negative.", "field-range",
	    "1 13 1 " TIMES " -1 a. AQID"),
	TEXT("osig-base64", "The signature is not base 64.", "field-syntax",
	    "1 13 1 " TIMES " 1 a. AQ*D"),
	TEXT("osig-no-signature", "The signature is missing.", "field-missing",
	    "1 13 1 " TIMES " 1 a."),
	WIRE("osig-wire-short", "The RDATA ends in the expiration.", "field-missing",
	    "0001 0d 01 6955b900 697e"),
	WIRE("osig-wire-pointer", "The signer's name is compressed.",
	    "name-compressed", "0001 0d 01 " TIMES_HEX " 0001 c000 010203"),
	{ 0 },
};

static const struct zw_parsing_case dsso[] = {
	GOOD("dsso-plain", "The digest is one of SHA-256.", "4660 13 2 " HASH32,
	    "1234 0d 02 " HASH32),
	GOOD("dsso-forms", "A mnemonic, and a split digest in both cases.",
	    "0 RSASHA1 1 ( 000102030405060708090A0B\n\t0c0d0e0f10111213 )",
	    "0000 05 01 " HASH20),
	GOOD("dsso-highest", "Every number is the highest, with a digest of one octet.",
	    "65535 255 255 ff", "ffff ff ff ff"),
	TEXT("dsso-tag", "The key tag is 65536.", "field-range", "65536 13 2 " HASH32),
	TEXT("dsso-type", "The digest type is 256.", "field-range", "1 13 256 " HASH32),
	TEXT("dsso-odd", "The digest has an odd number of digits.", "field-syntax",
	    "1 13 255 abc"),
	TEXT("dsso-length", "A SHA-256 digest has 20 octets.", "field-length",
	    "1 13 2 " HASH20),
	TEXT("dsso-no-digest", "The digest is missing.", "field-missing", "1 13 2"),
	WIRE("dsso-wire-short", "The RDATA ends after the algorithm.",
	    "field-missing", "0001 0d"),
	WIRE("dsso-wire-length", "A SHA-256 digest has 33 octets.", "field-length",
	    "0001 0d 02 " HASH32 "20"),
	{ 0 },
};

static const struct zw_parsing_case talink[] = {
	GOOD("talink-plain", "Two names, which keep their case.", "a. B.a.",
	    "016100 0142016100"),
	GOOD("talink-root", "Both names are the root.", ". .", "00 00"),
	GOOD("talink-longest", "Both names have 255 octets.", LONGEST " " LONGEST,
	    LONGEST_HEX LONGEST_HEX),
	GOOD("talink-escapes", "Labels have a dot, a space and the octets 0 and 255.",
	    "a\\.\\032b. \\000\\255.", "04612e206200 0200ff00"),
	TEXT("talink-one", "The second name is missing.", "field-missing", "a."),
	TEXT("talink-three", "There is a third name.", "field-extra", "a. b. c."),
	TEXT("talink-label", "A label has 64 octets.", "field-length", A63 "a. ."),
	TEXT("talink-name", "A name has 256 octets.", "field-length", ". " TOO_LONG),
	WIRE("talink-wire-one", "The second name is missing.", "field-missing",
	    "016100"),
	WIRE("talink-wire-extra", "An octet follows the second name.", "field-extra",
	    "00 00 00"),
	WIRE("talink-wire-pointer", "The second name is compressed.",
	    "name-compressed", "016100 c000"),
	WIRE("talink-wire-name", "A name has 256 octets.", "field-length",
	    "00 " TOO_LONG_HEX),
	{ 0 },
};

static const struct zw_parsing_case deleg[] = {
	GOOD("deleg-alias", "The lowest priority, and no server.", "0 .", "0000 00"),
	GOOD("deleg-highest", "The highest priority, and the longest target.",
	    "65535 " LONGEST, "ffff " LONGEST_HEX),
	GOOD("deleg-ds", "A ds comes before a hint, and after it on the wire.",
	    "1 a. ds=4660:13:2:" HASH32 " ipv4hint=192.0.2.1",
	    "0001 016100 0004 0004 c0000201 <ds> 0025 24 1234 0d 02 " HASH32),
	GOOD("deleg-ds-list", "Two ds items of the least length keep their order.",
	    "1 . ds=\"65535:255:255:ff 0:0:255:00\"",
	    "0001 00 <ds> 000c 05 ffffffffff 05 000000ff00"),
	GOOD("deleg-ds-longest", "A ds item has 255 octets.",
	    "1 . ds=1:13:255:" HASH251, "0001 00 <ds> 0100 ff 0001 0d ff " HASH251),
	GOOD("deleg-dnskeyref", "Three names keep their order and case.",
	    "1 . dnskeyref=\"b. A.b. .\"",
	    "0001 00 <dnskeyref> 0009 016200 0141016200 00"),
	GOOD("deleg-mandatory", "The ds is mandatory.",
	    "1 . mandatory=ds ds=1:13:255:00",
	    "0001 00 0000 0002 <ds> <ds> 0006 05 0001 0d ff 00"),
	TEXT("deleg-priority", "The priority is 65536.", "field-range", "65536 ."),
	TEXT("deleg-no-target", "The target is missing.", "field-missing", "1"),
	TEXT("deleg-ds-empty", "The ds has no item.", "field-missing", "1 . ds=\"\""),
	TEXT("deleg-ds-parts", "A ds item has three parts.", "field-missing",
	    "1 . ds=1:13:2"),
	TEXT("deleg-ds-tag", "A ds item has the tag 65536.", "field-range",
	    "1 . ds=65536:13:2:" HASH32),
	TEXT("deleg-ds-long", "A ds item has 256 octets.", "field-length",
	    "1 . ds=1:13:255:" HASH251 "0b"),
	TEXT("deleg-ds-twice", "The ds parameter comes twice.", "field-extra",
	    "1 . ds=1:13:255:00 ds=2:13:255:00"),
	TEXT("deleg-dnskeyref-label", "A dnskeyref has an empty label.",
	    "field-syntax", "1 . dnskeyref=a..b."),
	WIRE("deleg-wire-order", "The ds comes before the port.", "field-order",
	    "0001 00 <ds> 0006 05 0001 0d ff 00 0003 0002 0035"),
	WIRE("deleg-wire-value", "A value is longer than the RDATA.", "field-length",
	    "0001 00 <ds> 0007 05 0001 0d ff 00"),
	WIRE("deleg-wire-item", "A ds item is longer than its value.", "field-length",
	    "0001 00 <ds> 0006 06 0001 0d ff 00"),
	WIRE("deleg-wire-no-digest", "A ds item has four octets.", "field-missing",
	    "0001 00 <ds> 0005 04 0001 0d ff"),
	WIRE("deleg-wire-pointer", "A dnskeyref is compressed.", "name-compressed",
	    "0001 00 <dnskeyref> 0002 c000"),
	{ 0 },
};

static const struct zw_parsing_case nsec2[] = {
	GOOD("nsec2-plain", "The parameters of the draft's appendix.",
	    "SHA-1 200 31323334 " HASH20 " A RRSIG",
	    "01 0000c8 31323334 " HASH20 " 0006 400000000002"),
	GOOD("nsec2-lowest", "The hash as a number, one iteration, and no types.",
	    "1 1 00000000 " HASH20, "01 000001 00000000 " HASH20),
	GOOD("nsec2-highest", "The most iterations, and types in two windows.",
	    "SHA-1 16777215 FFFFFFFF " HASH20 " TYPE256 A",
	    "01 ffffff ffffffff " HASH20 " 0001 40 0101 80"),
	TEXT("nsec2-iterations", "The iterations need 25 bits.", "field-range",
	    "SHA-1 16777216 31323334 " HASH20 " A"),
	TEXT("nsec2-salt", "The salt has three octets.", "field-length",
	    "SHA-1 1 313233 " HASH20 " A"),
	TEXT("nsec2-hash", "The next hash has 21 octets.", "field-length",
	    "SHA-1 1 31323334 " HASH20 "14 A"),
	TEXT("nsec2-type", "A type is unknown.", "field-syntax",
	    "SHA-1 1 31323334 " HASH20 " NO-TYPE"),
	TEXT("nsec2-type-zero", "The bitmap lists type 0.", "field-range",
	    "SHA-1 1 31323334 " HASH20 " TYPE0 A"),
	TEXT("nsec2-type-meta", "The bitmap lists the meta-type ANY.", "field-range",
	    "SHA-1 1 31323334 " HASH20 " A TYPE255"),
	WIRE("nsec2-wire-short", "The RDATA ends in the next hash.", "field-missing",
	    "01 000001 31323334 00010203"),
	WIRE("nsec2-wire-order", "The windows are out of order.", "field-order",
	    "01 000001 31323334 " HASH20 " 0101 80 0001 40"),
	WIRE("nsec2-wire-empty", "A window has no octets.", "field-length",
	    "01 000001 31323334 " HASH20 " 0000"),
	WIRE("nsec2-wire-long", "A window has 33 octets.", "field-length",
	    "01 000001 31323334 " HASH20 " 0021 " HASH32 "20"),
	{ 0 },
};

static const struct zw_parsing_case exist[] = {
	GOOD("exist-plain", "There is no RDATA.", "", ""),
	GOOD("exist-generic", "There is none in the generic form.", "\\# 0", ""),
	TEXT("exist-extra", "There is a field.", "field-extra", "1"),
	WIRE("exist-wire-extra", "There is an octet.", "field-extra", "00"),
	{ 0 },
};

static const struct zw_parsing_case ietf_deleg[] = {
	GOOD("ietf-deleg-addresses", "There are addresses of both kinds.",
	    "server-ipv4=192.0.2.1,192.0.2.2 server-ipv6=2001:db8::1",
	    "0001 0008 c0000201 c0000202 0002 0010 20010db8 00000000 00000000 00000001"),
	GOOD("ietf-deleg-names", "Two names keep their case.", "server-name=A.,b.",
	    "0003 0006 014100 016200"),
	GOOD("ietf-deleg-order", "In text, the keys may be in any order.",
	    "include-delegparam=a. mandatory=include-delegparam",
	    "0000 0002 0004 0004 0003 016100"),
	GOOD("ietf-deleg-empty", "There is no parameter.", "\\# 0", ""),
	TEXT("ietf-deleg-repeated", "A key is given twice.", "key-repeated",
	    "server-ipv4=192.0.2.1 server-ipv4=192.0.2.2"),
	TEXT("ietf-deleg-no-value", "A list of names is empty.", "field-missing",
	    "server-name=\"\""),
	TEXT("ietf-deleg-family", "An IPv6 address stands among those of IPv4.",
	    "field-syntax", "server-ipv4=2001:db8::1"),
	{ 0 },
};

const struct zw_parsing_type zw_parsing_types[] = {
	{ "OSIG", "draft-stjohns-dnssec-sigonly-00", "2.2.1",
	    "The inception comes before the expiration, and no field may be left "
	    "out.", osig },
	{ "DSSO", "draft-stjohns-dnssec-sigonly-00", "2.2.2",
	    "The forms are those of DS, whose digest has the length of its type.",
	    dsso },
	{ "TALINK", "draft-ietf-dnsop-dnssec-trust-history-02", "3",
	    "The names are never compressed, and keep their case (RFC 3597).",
	    talink },
	{ "DELEG", "draft-homburg-deleg-incremental-dnssec-00", "2",
	    "The forms are those of SVCB. Spaces part the items of ds and "
	    "dnskeyref, of which there is at least one.", deleg },
	{ "IETF-DELEG", "draft-ietf-deleg-11", "3.1",
	    "The type is written by its number, since DELEG names another here.",
	    ietf_deleg },
	{ "NSEC2", "draft-laurie-dnsext-nsec2v2-00", "2",
	    "The hash has 8 bits, the iterations 24, the salt 32 and the next "
	    "hash 160.", nsec2 },
	{ "EXIST", "draft-laurie-dnsext-nsec2v2-00", "3",
	    "The record has no RDATA.", exist },
	{ 0 },
};
/* clang-format on */
