#include "vectors/cases.h"

static const struct zw_expected validated = { "Validated", true, 0, true };
static const struct zw_expected unvalidated = { "Unvalidated", false, 1, true };

#define PARENT(link) ZW_NEW_PARENT, link, "sign-zone nsec parent-ksk,parent-zsk"
#define DELEGATED PARENT("digest DSSO child-ksk")
#define CHILD ZW_NEW_CHILD, "sign-zone so child-ksk,child-zsk"
#define CHILD_WITH(step) ZW_NEW_CHILD, step, "sign-zone so child-ksk,child-zsk"
#define AUTHORITY(anchor)                                \
	"in anchor", "digest DS " anchor,                \
	    ZW_NEW_ZONE("authority", "authority.test."), \
	    "sign-zone so authority-ksk,authority-zsk"
#define ENDORSED(how)               \
	AUTHORITY("authority-ksk"), \
	    CHILD_WITH("osig child-ksk authority-zsk " how)
#define CERTIFICATE "in trusted", "certificate certificate"

#define ON_TREE(question) \
	"--anchor anchor.zone " question " parent.zone child.zone"
#define OFF_TREE \
	"--anchor anchor.zone www.child.example. A authority.zone child.zone"
#define BY_CERTIFICATE "--cert trusted.pem www.child.example. A child.zone"

static const char at_the_cut[] =
    "The parent signs a DSSO and lists it in the NSEC of the cut.";
static const char times[] =
    "An OSIG has its inception before its expiration, in text as on the wire, "
    "and is valid at both of these times.";
static const char hint[] = "The hint has algorithm 253 unless the codes say "
			   "otherwise, copies its times from a real RRSIG, and "
			   "counts neither as a signature nor as a failure.";
static const char digits[] =
    "The name of a certificate is written as 4 and 15 hexadecimal digits, and "
    "read with any first digit or with none. ECDSA and EdDSA signatures are "
    "encoded as in an RRSIG.";

static const struct zw_case cases[] = {
	{ "dsso", "2.3.4.1", &validated,
	    "A DSSO leads from a parent with NSEC to a child without.",
	    { DELEGATED, CHILD }, { at_the_cut } },
	{ "partly-signed", "2.3.1", &validated,
	    "Another set of the child has no RRSIG, which does no harm.",
	    { DELEGATED, CHILD, "add mail.child A 192.0.2.2" },
	    { at_the_cut } },
	{ "wildcard", "2.6", &validated,
	    "The answer is made from a signed wildcard.",
	    { DELEGATED, CHILD_WITH("add *.child A 192.0.2.3") },
	    { at_the_cut,
		"A wildcard validates without proof that the name is absent." },
	    ON_TREE("any.child.example. A") },
	{ "osig", "2.2.1", &validated,
	    "A key of a trust point outside the tree signs the child's key.",
	    { ENDORSED("") }, { times, hint }, OFF_TREE },
	{ "osig-one-second", "2.2.1.1.4", &validated,
	    "The OSIG begins and ends at the time of the suite.",
	    { ENDORSED("from=now until=now") }, { times, hint }, OFF_TREE },
	{ "certificate", "2.2.1.1.3", &validated,
	    "The key of a trusted certificate signs the child's key.",
	    { CERTIFICATE, CHILD_WITH("osig child-ksk certificate number=2") },
	    { times, hint, digits }, BY_CERTIFICATE },
	{ "certificate-short-name", "2.2.1.1.3", &validated,
	    "The certificate's name has just the 15 digits of its 60 bits.",
	    { CERTIFICATE,
		CHILD_WITH("osig child-ksk certificate number=2 form=short") },
	    { times, hint, digits }, BY_CERTIFICATE },

	{ "answer-unsigned", "2.3.1", &unvalidated, "The answer has no RRSIG.",
	    { DELEGATED, CHILD, "unsign www.child A" }, .reason = "unsigned" },
	{ "answer-changed", "1.3", &unvalidated,
	    "An address was added to the answer after it was signed.",
	    { DELEGATED, CHILD, "add www.child A 192.0.2.66" },
	    .reason = "signature-bad" },
	{ "alias-forged", "2.3.1", &unvalidated,
	    "In the response, an unsigned CNAME and its address stand before "
	    "the signed answer.",
	    { DELEGATED, CHILD, "respond www.child A child",
		"insert answer stray.child A 192.0.2.66",
		"insert answer www.child CNAME stray.child" },
	    { NULL }, ZW_FROM_RESPONSES("www.child.example. A"),
	    .reason = "alias-forged" },
	{ "name-absent", "2.1", &unvalidated,
	    "The name does not exist, and nothing can prove that.",
	    { DELEGATED, CHILD }, { NULL }, ON_TREE("none.child.example. A"),
	    .reason = "no-chain" },
	{ "dsso-unsigned", "2.3.4.1", &unvalidated, "The DSSO has no RRSIG.",
	    { DELEGATED, "unsign child DSSO", CHILD }, { at_the_cut },
	    .reason = "unsigned" },
	{ "dsso-other-key", "2.2.2.1.4", &unvalidated,
	    "The DSSO is for a key that the child does not have.",
	    { PARENT("digest DSSO child-spare"), CHILD }, .reason = "anchor" },
	{ "dsso-sha1", "2.2.2.1.4", &unvalidated,
	    "The only DSSO has a SHA-1 digest.",
	    { PARENT("digest DSSO child-ksk number=1"), CHILD },
	    { "SHA-256 is mandatory, so SHA-1 is not trusted by default, "
	      "although the draft's example uses it." },
	    .reason = "digest-unsupported", .also = &validated },
	{ "dsso-not-zone-key", "2.2.2.2", &unvalidated,
	    "The DSSO is for a key without the Zone Key flag.",
	    { PARENT("digest DSSO child-not-zone"), CHILD,
		"unsign child DNSKEY", "publish child-not-zone",
		"sign child DNSKEY child-not-zone" },
	    .reason = "key-not-zone" },
	{ "osig-expired", "2.2.1.1.4", &unvalidated,
	    "The OSIG expired one second ago.", { ENDORSED("until=-1s") },
	    { times }, OFF_TREE, .reason = "signature-expired" },
	{ "osig-early", "2.2.1.1.4", &unvalidated,
	    "The OSIG begins in one second.", { ENDORSED("from=+1s") },
	    { times }, OFF_TREE, .reason = "signature-early" },
	{ "osig-ttl-signed", "2.2.1.1.7.1", &unvalidated,
	    "The key was signed with its TTL of 3600 instead of 0.",
	    { ENDORSED("form=ttl") }, { NULL }, OFF_TREE,
	    .reason = "signature-bad" },
	{ "osig-other-tag", "2.2.1.2", &unvalidated,
	    "The Signed Key Tag is not that of the signed key.",
	    { ENDORSED("tag=1") }, { NULL }, OFF_TREE,
	    .reason = "signature-tag" },
	{ "osig-other-algorithm", "2.2.1.1.2", &unvalidated,
	    "The OSIG says algorithm 13, and its signer has algorithm 15.",
	    { ENDORSED("algorithm=13") },
	    { "The algorithm field is not signed, so it must fit the signer's "
	      "key." },
	    OFF_TREE, .reason = "signature-algorithm" },
	{ "osig-name-type", "2.2.1.1.3", &unvalidated,
	    "The Name Type is 3, which is unassigned.",
	    { ENDORSED("number=3") },
	    { "An OSIG of an unknown name type is read and ignored." },
	    OFF_TREE, .reason = "name-type" },
	{ "osig-untrusted", "2.2.1.2", &unvalidated,
	    "The Signer Name is not a trust point.",
	    { AUTHORITY("com-ksk"),
		CHILD_WITH("osig child-ksk authority-zsk") },
	    { NULL }, OFF_TREE, .reason = "signer-untrusted" },
	{ "osig-idle-key", "2.3.4.1", &unvalidated,
	    "The key that the OSIG signs does not sign the DNSKEY set.",
	    { AUTHORITY("authority-ksk"),
		CHILD_WITH("osig child-zsk authority-zsk") },
	    { NULL }, OFF_TREE, .reason = "sep-unsigned" },
	{ "hint-alone", "2.4", &unvalidated,
	    "The hint announces an OSIG that is not there.",
	    { ENDORSED(""), "drop child OSIG" }, { hint }, OFF_TREE,
	    .reason = "no-anchor" },
	{ "certificate-untrusted", "2.2.1.2", &unvalidated,
	    "The OSIG names another certificate than the trusted one.",
	    { "in trusted", "certificate authority-ksk", "in other",
		"certificate certificate",
		CHILD_WITH("osig child-ksk certificate number=2") },
	    { digits }, BY_CERTIFICATE, .reason = "signer-untrusted" },
};

const struct zw_document zw_sigonly_cases = {
	.name = "sigonly",
	.source = "draft-stjohns-dnssec-sigonly-00",
	.origin = "example.",
	.command = "so-validate",
	.arguments = ON_TREE("www.child.example. A"),
	.reading = "OSIG and DSSO have no assigned types, so they have those "
		   "in the codes of the manifest.",
	.cases = cases,
	.count = ZW_COUNT(cases),
	.rules = &zw_sigonly_rules,
};
