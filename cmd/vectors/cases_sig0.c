#include "vectors/cases.h"

static const struct zw_expected valid = { "Valid", true, 0, false };
static const struct zw_expected invalid = { "Invalid", false, 1, false };

#define TRUST(key) "in keys", "publish " key
#define SIGN(how) "sig0 from=-300s until=+300s " how
#define UPDATE(key)                                              \
	TRUST(key), "in request", "message update example. SOA", \
	    "put update www A 192.0.2.1"
#define REQUEST(how) UPDATE("client"), SIGN(how), "send"
#define QUERY(type) \
	TRUST("server"), "in request", "message query example. " type
#define ANSWER                                        \
	"in response", "message response example. A", \
	    "put answer example. A 192.0.2.1"
#define AXFR_PART \
	"message response example. TYPE252", "put answer example. " ZW_SOA_TEXT
/* Its second message is yet to be signed and sent. */
#define TRANSFER                                                            \
	QUERY("TYPE252"), "send", "in response", AXFR_PART,                 \
	    "put answer example. NS ns.test.", SIGN("server file=request"), \
	    "send form=tcp", AXFR_PART
#define OPT "put additional . TYPE41 \\# 0"
/* hmac-sha256., with no time and no MAC. */
#define TSIG                                                            \
	"put additional key TYPE250 \\# 29 0b686d61632d73686132353600 " \
	"000000000000 012c 0000 2931 0000 0000"

#define TRANSACTION "--key keys.zone --request request.wire response.wire"

static const char full_query[] =
    "The full query is the request as it was received: with its own SIG(0), "
    "and without the length that TCP adds.";
static const char chained[] =
    "Over TCP every message is signed. Each after the first covers the one "
    "before it with its SIG(0), and no lengths.";
static const char one_only[] =
    "A message has exactly one signature, as its last record, although the "
    "appendix of the RFC allows several.";
static const char bracket[] =
    "The verifier's time must be inside the bracket, whose ends count. There "
    "is no allowance for skew.";

static const struct zw_case cases[] = {
	{ "request", "3.1", &valid, "A signed update.", { REQUEST("client") } },
	{ "request-edns", "3.1", &valid,
	    "The SIG(0) follows an OPT record, which it covers.",
	    { UPDATE("client"), OPT, SIGN("client"), "send" }, { one_only } },
	{ "signer-as-sent", "3.1", &valid,
	    "The signer's name is sent and signed in mixed case.",
	    { REQUEST("client as=Client.Example.") },
	    { "The signer's name is tried as it was sent, and then in lower "
	      "case." } },
	{ "signer-lowered", "3.1", &valid,
	    "The signer's name is sent in mixed case and signed in lower case.",
	    { REQUEST("client name=Client.Example.") },
	    { "The signer's name is tried as it was sent, and then in lower "
	      "case." } },
	{ "tag-zero", "3", &valid, "The key tag is 0.",
	    { REQUEST("client tag=0") },
	    { "Tag 0 matches any key, since some senders do not work the tag "
	      "out." } },
	{ "transaction", "3.1", &valid,
	    "A response is signed together with its signed query.",
	    { QUERY("A"), SIGN("client"), "send", ANSWER,
		SIGN("server file=request"), "send" },
	    { full_query }, TRANSACTION },
	{ "truncated", "3", &valid,
	    "A response that had no room has TC, its question and a SIG(0).",
	    { QUERY("A"), "send", "in response", "message truncated example. A",
		SIGN("server file=request"), "send" },
	    { full_query }, TRANSACTION },
	{ "stream", "3.1", &valid, "A transfer in two signed messages.",
	    { TRANSFER, SIGN("server form=chained"), "send form=tcp" },
	    { full_query, chained }, "--tcp " TRANSACTION },

	{ "id-changed", "3.1", &invalid,
	    "The message's ID was changed after it was signed.",
	    { UPDATE("client"), SIGN("client"), "flip 1", "send" },
	    { "There is no field for the original ID, so a forwarder must keep "
	      "it." },
	    .reason = "signature-bad" },
	{ "data-changed", "3.1", &invalid,
	    "The address in the update was changed after it was signed.",
	    { UPDATE("client"), SIGN("client"), "flip 44", "send" },
	    .reason = "signature-bad" },
	{ "count-raised", "3.1", &invalid,
	    "The signed header already counts the SIG(0).",
	    { REQUEST("client form=counted") }, .reason = "signature-bad" },
	{ "expired", "3.3", &invalid, "The SIG(0) expired one second ago.",
	    { REQUEST("client until=-1s") }, { bracket },
	    .reason = "signature-expired" },
	{ "early", "3.3", &invalid, "The SIG(0) begins in one second.",
	    { REQUEST("client from=+1s") }, { bracket },
	    .reason = "signature-early" },
	{ "bracket-too-long", "3.3", &invalid, "The SIG(0) lasts for 30 days.",
	    { REQUEST("client until=+30d") },
	    { "The five minutes each way are advice, but a bracket of more "
	      "than a day is refused." },
	    .reason = "signature-period", .also = &valid },
	{ "unknown-key", "3", &invalid,
	    "The signer's KEY set does not have the key.",
	    { REQUEST("client-spare") }, .reason = "signature-tag" },
	{ "barred-key", "2.3", &invalid,
	    "The KEY's flags prohibit its use for authentication.",
	    { UPDATE("client-barred"), SIGN("client-barred"), "send" },
	    { "The flags of RFC 2535 3.1.2 apply." }, .reason = "key-barred" },
	{ "not-last", "3.1", &invalid, "An OPT record follows the SIG(0).",
	    { UPDATE("client"), SIGN("client"), OPT, "send" }, { one_only },
	    .reason = "signature-misplaced" },
	{ "two-signatures", "3.1", &invalid,
	    "There are two SIG(0)s, each right for what comes before it.",
	    { UPDATE("client"), SIGN("client"), SIGN("client"), "send" },
	    { one_only }, .reason = "signature-count" },
	{ "with-tsig", "3.1", &invalid, "A TSIG comes before the SIG(0).",
	    { UPDATE("client"), TSIG, SIGN("client"), "send" },
	    .reason = "signature-count" },
	{ "query-left-out", "3.1", &invalid,
	    "The SIG(0) of a response does not cover the query.",
	    { QUERY("A"), "send", ANSWER, SIGN("server"), "send" },
	    { full_query }, TRANSACTION, .reason = "request-unbound" },
	{ "query-unknown", "3.1", &invalid,
	    "A response is signed by itself, and the verifier has no query.",
	    { TRUST("server"), ANSWER, SIGN("server"), "send" }, { full_query },
	    "--key keys.zone response.wire", .reason = "request-unbound" },
	{ "query-without-sig0", "3.1", &invalid,
	    "The SIG(0) of a response covers the query less its SIG(0).",
	    { QUERY("A"), "in bare", "send", "in request", SIGN("client"),
		"send", ANSWER, SIGN("server file=bare"), "send" },
	    { full_query }, TRANSACTION, .reason = "request-unbound" },
	{ "stream-unchained", "3.1", &invalid,
	    "The second message covers the query instead of the first message.",
	    { TRANSFER, SIGN("server file=request"), "send form=tcp" },
	    { chained }, "--tcp " TRANSACTION, .reason = "stream-unchained" },
	{ "stream-unsigned", "3.1", &invalid,
	    "The second message has no SIG(0).", { TRANSFER, "send form=tcp" },
	    { chained }, "--tcp " TRANSACTION, .reason = "unsigned" },
};

const struct zw_document zw_sig0_cases = {
	.name = "sig0",
	.source = "RFC 2931",
	.origin = "example.",
	.command = "sig0-verify",
	.arguments = "--key keys.zone request.wire",
	.reading = "A message is signed as the octets that are sent, with an "
		   "ARCOUNT that does not yet count the SIG(0). That holds for "
		   "requests too, where the RFC speaks of the reply's counts.",
	.cases = cases,
	.count = ZW_COUNT(cases),
};
