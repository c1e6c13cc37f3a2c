/* Proofs in random zones, against a look-up in a table.  Nothing is signed. */
#include "dnssec/proof.h"

#include "check.h"
#include "dnssec/chain.h"
#include "dnssec/cover.h"
#include "dnssec/proof_probe.h"
#include "dnssec/rrsig.h"

#define ZONES 12
#define SUBSETS 6
#define KINDS_MAX 5
#define TXT 16
/* A full tree of four levels below the apex, with three labels on each. */
#define NAMES (1 + 3 + 9 + 27 + 81)
#define PARENT(n) (((n)-1) / 3)
#define WILDCARD_OF(n) (3 * (n) + 1)

static const uint16_t types[] = { ZW_A, TXT, ZW_CNAME, ZW_DNAME, ZW_NS, ZW_DS };
enum {
	A = 1,
	TEXT = 2,
	CNAME = 4,
	DNAME = 8,
	NS = 16,
	DS = 32
};

static uint8_t names[NAMES][ZW_NAME_MAX];
static unsigned has[NAMES], seen[ZW_PROVEN_OPTED_OUT + 1];
static struct zw_ctx ctx;
static struct zw_error error;

static void
make_names(void)
{
	static const char *const labels[] = { "*", "a", "B" };

	zw_name_child(names[0], zw_text("z"), ZW_ROOT);
	for (unsigned n = 1; n < NAMES; n++)
		zw_name_child(names[n], zw_text(labels[(n - 1) % 3]),
		    names[PARENT(n)]);
}

/* No wildcard is a cut, since that has no meaning. */
static void
draw_zone(void)
{
	static const unsigned kinds[] = { A, A, TEXT, A | TEXT, CNAME,
		DNAME | A, NS, NS | A, NS | DS };

	memset(has, 0, sizeof(has));
	has[0] = NS;
	for (unsigned left = random_below(24); left > 0; left--) {
		unsigned n = 1 + random_below(left % 2 ? 12 : NAMES - 1);

		has[n] =
		    kinds[random_below(n % 3 == 1 ? 6 :
						    (uint32_t)ZW_COUNT(kinds))];
	}
}

static bool
exists(unsigned n)
{
	return n < NAMES &&
	    (has[n] != 0 || exists(3 * n + 1) || exists(3 * n + 2) ||
		exists(3 * n + 3));
}

static enum zw_proven
look_up(unsigned n, unsigned type)
{
	enum zw_proven above = ZW_UNPROVEN;
	unsigned source = n;

	if (n > 0 && (has[n] & NS) != 0 && type != DS)
		above = ZW_PROVEN_REFERRAL;
	for (unsigned up = n; up > 0 && (up = PARENT(up)) > 0;)
		if ((has[up] & (NS | DNAME)) != 0)
			above = (has[up] & NS) != 0 ? ZW_PROVEN_REFERRAL :
						      ZW_PROVEN_ANSWER;
	if (above != ZW_UNPROVEN)
		return above;
	while (!exists(source))
		source = PARENT(source);
	if (source != n && !exists(source = WILDCARD_OF(source)))
		return ZW_PROVEN_NXDOMAIN;
	if ((has[source] & (type | CNAME)) == 0)
		return ZW_PROVEN_NODATA;
	return source == n ? ZW_PROVEN_ANSWER : ZW_PROVEN_WILDCARD;
}

static void
add(struct zw_store *store, const uint8_t *owner, uint16_t type,
    struct zw_bytes rdata)
{
	struct zw_rr rr = { owner, rdata, 60, type, ZW_CLASS_IN };

	CHECK(zw_store_add(store, &rr, &error) == 0);
}

static struct zw_store *
start_zone(void)
{
	static const uint8_t zeros[22];
	static const size_t lengths[] = { 4, 1, 1, 1, 1, 5 };
	struct zw_store *zone =
	    zw_store_new(&ctx, ZW_STORE_ZONE | ZW_STORE_QUIET, &error);

	add(zone, names[0], ZW_SOA, (struct zw_bytes){ zeros, sizeof(zeros) });
	for (unsigned n = 0; n < NAMES; n++)
		for (unsigned t = 0; t < ZW_COUNT(types); t++)
			if ((has[n] & 1U << t) != 0)
				add(zone, names[n], types[t],
				    (struct zw_bytes){ zeros, lengths[t] });
	return zone;
}

struct linking {
	const struct zw_chain *chain;
	struct zw_store *zone;
};

/* There is one job, so this may write to the store. */
static int
add_nsecs(void *arg, struct zw_part *part, struct zw_error *e)
{
	const struct linking *l = arg;
	const uint8_t **next = zw_chain_successors(l->chain, part, e);
	static struct zw_types scratch;

	for (size_t i = 0; next != NULL && i < part->rows.count; i++) {
		const struct zw_node *node = part->rows.at[i].nodes;

		if (next[i] == NULL)
			continue;
		part->aux.len = 0;
		zw_put_bytes(&part->aux, zw_name_bytes(next[i]));
		zw_put_node_bitmap(&part->aux, l->chain, node, &scratch);
		add(l->zone, node->owner, ZW_NSEC, zw_buf_bytes(&part->aux));
	}
	return next != NULL ? 0 : -1;
}

static struct zw_store *
make_zone(const struct zw_denial *params)
{
	struct zw_store *bare = start_zone(), *zone = start_zone();
	struct zw_chain chain = { bare, *params };
	struct linking linking = { &chain, zone };
	struct zw_walk walk = { { bare }, "", add_nsecs, .arg = &linking };

	CHECK(zw_store_seal(bare, &error) == 0);
	if (params->kind == ZW_CHAIN_NSEC) {
		CHECK(zw_walk(&walk, &error) == 0);
	} else {
		struct zw_store *links = zw_chain_build(&chain, &error);
		struct zw_nodes nodes = { .store = links };
		struct zw_node node;

		while (zw_nodes_next(&nodes, &node, &error) > 0)
			add(zone, node.owner, node.sets->type,
			    node.sets->rrs->rdata);
		zw_nodes_close(&nodes);
		zw_store_free(links);
	}
	zw_store_free(bare);
	CHECK(zw_store_seal(zone, &error) == 0);
	return zone;
}

struct pile {
	struct zw_authentic at[4 * NAMES];
	size_t count;
};

/* Every set that a signer would sign. */
static void
gather(struct pile *all, const struct zw_store *zone, struct zw_arena *arena)
{
	struct zw_node node;
	int more =
	    zw_store_find(zone, zone->apex, ZW_SEEK_AT, &node, arena, &error);

	for (all->count = 0; more > 0; more = zw_store_find(zone, node.owner,
					   ZW_SEEK_AFTER, &node, arena, &error))
		for (size_t i = 0; i < node.count; i++)
			if (zw_must_sign(&ctx.codes, zone->apex, &node,
				&node.sets[i]))
				all->at[all->count++] =
				    (struct zw_authentic){ node.sets[i],
					    zw_rrsig_labels(node.owner) };
}

static enum zw_proven
judge(const struct pile *pile, struct zw_query query)
{
	struct zw_evidence evidence = { &ctx.codes, names[0], pile->at,
		pile->count };
	struct zw_proof_result finding;

	CHECK(zw_judge(&evidence, query, &finding, &error) == 0);
	return finding.outcome;
}

static void
take_reply(struct pile *pile, const struct zw_reply *reply, unsigned n)
{
	for (pile->count = 0; pile->count < reply->sets.count; pile->count++) {
		const struct zw_rrset *set = &reply->sets.at[pile->count];

		pile->at[pile->count] = (struct zw_authentic){ *set,
			zw_rrsig_labels(set->rrs->owner) };
	}
	while (!exists(n))
		n = PARENT(n);
	if (reply->outcome == ZW_PROVEN_WILDCARD)
		pile->at[0].labels = (uint8_t)zw_name_labels(names[n]);
}

static void
check_smallest(struct pile *proof, struct zw_query query)
{
	for (size_t i = 0; i < proof->count; i++) {
		struct zw_authentic dropped = proof->at[i];

		if (dropped.set.type == ZW_SOA)
			continue;
		proof->at[i] = proof->at[--proof->count];
		CHECK(judge(proof, query) == ZW_UNPROVEN);
		proof->at[proof->count++] = proof->at[i];
		proof->at[i] = dropped;
	}
}

/* The signature of a wildcard is good under any name below its parent. */
static void
draw_subset(struct pile *some, const struct pile *all, unsigned n)
{
	static struct zw_rr renamed[ZW_COUNT(some->at)];
	uint32_t share = 1 + random_below(8);

	some->count = 0;
	for (size_t i = 0; i < all->count; i++) {
		struct zw_authentic a = all->at[i];
		const uint8_t
		    *owner = a.set.rrs->owner,
		    *other = names[random_below(2) ? n : random_below(NAMES)];

		if (random_below(8) >= share)
			continue;
		if (zw_name_is_wildcard(owner) && random_below(2) == 0 &&
		    zw_name_below(other, zw_name_parent(owner))) {
			renamed[i] = *a.set.rrs;
			renamed[i].owner = other;
			a.set.rrs = &renamed[i];
		}
		some->at[some->count++] = a;
	}
}

static void
check_question(struct zw_prover *prover, const struct pile *all, bool opt_out,
    unsigned n, unsigned t)
{
	static struct zw_reply reply;
	static struct pile pile;
	struct zw_query query = { names[n], types[t] };
	enum zw_proven truth = look_up(n, 1U << t), got;

	CHECK(zw_prove(prover, query, &reply, &error) == 0);
	CHECK(reply.outcome == truth);
	take_reply(&pile, &reply, n);
	seen[got = judge(&pile, query)]++;
	if (n == 0 && query.type == ZW_DS)
		CHECK(got == ZW_UNPROVEN);
	else if (opt_out && got == ZW_PROVEN_OPTED_OUT)
		CHECK(truth != ZW_PROVEN_ANSWER);
	else if (CHECK(got == truth))
		check_smallest(&pile, query);
	for (unsigned i = 0; i < SUBSETS; i++) {
		draw_subset(&pile, all, n);
		got = judge(&pile, query);
		CHECK(got == truth || got == ZW_UNPROVEN ||
		    (opt_out && got == ZW_PROVEN_OPTED_OUT));
	}
}

static void
check_chain(enum zw_chain_kind kind, bool opt_out)
{
	struct zw_denial params = zw_denial_default(kind);
	static struct pile all;

	memset(seen, 0, sizeof(seen));
	params.opt_out = opt_out;
	for (unsigned round = 0; round < ZONES; round++) {
		struct zw_arena arena = { 0 };
		struct zw_prover *prover;
		struct zw_store *zone;

		draw_zone();
		params.salt[0] = (uint8_t)round;
		zone = make_zone(&params);
		prover = zw_prover_new(zone, &error);
		gather(&all, zone, &arena);
		for (unsigned n = 0; n < NAMES; n++)
			for (unsigned t = 0; t < ZW_COUNT(types); t++)
				if (n < 13 || random_below(4) == 0)
					check_question(prover, &all, opt_out, n,
					    t);
		zw_prover_free(prover);
		zw_arena_free(&arena);
		zw_store_free(zone);
	}
	CHECK(seen[ZW_PROVEN_ANSWER] > 0 && seen[ZW_PROVEN_NODATA] > 0 &&
	    seen[ZW_PROVEN_REFERRAL] > 0);
	CHECK(opt_out ?
		seen[ZW_PROVEN_OPTED_OUT] > 0 :
		seen[ZW_PROVEN_WILDCARD] > 0 && seen[ZW_PROVEN_NXDOMAIN] > 0);
}

static void
nsec_proves_the_truth_and_nothing_else(void)
{
	check_chain(ZW_CHAIN_NSEC, false);
}

static void
nsec3_proves_the_truth_and_nothing_else(void)
{
	check_chain(ZW_CHAIN_NSEC3, false);
}

static void
opt_out_proves_the_truth_or_leaves_it_open(void)
{
	check_chain(ZW_CHAIN_NSEC3, true);
}

static void
nsec2_proves_the_truth_and_nothing_else(void)
{
	check_chain(ZW_CHAIN_NSEC2, false);
}

/* What one NSEC or NSEC3 of the zone z tells of NAME. */
static enum zw_presence
tells(const uint8_t *owner, uint16_t type, struct zw_bytes rdata,
    const uint8_t *name, bool *usable)
{
	const struct zw_denial params = zw_denial_default(ZW_CHAIN_NSEC);
	const struct zw_rr rr = { owner, rdata, 60, type, ZW_CLASS_IN };
	const struct zw_authentic a = {
		{ .type = type, .rrs = &rr, .count = 1 }, zw_rrsig_labels(owner)
	};
	const struct zw_evidence evidence = { &ctx.codes, names[0], &a, 1 };
	struct zw_denial_rr nsec;
	struct zw_probe probe;

	*usable = zw_denial_rr_usable(&evidence, &a, &nsec, NULL);
	CHECK(zw_probe(&evidence, &params, NULL, name, &probe, &error) == 0);
	return probe.presence;
}

static void
a_link_speaks_only_from_its_place(void)
{
	static const uint8_t nsec3[6 + ZW_HASHED_LEN] = {
		1, [5] = ZW_HASHED_LEN
	};
	const uint8_t *a = names[2], *below_a = names[8];
	bool usable;

	tells((const uint8_t *)"\1y", ZW_NSEC, zw_name_bytes(a), a, &usable);
	CHECK(!usable);
	tells(a, ZW_NSEC3, (struct zw_bytes){ nsec3, sizeof(nsec3) }, a,
	    &usable);
	CHECK(!usable);
	CHECK(tells(names[1], ZW_NSEC, zw_name_bytes(below_a), below_a,
		  &usable) == ZW_NAME_IMPLIED);
	CHECK(usable);
}

/* As while a zone changes from one kind to the other. */
/* What the chains of these COUNT KINDS, all together, prove of a missing name.
 */
static enum zw_proven
judge_together(const struct zw_denial *kinds, size_t count)
{
	struct zw_store *zones[KINDS_MAX];
	struct zw_arena arena = { 0 };
	static struct pile one, all;
	enum zw_proven outcome;

	memset(has, 0, sizeof(has));
	has[0] = NS;
	all.count = 0;
	for (size_t i = 0; i < count; i++) {
		gather(&one, zones[i] = make_zone(&kinds[i]), &arena);
		memcpy(all.at + all.count, one.at, one.count * sizeof(*one.at));
		all.count += one.count;
	}
	outcome = judge(&all, (struct zw_query){ names[2], ZW_A });
	zw_arena_free(&arena);
	for (size_t i = 0; i < count; i++)
		zw_store_free(zones[i]);
	return outcome;
}

static void
nsec2_proves_beside_another_chain(void)
{
	const struct zw_denial kinds[] = { zw_denial_default(ZW_CHAIN_NSEC2),
		zw_denial_default(ZW_CHAIN_NSEC) };

	CHECK(judge_together(kinds, ZW_COUNT(kinds)) == ZW_PROVEN_NXDOMAIN);
}

static void
at_most_four_chains_are_tried(void)
{
	struct zw_denial kinds[KINDS_MAX];

	for (uint16_t i = 0; i < KINDS_MAX; i++) {
		kinds[i] = zw_denial_default(ZW_CHAIN_NSEC3);
		kinds[i].iterations = i;
	}
	CHECK(judge_together(kinds, 4) == ZW_PROVEN_NXDOMAIN);
	CHECK(judge_together(kinds, 5) == ZW_UNPROVEN);
}

int
main(void)
{
	ctx = zw_ctx_default(0);
	make_names();
	RUN(nsec_proves_the_truth_and_nothing_else);
	RUN(nsec3_proves_the_truth_and_nothing_else);
	RUN(opt_out_proves_the_truth_or_leaves_it_open);
	RUN(nsec2_proves_the_truth_and_nothing_else);
	RUN(a_link_speaks_only_from_its_place);
	RUN(nsec2_proves_beside_another_chain);
	RUN(at_most_four_chains_are_tried);
	return check_failures > 0;
}
