#include "drafts/talink/anchors.h"

#include "base/file.h"
#include "dnssec/anchors.h"
#include "dnssec/ds.h"
#include "drafts/deleg/anchors.h"

#define ANCHOR_FILE_MAX (16 * ZW_MIB)

struct reading {
	struct zw_anchors *held;
	const struct zw_codes *codes;
	const uint8_t *zone;
	struct zw_records delegs;
};

static bool
is_key(const struct zw_rr *rr)
{
	return rr->type == ZW_DNSKEY || rr->type == ZW_CDNSKEY;
}

static int
sort_anchor(void *arg, const struct zw_rr *rr, struct zw_error *e)
{
	struct reading *r = arg;

	r->held->translated |= rr->translated;
	if (rr->type == r->codes->deleg &&
	    zw_records_add(&r->delegs, rr, e) != 0)
		return -1;
	if (!zw_name_equal(rr->owner, r->zone)) {
		r->held->has_others = true;
		return 0;
	}
	if (!is_key(rr) && rr->type != ZW_DS && rr->type != ZW_CDS &&
	    rr->type != r->codes->dsso)
		return 0;
	if (is_key(rr) &&
	    (rr->anchor_state == ZW_ANCHOR_REVOKED ||
		zw_dnskey_has(rr->rdata, ZW_FLAG_REVOKE)))
		return zw_records_add(&r->held->revoked, rr, e);
	if (rr->anchor_state != ZW_ANCHOR_TRUSTED ||
	    (is_key(rr) && !zw_is_ksk(rr)))
		return 0;
	return zw_records_add(&r->held->trusted, rr, e);
}

/* A DELEG's ds counts where the file has no other anchor for the zone. */
static int
add_delegs(struct reading *r, struct zw_error *e)
{
	size_t count = r->delegs.count;

	if (r->held->trusted.count > 0)
		return 0;
	if (zw_deleg_add_anchors(&r->delegs, 0, r->codes, false, e) != 0)
		return -1;
	for (size_t i = count; i < r->delegs.count; i++)
		if (sort_anchor(r, &r->delegs.at[i], e) != 0)
			return -1;
	return 0;
}

int
zw_anchors_read(struct zw_anchors *held, const struct zw_ctx *ctx,
    const struct zw_input *like, const char *path, const uint8_t *zone,
    struct zw_error *e)
{
	struct zw_input in = zw_input_like(like, &path);
	struct reading r = { held, &ctx->codes, zone };
	struct zw_buf content = { 0 };
	int status = zw_file_load(path, ANCHOR_FILE_MAX, &content, e);
	const struct zw_bytes text = zw_buf_bytes(&content);

	in.texts = &text;
	in.translator = &zw_anchor_files;
	if (status == 0 &&
	    (status = zw_read(ctx, &in, sort_anchor, &r, e)) == 0) {
		held->probing = zw_probing_parse(zw_text_of(text));
		status = add_delegs(&r, e);
	}
	zw_records_free(&r.delegs);
	zw_buf_free(&content);
	if (status != 0)
		return -1;
	if (held->trusted.count == 0)
		return zw_fail(e,
		    "%s: no anchor for %s: it takes a DS, or a KSK that is "
		    "neither revoked nor pending",
		    zw_input_name(path), ZW_NAME(zone));
	return 0;
}

/* Adds KEY to KEYS if it is an anchor, with REVOKED as that flag. */
static int
add_if_held(struct zw_records *keys, const struct zw_anchors *held,
    const struct zw_records *barred, const struct zw_codes *codes,
    const struct zw_rr *key, bool revoked, struct zw_error *e)
{
	bool flagged = zw_dnskey_has(key->rdata, ZW_FLAG_REVOKE);
	struct zw_buf buffer = { 0 };
	struct zw_rr twin;
	int found;

	if (!zw_is_ksk(key) || zw_keys_include(barred, key))
		return 0;
	found = zw_key_twin(&twin, key, &buffer, e);
	for (size_t i = 0; found == 0 && i < held->trusted.count; i++)
		found = zw_anchor_matches(codes, &held->trusted.at[i],
		    flagged ? &twin : key, e);
	if (found > 0)
		found =
		    zw_records_add(keys, flagged == revoked ? key : &twin, e);
	zw_buf_free(&buffer);
	return found;
}

int
zw_anchors_prove(struct zw_proof *proof, const struct zw_anchors *held,
    const struct zw_records *barred, const struct zw_ctx *ctx,
    const struct zw_snapshot *s, bool revoked, struct zw_error *e)
{
	struct zw_records keys = { 0 };
	int status = 0;

	for (size_t i = 0; status == 0 && i < s->set.count; i++)
		status = add_if_held(&keys, held, barred, &ctx->codes,
		    &s->set.rrs[i], revoked, e);
	/* Unlike a digest, a key can verify an RRset that it has left. */
	for (size_t i = 0; status == 0 && i < held->trusted.count; i++)
		if (is_key(&held->trusted.at[i]))
			status = add_if_held(&keys, held, barred, &ctx->codes,
			    &held->trusted.at[i], revoked, e);
	if (status == 0)
		status = zw_proof_by(proof, ctx, keys.at, keys.count, s, e);
	zw_records_free(&keys);
	return status;
}
