/* Faults in the RRSIGs of one RRset. */
#include "base/clock.h"
#include "breaker/breaking.h"

/* Beyond the skew that resolvers forgive, which is a day at most. */
#define GAP ((uint32_t)(2 * ZW_DAY))
#define PERIOD ((uint32_t)(30 * ZW_DAY))

typedef void change_fields(struct zw_breaking *b, struct zw_rrsig *sig);

static struct zw_edit_set
target(struct zw_breaking *b)
{
	return zw_edit_get(b->ed, b->name, b->type);
}

/* Each new RRSIG is right for its fields, so only those are wrong. */
static void
resign(struct zw_breaking *b, change_fields *change)
{
	struct zw_edit *ed = b->ed;
	struct zw_edit_set s = target(b);

	s.set.nsigs = 0;
	for (struct zw_edit_key *k = ed->keys; k < ed->keys + ed->nkeys; k++) {
		struct zw_rrsig sig = zw_edit_template(ed, k, &s);

		if (!zw_edit_signs(ed, k, &s))
			continue;
		change(b, &sig);
		zw_edit_sign(ed, &s, k, &sig);
	}
	zw_edit_put(ed, &s);
}

/* These three hold whenever the rest of the zone is valid. */
static void
end_before(struct zw_breaking *b, struct zw_rrsig *sig)
{
	sig->expiration = b->ed->inception - GAP;
	sig->inception = sig->expiration - PERIOD;
}

static void
start_after(struct zw_breaking *b, struct zw_rrsig *sig)
{
	sig->inception = b->ed->expiration + GAP;
	sig->expiration = sig->inception + PERIOD;
}

static void
end_before_start(struct zw_breaking *b, struct zw_rrsig *sig)
{
	sig->expiration = b->ed->inception - GAP;
}

static void
add_label(struct zw_breaking *b, struct zw_rrsig *sig)
{
	(void)b;
	sig->labels++;
}

static void
drop_label(struct zw_breaking *b, struct zw_rrsig *sig)
{
	(void)b;
	sig->labels--;
}

static void
change_ttl(struct zw_breaking *b, struct zw_rrsig *sig)
{
	(void)b;
	sig->ttl = sig->ttl > 1 ? sig->ttl / 2 : sig->ttl + 1;
}

static void
change_signer(struct zw_breaking *b, struct zw_rrsig *sig)
{
	(void)b;
	sig->signer = (const uint8_t *)"\012" ZW_ADDED_LABEL "\007invalid";
}

static void
change_tag(struct zw_breaking *b, struct zw_rrsig *sig)
{
	const struct zw_edit_set keys = zw_edit_get(b->ed, b->apex, ZW_DNSKEY);

	for (size_t i = 0; i < keys.set.count;)
		if (zw_rrsig_names(sig, &keys.set.rrs[i++])) {
			sig->tag++;
			i = 0;
		}
}

static void
change_algorithm(struct zw_breaking *b, struct zw_rrsig *sig)
{
	sig->algorithm = zw_break_other_algorithm(b);
}

void
zw_break_expired(struct zw_breaking *b)
{
	resign(b, end_before);
}

void
zw_break_early(struct zw_breaking *b)
{
	resign(b, start_after);
}

void
zw_break_reversed(struct zw_breaking *b)
{
	resign(b, end_before_start);
}

void
zw_break_more_labels(struct zw_breaking *b)
{
	resign(b, add_label);
}

void
zw_break_fewer_labels(struct zw_breaking *b)
{
	resign(b, drop_label);
}

void
zw_break_ttl(struct zw_breaking *b)
{
	resign(b, change_ttl);
}

void
zw_break_signer(struct zw_breaking *b)
{
	resign(b, change_signer);
}

void
zw_break_tag(struct zw_breaking *b)
{
	resign(b, change_tag);
}

void
zw_break_algorithm(struct zw_breaking *b)
{
	resign(b, change_algorithm);
}

void
zw_break_bad(struct zw_breaking *b)
{
	zw_edit_spoil(b->ed, target(b), false);
}

void
zw_break_short(struct zw_breaking *b)
{
	zw_edit_spoil(b->ed, target(b), true);
}

/* With an earlier inception, the copy comes first in canonical order. */
void
zw_break_spare_bad(struct zw_breaking *b)
{
	struct zw_edit_set s = target(b);
	const struct zw_rrset old = s.set;

	for (size_t i = 0; i < old.nsigs; i++) {
		struct zw_rrsig sig = zw_rrsig_unpack(old.sigs[i].rdata);

		sig.inception--;
		zw_put_rrsig(&b->ed->rdata, &sig);
		zw_edit_add_sig(b->ed, &s);
	}
	zw_edit_put(b->ed, &s);
}

void
zw_break_unsigned(struct zw_breaking *b)
{
	struct zw_edit_set s = target(b);

	s.set.nsigs = 0;
	zw_edit_put(b->ed, &s);
}

void
zw_break_changed(struct zw_breaking *b)
{
	struct zw_edit_set s = target(b);
	const struct zw_rrset old = s.set;

	/* If the new address is there already, the RRset just shrinks. */
	if (old.count == 0)
		return;
	s.set.count--;
	zw_put_bytes(&b->ed->rdata, old.rrs[s.set.count].rdata);
	zw_edit_flip(b->ed);
	zw_edit_add(b->ed, &s);
	zw_edit_put(b->ed, &s);
}

void
zw_break_stray(struct zw_breaking *b)
{
	struct zw_edit_set s = target(b);

	zw_edit_put_signed(b->ed, &s);
}

void
zw_break_count(struct zw_breaking *b)
{
	struct zw_edit *ed = b->ed;
	struct zw_edit_set s = target(b);
	struct zw_edit_key *k = ed->keys;

	while (k + 1 < ed->keys + ed->nkeys && !zw_edit_signs(ed, k, &s))
		k++;
	for (uint32_t n = 1; s.set.nsigs <= ZW_SIGS_MAX && !ed->failed; n++) {
		struct zw_rrsig sig = zw_edit_template(ed, k, &s);

		sig.inception -= n;
		zw_edit_sign(ed, &s, k, &sig);
	}
	zw_edit_put(ed, &s);
}
