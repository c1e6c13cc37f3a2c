/* Faults in what other records say: DS, CDS, ZONEMD and the drafts' types. */
#include "breaker/breaking.h"
#include "dns/deleg_info.h"
#include "dnssec/ds.h"
#include "dnssec/zonemd.h"
#include "keys/algorithm.h"

#define RSASHA256 8

/*
 * Adds a record of TYPE at OWNER, and forgets the others unless it is to JOIN.
 */
static void
set_record(struct zw_breaking *b, const uint8_t *owner, uint16_t type,
    bool join)
{
	struct zw_edit_set s =
	    (join ? zw_edit_get : zw_edit_blank)(b->ed, owner, type);

	zw_edit_add(b->ed, &s);
	zw_edit_put_signed(b->ed, &s);
	zw_edit_rechain(b->ed);
}

static void
put_zeros(struct zw_buf *b, size_t count)
{
	while (count-- > 0)
		zw_put8(b, 0);
}

/* Appends the RDATA of a DS for no key at all. */
static void
put_void_ds(struct zw_buf *b)
{
	zw_put16(b, 1);
	zw_put8(b, ZW_ECDSAP256SHA256);
	zw_put8(b, ZW_DS_SHA256);
	put_zeros(b, zw_ds_digest_len(ZW_DS_SHA256));
}

void
zw_break_no_ns(struct zw_breaking *b)
{
	zw_edit_drop(b->ed, b->apex, ZW_NS);
	zw_edit_rechain(b->ed);
}

enum ds_change {
	DIGEST,
	TAG,
	ALGORITHM,
	UNKNOWN_ALGORITHM,
	UNKNOWN_DIGEST,
};

static void
change_ds(struct zw_breaking *b, enum ds_change change)
{
	struct zw_edit *ed = b->ed;
	const struct zw_edit_set old = zw_edit_get(ed, b->name, b->type);
	struct zw_edit_set s = zw_edit_blank(ed, b->name, b->type);

	for (size_t i = 0; i < old.set.count; i++) {
		struct zw_cursor c = zw_cursor(old.set.rrs[i].rdata);
		uint16_t tag = zw_take16(&c);
		uint8_t algorithm = zw_take8(&c), type = zw_take8(&c);

		if (change == ALGORITHM)
			algorithm = algorithm == RSASHA256 ?
			    ZW_ECDSAP256SHA256 :
			    RSASHA256;
		zw_put16(&ed->rdata, change == TAG ? tag ^ 1 : tag);
		zw_put8(&ed->rdata,
		    change == UNKNOWN_ALGORITHM ? ZW_UNASSIGNED : algorithm);
		zw_put8(&ed->rdata,
		    change == UNKNOWN_DIGEST ? ZW_UNASSIGNED : type);
		zw_put_bytes(&ed->rdata, zw_take_rest(&c));
		if (change == DIGEST)
			zw_edit_flip(ed);
		zw_edit_add(ed, &s);
	}
	zw_edit_put_signed(ed, &s);
}

void
zw_break_ds_digest(struct zw_breaking *b)
{
	change_ds(b, DIGEST);
}

void
zw_break_ds_tag(struct zw_breaking *b)
{
	change_ds(b, TAG);
}

void
zw_break_ds_algorithm(struct zw_breaking *b)
{
	change_ds(b, ALGORITHM);
}

void
zw_break_ds_unknown_algorithm(struct zw_breaking *b)
{
	change_ds(b, UNKNOWN_ALGORITHM);
}

void
zw_break_ds_unknown_digest(struct zw_breaking *b)
{
	change_ds(b, UNKNOWN_DIGEST);
}

void
zw_break_ds_stripped(struct zw_breaking *b)
{
	zw_edit_drop(b->ed, b->name, b->type);
}

void
zw_break_orphan_ds(struct zw_breaking *b)
{
	put_void_ds(&b->ed->rdata);
	set_record(b, b->name, ZW_DS, false);
}

void
zw_break_cds_key(struct zw_breaking *b)
{
	zw_edit_drop(b->ed, b->apex, ZW_CDNSKEY);
	put_void_ds(&b->ed->rdata);
	set_record(b, b->apex, ZW_CDS, false);
}

void
zw_break_cds_delete(struct zw_breaking *b)
{
	/* "0 0 0 00" would be right. */
	zw_edit_drop(b->ed, b->apex, ZW_CDNSKEY);
	zw_put16(&b->ed->rdata, 1);
	put_zeros(&b->ed->rdata, 3);
	set_record(b, b->apex, ZW_CDS, false);
}

/*
 * Leaves one ZONEMD, of HASH, and returns its RDATA.  It is right if it can be.
 */
static struct zw_bytes
set_digest(struct zw_breaking *b, uint8_t hash)
{
	struct zw_edit *ed = b->ed;
	struct zw_edit_set s;

	zw_put32(&ed->rdata, ed->zone->serial);
	zw_put8(&ed->rdata, 1); /* the scheme SIMPLE */
	zw_put8(&ed->rdata, hash);
	put_zeros(&ed->rdata, zw_hash_len(ZW_SHA384));
	set_record(b, b->apex, ZW_ZONEMD, false);
	zw_edit_redigest(ed);
	b->has_digest = true;
	s = zw_edit_get(ed, b->apex, ZW_ZONEMD);
	return s.set.count > 0 ? s.set.rrs->rdata : (struct zw_bytes){ 0 };
}

static void
spoil_digest(struct zw_breaking *b, bool keep_right)
{
	zw_put_bytes(&b->ed->rdata, set_digest(b, ZW_ZONEMD_SHA384));
	zw_edit_flip(b->ed);
	set_record(b, b->apex, ZW_ZONEMD, keep_right);
}

void
zw_break_zonemd_digest(struct zw_breaking *b)
{
	spoil_digest(b, false);
}

void
zw_break_zonemd_duplicate(struct zw_breaking *b)
{
	spoil_digest(b, true);
}

void
zw_break_zonemd_serial(struct zw_breaking *b)
{
	struct zw_cursor c = zw_cursor(set_digest(b, ZW_ZONEMD_SHA384));

	zw_put32(&b->ed->rdata, zw_take32(&c) - 1);
	zw_put_bytes(&b->ed->rdata, zw_take_rest(&c));
	set_record(b, b->apex, ZW_ZONEMD, false);
}

void
zw_break_zonemd_missing(struct zw_breaking *b)
{
	set_digest(b, ZW_UNASSIGNED);
}

/* It has expired, so what it holds for a signature does not matter. */
void
zw_break_osig(struct zw_breaking *b)
{
	struct zw_edit *ed = b->ed;

	zw_put16(&ed->rdata, ed->keys->tag);
	zw_put8(&ed->rdata, ZW_ECDSAP256SHA256);
	zw_put8(&ed->rdata, 1); /* the signer is a domain name */
	zw_put32(&ed->rdata, ed->inception - 2);
	zw_put32(&ed->rdata, ed->inception - 1);
	zw_put16(&ed->rdata, 1);
	zw_put_bytes(&ed->rdata, zw_name_bytes(ZW_ROOT));
	put_zeros(&ed->rdata, 64);
	set_record(b, b->apex, ed->zone->ctx->codes.osig, false);
}

void
zw_break_misplaced_keys(struct zw_breaking *b)
{
	struct zw_buf *rdata = &b->ed->rdata;

	zw_put16(rdata, 1);
	zw_put_bytes(rdata, zw_name_bytes(ZW_ROOT));
	zw_put16(rdata, b->ed->zone->ctx->codes.dnskeyref);
	zw_put16(rdata, (uint16_t)zw_name_len(b->apex));
	zw_put_bytes(rdata, zw_name_bytes(b->apex));
	set_record(b, b->name, ZW_SVCB, true);
}

void
zw_break_misplaced_deleg(struct zw_breaking *b)
{
	static const uint8_t address[] = { 192, 0, 2, 1 };
	const uint16_t type = b->ed->zone->ctx->codes.ietf_deleg;

	if (type == 0)
		zw_edit_fail(b->ed, "another type has the code of IETF-DELEG");
	zw_put_param(&b->ed->rdata, ZW_DELEG_IPV4,
	    (struct zw_bytes){ address, sizeof(address) });
	set_record(b, b->apex, type, false);
}

/* An entry point, at a name that is no entry, which names itself. */
void
zw_break_talink_link(struct zw_breaking *b)
{
	zw_put_bytes(&b->ed->rdata, zw_name_bytes(b->name));
	zw_put_bytes(&b->ed->rdata, zw_name_bytes(b->name));
	set_record(b, b->name, ZW_TALINK, false);
}

/* A history of one entry, which has the zone's keys but not their RRSIGs. */
void
zw_break_talink_signature(struct zw_breaking *b)
{
	struct zw_edit *ed = b->ed;
	const struct zw_edit_set keys = zw_edit_get(ed, b->apex, ZW_DNSKEY);
	struct zw_edit_set entry = zw_edit_blank(ed, b->name, ZW_DNSKEY);

	for (size_t i = 0; i < keys.set.count; i++) {
		zw_put_bytes(&ed->rdata, keys.set.rrs[i].rdata);
		zw_edit_add(ed, &entry);
	}
	zw_edit_put_signed(ed, &entry);
	put_zeros(&ed->rdata, 2); /* the root, twice */
	set_record(b, b->name, ZW_TALINK, false);
}
