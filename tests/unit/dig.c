/* The reader of captures, on the layouts of dig, kdig and drill. */
#include "dnssec/dig.h"

#include <stdlib.h>
#include <time.h>

#include "base/clock.h"
#include "check.h"

#define HEADER(flags, answers)                                    \
	";; ->>HEADER<<- opcode: QUERY, status: NOERROR, id: 1\n" \
	";; flags: " flags "; QUERY: 1, ANSWER: " answers         \
	", AUTHORITY: 0, ADDITIONAL: 1\n"
#define QUESTION(name) ";; QUESTION SECTION:\n;" name "\t\tIN\tA\n"
#define ECHO(name) HEADER("rd ad", "0") QUESTION(name) ";; QUERY SIZE: 35\n"
#define RECORD "a. 60 IN A 192.0.2.1\n"
#define ANSWER HEADER("qr aa", "1") QUESTION("a.") RECORD
#define BANNER(words) "; <<>> DiG 9.18 <<>> " words "\n"
#define ERROR ";; communications error to 192.0.2.53#53: timed out\n"
#define GIVEN_UP ";; no servers could be reached\n"

static struct zw_dig_response last;

static int
note_response(void *log, const struct zw_dig_response *r, struct zw_error *e)
{
	static const char *const outcomes[] = { "loose", "answered", "cut",
		"failed" };

	(void)e;
	zw_putf(log, "%s %s %zu;", outcomes[r->outcome],
	    r->has_question ? ZW_NAME(r->name) : "?", r->records.count);
	last = *r;
	return 0;
}

static int
note_loose(void *log, const struct zw_rr *rr, struct zw_error *e)
{
	(void)e;
	zw_putf(log, "%s ", ZW_NAME(rr->owner));
	return 0;
}

/* Whether the sink hears WANTED of the CAPTURE. */
static bool
yields(const char *capture, const char *wanted)
{
	static const char *const name = "capture";
	const struct zw_ctx ctx = zw_ctx_default(0);
	const struct zw_bytes text = { (const uint8_t *)capture,
		strlen(capture) };
	struct zw_buf log = { 0 };
	const struct zw_dig_sink sink = { note_response, note_loose,
		.arg = &log };
	struct zw_error e;
	bool good = zw_dig_read(&ctx, &(struct zw_input){ &name, &text, 1 },
			&sink, &e) == 0 &&
	    strcmp(zw_buf_text(&log), wanted) == 0;

	if (!good)
		printf("# got: %s\n", zw_buf_text(&log));
	zw_buf_free(&log);
	return good;
}

static void
each_tool_gives_its_server_and_time(void)
{
	CHECK(yields(ANSWER
	    ";; SERVER: 2001:db8::53#5353(ns.test) (UDP)\n"
	    ";; WHEN: Fri Jan 15 08:00:00 UTC 2027\n;; MSG SIZE  rcvd: 83\n",
	    "answered a. 1;"));
	CHECK(strcmp(last.server, "2001:db8::53") == 0 && last.port == 5353);
	CHECK(strcmp(last.host, "ns.test") == 0 && last.when == 1800000000);
	CHECK(last.flags == (ZW_HEADER_QR | ZW_HEADER_AA) && last.type == ZW_A);

	CHECK(yields(
	    ";; ->>HEADER<<- opcode: QUERY; status: REFUSED; id: 1\n"
	    ";; Flags: qr; QUERY: 1; ANSWER: 0; AUTHORITY: 0; ADDITIONAL: 0\n"
	    ";; QUESTION SECTION:\n;; a. IN A\n;; Received 72 B\n"
	    ";; Time 2027-01-15 08:00:00 UTC\n"
	    ";; From 192.0.2.53@53(UDP) in 2.9 ms\n" RECORD,
	    "answered a. 0;a. loose ? 0;"));
	CHECK(yields(ANSWER ";; Time 2027-01-15 08:00:00 UTC\n"
			    ";; From 192.0.2.53@53(UDP) in 2.9 ms\n",
	    "answered a. 1;"));
	CHECK(strcmp(last.server, "192.0.2.53") == 0 && last.host[0] == '\0');
	CHECK(last.when == 1800000000);

	CHECK(yields(
	    ";; ->>HEADER<<- opcode: QUERY, rcode: NXDOMAIN, id: 1\n"
	    ";; flags: qr ; QUERY: 1, ANSWER: 0, AUTHORITY: 0, ADDITIONAL: 0 \n"
	    ";; QUESTION SECTION:\n;; a.\tIN\tA\n;; SERVER: 192.0.2.53\n"
	    ";; WHEN: Fri Jan 15 09:00:00 2027\n",
	    "answered a. 0;"));
	CHECK(last.rcode == ZW_NXDOMAIN && last.when == 1800000000);
	CHECK(strcmp(last.server, "192.0.2.53") == 0 && last.port == 0);
}

static void
a_time_zone_is_known_or_the_time_is_not(void)
{
	static const struct {
		const char *text;
		int64_t when;
	} times[] = {
		{ "Fri Jan 15 09:00:00 CET 2027", 1800000000 },
		{ "Thu Jul 15 10:00:00 CEST 2027", 1800000000 + 181 * ZW_DAY },
		{ "Fri Jan 15 05:00:00 -03 2027", 1800000000 },
		{ "Fri Jan 15 13:45:00 +0545 2027", 1800000000 },
		{ "Fri Jan  8 08:00:00 GMT 2027", 1800000000 - 7 * ZW_DAY },
		{ "Fri Jan 15 13:30:00 IST 2027", 0 },
		{ "Fri Jan 15 08:00:00 UTC", 0 },
		{ "yesterday", 0 },
	};
	char capture[512];

	for (size_t i = 0; i < ZW_COUNT(times); i++) {
		(void)snprintf(capture, sizeof(capture), ANSWER ";; WHEN: %s\n",
		    times[i].text);
		CHECK(yields(capture, "answered a. 1;"));
		CHECK(last.when == times[i].when);
	}
}

static void
a_response_that_is_cut_off_has_no_records(void)
{
	CHECK(yields(HEADER("qr tc", "1") QUESTION("a.") RECORD, "cut a. 0;"));
	CHECK(yields(HEADER("qr", "2") QUESTION("a.") RECORD, "cut a. 0;"));
	CHECK(yields(HEADER("qr", "1")
			 QUESTION("a.") ";; AUTHORITY SECTION:\n" RECORD,
	    "cut a. 0;"));
	CHECK(yields(";; ->>HEADER<<- opcode: QUERY, status: NOERROR, id: 1\n",
	    "cut ? 0;"));
}

static void
a_query_without_a_response_has_failed(void)
{
	CHECK(yields(ECHO("a.") ANSWER, "answered a. 1;"));
	CHECK(yields(ECHO("a.") ERROR ECHO("a.") ANSWER, "answered a. 1;"));
	CHECK(yields(ERROR BANNER("+noall +answer a A") RECORD,
	    "a. loose ? 0;"));
	CHECK(yields(ECHO("a."), "failed a. 0;"));
	CHECK(yields(ECHO("b.") ANSWER, "failed b. 0;answered a. 1;"));
	CHECK(yields(ECHO("a.") ERROR GIVEN_UP ANSWER,
	    "failed a. 0;answered a. 1;"));
	CHECK(yields(ANSWER ERROR, "answered a. 1;failed ? 0;"));
	CHECK(yields(BANNER("a A b A") GIVEN_UP, "failed ? 0;"));
	CHECK(yields(BANNER("a A") ANSWER GIVEN_UP,
	    "answered a. 1;failed ? 0;"));
	CHECK(yields(ERROR BANNER("@ns.test -p 53 +dnssec b -t SOA") GIVEN_UP,
	    "failed b. 0;"));
	CHECK(strcmp(last.host, "ns.test") == 0 && last.type == ZW_SOA);
	CHECK(last.port == 53);
}

int
main(void)
{
	setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3", 1);
	tzset();
	RUN(each_tool_gives_its_server_and_time);
	RUN(a_time_zone_is_known_or_the_time_is_not);
	RUN(a_response_that_is_cut_off_has_no_records);
	RUN(a_query_without_a_response_has_failed);
	return check_failures > 0;
}
