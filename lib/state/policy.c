/* The built-in policies, and what follows from any. */
#include "state/policy.h"

#include "base/clock.h"

#define DEFAULTS                                                        \
	.dnskey_ttl = ZW_HOUR, .propagation = 300, .ds_ttl = ZW_DAY,    \
	.parent_propagation = ZW_HOUR, .publish_safety = ZW_HOUR,       \
	.retire_safety = ZW_HOUR, .purge = 90 * ZW_DAY,                 \
	.validity = 14 * ZW_DAY, .dnskey_validity = 14 * ZW_DAY,        \
	.refresh = 5 * ZW_DAY, .jitter = 12 * ZW_HOUR, .cdnskey = true, \
	.cds_digests = 1 << 2, .denial = ZW_CHAIN_NSEC,                 \
	.hold_down = 30 * ZW_DAY

const struct zw_kasp *
zw_kasp_built_in(const char *name)
{
	static const struct zw_kasp built_in[] = {
		{ "default", { { true, true, 13, .tag_max = UINT16_MAX } }, 1,
		    DEFAULTS, .max_zone_ttl = ZW_DAY },
		{ "insecure", DEFAULTS },
	};

	for (size_t i = 0; i < ZW_COUNT(built_in); i++)
		if (strcmp(name, built_in[i].name) == 0)
			return &built_in[i];
	return NULL;
}

const char *
zw_role_name(bool ksk, bool zsk)
{
	return !ksk ? "ZSK" : zsk ? "CSK" : "KSK";
}

uint32_t
zw_kasp_zone_ttl(const struct zw_kasp *k)
{
	return k->max_zone_ttl != 0 ? k->max_zone_ttl : 7 * ZW_DAY;
}

bool
zw_kasp_has_chain(const struct zw_kasp *k)
{
	return k->denial == ZW_CHAIN_NSEC;
}

int64_t
zw_kasp_lead(const struct zw_kasp *k)
{
	return (int64_t)k->dnskey_ttl + k->propagation + k->publish_safety;
}
