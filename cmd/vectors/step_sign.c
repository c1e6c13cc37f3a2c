/* Steps that make RRSIGs: one at a time, or a zone's by the signer. */
#include "drafts/sigonly/osig.h"
#include "sign/signer.h"
#include "vectors/step.h"

int
zw_step_sign(struct zw_suite *s, struct zw_operation operation,
    struct zw_error *e)
{
	struct zw_case_data *b = &s->current;
	size_t start = b->rdata.len;

	operation.data = zw_buf_bytes(&b->data);
	if (zw_buf_check(&b->data, e) != 0 ||
	    zw_sign(&s->ctx, operation.key->key->secret, operation.data,
		&b->rdata, e) != 0 ||
	    zw_buf_check(&b->rdata, e) != 0)
		return -1;
	operation.result =
	    (struct zw_bytes){ b->rdata.data + start, b->rdata.len - start };
	return zw_case_log(b, operation, e);
}

int
zw_do_sign(struct zw_suite *s, const struct zw_fields *f, struct zw_error *e)
{
	struct zw_case_data *b = &s->current;
	const uint8_t *owner = f->as != NULL ? f->as : f->name;
	const struct zw_rrset *set =
	    zw_case_set(b, b->file, f->name, f->type, e);

	if (set == NULL)
		return -1;
	for (size_t i = 0; i < f->by.count; i++) {
		const struct zw_operation operation = { "rrsig", f->name,
			f->type, f->by.at[i] };
		struct zw_rrsig sig =
		    zw_rrsig_template(f->by.at[i]->key, set, f->from, f->until);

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
	struct zw_case_data *b = &s->current;
	const struct zw_rrsig sig = zw_rrsig_unpack(rr->rdata);
	struct zw_operation operation = { "rrsig", rr->owner, sig.covered,
		.result = sig.signature };
	const struct zw_rrset *set;

	if (zw_is_hint(&sig))
		return 0;
	if ((set = zw_case_set(b, b->file, rr->owner, sig.covered, e)) == NULL)
		return -1;
	b->data.len = 0;
	zw_put_signed_data(&b->data, &sig, rr->owner, set);
	operation.data = zw_buf_bytes(&b->data);
	for (size_t i = 0; i < keys->count; i++) {
		int good = zw_rrsig_verify(&s->ctx, &sig, rr->owner, set,
		    &keys->at[i]->key->rr, e);

		operation.key = keys->at[i];
		if (good != 0)
			return good < 0 ? -1 : zw_case_log(b, operation, e);
	}
	return zw_fail(e, "an RRSIG at %s is wrong", ZW_NAME(rr->owner));
}

/*
 * Replaces the case's data, the text of a zone, with that of the signed zone.
 */
static int
run_signer(struct zw_suite *s, const struct zw_fields *f, struct zw_error *e)
{
	struct zw_buf *text = &s->current.data;
	const struct zw_bytes source = zw_buf_bytes(text);
	const struct zw_input in = { (const char *[]){ "the zone" }, &source,
		1 };
	struct zw_store *zone = zw_buf_check(text, e) == 0 ?
	    zw_store_load(&s->ctx, &in, ZW_STORE_ZONE, e) :
	    NULL;
	struct zw_keyring ring = { 0 };
	struct zw_sign_params params;
	struct zw_sign_result result;
	int status = zone != NULL ? 0 : -1;

	zw_sign_params_init(&params, s->ctx.now);
	params.signature_only = zw_text_is(f->form, "so");
	params.opt_out = zw_text_is(f->form, "opt-out");
	if (params.opt_out || zw_text_is(f->form, "nsec3"))
		params.chain = ZW_CHAIN_NSEC3;
	if (zw_text_is(f->form, "nsec2")) {
		params.chain = ZW_CHAIN_NSEC2;
		params.salt = ZW_STEP_SALT;
		params.iterations =
		    f->number >= 0 ? f->number : ZW_STEP_ITERATIONS;
	}
	for (size_t i = 0; status == 0 && i < f->by.count; i++) {
		struct zw_key *key = zw_suite_key_again(s, f->by.at[i], e);

		status = key != NULL ?
		    zw_keyring_add(&ring, key, zw_text_is(f->form, "ref"), e) :
		    -1;
	}
	text->len = 0;
	if (status == 0 &&
	    (status = zw_keyring_close(&ring, &s->ctx, zone->apex, e)) == 0)
		status = zw_sign_zone(&ring, zone, &params,
		    &(struct zw_output){ .memory = text }, &result, e);
	zw_keyring_free(&ring);
	zw_store_free(zone);
	return status;
}

/*
 * The form is so, nsec, nsec3, opt-out, nsec2 (with number= iterations), or
 * ref: NSEC, by keys that a dnskeyref names.
 */
int
zw_do_sign_zone(struct zw_suite *s, const struct zw_fields *f,
    struct zw_error *e)
{
	const struct zw_style style = { &s->ctx.codes, ZW_FORM_NATIVE };
	struct zw_case_data *b = &s->current;
	const struct zw_records *zone = &b->file->records;

	zw_records_print(&b->data, style, zone);
	if (run_signer(s, f, e) != 0 || zw_case_file_reload(b->file, s, e) != 0)
		return -1;
	for (size_t i = 0; i < zone->count; i++)
		if (zone->at[i].type == ZW_RRSIG &&
		    log_signature(s, &zone->at[i], &f->by, e) != 0)
			return -1;
	return zw_text_is(f->form, "nsec2") ? zw_step_log_chain(s, f, e) : 0;
}
