/*
 * Where DELEG records stand (draft-homburg-deleg-incremental-deleg-01), and
 * the keys in them (draft-homburg-deleg-incremental-dnssec-00 2).
 */
#ifndef ZW_DRAFTS_DELEG_DELEG_H
#define ZW_DRAFTS_DELEG_DELEG_H

#include "dns/svcb.h"
#include "dnssec/lookup.h"

/* child._deleg.parent, for a CHILD within PARENT.  False if it is too long. */
bool zw_deleg_owner(uint8_t *owner, const uint8_t *child,
    const uint8_t *parent);
/*
 * The inverse of zw_deleg_owner().  False unless OWNER is below _deleg.parent.
 */
bool zw_deleg_child(uint8_t *child, const uint8_t *owner,
    const uint8_t *parent);
/* The end of OWNER that follows its last label _deleg, or NULL. */
const uint8_t *zw_deleg_parent(const uint8_t *owner);

/* What one record says about keys: nothing, if an unknown key is mandatory. */
struct zw_deleg {
	struct zw_svcb svcb;
	bool legacy; /* "0 .": see NS and DS.  Its parameters do not count. */
	struct zw_bytes ds;   /* for zw_take_string(); may be empty */
	struct zw_bytes refs; /* for zw_take_name(); may be empty */
};

/* Takes well-formed RDATA. */
struct zw_deleg zw_deleg_unpack(const struct zw_codes *codes,
    struct zw_bytes rdata);

/* Whether it has a ds or a dnskeyref. */
static inline bool
zw_deleg_has_keys(const struct zw_deleg *deleg)
{
	return deleg->ds.len > 0 || deleg->refs.len > 0;
}

/* Whether SET is ours and says more than "0 .", and so displaces the DS. */
bool zw_deleg_overrides(const struct zw_codes *codes,
    const struct zw_rrset *set);

/*
 * Whether the look-up of a child's DELEG FOUND one that delegates without NS.
 */
bool zw_deleg_names_child(const struct zw_codes *codes,
    const struct zw_lookup *found);

#endif
