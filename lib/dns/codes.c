/* The user's choice of the code points of drafts. */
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
		{ "hint", &codes->hint }, { "MLDSA44", &codes->mldsa } };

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

		zw_text_split(&value, '=', &name);
		if ((code = find_code(codes, name)) == NULL)
			return zw_fail(e,
			    "\"%.*s\" is none of DELEG, OSIG, DSSO, NSEC2, "
			    "EXIST, ds, dnskeyref, hint and MLDSA44",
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

int
zw_codes_check(const struct zw_codes *codes, struct zw_error *e)
{
	const uint16_t types[] = { codes->deleg, codes->osig, codes->dsso,
		codes->nsec2, codes->exist };
	const char *taken = zw_mnemonic_name(zw_algorithm_names, codes->hint);

	for (size_t i = 0; i < ZW_COUNT(types); i++) {
		const struct zw_type *type = zw_type_find(codes, types[i]);

		if (zw_type_is_meta(types[i]))
			return zw_fail(e, "type %u is not for data", types[i]);
		if (type != &zw_far_types[ZW_FAR_TYPES - ZW_COUNT(types) + i])
			return zw_fail(e, "type %u is taken by %s", types[i],
			    type->mnemonic);
	}
	if (codes->ds == codes->dnskeyref ||
	    ZW_MIN(codes->ds, codes->dnskeyref) < ZW_SVC_ASSIGNED)
		return zw_fail(e, "ds and dnskeyref each need a free key");
	/* Numbers from 17 on were free in release 1.0.0, and stay so. */
	if (codes->hint == 0 || codes->hint > 254 ||
	    (taken != NULL && codes->hint < 17))
		return zw_fail(e, "the hint cannot have algorithm %u",
		    codes->hint);
	/* Up to 16 are in use, and from 252 on keys have another form. */
	if (codes->mldsa < 17 || codes->mldsa > 251 ||
	    (codes->mldsa == codes->hint && codes->mldsa != ZW_MLDSA44))
		return zw_fail(e,
		    "MLDSA44 needs a number from 17 to 251, and not the "
		    "hint's");
	return 0;
}
