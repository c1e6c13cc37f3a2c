/* The published file, and how far it can be told to be ours. */
#include "base/file.h"
#include "dnssec/rrsig.h"
#include "publish/publishing.h"

static void
keep_later(bool *has, uint32_t *serial, bool has_other, uint32_t other)
{
	if (has_other && (!*has || zw_serial_diff(other, *serial) > 0))
		*serial = other;
	*has |= has_other;
}

bool
zw_publishing_has_version(const struct zw_publishing *z)
{
	return z->state.ledger.served.exists || z->state.status.has_version;
}

static bool
is_file_of(const struct zw_recorded *recorded, const struct zw_sha256 *sum)
{
	return recorded->exists && recorded->passed.exists &&
	    zw_sha256_equal(&recorded->passed.file, sum);
}

static bool
is_known(const struct zw_publishing *z)
{
	const struct zw_sha256 *sum = &z->release.previous.sum;
	const struct zw_zone_state *s = &z->state;

	return is_file_of(&s->ledger.served, sum) ||
	    is_file_of(&s->ledger.pending, sum) ||
	    zw_sha256_equal(&s->status.file, sum);
}

/*
 * Whether the signatures and the chain are good, times aside; and if BY_OURS,
 * by keys of ours alone.
 */
static bool
verifies(struct zw_publishing *z, bool by_ours)
{
	const struct zw_store *zone = z->release.previous.zone;
	struct zw_verify_params params = { !zw_has_chain(&zone->top),
		.any_time = true };
	struct zw_verify_result result = { 0 };
	const struct zw_ctx own = z->ctx;
	struct zw_keyring ring = { 0 };
	struct zw_error ignored;
	bool good = true;

	for (size_t i = 0; good && by_ours && i < z->state.ring.count; i++) {
		struct zw_key *key = z->state.ring.at[i].key;

		good = key->state.compromised == 0 ?
		    zw_records_add(&params.anchors, &key->rr, &ignored) == 0 :
		    !zw_rrset_names_key(zw_node_find(&zone->top, ZW_SOA),
			&key->rr);
	}
	if (zw_ring_add_ref(&ring, z, &ignored) == 0)
		params.refs = z->refs;
	zw_keyring_free(&ring);
	z->ctx = zw_ctx_waiving(&own, ZW_OF_VERIFIER);
	z->ctx.report = NULL;
	good = good && (!by_ours || params.anchors.count > 0) &&
	    zw_verify_zone(zone, &params, &result, &ignored) == 0 &&
	    result.faults.errors == result.faults.count &&
	    (!params.signature_only || result.unsigned_sets == 0);
	for (size_t i = 0; i < result.faults.count; i++)
		good &= !zw_is_signing_fault(result.faults.at[i].code);
	z->ctx = own;
	zw_findings_free(&result.faults);
	zw_records_free(&params.anchors);
	return good;
}

/*
 * Fails, with the reason, unless the file is our latest version or a later one.
 */
static int
check_age(struct zw_publishing *z, struct zw_error *why)
{
	const struct zw_ledger *l = &z->state.ledger;
	const struct zw_store *zone = z->release.previous.zone;
	struct zw_version v = { 0 };
	bool has_last = l->served.exists, is_recorded;
	uint32_t last = l->served.serial;

	keep_later(&has_last, &last, z->state.status.has_version,
	    z->state.status.serial);
	if (has_last && zw_serial_diff(zone->serial, last) < 0)
		return zw_fail(why,
		    "%s has serial %" PRIu32 ", but %" PRIu32 " has gone out",
		    z->outcome.file, zone->serial, last);
	if (!has_last || is_known(z))
		return 0;
	if (zone->serial != last &&
	    !(l->pending.exists && zone->serial == l->pending.serial)) {
		if (zw_zone_is_unsigned(zone) || verifies(z, false))
			return 0;
		z->has_lost_serial = true;
		z->lost_serial = zone->serial;
		return zw_fail(why, "%s does not verify", z->outcome.file);
	}
	is_recorded = zw_version_of(&v, zone, why) == 0 &&
	    (zw_is_recorded(&l->served, &v) || zw_is_recorded(&l->pending, &v));
	zw_version_free(&v);
	/* The status of an earlier release knows a serial, but no hash. */
	if (is_recorded ||
	    (!l->served.exists &&
		zw_sha256_equal(&z->state.status.file,
		    &(struct zw_sha256){ 0 })))
		return 0;
	return zw_fail(why, "%s has been altered", z->outcome.file);
}

int
zw_publishing_load_previous(struct zw_publishing *z, struct zw_error *e)
{
	struct zw_published *previous = &z->release.previous;
	const char *file = z->outcome.file;
	const struct zw_input in = { &file, NULL, 1, z->member->zone,
		.no_include = true };
	struct zw_findings *findings = &z->outcome.findings;
	const struct zw_findings before = *findings;

	if (z->tried_previous ||
	    (zw_is_missing(file) && !zw_publishing_has_version(z)))
		return 0;
	if (!zw_is_missing(file) && zw_file_size(file) < 0)
		return zw_fail(e, "%s is not a regular file", file);
	if ((!zw_publishing_open_index(z) &&
		zw_published_load(previous, &z->ctx, &in, 0, e) != 0) ||
	    check_age(z, e) != 0) {
		zw_store_free(previous->zone);
		previous->zone = NULL;
		if (e->code == ZW_E_MEMORY || e->code == ZW_E_SPILL)
			return -1;
		if (!zw_publishing_has_version(z))
			return zw_fail(e,
			    "%s; restore the published file, or remove it",
			    e->text);
		findings->count = before.count;
		findings->errors = before.errors;
		zw_warn(&z->ctx, ZW_RULE_PREVIOUS_DAMAGED, NULL,
		    "%s; the next version is made without it", e->text);
	}
	z->tried_previous = true;
	return 0;
}

/* No serial is used twice, even if only the status or a server has it. */
static void
raise_floor(struct zw_publishing *z)
{
	const struct zw_zone_state *s = &z->state;
	struct zw_published *p = &z->release.previous;
	bool has_used = s->status.has_version;
	uint32_t used = s->status.serial;

	keep_later(&has_used, &used, z->has_lost_serial, z->lost_serial);

	for (size_t i = 0; i < s->followup.servers.count; i++) {
		const struct zw_name_server *server =
		    &s->followup.servers.at[i];

		keep_later(&has_used, &used,
		    server->answer == ZW_SERVER_OURS ||
			(server->answer == ZW_SERVER_OTHER &&
			    !zw_publishing_has_version(z)),
		    server->serial);
	}
	if (p->zone == NULL || zw_serial_diff(used, p->zone->serial) > 0)
		keep_later(&p->has_floor, &p->floor, has_used, used);
}

int
zw_publishing_reconcile(struct zw_publishing *z, struct zw_error *e)
{
	struct zw_zone_state *s = &z->state;
	struct zw_published *p = &z->release.previous;
	const struct zw_recorded *last = zw_ledger_last(&s->ledger);

	if (zw_publishing_load_previous(z, e) != 0)
		return -1;
	/*
	 * A ledger that has missed a version, which is lost too, may have the
	 * wrong keys.
	 */
	if (p->zone == NULL && last->exists && s->status.has_version &&
	    zw_serial_diff(s->status.serial, last->serial) > 0 &&
	    zw_state_restart_ledger(s, z->paths.ledger, e) != 0)
		return -1;
	if (zw_state_reconcile(s, p,
		p->zone != NULL &&
		    zw_serial_diff(p->zone->serial, last->serial) > 0,
		e) != 0)
		return -1;
	raise_floor(z);
	return 0;
}

/*
 * Otherwise the servers would seem to have a version that is not ours.  A
 * failure comes again later.
 */
void
zw_publishing_catch_up(struct zw_publishing *z)
{
	const struct zw_recorded *last = zw_ledger_last(&z->state.ledger);
	const char *file = z->outcome.file;
	const struct zw_input in = { &file, NULL, 1, z->member->zone,
		.no_include = true };
	struct zw_first_soa soa = { 0 };
	struct zw_error ignored;

	if (z->state.ledger_path != NULL && z->state.ring.count > 0 &&
	    zw_file_size(file) >= 0 && zw_first_soa_read(&soa, &z->ctx, &in) &&
	    (!last->exists || zw_serial_diff(soa.serial, last->serial) > 0))
		(void)zw_publishing_reconcile(z, &ignored);
}

static int
find_cut(void *arg, const struct zw_node *node, struct zw_error *e)
{
	(void)arg, (void)e;
	return node->place == ZW_CUT;
}

enum zw_file_trust
zw_publishing_trust(struct zw_publishing *z)
{
	const struct zw_store *zone = z->release.previous.zone;
	struct zw_error ignored;

	if (zone == NULL)
		return ZW_FILE_UNKNOWN;
	if (z->trust != ZW_FILE_UNTRIED)
		return z->trust;
	if (is_known(z))
		return z->trust = ZW_FILE_WHOLE;
	if (!verifies(z, true))
		return z->trust = ZW_FILE_UNKNOWN;
	return z->trust = zw_node_find(&zone->top, ZW_ZONEMD) != NULL ||
		zw_store_each(zone, NULL, find_cut, NULL, &ignored) == 0 ?
	    ZW_FILE_WHOLE :
	    ZW_FILE_SIGNED;
}

int64_t
zw_publishing_expiry(const struct zw_publishing *z)
{
	const struct zw_store *zone = z->release.previous.zone;
	const struct zw_status *status = &z->state.status;
	int64_t first = ZW_NEVER;

	if (zone == NULL || z->release.is_out ||
	    (status->has_version && status->serial == zone->serial))
		return status->expires;
	/* The apex stands for the rest. */
	for (const struct zw_rrset *set = zone->top.sets;
	     set < zone->top.sets + zone->top.count; set++)
		for (size_t i = 0; i < set->nsigs; i++)
			first = ZW_MIN(first,
			    zw_time_near(zw_rrsig_unpack(set->sigs[i].rdata)
					     .expiration,
				z->ctx.now));
	return first != ZW_NEVER ? first : 0;
}

bool
zw_publishing_may_hold(struct zw_publishing *z)
{
	const int64_t expiry = zw_publishing_expiry(z);

	return expiry == 0 || z->ctx.now + z->kasp->refresh / 2 < expiry ||
	    zw_publishing_trust(z) != ZW_FILE_UNKNOWN;
}

bool
zw_publishing_has_lapsed(const struct zw_publishing *z)
{
	const int64_t expiry = zw_publishing_expiry(z);

	return expiry != 0 && expiry < z->ctx.now && z->last_run <= expiry &&
	    z->state.ledger.served.exists;
}

int64_t
zw_publishing_published_gap(struct zw_publishing *z)
{
	const struct zw_rrset *soa;
	struct zw_error ignored;
	const int64_t time = z->state.ledger.served.time;

	if (!z->state.ledger.served.exists ||
	    zw_publishing_load_previous(z, &ignored) != 0 ||
	    z->release.previous.zone == NULL)
		return 0;
	soa = zw_node_find(&z->release.previous.zone->top, ZW_SOA);
	return soa->nsigs == 0 ? 0 :
				 time - ZW_HOUR -
		zw_time_near(zw_rrsig_unpack(soa->sigs->rdata).inception, time);
}
