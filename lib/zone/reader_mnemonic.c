#include "zone/reader_mnemonic.h"

#include "dns/bitmap.h"

#define IETF "the DELEG of draft-ietf-deleg"
#define OURS "the DELEG of draft-homburg-deleg-incremental-dnssec"

static int
refuse(const struct zw_codes *codes, struct zw_error *e)
{
	if (codes->ietf_names)
		return zw_fail_as(e, ZW_E_IETF_DELEG,
		    "this is " OURS ": write IDELEG, or leave out DELEG=ietf");
	return zw_fail_as(e, ZW_E_IETF_DELEG,
	    "this is " IETF ": write TYPE%u, or set the code DELEG=ietf",
	    codes->ietf_deleg);
}

/*
 * Our DELEG starts with a priority.  The IETF's starts with a key, or is empty.
 */
int
zw_deleg_check_text(const struct zw_parser *p, struct zw_error *e)
{
	struct zw_text rest = p->rest, word = zw_text("key");
	struct zw_token token;

	if (zw_lex(&rest, &token))
		word = token.text;
	if (word.len == 0)
		return 0;
	if (p->codes->ietf_names ? zw_is_digit(word.at[0]) :
				   zw_text_skip(&word, "server-") ||
		    zw_text_skip(&word, "include-delegparam") ||
		    zw_text_skip(&word, "mandatory") ||
		    zw_text_skip(&word, "key"))
		return refuse(p->codes, e);
	return 0;
}

int
zw_deleg_check_wire(const struct zw_parser *p, uint16_t type,
    struct zw_error *e)
{
	const struct zw_codes *codes = p->codes;
	const struct zw_bytes rdata = { p->wire->data + p->start,
		p->wire->len - p->start };
	const uint16_t other =
	    codes->ietf_names ? codes->deleg : codes->ietf_deleg;

	return other != 0 && zw_rdata_is_opaque(codes, type, rdata) &&
		!zw_rdata_is_opaque(codes, other, rdata) ?
	    refuse(codes, e) :
	    0;
}

static bool
is_under_label(const uint8_t *name)
{
	for (; name[0] != 0; name = zw_name_parent(name))
		if (zw_text_is((struct zw_text){ (const char *)name + 1,
				   name[0] },
			"_deleg"))
			return true;
	return false;
}

/* Whether the NSEC3 is that of a delegation, where our DELEG never stands. */
static bool
hashes_cut(struct zw_bytes rdata)
{
	struct zw_cursor c = zw_cursor(rdata);
	struct zw_bytes bitmap;

	zw_take32(&c);
	zw_take_string(&c);
	zw_take_string(&c);
	bitmap = zw_take_rest(&c);
	return (zw_bitmap_has(bitmap, ZW_NS) || zw_bitmap_has(bitmap, ZW_DS)) &&
	    !zw_bitmap_has(bitmap, ZW_SOA);
}

/* Whether RR stands where the type that lacks the mnemonic belongs. */
static bool
is_in_others_place(const struct zw_codes *codes, const struct zw_rr *rr)
{
	if (rr->type == ZW_NSEC3)
		return !codes->ietf_names && hashes_cut(rr->rdata);
	return is_under_label(rr->owner) == codes->ietf_names;
}

void
zw_deleg_note(struct zw_deleg_mentions *m, const struct zw_codes *codes,
    const struct zw_rr *rr, bool names_deleg)
{
	if (rr->type == (codes->ietf_names ? codes->ietf_deleg : codes->deleg))
		m->explained |= is_in_others_place(codes, rr);
	else if (names_deleg && m->at.file == NULL &&
	    (rr->type == ZW_RRSIG || rr->type == ZW_NSEC ||
		rr->type == ZW_NSEC3) &&
	    is_in_others_place(codes, rr)) {
		m->at = rr->at;
		m->type = rr->type;
	}
}

int
zw_deleg_check_mentions(const struct zw_deleg_mentions *m,
    const struct zw_codes *codes, struct zw_error *e)
{
	const bool ietf = codes->ietf_names;

	if (m->at.file == NULL || m->explained || codes->ietf_deleg == 0)
		return 0;
	zw_error_set(e, &m->at,
	    "by its place this %s means %s: write TYPE%u for that or TYPE%u "
	    "for the other, or %s DELEG=ietf",
	    ZW_TYPE(codes, m->type), ietf ? OURS : IETF,
	    ietf ? codes->deleg : codes->ietf_deleg,
	    ietf ? codes->ietf_deleg : codes->deleg,
	    ietf ? "leave out the code" : "set the code");
	e->code = ZW_E_IETF_DELEG;
	return -1;
}
