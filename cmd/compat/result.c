/* What dnssec-signzone checks in a signed zone, says of it, and keeps of it. */
#include "compat/signzone.h"
#include "dnssec/cover.h"
#include "dnssec/rrsig.h"
#include "zone/walk.h"

enum standing {
	ACTIVE,
	STANDBY,
	REVOKED,
	STANDINGS
};

/* The keys of one algorithm. */
struct census {
	unsigned ksks[STANDINGS], zsks[STANDINGS];
};

static void
count_keys(struct census all[UINT8_MAX + 1], const struct zw_node *apex)
{
	const struct zw_rrset *keys = zw_node_find(apex, ZW_DNSKEY);

	for (size_t i = 0; keys != NULL && i < keys->count; i++) {
		const struct zw_rr *rr = &keys->rrs[i];
		struct zw_dnskey key = zw_dnskey_unpack(rr->rdata);
		struct census *c = &all[key.algorithm];
		bool sep = (key.flags & ZW_FLAG_SEP) != 0;
		bool active = zw_rrset_names_key(keys, rr) ||
		    (!sep &&
			zw_rrset_names_key(zw_node_find(apex, ZW_SOA), rr));

		if ((key.flags & ZW_FLAG_ZONE) == 0)
			continue;
		if ((key.flags & ZW_FLAG_REVOKE) != 0)
			(sep ? c->ksks : c->zsks)[REVOKED]++;
		else
			(sep ? c->ksks : c->zsks)[active ? ACTIVE : STANDBY]++;
	}
}

static int
check_kinds(const struct census all[UINT8_MAX + 1],
    const struct zw_signzone_params *p, struct zw_error *e)
{
	bool any_ksk = false;

	for (unsigned i = 0; i <= UINT8_MAX; i++) {
		bool ksk = all[i].ksks[ACTIVE] > 0,
		     zsk = all[i].zsks[ACTIVE] > 0;

		any_ksk |= ksk;
		if (ksk != zsk && !p->ksk_signs_all && !p->ksk_only)
			return zw_fail(e, "algorithm %u has no %s that signs",
			    i, ksk ? "ZSK" : "KSK");
	}
	return any_ksk || p->ksk_signs_all ?
	    0 :
	    zw_fail(e, "no KSK signs the DNSKEY RRset");
}

static void
put_summary(struct zw_buf *b, const struct census all[UINT8_MAX + 1],
    bool ksk_only)
{
	static const struct census none;
	struct zw_buf counts = { 0 };

	zw_puts(b, "Verifying the zone using the following algorithms:\n");
	for (unsigned i = 0; i <= UINT8_MAX; i++) {
		const struct census *c = &all[i];
		const char *name = zw_mnemonic_name(zw_algorithm_names, i);

		if (memcmp(c, &none, sizeof(none)) == 0)
			continue;
		name = name != NULL ? name : "unknown";
		if (c->ksks[ACTIVE] + c->zsks[ACTIVE] > 0)
			zw_putf(b, "- %s\n", name);
		zw_putf(&counts,
		    "Algorithm: %s: KSKs: %u active, %u stand-by, %u revoked\n"
		    "%*sZSKs: %u active, %u %s, %u revoked\n",
		    name, c->ksks[ACTIVE], c->ksks[STANDBY], c->ksks[REVOKED],
		    (int)strlen(name) + 13, "", c->zsks[ACTIVE],
		    c->zsks[STANDBY], ksk_only ? "present" : "stand-by",
		    c->zsks[REVOKED]);
	}
	zw_putf(b, "Zone fully signed:\n%s", zw_buf_text(&counts));
	b->failed |= counts.failed;
	zw_buf_free(&counts);
}

int
zw_signzone_verify(struct zw_release *r, const struct zw_signzone_params *p,
    struct zw_buf *summary, struct zw_error *e)
{
	struct census all[UINT8_MAX + 1] = { 0 };
	if (zw_release_judge(r, e) != 0)
		return -1;
	if (r->result.verdict == ZW_BAD) {
		zw_verify_result_tell(r->ctx, &r->result, ZW_ERRORS_MAX);
		return zw_fail(e, "the signed zone does not verify");
	}
	count_keys(all, &r->zone->top);
	if (check_kinds(all, p, e) != 0)
		return -1;
	put_summary(summary, all, p->ksk_only);
	return zw_buf_check(summary, e);
}

struct excerpt {
	struct zw_style style;
	bool keys;
};

static int
print_dnssec(void *arg, struct zw_part *part, struct zw_error *e)
{
	const struct excerpt *x = arg;

	(void)e;
	for (size_t i = 0; i < part->rows.count; i++) {
		const struct zw_node *node = part->rows.at[i].nodes;

		for (size_t n = 0; n < node->count; n++) {
			struct zw_rrset set = node->sets[n];

			if (set.type != ZW_NSEC && set.type != ZW_NSEC3 &&
			    set.type != ZW_NSEC3PARAM &&
			    !(x->keys && zw_is_key_type(set.type)))
				set.count = 0;
			zw_rrset_print(&part->out, x->style, &set);
		}
	}
	return 0;
}

int
zw_signzone_write_dnssec(const struct zw_store *zone, bool keys,
    struct zw_output *out, struct zw_error *e)
{
	struct excerpt x = { { &zone->ctx->codes, ZW_FORM_GENERIC }, keys };
	struct zw_walk walk = { { zone }, "writing", print_dnssec, NULL, &x,
		.out = out };

	return zw_walk(&walk, e);
}
