#include "drafts/sig0/sig0.h"

/* RFC 2535 3.1.2 and 3.1.3 */
#define FLAG_NO_AUTHENTICATION 0x8000
#define PROTOCOL_ANY 255

struct zw_sig0_link
zw_sig0_link_of(const struct zw_message *m, struct zw_bytes request,
    struct zw_bytes previous)
{
	if ((m->flags & ZW_HEADER_QR) != 0 && previous.len > 0 &&
	    (zw_load16(previous.data + sizeof(m->id)) & ZW_HEADER_QR) != 0)
		return (struct zw_sig0_link){ .previous = previous };
	return (struct zw_sig0_link){ .request = request };
}

bool
zw_sig0_lacks_request(const struct zw_message *m, struct zw_sig0_link link)
{
	return (m->flags & ZW_HEADER_QR) != 0 && link.request.len == 0 &&
	    link.previous.len == 0;
}

bool
zw_is_sig0(const struct zw_rr *rr)
{
	return rr->type == ZW_SIG && rr->rdata.len > 0 &&
	    zw_rrsig_unpack(rr->rdata).covered == 0;
}

const char *
zw_sig0_key_flaw(const struct zw_codes *codes, struct zw_bytes rdata)
{
	struct zw_dnskey key = zw_dnskey_unpack(rdata);

	if ((key.flags & FLAG_NO_AUTHENTICATION) != 0)
		return "its flags forbid authentication (RFC 2535 3.1.2)";
	if (key.protocol != ZW_PROTOCOL_DNSSEC && key.protocol != PROTOCOL_ANY)
		return "its protocol is neither 3 nor 255 (RFC 2931 2.3)";
	if (zw_algorithm_find(codes, key.algorithm) == NULL)
		return "its algorithm is not supported";
	return NULL;
}

void
zw_put_sig0_data(struct zw_buf *b, const struct zw_rrsig *sig,
    struct zw_bytes body, uint16_t additional, struct zw_sig0_link link)
{
	struct zw_rrsig head = *sig;

	head.signature.len = 0;
	zw_put_rrsig(b, &head);
	zw_put_bytes(b, link.request);
	zw_put(b, body.data, zw_count_offset(ZW_ADDITIONAL));
	zw_put16(b, additional);
	zw_put(b, body.data + ZW_HEADER_LEN, body.len - ZW_HEADER_LEN);
	zw_put_bytes(b, link.previous);
}
