/*
 * The suite's part for standard DNSSEC: the files and the entry of each case.
 */
#include "vectors/dnssec.h"
#include "dnssec/chain.h"
#include "dnssec/denial_hash.h"
#include "dnssec/zonemd.h"

#define PART "dnssec"

static const char reading[] =
    "The validator trusts the root's DS, supports the algorithms 5, 7, 8, 10 "
    "and 13 to 16 and the digest types 1, 2 and 4, and checks no ZONEMD.";

static const char by_response[] =
    "The verdict is for the response, which says that the name exists. An "
    "NSEC3 "
    "chain without the name would bear out an NXDOMAIN.";

struct copy {
	struct zw_case_file *file;
	struct zw_buf *digested;
};

static int
copy_node(void *arg, const struct zw_node *node, struct zw_error *e)
{
	const struct copy *c = arg;

	zw_put_digested(c->digested, node);
	for (size_t i = 0; i < node->count; i++)
		if (zw_case_file_add_set(c->file, &node->sets[i], e) != 0)
			return -1;
	return 0;
}

/* Logs the right digests of ZONE, whose records are in the case's data. */
static int
log_digests(struct zw_case_data *b, const struct zw_store *zone,
    struct zw_error *e)
{
	const struct zw_rrset *set = zw_node_find(&zone->top, ZW_ZONEMD);
	uint8_t digest[ZW_DIGEST_MAX];

	for (size_t i = 0; set != NULL && i < set->count; i++) {
		unsigned bit = zw_zonemd_bit(set->rrs[i].rdata);
		enum zw_hash hash =
		    bit == 1U << ZW_ZONEMD_SHA384 ? ZW_SHA384 : ZW_SHA512;
		const struct zw_operation operation = { "zonemd", zone->apex,
			.hash = hash, .data = zw_buf_bytes(&b->data),
			.result = { digest, zw_hash_len(hash) } };

		if (bit != 0 &&
		    (zw_digest_of(hash, operation.data, digest, e) != 0 ||
			zw_case_log(b, operation, e) != 0))
			return -1;
	}
	return 0;
}

static int
log_hash(struct zw_case_data *b, const struct zw_denial *params,
    const struct zw_hashed *hashed, struct zw_error *e)
{
	uint8_t input[ZW_NAME_TEXT_SIZE];

	b->data.len = 0;
	zw_put(&b->data, input,
	    zw_hash_input(input, ZW_CHAIN_NSEC3, hashed->name));
	zw_put(&b->data, params->salt, params->salt_len);
	return zw_case_log(b,
	    (struct zw_operation){ "nsec3", hashed->name, .hash = ZW_SHA1,
		.iterations = params->iterations + 1,
		.salt = { params->salt, params->salt_len },
		.data = zw_buf_bytes(&b->data),
		.result = { hashed->hash, ZW_HASHED_LEN } },
	    e);
}

static int
log_chain(struct zw_case_data *b, const struct zw_edit *ed, struct zw_error *e)
{
	const struct zw_chain chain = { ed->zone, ed->chain,
		.as_published = true };
	struct zw_sorter *list;
	struct zw_hashed hashed;
	int status = -1;

	if (ed->chain.kind != ZW_CHAIN_NSEC3)
		return 0;
	if ((list = zw_hashed_list(&chain, e)) != NULL)
		while ((status = zw_hashed_next(list, &hashed, e)) > 0 &&
		    (status = log_hash(b, &ed->chain, &hashed, e)) == 0)
			continue;
	zw_sorter_free(list);
	return status;
}

static int
add_zone(struct zw_case_data *b, const char *name, const struct zw_case_zone *z,
    struct zw_error *e)
{
	struct copy c = { zw_case_find_file(b, zw_text(name), e), &b->data };

	b->data.len = 0;
	if (c.file == NULL ||
	    zw_store_each(z->edit.zone, NULL, copy_node, &c, e) != 0 ||
	    log_digests(b, z->edit.zone, e) != 0)
		return -1;
	return log_chain(b, &z->edit, e);
}

static int
add_files(struct zw_suite *s, const struct zw_dnssec_case *c,
    struct zw_error *e)
{
	struct zw_case_data *b = &s->current;
	struct zw_case_file *anchor =
	    zw_case_find_file(b, zw_text("anchor"), e);
	struct zw_case_zones zones = { 0 };
	struct zw_case_zone root = { 0 };
	int status = -1;

	if (anchor != NULL && zw_dnssec_zones(s, c, &zones, e) == 0 &&
	    zw_dnssec_root(s, c, 1, &root, &anchor->records, e) == 0 &&
	    add_zone(b, "root", &root, e) == 0 &&
	    add_zone(b, "child", &zones.child, e) == 0)
		status = c->sub != ZW_SUB_NONE ?
		    add_zone(b, "sub", &zones.sub, e) :
		    0;
	b->question = zones.question;
	zw_case_zone_close(&root);
	zw_case_zone_close(&zones.child);
	zw_case_zone_close(&zones.sub);
	return status;
}

static int
status_of(enum zw_break_status verdict)
{
	return verdict == ZW_STATUS_SECURE ? 0 :
	    verdict == ZW_STATUS_BOGUS	   ? 1 :
					     3;
}

static int
add_entry(struct zw_suite *s, const struct zw_dnssec_case *c,
    struct zw_error *e)
{
	const struct zw_test_question *q = &s->current.question;
	const struct zw_break *f =
	    c->fault != NULL ? zw_break_find(c->fault) : NULL;
	const struct zw_break own = { c->reason, NULL, c->document, c->section,
		.description = c->description };
	const struct zw_break *text =
	    c->description == NULL && f != NULL ? f : &own;
	const char *reason = f != NULL ? f->name : c->reason;
	struct zw_expected verdict = { zw_status_name(q->expected.verdict),
		reason == NULL, status_of(q->expected.verdict), true };
	struct zw_buf arguments = { 0 };
	struct zw_document document = { PART, text->document, ".",
		"deleg-validate", .reading = reading,
		.rules = &zw_deleg_rules };
	int status;

	zw_putf(&arguments, "--anchor anchor.zone %s %s root.zone child.zone%s",
	    ZW_NAME(q->name), ZW_TYPE(&s->ctx.codes, q->type),
	    c->sub != ZW_SUB_NONE ? " sub.zone" : "");
	document.arguments = zw_buf_text(&arguments);
	if (c->by_verifier) {
		document.command = "zone-verify";
		document.arguments = "child.zone";
		verdict.printed = false;
	}
	if ((status = zw_buf_check(&arguments, e)) == 0)
		status = zw_case_end(s, &document,
		    &(struct zw_case){ c->name, text->section, &verdict,
			text->description,
			.readings = { c->by_verifier ? by_response : NULL },
			.reason = reason },
		    e);
	zw_buf_free(&arguments);
	return status;
}

static int
write_case(struct zw_suite *s, const struct zw_dnssec_case *c,
    struct zw_error *e)
{
	if (zw_case_begin(s, PART, c->name, e) != 0)
		return -1;
	if (c->clock != 0)
		s->current.now = c->clock;
	return add_files(s, c, e) != 0 ? -1 : add_entry(s, c, e);
}

int
zw_dnssec_write(struct zw_suite *s, struct zw_error *e)
{
	zw_dnssec_list list = { 0 };
	int status = zw_folder_nest(&s->folder, PART, e) != NULL ?
	    zw_dnssec_gather(s, &list, e) :
	    -1;

	for (size_t i = 0; status == 0 && i < list.count; i++)
		status = write_case(s, &list.at[i], e);
	free(list.at);
	return status;
}
