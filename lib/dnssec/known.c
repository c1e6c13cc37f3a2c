#include "dnssec/known.h"

#include "dns/dnskey.h"
#include "keys/algorithm.h"

bool
zw_key_is_known(const struct zw_codes *codes, const struct zw_node *old,
    const struct zw_node *new, struct zw_bytes dnskey)
{
	const struct zw_rrset *before = zw_node_find(old, ZW_DNSKEY);
	const struct zw_rrset *keys = zw_node_find(new, ZW_DNSKEY);
	const struct zw_dnskey key = zw_dnskey_unpack(dnskey);
	size_t namesakes = 0;

	if (before == NULL || keys == NULL || !zw_rrset_equal(before, keys))
		return false;
	for (size_t i = 0; i < before->count; i++) {
		struct zw_dnskey other = zw_dnskey_unpack(before->rrs[i].rdata);

		namesakes +=
		    other.tag == key.tag && other.algorithm == key.algorithm;
	}
	return namesakes == 1 && zw_rrset_has(before, dnskey) &&
	    key.protocol == ZW_PROTOCOL_DNSSEC &&
	    (key.flags & ZW_FLAG_ZONE) != 0 &&
	    zw_algorithm_find(codes, key.algorithm) != NULL;
}
