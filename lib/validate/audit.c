#include "validate/audit.h"

#include "dnssec/cover.h"
#include "drafts/deleg/deleg.h"
#include "validate/validation.h"

struct auditor {
	const struct zw_validator *validator;
	const struct zw_store *parent;
	struct zw_audit *audit;
};

/* One reference, and what is found of it. */
struct reference {
	const uint8_t *child, *name;
	const char *flaw; /* of a key set that is Secure; or NULL */
	enum {
		UNKNOWN,
		USED,
		UNUSED
	} use;
};

static int
check_use(struct zw_validation *v, struct reference *ref,
    const struct zw_rrset *keys, struct zw_error *e)
{
	const struct zw_trusted_keys trusted[] = { { ref->name, keys, true },
		{ keys->rrs->owner, keys, true } };
	const struct zw_zone_keys authority = { ref->child, trusted,
		ZW_COUNT(trusted) };
	const struct zw_rrset *own;
	struct zw_lookup soa;
	int status;

	if (zw_name_is_wildcard(ref->child))
		return 0;
	if ((status = zw_apex_keys(v, ref->child, &own, e)) <= 0 ||
	    (status = zw_look_up(v, ref->child, ref->child, ZW_SOA, &soa, e)) <=
		0)
		return status;
	if (soa.set == NULL)
		return 0;
	if ((status = zw_validate_rrset(v, &authority, soa.set, NULL, e)) < 0)
		return -1;
	ref->use = status > 0 ? USED : UNUSED;
	return 0;
}

/* Validates the key set as a validator would: without any other dnskeyref. */
static int
check(struct zw_validation *v, void *arg, struct zw_error *e)
{
	struct reference *ref = arg;
	const struct zw_rrset *keys;
	int security = zw_resolve(v, (struct zw_query){ ref->name, ZW_DNSKEY },
	    false, &keys, e);

	ref->flaw = NULL;
	ref->use = UNKNOWN;
	if (security != ZW_SECURE)
		return security;
	if (keys == NULL)
		ref->flaw = "Missing";
	else if (!zw_accepts_any(&v->config->policy, keys))
		ref->flaw = "Unsupported";
	else if (check_use(v, ref, keys, e) != 0)
		return -1;
	return ZW_SECURE;
}

static int
audit_reference(const struct auditor *a, struct reference *ref,
    struct zw_error *e)
{
	static const char *const uses[] = { "unknown", "used", "unused" };
	struct zw_audit *audit = a->audit;
	struct zw_validation_result r;
	int status = zw_validation_run(a->validator, check, ref, &r, e);

	zw_validation_result_free(&r);
	if (status != 0)
		return -1;
	if (r.security != ZW_SECURE)
		ref->flaw = zw_security_name(r.security);
	audit->references++;
	audit->unsound += ref->flaw != NULL;
	audit->unused += ref->use == UNUSED;
	zw_putf(&audit->text, "%s\t%s\t%s\t%s\n", ZW_NAME(ref->child),
	    ZW_NAME(ref->name),
	    ref->flaw != NULL ? ref->flaw : zw_security_name(ZW_SECURE),
	    uses[ref->use]);
	return 0;
}

static int
audit_node(void *arg, const struct zw_node *node, struct zw_error *e)
{
	const struct auditor *a = arg;
	const struct zw_codes *codes = &a->validator->ctx->codes;
	const struct zw_rrset *set =
	    zw_node_find_ours(codes, node, codes->deleg);
	uint8_t child[ZW_NAME_MAX];

	if (set == NULL || node->place != ZW_INSIDE ||
	    !zw_deleg_child(child, node->owner, a->parent->apex))
		return 0;
	for (size_t i = 0; i < set->count; i++) {
		struct zw_cursor names =
		    zw_cursor(zw_deleg_unpack(codes, set->rrs[i].rdata).refs);

		while (names.left > 0) {
			struct reference ref = { child, zw_take_name(&names) };

			if (audit_reference(a, &ref, e) != 0)
				return -1;
		}
	}
	return 0;
}

int
zw_audit(const struct zw_validator *validator, const struct zw_store *parent,
    struct zw_audit *audit, struct zw_error *e)
{
	struct auditor a = { validator, parent, audit };

	if (zw_store_each(parent, NULL, audit_node, &a, e) != 0)
		return -1;
	return zw_buf_check(&audit->text, e);
}
