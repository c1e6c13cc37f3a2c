#include "state/settings.h"
#include "dnssec/zonemd.h"
#include "keys/algorithm.h"
#include "state/sealed.h"
#include "zone/lines.h"

#define SETTINGS_MAX (64 * ZW_KIB)
#define SEAL "# end"
#define HEADING \
	"# Stored settings.  To change them, give a copy as the policy.\n"
/* The choices that a zone's records show. */
#define SHOWN (ZW_CHOICE_DENIAL | ZW_CHOICE_ZONEMD)

int
zw_settings_read(struct zw_settings *s, const struct zw_ctx *ctx,
    const char *path, struct zw_error *e)
{
	int found = zw_lines_load(path, SETTINGS_MAX, &s->stored_text, e);
	struct zw_text text = zw_text_of(zw_buf_bytes(&s->stored_text));

	if (found <= 0)
		return found;
	if ((found = zw_unseal(&text, SEAL, e)) <= 0) {
		s->is_damaged = found == 0;
		s->stored_text.len = 0;
		return found;
	}
	s->stored_text.len = text.len;
	if (zw_kasp_read_stored(&s->file, ctx, path, &text, e) != 0)
		return -1;
	s->kasp = s->stored = s->file.defined.at;
	return 0;
}

bool
zw_settings_are_whole(const struct zw_settings *s)
{
	return s->stored != NULL && (s->stored->stated & SHOWN) == SHOWN;
}

/* Whether KEY is in service or on its way there, and is ours to roll. */
static bool
stays(const struct zw_role *role, int64_t now)
{
	const struct zw_key *key = role->key;
	const enum zw_state goal = key->state.of[ZW_STATE_GOAL];

	if (key->external || zw_key_is_revoked(key))
		return false;
	return goal != ZW_UNSTATED ?
	    goal == ZW_OMNIPRESENT :
	    !role->removed && (role->ksk || role->zsk) &&
		!zw_timing_past(&key->timing, ZW_INACTIVE, now);
}

/* Whether a later key with the same roles is taking over from that of ROLE. */
static bool
is_superseded(const struct zw_keyring *ring, const struct zw_role *role,
    int64_t now)
{
	const struct zw_key *key = role->key;

	for (size_t i = 0; key->timing.has[ZW_INACTIVE] && i < ring->count;
	     i++) {
		const struct zw_key *other = ring->at[i].key;

		if (stays(&ring->at[i], now) &&
		    !other->timing.has[ZW_INACTIVE] &&
		    other->fields.algorithm == key->fields.algorithm &&
		    zw_key_is_ksk(other) == zw_key_is_ksk(key))
			return true;
	}
	return false;
}

/* Gives K a line without a lifetime for each key that stays. */
static void
adopt_keys(struct zw_kasp *k, const struct zw_keyring *ring, int64_t now)
{
	struct zw_kasp_key keys[ZW_KASP_KEYS_MAX];
	size_t count = 0;

	for (size_t i = 0; i < ring->count && count < ZW_COUNT(keys); i++) {
		const struct zw_key *key = ring->at[i].key;
		const bool both =
		    !key->state.exists && zw_key_is_alone(ring, key);
		const struct zw_algorithm *a =
		    zw_algorithm_find(NULL, key->fields.algorithm);

		if (stays(&ring->at[i], now) &&
		    !is_superseded(ring, &ring->at[i], now))
			keys[count++] = (struct zw_kasp_key){ .ksk = both ||
				    zw_key_is_ksk(key),
				.zsk = both || zw_key_is_zsk(key),
				.algorithm = key->fields.algorithm,
				.bits = a != NULL && a->secret_len == 0 ?
				    zw_key_bits(key) :
				    0,
				.tag_max = UINT16_MAX };
	}
	if (count > 0)
		memcpy(k->keys, keys, (k->nkeys = count) * sizeof(*keys));
}

/* The KSK of an offline zone is away, and its keys on disk are ZSKs. */
static void
adopt_offline(struct zw_kasp *k)
{
	k->offline_ksk = true;
	k->nkeys = 2;
	k->keys[1] = k->keys[0];
	k->keys[0].ksk = k->keys[1].zsk = true;
	k->keys[0].zsk = k->keys[1].ksk = false;
}

/* Whether the zone is unsigned by intent, or on its way there. */
static bool
is_insecure(const struct zw_settings_sources *from, int64_t now)
{
	const struct zw_cache *c = &from->ledger->cache;
	bool any = false;

	for (size_t i = 0; i < from->keys->count; i++)
		if (stays(&from->keys->at[i], now))
			return false;
	for (size_t i = 0; i < c->entries.count; i++) {
		const struct zw_cached *entry = &c->entries.at[i];

		if (entry->source == ZW_SEEN && entry->until == ZW_NEVER)
			any |= entry->kind == ZW_CACHED_CDS ?
			    entry->ds.len == 0 :
			    entry->kind == ZW_CACHED_DNSKEY && entry->keys == 0;
	}
	return any && from->ledger->served.passed.exists;
}

static void
adopt_key_sets(struct zw_kasp *k, const struct zw_node *apex)
{
	const struct zw_rrset *keys = zw_node_find(apex, ZW_DNSKEY),
			      *cds = zw_node_find(apex, ZW_CDS);
	const bool has_cdnskey = zw_node_find(apex, ZW_CDNSKEY) != NULL;
	uint32_t digests = 0;

	if (keys != NULL)
		k->dnskey_ttl = keys->ttl;
	for (size_t i = 0; cds != NULL && i < cds->count; i++)
		if (zw_ds_digest_len(cds->rrs[i].rdata.data[3]) != 0)
			digests |= 1U << cds->rrs[i].rdata.data[3];
	if (digests != 0 || (cds == NULL && has_cdnskey)) {
		k->cds_digests = digests;
		k->cdnskey = has_cdnskey;
	}
}

/* Sets K to what the zone has, and to the default where it shows nothing. */
static int
adopt(struct zw_kasp *k, const struct zw_ctx *ctx,
    const struct zw_settings_sources *from, struct zw_error *e)
{
	const bool is_signed =
	    from->published != NULL && !zw_zone_is_unsigned(from->published);
	const struct zw_store *zone =
	    is_signed ? from->published : from->source;
	const struct zw_rrset *zonemd = from->published != NULL ?
	    zw_node_find(&from->published->top, ZW_ZONEMD) :
	    NULL;
	struct zw_denial chain = { 0 };

	*k = *zw_kasp_built_in(is_insecure(from, ctx->now) ? "insecure" :
							     "default");
	adopt_keys(k, from->keys, ctx->now);
	if (from->has_responses)
		adopt_offline(k);
	k->propagation = from->ledger->propagation;
	k->parent_propagation = from->ledger->parent_propagation;
	if (zone == NULL)
		return 0;
	if (zw_denial_detect(zone, &chain, e) != 0)
		return -1;
	if (is_signed)
		adopt_key_sets(k, &zone->top);
	if ((k->nsec3 = chain.kind == ZW_CHAIN_NSEC3)) {
		k->opt_out = chain.opt_out;
		k->iterations = chain.iterations;
		k->salt_len = chain.salt_len;
	} else if (is_signed) {
		k->denial = chain.kind;
	}
	for (size_t i = 0; zonemd != NULL && i < zonemd->count; i++)
		k->zonemd |= zw_zonemd_bit(zonemd->rrs[i].rdata);
	k->stated |= SHOWN;
	return 0;
}

/* Whether the policy, our own choices aside, is the stored one. */
static bool
is_known(const struct zw_settings *s, const struct zw_kasp *policy)
{
	struct zw_kasp both[2] = { *s->stored, *policy };
	struct zw_buf texts[2] = { 0 };
	bool same;

	for (size_t i = 0; i < ZW_COUNT(both); i++) {
		both[i].stated = 0;
		both[i].name = "";
		zw_kasp_print(&texts[i], &both[i]);
	}
	same = zw_bytes_equal(zw_buf_bytes(&texts[0]), zw_buf_bytes(&texts[1]));
	zw_buf_free(&texts[0]);
	zw_buf_free(&texts[1]);
	return same;
}

int
zw_settings_choose(struct zw_settings *s, const struct zw_ctx *ctx,
    const struct zw_settings_sources *from, struct zw_error *e)
{
	struct zw_kasp *k = &s->chosen, shown = { 0 };

	/* A limit never stops a zone that has been running beyond it. */
	if (from->policy != NULL &&
	    (s->stored != NULL ? !is_known(s, from->policy) :
				 !from->ledger->served.exists) &&
	    zw_kasp_check_limits(from->policy, e) != 0)
		return -1;
	if (!zw_settings_are_whole(s) && adopt(&shown, ctx, from, e) != 0)
		return -1;
	*k = from->policy != NULL ? *from->policy :
	    s->stored != NULL	  ? *s->stored :
				    shown;
	if (from->options != NULL)
		zw_kasp_take_choices(k, from->options, from->options->stated);
	if (s->stored != NULL)
		zw_kasp_take_choices(k, s->stored,
		    s->stored->stated & ~k->stated);
	zw_kasp_take_choices(k, &shown, shown.stated & ~k->stated);
	/*
	 * Validators fail on a zone that both its own keys and a referenced one
	 * sign.
	 */
	if (k->ref_key != NULL)
		k->nkeys = 0;
	s->kasp = k;
	s->text.len = 0;
	/* Keys alone do not show all that the policy says. */
	if (from->policy == NULL && s->stored == NULL && shown.stated == 0)
		return 0;
	zw_puts(&s->text, HEADING);
	zw_kasp_print(&s->text, k);
	if (zw_bytes_equal(zw_buf_bytes(&s->text),
		zw_buf_bytes(&s->stored_text)))
		s->text.len = 0;
	return zw_buf_check(&s->text, e);
}

static bool
has_line(struct zw_text text, struct zw_text wanted)
{
	struct zw_text line;

	while (zw_text_split(&text, '\n', &line))
		if (line.len == wanted.len &&
		    memcmp(line.at, wanted.at, line.len) == 0)
			return true;
	return false;
}

static void
put_own_lines(struct zw_buf *b, const char *prefix, const char *verb,
    const struct zw_buf *side, const struct zw_buf *other)
{
	struct zw_text rest = zw_text_of(zw_buf_bytes(side)), line;

	while (zw_text_split(&rest, '\n', &line)) {
		if (line.len == 0 ||
		    has_line(zw_text_of(zw_buf_bytes(other)), line))
			continue;
		while (zw_text_skip(&line, "\t"))
			continue;
		zw_putf(b, "%s%s %.*s\n", prefix, verb,
		    (int)line.len - (line.at[line.len - 1] == '{' ? 2 : 1),
		    line.at);
	}
}

void
zw_put_settings_change(struct zw_buf *b, const struct zw_settings *s,
    const char *prefix)
{
	if (s->stored == NULL || s->text.len == 0)
		return;
	put_own_lines(b, prefix, "old setting:", &s->stored_text, &s->text);
	put_own_lines(b, prefix, "new setting:", &s->text, &s->stored_text);
}

int
zw_settings_write(struct zw_settings *s, const char *path, struct zw_error *e)
{
	struct zw_buf text = { 0 };

	if (s->text.len == 0 || s->is_written)
		return 0;
	zw_put_bytes(&text, zw_buf_bytes(&s->text));
	zw_seal(&text, SEAL);
	s->is_written = zw_lines_save(path, &text, e) == 0;
	return s->is_written ? 0 : -1;
}

void
zw_settings_revert(struct zw_settings *s)
{
	if (s->is_written)
		return;
	s->kasp = s->stored;
	s->text.len = 0;
}

void
zw_settings_free(struct zw_settings *s)
{
	zw_buf_free(&s->text);
	zw_buf_free(&s->stored_text);
	zw_kasps_free(&s->file);
}
