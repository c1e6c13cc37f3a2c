/*
 * Queries: each that has a header gets a response that can be read, and fits.
 */
#include "fuzz.h"
#include "serve/server.h"

#define SIG " 13 2 1 20300101000000 20200101000000 1 test. AAAA\n"
#define HASH3 "00000000000000000000000000000000"
#define HASH2 "0000000000000000000000000000000000000000"
#define COMMON                                                               \
	"$TTL 1\n@ SOA ns h 1 1 1 1 1\n@ NS ns\n@ MX 1 ns\nns A 192.0.2.1\n" \
	"ns RRSIG A" SIG "*.w CNAME www.example.test.\nd DNAME w\n"          \
	"c NS ns.c\nns.c A 192.0.2.2\nl CNAME l\n"

static struct zw_server *
start(const struct zw_ctx *ctx)
{
	static const char *const zones[] = {
		"$ORIGIN test.\n" COMMON "@ NSEC ns NS SOA\nexample NS ns\n"
		"a._deleg DELEG 1 ns\n*._deleg DELEG 0 .\n",
		"$ORIGIN example.test.\n" COMMON "www CNAME x.d.test.\n" HASH3
		" NSEC3 1 1 0 - " HASH3 " A\n",
		"$ORIGIN .\n" COMMON HASH2 " NSEC2 1 1 00000000 " HASH2
		" A\nw EXIST\n",
	};
	struct zw_error e;
	struct zw_server *server = zw_server_new(ctx, &e);

	REQUIRE(server != NULL, e.text);
	for (size_t i = 0; i < ZW_COUNT(zones); i++) {
		const struct zw_bytes text = { (const uint8_t *)zones[i],
			strlen(zones[i]) };
		const struct zw_input in = { &(const char *){ "zone" }, &text,
			1 };
		const struct zw_store *zone =
		    zw_store_load(ctx, &in, ZW_STORE_ZONE, &e);

		REQUIRE(zone != NULL && zw_server_add(server, zone, &e) == 0,
		    e.text);
	}
	return server;
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static struct zw_ctx ctx;
	static struct zw_server *server;
	static struct zw_message m;
	bool is_query =
	    size >= ZW_HEADER_LEN && (zw_load16(data + 2) & ZW_HEADER_QR) == 0;
	struct zw_bytes response;
	struct zw_error e;

	if (server == NULL) {
		ctx = zw_ctx_default(FUZZ_NOW);
		server = start(&ctx);
	}
	for (enum zw_transport t = ZW_UDP; t <= ZW_TCP; t++) {
		REQUIRE(zw_server_answer(server,
			    (struct zw_bytes){ data, size }, t, &response,
			    &e) == is_query,
		    "a query gets no response, or something else gets one");
		if (!is_query)
			continue;
		REQUIRE(zw_message_parse(&m, &ctx.codes, response, &e) == 0,
		    e.text);
		REQUIRE(m.id == zw_load16(data) &&
			(m.flags & ZW_HEADER_QR) != 0,
		    "the header is not that of a response to it");
		REQUIRE(t == ZW_TCP || response.len <= ZW_UDP_SIZE,
		    "the datagram is too long");
	}
	return 0;
}
