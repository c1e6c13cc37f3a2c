/*
 * What each name server has.  Answers can be forged, so only a signature by one
 * of our keys lets an answer end a wait.  Any other can only delay.
 */
#include "dnssec/rrsig.h"
#include "state/state.h"

/* A forged answer must not fill the ledger's table of keys. */
#define OTHER_KEYS_MAX (ZW_CACHE_KEYS_MAX / 2)
#define CLOCK_SLACK 300

/* The last answers of one server, as the apex of a zone. */
struct sighting {
	struct zw_zone_state *s;
	struct zw_name_server *server;
	int64_t when;
	bool is_refusal;
	struct zw_records records;
	struct zw_node apex;
	const struct zw_rrset *soa, *keys;
};

/* 1 if a good RRSIG of SET, which may be NULL, is by KEY. */
static int
is_signed_by(const struct zw_zone_state *s, const struct zw_rrset *set,
    struct zw_bytes key, struct zw_error *e)
{
	const struct zw_rr rr = { s->apex, key, 0, ZW_DNSKEY, ZW_CLASS_IN };
	int good = 0;

	for (size_t i = 0; good == 0 && set != NULL && set->count > 0 &&
	     i < ZW_MIN(set->nsigs, ZW_SIGS_MAX);
	     i++) {
		const struct zw_rrsig sig = zw_rrsig_unpack(set->sigs[i].rdata);

		good = zw_rrsig_verify(s->ctx, &sig, s->apex, set, &rr, e);
	}
	return good;
}

/*
 * The keys that sign in what the ledger knows from SOURCE, or else are
 * published there.
 */
static uint64_t
keys_from(const struct zw_cache *c, enum zw_cached_source source, bool signing)
{
	uint64_t keys = 0;

	for (size_t i = 0; i < c->entries.count; i++)
		if (c->entries.at[i].source == source)
			keys |= signing ? c->entries.at[i].signers :
					  c->entries.at[i].keys;
	return keys;
}

/* The same for any key of the signer that is known from SOURCE. */
static int
is_signed_from(const struct zw_zone_state *s, const struct zw_rrset *set,
    enum zw_cached_source source, struct zw_error *e)
{
	const struct zw_cache *c = &s->ledger.cache;
	const uint64_t keys = keys_from(c, source, true);
	int good = 0;

	for (size_t i = 0; good == 0 && i < c->nkeys; i++)
		if ((keys & ZW_BIT(i)) != 0)
			good = is_signed_by(s, set, c->keys[i], e);
	for (size_t i = 0; good == 0 && source == ZW_SEEN && i < s->ring.count;
	     i++)
		if (s->ring.at[i].key->state.compromised == 0)
			good = is_signed_by(s, set, s->ring.at[i].key->rr.rdata,
			    e);
	return good;
}

/*
 * 1 if the SOA is ours.  A key that our KSK has signed is ours, though we have
 * lost it.
 */
static int
has_our_soa(const struct sighting *v, bool has_our_keys, struct zw_error *e)
{
	const struct zw_ledger *l = &v->s->ledger;
	int good = is_signed_from(v->s, v->soa, ZW_SEEN, e);

	for (size_t i = 0; good == 0 && has_our_keys &&
	     i < ZW_MIN(v->keys->count, OTHER_KEYS_MAX);
	     i++)
		good = is_signed_by(v->s, v->soa, v->keys->rrs[i].rdata, e);
	/*
	 * A zone without keys of its own has only its serial, and no step to
	 * hasten.
	 */
	if (good == 0 && l->served.exists &&
	    zw_ledger_served(l, ZW_CACHED_DNSKEY).signers == 0)
		return (v->soa->nsigs == 0 ||
			   (v->s->settings.stored != NULL &&
			       v->s->settings.stored->ref_key != NULL)) &&
		    zw_serial_diff(zw_soa_get(v->soa->rrs->rdata,
				       ZW_SOA_SERIAL),
			l->served.serial) <= 0;
	return good;
}

static bool
has_other_keys(const struct sighting *v, const struct zw_store *source)
{
	const struct zw_cache *c = &v->s->ledger.cache;
	const uint64_t known =
	    keys_from(c, ZW_SEEN, false) | keys_from(c, ZW_PEER, false);
	const struct zw_rrset *given =
	    source != NULL ? zw_node_find(&source->top, ZW_DNSKEY) : NULL;
	struct zw_error why;

	for (size_t i = 0; i < v->keys->count; i++) {
		const struct zw_bytes key = v->keys->rrs[i].rdata;

		if (zw_key_may_sign(key, false, &why) &&
		    (zw_cache_find_key(c, key) & known) == 0 &&
		    zw_keyring_find(&v->s->ring, key) == NULL &&
		    (given == NULL || !zw_rrset_has(given, key)))
			return true;
	}
	return false;
}

/* Below the apex, any of the server's ZSKs may still sign alone. */
static int
assume_any_zsk(const struct sighting *v, struct zw_cached data,
    struct zw_error *e)
{
	struct zw_cache *c = &v->s->ledger.cache;

	data.source = ZW_ASSUMED;
	for (size_t i = 0; i < v->keys->count; i++) {
		const struct zw_bytes key = v->keys->rrs[i].rdata;

		data.signers = zw_cache_find_key(c, key);
		data.algorithms =
		    zw_algorithm_bit(zw_dnskey_unpack(key).algorithm);
		if (data.signers != 0 && !zw_dnskey_has(key, ZW_FLAG_SEP) &&
		    zw_cache_add(c, &data, e) != 0)
			return -1;
	}
	return 0;
}

/*
 * The server's version is the latest of ours if it is AHEAD, and else one in
 * caches.
 */
static int
record_version(const struct sighting *v, bool is_ahead, struct zw_error *e)
{
	struct zw_ledger *l = &v->s->ledger;
	const int64_t now = v->s->ctx->now;
	struct zw_cached data = { ZW_CACHED_DATA, .until = ZW_NEVER,
		.type = ZW_SOA,
		.ttl = ZW_MAX(v->soa->ttl,
		    zw_ledger_served(l, ZW_CACHED_DATA).ttl) };
	struct zw_version version = { .serial = v->server->serial };
	int status = -1;

	if (l->cache.nkeys + v->keys->count > OTHER_KEYS_MAX)
		return 0;
	zw_name_copy(version.rrsets.apex, v->s->apex);
	for (size_t i = 0; i < v->soa->nsigs; i++)
		data.algorithms |=
		    zw_algorithm_bit(zw_rrsig_unpack(v->soa->sigs[i].rdata)
					 .algorithm);
	if (zw_version_add_apex(&version, v->s->ctx, &v->apex, 0, e) == 0 &&
	    zw_version_signers(&version, v->s->ctx, v->soa, &data.signers, e) ==
		0 &&
	    (data.signers == 0 ||
		zw_cache_add(&version.rrsets, &data, e) == 0)) {
		version.has_chain = l->has_chain;
		zw_store32(version.digest, version.serial);
		for (size_t i = 0;
		     !is_ahead && i < version.rrsets.entries.count; i++)
			version.rrsets.entries.at[i].until = v->when;
		status = is_ahead ?
		    zw_ledger_confirm(l, &version, now, e) :
		    zw_cache_merge(&l->cache, &version.rrsets, ZW_ASSUMED, e);
	}
	zw_version_free(&version);
	return status == 0 && is_ahead ? assume_any_zsk(v, data, e) : status;
}

static int64_t
first_expiration(const struct sighting *v)
{
	int64_t first = 0;

	for (const struct zw_rrset *set = v->apex.sets;
	     set < v->apex.sets + v->apex.count; set++) {
		int64_t last = 0;

		for (size_t i = 0; i < set->nsigs; i++)
			last = ZW_MAX(last,
			    zw_time_near(zw_rrsig_unpack(set->sigs[i].rdata)
					     .expiration,
				v->when));
		first = first == 0 || last == 0 ? first + last :
						  ZW_MIN(first, last);
	}
	return first;
}

/* The status may know of a version that the ledger has missed. */
static uint32_t
last_serial(const struct zw_zone_state *s)
{
	const uint32_t serial = zw_ledger_last(&s->ledger)->serial;

	return s->status.has_version &&
		zw_serial_diff(s->status.serial, serial) > 0 ?
	    s->status.serial :
	    serial;
}

static int
take_version(struct sighting *v, const struct zw_store *source,
    struct zw_error *e)
{
	struct zw_zone_state *s = v->s;
	struct zw_name_server *server = v->server;
	const bool has_version = zw_ledger_last(&s->ledger)->exists;
	const uint32_t serial = zw_soa_get(v->soa->rrs->rdata, ZW_SOA_SERIAL);
	const int our_keys = is_signed_from(s, v->keys, ZW_SEEN, e);
	const int our_soa = our_keys < 0 ? -1 : has_our_soa(v, our_keys > 0, e);

	if (our_soa < 0)
		return -1;
	if (our_soa > 0 &&
	    (server->answer != ZW_SERVER_OURS ||
		zw_serial_diff(serial, server->serial) > 0))
		server->behind_since = 0;
	server->answer = our_soa > 0 ? ZW_SERVER_OURS : ZW_SERVER_OTHER;
	server->serial = serial;
	server->expires = first_expiration(v);
	if (our_soa > 0)
		s->followup.soa_expire =
		    zw_soa_get(v->soa->rrs->rdata, ZW_SOA_EXPIRE);
	if (has_version && our_soa > 0 &&
	    zw_serial_diff(serial, last_serial(s)) > 0) {
		zw_reportf(s->ctx, ZW_LEVEL_ERROR, ZW_RULE_SERVER_AHEAD, NULL,
		    "%s has serial %" PRIu32
		    ", which is later than our %" PRIu32
		    ": the state is from a backup, or another signer has our "
		    "keys",
		    server->name, serial, last_serial(s));
		return v->keys != NULL ? record_version(v, true, e) : 0;
	}
	if (v->keys != NULL)
		server->has_other_keys =
		    (has_version || our_keys == 0) && has_other_keys(v, source);
	return v->keys != NULL && server->has_other_keys ?
	    record_version(v, false, e) :
	    0;
}

/*
 * Gathers the last whole answer of each type that is newer than what we know.
 */
static int
gather(struct sighting *v, const struct zw_answer *first,
    const struct zw_answer *end, struct zw_error *e)
{
	const int64_t now = v->s->ctx->now;
	const struct zw_answer *last[2] = { NULL };

	for (const struct zw_answer *a = first; a < end; a++) {
		const int64_t when = a->when != 0 ? a->when : now;

		if (!a->has_come || when > now + CLOCK_SLACK ||
		    (v->server->answer != ZW_SERVER_SILENT &&
			when < v->server->answered))
			continue;
		last[a->type == ZW_DNSKEY] = a;
		if (a->type == ZW_SOA) {
			v->when = ZW_MIN(when, now);
			v->is_refusal = a->is_refusal || a->count == 0;
		}
	}
	for (size_t n = 0; n < ZW_COUNT(last); n++)
		for (size_t i = 0; last[n] != NULL && i < last[n]->count; i++)
			if (zw_records_add(&v->records, &last[n]->records[i],
				e) != 0)
				return -1;
	if (v->records.count > 0 &&
	    zw_node_make(&v->apex, v->records.at, v->records.count,
		&v->records.arena, e) != 0)
		return -1;
	v->soa = zw_node_find(&v->apex, ZW_SOA);
	v->keys = zw_node_find(&v->apex, ZW_DNSKEY);
	return 0;
}

/* 1 if it is another signer's server, which need not have our version. */
static int
see_server(struct sighting v, const struct zw_answer *first,
    const struct zw_answer *end, const struct zw_store *source,
    struct zw_error *e)
{
	int status = gather(&v, first, end, e);

	if (status == 0 && v.when != 0 &&
	    (status = is_signed_from(v.s, v.soa, ZW_PEER, e)) == 0) {
		v.server->answered = v.when;
		if (v.is_refusal || v.soa == NULL)
			v.server->answer = ZW_SERVER_REFUSES;
		else
			status = take_version(&v, source, e);
	}
	zw_records_free(&v.records);
	return status;
}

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
		    (is_peer = see_server((struct sighting){ s, server }, a,
			 end, source, e)) < 0)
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
