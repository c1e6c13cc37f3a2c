#include "talink/historic.h"

#include "dnssec/rrsig.h"

bool
zw_is_historic(const struct zw_node *node, const struct zw_rr *rr)
{
	struct zw_rrsig sig;

	if (zw_load16(rr->rdata.data) != ZW_DNSKEY)
		return false;
	sig = zw_rrsig_unpack(rr->rdata);
	return zw_node_find(node, ZW_TALINK) != NULL &&
	    zw_node_find(node, ZW_DNSKEY) != NULL &&
	    zw_node_find(node, ZW_SOA) == NULL &&
	    sig.labels == zw_name_labels(sig.signer) &&
	    !zw_name_equal(sig.signer, node->owner);
}
