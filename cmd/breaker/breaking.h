/* A zone while it is broken.  For this folder alone. */
#ifndef ZW_BREAKER_BREAKING_H
#define ZW_BREAKER_BREAKING_H

#include "breaker/breaker.h"

/* The label of names that are added, and of one that should not exist. */
#define ZW_ADDED_LABEL "zone-break"
#define ZW_ABSENT_LABEL "no-such-name"
/* A number that is no algorithm, digest type or hash. */
#define ZW_UNASSIGNED 100

/* The edit, and the place of the fault. */
struct zw_breaking {
	struct zw_edit *ed;
	const struct zw_break_params *params;
	const uint8_t *apex;
	uint8_t name[ZW_NAME_MAX];
	uint16_t type;
	struct zw_test_question *question;
	bool has_digest; /* the ZONEMD is as it should stay */
};

typedef void zw_break_step(struct zw_breaking *b);

/* target.c: sets the place and the question, and adds a place if need be. */
zw_break_step zw_break_aim;
/* Sets TO to LABEL below PARENT, or fails the edit. */
void zw_break_child(struct zw_breaking *b, uint8_t *to, const char *label,
    const uint8_t *parent);

/* keys.c: an algorithm of ours that no key of the zone has. */
uint8_t zw_break_other_algorithm(struct zw_breaking *b);

/* The faults, which table.c describes.  In signatures.c: */
zw_break_step zw_break_expired, zw_break_early, zw_break_reversed, zw_break_bad,
    zw_break_short, zw_break_spare_bad, zw_break_unsigned, zw_break_changed,
    zw_break_more_labels, zw_break_fewer_labels, zw_break_ttl, zw_break_signer,
    zw_break_tag, zw_break_algorithm, zw_break_stray, zw_break_count;
/* In keys.c: */
zw_break_step zw_break_no_keys, zw_break_key_malformed, zw_break_key_protocol,
    zw_break_key_collision, zw_break_key_not_zone, zw_break_key_revoked,
    zw_break_sep_unsigned, zw_break_anchor, zw_break_algorithm_missing,
    zw_break_algorithm_downgrade, zw_break_adt_chain;
/* In chains.c: */
zw_break_step zw_break_no_chain, zw_break_unlink, zw_break_extra,
    zw_break_order, zw_break_bitmap, zw_break_list_cname, zw_break_list_dname,
    zw_break_list_ns, zw_break_cut_soa, zw_break_cut_no_ns,
    zw_break_chain_parameters, zw_break_chain_unsigned, zw_break_chain_bad,
    zw_break_opt_out, zw_break_opt_out_flag;
/* In records.c: */
zw_break_step zw_break_no_ns, zw_break_ds_digest, zw_break_ds_tag,
    zw_break_ds_algorithm, zw_break_ds_unknown_algorithm,
    zw_break_ds_unknown_digest, zw_break_ds_stripped, zw_break_orphan_ds,
    zw_break_cds_key, zw_break_cds_delete, zw_break_zonemd_digest,
    zw_break_zonemd_serial, zw_break_zonemd_duplicate, zw_break_zonemd_missing,
    zw_break_osig, zw_break_misplaced_keys, zw_break_misplaced_deleg,
    zw_break_talink_link, zw_break_talink_signature;

#endif
