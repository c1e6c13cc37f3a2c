/* Steps that make RRSIGs: one at a time, or a zone's by the signer. */
#include "crypto/sign.h"
#include "dnssec/rrsig.h"
#include "signer/signer.h"
#include "sigonly/osig.h"
#include "vectors/step.h"

int
zw_step_sign(struct zw_suite *s, struct zw_operation operation,
    struct zw_error *e)
{
	struct zw_bench *b = &s->bench;
	size_t start = b->rdata.len;

	operation.data = zw_buf_bytes(&b->data);
	if (zw_buf_check(&b->data, e) != 0 ||
	    zw_sign(&s->ctx, operation.key->key->secret, operation.data,
		&b->rdata, e) != 0 ||
	    zw_buf_check(&b->rdata, e) != 0)
		return -1;
	operation.result =
	    (struct zw_bytes){ b->rdata.data + start, b->rdata.len - start };
	return zw_bench_log(b, operation, e);
}

int
zw_do_sign(struct zw_suite *s, const struct zw_fields *f, struct zw_error *e)
{
	struct zw_bench *b = &s->bench;
	const uint8_t *owner = f->as != NULL ? f->as : f->name;
	const struct zw_rrset *set =
	    zw_bench_set(b, b->sheet, f->name, f->type, e);

	if (set == NULL)
		return -1;
	for (size_t i = 0; i < f->by.count; i++) {
		const struct zw_operation operation = { "rrsig", f->name,
			f->type, f->by.at[i] };
		struct zw_rrsig sig =
		    zw_rrsig_draft(f->by.at[i]->key, set, f->from, f->until);

		sig.labels = zw_rrsig_labels(owner);
		b->data.len = 0;
		zw_put_signed_data(&b->data, &sig, owner, set);
		zw_put_rrsig(&b->rdata, &sig);
		if (zw_step_sign(s, operation, e) != 0 ||
		    zw_step_emit(s, f->name, ZW_RRSIG, e) != 0)
			return -1;
	}
	return 0;
}

/* Logs what the signer signed for the RRSIG RR, and with which of KEYS. */
static int
log_signature(struct zw_suite *s, const struct zw_rr *rr,
    const struct zw_step_keys *keys, struct zw_error *e)
{
	struct zw_bench *b = &s->bench;
	const struct zw_rrsig sig = zw_rrsig_unpack(rr->rdata);
	struct zw_operation operation = { "rrsig", rr->owner, sig.covered,
		.result = sig.signature };
	const struct zw_rrset *set;

	if (zw_is_hint(&sig))
		return 0;
	if ((set = zw_bench_set(b, b->sheet, rr->owner, sig.covered, e)) ==
	    NULL)
		return -1;
	b->data.len = 0;
	zw_put_signed_data(&b->data, &sig, rr->owner, set);
	operation.data = zw_buf_bytes(&b->data);
	for (size_t i = 0; i < keys->count; i++) {
		int good = zw_rrsig_verify(&s->ctx, &sig, rr->owner, set,
		    &keys->at[i]->key->rr, e);

		operation.key = keys->at[i];
		if (good != 0)
			return good < 0 ? -1 : zw_bench_log(b, operation, e);
	}
	return zw_fail(e, "an RRSIG at %s is wrong", ZW_NAME(rr->owner));
}

/* Signs the scratch file in place. */
static int
run_signer(struct zw_suite *s, const struct zw_fields *f, struct zw_error *e)
{
	const char *path = s->folder.scratch;
	const char *keys[ZW_STEP_KEYS_MAX + 1] = { NULL };
	struct zw_sign_options options;
	struct zw_output out = { 0 };

	for (size_t i = 0; i < f->by.count; i++)
		keys[i] = f->by.at[i]->key->path;
	zw_sign_options_init(&options, s->ctx.now);
	options.input = (struct zw_input){ .paths = &path, .count = 1 };
	if (zw_text_is(f->form, "ref"))
		options.ref_keys = keys;
	else
		options.keys = keys;
	options.signature_only = zw_text_is(f->form, "so");
	if (zw_text_is(f->form, "nsec2")) {
		options.chain = ZW_CHAIN_NSEC2;
		options.salt = ZW_STEP_SALT;
		options.iterations =
		    f->number >= 0 ? f->number : ZW_STEP_ITERATIONS;
	}
	if (zw_output_open(&out, path, e) != 0)
		return -1;
	if (zw_sign_zone(&s->ctx, &options, &out, e) == 0 &&
	    zw_output_commit(&out, e) == 0)
		return 0;
	zw_output_abort(&out);
	return -1;
}

/*
 * The form is so, nsec, nsec2 (with number= iterations), or ref: NSEC, by keys
 * that a dnskeyref names.
 */
int
zw_do_sign_zone(struct zw_suite *s, const struct zw_fields *f,
    struct zw_error *e)
{
	const struct zw_style style = { &s->ctx.codes, ZW_FORM_NATIVE };
	struct zw_bench *b = &s->bench;
	const struct zw_records *zone = &b->sheet->records;

	zw_records_print(&b->data, style, zone);
	if (zw_folder_scratch(&s->folder, &b->data, e) != 0 ||
	    run_signer(s, f, e) != 0 || zw_sheet_reload(b->sheet, s, e) != 0)
		return -1;
	for (size_t i = 0; i < zone->count; i++)
		if (zone->at[i].type == ZW_RRSIG &&
		    log_signature(s, &zone->at[i], &f->by, e) != 0)
			return -1;
	return zw_text_is(f->form, "nsec2") ? zw_step_log_chain(s, f, e) : 0;
}
