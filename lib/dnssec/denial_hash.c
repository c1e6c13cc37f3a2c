#include "dnssec/denial_hash.h"

#include "base/codec.h"

static bool
stays_plain(uint8_t octet)
{
	return (octet >= 'a' && octet <= 'z') || zw_is_digit(octet) ||
	    octet == '-' || octet == '_' || octet == '*';
}

/* NSEC2 hashes text.  Stored zones depend on this escaping: see nsec2(5). */
size_t
zw_hash_input(uint8_t input[ZW_NAME_TEXT_SIZE], enum zw_chain_kind kind,
    const uint8_t *name)
{
	uint8_t *to = input;

	if (kind == ZW_CHAIN_NSEC3) {
		zw_name_lower(input, name);
		return zw_name_len(input);
	}
	if (name[0] == 0)
		*to++ = '.';
	for (; name[0] != 0; name = zw_name_parent(name)) {
		for (size_t i = 1; i <= name[0]; i++) {
			uint8_t octet = zw_lower(name[i]);

			if (stays_plain(octet))
				*to++ = octet;
			else
				to = zw_escape_decimal(to, octet);
		}
		*to++ = '.';
	}
	return (size_t)(to - input);
}

int
zw_hash_owner(struct zw_digest *digest, const struct zw_denial *params,
    const uint8_t *name, uint8_t hash[ZW_HASHED_LEN], struct zw_error *e)
{
	uint32_t rounds = params->iterations + (params->kind == ZW_CHAIN_NSEC3);
	uint8_t input[ZW_NAME_TEXT_SIZE + sizeof(params->salt)];
	size_t len = zw_hash_input(input, params->kind, name);

	for (uint32_t round = 0; round < rounds; round++) {
		if (round < 2)
			memcpy(input + len, params->salt, params->salt_len);
		zw_digest_add(digest,
		    (struct zw_bytes){ input, len + params->salt_len });
		if (zw_digest_end(digest, input, e) != 0)
			return -1;
		len = ZW_HASHED_LEN;
	}
	memcpy(hash, input, ZW_HASHED_LEN);
	return 0;
}

static enum zw_base
label_base(enum zw_chain_kind kind)
{
	return kind == ZW_CHAIN_NSEC3 ? ZW_BASE32 : ZW_HEX_LOWER;
}

size_t
zw_hashed_label_len(enum zw_chain_kind kind)
{
	return kind == ZW_CHAIN_NSEC3 ? 32 : 40;
}

void
zw_put_hashed_owner(struct zw_buf *b, enum zw_chain_kind kind,
    const uint8_t hash[ZW_HASHED_LEN], const uint8_t *apex)
{
	zw_put8(b, (uint8_t)zw_hashed_label_len(kind));
	zw_encode(b, label_base(kind),
	    (struct zw_bytes){ hash, ZW_HASHED_LEN });
	zw_put_bytes(b, zw_name_bytes(apex));
}

bool
zw_hashed_owner_parse(uint8_t hash[ZW_HASHED_LEN], enum zw_chain_kind kind,
    const uint8_t *owner, const uint8_t *apex)
{
	/* A label decodes to fewer octets than it has, so ROOM is enough. */
	uint8_t room[ZW_LABEL_MAX];
	struct zw_buf octets = { room, 0, sizeof(room) };
	bool good = owner[0] == zw_hashed_label_len(kind) &&
	    zw_name_equal(zw_name_parent(owner), apex) &&
	    zw_decode(&octets, label_base(kind),
		zw_text_of((struct zw_bytes){ owner + 1, owner[0] })) &&
	    octets.len == ZW_HASHED_LEN;

	if (good)
		memcpy(hash, octets.data, ZW_HASHED_LEN);
	return good;
}
