#include "dns/portable.h"

#include "dns/svcb.h"

/* NSD takes tags of up to 15 characters, and no capitals. */
static bool
is_portable_caa(struct zw_cursor c)
{
	struct zw_bytes tag;

	zw_take8(&c);
	tag = zw_take_string(&c);
	for (size_t i = 0; i < tag.len; i++)
		if (zw_lower(tag.data[i]) != tag.data[i])
			return false;
	return tag.len <= 15;
}

/* Knot wants a value for ech. */
static bool
has_empty_ech(struct zw_bytes rdata)
{
	const struct zw_svcb svcb = zw_svcb_unpack(rdata);
	struct zw_bytes value;

	return zw_svcb_find(&svcb, ZW_SVC_ECH, &value) && value.len == 0;
}

bool
zw_rdata_is_portable(const struct zw_codes *codes, uint16_t type,
    struct zw_bytes rdata)
{
	switch (type) {
	case ZW_CAA:
		return is_portable_caa(zw_cursor(rdata));
	/* NSD and Knot want the last field of these two. */
	case ZW_KEY:
		return rdata.len > 4;
	case ZW_SSHFP:
		return rdata.len > 2;
	case ZW_SVCB:
	case ZW_HTTPS:
		return !has_empty_ech(rdata);
	default:
		return !zw_type_has(codes, type, ZW_RARE | ZW_DRAFT);
	}
}
