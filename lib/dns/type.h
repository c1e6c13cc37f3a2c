/* Record types and classes, and the numbers that DNSSEC records hold. */
#ifndef ZW_DNS_TYPE_H
#define ZW_DNS_TYPE_H

#include "base/context.h"
#include "base/text.h"

/* The types that code refers to.  Unassigned ones are in struct zw_codes. */
enum {
	ZW_A = 1,
	ZW_NS = 2,
	ZW_MD = 3,
	ZW_MF = 4,
	ZW_CNAME = 5,
	ZW_SOA = 6,
	ZW_MB = 7,
	ZW_MG = 8,
	ZW_NULL = 10,
	ZW_WKS = 11,
	ZW_PTR = 12,
	ZW_MINFO = 14,

	ZW_MX = 15,
	ZW_TXT = 16,
	ZW_RP = 17,
	ZW_AFSDB = 18,
	ZW_X25 = 19,
	ZW_RT = 21,
	ZW_SIG = 24,
	ZW_KEY = 25,
	ZW_AAAA = 28,
	ZW_NXT = 30,
	ZW_SRV = 33,
	ZW_NAPTR = 35,
	ZW_A6 = 38,
	ZW_DNAME = 39,
	ZW_OPT = 41,
	ZW_DS = 43,
	ZW_SSHFP = 44,
	ZW_IPSECKEY = 45,
	ZW_RRSIG = 46,
	ZW_NSEC = 47,
	ZW_DNSKEY = 48,
	ZW_NSEC3 = 50,
	ZW_NSEC3PARAM = 51,
	ZW_RKEY = 57,
	ZW_TALINK = 58,
	ZW_CDS = 59,
	ZW_CDNSKEY = 60,
	ZW_CSYNC = 62,
	ZW_ZONEMD = 63,
	ZW_SVCB = 64,
	ZW_HTTPS = 65,
	ZW_SPF = 99,
	ZW_NXNAME = 128,
	ZW_TSIG = 250,
	ZW_ANY = 255,
	ZW_CAA = 257,
};

enum {
	ZW_CLASS_IN = 1,
	ZW_CLASS_NONE = 254,
	ZW_CLASS_ANY = 255,
};

/* What sets some types apart.  A type has any number of these. */
enum zw_trait {
	/* Names in its RDATA are lower-cased (RFC 4034 6.2, RFC 6840 5.1). */
	ZW_LOWERCASE = 1 << 0,
	/* A sender may compress them (RFC 3597 4). */
	ZW_COMPRESS = 1 << 1,
	/* Some stock server does not know its mnemonic. */
	ZW_RARE = 1 << 2,
	/* It comes from one of the drafts. */
	ZW_DRAFT = 1 << 3,
};

/* When the generic form of RFC 3597 is written. */
enum zw_form {
	ZW_FORM_NATIVE,
	ZW_FORM_GENERIC,     /* for what a stock server cannot read */
	ZW_FORM_GENERIC_ALL, /* and for every RDATA */
};

/* FORM, or the first after it that named, NSD and Knot can all load. */
static inline enum zw_form
zw_form_loadable(enum zw_form form)
{
	return form == ZW_FORM_NATIVE ? ZW_FORM_GENERIC : form;
}

/* How records are written. */
struct zw_style {
	const struct zw_codes *codes;
	enum zw_form form;
};

#define ZW_FIELDS_MAX 9

/* One field of RDATA, with its name for messages. */
struct zw_field {
	const char *name;
	const struct zw_kind *kind;
	bool optional; /* the RDATA may end before it */
};

/* A row of the type table. */
struct zw_type {
	char mnemonic[12];
	unsigned traits;
	/* Ends with a NULL name.  None: RFC 3597 is the only text form. */
	struct zw_field fields[ZW_FIELDS_MAX + 1];
	/* A rule across well-formed fields; returns what is wrong, or NULL. */
	const char *(*check)(struct zw_bytes rdata,
	    const struct zw_codes *codes);
};

/* NULL for an unknown type. */
const struct zw_type *zw_type_find(const struct zw_codes *codes, uint16_t code);
/*
 * The row of the IETF's DELEG or DELEGPARAM, or NULL.  Unless they have their
 * names, they are unknown types but for their fields.
 */
const struct zw_type *zw_ietf_type_find(const struct zw_codes *codes,
    uint16_t code);
/* Whether the type is known, and has any of TRAITS. */
bool zw_type_has(const struct zw_codes *codes, uint16_t code, unsigned traits);
/* Whether only messages, and no zone, may hold it (RFC 6895 3.1). */
bool zw_type_is_meta(uint16_t code);

/* A mnemonic or TYPEnnn, in any case. */
bool zw_type_parse(const struct zw_codes *codes, struct zw_text text,
    uint16_t *code);
/* Appends its mnemonic, or TYPEnnn where the style asks for that. */
void zw_put_type(struct zw_buf *b, struct zw_style style, uint16_t code);

#define ZW_TYPE_TEXT_SIZE 12
/* The native form as a string.  Returns TEXT. */
char *zw_type_text(char text[ZW_TYPE_TEXT_SIZE], const struct zw_codes *codes,
    uint16_t code);
/* The same in storage that lasts to the end of the block. */
#define ZW_TYPE(codes, code) \
	zw_type_text((char[ZW_TYPE_TEXT_SIZE]){ 0 }, codes, code)

/* A mnemonic or CLASSnnn, in any case. */
bool zw_class_parse(struct zw_text text, uint16_t *rclass);
/* Appends the mnemonic, or CLASSnnn if the class has none. */
void zw_put_class(struct zw_buf *b, uint16_t rclass);

/* Applies "NAME=N,DELEG=ietf".  zw_codes_check() judges the result of all. */
int zw_codes_parse(struct zw_codes *codes, struct zw_text list,
    struct zw_error *e);
/* Appends octets that differ if any code does. */
void zw_put_codes(struct zw_buf *b, const struct zw_codes *codes);
/* Fails if the code points clash with each other or with assigned ones. */
int zw_codes_check(const struct zw_codes *codes, struct zw_error *e);

/* The algorithms are here with their default numbers. */
extern const struct zw_mnemonic zw_algorithm_names[], zw_digest_names[];
/* A mnemonic or a number.  CODES may be NULL for the default ones. */
bool zw_algorithm_parse(const struct zw_codes *codes, struct zw_text text,
    uint8_t *number);
/* NULL if it has none. */
const char *zw_algorithm_name(const struct zw_codes *codes, uint8_t number);
/* The length of a DS digest of that type; 0 when unknown. */
size_t zw_ds_digest_len(uint8_t type);

#endif
