/* Messages as text. */
#include "base/codec.h"
#include "dns/edns.h"

static const struct zw_mnemonic opcodes[] = { { 0, "QUERY" }, { 1, "IQUERY" },
	{ 2, "STATUS" }, { 4, "NOTIFY" }, { 5, "UPDATE" }, { 6, "DSO" },
	{ 0, NULL } };

const struct zw_mnemonic zw_rcode_names[] = { { 0, "NOERROR" },
	{ 1, "FORMERR" }, { 2, "SERVFAIL" }, { 3, "NXDOMAIN" }, { 4, "NOTIMP" },
	{ 5, "REFUSED" }, { 6, "YXDOMAIN" }, { 7, "YXRRSET" }, { 8, "NXRRSET" },
	{ 9, "NOTAUTH" }, { 10, "NOTZONE" }, { 16, "BADVERS" },
	{ 23, "BADCOOKIE" }, { 0, NULL } };

const struct zw_mnemonic zw_header_flags[] = { { ZW_HEADER_QR, "qr" },
	{ ZW_HEADER_AA, "aa" }, { ZW_HEADER_TC, "tc" }, { ZW_HEADER_RD, "rd" },
	{ ZW_HEADER_RA, "ra" }, { 0x0040, "z" }, { 0x0020, "ad" },
	{ 0x0010, "cd" }, { 0, NULL } };

/* What the sections are called: in an update, and in any other message. */
static const struct names {
	const char *count, *heading;
} update_names[ZW_SECTIONS] = { { "ZONE", "ZONE" },
	{ "PREREQ", "PREREQUISITE" }, { "UPDATE", "UPDATE" },
	{ "ADDITIONAL", "ADDITIONAL" } },
  query_names[ZW_SECTIONS] = { { "QUERY", "QUESTION" }, { "ANSWER", "ANSWER" },
	  { "AUTHORITY", "AUTHORITY" }, { "ADDITIONAL", "ADDITIONAL" } };

static void
put_code(struct zw_buf *b, const struct zw_mnemonic *table, uint32_t code)
{
	const char *name = zw_mnemonic_name(table, code);

	if (name != NULL)
		zw_puts(b, name);
	else
		zw_put_number(b, code);
}

/* The first OPT record that is where it belongs (RFC 6891 6.1.1), or NULL. */
static const struct zw_rr *
find_opt(const struct zw_message *m)
{
	for (size_t i = 0; i < m->entries.count; i++) {
		const struct zw_message_entry *entry = &m->entries.at[i];

		if (entry->section == ZW_ADDITIONAL &&
		    entry->rr.type == ZW_OPT && entry->rr.owner[0] == 0)
			return &entry->rr;
	}
	return NULL;
}

static void
print_header(struct zw_buf *b, const struct zw_message *m,
    const struct names *names, const struct zw_rr *opt)
{
	uint32_t extended = opt != NULL ? opt->ttl >> 24 : 0;

	zw_puts(b, ";; ->>HEADER<<- opcode: ");
	put_code(b, opcodes, (m->flags & ZW_HEADER_OPCODE) >> 11);
	zw_puts(b, ", status: ");
	put_code(b, zw_rcode_names,
	    extended << 4 | (m->flags & ZW_HEADER_RCODE));
	zw_putf(b, ", id: %u\n;; flags:", m->id);
	for (const struct zw_mnemonic *f = zw_header_flags; f->name != NULL;
	     f++)
		if ((m->flags & f->value) != 0)
			zw_putf(b, " %s", f->name);
	for (enum zw_section s = 0; s < ZW_SECTIONS; s++)
		zw_putf(b, "%c %s: %u", s == 0 ? ';' : ',', names[s].count,
		    m->counts[s]);
	zw_put8(b, '\n');
}

static void
print_opt(struct zw_buf *b, const struct zw_codes *codes,
    const struct zw_rr *opt)
{
	struct zw_cursor c = zw_cursor(opt->rdata);

	zw_putf(b,
	    "\n;; OPT PSEUDOSECTION:\n"
	    "; EDNS: version: %u, flags:%s%s; udp: %u\n",
	    (uint8_t)(opt->ttl >> 16),
	    (opt->ttl & ZW_EDNS_DO) != 0 ? " do" : "",
	    (opt->ttl & zw_flag_bit(codes->de)) != 0 ? " de" : "", opt->rclass);
	while (c.left > 0) {
		uint16_t code = zw_take16(&c);
		struct zw_bytes value = zw_take_bytes(&c, zw_take16(&c));

		if (c.overrun) {
			zw_puts(b, "; an option is cut off\n");
			return;
		}
		zw_putf(b, "; OPT=%u:%s", code, value.len > 0 ? " " : "");
		zw_encode(b, ZW_HEX_LOWER, value);
		zw_put8(b, '\n');
	}
}

static void
print_entry(struct zw_buf *b, struct zw_style style,
    const struct zw_message_entry *entry)
{
	const struct zw_rr *rr = &entry->rr;
	bool is_question = entry->section == ZW_QUESTION;

	if (!is_question && !entry->opaque && rr->rdata.len > 0) {
		zw_rr_print(b, style, rr);
		return;
	}
	if (is_question)
		zw_putf(b, ";%s\t\t", ZW_NAME(rr->owner));
	else
		zw_putf(b, "%s\t%" PRIu32 "\t", ZW_NAME(rr->owner), rr->ttl);
	zw_put_class(b, rr->rclass);
	zw_put8(b, '\t');
	zw_put_type(b, style, rr->type);
	if (rr->rdata.len > 0) {
		zw_put8(b, '\t');
		zw_rdata_print_generic(b, rr->rdata);
	}
	zw_put8(b, '\n');
}

void
zw_message_print(struct zw_buf *b, struct zw_style style,
    const struct zw_message *m)
{
	bool is_update = (m->flags & ZW_HEADER_OPCODE) == ZW_HEADER_UPDATE;
	const struct names *names = is_update ? update_names : query_names;
	const struct zw_rr *opt = find_opt(m);
	enum zw_section open = ZW_SECTIONS;

	print_header(b, m, names, opt);
	if (opt != NULL)
		print_opt(b, style.codes, opt);
	for (size_t i = 0; i < m->entries.count; i++) {
		const struct zw_message_entry *entry = &m->entries.at[i];

		if (&entry->rr == opt)
			continue;
		if (entry->section != open)
			zw_putf(b, "\n;; %s SECTION:\n",
			    names[entry->section].heading);
		open = entry->section;
		print_entry(b, style, entry);
	}
	zw_putf(b, "\n;; MSG SIZE: %zu\n", m->wire.len);
}
