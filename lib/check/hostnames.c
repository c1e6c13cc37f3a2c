#include "check/hostnames.h"

#include "dnssec/mistakes.h"

struct worst {
	enum zw_host_flaw flaw;
	const uint8_t *name;
};

static bool
is_alphanumeric(uint8_t c)
{
	return zw_is_digit(c) || (uint8_t)(zw_lower(c) - 'a') < 26;
}

static void
note(struct worst *w, enum zw_host_flaw flaw, const uint8_t *name)
{
	if (flaw > w->flaw)
		*w = (struct worst){ flaw, name };
}

static void
judge_host(struct worst *w, const uint8_t *name)
{
	for (const uint8_t *label = name; label[0] != 0;
	     label = zw_name_parent(label))
		for (unsigned i = 1; i <= label[0]; i++)
			if (!is_alphanumeric(label[i]) &&
			    (label[i] != '-' || i == 1 || i == label[0]))
				note(w,
				    label[i] == '_' ? ZW_HOST_UNDERSCORE :
						      ZW_HOST_BAD,
				    name);
}

static void
judge_mailbox(struct worst *w, const uint8_t *name)
{
	for (unsigned i = 1; i <= name[0]; i++)
		if (name[i] <= ' ' || name[i] > '~')
			note(w, ZW_HOST_BAD, name);
	judge_host(w, zw_name_parent(name));
}

/*
 * Active Directory has addresses at gc._msdcs, and so has SPF (RFC 7208 5.7).
 */
static bool
is_exempt(const uint8_t *name)
{
	for (; name[0] != 0; name = zw_name_parent(name)) {
		struct zw_text label = { (const char *)name + 1, name[0] };

		if (zw_text_is(label, "_msdcs") || zw_text_skip(&label, "_spf"))
			return true;
	}
	return false;
}

/* A reverse name, other than one for service discovery (RFC 6763 11). */
static bool
stands_for_address(const uint8_t *name)
{
	return memchr(name, '_', zw_name_len(name)) == NULL &&
	    (zw_name_below(name, (const uint8_t *)"\7in-addr\4arpa") ||
		zw_name_below(name, (const uint8_t *)"\3ip6\4arpa"));
}

static void
judge_owner(struct worst *w, const uint8_t *owner, uint16_t type)
{
	if (type == ZW_MB || type == ZW_MG)
		judge_mailbox(w, owner);
	if (type != ZW_A && type != ZW_AAAA && type != ZW_MX && type != ZW_A6 &&
	    type != ZW_WKS)
		return;
	judge_host(w,
	    zw_name_is_wildcard(owner) ? zw_name_parent(owner) : owner);
	if (w->flaw != ZW_HOST_SOUND)
		*w = (struct worst){ is_exempt(owner) ? ZW_HOST_SOUND : w->flaw,
			owner };
}

static void
judge_rdata(struct worst *w, const struct zw_rr *rr)
{
	const uint8_t *rdata = rr->rdata.data;

	switch (rr->type) {
	case ZW_NS:
	case ZW_MX:
	case ZW_SRV:
		judge_host(w, zw_rr_target(rr));
		break;
	case ZW_PTR:
		if (stands_for_address(rr->owner))
			judge_host(w, rdata);
		break;
	case ZW_SVCB:
	case ZW_HTTPS:
		if (zw_load16(rdata) != 0)
			judge_host(w, zw_rr_target(rr));
		break;
	case ZW_AFSDB:
	case ZW_RT:
		judge_host(w, rdata + 2);
		break;
	case ZW_SOA:
		judge_host(w, rdata);
		judge_mailbox(w, rdata + zw_name_len(rdata));
		break;

	case ZW_MINFO:
		judge_mailbox(w, rdata);
		judge_mailbox(w, rdata + zw_name_len(rdata));
		break;
	case ZW_RP:
		judge_mailbox(w, rdata);
		break;
	default:
		break;
	}
}

enum zw_host_flaw
zw_host_flaw(const struct zw_rrset *set, size_t n, const uint8_t **name)
{
	struct worst w = { ZW_HOST_SOUND };

	if (n == 0)
		judge_owner(&w, set->rrs->owner, set->type);
	judge_rdata(&w, &set->rrs[n]);
	*name = w.name;
	return w.flaw;
}

void
zw_host_warn(struct zw_findings *log, const struct zw_rr *rr,
    const uint8_t *name)
{
	zw_log_warning(log, ZW_RULE_HOST_NAME, &rr->at,
	    "%s is no host name, so named refuses the zone: use "
	    "letters, digits and inner hyphens (RFC 1123 2.1)",
	    ZW_NAME(name));
}
