/* The faults, and what resolvers should make of each. */
#include "breaker/breaking.h"

#define SECURE                   \
	{                        \
		ZW_STATUS_SECURE \
	}
#define INSECURE(...)               \
	{                           \
		ZW_STATUS_INSECURE, \
		{                   \
			__VA_ARGS__ \
		}                   \
	}
#define BOGUS(...)                  \
	{                           \
		ZW_STATUS_BOGUS,    \
		{                   \
			__VA_ARGS__ \
		}                   \
	}
#define EITHER(a, b, ...)                                     \
	{                                                     \
		ZW_STATUS_##a, { __VA_ARGS__ }, ZW_STATUS_##b \
	}
#define RFC(number, section) "RFC " #number, section
#define AT(target, step) zw_break_##step, ZW_TARGET_##target

enum {
	OTHER = ZW_EDE_BOGUS,
	NO_KEY = ZW_EDE_NO_DNSKEY,
	NO_RRSIG = ZW_EDE_NO_RRSIG,
	NO_NSEC = ZW_EDE_NO_NSEC,
};

/* clang-format off */
const struct zw_break zw_breaks[] = {
	{ "signature-expired", "signature-expired", RFC(4035, "5.3.1"),
	    AT(RRSET, expired), BOGUS(ZW_EDE_EXPIRED),
	    "The RRSIG has expired." },
	{ "signature-early", "signature-early", RFC(4035, "5.3.1"),
	    AT(RRSET, early), BOGUS(ZW_EDE_EARLY),
	    "The RRSIG is not valid yet." },
	{ "signature-reversed", "signature-expired", RFC(4034, "3.1.5"),
	    AT(RRSET, reversed), BOGUS(ZW_EDE_REVERSED, ZW_EDE_EXPIRED),
	    "The RRSIG expires before its inception." },
	{ "signature-bad", "signature-bad", RFC(4035, "5.3.3"),
	    AT(RRSET, bad), BOGUS(OTHER),
	    "One bit of the signature is wrong." },
	{ "signature-short", "signature-bad", RFC(4035, "5.3.3"),
	    AT(RRSET, short), BOGUS(OTHER),
	    "The signature lacks its last octet." },
	{ "signature-spare-bad", "signature-bad", RFC(6840, "5.4"),
	    AT(RRSET, spare_bad), SECURE,
	    "A wrong signature comes before the right one." },
	{ "data-changed", "signature-bad", RFC(4035, "5.3.3"),
	    AT(ADDRESS, changed), BOGUS(OTHER),
	    "An address was changed after it was signed." },
	{ "unsigned", "unsigned", RFC(4035, "2.2"),
	    AT(RRSET, unsigned), BOGUS(NO_RRSIG),
	    "The RRset has no RRSIG." },
	{ "signature-labels", "signature-labels", RFC(4035, "5.3.1"),
	    AT(RRSET, more_labels), BOGUS(OTHER),
	    "The RRSIG counts more labels than its owner has." },
	{ "signature-ttl", "signature-ttl", RFC(4035, "5.3.3"),
	    AT(RRSET, ttl), SECURE,
	    "The RRSIG's Original TTL is not that of the RRset." },
	{ "signature-signer", "signature-signer", RFC(4035, "5.3.1"),
	    AT(RRSET, signer), BOGUS(OTHER),
	    "The RRSIG names another zone as its signer." },
	{ "signature-tag", "unsigned", RFC(4035, "5.3.1"),
	    AT(RRSET, tag), BOGUS(OTHER),
	    "The RRSIG has the tag of no key." },
	{ "signature-algorithm", "unsigned", RFC(4035, "5.3.1"),
	    AT(RRSET, algorithm), BOGUS(OTHER),
	    "The RRSIG has another algorithm than its key." },
	{ "signature-stray", "signature-stray", RFC(4035, "2.2"),
	    AT(NODATA, stray), SECURE,
	    "An RRSIG covers a type that the name does not have." },
	{ "signature-count", "signature-count", RFC(4035, "5.3.3"),
	    AT(RRSET, count), EITHER(SECURE, BOGUS, OTHER),
	    "The RRset has 65 RRSIGs, all of them valid." },

	{ "no-keys", "no-keys", RFC(4035, "2.1"),
	    AT(APEX, no_keys), BOGUS(NO_KEY),
	    "The zone has no DNSKEY RRset." },
	{ "key-malformed", "key-malformed", RFC(4034, "2.1.4"),
	    AT(APEX, key_malformed), SECURE,
	    "A key that signs nothing is too short for its algorithm." },
	{ "key-protocol", "key-malformed", RFC(4034, "2.1.2"),
	    AT(APEX, key_protocol), SECURE,
	    "A key that signs nothing has protocol 4." },
	{ "key-collision", "key-collision", RFC(4035, "5.3.1"),
	    AT(APEX, key_collision), SECURE,
	    "Three more keys have the tag of the one that signs the data." },
	{ "key-not-zone", "unsigned", RFC(4034, "2.1.1"),
	    AT(DATA, key_not_zone), BOGUS(ZW_EDE_NO_ZONE_FLAG),
	    "Only a key without the Zone Key flag signs the RRset." },
	{ "key-revoked", "unsigned", RFC(5011, "2.1"),
	    AT(DATA, key_revoked), EITHER(BOGUS, SECURE, OTHER),
	    "Only a revoked key signs the RRset." },
	{ "sep-unsigned", "sep-unsigned", RFC(4035, "5.2"),
	    AT(APEX, sep_unsigned), BOGUS(OTHER, NO_RRSIG),
	    "The KSK is published, but only a ZSK signs the DNSKEY RRset." },
	{ "anchor", "anchor", RFC(4035, "5.2"),
	    AT(APEX, anchor), BOGUS(NO_KEY, OTHER),
	    "A new KSK has taken over, for which the parent has no DS." },
	{ "algorithm-missing", "algorithm-missing", RFC(6840, "5.11"),
	    AT(DATA, algorithm_missing), SECURE,
	    "A second algorithm, not in the DS, signs all but one RRset." },
	{ "algorithm-downgrade", "unsigned", RFC(6840, "5.11"),
	    AT(DATA, algorithm_downgrade), BOGUS(OTHER, ZW_EDE_ALGORITHM, NO_RRSIG),
	    "Only a key of an unassigned algorithm signs the RRset." },

	{ "ds-digest", "anchor", RFC(4035, "5.2"),
	    AT(SECURE_CUT, ds_digest), BOGUS(NO_KEY, OTHER),
	    "One bit of the digest in a child's DS is wrong." },
	{ "ds-tag", "anchor", RFC(4035, "5.2"),
	    AT(SECURE_CUT, ds_tag), BOGUS(NO_KEY),
	    "A child's DS has another tag than its key." },
	{ "ds-key-algorithm", "anchor", RFC(4035, "5.2"),
	    AT(SECURE_CUT, ds_algorithm), BOGUS(NO_KEY),
	    "A child's DS has another algorithm than its key." },
	{ "ds-unknown-algorithm", "anchor", RFC(4035, "5.2"),
	    AT(SECURE_CUT, ds_unknown_algorithm), INSECURE(ZW_EDE_ALGORITHM),
	    "A child's DS has an unassigned algorithm." },
	{ "ds-unknown-digest", "anchor", RFC(6840, "5.2"),
	    AT(SECURE_CUT, ds_unknown_digest), INSECURE(ZW_EDE_DIGEST),
	    "A child's DS has an unassigned digest type." },
	{ "ds-stripped", "chain-bitmap", RFC(4035, "5.2"),
	    AT(SECURE_CUT, ds_stripped), BOGUS(OTHER, NO_NSEC),
	    "A child's DS is gone, but the chain still lists it." },
	{ "orphan-ds", "orphan-ds", RFC(4035, "2.4"),
	    AT(DATA, orphan_ds), SECURE,
	    "A name that is no delegation has a DS." },
	{ "no-ns", "no-ns", RFC(1034, "4.2.1"),
	    AT(APEX, no_ns), SECURE,
	    "The apex has no NS RRset." },

	{ "no-chain", "no-chain", RFC(4035, "2.3"),
	    AT(ABSENT, no_chain), BOGUS(NO_NSEC),
	    "The zone has no NSEC or NSEC3 records." },
	{ "chain-missing", "chain-missing", RFC(4035, "5.4"),
	    AT(NODATA, unlink), BOGUS(NO_NSEC, OTHER),
	    "A name has no record in the chain." },
	{ "chain-extra", "chain-extra", RFC(4035, "2.3"),
	    AT(ABSENT, extra), SECURE,
	    "The chain has a record for a name without data." },
	{ "chain-order", "chain-order", RFC(4035, "5.4"),
	    AT(ABSENT, order), BOGUS(NO_NSEC, OTHER),
	    "The record that should cover a name ends exactly at it." },
	{ "chain-bitmap", "chain-bitmap", RFC(4035, "5.4"),
	    AT(NODATA, bitmap), BOGUS(OTHER, NO_NSEC),
	    "The chain lists a type that the name does not have." },
	{ "chain-hides-type", "chain-bitmap", RFC(4034, "4.1.2"),
	    AT(DATA, bitmap), SECURE,
	    "The chain leaves out a type that the name has." },
	{ "chain-cname", "chain-bitmap", RFC(6840, "4.3"),
	    AT(NODATA, list_cname), BOGUS(OTHER, NO_NSEC),
	    "The record that denies a type lists CNAME." },
	{ "chain-dname", "chain-bitmap", RFC(6840, "4.1"),
	    AT(LEAF, list_dname), BOGUS(OTHER, NO_NSEC),
	    "The record that denies a name lists DNAME at an ancestor." },
	{ "chain-delegation", "chain-bitmap", RFC(6840, "4.1"),
	    AT(LEAF, list_ns), EITHER(BOGUS, INSECURE, OTHER, NO_NSEC),
	    "The record that denies a name lists NS at an ancestor." },
	{ "chain-parameters", "chain-parameters", RFC(5155, "7.1"),
	    AT(NODATA, chain_parameters), SECURE,
	    "A spare NSEC3 has a salt that no NSEC3PARAM has." },
	{ "chain-unsigned", "unsigned", RFC(4035, "5.4"),
	    AT(NODATA, chain_unsigned), BOGUS(NO_RRSIG, NO_NSEC),
	    "The record that denies a type has no RRSIG." },
	{ "chain-signature-bad", "signature-bad", RFC(4035, "5.4"),
	    AT(NODATA, chain_bad), BOGUS(OTHER),
	    "The record that denies a type has a wrong signature." },
	{ "cut-without-ns", "chain-bitmap", RFC(6840, "4.4"),
	    AT(INSECURE_CUT, cut_no_ns), BOGUS(OTHER, NO_RRSIG, NO_NSEC),
	    "The record of an insecure delegation does not list NS." },
	{ "cut-with-soa", "chain-bitmap", RFC(6840, "4.4"),
	    AT(INSECURE_CUT, cut_soa), BOGUS(OTHER, NO_RRSIG, NO_NSEC),
	    "The record of an insecure delegation lists SOA, as a child's would." },

	{ "wildcard-forged", "signature-labels", RFC(4035, "5.3.4"),
	    AT(DATA, fewer_labels), BOGUS(NO_NSEC, OTHER),
	    "A name that exists has the RRSIG of a wildcard beside it." },
	{ "wildcard-labels", "signature-labels", RFC(4034, "3.1.3"),
	    AT(WILDCARD, more_labels), BOGUS(OTHER),
	    "A wildcard's RRSIG counts the asterisk as a label." },
	{ "wildcard-unproven", "chain-order", RFC(4035, "5.3.4"),
	    AT(WILDCARD, order), BOGUS(NO_NSEC, OTHER),
	    "Nothing denies the name that a wildcard answers for." },
	{ "wildcard-bitmap", "chain-bitmap", RFC(4035, "3.1.3.4"),
	    AT(WILDCARD_NODATA, bitmap), BOGUS(OTHER, NO_NSEC),
	    "The chain lists a type that a wildcard does not have." },
	{ "wildcard-missing", "chain-missing", RFC(4035, "3.1.3.4"),
	    AT(WILDCARD_NODATA, unlink), BOGUS(NO_NSEC, OTHER),
	    "A wildcard has no record in the chain." },

	{ "opt-out-flag", "chain-missing", RFC(5155, "8.9"),
	    AT(INSECURE_CUT, opt_out_flag), BOGUS(NO_NSEC, OTHER),
	    "An insecure delegation is left out of a chain without opt-out." },
	{ "opt-out-secure", "chain-missing", RFC(5155, "6"),
	    AT(DS, opt_out), SECURE,
	    "Opt-out leaves out a delegation that has a DS." },
	{ "opt-out-data", "chain-missing", RFC(5155, "8.5"),
	    AT(NODATA, opt_out), EITHER(INSECURE, BOGUS, NO_NSEC, OTHER),
	    "Opt-out leaves out a name that has signed data." },

	{ "zonemd-digest", "zonemd-digest", RFC(8976, "4"),
	    AT(APEX, zonemd_digest), SECURE,
	    "One bit of the zone's digest is wrong." },
	{ "zonemd-serial", "zonemd-serial", RFC(8976, "4"),
	    AT(APEX, zonemd_serial), SECURE,
	    "The ZONEMD has the serial before that of the SOA." },
	{ "zonemd-duplicate", "zonemd-duplicate", RFC(8976, "4"),
	    AT(APEX, zonemd_duplicate), SECURE,
	    "A wrong ZONEMD has the scheme and hash of the right one." },
	{ "zonemd-missing", "zonemd-missing", RFC(8976, "4"),
	    AT(APEX, zonemd_missing), SECURE,
	    "The only ZONEMD has an unassigned hash." },
	{ "cds-key", "cds-key", RFC(7344, "4.1"),
	    AT(APEX, cds_key), SECURE,
	    "The only CDS is for no key of the zone." },
	{ "cds-delete", "cds-delete", RFC(8078, "4"),
	    AT(APEX, cds_delete), SECURE,
	    "The CDS that asks to delete the DS has a tag." },

	{ "osig", "osig", "draft-stjohns-dnssec-sigonly-00", "2.2.1",
	    AT(APEX, osig), SECURE,
	    "The only OSIG has expired." },
	{ "misplaced-keys", "misplaced-keys",
	    "draft-homburg-deleg-incremental-dnssec-00", "2",
	    AT(DATA, misplaced_keys), SECURE,
	    "An SVCB record has a dnskeyref." },
	{ "misplaced-deleg", "misplaced-deleg", "draft-ietf-deleg-11", "3.3",
	    AT(APEX, misplaced_deleg), SECURE,
	    "The apex has the IETF's DELEG." },
	{ "adt-chain", "adt-chain", "draft-ietf-dnsop-delext-10", "6.2",
	    AT(ABSENT, adt_chain), BOGUS(NO_NSEC),
	    "A key has the ADT flag, and the zone no chain." },
	{ "talink-link", "talink-link",
	    "draft-ietf-dnsop-dnssec-trust-history-02", "3",
	    AT(DATA, talink_link), SECURE,
	    "A TALINK points to a name that is no entry of a history." },
	{ "talink-signature", "talink-signature",
	    "draft-ietf-dnsop-dnssec-trust-history-02", "3",
	    AT(DATA, talink_signature), SECURE,
	    "An entry of a history has lost its historic RRSIGs." },
	{ 0 },
};
/* clang-format on */

static const char *const questions[] = {
	[ZW_TARGET_APEX] = "APEX SOA",
	[ZW_TARGET_RRSET] = "NAME TYPE",
	[ZW_TARGET_DATA] = "NAME TYPE",
	[ZW_TARGET_ADDRESS] = "NAME TYPE",
	[ZW_TARGET_NODATA] = "NAME ABSENT-TYPE",
	[ZW_TARGET_LEAF] = "ABSENT.NAME A",
	[ZW_TARGET_ABSENT] = "ABSENT TYPE",
	[ZW_TARGET_WILDCARD] = "EXPANSION TYPE",
	[ZW_TARGET_WILDCARD_NODATA] = "EXPANSION ABSENT-TYPE",
	[ZW_TARGET_DS] = "CHILD DS",
	[ZW_TARGET_SECURE_CUT] = "CHILD SOA",
	[ZW_TARGET_INSECURE_CUT] = "CHILD SOA",
};

const struct zw_break *
zw_break_find(const char *name)
{
	for (const struct zw_break *f = zw_breaks; f->name != NULL; f++)
		if (strcmp(f->name, name) == 0)
			return f;
	return NULL;
}

const char *
zw_status_name(enum zw_break_status verdict)
{
	if (verdict >= ZW_STATUS_VALIDATED)
		return verdict == ZW_STATUS_VALIDATED ? "Validated" :
							"Unvalidated";
	if (verdict == ZW_STATUS_SECURE)
		return "Secure";
	return verdict == ZW_STATUS_INSECURE ? "Insecure" : "Bogus";
}

/* Code 6 fits every Bogus verdict (RFC 8914 4.7). */
size_t
zw_edes_of(const struct zw_expectation *x, uint8_t edes[ZW_EDES_MAX + 1])
{
	size_t count = 0;

	for (; count < ZW_EDES_MAX && x->ede[count] != 0; count++)
		edes[count] = x->ede[count];
	if (((x->verdict | x->also) & ZW_STATUS_BOGUS) != 0 &&
	    memchr(edes, ZW_EDE_BOGUS, count) == NULL)
		edes[count++] = ZW_EDE_BOGUS;
	return count;
}

void
zw_put_expectation(struct zw_buf *b, const struct zw_expectation *x)
{
	uint8_t edes[ZW_EDES_MAX + 1];
	const size_t count = zw_edes_of(x, edes);

	zw_puts(b, zw_status_name(x->verdict));
	for (unsigned bit = ZW_STATUS_SECURE; bit <= ZW_STATUS_UNVALIDATED;
	     bit <<= 1)
		if ((x->also & bit) != 0 && bit != x->verdict)
			zw_putf(b, ",%s", zw_status_name(bit));
	zw_puts(b, count == 0 ? "\t-" : "");
	for (size_t i = 0; i < count; i++)
		zw_putf(b, "%c%u", i > 0 ? ',' : '\t', edes[i]);
}

void
zw_breaks_print(struct zw_buf *b)
{
	zw_puts(b,
	    "# fault\trule\tsection\tquestion\tverdict\tEDE\tdescription\n");
	for (const struct zw_break *f = zw_breaks; f->name != NULL; f++) {
		zw_putf(b, "%s\t%s\t%s %s\t%s\t", f->name, f->rule, f->document,
		    f->section, questions[f->target]);
		zw_put_expectation(b, &f->expected);
		zw_putf(b, "\t%s\n", f->description);
	}
}
