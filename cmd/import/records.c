/* A zone's source, and what is served of it. */
#include "base/file.h"
#include "base/same.h"
#include "check/verifier.h"
#include "compat/raw.h"
#include "import/import.h"
#include "state/folder.h"
#include "zone/diff.h"

/* named keeps the progress of its signing in records of this type. */
#define BIND_SIGNING_TYPE 65534

static int
is_raw(const char *path, struct zw_error *e)
{
	static const uint8_t raw[] = { 0, 0, 0, 2 };
	uint8_t head[sizeof(raw)];
	const ssize_t len = zw_file_head(path, head, sizeof(head), e);

	if (len < 0)
		return -1;
	return len == sizeof(head) && memcmp(head, raw, sizeof(raw)) == 0;
}

/* The other signers include from any folder, and zone-publish only from two. */
static struct zw_store *
load_text(const struct zw_move *m, const char *path, struct zw_error *e)
{
	const unsigned flags = ZW_STORE_ZONE | ZW_STORE_QUIET;
	char own[PATH_MAX];
	const char *const roots[] = { own, m->run->config.directory, NULL };
	struct zw_input in = { &path, NULL, 1, m->name, .roots = roots,
		.directory = m->run->config.directory };
	struct zw_store *zone;

	if (zw_path(own, e, "%.*s.", zw_dir_length(path), path) != 0)
		return NULL;
	zone = zw_store_load(&m->run->silent, &in, flags, e);
	if (zone != NULL || e->code != ZW_E_OUTSIDE)
		return zone;
	zw_warn(m->run->ctx, ZW_RULE_NO_COUNTERPART, NULL,
	    "%s: zone-publish will need --include-dir, or else: %s",
	    ZW_NAME(m->name), e->text);
	in.roots = NULL;
	return zw_store_load(&m->run->silent, &in, flags, e);
}

static struct zw_store *
load(const struct zw_move *m, const char *path, bool *was_raw,
    struct zw_error *e)
{
	int raw = 0;

	if (!zw_is_missing(path) && zw_file_size(path) < 0) {
		zw_error_set(e, NULL, "%s is not a regular file", path);
		return NULL;
	}
	if (m->may_be_raw && (raw = is_raw(path, e)) < 0)
		return NULL;
	*was_raw = raw;
	return raw ? zw_raw_load(&m->run->silent, path, m->name, e) :
		     load_text(m, path, e);
}

struct zw_store *
zw_move_load_signed(const struct zw_move *m, const char *path,
    struct zw_error *e)
{
	return load(m, path, &(bool){ false }, e);
}

static bool
is_signed(const struct zw_store *zone)
{
	const struct zw_rrset *keys = zw_node_find(&zone->top, ZW_DNSKEY);

	return keys != NULL && keys->nsigs > 0;
}

int
zw_move_verify(const struct zw_move *m, struct zw_error *e)
{
	const struct zw_verify_params params = { .any_time = true };
	struct zw_verify_result result = { 0 };
	int status = zw_verify_zone(m->served, &params, &result, e);

	for (size_t i = 0;
	     status == 0 && result.verdict == ZW_BAD && i < result.faults.count;
	     i++) {
		const struct zw_finding *fault = &result.faults.at[i];

		if (fault->level != ZW_LEVEL_ERROR ||
		    !zw_is_signing_fault(fault->code) ||
		    zw_rule_is(fault->code, ZW_OF_VERIFIER))
			continue;
		zw_error_of(e, &m->run->ctx->codes, fault);
		e->code = fault->code;
		status =
		    zw_fail_within(e, "%s does not verify", m->served_path);
	}
	zw_findings_free(&result.faults);
	return status;
}

/* For a signer that keeps its signed zone to itself, the user puts it there. */
static int
load_transfer(struct zw_move *m, const char *file, struct zw_error *e)
{
	if (zw_is_missing(file))
		return zw_fail(e,
		    "%s %s: save a transfer of the served zone as %s",
		    m->served_path != NULL ? m->served_path : "its signer",
		    m->served_path != NULL ? "is not signed" : "writes no file",
		    file);
	if (m->served != m->source)
		zw_store_free(m->served);
	m->is_in_place = true;
	m->served = NULL;
	if ((m->served_path = zw_import_text(m->run, e, "%s", file)) == NULL ||
	    (m->served = zw_move_load_signed(m, file, e)) == NULL)
		return -1;
	return is_signed(m->served) ? 0 : zw_fail(e, "%s is not signed", file);
}

int
zw_move_load(struct zw_move *m, struct zw_error *e)
{
	char file[PATH_MAX];

	if (zw_published_path(file, m->run->out, m->name, e) != 0)
		return -1;
	if (zw_same_file(file, m->source_path) ||
	    zw_same_file(file, m->served_path))
		return zw_fail_as(e, ZW_RULE_OVERWRITE,
		    "%s is the other signer's file: publish in another folder",
		    file);
	if ((m->source = load(m, m->source_path, &m->source_is_raw, e)) == NULL)
		return -1;
	if (m->served_path == m->source_path)
		m->served = m->source;
	else if (m->served_path != NULL &&
	    (m->served = zw_move_load_signed(m, m->served_path, e)) == NULL)
		return -1;
	return m->served != NULL && is_signed(m->served) ?
	    0 :
	    load_transfer(m, file, e);
}

/* The RRsets in which two zones differ, and the first of them. */
struct difference {
	bool all; /* A signer's own RRsets count too, and signatures. */
	uint64_t rrsets, ttls;
	struct zw_error first, first_ttl;
};

static bool
is_signers(uint16_t type)
{
	return type == ZW_SOA || type == ZW_DNSKEY || type == ZW_NSEC ||
	    type == ZW_NSEC3 || type == ZW_NSEC3PARAM || type == ZW_CDS ||
	    type == ZW_CDNSKEY || type == ZW_ZONEMD ||
	    type == BIND_SIGNING_TYPE;
}

static bool
has_more(struct zw_rrset from, const struct zw_rrset *other, bool all)
{
	if (!all)
		from.nsigs = 0;
	return zw_rrset_minus_next(&(struct zw_rrset_minus){ &from, other,
		   true }) != NULL;
}

/* Signers set an SOA's serial, and OpenDNSSEC its minimum too. */
static bool
is_same_soa(struct zw_bytes a, struct zw_bytes b)
{
	const uint8_t *a_mail = a.data + zw_name_len(a.data),
		      *b_mail = b.data + zw_name_len(b.data);
	const size_t timers = 3 * sizeof(uint32_t),
		     tail = timers + sizeof(uint32_t);

	return zw_name_equal(a.data, b.data) && zw_name_equal(a_mail, b_mail) &&
	    memcmp(a.data + a.len - tail, b.data + b.len - tail, timers) == 0;
}

/* Whether the source would add to an RRset that signers write. */
static bool
adds(const struct zw_rrset_pair *pair)
{
	if (pair->type == ZW_SOA)
		return pair->old->count > 0 && pair->new->count > 0 &&
		    !is_same_soa(pair->old->rrs[0].rdata,
			pair->new->rrs[0].rdata);
	return (pair->type == ZW_DNSKEY || pair->type == ZW_CDS ||
		   pair->type == ZW_CDNSKEY) &&
	    has_more(*pair->new, pair->old, false);
}

static void
compare_nodes(struct difference *d, const struct zw_codes *codes,
    const struct zw_node *old, const struct zw_node *new)
{
	const uint8_t *owner = old->count > 0 ? old->owner : new->owner;
	struct zw_rrset_pairs pairs = { old, new };
	struct zw_rrset_pair pair;

	while (zw_rrset_pairs_next(&pairs, &pair)) {
		if (!d->all && is_signers(pair.type) && !adds(&pair))
			continue;
		if (has_more(*pair.old, pair.new, d->all) ||
		    has_more(*pair.new, pair.old, d->all)) {
			if (d->rrsets++ == 0)
				zw_error_set(&d->first, NULL, "%s %s",
				    ZW_NAME(owner), ZW_TYPE(codes, pair.type));
		} else if (pair.old->count > 0 &&
		    pair.old->ttl != pair.new->ttl && d->ttls++ == 0) {
			zw_error_set(&d->first_ttl, NULL,
			    "%s %s from %" PRIu32 " to %" PRIu32,
			    ZW_NAME(owner), ZW_TYPE(codes, pair.type),
			    pair.old->ttl, pair.new->ttl);
		}
	}
}

static int
compare(struct difference *d, const struct zw_store *old,
    const struct zw_store *new, struct zw_error *e)
{
	static const struct zw_node none;
	struct zw_nodes olds = { old }, news = { new };
	struct zw_node a, b;
	int has_a = zw_nodes_next(&olds, &a, e),
	    has_b = zw_nodes_next(&news, &b, e);

	while (has_a >= 0 && has_b >= 0 && has_a + has_b > 0) {
		const int order = has_a && has_b ?
		    zw_name_compare(a.owner, b.owner) :
		    has_b - has_a;

		compare_nodes(d, &old->ctx->codes, order <= 0 ? &a : &none,
		    order >= 0 ? &b : &none);
		if (order <= 0)
			has_a = zw_nodes_next(&olds, &a, e);
		if (order >= 0)
			has_b = zw_nodes_next(&news, &b, e);
	}
	zw_nodes_close(&olds);
	zw_nodes_close(&news);
	return has_a < 0 || has_b < 0 ? -1 : 0;
}

int
zw_move_is_served(const struct zw_move *m, const char *path, struct zw_error *e)
{
	struct zw_store *zone = zw_move_load_signed(m, path, e);
	struct difference d = { true };
	const int status = zone != NULL ? compare(&d, m->served, zone, e) : -1;

	zw_store_free(zone);
	return status != 0 ? -1 : d.rrsets + d.ttls == 0;
}

int
zw_move_compare(const struct zw_move *m, struct zw_error *e)
{
	const struct zw_store *served = m->served, *source = m->source;
	const struct zw_ctx *ctx = m->run->ctx;
	struct difference d = { false };

	if (served == source)
		return 0;
	if (compare(&d, served, source, e) != 0 ||
	    (d.rrsets > 0 &&
		zw_refuse(ctx, ZW_RULE_SOURCE_DIFFERS, NULL, e,
		    "%s differs from the served zone in %" PRIu64
		    " RRset%s, first in %s",
		    m->source_path, d.rrsets, d.rrsets > 1 ? "s" : "",
		    d.first.text) != 0))
		return -1;
	if (d.ttls > 0)
		zw_warn(ctx, ZW_RULE_SOURCE_TTL, NULL,
		    "%s: TTLs will be the source's, which changes %" PRIu64
		    " of them, first %s",
		    ZW_NAME(m->name), d.ttls, d.first_ttl.text);
	if (served->soa_ttl != source->soa_ttl ||
	    served->minimum != source->minimum)
		zw_warn(ctx, ZW_RULE_SOURCE_TTL, NULL,
		    "%s: the SOA's TTL and minimum will be the source's, "
		    "%" PRIu32 " and %" PRIu32
		    ": to keep the served ones, write %" PRIu32 " and %" PRIu32
		    " in %s",
		    ZW_NAME(m->name), source->soa_ttl, source->minimum,
		    served->soa_ttl, served->minimum, m->source_path);
	return 0;
}
