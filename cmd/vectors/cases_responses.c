/* Standard DNSSEC with good zones, whose responses are altered on their way. */
#include "vectors/cases.h"

static const struct zw_expected secure = { "Secure", true, 0, true };
static const struct zw_expected insecure = { "Insecure", true, 3, true };
static const struct zw_expected harmless = { "Secure", false, 0, true };
static const struct zw_expected bogus = { "Bogus", false, 1, true };

#define ZONES(chain)                                                           \
	ZW_NEW_PARENT, "digest DS child-ksk",                                  \
	    "sign-zone nsec parent-ksk,parent-zsk", ZW_NEW_CHILD,              \
	    "add alias.child CNAME www.child",                                 \
	    "add old.child DNAME new.child", "add host.new.child A 192.0.2.4", \
	    "add *.wild.child A 192.0.2.3",                                    \
	    "sign-zone " chain " child-ksk,child-zsk"
#define ALTER(question) ZONES("nsec"), "respond " question " child"
#define ASK(name, type) \
	.arguments = ZW_FROM_RESPONSES(name ".child.example. " type)

static const char whole[] =
    "The verdict covers all that a client takes from the response: each alias, "
    "the last RRset and the response code.";
static const char again[] = "A validator asks for an alias's target itself if "
			    "the response proves nothing about it.";

static const struct zw_case cases[] = {
	{ "answer", "5", &secure, "A referral comes before the answer.",
	    { ZONES("nsec") } },
	{ "alias", "5", &secure, "One response has an alias and its target.",
	    { ZONES("nsec") }, ASK("alias", "A") },
	{ "alias-alone", "5", &secure,
	    "The server leaves it to the resolver to follow an alias.",
	    { ALTER("alias.child A"), "omit A" }, { again },
	    ASK("alias", "A") },
	{ "nxdomain", "5.4", &secure, "The name does not exist.",
	    { ZONES("nsec") }, ASK("none", "A") },
	{ "dname-nxdomain", "5.3.1", &secure,
	    "A DNAME leads to a name that does not exist.", { ZONES("nsec") },
	    ASK("none.old", "A"), .source = "RFC 6672" },
	{ "opt-out-wildcard-nodata", "9.2", &insecure,
	    "A wildcard lacks the type, for a name in an opt-out span.",
	    { ZONES("opt-out") }, ASK("a.wild", "MX"), .source = "RFC 5155" },

	{ "stray-record", "3.2.3", &harmless,
	    "The answer section has an unsigned record that no alias leads to.",
	    { ALTER("www.child A"), "insert answer stray.child A 192.0.2.66" },
	    { "Such a record is dropped, and not passed on as secure." },
	    .reason = "record-stray", .also = &bogus },
	{ "dname-proof-short", "5.3.1", &harmless,
	    "After a DNAME, the denial lacks its NSEC. The response for the "
	    "target has it.",
	    { ALTER("none.old.child A"), "omit NSEC" }, { again },
	    ASK("none.old", "A"), .reason = "proof-short", .also = &bogus,
	    .source = "RFC 6672" },
	{ "cname-forged", "3.2.3", &bogus,
	    "An unsigned CNAME and its address stand before the signed answer.",
	    { ALTER("www.child A"), "insert answer stray.child A 192.0.2.66",
		"insert answer www.child CNAME stray.child" },
	    { whole }, .reason = "alias-forged" },
	{ "dname-forged", "5.3.1", &bogus,
	    "An unsigned DNAME, its CNAME and an address stand before the "
	    "signed answer.",
	    { ALTER("host.new.child A"),
		"insert answer host.wild.child A 192.0.2.66",
		"insert answer host.new.child CNAME host.wild.child",
		"insert answer new.child DNAME wild.child" },
	    { whole }, ASK("host.new", "A"), .reason = "alias-forged",
	    .source = "RFC 6672" },
	{ "answer-as-nxdomain", "5.4", &bogus,
	    "A signed answer comes with the code NXDOMAIN.",
	    { ALTER("www.child A"), "code NXDOMAIN" }, { whole },
	    .reason = "code-unproven" },
	{ "nodata-as-nxdomain", "5.4", &bogus,
	    "The denial of a type comes with the code NXDOMAIN.",
	    { ALTER("www.child MX"), "code NXDOMAIN" },
	    { whole, "A validator may correct the code instead." },
	    ASK("www", "MX"), .reason = "code-unproven", .also = &secure },
	{ "nxdomain-as-nodata", "5.4", &bogus,
	    "The denial of a name comes with the code NOERROR.",
	    { ALTER("none.child A"), "code NOERROR" }, { whole },
	    ASK("none", "A"), .reason = "code-unproven" },
	{ "opt-out-wildcard-as-nxdomain", "8.4", &bogus,
	    "Under opt-out, the code is NXDOMAIN although the proof shows a "
	    "wildcard.",
	    { ZONES("opt-out"), "respond a.wild.child MX child",
		"code NXDOMAIN" },
	    ASK("a.wild", "MX"), .reason = "code-unproven",
	    .source = "RFC 5155" },
	{ "opt-out-wildcard-denied", "8.7", &bogus,
	    "Under opt-out, the denial of another type is replayed for one "
	    "that the wildcard has.",
	    { ZONES("opt-out"), "respond a.wild.child MX child",
		"relabel a.wild.child A" },
	    ASK("a.wild", "A"), .reason = "wildcard-bitmap",
	    .source = "RFC 5155" },
};

const struct zw_document zw_response_cases = {
	.name = "responses",
	.source = "RFC 4035",
	.origin = "example.",
	.command = "deleg-validate",
	.arguments = ZW_FROM_RESPONSES("www.child.example. A"),
	.reading =
	    "The validator has only the responses. To ask again brings the "
	    "same one.",
	.cases = cases,
	.count = ZW_COUNT(cases),
	.rules = &zw_deleg_rules,
};
