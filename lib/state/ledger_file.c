/* The text of a ledger, as zonewright-ledger(5) describes it. */
#include "base/codec.h"
#include "dns/dnskey.h"
#include "state/ledger.h"
#include "state/sealed.h"
#include "zone/lines.h"

#define MAGIC "zonewright-ledger"
#define FORMAT 2
#define FILE_MAX (4 * ZW_MIB)
#define ENTRIES_MAX 4096

static const struct zw_mnemonic kinds[] = { { ZW_CACHED_DNSKEY, "dnskey" },
	{ ZW_CACHED_DATA, "data" }, { ZW_CACHED_CDS, "cds" },
	{ ZW_CACHED_DS, "ds" }, { 0, NULL } };
static const struct zw_mnemonic sources[] = { { ZW_SEEN, "seen" },
	{ ZW_PEER, "peer" }, { ZW_ASSUMED, "assumed" }, { 0, NULL } };
static const struct zw_mnemonic ttl_kinds[] = { { false, "exact" },
	{ true, "highest" }, { 0, NULL } };

static void
put_time(struct zw_buf *b, int64_t time)
{
	zw_putf(b, " %s", time == ZW_NEVER || time < 0 ? "-" : ZW_STAMP(time));
}

static void
put_mask(struct zw_buf *b, uint64_t mask)
{
	const char *joint = " ";

	for (unsigned i = 0; i < 64; i++) {
		if ((mask & ZW_BIT(i)) == 0)
			continue;
		zw_putf(b, "%s%u", joint, i);
		joint = ",";
	}
	zw_puts(b, mask == 0 ? " -" : "");
}

static void
put_recorded(struct zw_buf *b, const char *word, const struct zw_recorded *r)
{
	if (!r->exists)
		return;
	zw_putf(b, "%s %s %" PRIu32, word, ZW_STAMP(r->time), r->serial);
	zw_put_hex_word(b, r->digest, sizeof(r->digest));
	if (r->passed.exists) {
		zw_put_hex_word(b, r->passed.file.octets,
		    sizeof(r->passed.file.octets));
		zw_put_hex_word(b, r->passed.options.octets,
		    sizeof(r->passed.options.octets));
	}
	zw_put8(b, '\n');
}

static void
put_entry(struct zw_buf *b, const struct zw_cached *entry)
{
	zw_putf(b, "%s %s", zw_mnemonic_name(kinds, entry->kind),
	    zw_mnemonic_name(sources, entry->source));
	put_time(b, entry->until);
	if (entry->is_still_served)
		zw_putf(b, " awaits %" PRIu32, entry->replaced_by);
	zw_putf(b, " %" PRIu32, entry->ttl);
	if (entry->kind == ZW_CACHED_DNSKEY || entry->kind == ZW_CACHED_DATA) {
		put_mask(b, entry->signers);
		put_mask(b,
		    entry->kind == ZW_CACHED_DATA ? entry->algorithms :
						    entry->keys);
	}
	if (entry->kind == ZW_CACHED_DATA)
		zw_putf(b, " %u %s", entry->type, ZW_NAME(entry->owner));
	if (entry->kind == ZW_CACHED_DS)
		zw_putf(b, " %s%s",
		    zw_mnemonic_name(ttl_kinds, entry->counted_down),
		    entry->is_dsso ? " dsso" : "");
	for (struct zw_cursor items = zw_cursor(entry->ds); items.left > 0;) {
		struct zw_bytes ds = zw_take_string(&items);

		zw_putf(b, " %u:%u:%u:", zw_load16(ds.data), ds.data[2],
		    ds.data[3]);
		zw_encode(b, ZW_HEX_LOWER,
		    (struct zw_bytes){ ds.data + 4, ds.len - 4 });
	}
	zw_put8(b, '\n');
}

int
zw_ledger_print(struct zw_buf *b, const struct zw_ledger *l, struct zw_error *e)
{
	const struct zw_cache *c = &l->cache;

	if (c->entries.count > ENTRIES_MAX)
		return zw_fail(e, "the ledger would have more than %d entries",
		    ENTRIES_MAX);
	zw_putf(b, MAGIC " %d\nzone %s\ntimes %s %s\n", FORMAT,
	    ZW_NAME(c->apex), ZW_STAMP(l->started), ZW_STAMP(l->updated));
	zw_putf(b, "delays %" PRIu32 " %" PRIu32 "\nparent", l->propagation,
	    l->parent_propagation);
	put_time(b, l->parent_seen);
	zw_putf(b, " %" PRIu32 "\n", l->highest_ds_ttl);
	zw_puts(b, l->has_chain ? "chain\n" : "");
	zw_puts(b, l->watches_servers ? "watches-servers\n" : "");
	put_recorded(b, "served", &l->served);
	put_recorded(b, "pending", &l->pending);
	for (size_t i = 0; i < c->nkeys; i++) {
		zw_putf(b, "key %zu %u ", i, zw_dnskey_unpack(c->keys[i]).tag);
		zw_encode(b, ZW_BASE64, c->keys[i]);
		zw_put8(b, '\n');
	}
	for (size_t i = 0; i < c->entries.count; i++)
		put_entry(b, &c->entries.at[i]);
	zw_seal(b, "end");
	if (b->len > FILE_MAX)
		return zw_fail(e, "the ledger would be longer than %zu octets",
		    FILE_MAX);
	return zw_buf_check(b, e);
}

/* A time, or NONE for a dash. */
static int64_t
take_time(struct zw_line *line, int64_t none)
{
	return zw_line_has(line, "-") ? none : zw_line_time(line);
}

static uint64_t
take_mask(struct zw_line *line, size_t bits)
{
	struct zw_text list = zw_line_word(line), item;
	uint64_t mask = 0;
	uint32_t n;

	if (zw_text_is(list, "-"))
		return 0;
	while (zw_text_split(&list, ',', &item)) {
		if (zw_number_parse(item, 63, &n) && n < bits)
			mask |= ZW_BIT(n);
		else
			line->bad = true;
	}
	return mask;
}

static void
take_recorded(struct zw_line *line, struct zw_recorded *r)
{
	r->exists = true;
	r->time = zw_line_time(line);
	r->serial = zw_line_number(line, NULL, UINT32_MAX);
	zw_line_hex(line, r->digest, sizeof(r->digest));
	if ((r->passed.exists = line->rest.len > 0)) {
		zw_line_hex(line, r->passed.file.octets,
		    sizeof(r->passed.file.octets));
		zw_line_hex(line, r->passed.options.octets,
		    sizeof(r->passed.options.octets));
	}
}

static int
take_key(struct zw_line *line, struct zw_buf *octets, struct zw_cache *c,
    struct zw_error *e)
{
	uint32_t number = zw_line_number(line, NULL, ZW_CACHE_KEYS_MAX - 1);
	uint32_t tag = zw_line_number(line, NULL, UINT16_MAX);
	uint64_t ignored = 0;

	line->bad |= !zw_decode(octets, ZW_BASE64, zw_line_word(line)) ||
	    octets->len < 4 || octets->len > UINT16_MAX || number != c->nkeys ||
	    zw_dnskey_unpack(zw_buf_bytes(octets)).tag != tag ||
	    zw_cache_find_key(c, zw_buf_bytes(octets)) != 0;
	return line->bad ?
	    0 :
	    zw_cache_add_key(c, zw_buf_bytes(octets), &ignored, e);
}

/* Takes all that is left, as the list of an entry. */
static struct zw_bytes
take_ds_list(struct zw_line *line, struct zw_buf *list)
{
	struct zw_text word, part;

	while (!line->bad && !list->failed &&
	    zw_text_word(&line->rest, &word)) {
		uint32_t numbers[3] = { 0 };
		size_t start = list->len;

		for (size_t i = 0; i < ZW_COUNT(numbers); i++)
			line->bad |= !zw_text_split(&word, ':', &part) ||
			    !zw_number_parse(part,
				i == 0 ? UINT16_MAX : UINT8_MAX, &numbers[i]);
		line->bad |= word.len > UINT8_MAX;
		zw_put8(list, (uint8_t)(4 + word.len / 2));
		zw_put16(list, (uint16_t)numbers[0]);
		zw_put16(list, (uint16_t)(numbers[1] << 8 | numbers[2]));
		line->bad |= !zw_decode(list, ZW_HEX, word) ||
		    list->len - start != 5 + word.len / 2;
	}
	return zw_buf_bytes(list);
}

static int
take_entry(struct zw_line *line, struct zw_buf *octets,
    enum zw_cached_kind kind, struct zw_cache *c, struct zw_error *e)
{
	static const uint16_t types[] = { ZW_DNSKEY, 0, ZW_CDS, ZW_DS };
	struct zw_cached entry = { kind, .type = types[kind] };
	uint8_t owner[ZW_NAME_MAX];

	entry.source = zw_line_number(line, sources, ZW_CACHED_SOURCES - 1);
	entry.until = take_time(line, ZW_NEVER);
	if ((entry.is_still_served = zw_line_has(line, "awaits")))
		entry.replaced_by = zw_line_number(line, NULL, UINT32_MAX);
	entry.ttl = zw_line_number(line, NULL, UINT32_MAX);
	if (kind == ZW_CACHED_DNSKEY || kind == ZW_CACHED_DATA)
		entry.signers = take_mask(line, c->nkeys);
	if (kind == ZW_CACHED_DNSKEY)
		entry.keys = take_mask(line, c->nkeys);
	if (kind == ZW_CACHED_DATA) {
		entry.algorithms = take_mask(line, 64);
		entry.type = (uint16_t)zw_line_number(line, NULL, UINT16_MAX);
		zw_line_name(line, owner);
		entry.owner = owner;
	}
	if (kind == ZW_CACHED_DS) {
		entry.counted_down = zw_line_number(line, ttl_kinds, 1);
		entry.is_dsso = zw_line_has(line, "dsso");
	}
	if (kind == ZW_CACHED_CDS || kind == ZW_CACHED_DS)
		entry.ds = take_ds_list(line, octets);
	line->bad |= c->entries.count == ENTRIES_MAX;
	return line->bad ? 0 : zw_cache_add(c, &entry, e);
}

static int
take_line(struct zw_line *line, struct zw_buf *octets, struct zw_ledger *l,
    uint8_t *zone, struct zw_error *e)
{
	struct zw_text word = zw_line_word(line);
	uint32_t kind;

	if (zw_text_is(word, "zone")) {
		zw_line_name(line, zone);
	} else if (zw_text_is(word, "times")) {
		l->started = zw_line_time(line);
		l->updated = zw_line_time(line);
	} else if (zw_text_is(word, "delays")) {
		l->propagation = zw_line_number(line, NULL, UINT32_MAX);
		l->parent_propagation = zw_line_number(line, NULL, UINT32_MAX);
	} else if (zw_text_is(word, "parent")) {
		l->parent_seen = take_time(line, -1);
		l->highest_ds_ttl = zw_line_number(line, NULL, UINT32_MAX);
	} else if (zw_text_is(word, "served") || zw_text_is(word, "pending")) {
		take_recorded(line,
		    zw_text_is(word, "served") ? &l->served : &l->pending);
	} else if (zw_text_is(word, "chain")) {
		l->has_chain = true;
	} else if (zw_text_is(word, "watches-servers")) {
		l->watches_servers = true;
	} else if (zw_text_is(word, "key")) {
		return take_key(line, octets, &l->cache, e);
	} else if (zw_mnemonic_parse(kinds, word, ZW_CACHED_KINDS - 1, &kind)) {
		return take_entry(line, octets, kind, &l->cache, e);
	} else {
		line->bad = true;
	}
	return 0;
}

#define DAMAGED(format, ...) \
	zw_fail_as(e, ZW_RULE_LEDGER, "%s" format, name, __VA_ARGS__)

/* Takes the first and the last line off TEXT, if both are right. */
static int
check_frame(const char *name, struct zw_text *text, struct zw_error *e)
{
	const bool is_empty = text->len == 0;
	const int is_whole = zw_unseal(text, "end", e);
	struct zw_text first;
	uint32_t format;

	if (is_whole < 0)
		return -1;
	zw_text_split(text, '\n', &first);
	if (!zw_text_skip(&first, MAGIC " ") ||
	    !zw_number_parse(first, UINT32_MAX, &format) || format == 0)
		return DAMAGED(": %s",
		    is_empty ? "the ledger is empty" : "this is not a ledger");
	if (is_whole == 0)
		return DAMAGED(": %s",
		    "the ledger is cut off or changed: its checksum is wrong");
	if (format > FORMAT)
		return zw_fail(e,
		    "%s: the ledger is of format %" PRIu32
		    ", and this release reads %d: use the later one that wrote "
		    "it",
		    name, format, FORMAT);
	return 0;
}

int
zw_ledger_parse(struct zw_ledger *l, const char *name, struct zw_text text,
    struct zw_error *e)
{
	uint8_t zone[ZW_NAME_MAX] = { 0 };
	struct zw_line line = { 0 };
	struct zw_buf octets = { 0 };
	int status = check_frame(name, &text, e);

	for (unsigned n = 2; status == 0 && text.len > 0 &&
	     zw_text_split(&text, '\n', &line.rest);
	     n++) {
		octets.len = 0;
		if (take_line(&line, &octets, l, zone, e) != 0 ||
		    zw_buf_check(&octets, e) != 0)
			status = -1;
		else if (!zw_line_ends(&line))
			status = DAMAGED(":%u: the ledger is damaged", n);
	}
	zw_buf_free(&octets);
	if (status == 0 && !zw_name_equal(zone, l->cache.apex))
		return zw_fail(e,
		    "%s is the ledger of %s, not of %s: give each zone its own",
		    name, ZW_NAME(zone), ZW_NAME(l->cache.apex));
	return status;
}

int
zw_ledger_read(struct zw_ledger *l, const char *path, struct zw_error *e)
{
	struct zw_buf content = { 0 };
	int found = zw_lines_load(path, FILE_MAX, &content, e);

	if (found > 0)
		found = zw_ledger_parse(l, path,
			    zw_text_of(zw_buf_bytes(&content)), e) != 0 ?
		    -1 :
		    1;
	zw_buf_free(&content);

	return found;
}

int
zw_ledger_write(struct zw_ledger *l, const char *path, int64_t now,
    struct zw_error *e)
{
	struct zw_buf text = { 0 };

	if (zw_ledger_prune(l, now, e) != 0 ||
	    zw_ledger_print(&text, l, e) != 0) {
		zw_buf_free(&text);
		return -1;
	}
	return zw_lines_save(path, &text, e);
}
