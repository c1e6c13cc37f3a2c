/* The user's choice of the code points of drafts. */
#include "dns/dnskey.h"
#include "dns/svcb.h"

static uint16_t *
find_code(struct zw_codes *codes, struct zw_text name)
{
	const struct {
		const char *name;
		uint16_t *code;
	} all[] = { { "DELEG", &codes->deleg }, { "IDELEG", &codes->deleg },
		{ "OSIG", &codes->osig }, { "DSSO", &codes->dsso },
		{ "NSEC2", &codes->nsec2 }, { "EXIST", &codes->exist },
		{ "ds", &codes->ds }, { "dnskeyref", &codes->dnskeyref },
		{ "hint", &codes->hint }, { "MLDSA44", &codes->mldsa },
		{ "IETF-DELEG", &codes->ietf_deleg },
		{ "DELEGPARAM", &codes->delegparam }, { "ADT", &codes->adt },
		{ "DE", &codes->de } };

	for (size_t i = 0; i < ZW_COUNT(all); i++)
		if (zw_text_is(name, all[i].name))
			return all[i].code;
	return NULL;
}

int
zw_codes_parse(struct zw_codes *codes, struct zw_text list, struct zw_error *e)
{
	struct zw_text item;

	while (zw_text_split(&list, ',', &item)) {
		struct zw_text value = item, name;
		uint16_t *code;
		uint32_t number;

		if (zw_text_is(item, "DELEG=ietf")) {
			codes->ietf_names = true;
			continue;
		}
		zw_text_split(&value, '=', &name);
		if ((code = find_code(codes, name)) == NULL)
			return zw_fail(e,
			    "\"%.*s\" is none of DELEG, OSIG, DSSO, NSEC2, "
			    "EXIST, ds, dnskeyref, hint, MLDSA44, IETF-DELEG, "
			    "DELEGPARAM, ADT and DE",
			    ZW_SHOW(name));
		if (name.len == item.len ||
		    !zw_number_parse(value, UINT16_MAX - 1, &number))
			return zw_fail(e,
			    "\"%.*s\" is not NAME=N with N below 65535",
			    ZW_SHOW(item));
		*code = (uint16_t)number;
	}
	return 0;
}

void
zw_put_codes(struct zw_buf *b, const struct zw_codes *c)
{
	const uint16_t all[] = { c->deleg, c->osig, c->dsso, c->nsec2, c->exist,
		c->ds, c->dnskeyref, c->hint, c->mldsa, c->ietf_deleg,
		c->delegparam, c->adt, c->de, c->ietf_names };

	for (size_t i = 0; i < ZW_COUNT(all); i++)
		zw_put16(b, all[i]);
}

/* Fails unless CODE finds the row WANTED. */
static int
check_type(const struct zw_codes *codes, uint16_t code,
    const struct zw_type *wanted, struct zw_error *e)
{
	const struct zw_type *type = zw_type_find(codes, code);

	if (zw_type_is_meta(code))
		return zw_fail(e, "type %u is not for data", code);
	if (type != wanted)
		return zw_fail(e, "type %u is taken by %s", code,
		    type->mnemonic);
	return 0;
}

static int
check_types(struct zw_codes codes, struct zw_error *e)
{
	const uint16_t types[] = { codes.deleg, codes.osig, codes.dsso,
		codes.nsec2, codes.exist };
	const struct zw_type *rows =
	    &zw_far_types[ZW_FAR_TYPES - ZW_COUNT(types)];

	codes.ietf_names = false;
	for (size_t i = 0; i < ZW_COUNT(types); i++)
		if (types[i] == codes.ietf_deleg ||
		    types[i] == codes.delegparam)
			return zw_fail(e,
			    "type %u is taken by IETF-DELEG or DELEGPARAM: "
			    "give that another code too",
			    types[i]);
		else if (check_type(&codes, types[i], &rows[i], e) != 0)
			return -1;
	codes.ietf_names = true;
	if (check_type(&codes, codes.ietf_deleg, &zw_ietf_deleg_type, e) != 0)
		return -1;
	return check_type(&codes, codes.delegparam, &zw_delegparam_type, e);
}

int
zw_codes_check(const struct zw_codes *codes, struct zw_error *e)
{
	if (check_types(*codes, e) != 0)
		return -1;
	if (codes->adt > 15 ||
	    (zw_flag_bit(codes->adt) &
		(ZW_FLAG_ZONE | ZW_FLAG_REVOKE | ZW_FLAG_SEP)) != 0)
		return zw_fail(e,
		    "ADT needs a bit from 0 to 14, and not 7 or 8");
	/* Bits 0 and 1 are the flags DO and CO. */
	if (codes->de < 2 || codes->de > 15)
		return zw_fail(e, "DE needs a bit from 2 to 15");
	if (codes->ds == codes->dnskeyref ||
	    ZW_MIN(codes->ds, codes->dnskeyref) < ZW_SVC_ASSIGNED)
		return zw_fail(e, "ds and dnskeyref each need a free key");
	/*
	 * Algorithms up to 16 are assigned, and keys of those from 252 on have
	 * another form.
	 */
	if (codes->hint < 17 || codes->hint > 254)
		return zw_fail(e, "the hint cannot have algorithm %u",
		    codes->hint);
	if (codes->mldsa < 17 || codes->mldsa > 251 ||
	    codes->mldsa == codes->hint)
		return zw_fail(e,
		    "MLDSA44 needs a number from 17 to 251, and not the "
		    "hint's");
	return 0;
}
