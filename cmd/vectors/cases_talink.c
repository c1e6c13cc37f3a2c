#include "vectors/cases.h"

static const struct zw_expected found = { "Found", true, 0, false };
static const struct zw_expected deleted = { "Deleted", true, 3, false };
static const struct zw_expected failed = { "Failed", false, 1, false };

#define KEYS(file, how) "in " file, "keyset example.net. " how
#define RECENT " from=-300d until=-270d"
/* Three polls, which become the entries h0, h1 and h2. */
#define POLLS(last)                                                   \
	KEYS("poll0", "ksk1,zsk by=ksk1 from=-900d until=-870d"),     \
	    KEYS("poll1",                                             \
		"ksk1,ksk2,zsk by=ksk1,ksk2 from=-600d until=-570d"), \
	    KEYS("poll2", last RECENT)
#define ROLLED POLLS("ksk2,ksk3,zsk by=ksk2,ksk3")
#define LIVE KEYS("live", "ksk3,zsk by=ksk3")
#define HOLD(keys) "in anchor", "publish " keys
#define EXPECT "in expected", "publish ksk3"
#define TRACK(polls) "in history", "track history.example. example.net. " polls
#define HISTORY TRACK("poll0 poll1 poll2")
#define USUAL HOLD("ksk1"), ROLLED, LIVE, HISTORY
#define NEWEST(how) USUAL, "drop h2 DNSKEY", "keyset h2 ksk2,ksk3,zsk " how
#define RELINK(name, link) \
	USUAL, "drop " name " TALINK", "add " name " TALINK " link

static const char order[] =
    "A link is dated by the mean of the midpoints of its valid signatures, and "
    "must be strictly older than the link after it.";
static const char revoked[] =
    "Keys are matched across sets whatever their REVOKE flag. A revoked key "
    "may link the history, but is never an anchor.";
static const char both_ways[] =
    "Each entry must point forward to the one from which it was reached.";

static const struct zw_case cases[] = {
	{ "rollover", "4", &found,
	    "Two rollovers, with expired signatures, lead from the anchor to "
	    "the live key.",
	    { USUAL, EXPECT }, { order } },
	{ "ds-anchor", "4", &found, "The anchor is held as a DS.",
	    { "in anchor", "digest DS ksk1", ROLLED, LIVE, HISTORY, EXPECT },
	    { order } },
	{ "anchor-current", "4", &found,
	    "The anchor signs the live set, so the history is not needed.",
	    { HOLD("ksk3"), ROLLED, LIVE, HISTORY, EXPECT } },
	{ "live-is-last", "5", &found,
	    "The last entry is a copy of the live set, with the same "
	    "signature.",
	    { HOLD("ksk1"), ROLLED, LIVE, TRACK("poll0 poll1 poll2 live"),
		EXPECT },
	    { order,
		"Against the draft's wording, the last entry may have the date "
		"of the live set if both have the same SEP keys." } },
	{ "revoked-link", "2.1", &found,
	    "The key that links two entries is revoked in the newer one.",
	    { HOLD("ksk1"), POLLS("ksk2-revoked,ksk3,zsk by=ksk2-revoked,ksk3"),
		LIVE, HISTORY, EXPECT },
	    { revoked } },
	{ "pruned", "7", &found, "The oldest entry is no longer published.",
	    { HOLD("ksk1"), ROLLED, LIVE, TRACK("poll1 poll2"), EXPECT } },
	{ "revocation-unsigned", "8", &found,
	    "An entry shows the current anchor as revoked, but that key has "
	    "not signed it.",
	    { HOLD("ksk3"), ROLLED, LIVE, HISTORY, "drop h2 DNSKEY",
		"keyset h2 ksk2,ksk3-revoked,zsk by=ksk2" RECENT, EXPECT },
	    { "Only a key's own signature revokes it (RFC 5011 2.1)." } },
	{ "all-revoked", "4", &deleted,
	    "The only SEP key of the live set is revoked, and signs it.",
	    { HOLD("ksk1"), ROLLED,
		KEYS("live", "ksk3-revoked,zsk by=ksk3-revoked"), HISTORY },
	    { revoked,
		"The live set can delete the trust point too, if the walk "
		"reaches the anchor." } },
	{ "unknown-algorithm", "4", &deleted,
	    "A known key signs an entry whose only SEP key has algorithm 200.",
	    { USUAL, "drop h2 DNSKEY", "add h2 DNSKEY 257 3 200 AAECAw==",
		"sign h2 DNSKEY ksk2 as=example.net." RECENT },
	    { "A link that cannot be verified has no date, and is not checked "
	      "for order." } },

	{ "link-unsigned", "4", &failed, "No key of h1 signs h2.",
	    { NEWEST("by=ksk3" RECENT) }, .reason = "talink-signature" },
	{ "link-without-sep", "2.2", &failed,
	    "The only key of h1 that signs h2 lacks the SEP flag.",
	    { NEWEST("by=zsk,ksk3" RECENT) }, .reason = "talink-signature" },
	{ "entry-changed", "8", &failed,
	    "A key was added to h2 after it was signed.",
	    { USUAL, "publish ksk4 name=h2" }, .reason = "signature-bad" },
	{ "signed-in-place", "4", &failed,
	    "h2 is signed under its own name instead of the zone's.",
	    { NEWEST("by=ksk2,ksk3 as=h2" RECENT) },
	    .reason = "signature-bad" },
	{ "out-of-order", "4", &failed, "h2 is dated before h1.",
	    { NEWEST("by=ksk2,ksk3 from=-700d until=-670d") }, { order },
	    .reason = "talink-order" },
	{ "same-date", "4", &failed,
	    "The signatures of h1 and h2 have the same midpoint.",
	    { NEWEST("by=ksk2,ksk3 from=-590d until=-580d") }, { order },
	    .reason = "talink-order" },
	{ "live-expired", "4", &failed, "The live set's signature has expired.",
	    { HOLD("ksk1"), ROLLED,
		KEYS("live", "ksk3,zsk by=ksk3 from=-30d until=-1s"), HISTORY },
	    { "Expiration is ignored in the history alone, or any old set "
	      "could be replayed as live." },
	    .reason = "signature-expired" },
	{ "live-early", "4", &failed,
	    "The live set's signature begins tomorrow.",
	    { HOLD("ksk1"), ROLLED, KEYS("live", "ksk3,zsk by=ksk3 from=+1d"),
		HISTORY },
	    { "Inception is never ignored." }, .reason = "signature-early" },
	{ "forward-link", "3", &failed,
	    "h2 points back to h1, which points on to h0.",
	    { RELINK("h1", "h0 h0") }, { both_ways }, .reason = "talink-link" },
	{ "loop", "3", &failed, "h2 points back to itself.",
	    { RELINK("h2", "h2 .") }, { both_ways }, .reason = "talink-link" },
	{ "entry-withheld", "8", &failed, "h1 has no DNSKEY set.",
	    { USUAL, "drop h1 DNSKEY" }, .reason = "no-keys" },
	{ "empty-list", "3", &failed, "The entry point names no entries.",
	    { RELINK("history.example.", ". .") },
	    { "An entry point with the root at both ends is an empty list." },
	    .reason = "talink-empty" },
	{ "foreign-anchor", "4", &failed, "The anchor signs no set at all.",
	    { HOLD("ksk4"), ROLLED, LIVE, HISTORY }, .reason = "anchor" },
	{ "revoked-anchor", "8", &failed,
	    "The only held key that signs an entry is held as revoked.",
	    { HOLD("ksk2-revoked,ksk4"),
		POLLS("ksk2-revoked,ksk3,zsk by=ksk2-revoked,ksk3"), LIVE,
		HISTORY },
	    { revoked }, .reason = "key-revoked" },
};

const struct zw_document zw_talink_cases = {
	.name = "talink",
	.source = "draft-ietf-dnsop-dnssec-trust-history-02",
	.origin = "history.example.",
	.command = "talink-walk",
	.arguments = "--anchor anchor.zone --provider history.example. "
		     "--history history.zone live.zone",
	.reading =
	    "A set signs the next when one of its SEP keys verifies an RRSIG "
	    "that is stored with the next, with the zone's name put back as "
	    "owner. Entries hold whole sets, since the RRSIGs cover every key.",
	.question = "example.net. DNSKEY",
	.cases = cases,
	.count = ZW_COUNT(cases),
};
