#include "vectors/cases.h"

static const struct zw_expected secure = { "Secure", true, 0, true };
static const struct zw_expected insecure = { "Insecure", false, 3, true };
static const struct zw_expected bogus = { "Bogus", false, 1, true };

#define PARENT(...) \
	ZW_NEW_PARENT, __VA_ARGS__, "sign-zone nsec parent-ksk,parent-zsk"
#define DELEG(rdata) "add child._deleg DELEG " rdata
#define DS(keys, rdata) "add-ds child._deleg DELEG " keys " " rdata
#define CHILD ZW_NEW_CHILD, "sign-zone nsec child-ksk,child-zsk"
#define CHILD_BY(key) ZW_NEW_CHILD, "sign-zone ref " key
/* The key set is in a second child, which the further steps link. */
#define FAR(how, ...)                                                         \
	PARENT(DELEG("1 ns.test. dnskeyref=keys.far"), "add far NS ns.test.", \
	    __VA_ARGS__),                                                     \
	    ZW_NEW_ZONE("far", "far"), "publish operator-far",                \
	    "sign-zone " how, CHILD_BY("operator-far")

#define ASK "--anchor anchor.zone www.child.example. A parent.zone child.zone"

static const char digest[] =
    "Against the draft's wording, a ds item hashes the child's name as a DS "
    "does, and not the owner of the DELEG.";
static const char flags[] = "A key off the apex has flags 0, and its tag is "
			    "that of the key as it is published.";
static const char priority[] =
    "The highest priority is the lowest number that offers a supported key. "
    "Later ones are no fallback when validation fails.";
static const char alias[] = "Keys count on the alias record at the delegation, "
			    "and never in what it points to.";

static const struct zw_case cases[] = {
	{ "ds", "2.1", &secure, "One record has a server, a hint and a ds.",
	    { PARENT(DS("child-ksk", "1 ns.test. ipv4hint=192.0.2.53")),
		CHILD },
	    { digest } },
	{ "ds-list", "5.2", &secure,
	    "Beside an alias, a record without a server has two ds items. The "
	    "second fits.",
	    { PARENT(DELEG("0 operator.test."),
		  DS("child-spare,child-ksk", "1 .")),
		CHILD },
	    { digest } },
	{ "ds-on-alias", "2", &secure, "The ds is on a record in AliasMode.",
	    { PARENT(DS("child-ksk", "0 operator.test.")), CHILD },
	    { digest, alias } },
	{ "algorithm-fallback", "4", &secure,
	    "The validator supports only algorithm 13, and priority 1 has only "
	    "15.",
	    { PARENT(DS("child-ed25519", "1 ns.test."),
		  DS("child-ksk", "2 ns.test.")),
		CHILD },
	    { digest, priority }, "--algorithms 13 " ASK },
	{ "dnskeyref", "2.2", &secure,
	    "A key set in the parent signs a child that has no keys of its "
	    "own.",
	    { PARENT(DELEG("1 ns.test. dnskeyref=a"), "publish operator-a"),
		CHILD_BY("operator-a") },
	    { flags } },
	{ "two-operators", "5.4", &secure,
	    "Two records of one priority name a key set each. The second "
	    "signs.",
	    { PARENT(DELEG("1 ns.a dnskeyref=a"), DELEG("1 ns.b dnskeyref=b"),
		  "publish operator-a,operator-b"),
		CHILD_BY("operator-b") },
	    { flags, priority } },
	{ "dnskeyref-elsewhere", "3", &secure,
	    "The key set is in another zone, which a DS secures.",
	    { FAR("nsec far-ksk", "digest DS far-ksk") }, { flags },
	    ASK " far.zone" },
	{ "dnskeyref-cname", "3", &secure, "A CNAME leads to the key set.",
	    { PARENT(DELEG("1 ns.test. dnskeyref=keys"), "add keys CNAME a",
		  "publish operator-a"),
		CHILD_BY("operator-a") },
	    { flags,
		"The Signer's Name may be the listed name or the final "
		"one." } },
	{ "legacy", "3", &secure,
	    "NSEC proves that there is no DELEG, and a DS fits.",
	    { PARENT("digest DS child-ksk"), CHILD },
	    { "The validator does go on with DS, as it may." } },
	{ "legacy-wildcard", "3", &secure,
	    "A wildcard DELEG says \"0 .\", and a DS fits.",
	    { PARENT("add *._deleg DELEG 0 .", "digest DS child-ksk"), CHILD },
	    { "Against the draft's wording, a set that is only \"0 .\" counts "
	      "as no DELEG, or it would make every legacy child insecure." } },

	{ "ds-other-key", "3", &bogus,
	    "The ds is for a key that the child does not have.",
	    { PARENT(DS("child-spare", "1 ns.test.")), CHILD }, { digest },
	    .reason = "anchor" },
	{ "ds-other-owner", "2.1", &bogus,
	    "The ds hashes the owner of the DELEG.",
	    { PARENT(DS("child-ksk as=child._deleg", "1 ns.test.")), CHILD },
	    { digest }, .reason = "ds-digest" },
	{ "ds-record-ignored", "3", &bogus,
	    "A DS record fits, but the DELEG beside it does not.",
	    { PARENT(DS("child-spare", "1 ns.test."), "digest DS child-ksk"),
		CHILD },
	    { digest }, .reason = "anchor" },
	{ "deleg-unsigned", "3", &bogus, "The DELEG has no RRSIG.",
	    { PARENT(DS("child-ksk", "1 ns.test.")),
		"unsign child._deleg DELEG", CHILD },
	    .reason = "unsigned" },
	{ "deleg-stripped", "3", &bogus,
	    "The DELEG was removed to expose a DS, but its NSEC still lists "
	    "it.",
	    { PARENT(DS("child-spare", "1 ns.test."), "digest DS child-ksk"),
		"drop child._deleg DELEG", CHILD },
	    .reason = "chain-bitmap" },
	{ "downgrade", "3", &bogus,
	    "Only priority 2 fits, although the algorithm of priority 1 is "
	    "supported.",
	    { PARENT(DS("child-ed25519", "1 ns.test."),
		  DS("child-ksk", "2 ns.test.")),
		CHILD },
	    { digest, priority }, .reason = "algorithm-downgrade" },
	{ "signer-unlisted", "3", &bogus,
	    "The child is signed by a secure key set that the DELEG does not "
	    "name.",
	    { PARENT(DELEG("1 ns.test. dnskeyref=a"),
		  "publish operator-a,operator-b"),
		CHILD_BY("operator-b") },
	    { flags }, .reason = "signature-signer" },
	{ "keyless", "3", &insecure,
	    "The DELEG has no keys, and hides a DS that fits.",
	    { PARENT(DELEG("1 ns.test."), "digest DS child-ksk"), CHILD },
	    .reason = "keyless-deleg" },
	{ "ds-after-alias", "3", &insecure,
	    "The only ds is in the SVCB that an alias leads to.",
	    { PARENT(DELEG("0 operator"),
		  "add-ds _dns.operator SVCB child-ksk 1 ns.test."),
		CHILD },
	    { alias }, .reason = "keyless-deleg" },
	{ "algorithm-unsupported", "3", &insecure,
	    "The validator supports only algorithm 13, and the only ds has 15.",
	    { PARENT(DS("child-ed25519", "1 ns.test.")), ZW_NEW_CHILD,
		"sign-zone nsec child-ed25519" },
	    { NULL }, "--algorithms 13 " ASK,
	    .reason = "algorithm-unsupported" },
	{ "dnskeyref-unsigned", "3", &insecure,
	    "The only key set has no RRSIG.",
	    { PARENT(DELEG("1 ns.test. dnskeyref=a"), "publish operator-a"),
		"unsign a DNSKEY", CHILD_BY("operator-a") },
	    { "As the draft has it, a bogus key set is ignored, which leaves "
	      "the child insecure and not bogus.",
		"From responses it is Bogus, since an attacker could have "
		"stripped "
		"the RRSIG." },
	    .reason = "dnskeyref-insecure", .also = &bogus },
	{ "dnskeyref-nested", "3", &insecure,
	    "The key set is in a zone that only another dnskeyref secures.",
	    { FAR("ref operator-a",
		"add far._deleg DELEG 1 ns.test. dnskeyref=a",
		"publish operator-a") },
	    { "A dnskeyref is never followed on the way to a key set." },
	    ASK " far.zone", .reason = "dnskeyref-insecure" },

	{ "cut-forged", "3", &bogus,
	    "Under opt-out, a forged and unsigned zone stands above a child "
	    "that only a DELEG secures.",
	    { "in anchor", "digest DS parent-ksk",
		ZW_NEW_ZONE("parent", "example."), "add deep.child NS ns.test.",
		"add-ds deep.child._deleg DELEG deep-ksk 1 ns.test.",
		"sign-zone opt-out parent-ksk,parent-zsk",
		ZW_NEW_ZONE("child", "child"),
		"add www.deep.child A 192.0.2.66",
		"respond www.deep.child A parent", "omit NS", "omit DELEG",
		"omit NSEC3", "insert authority child NS ns.test." },
	    { "No unsigned response decides whether there is a DELEG." },
	    ZW_FROM_RESPONSES("www.deep.child.example. A"),
	    .reason = "cut-forged" },
	{ "denial-replayed", "3", &bogus,
	    "An old denial of the DS comes after the signed DS.",
	    { PARENT("digest DS child-ksk"), CHILD,
		ZW_NEW_ZONE("other", "example."), "add child NS ns.test.",
		"sign-zone nsec parent-ksk,parent-zsk",
		"respond child DS other" },
	    { "Responses that contradict each other never make a name "
	      "Insecure." },
	    ZW_FROM_RESPONSES("www.child.example. A"),
	    .reason = "denial-replayed", .also = &secure },
};

const struct zw_document zw_deleg_cases = {
	.name = "deleg",
	.source = "draft-homburg-deleg-incremental-dnssec-00",
	.origin = "example.",
	.command = "deleg-validate",
	.arguments = ASK,
	.reading =
	    "DELEG has the RDATA of SVCB and stands under _deleg in the "
	    "parent. Its type and the keys ds and dnskeyref are unassigned, so "
	    "they are those in the codes of the manifest.",
	.cases = cases,
	.count = ZW_COUNT(cases),
	.rules = &zw_deleg_rules,
	.asks_for_deleg = true,
};
