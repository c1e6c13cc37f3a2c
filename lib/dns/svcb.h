/*
 * Service parameters (RFC 9460), with ds and dnskeyref
 * (draft-homburg-deleg-incremental-dnssec-00 2).
 */
#ifndef ZW_DNS_SVCB_H
#define ZW_DNS_SVCB_H

#include "dns/field.h"

enum {
	ZW_SVC_MANDATORY,
	ZW_SVC_ALPN,
	ZW_SVC_NO_DEFAULT_ALPN,
	ZW_SVC_PORT,
	ZW_SVC_IPV4HINT,
	ZW_SVC_ECH,
	ZW_SVC_IPV6HINT,
	ZW_SVC_DOHPATH,
	ZW_SVC_OHTTP,
	ZW_SVC_ASSIGNED, /* the first key that may hold anything */
};

/* The RDATA of SVCB, HTTPS and DELEG. */
struct zw_svcb {
	uint16_t priority;
	const uint8_t *target;
	struct zw_bytes params;
};

/* One of a list of parameters.  The value is borrowed. */
struct zw_param {
	uint16_t key;
	struct zw_bytes value;
};

/* Sorts the keys of a mandatory list, which fill B from START on. */
int zw_svc_keys_sort(struct zw_buf *b, size_t start, struct zw_error *e);
/* The next parameter. */
struct zw_param zw_take_param(struct zw_cursor *c);
/* Appends one, unless its VALUE is empty. */
void zw_put_param(struct zw_buf *b, uint16_t key, struct zw_bytes value);

/* These take well-formed RDATA. */
struct zw_svcb zw_svcb_unpack(struct zw_bytes rdata);
/* Whether it has the parameter KEY, and with what value. */
bool zw_svcb_find(const struct zw_svcb *svcb, uint16_t key,
    struct zw_bytes *value);

/* Whether it has a dohpath whose template lacks the variable "dns". */
bool zw_svcb_lacks_dns(struct zw_bytes rdata);

/* Appends one parameter.  VALUE has its escapes, but not its quotes. */
int zw_svc_param_parse(struct zw_parser *p, struct zw_text name,
    struct zw_text value, struct zw_error *e);
/* Orders the parameters from START on by key; a repeat is an error. */
int zw_svc_params_sort(struct zw_parser *p, size_t start, struct zw_error *e);

/* The rules across parameters, for the type table. */
const char *zw_svcb_check(struct zw_bytes rdata, const struct zw_codes *codes);
/* The same for DELEG. */
const char *zw_deleg_check(struct zw_bytes rdata, const struct zw_codes *codes);

/* svcb_value.c: what the value of one key looks like. */
struct zw_svc_key {
	const char *name;
	/* From a value with its escapes undone. */
	int (*parse)(struct zw_parser *p, struct zw_text value,
	    struct zw_error *e);
	bool (*valid)(struct zw_bytes value);
	/* A valid value that is not empty. */
	void (*print)(struct zw_buf *b, struct zw_bytes value,
	    struct zw_style style);
};

/* Describes KEY.  An unknown key has no name, and takes any value. */
const struct zw_svc_key *zw_svc_key_find(const struct zw_codes *codes,
    uint16_t key);
/* Reads a name or keyNNNNN, and says how the value is then written. */
const struct zw_svc_key *zw_svc_key_parse(const struct zw_codes *codes,
    struct zw_text text, uint16_t *key);
/* Appends the name or keyNNNNN, and says how the value is then written. */
const struct zw_svc_key *zw_svc_key_print(struct zw_buf *b,
    struct zw_style style, uint16_t key, bool by_number);

#endif
