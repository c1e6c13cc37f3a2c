/* The name servers of a zone: which they are, what all have, and which fail. */
#include "state/state.h"

static struct zw_name_server *
find_server(struct zw_followup *f, const char *name, int64_t now,
    struct zw_error *e)
{
	struct zw_name_server server = { .answered = now };

	for (size_t i = 0; i < f->servers.count; i++)
		if (strcasecmp(f->servers.at[i].name, name) == 0)
			return &f->servers.at[i];
	if (f->servers.count == ZW_SERVERS_MAX) {
		zw_error_set(e, NULL,
		    "the zone is seen at more than %d servers", ZW_SERVERS_MAX);
		return NULL;
	}
	strlcpy(server.name, name, sizeof(server.name));
	return ZW_APPEND(&f->servers, e, server) == 0 ?
	    &f->servers.at[f->servers.count - 1] :
	    NULL;
}

static bool
is_among(const char *server, const struct zw_buf *names)
{
	uint8_t own[ZW_NAME_MAX];
	struct zw_error ignored;

	if (zw_name_parse_loose(own, zw_text(server), &ignored) != 0)
		return false;
	ZW_EACH_NAME(name, names) {
		if (zw_name_equal(name, own))
			return true;
	}
	return false;
}

/* dig leaves no trace of a server whose name it cannot resolve. */
static int
add_name_servers(struct zw_zone_state *s, const struct zw_buf *names,
    struct zw_error *e)
{
	struct zw_followup *f = &s->followup;

	ZW_EACH_NAME(name, names) {
		const struct zw_buf one = { (uint8_t *)name,
			zw_name_len(name) };
		bool is_known = false;

		for (size_t i = 0; i < f->servers.count; i++)
			is_known |= is_among(f->servers.at[i].name, &one);
		if (!is_known &&
		    find_server(f, ZW_NAME(name), s->ctx->now, e) == NULL)
			return -1;
	}
	return 0;
}

/*
 * The question for the DS comes last, and so shows that the capture is not cut
 * off.
 */
static void
drop_unlisted(struct zw_followup *f, const struct zw_answer *answers,
    size_t count, const struct zw_buf *names)
{
	size_t kept = 0, last = 0;

	for (size_t i = 0; i < count; i++)
		last = answers[i].number > answers[last].number ? i : last;
	if (answers[last].server[0] != '\0' ||
	    answers[count - 1].server[0] == '\0')
		return;
	for (size_t n = 0; n < f->servers.count; n++) {
		/*
		 * A capture that is older than the server's answer does not
		 * know of it.
		 */
		bool stays = answers[last].when != 0 &&
		    answers[last].when < f->servers.at[n].answered &&
		    f->servers.at[n].answer != ZW_SERVER_SILENT;

		stays |= is_among(f->servers.at[n].name, names);
		for (size_t i = 0; i < count; i++)
			stays |= strcasecmp(answers[i].server,
				     f->servers.at[n].name) == 0;
		if (stays)
			f->servers.at[kept++] = f->servers.at[n];
	}
	f->servers.count = kept;
}

/*
 * Once the SOA's expire time has passed, a silent secondary has dropped the
 * zone.
 */
static bool
counts(const struct zw_zone_state *s, const struct zw_name_server *server)
{
	return server->answer != ZW_SERVER_PEER &&
	    (s->followup.soa_expire == 0 ||
		s->ctx->now - server->answered <= s->followup.soa_expire);
}

/*
 * Whether all servers have a version of ours; the earliest SERIAL, and since
 * which TIME.
 */
static bool
find_common(const struct zw_zone_state *s, uint32_t *serial, int64_t *time)
{
	const struct zw_followup *f = &s->followup;

	*time = 0;
	ZW_EACH(const struct zw_name_server, server, &f->servers) {
		if (!counts(s, server))
			continue;
		if (server->answer != ZW_SERVER_OURS)
			return false;
		if (*time == 0 || zw_serial_diff(server->serial, *serial) < 0)
			*serial = server->serial;
		*time = ZW_MAX(*time, server->answered);
	}
	return *time != 0;
}

bool
zw_state_is_signed_everywhere(const struct zw_zone_state *s)
{
	uint32_t serial;
	int64_t time;

	return find_common(s, &serial, &time);
}

bool
zw_state_is_served(const struct zw_zone_state *s)
{
	uint32_t serial;
	int64_t time;

	return !s->ledger.pending.exists &&
	    (!s->ledger.watches_servers ||
		(find_common(s, &serial, &time) &&
		    zw_serial_diff(serial, s->ledger.served.serial) >= 0));
}

int
zw_state_see_servers(struct zw_zone_state *s, const struct zw_served *served,
    const struct zw_buf *names, const struct zw_store *source,
    struct zw_error *e)
{
	struct zw_followup *f = &s->followup;
	const struct zw_recorded *last = zw_ledger_last(&s->ledger);
	size_t count;
	const struct zw_answer *answers =
	    zw_served_find(served, s->apex, &count);
	bool asks_by_name = false;
	uint32_t serial;
	int64_t time;

	s->was_pending = s->ledger.pending.exists;
	if (count == 0)
		return 0;
	for (size_t i = 0; i < count; i++)
		asks_by_name |= is_among(answers[i].server, names);
	drop_unlisted(f, answers, count,
	    asks_by_name ? names : &(struct zw_buf){ 0 });
	if (asks_by_name && add_name_servers(s, names, e) != 0)
		return -1;
	for (const struct zw_answer *a = answers, *end = a; a < answers + count;
	     a = end) {
		struct zw_name_server *server;
		int is_peer;

		while (end < answers + count &&
		    strcasecmp(end->server, a->server) == 0)
			end++;
		if (a->server[0] == '\0')
			continue;
		if ((server = find_server(f, a->server, s->ctx->now, e)) ==
			NULL ||
		    (is_peer = zw_state_see_server(s, server, a, end, source,
			 e)) < 0)
			return -1;
		if (is_peer > 0) {
			server->answer = ZW_SERVER_PEER;
			server->answered = s->ctx->now;
		} else if (server->answer == ZW_SERVER_OURS &&
		    zw_serial_diff(server->serial, s->ledger.served.serial) >=
			0) {
			server->behind_since = 0;
		} else if (server->behind_since == 0 && last->exists) {
			server->behind_since = last->time;
			zw_ledger_doubt_servers(&s->ledger, last->time);
		}
		s->ledger.watches_servers = s->ledger_changed = true;
	}
	if (find_common(s, &serial, &time))
		zw_ledger_see_servers(&s->ledger, serial, time);
	return 0;
}

void
zw_state_forget_servers(struct zw_zone_state *s)
{
	s->ledger_changed |= s->ledger.watches_servers;
	s->ledger.watches_servers = false;
	s->followup.servers.count = 0;
	zw_ledger_see_servers(&s->ledger, s->ledger.served.serial, s->ctx->now);
}

#define TROUBLE(rule, ...) \
	zw_reportf(s->ctx, ZW_LEVEL_ERROR, rule, NULL, __VA_ARGS__)

static void
judge_server(const struct zw_zone_state *s, const struct zw_name_server *server,
    const struct zw_kasp *kasp)
{
	const int64_t lag = server->behind_since != 0 ?
	    server->answered - server->behind_since :
	    0;

	if (s->ctx->now - server->answered > ZW_DAY)
		TROUBLE(ZW_RULE_SERVER_SILENT,
		    "no answer from %s has been seen since %s", server->name,
		    ZW_TIME(server->answered));
	else if (server->answer == ZW_SERVER_REFUSES && lag > kasp->propagation)
		TROUBLE(ZW_RULE_SERVER_REFUSES, "%s does not serve the zone",
		    server->name);
	else if (server->answer == ZW_SERVER_OTHER &&
	    lag > kasp->propagation + ZW_HOUR)
		TROUBLE(ZW_RULE_SERVER_BEHIND,
		    "%s serves a version that no key of ours has signed, with "
		    "serial %" PRIu32,
		    server->name, server->serial);
	else if (server->answer == ZW_SERVER_OURS &&
	    lag > kasp->propagation + ZW_HOUR)
		TROUBLE(ZW_RULE_SERVER_BEHIND,
		    "%s still has serial %" PRIu32
		    ", though a later one went out at %s",
		    server->name, server->serial,
		    ZW_TIME(server->behind_since));
	else if (server->answer == ZW_SERVER_OURS && server->expires != 0 &&
	    server->expires - server->answered < kasp->refresh / 2 &&
	    (lag > kasp->propagation ||
		(s->was_pending && server->expires < server->answered)))
		TROUBLE(ZW_RULE_SERVER_EXPIRING,
		    "%s serves signatures that expire at %s", server->name,
		    ZW_TIME(server->expires));
	if (server->has_other_keys && server->answer != ZW_SERVER_REFUSES)
		TROUBLE(ZW_RULE_SERVER_KEYS,
		    "%s serves keys that are not ours, the source's or a "
		    "peer's",
		    server->name);
}

void
zw_state_judge_servers(const struct zw_zone_state *s,
    const struct zw_kasp *kasp)
{
	const struct zw_followup *f = &s->followup;

	for (size_t i = 0; i < f->servers.count; i++)
		if (f->servers.at[i].answer != ZW_SERVER_PEER)
			judge_server(s, &f->servers.at[i], kasp);
	if (f->servers.count == 0 && zw_ledger_awaits_servers(&s->ledger) &&
	    s->ctx->now - s->ledger.served.time > ZW_DAY)
		TROUBLE(ZW_RULE_SERVER_SILENT,
		    "no server has been seen with the version of %s",
		    ZW_TIME(s->ledger.served.time));
}
