/* The kinds of field that RDATA is made of, in text and on the wire. */
#ifndef ZW_DNS_FIELD_H
#define ZW_DNS_FIELD_H

#include "dns/lexer.h"
#include "dns/name.h"
#include "dns/type.h"

/* A warning, with a fixed message, about text that was accepted. */
struct zw_doubt {
	enum zw_code rule;
	const char *text;
};

/* Text on its way to wire form. */
struct zw_parser {
	struct zw_text rest;
	const struct zw_codes *codes;
	const uint8_t *origin; /* or NULL */
	struct zw_buf *wire;
	size_t start; /* of this RDATA in wire */
	struct zw_buf *scratch;
	/* 1 + the place in wire of a name that has the origin twice. */
	size_t doubled;
	const struct zw_doubt *doubt; /* or NULL */
	bool names_deleg;	      /* by the mnemonic that two types claim */
};

/* Wire form on its way through a check, or to text. */
struct zw_scan {
	struct zw_cursor c;
	const uint8_t *rdata;  /* for fields that depend on an earlier one */
	struct zw_style style; /* for printing */
};

/* How one kind of field is read, checked and written. */
struct zw_kind {
	/*
	 * Either word() reads a single word, which messages call WHAT, or
	 * parse() takes any number of tokens.
	 */
	bool (*word)(struct zw_parser *p, struct zw_text word);
	const char *what;
	int (*parse)(struct zw_parser *p, struct zw_error *e);

	/*
	 * Either the field has SIZE octets, or scan() steps over it and checks
	 * it.
	 */
	size_t size;
	bool (*scan)(struct zw_scan *s);

	/*
	 * Prints a well-formed field.  False if only RFC 3597 can express it.
	 */
	bool (*print)(struct zw_buf *b, struct zw_scan *s);
};

/* field_number.c */
extern const struct zw_kind zw_u8_kind, zw_u16_kind, zw_u24_kind, zw_u32_kind,
    zw_period_kind, zw_time_kind, zw_type_kind, zw_algorithm_kind,
    zw_digest_kind, zw_cert_kind, zw_key_flags_kind, zw_protocol_kind,
    zw_scheme_kind, zw_hash_kind;
/* field_string.c */
extern const struct zw_kind zw_name_kind, zw_names_kind, zw_string_kind,
    zw_strings_kind, zw_text_kind, zw_tag_kind, zw_hex_kind, zw_base64_kind,
    zw_data_kind, zw_empty_kind, zw_salt_kind, zw_salt4_kind, zw_sha1_kind,
    zw_base32_kind, zw_hip_kind;
/* field_address.c */
extern const struct zw_kind zw_ipv4_kind, zw_ipv6_kind, zw_eui48_kind,
    zw_eui64_kind, zw_ilnp_kind, zw_nsap_kind, zw_atma_kind, zw_a6_kind,
    zw_apl_kind, zw_gateway_kind, zw_relay_kind;
/* field_bitmap.c */
extern const struct zw_kind zw_bitmap_kind, zw_nxt_kind, zw_services_kind;
/* field_loc.c, svcb.c */
extern const struct zw_kind zw_loc_kind, zw_svc_params_kind;
/* deleg_info.c */
extern const struct zw_kind zw_deleg_info_kind;

/* table.c: the types by their codes, and those that have a larger code. */
#define ZW_NEAR_TYPES 263
#define ZW_FAR_TYPES 7
extern const struct zw_type zw_near_types[ZW_NEAR_TYPES],
    zw_far_types[ZW_FAR_TYPES];
/* The IETF's two, and our DELEG under its other name. */
extern const struct zw_type zw_ietf_deleg_type, zw_delegparam_type,
    zw_ideleg_type;

/*
 * Types that are read by name, but written and checked as unknown ones: stock
 * servers lack the names, or the codes are for private use.
 */
struct zw_read_only_type {
	uint16_t code;
	struct zw_type type;
};
#define ZW_READ_ONLY_TYPES 2
extern const struct zw_read_only_type zw_read_only_types[ZW_READ_ONLY_TYPES];

/* Each of these fails when there is no further token. */
int zw_parse_token(struct zw_parser *p, struct zw_token *token,
    struct zw_error *e);
/* A token that is not quoted. */
int zw_parse_word(struct zw_parser *p, struct zw_text *word,
    struct zw_error *e);
/* A decimal number up to MAX. */
int zw_parse_number(struct zw_parser *p, uint32_t max, uint32_t *number,
    struct zw_error *e);
/* Appends the wire form of one field. */
int zw_parse_field(struct zw_parser *p, const struct zw_kind *kind,
    struct zw_error *e);
/* Appends the name that WORD stands for. */
int zw_parse_name(struct zw_parser *p, struct zw_text word, struct zw_error *e);
/* zw_type_parse(), which also sets names_deleg. */
bool zw_parse_type(struct zw_parser *p, struct zw_text word, uint16_t *type);
/* Fails with: "WORD" is not WHAT. */
int zw_parse_refuse(struct zw_text word, const char *what, struct zw_error *e);

/* Steps over one field; false if it is malformed. */
bool zw_scan_field(struct zw_scan *s, const struct zw_kind *kind);
/* The step of a field that takes all that is left, at least one octet. */
bool zw_scan_rest(struct zw_scan *s);

#endif
