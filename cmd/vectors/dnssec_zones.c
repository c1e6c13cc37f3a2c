/* Making the zones of a case of standard DNSSEC. */
#include "base/clock.h"
#include "dnssec/ds.h"
#include "vectors/dnssec.h"

#define UNASSIGNED 100
#define APEX_RECORDS \
	"$TTL 3600\n@ SOA ns. hostmaster 1 7200 900 604800 3600\n@ NS ns.\n"

static const struct zw_key_use usual = { "ksk", "ksk zsk", "ksk", "zsk" };

static const struct zw_key_use *
keys_of(const struct zw_dnssec_case *c)
{
	return c->keys.published != NULL ? &c->keys : &usual;
}

static struct zw_suite_key *
find_key(struct zw_suite *s, struct zw_text name)
{
	for (size_t i = 0; i < s->nkeys; i++) {
		struct zw_text own = zw_text(s->keys[i].name);

		if (zw_text_skip(&own, ZW_SHARED_PREFIX) &&
		    zw_text_is(name, own.at))
			return &s->keys[i];
	}
	return NULL;
}

static struct zw_key *
use_key(struct zw_suite *s, struct zw_edit *ed, struct zw_text name)
{
	struct zw_suite_key *k = find_key(s, name);

	if (k == NULL) {
		zw_edit_fail(ed, "there is no key %.*s", ZW_SHOW(name));
		k = s->keys;
	}
	k->used = true;
	return k->key;
}

/* For a fault: a key that the case does not have yet. */
static struct zw_key *
lend_key(void *arg, uint8_t algorithm, uint16_t flags)
{
	struct zw_suite *s = arg;

	for (struct zw_suite_key *k = find_key(s, zw_text("ksk"));
	     k != NULL && k < s->keys + s->nkeys; k++)
		if (!k->used && k->key->fields.algorithm == algorithm &&
		    k->key->fields.flags == flags) {
			k->used = true;
			return k->key;
		}
	return NULL;
}

static int
log_signature(void *arg, const struct zw_key *key, const struct zw_rr *rrsig,
    struct zw_bytes data, struct zw_error *e)
{
	struct zw_suite *s = arg;
	const struct zw_rrsig sig = zw_rrsig_unpack(rrsig->rdata);
	const struct zw_suite_key *k = s->keys;

	while (k->key != key)
		k++;
	return zw_case_log(&s->current,
	    (struct zw_operation){ "rrsig", rrsig->owner, sig.covered, k,
		.data = data, .result = sig.signature },
	    e);
}

/* Appends the DS of KEY at OWNER to the edit's RDATA, and logs its digest. */
static int
put_ds(struct zw_suite *s, struct zw_edit *ed, const uint8_t *owner,
    struct zw_rr key, uint8_t type)
{
	static const enum zw_hash
	    hashes[] = { [1] = ZW_SHA1, [2] = ZW_SHA256, [4] = ZW_SHA384 };
	struct zw_buf *data = &s->current.data;
	uint8_t ds[ZW_DS_MAX];
	uint8_t known = zw_ds_digest_len(type) != 0 ? type : ZW_DS_SHA256;
	int len;

	key.owner = owner;
	if ((len = zw_ds_make(ds, &key, known, &ed->error)) < 0)
		return -1;
	ds[3] = type;
	zw_put(&ed->rdata, ds, (size_t)len);
	data->len = 0;
	zw_put_bytes(data, zw_name_bytes(owner));
	zw_put_bytes(data, key.rdata);
	return zw_case_log(&s->current,
	    (struct zw_operation){ "key-digest", owner, .hash = hashes[known],
		.data = zw_buf_bytes(data),
		.result = { ds + 4, (size_t)len - 4 } },
	    &ed->error);
}

/* The RRset of TYPE with a digest for each item of LIST. */
static struct zw_edit_set
digests(struct zw_suite *s, struct zw_edit *ed, const uint8_t *owner,
    uint16_t type, const char *list)
{
	struct zw_edit_set set = zw_edit_blank(ed, owner, type);
	struct zw_text rest = zw_text(list), item, name;

	while (!ed->failed && zw_text_word(&rest, &item)) {
		char mark = item.at[item.len - 1];
		uint32_t digest = ZW_DS_SHA256;

		item.len -= mark == '!' || mark == '?';
		zw_text_split(&item, '/', &name);
		if (item.at != NULL)
			zw_number_parse(item, UINT8_MAX, &digest);
		if (!zw_edit_ok(ed,
			put_ds(s, ed, owner, use_key(s, ed, name)->rr,
			    (uint8_t)digest)) ||
		    !zw_edit_ok(ed, zw_buf_check(&ed->rdata, &ed->error)))
			break;
		if (mark == '!')
			ed->rdata.data[ed->rdata.len - 1] ^= 1;
		if (mark == '?')
			ed->rdata.data[2] = UNASSIGNED;
		zw_edit_add(ed, &set);
	}
	return set;
}

static void
add_digests(struct zw_suite *s, struct zw_edit *ed, const uint8_t *owner,
    uint16_t type, const char *list)
{
	const struct zw_edit_set set = digests(s, ed, owner, type, list);

	zw_edit_put(ed, &set);
}

static void
add_keys(struct zw_suite *s, struct zw_edit *ed, uint16_t type,
    const char *list)
{
	struct zw_edit_set set = zw_edit_get(ed, ed->zone->apex, type);
	struct zw_text rest = zw_text(list), name;

	while (zw_text_word(&rest, &name)) {
		zw_put_bytes(&ed->rdata, use_key(s, ed, name)->rr.rdata);
		zw_edit_add(ed, &set);
	}
	zw_edit_put(ed, &set);
}

static void
enrol(struct zw_suite *s, struct zw_edit *ed, const char *list, bool for_keys)
{
	struct zw_text rest = zw_text(list), name;

	while (zw_text_word(&rest, &name)) {
		struct zw_key *key = use_key(s, ed, name);
		struct zw_edit_key *k = ed->keys;

		while (k < ed->keys + ed->nkeys && k->key != key)
			k++;
		if (k == ed->keys + ed->nkeys)
			k = zw_edit_enrol(ed, key);
		*(for_keys ? &k->signs_keys : &k->signs_data) = true;
	}
}

/* Not by the signer, which would not make every state that a case needs. */
static void
sign(struct zw_suite *s, struct zw_edit *ed, const struct zw_key_use *keys)
{
	if (keys->published[0] == '\0')
		return;
	add_keys(s, ed, ZW_DNSKEY, keys->published);
	if (keys->cds != NULL) {
		add_keys(s, ed, ZW_CDNSKEY, keys->cds);
		add_digests(s, ed, ed->zone->apex, ZW_CDS, keys->cds);
	}
	zw_edit_rechain(ed);
	enrol(s, ed, keys->signs_keys, true);
	enrol(s, ed, keys->signs_data, false);
	for (size_t i = 0; i < ed->nkeys; i++)
		zw_edit_sign_zone(ed, &ed->keys[i]);
	zw_edit_redigest(ed);
}

/* Reads the case's data as the source of the zone APEX. */
static int
open_zone(struct zw_suite *s, struct zw_case_zone *z, const uint8_t *apex,
    struct zw_error *e)
{
	struct zw_case_data *b = &s->current;
	const struct zw_bytes text = zw_buf_bytes(&b->data);
	const struct zw_input in = { (const char *[]){ "the zone" }, &text, 1,
		apex };

	if (zw_buf_check(&b->data, e) != 0 ||
	    (z->source = zw_store_load(&s->ctx, &in, ZW_STORE_ZONE, e)) == NULL)
		return -1;
	z->edit = (struct zw_edit){ z->source, zw_denial_default(ZW_CHAIN_NSEC),
		(uint32_t)(b->now - ZW_HOUR), (uint32_t)(b->now + 30 * ZW_DAY),
		log_signature, s };
	return 0;
}

void
zw_case_zone_close(struct zw_case_zone *zone)
{
	zw_edit_close(&zone->edit);
	zw_store_free(zone->source);
}

static int
parse_question(const struct zw_suite *s, const char *text, const uint8_t *apex,
    uint8_t *name, uint16_t *type, struct zw_error *e)
{
	struct zw_text rest = zw_text(text), word;

	zw_text_split(&rest, ' ', &word);
	if (rest.at == NULL || !zw_type_parse(&s->ctx.codes, rest, type))
		return zw_fail(e, "\"%s\" has no type", text);
	return zw_name_parse(name, word, apex, e);
}

static int
apply_fault(struct zw_suite *s, const struct zw_dnssec_case *c,
    struct zw_case_zones *zones, struct zw_error *e)
{
	struct zw_edit *ed = &zones->child.edit;
	struct zw_break_params params = { zw_break_find(c->fault),
		.new_key = lend_key, .arg = s };
	uint8_t name[ZW_NAME_MAX];

	if (params.fault == NULL)
		return zw_fail(e, "there is no fault %s", c->fault);
	if (c->at != NULL) {
		params.name = name;
		if (parse_question(s, c->at, ed->zone->apex, name, &params.type,
			e) != 0)
			return -1;
	}
	zw_break_apply(ed, &params, &zones->question);
	return 0;
}

static int
make_sub(struct zw_suite *s, const struct zw_dnssec_case *c,
    const uint8_t *apex, struct zw_case_zone *sub, struct zw_error *e)
{
	s->current.data.len = 0;
	zw_puts(&s->current.data, APEX_RECORDS "www A 192.0.2.2\n");
	if (open_zone(s, sub, apex, e) != 0)
		return -1;
	if (c->sub != ZW_SUB_UNSIGNED)
		sign(s, &sub->edit,
		    &(struct zw_key_use){ "", "ksk2", "ksk2", "ksk2" });
	return zw_edit_check(&sub->edit, e);
}

static int
make_child(struct zw_suite *s, const struct zw_dnssec_case *c,
    const uint8_t *apex, struct zw_case_zones *zones, struct zw_error *e)
{
	struct zw_edit *ed = &zones->child.edit;
	uint8_t name[ZW_NAME_MAX];

	s->current.data.len = 0;
	zw_putf(&s->current.data, APEX_RECORDS "www A 192.0.2.1\n%s\n%s\n",
	    c->sub != ZW_SUB_NONE ? "sub NS ns." : "",
	    c->records != NULL ? c->records : "");
	if (open_zone(s, &zones->child, apex, e) != 0)
		return -1;
	if (c->chain != ZW_WITH_NSEC)
		ed->chain = zw_denial_default(ZW_CHAIN_NSEC3);
	ed->chain.opt_out = c->chain == ZW_WITH_OPT_OUT;
	ed->chain.iterations = c->iterations;
	if (c->salt != NULL && zw_denial_set_salt(&ed->chain, c->salt, e) != 0)
		return -1;
	if (c->from != 0 || c->until != 0) {
		ed->inception = (uint32_t)(s->current.now + c->from);
		ed->expiration = (uint32_t)(s->current.now + c->until);
	}
	if (c->sub == ZW_SUB_SECURE)
		add_digests(s, ed, zones->sub.source->apex, ZW_DS, "ksk2");
	sign(s, ed, keys_of(c));
	if (c->opts_out != NULL) {
		if (zw_name_parse(name, zw_text(c->opts_out), apex, e) != 0)
			return -1;
		zw_break_flag_span(ed, name);
	}
	if (c->fault != NULL && apply_fault(s, c, zones, e) != 0)
		return -1;
	return zw_edit_check(ed, e);
}

int
zw_dnssec_zones(struct zw_suite *s, const struct zw_dnssec_case *c,
    struct zw_case_zones *zones, struct zw_error *e)
{
	struct zw_test_question *q = &zones->question;
	uint8_t apex[ZW_NAME_MAX], sub[ZW_NAME_MAX];

	q->expected.verdict = ZW_STATUS_SECURE;
	if (zw_name_parse(apex, zw_text(c->name), ZW_ROOT, e) != 0 ||
	    zw_name_parse(sub, zw_text("sub"), apex, e) != 0 ||
	    (c->sub != ZW_SUB_NONE &&
		make_sub(s, c, sub, &zones->sub, e) != 0) ||
	    make_child(s, c, apex, zones, e) != 0 ||
	    ((c->ask != NULL || c->fault == NULL) &&
		parse_question(s, c->ask != NULL ? c->ask : "www A", apex,
		    q->name, &q->type, e) != 0))
		return zw_fail_within(e, "%s", c->name);
	if (c->expected.verdict != 0)
		q->expected = c->expected;
	return 0;
}

int
zw_dnssec_root(struct zw_suite *s, const struct zw_dnssec_case *cases,
    size_t count, struct zw_case_zone *root, struct zw_records *anchor,
    struct zw_error *e)
{
	static const struct zw_key_use own = { "root", "root", "root", "root" };
	struct zw_edit *ed = &root->edit;
	struct zw_edit_set ds;
	uint8_t child[ZW_NAME_MAX];

	s->current.data.len = 0;
	zw_puts(&s->current.data, APEX_RECORDS "ns A " ZW_TREE_ADDRESS "\n");
	for (size_t i = 0; i < count; i++)
		zw_putf(&s->current.data, "%s NS ns.\n", cases[i].name);
	if (open_zone(s, root, ZW_ROOT, e) != 0)
		return -1;
	for (size_t i = 0; i < count; i++) {
		if (zw_name_parse(child, zw_text(cases[i].name), ZW_ROOT, e) !=
		    0)
			return -1;
		add_digests(s, ed, child, ZW_DS, keys_of(&cases[i])->ds);
	}
	sign(s, ed, &own);
	ds = digests(s, ed, ZW_ROOT, ZW_DS, own.ds);
	if (zw_edit_check(ed, e) != 0)
		return -1;
	return zw_records_add(anchor, ds.set.rrs, e);
}

static bool
has_keys(struct zw_suite *s, const struct zw_dnssec_case *c)
{
	struct zw_text rest = zw_text(keys_of(c)->published), name;

	while (zw_text_word(&rest, &name))
		if (find_key(s, name) == NULL)
			return false;
	return true;
}

int
zw_dnssec_gather(struct zw_suite *s, zw_dnssec_list *list, struct zw_error *e)
{
	static const struct zw_dnssec_case *const tables[] = { zw_plain_cases,
		zw_rollover_cases, zw_fault_cases };

	for (size_t i = 0; i < ZW_COUNT(tables); i++)
		for (const struct zw_dnssec_case *c = tables[i];
		     c->name != NULL; c++)
			if (!has_keys(s, c))
				s->left_out++;
			else if (ZW_APPEND(list, e, *c) != 0)
				return -1;
	return 0;
}
