/* Requests and responses as files, in the layouts of BIND and Knot. */
#include <time.h>

#include "base/clock.h"
#include "base/codec.h"
#include "base/file.h"
#include "dnssec/cover.h"
#include "dnssec/rrsig.h"
#include "keys/digest.h"
#include "rollover/ksr.h"

#define VERSION "1.0"
#define DIGEST_LABEL "sha256:"

static const char *const kinds[] = { "KeySigningRequest", "SignedKeyResponse" };

/* Over each bundle's time and canonical records. */
static int
put_digest(struct zw_buf *b, const struct zw_ksr *ksr, struct zw_error *e)
{
	uint8_t digest[ZW_DIGEST_MAX];
	struct zw_buf all = { 0 };
	int status;

	for (size_t i = 0; i < ksr->bundles.count; i++) {
		const struct zw_node *node = &ksr->bundles.at[i].node;

		zw_puts(&all, ZW_STAMP(ksr->bundles.at[i].time));
		for (const struct zw_rrset *set = node->sets;
		     set < node->sets + node->count; set++)
			for (size_t n = 0; n < set->count + set->nsigs; n++)
				zw_put_rr_canonical(&all, &set->rrs[n]);
	}
	if ((status = zw_buf_check(&all, e)) == 0 &&
	    (status = zw_digest_of(ZW_SHA256, zw_buf_bytes(&all), digest, e)) ==
		0) {
		zw_puts(b, DIGEST_LABEL);
		zw_encode(b, ZW_HEX_LOWER,
		    (struct zw_bytes){ digest, zw_hash_len(ZW_SHA256) });
	}
	zw_buf_free(&all);
	return status != 0 ? -1 : zw_buf_check(b, e);
}

struct reader {
	struct zw_ksr *ksr;
	struct zw_where file;
	bool has_apex, ended;
	struct zw_buf digest; /* that the last line states */
};

/* Takes the opening words off LINE, if it is a header or the last line. */
static bool
take_kind(struct zw_text *line, bool *is_response)
{
	struct zw_text word;

	if (!zw_text_skip(line, ";;") || !zw_text_word(line, &word))
		return false;
	*is_response = zw_text_is(word, kinds[true]);
	return *is_response || zw_text_is(word, kinds[false]);
}

bool
zw_ksr_is_header(struct zw_text line)
{
	struct zw_text word;
	bool is_response;

	return take_kind(&line, &is_response) && zw_text_word(&line, &word) &&
	    zw_text_word(&line, &word) && zw_is_digit(word.at[0]);
}

static int
open_bundle(struct reader *r, struct zw_text word, struct zw_error *e)
{
	struct zw_ksr *ksr = r->ksr;
	uint32_t seconds;
	int64_t time;

	if (zw_stamp_parse(word, &time) && time >= 0 && time <= UINT32_MAX) {
		ksr->layout = ZW_KSR_BIND;
	} else if (zw_number_parse(word, UINT32_MAX, &seconds)) {
		ksr->layout = ZW_KSR_KNOT;
		time = seconds;
	} else {
		return zw_fail_at(e, &r->file,
		    "\"%.*s\" is not a bundle's time", ZW_SHOW(word));
	}
	if (ksr->bundles.count > 0 && time < zw_ksr_last(ksr)->time)
		return zw_fail_at(e, &r->file,
		    "the bundle of %s follows that of %s", ZW_TIME(time),
		    ZW_TIME(zw_ksr_last(ksr)->time));
	return zw_ksr_open(ksr, time, e) != NULL ? 0 : -1;
}

static int
take_comment(void *arg, struct zw_text line, struct zw_error *e)
{
	struct reader *r = arg;
	struct zw_text word;
	bool is_response;

	if (!take_kind(&line, &is_response))
		return 0;
	if (r->ended ||
	    (r->ksr->bundles.count > 0 && is_response != r->ksr->is_response))
		return zw_fail_at(e, &r->file, "two files have been joined");
	r->ksr->is_response = is_response;
	if (!zw_text_word(&line, &word) || !zw_text_is(word, VERSION) ||
	    !zw_text_word(&line, &word))
		return zw_fail_at(e, &r->file,
		    "a %s line is cut off, or not of version " VERSION,
		    kinds[is_response]);
	if (!zw_text_is(word, "generated"))
		return open_bundle(r, word, e);
	r->ended = true;
	while (zw_text_word(&line, &word))
		if (zw_text_skip(&(struct zw_text){ word.at, word.len },
			DIGEST_LABEL))
			zw_put(&r->digest, word.at, word.len);
	return zw_buf_check(&r->digest, e);
}

static int
take_record(void *arg, const struct zw_rr *rr, struct zw_error *e)
{
	struct reader *r = arg;
	struct zw_ksr *ksr = r->ksr;
	uint16_t type =
	    rr->type == ZW_RRSIG ? zw_load16(rr->rdata.data) : rr->type;

	if (ksr->bundles.count == 0 || r->ended)
		return zw_fail_at(e, &rr->at,
		    "this record is in no bundle of a "
		    "key signing request or response");
	if (ksr->is_response ? !zw_is_key_type(type) : rr->type != ZW_DNSKEY)
		return zw_fail_at(e, &rr->at, "a %s has no record of this type",
		    kinds[ksr->is_response]);
	if (!r->has_apex)
		zw_name_copy(ksr->apex, rr->owner);
	r->has_apex = true;
	if (!zw_name_equal(ksr->apex, rr->owner) || rr->rclass != ZW_CLASS_IN)
		return zw_fail_at(e, &rr->at, "this record is not of %s IN",
		    ZW_NAME(ksr->apex));
	return zw_records_add(&ksr->bundles.at[ksr->bundles.count - 1].records,
	    rr, e);
}

static int
finish(struct reader *r, struct zw_error *e)
{
	struct zw_buf digest = { 0 };
	int status = 0;

	if (r->ksr->bundles.count == 0)
		return zw_fail(e, "it is no key signing request or response");
	if (!r->ended)
		return zw_fail(e,
		    "it is cut off: the \"generated at\" line is missing");
	for (size_t i = 0; i < r->ksr->bundles.count; i++)
		if (zw_bundle_close(&r->ksr->bundles.at[i], e) != 0)
			return -1;
	if (r->digest.len > 0 &&
	    (status = put_digest(&digest, r->ksr, e)) == 0 &&
	    !zw_bytes_equal(zw_buf_bytes(&digest), zw_buf_bytes(&r->digest)))
		status = zw_fail(e,
		    "it has been altered: the digest in its last "
		    "line does not match");
	zw_buf_free(&digest);
	return status;
}

int
zw_ksr_read(struct zw_ksr *ksr, const struct zw_ctx *ctx,
    const struct zw_input *in, struct zw_error *e)
{
	struct reader r = { ksr, { zw_input_name(in->paths[0]) } };
	struct zw_input file = zw_input_part(in, 0);
	int status;

	file.no_include = file.may_be_empty = true;
	file.comment = take_comment;
	status = zw_read(ctx, &file, take_record, &r, e);
	if (status == 0 && finish(&r, e) != 0)
		status = zw_fail_within(e, "%s", r.file.file);
	zw_buf_free(&r.digest);
	return status;
}

static void
put_date(struct zw_buf *b, enum zw_ksr_layout layout, int64_t when)
{
	const time_t at = (time_t)when;
	char date[64] = "";
	struct tm parts;

	if (gmtime_r(&at, &parts) != NULL)
		(void)strftime(date, sizeof(date),
		    layout == ZW_KSR_BIND ? "%a %b %e %T %Y" : "%FT%TZ",
		    &parts);
	zw_puts(b, date);
}

int
zw_ksr_print(struct zw_buf *b, const struct zw_ctx *ctx,
    const struct zw_ksr *ksr, struct zw_error *e)
{
	const struct zw_style style = { &ctx->codes, ZW_FORM_NATIVE };
	const char *kind = kinds[ksr->is_response];

	for (size_t i = 0; i < ksr->bundles.count; i++) {
		const struct zw_bundle *bundle = &ksr->bundles.at[i];

		zw_putf(b, ";; %s " VERSION " ", kind);
		if (ksr->layout == ZW_KSR_BIND)
			zw_putf(b, "%s (", ZW_STAMP(bundle->time));
		else
			zw_putf(b, "%" PRId64 " (", bundle->time);
		put_date(b, ksr->layout, bundle->time);
		zw_puts(b,
		    ksr->layout == ZW_KSR_BIND ? ")\n" : ") =========\n");
		zw_node_print(b, style, &bundle->node);
	}
	zw_putf(b, ";; %s " VERSION " generated at ", kind);
	put_date(b, ksr->layout, ctx->now);
	zw_puts(b, " by Zonewright ");
	if (put_digest(b, ksr, e) != 0)
		return -1;
	zw_put8(b, '\n');
	return zw_buf_check(b, e);
}

static void
show_bundle(struct zw_buf *b, const struct zw_bundle *bundle)
{
	const struct zw_rrset *keys = zw_bundle_keys(bundle);
	const struct zw_rrset *cds = zw_node_find(&bundle->node, ZW_CDS);

	zw_puts(b, ZW_TIME(bundle->time));
	for (size_t i = 0; i < keys->count; i++) {
		struct zw_dnskey key = zw_dnskey_unpack(keys->rrs[i].rdata);

		zw_putf(b, "  %s%s %u",
		    (key.flags & ZW_FLAG_REVOKE) != 0 ? "revoked " : "",
		    (key.flags & ZW_FLAG_SEP) != 0 ? "KSK" : "ZSK", key.tag);
	}
	for (size_t i = 0; cds != NULL && i < cds->count; i++)
		zw_putf(b, "  CDS %u", zw_load16(cds->rrs[i].rdata.data));
	for (size_t i = 0; i < keys->nsigs; i++) {
		struct zw_rrsig sig = zw_rrsig_unpack(keys->sigs[i].rdata);

		zw_putf(b, "  by %u to %s", sig.tag,
		    ZW_TIME(zw_time_near(sig.expiration, bundle->time)));
	}
	zw_put8(b, '\n');
}

int
zw_ksr_show(struct zw_buf *b, const struct zw_ksr *ksr,
    const struct zw_ksr *request, struct zw_error *e)
{
	zw_putf(b, "%s request ", ZW_NAME(ksr->apex));
	if (put_digest(b, request, e) != 0)
		return -1;
	zw_put8(b, '\n');
	for (size_t i = 0; i < ksr->bundles.count; i++)
		show_bundle(b, &ksr->bundles.at[i]);
	return zw_buf_check(b, e);
}
