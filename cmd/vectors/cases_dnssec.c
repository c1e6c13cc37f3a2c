/* Standard DNSSEC: algorithms, keys, answers, denials, times and ZONEMD. */
#include "base/clock.h"
#include "vectors/dnssec.h"

#define YEAR (365 * ZW_DAY)
#define Y2026 INT64_C(1767225600)
#define Y2038 (INT64_C(1) << 31)
#define Y2106 (INT64_C(1) << 32)

#define NSEC3 .chain = ZW_WITH_NSEC3
#define OPT_OUT .chain = ZW_WITH_OPT_OUT
/* One key does everything. */
#define ONLY(key) .keys = { key, key, key, key }
#define DS(list) .keys = { list, "ksk zsk", "ksk", "zsk" }
/* A validator may have given up SHA-1 (RFC 8624 3.1), or never had Ed448. */
#define OPTIONAL(ede) \
	.expected = { ZW_STATUS_SECURE, { ede }, ZW_STATUS_INSECURE }
#define ANY (ZW_STATUS_SECURE | ZW_STATUS_INSECURE | ZW_STATUS_BOGUS)
#define ITERATIONS(count, verdict)                                        \
	"nowhere A", { ZW_STATUS_##verdict, { ZW_EDE_ITERATIONS }, ANY }, \
	    NSEC3, .iterations = (count)
/* The same case with each chain. */
#define BOTH(name, nsec, nsec3, ...)                                 \
	{ name, "RFC 4035", nsec, __VA_ARGS__ },                     \
	{                                                            \
		name "-nsec3", "RFC 5155", nsec3, __VA_ARGS__, NSEC3 \
	}

#define WILD .records = "*.wild A 192.0.2.3"
/* Enough that "nowhere" and "*" are in different spans of an NSEC3 chain. */
#define SPANS .records = "$GENERATE 1-8 h$ A 192.0.2.4"
#define TEN(x) x x x x x x x x x x
#define ZEROS16 "00000000000000000000000000000000"
#define SHA384 "@ ZONEMD 1 1 1 " ZEROS16 ZEROS16 ZEROS16 "\n"
#define SHA512 "@ ZONEMD 1 1 2 " ZEROS16 ZEROS16 ZEROS16 ZEROS16 "\n"
#define SALT85 ZEROS16 ZEROS16 ZEROS16 ZEROS16 ZEROS16 "0123456789"

/* Signatures from FIRST to LAST days after the time AT. */
#define AROUND(at, first, last) \
	.clock = (at), .from = (first)*ZW_DAY, .until = (last)*ZW_DAY
#define EXPIRED ZW_BOGUS("signature-expired", ZW_EDE_EXPIRED)
#define EARLY ZW_BOGUS("signature-early", ZW_EDE_EARLY)
#define WRAP(year, at, what)                                                   \
	{ "time-" year "-before", ZW_RFC(4034, "3.1.5"),                       \
		"Just before " what ", the RRSIGs expire after it.",           \
		AROUND((at)-600, -7, 7) },                                     \
	    { "time-" year "-after", ZW_RFC(4034, "3.1.5"),                    \
		    "Just after " what ", the RRSIGs began before it.",        \
		    AROUND((at) + 600, -7, 7) },                               \
	    { "time-" year "-expired", ZW_RFC(4034, "3.1.5"),                  \
		    "Just after " what ", the RRSIGs expired before it.",      \
		    EXPIRED, AROUND((at) + 600, -30, -7) },                    \
	{                                                                      \
		"time-" year "-early", ZW_RFC(4034, "3.1.5"),                  \
		    "Just before " what ", the RRSIGs begin after it.", EARLY, \
		    AROUND((at)-600, 7, 30)                                    \
	}

/* clang-format off */
const struct zw_dnssec_case zw_plain_cases[] = {
	/* A new algorithm is a row here, and its key one in keys.c. */
	{ "rsasha1", ZW_RFC(3110, "3"), "Algorithm 5, with 1024 bits.",
	    OPTIONAL(ZW_EDE_ALGORITHM), ONLY("rsasha1") },
	{ "rsasha1-nsec3", ZW_RFC(5155, "2"), "Algorithm 7, with 1024 bits.",
	    "nowhere A", OPTIONAL(ZW_EDE_ALGORITHM), ONLY("rsasha1-nsec3"), NSEC3 },
	{ "rsasha256", ZW_RFC(5702, "3.1"),
	    "Algorithm 8, with a KSK of 2048 bits and a ZSK of 1024.",
	    .keys = { "rsasha256", "rsasha256 rsasha256-zsk", "rsasha256",
		"rsasha256-zsk" } },
	{ "rsasha512", ZW_RFC(5702, "3.2"), "Algorithm 10, with 2048 bits.",
	    ONLY("rsasha512") },
	{ "ecdsap256", ZW_RFC(6605, "4"), "Algorithm 13, with a KSK and a ZSK." },
	{ "ecdsap384", ZW_RFC(6605, "4"), "Algorithm 14.", ONLY("p384") },
	{ "ed25519", ZW_RFC(8080, "4"), "Algorithm 15.", ONLY("ed25519") },
	{ "ed448", ZW_RFC(8080, "4"), "Algorithm 16.",
	    OPTIONAL(ZW_EDE_ALGORITHM), ONLY("ed448") },
	{ "mldsa44", "draft-westerbaan-dnssec-mldsa-02", "4", "ML-DSA-44, whose answers need TCP.",
	    OPTIONAL(ZW_EDE_ALGORITHM), ONLY("mldsa44") },
	{ "two-algorithms", ZW_RFC(4035, "2.2"),
	    "The DS has algorithms 13 and 15, and both sign everything.",
	    .keys = { "ksk ed25519", "ksk ed25519", "ksk ed25519", "ksk ed25519" } },
	{ "one-of-two-algorithms", ZW_RFC(6840, "5.11"),
	    "The DS has algorithms 13 and 15, but only 13 signs the data.",
	    .reason = "algorithm-missing",
	    .keys = { "ksk ed25519", "ksk ed25519", "ksk ed25519", "ksk" } },
	{ "bad-rsasha256", .fault = "signature-bad", ONLY("rsasha256") },
	{ "bad-rsasha512", .fault = "signature-bad", ONLY("rsasha512") },
	{ "bad-ecdsap384", .fault = "signature-bad", ONLY("p384") },
	{ "bad-ed25519", .fault = "signature-bad", ONLY("ed25519") },
	{ "bad-rsasha1", .fault = "signature-bad", ONLY("rsasha1"),
	    .expected = { ZW_STATUS_BOGUS, { ZW_EDE_BOGUS, ZW_EDE_ALGORITHM },
		ZW_STATUS_INSECURE } },
	{ "bad-ed448", .fault = "signature-bad", ONLY("ed448"),
	    .expected = { ZW_STATUS_BOGUS, { ZW_EDE_BOGUS, ZW_EDE_ALGORITHM },
		ZW_STATUS_INSECURE } },
	{ "bad-mldsa44", .fault = "signature-bad", ONLY("mldsa44"),
	    .expected = { ZW_STATUS_BOGUS, { ZW_EDE_BOGUS, ZW_EDE_ALGORITHM },
		ZW_STATUS_INSECURE } },

	{ "digest-sha1", ZW_RFC(4034, "5.1.4"), "The DS has digest type 1.",
	    OPTIONAL(ZW_EDE_DIGEST), DS("ksk/1") },
	{ "digest-sha256", ZW_RFC(4509, "2"), "The DS has digest type 2.",
	    DS("ksk/2") },
	{ "digest-sha384", ZW_RFC(6605, "2"), "The DS has digest type 4.",
	    DS("ksk/4") },
	{ "digest-all", ZW_RFC(4509, "3"), "One key has a DS of each type.",
	    DS("ksk/1 ksk/2 ksk/4") },
	{ "digest-unknown-beside", ZW_RFC(6840, "5.2"),
	    "A DS of an unassigned digest type stands beside a good one.",
	    DS("ksk ksk/100") },
	{ "digest-unknown-algorithm-beside", ZW_RFC(4035, "5.2"),
	    "A DS of an unassigned algorithm stands beside a good one.",
	    DS("ksk ksk2?") },
	{ "digest-unknown-beside-wrong", ZW_RFC(6840, "5.2"),
	    "A DS of an unassigned digest type stands beside a wrong one.",
	    ZW_BOGUS("ds-digest", ZW_EDE_NO_DNSKEY, ZW_EDE_BOGUS),
	    DS("ksk! ksk/100") },
	{ "digest-downgrade", ZW_RFC(4509, "3"),
	    "The SHA-1 digest is right and the SHA-256 one, which should prevail, "
	    "is wrong.",
	    .expected = { ZW_STATUS_BOGUS, { ZW_EDE_NO_DNSKEY, ZW_EDE_BOGUS },
		ZW_STATUS_SECURE },
	    .reason = "ds-digest", DS("ksk/1 ksk/2!") },

	{ "key-without-sep", ZW_RFC(6840, "6.2"),
	    "The DS is for a key without the SEP flag.", ONLY("zsk") },
	{ "key-reserved-flags", ZW_RFC(4034, "2.1.1"),
	    "The only key has reserved flags set, which are to be ignored.",
	    ONLY("reserved") },
	{ "key-ds-not-zone", ZW_RFC(4035, "5.2"),
	    "The DS is for a key without the Zone Key flag.",
	    ZW_BOGUS("key-not-zone", ZW_EDE_NO_ZONE_FLAG, ZW_EDE_NO_DNSKEY),
	    .keys = { "not-zone", "not-zone zsk", "not-zone", "zsk" } },
	{ "same-tag-one", ZW_RFC(4035, "5.3.1"),
	    "Two ZSKs have one tag, and one of them signs.",
	    .keys = { "ed25519", "ed25519 same-tag1 same-tag2", "ed25519",
		"same-tag1" } },
	{ "same-tag-other", ZW_RFC(4035, "5.3.1"),
	    "Two ZSKs have one tag, and the other of them signs.",
	    .keys = { "ed25519", "ed25519 same-tag1 same-tag2", "ed25519",
		"same-tag2" } },
	{ "same-tag-ds-one", ZW_RFC(4035, "5.2"),
	    "Two keys have the tag in the DS, which is for one of them.",
	    .keys = { "same-tag1", "same-tag1 same-tag2", "same-tag1", "same-tag1" } },
	{ "same-tag-ds-other", ZW_RFC(4035, "5.2"),
	    "Two keys have the tag in the DS, which is for the other of them.",
	    .keys = { "same-tag2", "same-tag1 same-tag2", "same-tag2", "same-tag2" } },
	{ "same-tag-impostor", ZW_RFC(4035, "5.2"),
	    "The key that signs has the tag in the DS, but not its digest.",
	    ZW_BOGUS("sep-unsigned", ZW_EDE_BOGUS),
	    .keys = { "same-tag1", "same-tag1 same-tag2", "same-tag2", "same-tag2" } },

	{ "rrset-order", ZW_RFC(4034, "6.3"),
	    "The RRset's order by octets is not its order by length.", "www TXT",
	    .records = "www TXT b\nwww TXT a a\nwww TXT a\nwww TXT \"\"" },
	{ "rdata-case", ZW_RFC(4034, "6.2"),
	    "Owner and exchange have capitals, and are signed in lower case.",
	    "mIXed MX", .records = "MixeD MX 10 WWW" },
	{ "rdata-case-kept", ZW_RFC(3597, "7"),
	    "A name in an unknown type has capitals, and is signed as it is.",
	    "www TYPE4711", .records = "www TYPE4711 \\# 5 0357575700" },
	{ "name-octets", ZW_RFC(4034, "6.1"),
	    "The denial is between names with the octets 1 and 200.", "zz A",
	    .records = "\\001 A 192.0.2.4\n\\200 A 192.0.2.4" },

	BOTH("nxdomain", "3.1.3.2", "8.4", "The name does not exist.",
	    "nowhere A"),
	BOTH("nxdomain-deep", "3.1.3.2", "8.3",
	    "The name is two labels below its closest encloser.", "a.b.www A"),
	BOTH("nodata", "3.1.3.1", "8.5", "The name lacks the type.", "www TXT"),
	BOTH("nodata-window", "3.1.3.1", "8.5",
	    "The name has type 257, and lacks 513 in the next window.",
	    "www TYPE513", .records = "www CAA 0 issue \";\""),
	BOTH("empty-non-terminal", "3.1.3.2", "8.5",
	    "The name exists only since one below it does.", "empty A",
	    .records = "host.empty A 192.0.2.4"),
	BOTH("below-empty-non-terminal", "3.1.3.2", "8.4",
	    "The closest encloser is an empty non-terminal.", "other.empty A",
	    .records = "host.empty A 192.0.2.4"),
	BOTH("wildcard", "5.3.4", "8.8", "A wildcard answers.", "a.wild A", WILD),
	BOTH("wildcard-deep", "5.3.4", "8.8",
	    "A wildcard answers for three labels.", "a.b.c.wild A", WILD),
	BOTH("wildcard-nodata", "3.1.3.4", "8.7", "A wildcard lacks the type.",
	    "a.wild TXT", WILD),
	BOTH("wildcard-itself", "5.3.2", "8.8",
	    "The question is for the wildcard's own name.", "*.wild A", WILD),
	BOTH("wildcard-blocked", "3.1.3.2", "8.4",
	    "An empty non-terminal keeps a wildcard from answering.",
	    "a.empty.wild A",
	    .records = "*.wild A 192.0.2.3\nhost.empty.wild A 192.0.2.4"),
	BOTH("wildcard-cname", "5.3.4", "8.8", "A wildcard is an alias.",
	    "a.wild A", .records = "*.wild CNAME www"),
	BOTH("cname-nxdomain", "3.1.3.2", "8.4",
	    "An alias leads to a name that does not exist.", "alias A",
	    .records = "alias CNAME nowhere"),
	{ "cut-secure", ZW_RFC(4035, "5.2"), "A child has a DS.", "www.sub A",
	    .sub = ZW_SUB_SECURE },
	{ "cut-secure-nsec3", ZW_RFC(4035, "5.2"), "A child has a DS.", "www.sub A",
	    .sub = ZW_SUB_SECURE, NSEC3 },
	BOTH("cut-insecure", "5.2", "8.9", "A child has no DS, and is unsigned.",
	    "www.sub A", ZW_INSECURE(0), .sub = ZW_SUB_UNSIGNED),
	BOTH("cut-no-ds", "3.1.4.1", "8.6",
	    "The parent denies an insecure child's DS.", "sub DS",
	    .sub = ZW_SUB_UNSIGNED),
	{ "cut-island", ZW_RFC(4035, "5.1"), "A child is signed, but has no DS.",
	    "www.sub A", ZW_INSECURE(0), .sub = ZW_SUB_ISLAND },
	{ "cut-ds", ZW_RFC(4035, "3.1.4.1"), "The parent answers for the DS.",
	    "sub DS", .sub = ZW_SUB_SECURE },

	{ "cname", ZW_RFC(4035, "2.5"), "Two aliases lead to the answer.",
	    "alias A", .records = "alias CNAME next\nnext CNAME www" },
	{ "cname-nodata", ZW_RFC(4035, "3.1.3.1"),
	    "An alias leads to a name that lacks the type.", "alias TXT",
	    .records = "alias CNAME www" },
	{ "cname-to-insecure", ZW_RFC(4035, "3.2.3"),
	    "An alias leads into an unsigned zone.", "alias A", ZW_INSECURE(0),
	    .records = "alias CNAME www.sub", .sub = ZW_SUB_UNSIGNED },
	{ "cname-bad", ZW_RFC(4035, "5.3.3"),
	    "An alias with a wrong signature leads to a good answer.", "alias A",
	    .fault = "signature-bad", .at = "alias CNAME",
	    .records = "alias CNAME www" },
	{ "cname-to-bad", ZW_RFC(4035, "5.3.3"),
	    "A good alias leads to an answer with a wrong signature.", "alias A",
	    .fault = "signature-bad", .records = "alias CNAME www" },
	{ "dname", ZW_RFC(6672, "5.3.1"),
	    "A signed DNAME vouches for the unsigned CNAME that is made from it.",
	    "host.old A", .records = "old DNAME new\nhost.new A 192.0.2.4" },
	{ "dname-nxdomain", ZW_RFC(6672, "5.3.1"),
	    "A DNAME leads to a name that does not exist.", "nowhere.old A",
	    .records = "old DNAME new\nhost.new A 192.0.2.4", NSEC3 },
	{ "dname-owner", ZW_RFC(6672, "2.3"),
	    "A DNAME does not apply to its own name.", "old A",
	    .records = "old DNAME new" },
	{ "dname-unsigned", ZW_RFC(6672, "5.3.1"), "The DNAME has no RRSIG.",
	    "host.old A", .fault = "unsigned", .at = "old DNAME",
	    .records = "old DNAME new\nhost.new A 192.0.2.4" },

	{ "nsec3-salt", ZW_RFC(5155, "5"), "The chain has a salt of four octets.",
	    "nowhere A", NSEC3, .salt = "aabbccdd" },
	{ "nsec3-salt-longest", ZW_RFC(5155, "3.1.4"),
	    "The chain has a salt of 255 octets.", "nowhere A", NSEC3,
	    .salt = SALT85 SALT85 SALT85 },
	{ "nsec3-iterations-12", ZW_RFC(9276, "3.2"),
	    "The chain has a salt and 12 more iterations.", ITERATIONS(12, SECURE),
	    .salt = "aabbccdd" },
	{ "nsec3-iterations-500", ZW_RFC(9276, "3.2"),
	    "The chain has 500 more iterations, which most validators decline.",
	    ITERATIONS(500, INSECURE), .reason = "chain-iterations" },
	{ "nsec3-iterations-deep", ZW_RFC(9276, "3.2"),
	    "The chain has 2500 more iterations, and the name has over 100 labels to "
	    "hash.", TEN(TEN("a.")) ITERATIONS(2500, INSECURE),
	    .reason = "chain-iterations" },
	{ "opt-out-answer", ZW_RFC(5155, "6"), "Opt-out leaves data secure.",
	    OPT_OUT, .sub = ZW_SUB_UNSIGNED },
	{ "opt-out-nodata", ZW_RFC(5155, "8.5"),
	    "A name's own record denies a type, whatever its flag.", "www TXT",
	    OPT_OUT },
	{ "opt-out-nxdomain", ZW_RFC(5155, "9.2"),
	    "An opt-out span cannot prove that a name is absent.", "nowhere A",
	    ZW_INSECURE(0), OPT_OUT },
	{ "opt-out-next-closer", ZW_RFC(5155, "9.2"),
	    "Only the NSEC3 that covers the next closer name has Opt-Out.",
	    "nowhere A", ZW_INSECURE(0), NSEC3, SPANS, .opts_out = "nowhere" },
	{ "opt-out-elsewhere", ZW_RFC(5155, "9.2"),
	    "Only the NSEC3 that covers the wildcard has Opt-Out.", "nowhere A",
	    NSEC3, SPANS, .opts_out = "*" },
	{ "opt-out-wildcard", ZW_RFC(5155, "9.2"),
	    "A wildcard answers for a name in an opt-out span.", "a.wild A",
	    ZW_INSECURE(0), OPT_OUT, WILD },
	{ "opt-out-cut", ZW_RFC(5155, "8.9"),
	    "An unsigned child lies in an opt-out span.", "www.sub A",
	    ZW_INSECURE(0), OPT_OUT, .sub = ZW_SUB_UNSIGNED },
	{ "opt-out-no-ds", ZW_RFC(5155, "8.6"),
	    "An opt-out span stands for the denial of a DS.", "sub DS",
	    ZW_INSECURE(0), OPT_OUT, .sub = ZW_SUB_UNSIGNED },
	{ "opt-out-cut-secure", ZW_RFC(5155, "6"),
	    "A child with a DS is in the chain despite opt-out.", "www.sub A",
	    OPT_OUT, .sub = ZW_SUB_SECURE },

	{ "time-far-ahead", ZW_RFC(4034, "3.1.5"),
	    "The RRSIGs last 60 more years, across 2038 or 2106.",
	    .from = -ZW_HOUR, .until = 60 * YEAR },
	{ "time-far-back", ZW_RFC(4034, "3.1.5"),
	    "The RRSIGs began 60 years ago, which before 2030 wraps round to "
	    "before 2106.",
	    .from = -60 * YEAR, .until = 30 * ZW_DAY },
	{ "time-too-far-ahead", ZW_RFC(4034, "3.1.5"),
	    "The RRSIGs should last 70 more years, and so expired 66 years ago.",
	    ZW_BOGUS("signature-expired", ZW_EDE_REVERSED, ZW_EDE_EXPIRED),
	    .from = -ZW_HOUR, .until = 70 * YEAR },
	{ "time-first-second", ZW_RFC(4035, "5.3.1"), "The RRSIGs begin just now.",
	    AROUND(Y2026, 0, 30) },
	{ "time-last-second", ZW_RFC(4035, "5.3.1"), "The RRSIGs expire just now.",
	    AROUND(Y2026, -30, 0) },
	WRAP("2038", Y2038, "2^31 seconds since 1970"),
	WRAP("2106", Y2106, "2^32 seconds since 1970"),

	{ "zonemd-sha384", ZW_RFC(8976, "3"), "The zone has a SHA-384 digest.",
	    "@ ZONEMD", .records = SHA384 },
	{ "zonemd-sha512", ZW_RFC(8976, "3"),
	    "The zone has a SHA-512 digest, and NSEC3.", "@ ZONEMD",
	    .records = SHA512, NSEC3 },
	{ "zonemd-several", ZW_RFC(8976, "3.3.1"),
	    "The zone has both digests, one of a private scheme, and glue.",
	    "@ ZONEMD", .sub = ZW_SUB_UNSIGNED,
	    .records = SHA384 SHA512 "@ ZONEMD 1 240 1 " ZEROS16 ZEROS16 ZEROS16
		"\nglue.sub A 192.0.2.4" },
	{ 0 },
};
/* clang-format on */
