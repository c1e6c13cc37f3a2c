/* Steps for NSEC2: hashes, proofs, and links taken from or added to them. */
#include "dnssec/denial_hash.h"
#include "dnssec/proof.h"
#include "vectors/step.h"

/* Hashes NAME, with number= iterations if that is given, and logs it. */
static int
hash_name(struct zw_case_data *b, const struct zw_fields *f,
    const uint8_t *name, uint8_t hash[ZW_HASHED_LEN], struct zw_error *e)
{
	struct zw_denial params = zw_denial_default(ZW_CHAIN_NSEC2);
	struct zw_digest *digest = zw_digest_new(ZW_SHA1, e);
	uint8_t input[ZW_NAME_TEXT_SIZE];
	int status = -1;

	params.iterations =
	    f->number >= 0 ? (uint32_t)f->number : ZW_STEP_ITERATIONS;
	if (digest != NULL && zw_denial_set_salt(&params, ZW_STEP_SALT, e) == 0)
		status = zw_hash_owner(digest, &params, name, hash, e);
	zw_digest_free(digest);
	if (status != 0)
		return -1;
	b->data.len = 0;
	zw_put(&b->data, input, zw_hash_input(input, params.kind, name));
	zw_put(&b->data, params.salt, params.salt_len);
	return zw_case_log(b,
	    (struct zw_operation){ "nsec2", name, .hash = ZW_SHA1,
		.iterations = params.iterations,
		.salt = { params.salt, params.salt_len },
		.data = zw_buf_bytes(&b->data),
		.result = { hash, ZW_HASHED_LEN } },
	    e);
}

int
zw_step_log_chain(struct zw_suite *s, const struct zw_fields *f,
    struct zw_error *e)
{
	const struct zw_records *zone = &s->current.file->records;
	uint8_t hash[ZW_HASHED_LEN];

	ZW_EACH(const struct zw_rr, rr, zone)
		if (rr->type != ZW_RRSIG && rr->type != s->ctx.codes.nsec2 &&
		    hash_name(&s->current, f, rr->owner, hash, e) != 0)
			return -1;
	return 0;
}

/* Logs what a validator may hash: the names up to the apex, and wildcards. */
int
zw_do_hash(struct zw_suite *s, const struct zw_fields *f, struct zw_error *e)
{
	struct zw_case_data *b = &s->current;
	uint8_t hash[ZW_HASHED_LEN], wildcard[ZW_NAME_MAX];

	for (const uint8_t *name = f->name; zw_name_below(name, b->origin);
	     name = zw_name_parent(name)) {
		zw_wildcard_of(wildcard, zw_name_parent(name));
		if (hash_name(b, f, name, hash, e) != 0 ||
		    hash_name(b, f, wildcard, hash, e) != 0)
			return -1;
	}
	return 0;
}

static int
add_reply(struct zw_case_file *file, const struct zw_store *zone,
    struct zw_query query, struct zw_error *e)
{
	struct zw_prover *prover = zw_prover_new(zone, e);
	struct zw_reply reply = { 0 };
	int status = prover != NULL ? zw_prove(prover, query, &reply, e) : -1;

	if (status == 0)
		status = zw_case_file_add_set(file, &reply.ns, e);
	for (size_t i = 0; status == 0 && i < reply.sets.count; i++)
		status = zw_case_file_add_set(file, &reply.sets.at[i], e);
	zw_reply_free(&reply);
	zw_prover_free(prover);
	return status;
}

/* Adds what the zone in the given file replies to a question. */
int
zw_do_prove(struct zw_suite *s, const struct zw_fields *f, struct zw_error *e)
{
	const struct zw_records *records = &f->file->records;
	struct zw_store *zone = zw_store_new(&s->ctx, ZW_STORE_ZONE, e);
	int status = zone != NULL ? zw_do_hash(s, f, e) : -1;

	for (size_t i = 0; status == 0 && i < records->count; i++)
		status = zw_store_add(zone, &records->at[i], e);
	if (status == 0 && (status = zw_store_seal(zone, e)) == 0)
		status = add_reply(s->current.file, zone,
		    (struct zw_query){ f->name, f->type }, e);
	zw_store_free(zone);
	return status;
}

/* The owner of the NSEC2 in FILE that matches or covers the step's name. */
static const uint8_t *
find_link(struct zw_suite *s, const struct zw_fields *f,
    const struct zw_case_file *file, struct zw_error *e)
{
	uint8_t hash[ZW_HASHED_LEN], own[ZW_HASHED_LEN];

	if (hash_name(&s->current, f, f->name, hash, e) != 0)
		return NULL;
	for (size_t i = 0; i < file->records.count; i++) {
		const struct zw_rr *rr = &file->records.at[i];
		struct zw_denial_rr link;
		bool after, before, wraps;

		if (rr->type != s->ctx.codes.nsec2 ||
		    !zw_hashed_owner_parse(own, ZW_CHAIN_NSEC2, rr->owner,
			s->current.origin))
			continue;
		zw_denial_rr_unpack(&link, rr);
		after = memcmp(hash, own, sizeof(hash)) >= 0;
		before = memcmp(hash, link.next.data, sizeof(hash)) < 0;
		wraps = memcmp(own, link.next.data, sizeof(own)) >= 0;
		if (wraps ? after || before : after && before)
			return rr->owner;
	}
	zw_error_set(e, NULL, "no NSEC2 is for %s", ZW_NAME(f->name));
	return NULL;
}

/* Copies that NSEC2 from the given file. */
int
zw_do_link(struct zw_suite *s, const struct zw_fields *f, struct zw_error *e)
{
	const uint8_t *owner = find_link(s, f, f->file, e);
	const struct zw_rrset *set = owner != NULL ?
	    zw_case_set(&s->current, f->file, owner, s->ctx.codes.nsec2, e) :
	    NULL;

	return set != NULL ? zw_case_file_add_set(s->current.file, set, e) : -1;
}

int
zw_do_unlink(struct zw_suite *s, const struct zw_fields *f, struct zw_error *e)
{
	struct zw_case_file *file = s->current.file;
	const uint8_t *owner = find_link(s, f, file, e);

	if (owner == NULL)
		return -1;
	return zw_case_file_remove(file, owner, s->ctx.codes.nsec2, false, e);
}
