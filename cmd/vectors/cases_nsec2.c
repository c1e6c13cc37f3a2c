#include "vectors/cases.h"

static const struct zw_expected nxdomain = { "NXDOMAIN", true, 0, true };
static const struct zw_expected nodata = { "NODATA", true, 0, true };
static const struct zw_expected wildcard = { "WILDCARD", true, 0, true };
static const struct zw_expected referral = { "REFERRAL", true, 0, true };
static const struct zw_expected bogus = { "BOGUS", false, 1, true };

/*
 * The apex, a, b and a.b.c have the hashes of the draft's appendix.  The names
 * are chosen so that each link of a proof serves one purpose.
 */
#define ZONE(file, how)                                                     \
	ZW_NEW_ZONE(file, "example.com."), "add a A 192.0.2.1",             \
	    "add a TXT text", "add b A 192.0.2.2", "add a.b.c A 192.0.2.3", \
	    "add *.w TXT text", "add alias CNAME a",                        \
	    "add d DNAME example.net.", "add sub NS ns.test.",              \
	    "sign-zone nsec2 com-ksk,com-zsk " how
#define PROOF(question)                                                 \
	"in anchor", "digest DS com-ksk", ZONE("zone", ""), "in proof", \
	    "prove example.com. DNSKEY zone", "prove " question " zone"
/* The proof is what comes back for the question, with that code. */
#define SENT(question, code) \
	"respond " question " zone", "splice proof", "code " code
#define DEEP_SENT SENT("x.x.b.c A", "NXDOMAIN")
#define DEEP PROOF("x.x.b.c A")
/* Puts another link for the name a in place of the zone's. */
#define FORGE(owner, params)                                       \
	PROOF("a MX"), "unlink a",                                 \
	    "add " owner " NSEC2 " params " 31323334 " HASH_OF_SUB \
	    " A TXT RRSIG NSEC2",                                  \
	    "sign " owner " NSEC2 com-zsk"
#define HASH_OF_SUB "cebe60bbf3b2d5f81da289593cae0a1e8c593814"
#define HASH_OF_A "bfe6ea21dee9d228889ae11fa58c4bd551d15801"
#define HASH_OF_A_2501 "33585c79d9cd6c8f252fc5c5bf49c52985ae802b"

#define ASK(name, type)                                                      \
	"--check --anchor anchor.zone " name ".example.com. " type " proof." \
	"zone"

static const char exist[] =
    "An empty non-terminal has a signed EXIST and a link of its own, which the "
    "appendix lacks. Without the link, the chain would deny the name.";
static const char encloser[] = "The closest encloser needs its own NSEC2 too, "
			       "which shows that it is no cut and no DNAME.";
static const char no_data[] = "A type is denied by the name's own NSEC2, if "
			      "that lists neither the type nor CNAME.";
static const char expansion[] = "An answer from a wildcard needs the denial of "
				"each name below the closest encloser.";

static const struct zw_case cases[] = {
	{ "nxdomain", "5", &nxdomain,
	    "The draft's four parts: two names and a wildcard are denied, and "
	    "an EXIST shows their encloser.",
	    { DEEP }, { exist, encloser } },
	{ "nxdomain-below-data", "3", &nxdomain,
	    "The closest encloser has data, so it needs no EXIST.",
	    { PROOF("x.a A") }, { encloser }, ASK("x.a", "A") },
	{ "nodata", "2.1.5", &nodata, "The name's link does not list the type.",
	    { PROOF("a MX") }, { no_data }, ASK("a", "MX") },
	{ "odd-name", "4", &nxdomain,
	    "The name has a capital letter and a plus sign.",
	    { PROOF("X+Y A") },
	    { "Before it is hashed, each octet other than a letter, a digit, "
	      "-, _ and * is written as a backslash and three decimal "
	      "digits." },
	    ASK("X+Y", "A") },
	{ "empty-non-terminal", "3", &nodata,
	    "The name has nothing but names below it.", { PROOF("b.c A") },
	    { exist, no_data }, ASK("b.c", "A") },
	{ "wildcard", "5", &wildcard, "The answer is made from a wildcard.",
	    { PROOF("y.x.w TXT") }, { expansion }, ASK("y.x.w", "TXT") },
	{ "unsigned-cut", "2.1.4", &referral, "A delegation has no DS.",
	    { PROOF("www.sub A") },
	    { "An unsigned delegation has a link that lists NS and not DS. "
	      "There is no opt-out." },
	    ASK("www.sub", "A") },

	{ "name-not-denied", "5", &bogus, "No link covers the name itself.",
	    { DEEP, "unlink x.x.b.c", DEEP_SENT }, .reason = "chain-missing" },
	{ "between-not-denied", "5", &bogus,
	    "No link covers the name between it and the closest encloser.",
	    { DEEP, "unlink x.b.c", DEEP_SENT }, .reason = "chain-missing" },
	{ "wildcard-not-denied", "5", &bogus,
	    "No link covers the wildcard at the closest encloser.",
	    { DEEP, "unlink *.b.c", DEEP_SENT }, .reason = "chain-missing" },
	{ "exist-missing", "5", &bogus,
	    "The closest encloser's EXIST is left out.",
	    { DEEP, "drop b.c EXIST", DEEP_SENT }, { exist },
	    .reason = "exist-missing" },
	{ "encloser-link-missing", "5", &bogus,
	    "The closest encloser's own link is left out.",
	    { DEEP, "unlink b.c", DEEP_SENT }, { encloser },
	    .reason = "chain-missing" },
	{ "encloser-is-dname", "5", &bogus,
	    "The closest encloser's link lists DNAME.",
	    { PROOF("d A"), "link x.d zone", "link *.d zone",
		SENT("x.d A", "NXDOMAIN") },
	    { encloser }, ASK("x.d", "A"), .reason = "chain-dname" },
	{ "type-listed", "2.1.5", &bogus,
	    "The name's link lists the type that it is to deny.",
	    { PROOF("a MX"), SENT("a TXT", "NOERROR") }, { no_data },
	    ASK("a", "TXT"), .reason = "chain-bitmap" },
	{ "cname-listed", "2.1.5", &bogus, "The name's link lists CNAME.",
	    { PROOF("a MX"), "unlink a", "link alias zone",
		SENT("alias MX", "NOERROR") },
	    { no_data }, ASK("alias", "MX"), .reason = "chain-cname" },
	{ "expansion-not-denied", "5", &bogus,
	    "An answer from a wildcard comes without the denial of the name.",
	    { PROOF("x.w TXT"), "unlink x.w", SENT("x.w TXT", "NOERROR") },
	    { expansion }, ASK("x.w", "TXT"), .reason = "wildcard-unproven" },
	{ "link-unsigned", "2", &bogus, "The link has no RRSIG.",
	    { PROOF("a MX"), "unsign " HASH_OF_A " NSEC2",
		SENT("a MX", "NOERROR") },
	    { NULL }, ASK("a", "MX"), .reason = "chain-unsigned" },
	{ "mixed-parameters", "2.1.2", &bogus,
	    "The link for the wildcard is from a chain with 100 iterations.",
	    { DEEP, "unlink *.b.c", ZONE("other", "number=100"), "in proof",
		"link *.b.c other number=100", DEEP_SENT },
	    { "A zone has one set of parameters, and a proof that mixes two is "
	      "refused." },
	    .reason = "chain-parameters" },
	{ "reserved-hash", "2.1.1", &bogus, "The link has hash algorithm 2.",
	    { FORGE(HASH_OF_A, "2 200"), SENT("a MX", "NOERROR") }, { NULL },
	    ASK("a", "MX"), .reason = "chain-parameters" },
	{ "too-many-iterations", "6", &bogus, "The link has 2501 iterations.",
	    { FORGE(HASH_OF_A_2501, "1 2501"), "hash a number=2501",
		SENT("a MX", "NOERROR") },
	    { "A validator refuses more than 2500 iterations." },
	    ASK("a", "MX"), .reason = "chain-iterations", .also = &nodata },
};

const struct zw_document zw_nsec2_cases = {
	.name = "nsec2",
	.source = "draft-laurie-dnsext-nsec2v2-00",
	.origin = "example.com.",
	.command = "zone-prove",
	.arguments = ASK("x.x.b.c", "A"),
	.reading =
	    "A name is hashed as lower-case text with its final dot, and the "
	    "salt of four octets is appended. Hash has 8 bits and Iterations "
	    "24, which counts every round. Links are in the order of their "
	    "hashes, under the zone's name, and always list RRSIG and NSEC2. "
	    "NSEC2 and EXIST have the types in the codes of the manifest.",
	.cases = cases,
	.count = ZW_COUNT(cases),
	.rules = &zw_deleg_rules,
};
