/*
 * A case as a scenario for Unbound's testbound.  Each zone is a stub with an
 * address of its own, which replays the responses of that zone's server.
 */
#include "base/clock.h"
#include "base/file.h"
#include "vectors/suite.h"

#define ENTRY "ENTRY_BEGIN\nMATCH opcode qtype qname\nADJUST copy_id\n"

static const char settings[] = "\tqname-minimisation: no\n"
			       "\tminimal-responses: yes\n"
			       "\trrset-roundrobin: no\n"
			       "\ttrust-anchor-signaling: no\n"
			       "\ttarget-fetch-policy: \"0 0 0 0 0\"\n";

static const char *const headings[ZW_SECTIONS] = { "QUESTION", "ANSWER",
	"AUTHORITY", "ADDITIONAL" };

/* Where a case allows several verdicts, and Unbound's is not the first. */
static const struct {
	const char *id, *verdict;
} choices[] = { { "dnssec/chain-delegation", "Insecure" },
	{ "dnssec/chain-delegation-nsec3", "Insecure" },
	{ "dnssec/digest-downgrade", "Secure" },
	{ "dnssec/key-revoked", "Secure" },
	{ "responses/nodata-as-nxdomain", "Secure" } };

struct scenario {
	struct zw_case_data *b;
	struct zw_style style;
	struct zw_buf text;
	struct zw_message message;
};

/* From the block for documentation (RFC 5737). */
static void
put_address(struct scenario *t, const struct zw_case_file *zone)
{
	zw_putf(&t->text, "192.0.2.%td\n", 100 + (zone - t->b->files));
}

static void
put_question(struct scenario *t, const uint8_t *name, uint16_t type)
{
	zw_putf(&t->text, "SECTION QUESTION\n%s IN ", ZW_NAME(name));
	zw_put_type(&t->text, t->style, type);
	zw_put8(&t->text, '\n');
}

static void
put_configuration(struct scenario *t)
{
	const struct zw_case_data *b = t->b;

	zw_putf(&t->text, "server:\n\tval-override-date: \"%s\"\n%s",
	    ZW_STAMP(b->now), settings);
	for (const struct zw_case_file *f = b->files; f < b->files + b->count;
	     f++) {
		const struct zw_rr *ds = f->records.at;

		if (strcmp(f->role, "anchor") != 0)
			continue;
		zw_putf(&t->text, "\ttrust-anchor: \"%s DS ",
		    ZW_NAME(ds->owner));
		zw_rdata_print(&t->text, t->style, ds->type, ds->rdata);
		zw_puts(&t->text, "\"\n");
	}
	for (const struct zw_case_file *f = b->files; f < b->files + b->count;
	     f++) {
		if (!zw_case_file_is_served(f))
			continue;
		zw_putf(&t->text, "stub-zone:\n\tname: \"%s\"\n\tstub-addr: ",
		    ZW_NAME(f->store->apex));
		put_address(t, f);
	}
	zw_puts(&t->text, "CONFIG_END\n\n");
}

/*
 * Whether an alias in M leads to a referral.  Unbound would pass its proof on
 * to the client, so the scenario leaves the referral out.
 */
static bool
ends_in_referral(const struct zw_message *m)
{
	for (size_t i = 0; i < m->entries.count; i++)
		if (m->entries.at[i].section == ZW_AUTHORITY &&
		    m->entries.at[i].rr.type == ZW_NS)
			return (m->flags & ZW_HEADER_AA) != 0;
	return false;
}

/*
 * Ends an entry with the response R, up to the section END.  FLAGS are its
 * header's, or NULL for those that R has.
 */
static int
put_response(struct scenario *t, const struct zw_case_response *r,
    const char *flags, enum zw_section end, struct zw_error *e)
{
	const struct zw_message *m = &t->message;
	enum zw_section section = ZW_QUESTION;

	if (zw_message_parse(&t->message, t->style.codes, r->wire, e) != 0)
		return -1;
	if (ends_in_referral(m))
		end = ZW_AUTHORITY;
	if (flags == NULL)
		flags = (m->flags & ZW_HEADER_AA) != 0 ? "QR AA" : "QR";
	zw_putf(&t->text, "REPLY %s %s\n", flags,
	    zw_mnemonic_name(zw_rcode_names, m->flags & ZW_HEADER_RCODE));
	put_question(t, r->name, r->type);
	for (size_t i = 1; i < m->entries.count; i++) {
		const struct zw_message_entry *x = &m->entries.at[i];

		if (x->section >= end || x->rr.type == ZW_OPT)
			continue;
		if (x->section != section)
			zw_putf(&t->text, "SECTION %s\n", headings[x->section]);
		section = x->section;
		zw_rr_print(&t->text, t->style, &x->rr);
	}
	zw_puts(&t->text, "ENTRY_END\n\n");
	return 0;
}

/* Unbound primes the root even as a stub, and must stay at its address. */
static void
put_priming(struct scenario *t, const struct zw_case_file *root)
{
	zw_puts(&t->text, ENTRY "REPLY QR AA NOERROR\n");
	put_question(t, ZW_ROOT, ZW_NS);
	zw_puts(&t->text,
	    "SECTION ANSWER\n. IN NS root.test.\n"
	    "SECTION ADDITIONAL\nroot.test. IN A ");
	put_address(t, root);
	zw_puts(&t->text, "ENTRY_END\n\n");
}

static int
put_server(struct scenario *t, const struct zw_case_file *zone,
    struct zw_error *e)
{
	const zw_case_responses *all = &t->b->responses;

	zw_putf(&t->text, "; %s\nRANGE_BEGIN 0 100\nADDRESS ",
	    ZW_NAME(zone->store->apex));
	put_address(t, zone);
	if (zone->store->apex[0] == 0)
		put_priming(t, zone);
	for (size_t i = 0; i < all->count; i++) {
		const struct zw_case_response *r = &all->at[i];

		if (r->zone != zone || r->type == t->style.codes->deleg)
			continue;
		zw_putf(&t->text, "%s" ENTRY,
		    r->altered ? "; This response is altered.\n" : "");
		if (put_response(t, r, NULL, ZW_SECTIONS, e) != 0)
			return -1;
	}
	zw_puts(&t->text, "RANGE_END\n\n");
	return 0;
}

static const char *
verdict_of(const char *id, const struct zw_case *c)
{
	for (size_t i = 0; i < ZW_COUNT(choices); i++)
		if (strcmp(choices[i].id, id) == 0)
			return choices[i].verdict;
	return c->verdict->word;
}

/* Testbound compares the AD bit only as part of a whole message. */
static int
put_steps(struct scenario *t, struct zw_suite *s, const struct zw_case *c,
    struct zw_error *e)
{
	const struct zw_test_question *q = &t->b->question;
	const char *verdict = verdict_of(t->b->dir, c);
	struct zw_case_response r = { .name = q->name, .type = q->type };

	zw_puts(&t->text,
	    "STEP 1 QUERY\nENTRY_BEGIN\nMATCH TCP\nREPLY RD DO\n");
	put_question(t, q->name, q->type);
	zw_putf(&t->text, "ENTRY_END\n\n; Acceptable: %s", c->verdict->word);
	for (unsigned bit = ZW_STATUS_SECURE; bit <= ZW_STATUS_BOGUS; bit <<= 1)
		if ((q->expected.also & bit) != 0 && bit != q->expected.verdict)
			zw_putf(&t->text, ", %s", zw_status_name(bit));
	if (c->also != NULL)
		zw_putf(&t->text, ", %s", c->also->word);
	zw_puts(&t->text, "\nSTEP 10 CHECK_ANSWER\nENTRY_BEGIN\nMATCH all\n");
	if (strcmp(verdict, "Bogus") == 0) {
		zw_puts(&t->text, "REPLY QR RD RA DO SERVFAIL\n");
		put_question(t, q->name, q->type);
		zw_puts(&t->text, "ENTRY_END\n\n");
		return 0;
	}
	if (zw_case_serve_all(s, &r, e) != 0)
		return -1;
	return put_response(t, &r,
	    strcmp(verdict, "Secure") == 0 ? "QR RD RA AD DO" : "QR RD RA DO",
	    ZW_ADDITIONAL, e);
}

int
zw_scenario_write(struct zw_suite *s, const struct zw_case *c,
    struct zw_error *e)
{
	struct zw_case_data *b = &s->current;
	struct scenario t = { b, { &s->ctx.codes, ZW_FORM_GENERIC } };
	char path[PATH_MAX];
	int status = zw_path(path, e, "%s.rpl", b->dir);

	zw_putf(&t.text, "; %s\n; %s %s\n", c->description,
	    c->source != NULL ? c->source : b->document->source, c->section);
	put_configuration(&t);
	zw_putf(&t.text, "SCENARIO_BEGIN %s\n\n", b->dir);
	for (size_t i = 0; status == 0 && i < b->count; i++)
		if (zw_case_file_is_served(&b->files[i]))
			status = put_server(&t, &b->files[i], e);
	if (status == 0)
		status = put_steps(&t, s, c, e);
	zw_puts(&t.text, "SCENARIO_END\n");
	if (status == 0)
		status = zw_folder_write(&s->folder, path, &t.text, e);
	zw_message_free(&t.message);
	zw_buf_free(&t.text);
	return status;
}
