/* What a validator is told to trust: algorithms, digests and anchors. */
#include "keys/algorithm.h"
#include "validate/validation.h"

static bool
is_algorithm(const struct zw_codes *codes, uint8_t number)
{
	return zw_algorithm_find(codes, number) != NULL;
}

static bool
is_digest(uint8_t number)
{
	return zw_ds_digest_len(number) != 0;
}

static bool
parse_algorithm(const struct zw_codes *codes, struct zw_text text,
    uint8_t *number)
{
	return zw_algorithm_parse(codes, text, number) &&
	    is_algorithm(codes, *number);
}

static bool
parse_digest(const struct zw_codes *codes, struct zw_text text, uint8_t *number)
{
	uint32_t value = 0;
	bool known =
	    zw_mnemonic_parse(zw_digest_names, text, UINT8_MAX, &value);

	(void)codes;
	*number = (uint8_t)value;
	return known && is_digest(*number);
}

static int
narrow(bool refused[UINT8_MAX + 1], struct zw_text list,
    const struct zw_codes *codes,
    bool (*parse)(const struct zw_codes *, struct zw_text, uint8_t *),
    struct zw_error *e)
{
	struct zw_text item;
	uint8_t number;

	for (size_t i = 0; i <= UINT8_MAX; i++)
		refused[i] = true;
	while (zw_text_split(&list, ',', &item)) {
		if (!parse(codes, item, &number))
			return zw_fail(e,
			    "\"%.*s\" is unknown or not implemented",
			    ZW_SHOW(item));
		refused[number] = false;
	}
	return 0;
}

int
zw_policy_algorithms(struct zw_policy *policy, struct zw_text list,
    struct zw_error *e)
{
	return narrow(policy->refused_algorithms, list, policy->codes,
	    parse_algorithm, e);
}

int
zw_policy_digests(struct zw_policy *policy, struct zw_text list,
    struct zw_error *e)
{
	return narrow(policy->refused_digests, list, policy->codes,
	    parse_digest, e);
}

bool
zw_accepts_algorithm(const struct zw_policy *policy, uint8_t algorithm)
{
	return is_algorithm(policy->codes, algorithm) &&
	    !policy->refused_algorithms[algorithm];
}

bool
zw_accepts_ds(const struct zw_policy *policy, struct zw_bytes ds)
{
	return ds.len > 4 && zw_accepts_algorithm(policy, ds.data[2]) &&
	    is_digest(ds.data[3]) && !policy->refused_digests[ds.data[3]];
}

bool
zw_accepts_rr(const struct zw_policy *policy, const struct zw_rr *rr)
{
	return rr->type == ZW_DNSKEY ?
	    zw_accepts_algorithm(policy,
		zw_dnskey_unpack(rr->rdata).algorithm) :
	    zw_accepts_ds(policy, rr->rdata);
}

bool
zw_accepts_any(const struct zw_policy *policy, const struct zw_rrset *keys)
{
	for (size_t i = 0; i < keys->count; i++)
		if (zw_accepts_rr(policy, &keys->rrs[i]))
			return true;
	return false;
}

bool
zw_is_anchor(const struct zw_codes *codes, const struct zw_rr *rr)
{
	return (rr->type == ZW_DNSKEY || zw_is_parental(codes, rr->type)) &&
	    !zw_rdata_is_opaque(codes, rr->type, rr->rdata) &&
	    rr->anchor_state == ZW_ANCHOR_TRUSTED;
}

bool
zw_is_trust_point(const struct zw_validator *v, const uint8_t *name)
{
	for (size_t i = 0; i < v->anchors.count; i++)
		if (zw_name_equal(v->anchors.at[i].owner, name))
			return true;
	return false;
}

const uint8_t *
zw_trust_point(const struct zw_validator *v, const uint8_t *name)
{
	for (; !zw_is_trust_point(v, name); name = zw_name_parent(name))
		if (name[0] == 0)
			return NULL;
	return name;
}
