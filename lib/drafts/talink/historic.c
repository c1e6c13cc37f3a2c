#include "drafts/talink/historic.h"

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

const uint8_t *
zw_historic_signer(const struct zw_node *node)
{
	const struct zw_rrset *keys = zw_node_find(node, ZW_DNSKEY);

	for (size_t i = 0; keys != NULL && i < keys->nsigs; i++)
		if (zw_is_historic(node, &keys->sigs[i]))
			return zw_rrsig_unpack(keys->sigs[i].rdata).signer;
	return NULL;
}
