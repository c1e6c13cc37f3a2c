#include <stdio.h>

#include "base/octets.h"
#include "dns/field.h"

const struct zw_mnemonic zw_algorithm_names[] = { { 1, "RSAMD5" }, { 2, "DH" },
	{ 3, "DSA" }, { 5, "RSASHA1" }, { 6, "NSEC3DSA" },
	{ 6, "DSA-NSEC3-SHA1" }, { 7, "NSEC3RSASHA1" },
	{ 7, "RSASHA1-NSEC3-SHA1" }, { 8, "RSASHA256" }, { 10, "RSASHA512" },
	{ 12, "ECCGOST" }, { 12, "ECC-GOST" }, { 13, "ECDSAP256SHA256" },
	{ 13, "ECDSA256" }, { 14, "ECDSAP384SHA384" }, { 14, "ECDSA384" },
	{ 15, "ED25519" }, { 16, "ED448" }, { 17, "SM2SM3" },
	{ ZW_MLDSA44, "MLDSA44" }, { 23, "ECC-GOST12" }, { 252, "INDIRECT" },
	{ 253, "PRIVATEDNS" }, { 254, "PRIVATEOID" }, { 0, NULL } };

const struct zw_mnemonic zw_digest_names[] = { { 1, "SHA-1" }, { 1, "SHA1" },
	{ 2, "SHA-256" }, { 2, "SHA256" }, { 3, "GOST" }, { 4, "SHA-384" },
	{ 4, "SHA384" }, { 5, "GOST-2012" }, { 5, "GOST2012" }, { 6, "SM3" },
	{ 0, NULL } };

static const struct zw_mnemonic classes[] = { { ZW_CLASS_IN, "IN" },
	{ 3, "CH" }, { 3, "CHAOS" }, { 4, "HS" }, { 4, "HESIOD" },
	{ ZW_CLASS_NONE, "NONE" }, { ZW_CLASS_ANY, "ANY" }, { 0, NULL } };

/* The code of a row of zw_far_types. */
static uint16_t
far_code(const struct zw_codes *codes, size_t row)
{
	const uint16_t far[ZW_FAR_TYPES] = { 32768, 32769, codes->deleg,
		codes->osig, codes->dsso, codes->nsec2, codes->exist };

	return far[row];
}

const struct zw_type *
zw_ietf_type_find(const struct zw_codes *codes, uint16_t code)
{
	if (code == 0)
		return NULL;
	if (code == codes->ietf_deleg)
		return &zw_ietf_deleg_type;
	return code == codes->delegparam ? &zw_delegparam_type : NULL;
}

const struct zw_type *
zw_type_find(const struct zw_codes *codes, uint16_t code)
{
	if (code < ZW_NEAR_TYPES && zw_near_types[code].mnemonic[0] != '\0')
		return &zw_near_types[code];
	if (codes->ietf_names && code == codes->deleg)
		return &zw_ideleg_type;
	for (size_t row = 0; row < ZW_FAR_TYPES; row++)
		if (far_code(codes, row) == code)
			return &zw_far_types[row];
	return codes->ietf_names ? zw_ietf_type_find(codes, code) : NULL;
}

bool
zw_type_has(const struct zw_codes *codes, uint16_t code, unsigned traits)
{
	const struct zw_type *type = zw_type_find(codes, code);

	return type != NULL && (type->traits & traits) != 0;
}

bool
zw_type_is_meta(uint16_t code)
{
	return code == 0 || code == ZW_OPT || (code >= 128 && code <= 255);
}

/* PREFIX followed by a number, as in RFC 3597 5. */
static bool
parse_numbered(struct zw_text text, const char *prefix, uint16_t *code)
{
	uint32_t number;

	if (!zw_text_skip(&text, prefix) ||
	    !zw_number_parse(text, UINT16_MAX, &number))
		return false;
	*code = (uint16_t)number;
	return true;
}

/* Most records are of a few types, whose mnemonics fit in eight octets. */
static bool
find_common(struct zw_text text, uint16_t *code)
{
	static const uint16_t common[] = { ZW_NS, ZW_RRSIG, ZW_NSEC, ZW_A,
		ZW_DS, ZW_AAAA, ZW_NSEC3 };
	uint64_t word = 0;

	if (text.len == 0 || text.len > 8 || text.at[text.len - 1] == '\0')
		return false;
	for (size_t i = text.len; i > 0; i--)
		word = word << 8 | (uint8_t)text.at[i - 1];
	for (size_t i = 0; i < ZW_COUNT(common); i++)
		if (word == zw_eight(zw_near_types[common[i]].mnemonic)) {
			*code = common[i];
			return true;
		}
	return false;
}

/*
 * The code of IDELEG, of DELEGPARAM, or of DELEG where that is the IETF's type;
 * 0 for any other mnemonic.
 */
static uint16_t
find_deleg(const struct zw_codes *codes, const char *upper)
{
	if (strcmp(upper, zw_ideleg_type.mnemonic) == 0)
		return codes->deleg;
	if (strcmp(upper, zw_delegparam_type.mnemonic) == 0)
		return codes->delegparam;
	return codes->ietf_names &&
		strcmp(upper, zw_ietf_deleg_type.mnemonic) == 0 ?
	    codes->ietf_deleg :
	    0;
}

bool
zw_type_parse(const struct zw_codes *codes, struct zw_text text, uint16_t *code)
{
	char upper[sizeof(zw_near_types[0].mnemonic)] = { 0 };

	if (find_common(text, code))
		return true;
	if (text.len == 0 || text.len >= sizeof(upper))
		return parse_numbered(text, "TYPE", code);
	for (size_t i = 0; i < text.len; i++) {
		char c = text.at[i];

		if (c == '\0')
			return false;
		upper[i] = (char)(c >= 'a' && c <= 'z' ? c - 'a' + 'A' : c);
	}
	for (size_t i = 1; i < ZW_NEAR_TYPES; i++) {
		if (memcmp(zw_near_types[i].mnemonic, upper, sizeof(upper)) ==
		    0) {
			*code = (uint16_t)i;
			return true;
		}
	}
	if (find_deleg(codes, upper) != 0) {
		*code = find_deleg(codes, upper);
		return true;
	}
	for (size_t row = 0; row < ZW_FAR_TYPES; row++) {
		if (strcmp(zw_far_types[row].mnemonic, upper) == 0) {
			*code = far_code(codes, row);
			return true;
		}
	}
	for (size_t row = 0; row < ZW_READ_ONLY_TYPES; row++) {
		if (strcmp(zw_read_only_types[row].type.mnemonic, upper) == 0) {
			*code = zw_read_only_types[row].code;
			return true;
		}
	}
	return parse_numbered(text, "TYPE", code);
}

void
zw_put_type(struct zw_buf *b, struct zw_style style, uint16_t code)
{
	const struct zw_type *type = zw_type_find(style.codes, code);

	if (type != NULL &&
	    (style.form == ZW_FORM_NATIVE ||
		(type->traits & (ZW_RARE | ZW_DRAFT)) == 0)) {
		zw_puts(b, type->mnemonic);
	} else {
		zw_puts(b, "TYPE");
		zw_put_number(b, code);
	}
}

char *
zw_type_text(char text[ZW_TYPE_TEXT_SIZE], const struct zw_codes *codes,
    uint16_t code)
{
	const struct zw_type *type = zw_type_find(codes, code);

	if (type != NULL)
		strlcpy(text, type->mnemonic, ZW_TYPE_TEXT_SIZE);
	else
		(void)snprintf(text, ZW_TYPE_TEXT_SIZE, "TYPE%u", code);
	return text;
}

bool
zw_algorithm_parse(const struct zw_codes *codes, struct zw_text text,
    uint8_t *number)
{
	uint32_t value;

	if (!zw_number_parse(text, UINT8_MAX, &value)) {
		if (!zw_mnemonic_parse(zw_algorithm_names, text, UINT8_MAX,
			&value))
			return false;
		if (value == ZW_MLDSA44 && codes != NULL)
			value = codes->mldsa;
	}
	*number = (uint8_t)value;
	return true;
}

const char *
zw_algorithm_name(const struct zw_codes *codes, uint8_t number)
{
	if (number == codes->mldsa)
		return zw_mnemonic_name(zw_algorithm_names, ZW_MLDSA44);
	return number != ZW_MLDSA44 ?
	    zw_mnemonic_name(zw_algorithm_names, number) :
	    NULL;
}

bool
zw_class_parse(struct zw_text text, uint16_t *rclass)
{
	for (const struct zw_mnemonic *m = classes; m->name != NULL; m++) {
		if (text.len > 0 && (text.at[0] & ~0x20) == m->name[0] &&
		    zw_text_is(text, m->name)) {
			*rclass = m->value;
			return true;
		}
	}
	return parse_numbered(text, "CLASS", rclass);
}

void
zw_put_class(struct zw_buf *b, uint16_t rclass)
{
	const char *name = zw_mnemonic_name(classes, rclass);

	zw_puts(b, name != NULL ? name : "CLASS");
	if (name == NULL)
		zw_put_number(b, rclass);
}
