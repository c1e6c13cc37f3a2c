#include "drafts/talink/anchors.h"

#include "base/clock.h"
#include "base/file.h"
#include "dnssec/anchors.h"
#include "dnssec/ds.h"
#include "drafts/deleg/anchors.h"

#define ANCHOR_FILE_MAX (16 * ZW_MIB)
#define DATE_MARK "; talink-walk: keys of"

struct reading {
	struct zw_anchors *held;
	const struct zw_codes *codes;
	const uint8_t *zone;
	const char *name; /* of the file */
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

/* Reads the comment that zw_anchors_print() writes, if it is for our zone. */
static int
read_date(void *arg, struct zw_text line, struct zw_error *e)
{
	struct reading *r = arg;
	struct zw_text name, stamp;
	uint8_t zone[ZW_NAME_MAX];
	int64_t date;

	if (!zw_text_skip(&line, DATE_MARK))
		return 0;
	if (!zw_text_word(&line, &name) ||
	    zw_name_parse(zone, name, NULL, e) != 0 ||
	    !zw_text_skip(&line, " signed ") || !zw_text_word(&line, &stamp) ||
	    !zw_stamp_parse(stamp, &date))
		return zw_fail(e,
		    "%s: the comment with the date of the keys is damaged",
		    r->name);
	if (zw_name_equal(zone, r->zone))
		r->held->date = ZW_MAX(r->held->date, date);
	return 0;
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
	struct reading r = { held, &ctx->codes, zone, zw_input_name(path) };
	struct zw_buf content = { 0 };
	int status = zw_file_load(path, ANCHOR_FILE_MAX, &content, e);
	const struct zw_bytes text = zw_buf_bytes(&content);

	in.texts = &text;
	in.comment = read_date;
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

static bool
same_keys(const struct zw_records *a, const struct zw_records *b)
{
	for (size_t i = 0; i < a->count; i++)
		if (a->at[i].type != ZW_DNSKEY ||
		    !zw_keys_include(b, &a->at[i]))
			return false;
	return a->count == b->count;
}

int
zw_anchors_check_replay(const struct zw_ctx *ctx, const struct zw_anchors *old,
    const struct zw_records *keys, int64_t inception, struct zw_error *e)
{
	if (old == NULL || old->date == 0 || inception >= old->date ||
	    same_keys(&old->trusted, keys))
		return 0;
	return zw_refuse(ctx, ZW_RULE_REPLAY, NULL, e,
	    "the change rests on a signature of %s, but an earlier walk found "
	    "keys that were signed at %s: check the clock, and fetch the live "
	    "RRset again",
	    ZW_TIME(inception), ZW_TIME(old->date));
}

void
zw_anchors_keep_date(struct zw_anchors *new, const struct zw_anchors *old)
{
	if (old != NULL && same_keys(&old->trusted, &new->trusted))
		new->date = ZW_MAX(new->date, old->date);
}

void
zw_anchors_print(struct zw_buf *b, struct zw_style style,
    const struct zw_anchors *anchors)
{
	if (anchors->date != 0)
		zw_putf(b, DATE_MARK " %s signed %s\n",
		    ZW_NAME(anchors->trusted.at->owner),
		    ZW_STAMP(anchors->date));
	zw_records_print(b, style, &anchors->trusted);
}

/* Adds KEY to KEYS if it is an anchor.  REVOKED gives its REVOKE flag. */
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
