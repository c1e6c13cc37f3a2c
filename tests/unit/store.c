/* The sorter and the store, in memory and spilling, against plain arrays. */
#include "zone/store.h"
#include "check.h"
#include "zone/sorter.h"

#define ITEMS 30000
#define KEY_MAX 14

/*
 * A budget of 0 keeps nothing in memory, and needs several rounds of merging.
 */
static const struct setting {
	unsigned jobs;
	size_t budget;
} settings[] = { { 1, SIZE_MAX }, { 4, SIZE_MAX }, { 1, 0 },
	{ 3, 200 * ZW_KIB } };

struct entry {
	uint8_t key[KEY_MAX];
	size_t len;
	uint32_t number;
};

static int
by_key_then_number(const void *a, const void *b)
{
	const struct entry *x = a, *y = b;
	int order = memcmp(x->key, y->key, ZW_MIN(x->len, y->len));

	if (order == 0)
		order = ZW_ORDER(x->len, y->len);
	return order != 0 ? order : ZW_ORDER(x->number, y->number);
}

/* Some values are larger than a block. */
static struct zw_bytes
value_of(uint32_t number)
{
	static uint8_t value[2 * ZW_BLOCK_SIZE];

	zw_store32(value, number);
	return (struct zw_bytes){ value,
		number % 9000 == 7 ? sizeof(value) : 4 + number % 40 };
}

/*
 * Few symbols make many ties and prefixes, after SHARED octets that all have.
 */
static void
sort_items(const struct zw_ctx *ctx, size_t count, size_t shared)
{
	static struct entry model[ITEMS];
	struct zw_error e;
	struct zw_sorter *sorter = zw_sorter_new(ctx, &e);
	struct zw_item item;

	for (uint32_t n = 0; n < count; n++) {
		struct entry *x = &model[n];

		x->number = n;
		x->len =
		    shared + random_below((uint32_t)(KEY_MAX + 1 - shared));
		for (size_t i = 0; i < x->len; i++)
			x->key[i] =
			    i < shared ? 'x' : (uint8_t)(random_below(2) * 255);
		item = (struct zw_item){ { x->key, x->len }, value_of(n) };
		CHECK(zw_sorter_add(sorter, item, &e) == 0);
	}
	qsort(model, count, sizeof(model[0]), by_key_then_number);
	for (const struct entry *x = model; x < model + count; x++) {
		if (!CHECK(zw_sorter_next(sorter, &item, &e) == 1))
			break;
		CHECK(zw_bytes_equal(item.key,
		    (struct zw_bytes){ x->key, x->len }));
		CHECK(zw_bytes_equal(item.value, value_of(x->number)));
		CHECK(ctx->budget->used <= ctx->budget->total);
	}
	CHECK(zw_sorter_next(sorter, &item, &e) == 0);
	zw_sorter_free(sorter);
}

static void
sort_some(const struct zw_ctx *ctx)
{
	sort_items(ctx, 0, 0);
	sort_items(ctx, 1, 0);
	sort_items(ctx, ITEMS, ctx->jobs - 1);
}

/*
 * The zone z. has names of two labels below it, each of which may have A
 * records with the addresses 0 to 7.  Their numbers run in canonical order: the
 * lower label, which is absent for 0, counts fastest.
 */
#define FANOUT 90
#define NAMES (FANOUT * FANOUT)
#define APEX ((const uint8_t *)"\1z")

struct model {
	uint8_t addresses[NAMES]; /* a bit for each */
	uint32_t ttls[NAMES];	  /* the lowest */
};

static const uint8_t *
name_of(uint32_t n, bool upper)
{
	static char name[32];

	(void)snprintf(name, sizeof(name), "\3%c%02u\3n%02u\1z",
	    upper ? 'H' : 'h', n % FANOUT, n / FANOUT);
	return (const uint8_t *)name + (n % FANOUT == 0 ? 4 : 0);
}

static bool
is_cut(uint32_t n)
{
	return n % (5 * FANOUT) == 0;
}

static void
add(struct zw_store *store, const uint8_t *owner, uint16_t type, uint32_t ttl,
    struct zw_bytes rdata)
{
	const struct zw_rr rr = { owner, rdata, ttl, type, ZW_CLASS_IN };
	struct zw_error e;

	CHECK(zw_store_add(store, &rr, &e) == 0);
}

static void
fill(struct zw_store *store, struct model *m)
{
	static const uint8_t soa[22];

	for (int i = 0; i < 2 * NAMES; i++) {
		uint32_t n = random_below(NAMES), ttl = random_below(1000);
		const uint8_t address[4] = { 0, 0, 0,
			(uint8_t)random_below(8) };

		if (m->addresses[n] == 0 || ttl < m->ttls[n])
			m->ttls[n] = ttl;
		m->addresses[n] |= (uint8_t)(1 << address[3]);
		add(store, name_of(n, i % 3 == 0), ZW_A, ttl,
		    (struct zw_bytes){ address, 4 });
	}
	for (uint32_t n = 0; n < NAMES; n++)
		if (is_cut(n))
			add(store, name_of(n, false), ZW_NS, 60,
			    zw_name_bytes(ZW_ROOT));
	add(store, (const uint8_t *)"\7outside", ZW_NS, 60,
	    zw_name_bytes(ZW_ROOT));
	add(store, APEX, ZW_SOA, 60, (struct zw_bytes){ soa, sizeof(soa) });
}

static bool
exists(const struct model *m, uint32_t n)
{
	return m->addresses[n] != 0 || is_cut(n);
}

static void
check_node(const struct model *m, uint32_t n, const struct zw_node *node)
{
	const struct zw_rrset *set = zw_node_find(node, ZW_A);
	unsigned seen = 0;

	CHECK(zw_name_equal(node->owner, name_of(n, false)));
	CHECK(node->place ==
	    (is_cut(n)			   ? ZW_CUT :
		    is_cut(n - n % FANOUT) ? ZW_BELOW_CUT :
					     ZW_INSIDE));
	CHECK(node->count == (size_t)is_cut(n) + (set != NULL));
	for (size_t i = 0; set != NULL && i < set->count; i++) {
		unsigned bit = 1U << set->rrs[i].rdata.data[3];

		CHECK(bit > seen && set->rrs[i].ttl == m->ttls[n]);
		seen |= bit;
	}
	CHECK(seen == m->addresses[n]);
}

static void
check_walk(const struct zw_store *store, const struct model *m)
{
	struct zw_nodes nodes = { .store = store };
	struct zw_node node;
	struct zw_error e;

	CHECK(zw_nodes_next(&nodes, &node, &e) == 1 && node.place == ZW_APEX);
	for (uint32_t n = 0; n < NAMES; n++)
		if (exists(m, n) &&
		    CHECK(zw_nodes_next(&nodes, &node, &e) == 1))
			check_node(m, n, &node);
	CHECK(zw_nodes_next(&nodes, &node, &e) == 0);
	zw_nodes_close(&nodes);
}

/* N is not the first name, which always exists. */
static void
check_find(const struct zw_store *store, const struct model *m, uint32_t n)
{
	uint32_t wanted[] = { [ZW_SEEK_AT] = exists(m, n) ? n : NAMES,
		[ZW_SEEK_BEFORE] = n - 1,
		[ZW_SEEK_AFTER] = n + 1 };
	struct zw_arena arena = { 0 };
	struct zw_node node;
	struct zw_error e;

	while (!exists(m, wanted[ZW_SEEK_BEFORE]))
		wanted[ZW_SEEK_BEFORE]--;
	while (wanted[ZW_SEEK_AFTER] < NAMES &&
	    !exists(m, wanted[ZW_SEEK_AFTER]))
		wanted[ZW_SEEK_AFTER]++;
	for (enum zw_seek seek = ZW_SEEK_AT; seek <= ZW_SEEK_AFTER; seek++) {
		int found = zw_store_find(store, name_of(n, true), seek, &node,
		    &arena, &e);

		if (CHECK(found == (wanted[seek] < NAMES)) && found == 1)
			check_node(m, wanted[seek], &node);
	}
	zw_arena_free(&arena);
}

static void
store_zone(const struct zw_ctx *ctx)
{
	struct zw_error e;
	struct zw_store *store =
	    zw_store_new(ctx, ZW_STORE_ZONE | ZW_STORE_QUIET, &e);
	struct model m = { 0 };

	fill(store, &m);
	if (CHECK(zw_store_seal(store, &e) == 0)) {
		CHECK((store->blockfile.spilled > 0) ==
		    (ctx->budget->total != SIZE_MAX));
		check_walk(store, &m);
		for (uint32_t n = NAMES - 1; n > 7; n -= 1 + random_below(7))
			check_find(store, &m, n);
	}
	zw_store_free(store);
}

static void
in_each_setting(void (*test)(const struct zw_ctx *ctx))
{
	for (size_t i = 0; i < ZW_COUNT(settings); i++) {
		struct zw_budget budget = { settings[i].budget, 0 };
		struct zw_ctx ctx = zw_ctx_default(0);

		ctx.jobs = settings[i].jobs;
		ctx.budget = &budget;
		test(&ctx);
		CHECK(budget.used == 0);
	}
}

static void
sorter_is_stable_within_any_budget(void)
{
	in_each_setting(sort_some);
}

static void
store_matches_its_model_within_any_budget(void)
{
	in_each_setting(store_zone);
}

int
main(void)
{
	RUN(sorter_is_stable_within_any_budget);
	RUN(store_matches_its_model_within_any_budget);
	return check_failures > 0;
}
