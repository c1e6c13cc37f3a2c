#include "dnssec/zonemd.h"

#include "zone/walk.h"

#define SCHEME_SIMPLE 1

const struct zw_mnemonic zw_zonemd_names[] = { { ZW_ZONEMD_SHA384, "sha384" },
	{ ZW_ZONEMD_SHA512, "sha512" }, { ZW_ZONEMD_SHA384, "sha-384" },
	{ ZW_ZONEMD_SHA512, "sha-512" }, { 0, NULL } };

unsigned
zw_zonemd_bit(struct zw_bytes rdata)
{
	uint8_t scheme = rdata.data[4], hash = rdata.data[5];

	if (scheme != SCHEME_SIMPLE || hash == 0 || hash > ZW_ZONEMD_HASHES)
		return 0;
	return 1U << hash;
}

/* The Ith RRset in the order of types.  A node has its SOA first instead. */
static const struct zw_rrset *
by_type(const struct zw_node *node, size_t i)
{
	const struct zw_rrset *sets = node->sets;

	if (sets[0].type != ZW_SOA || sets[i].type > ZW_SOA)
		return &sets[i];
	if (i + 1 < node->count && sets[i + 1].type < ZW_SOA)
		return &sets[i + 1];
	return &sets[0];
}

/* Appends the records of the types from LOW to HIGH, or else their RRSIGs. */
static void
put_range(struct zw_buf *b, const struct zw_node *node, uint16_t low,
    uint16_t high, bool sigs)
{
	for (size_t i = 0; i < node->count; i++) {
		const struct zw_rrset *set = by_type(node, i);

		if (set->type < low || set->type > high ||
		    (set->type == ZW_ZONEMD && node->place == ZW_APEX))
			continue;
		for (size_t n = 0; n < (sigs ? set->nsigs : set->count); n++)
			zw_put_rr_canonical(b,
			    sigs ? &set->sigs[n] : &set->rrs[n]);
	}
}

/* RFC 8976 3.3.1 */
void
zw_put_digested(struct zw_buf *b, const struct zw_node *node)
{
	put_range(b, node, 0, ZW_RRSIG, false);
	put_range(b, node, 0, UINT16_MAX, true);
	put_range(b, node, ZW_RRSIG, UINT16_MAX, false);
}

static enum zw_hash
hash_of(size_t number)
{
	return number == ZW_ZONEMD_SHA384 ? ZW_SHA384 : ZW_SHA512;
}

int
zw_zonemd_open(struct zw_zonemd *md, unsigned hashes, struct zw_error *e)
{
	for (size_t n = 1; n <= ZW_ZONEMD_HASHES; n++)
		if ((hashes & 1U << n) != 0 &&
		    (md->digests[n - 1] = zw_digest_new(hash_of(n), e)) == NULL)
			return -1;
	return 0;
}

void
zw_zonemd_add(struct zw_zonemd *md, struct zw_bytes data)
{
	for (size_t i = 0; i < ZW_ZONEMD_HASHES; i++)
		if (md->digests[i] != NULL)
			zw_digest_add(md->digests[i], data);
}

int
zw_zonemd_end(struct zw_zonemd *md, uint8_t hash, uint32_t serial,
    uint8_t rdata[ZW_ZONEMD_MAX], struct zw_error *e)
{
	if (md->digests[hash - 1] == NULL)
		return 0;
	zw_store32(rdata, serial);
	rdata[4] = SCHEME_SIMPLE;
	rdata[5] = hash;
	if (zw_digest_end(md->digests[hash - 1], rdata + 6, e) != 0)
		return -1;
	return 6 + (int)zw_hash_len(hash_of(hash));
}

void
zw_zonemd_close(struct zw_zonemd *md)
{
	for (size_t i = 0; i < ZW_ZONEMD_HASHES; i++)
		zw_digest_free(md->digests[i]);
}

static int
put_part(void *arg, struct zw_part *part, struct zw_error *e)
{
	(void)arg;
	(void)e;
	for (size_t i = 0; i < part->rows.count; i++)
		zw_put_digested(&part->out, &part->rows.at[i].nodes[0]);
	return 0;
}

static int
add_part(void *arg, struct zw_part *part, struct zw_error *e)
{
	(void)e;
	zw_zonemd_add(arg, zw_buf_bytes(&part->out));
	return 0;
}

static int
judge(const struct zw_store *zone, const struct zw_rr *rr, struct zw_zonemd *md,
    struct zw_findings *faults, struct zw_error *e)
{
	uint32_t serial = zw_load32(rr->rdata.data);
	uint8_t hash = rr->rdata.data[5], made[ZW_ZONEMD_MAX];
	int len = zw_zonemd_end(md, hash, serial, made, e);

	if (len < 0)
		return -1;
	if (serial != zone->serial)
		zw_fault(faults, rr->owner, rr->type, ZW_RULE_ZONEMD_SERIAL,
		    "it has serial %" PRIu32 ", and the SOA has %" PRIu32,
		    serial, zone->serial);
	else if (!zw_bytes_equal(rr->rdata,
		     (struct zw_bytes){ made, (size_t)len }))
		zw_fault(faults, rr->owner, rr->type, ZW_RULE_ZONEMD_DIGEST,
		    "the %s digest does not match the zone",
		    zw_hash_name(hash_of(hash)));
	else
		return 1;
	return 0;
}

int
zw_zonemd_verify(const struct zw_store *zone, const struct zw_rrset *set,
    struct zw_findings *faults, struct zw_error *e)
{
	struct zw_zonemd md = { 0 };
	struct zw_walk walk = { { zone }, "digesting", put_part, add_part,
		&md };
	unsigned hashes = 0, repeated = 0;
	int matches = 0;

	for (size_t i = 0; i < set->count; i++) {
		repeated |= hashes & zw_zonemd_bit(set->rrs[i].rdata);
		hashes |= zw_zonemd_bit(set->rrs[i].rdata);
	}
	if (repeated != 0)
		zw_fault(faults, zone->apex, ZW_ZONEMD,
		    ZW_RULE_ZONEMD_DUPLICATE,
		    "two records have one scheme and hash (RFC 8976 2.5)");
	hashes &= ~repeated;
	if (hashes != 0 &&
	    (zw_zonemd_open(&md, hashes, e) != 0 || zw_walk(&walk, e) != 0))
		matches = -1;
	for (size_t i = 0; i < set->count && matches >= 0; i++) {
		int good = (zw_zonemd_bit(set->rrs[i].rdata) & hashes) == 0 ?
		    0 :
		    judge(zone, &set->rrs[i], &md, faults, e);

		matches = good < 0 ? -1 : matches + good;
	}
	zw_zonemd_close(&md);
	return matches;
}
