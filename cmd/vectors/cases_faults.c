/* The faults of zone-break that the RFCs cover, each in a zone of its own. */
#include "vectors/dnssec.h"

/* clang-format off */
#define FAULT(name, ...) { (name), .fault = (name), __VA_ARGS__ }
#define PLAIN(name) { (name), .fault = (name) }
/* With each chain. */
#define BOTH(name, ...) FAULT(name, __VA_ARGS__), \
	{ name "-nsec3", .fault = (name), .chain = ZW_WITH_NSEC3, __VA_ARGS__ }

#define NO_SUB .sub = ZW_SUB_NONE
#define SECURE_SUB .sub = ZW_SUB_SECURE
#define UNSIGNED_SUB .sub = ZW_SUB_UNSIGNED
#define WILD .records = "*.wild A 192.0.2.3"

const struct zw_dnssec_case zw_fault_cases[] = {
	PLAIN("signature-expired"),
	PLAIN("signature-early"),
	PLAIN("signature-reversed"),
	PLAIN("signature-bad"),
	PLAIN("signature-short"),
	PLAIN("signature-spare-bad"),
	PLAIN("data-changed"),
	PLAIN("unsigned"),
	PLAIN("signature-labels"),
	PLAIN("signature-ttl"),
	PLAIN("signature-signer"),
	PLAIN("signature-tag"),
	PLAIN("signature-algorithm"),
	PLAIN("signature-stray"),
	PLAIN("signature-count"),

	{ "dnskey-expired", ZW_RFC(4035, "5.2"),
	    "The RRSIG of the DNSKEY RRset has expired.", "www A",
	    .fault = "signature-expired", .at = "@ DNSKEY" },
	{ "dnskey-bad", ZW_RFC(4035, "5.2"),
	    "The DNSKEY RRset has a wrong signature.", "www A",
	    .fault = "signature-bad", .at = "@ DNSKEY" },
	{ "dnskey-unsigned", ZW_RFC(4035, "5.2"),
	    "The DNSKEY RRset has no RRSIG.", "www A",
	    .fault = "unsigned", .at = "@ DNSKEY" },
	{ "ds-expired", ZW_RFC(4035, "5.2"),
	    "The RRSIG of a child's DS has expired.", "www.sub A",
	    .fault = "signature-expired", .at = "sub DS", SECURE_SUB },
	{ "ds-unsigned", ZW_RFC(4035, "5.2"), "A child's DS has no RRSIG.",
	    "www.sub A", .fault = "unsigned", .at = "sub DS", SECURE_SUB },

	PLAIN("no-keys"),
	PLAIN("key-malformed"),
	PLAIN("key-protocol"),
	PLAIN("key-collision"),
	PLAIN("key-not-zone"),
	PLAIN("key-revoked"),
	PLAIN("sep-unsigned"),
	PLAIN("anchor"),
	PLAIN("algorithm-missing"),
	PLAIN("algorithm-downgrade"),

	FAULT("ds-digest", SECURE_SUB),
	FAULT("ds-tag", SECURE_SUB),
	FAULT("ds-key-algorithm", SECURE_SUB),
	FAULT("ds-unknown-algorithm", SECURE_SUB),
	FAULT("ds-unknown-digest", SECURE_SUB),
	BOTH("ds-stripped", SECURE_SUB),
	PLAIN("orphan-ds"),
	PLAIN("no-ns"),

	PLAIN("no-chain"),
	BOTH("chain-missing", .by_verifier = true),
	BOTH("chain-extra", NO_SUB),
	BOTH("chain-order", NO_SUB),
	BOTH("chain-bitmap", NO_SUB),
	BOTH("chain-hides-type", NO_SUB),
	BOTH("chain-cname", NO_SUB),
	BOTH("chain-dname", NO_SUB),
	BOTH("chain-delegation", NO_SUB),
	BOTH("chain-unsigned", NO_SUB),
	BOTH("chain-signature-bad", NO_SUB),
	FAULT("chain-parameters", .chain = ZW_WITH_NSEC3),
	BOTH("cut-without-ns", UNSIGNED_SUB),
	BOTH("cut-with-soa", UNSIGNED_SUB),

	BOTH("wildcard-forged", NO_SUB),
	FAULT("wildcard-labels", WILD),
	BOTH("wildcard-unproven", WILD),
	BOTH("wildcard-bitmap", WILD),
	BOTH("wildcard-missing", WILD, .by_verifier = true),

	FAULT("opt-out-flag", UNSIGNED_SUB),
	FAULT("opt-out-secure", SECURE_SUB),
	PLAIN("opt-out-data"),

	PLAIN("zonemd-digest"),
	PLAIN("zonemd-serial"),
	PLAIN("zonemd-duplicate"),
	PLAIN("zonemd-missing"),
	PLAIN("cds-key"),
	PLAIN("cds-delete"),
	{ 0 },
};
/* clang-format on */
