/* Updates in the language of BIND's nsupdate. */
#include <ctype.h>

#include "serve/update.h"
#include "zone/diff.h"

/*
 * nsupdate reads 128 KiB at a time, and would take the rest of a longer line
 * for a command.  In hex, whatever fits a message stays below that.
 */
#define RDATA_TEXT_MAX (64 * ZW_KIB)

/* Letters, digits and inner hyphens (RFC 1123 2.1). */
static bool
is_host_name(const uint8_t *name)
{
	for (; name[0] != 0; name = zw_name_parent(name))
		for (size_t i = 1; i <= name[0]; i++)
			if (!isalnum(name[i]) &&
			    (name[i] != '-' || i == 1 || i == name[0]))
				return false;
	return true;
}

/* Whether nsupdate might refuse RR for a name that no host should have. */
static bool
fails_check_names(const struct zw_codes *codes, const struct zw_rr *rr)
{
	static const uint16_t host_owned[] = { ZW_A, ZW_AAAA, 11 /* WKS */,
		ZW_MX, ZW_A6, ZW_MB, ZW_MG };
	const struct zw_type *type = zw_type_find(codes, rr->type);
	struct zw_scan s = { zw_cursor(rr->rdata), rr->rdata.data };

	for (size_t i = 0; i < ZW_COUNT(host_owned); i++)
		if (rr->type == host_owned[i] &&
		    !is_host_name(zw_name_is_wildcard(rr->owner) ?
			    zw_name_parent(rr->owner) :
			    rr->owner))
			return true;
	if (type == NULL || rr->type == ZW_CNAME || rr->type == ZW_NSEC)
		return false;
	for (const struct zw_field *f = type->fields;
	     f->name != NULL && s.c.left > 0; f++) {
		const uint8_t *field = s.c.next;

		if (!zw_scan_field(&s, f->kind))
			return false;
		if (f->kind == &zw_name_kind && !is_host_name(field))
			return true;
	}
	return false;
}

/* Ends a line with the class, the type and any RDATA, all of it escaped. */
static void
put_data(const struct zw_script *script, const struct zw_rr *rr, bool has_rdata)
{
	struct zw_style style = script->style;
	struct zw_buf *b = script->text;
	size_t start;

	zw_put_class(b, script->rclass);
	zw_put8(b, ' ');
	zw_put_type(b, style, rr->type);
	if (has_rdata) {
		zw_put8(b, ' ');
		start = b->len;
		if (style.form == ZW_FORM_GENERIC_ALL || rr->rdata.len == 0 ||
		    zw_type_has(style.codes, rr->type, ZW_RARE | ZW_DRAFT) ||
		    !zw_rdata_print(b, style, rr->type, rr->rdata) ||
		    b->len - start > RDATA_TEXT_MAX) {
			b->len = start;
			zw_rdata_print_generic(b, rr->rdata);
		}
	}
	zw_put8(b, '\n');
}

void
zw_script_start(struct zw_script *script, const uint8_t *zone, uint16_t rclass)
{
	script->rclass = rclass;
	script->names_unchecked = false;
	if (script->style.form == ZW_FORM_NATIVE)
		script->style.form = ZW_FORM_GENERIC;
	if (zone != NULL)
		zw_putf(script->text, "zone %s\n", ZW_NAME(zone));
}

void
zw_script_require(struct zw_script *script, const struct zw_rr *rr)
{
	zw_putf(script->text, "prereq %s %s ",
	    rr->rclass == ZW_CLASS_NONE ? "nxrrset" : "yxrrset",
	    ZW_NAME(rr->owner));
	put_data(script, rr, rr->rclass == script->rclass);
}

void
zw_script_step(struct zw_script *script, const struct zw_rr *rr)
{
	struct zw_buf *b = script->text;
	bool adds = rr->rclass == script->rclass;

	if (adds && !script->names_unchecked &&
	    fails_check_names(script->style.codes, rr)) {
		zw_puts(b, "check-names off\n");
		script->names_unchecked = true;
	}
	zw_puts(b, adds ? "update add " : "update delete ");
	zw_put_name(b, rr->owner);
	zw_put8(b, ' ');
	if (adds) {
		zw_put_number(b, rr->ttl);
		zw_put8(b, ' ');
	}
	put_data(script, rr, rr->rclass != ZW_CLASS_ANY);
}

void
zw_script_require_rrset(struct zw_script *script, const uint8_t *owner,
    const struct zw_rrset *set)
{
	if (set->count == 0)
		zw_script_require(script,
		    &(struct zw_rr){ owner, .type = set->type,
			.rclass = ZW_CLASS_NONE });
	for (size_t i = 0; i < set->count; i++)
		zw_script_require(script, &set->rrs[i]);
}

void
zw_script_replace(struct zw_script *script, const struct zw_rrset *old,
    const struct zw_rrset *new)
{
	struct zw_rrset_minus removed = { old, new }, added = { new, old };
	const struct zw_rr *rr;

	while ((rr = zw_rrset_minus_next(&removed)) != NULL) {
		struct zw_rr deletion = *rr;

		deletion.rclass = ZW_CLASS_NONE;
		zw_script_step(script, &deletion);
	}
	while ((rr = zw_rrset_minus_next(&added)) != NULL)
		zw_script_step(script, rr);
}

void
zw_script_send(struct zw_script *script)
{
	zw_puts(script->text, "send\n");
}
