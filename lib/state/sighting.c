/*
 * What one name server has.  Answers can be forged, so only a signature by one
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
		    !zw_rrset_has(given, key))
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

int
zw_state_see_server(struct zw_zone_state *s, struct zw_name_server *server,
    const struct zw_answer *first, const struct zw_answer *end,
    const struct zw_store *source, struct zw_error *e)
{
	struct sighting v = { s, server };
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
