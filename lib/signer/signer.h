/* The engine of so-signzone and zone-sign. */
#ifndef ZW_SIGNER_SIGNER_H
#define ZW_SIGNER_SIGNER_H

#include "base/output.h"
#include "denial/denial.h"
#include "sigonly/select.h"

/* For numbers that the user may leave out. */
#define ZW_UNSET (-1)

enum zw_serial_policy {
	ZW_SERIAL_DEFAULT,
	ZW_SERIAL_KEEP,
	ZW_SERIAL_INCREMENT,
	ZW_SERIAL_DATE,
	ZW_SERIAL_UNIXTIME,
	ZW_SERIAL_GIVEN,
};

/* zone-sign(1) and so-signzone(1) say what each of these means. */
struct zw_sign_options {
	struct zw_input input;
	enum zw_form form;

	const char *const *keys,
	    *const *ref_keys; /* NULL-terminated, or NULL */
	const char *key_dir, *keyset;
	bool no_ksk, cds, verify;
	int64_t dnskey_ttl;
	unsigned zonemd; /* a set of hashes, as in zonemd.h */

	int64_t inception, expiration;
	uint32_t jitter;
	enum zw_serial_policy serial_policy;
	uint32_t serial;

	const char *previous;
	int64_t refresh;
	double max_shrink; /* in per cent */

	bool signature_only, fragment;
	struct zw_selection selection;

	enum zw_chain_kind chain; /* none: as before */
	bool opt_out;
	const char *salt;
	int64_t iterations;
};

/* The defaults, which sign nothing: they have no input and no keys. */
void zw_sign_options_init(struct zw_sign_options *options, int64_t now);

/* Returns 1, with E set and nothing written, when the zone shrank too much. */
int zw_sign_zone(const struct zw_ctx *ctx,
    const struct zw_sign_options *options, struct zw_output *out,
    struct zw_error *e);

#endif
