/* Referrals with the DELEG of the IETF's working group. */
#include "vectors/cases.h"

static const struct zw_expected secure = { "Secure", true, 0, true };
static const struct zw_expected insecure = { "Insecure", true, 3, true };
static const struct zw_expected unnoticed = { "Secure", false, 0, true };
static const struct zw_expected bogus = { "Bogus", false, 1, true };

#define PARENT(ksk, chain, ...)                                           \
	"in anchor", "digest DS " ksk, ZW_NEW_ZONE("parent", "example."), \
	    __VA_ARGS__, "sign-zone " chain " " ksk ",parent-zsk"
#define ADT(chain, ...) PARENT("parent-adt", chain, __VA_ARGS__)
#define NO_ADT(chain, ...) PARENT("parent-ksk", chain, __VA_ARGS__)
#define NS "add child NS ns.test."
#define DS "digest DS child-ksk"
#define DELEG "add child IETF-DELEG server-ipv4=192.0.2.53"
#define CHILD ZW_NEW_CHILD, "sign-zone nsec child-ksk,child-zsk"
#define REFERRAL "respond www.child A parent"
#define STRIP "omit IETF-DELEG", "insert authority child NS ns.test."
#define FORGE "insert authority child IETF-DELEG server-ipv4=192.0.2.66"

#define DELEG_DRAFT .source = "draft-ietf-deleg-11"

static const char ignored[] = "A response that must be ignored is the only one "
			      "to be had, so the answer is Bogus.";

static const struct zw_case cases[] = {
	{ "beside-ns", "6.2", &secure, "The cut has a DELEG, an NS and a DS.",
	    { ADT("nsec", NS, DELEG, DS), CHILD } },
	{ "alone", "5.3", &secure, "The cut has a DELEG and a DS, and no NS.",
	    { ADT("nsec", DELEG, DS), CHILD }, DELEG_DRAFT },
	{ "nsec3", "6.2", &secure, "The same, in a parent with NSEC3.",
	    { ADT("nsec3", DELEG, DS), CHILD } },
	{ "absent", "6.2", &secure,
	    "Beside the DS, an NSEC proves that the cut has no DELEG.",
	    { ADT("nsec", NS, DS), CHILD } },
	{ "without-adt", "6.2", &secure,
	    "No key of the parent has the ADT flag.",
	    { NO_ADT("nsec", NS, DELEG, DS), CHILD } },
	{ "no-ds", "6.4", &insecure,
	    "The NSEC of a cut lists DELEG, and neither NS nor DS.",
	    { ADT("nsec", DELEG), ZW_NEW_CHILD } },
	{ "opt-out", "6.4", &insecure,
	    "A cut with a DELEG and no DS has its NSEC3 despite opt-out.",
	    { ADT("opt-out", DELEG), ZW_NEW_CHILD } },
	{ "asked-for", "4.2", &secure, "The parent answers for the DELEG.",
	    { ADT("nsec", DELEG, DS), CHILD },
	    .arguments = ZW_FROM_RESPONSES("child.example. IETF-DELEG") },
	{ "delegparam", "3.3", &secure,
	    "The DELEGPARAM that a DELEG names is ordinary data.",
	    { ADT("nsec", "add child IETF-DELEG include-delegparam=servers", DS,
		  "add servers DELEGPARAM server-name=ns.test."),
		CHILD },
	    .arguments = ZW_FROM_RESPONSES("servers.example. DELEGPARAM"),
	    DELEG_DRAFT },
	{ "first-without-de", "4.1", &secure,
	    "A query without DE gets NXDOMAIN below a cut that has no NS. With "
	    "DE it gets the referral.",
	    { ADT("nsec", DELEG, DS), CHILD, REFERRAL " form=plain" } },

	{ "stripped", "6.2", &bogus,
	    "An NS has replaced the DELEG, which the NSEC lists.",
	    { ADT("nsec", NS, DELEG, DS), CHILD, REFERRAL, STRIP }, { ignored },
	    .reason = "deleg-stripped" },
	{ "stripped-nsec3", "6.2", &bogus, "The same, in a parent with NSEC3.",
	    { ADT("nsec3", NS, DELEG, DS), CHILD, REFERRAL, STRIP },
	    { ignored }, .reason = "deleg-stripped" },
	{ "stripped-with-proof", "8.2.1", &bogus,
	    "An NS has replaced the DELEG and the NSEC.",
	    { ADT("nsec", NS, DELEG, DS), CHILD, REFERRAL, STRIP, "omit NSEC" },
	    { ignored }, .reason = "chain-missing" },
	{ "stripped-without-adt", "8.2.1", &unnoticed,
	    "The same goes unnoticed where no key has the ADT flag.",
	    { NO_ADT("nsec", NS, DELEG, DS), CHILD, REFERRAL, STRIP,
		"omit NSEC" },
	    .reason = "deleg-stripped" },
	{ "forged", "8.3", &bogus,
	    "A record was added to the signed DELEG RRset.",
	    { ADT("nsec", NS, DELEG, DS), CHILD, REFERRAL, FORGE },
	    .reason = "signature-bad" },
	{ "injected", "8.3", &bogus,
	    "An unsigned DELEG was added to the referral to an unsigned child.",
	    { NO_ADT("nsec", NS), ZW_NEW_CHILD, REFERRAL, FORGE },
	    .reason = "unsigned" },
	{ "de-stripped", "8.4", &bogus,
	    "Each query has lost its DE flag, and the NXDOMAIN rests on the "
	    "NSEC of the cut.",
	    { ADT("nsec", DELEG, DS), REFERRAL " form=plain",
		"relabel www.child A", "respond child DNSKEY parent form=plain",
		"relabel child DNSKEY" },
	    .reason = "chain-delegation" },
};

const struct zw_document zw_ietf_deleg_cases = {
	.name = "ietf-deleg",
	.source = "draft-ietf-dnsop-delext-10",
	.origin = "example.",
	.command = "deleg-validate",
	.arguments = ZW_FROM_RESPONSES("www.child.example. A"),
	.reading =
	    "The types are IETF-DELEG and DELEGPARAM in the codes of the "
	    "manifest, which also has the bits of the flags ADT and DE.",
	.cases = cases,
	.count = ZW_COUNT(cases),
	.rules = &zw_deleg_rules,
	.has_de = true,
};
