/*
 * Where NS, MX, SRV and CNAME records lead inside the zone.  The records are
 * turned around and sorted by target, so that one merge finds most of them.
 */
#include <arpa/inet.h>

#include "check/lint_checks.h"
#include "dnssec/lookup.h"
#include "dnssec/mistakes.h"

/* Resolvers follow no longer chain of aliases. */
#define ALIASES_MAX 16
/* How many rows after a record are searched for its target. */
#define NEARBY 8

/* Adds a NULL record at TARGET with the type, owner and place of USER. */
static void
put_use(struct zw_part *part, const uint8_t *target, const struct zw_rr *user)
{
	uint8_t rdata[2 + ZW_NAME_MAX];
	struct zw_rr rr = *user;

	zw_store16(rdata, user->type);
	zw_name_copy(rdata + 2, user->owner);
	rr.owner = target;
	rr.type = ZW_NULL;
	rr.rdata = (struct zw_bytes){ rdata, 2 + zw_name_len(user->owner) };
	zw_put_rr(&part->out, &rr);
}

/* Whether the labels of NAME before its end TAIL spell an address. */
static bool
is_address(const uint8_t *name, const uint8_t *tail)
{
	uint8_t head[ZW_NAME_MAX], address[16];
	char text[ZW_NAME_TEXT_SIZE];

	if (name[0] == 0 ||
	    (!zw_is_digit(name[1]) && memchr(name + 1, ':', name[0]) == NULL) ||
	    !zw_name_rebase(head, name, tail, ZW_ROOT))
		return false;
	zw_name_text(text, head);
	text[strlen(text) - 1] = '\0';
	return inet_pton(AF_INET, text, address) == 1 ||
	    inet_pton(AF_INET6, text, address) == 1;
}

static void
report_address(const struct zw_where *at, const uint8_t *target,
    struct zw_findings *log)
{
	zw_log_warning(log, ZW_RULE_ADDRESS_TARGET, at,
	    "the target %s is an address, where a name must stand: name a host "
	    "that has it as A or AAAA",
	    ZW_NAME(target));
}

static bool
is_behind_cut(const struct zw_node *node)
{
	return node->place == ZW_CUT || node->place == ZW_BELOW_CUT;
}

/* Whether NODE is a good target for a record of TYPE, without a look-up. */
static bool
serves(const struct zw_node *node, uint16_t type)
{
	if (node->count == 0 || node->place == ZW_BELOW_DNAME)
		return false;
	return type == ZW_CNAME ? zw_node_find(node, ZW_CNAME) == NULL :
				  zw_node_has_address(node);
}

/* USED marks the rows that an NS has found nearby. */
static void
list_target(const struct zw_store *zone, struct zw_part *part, size_t row,
    const struct zw_rr *rr, bool *used)
{
	const uint8_t *target = zw_rr_target(rr);

	/* The root stands for no service (RFC 7505, RFC 2782). */
	if (target[0] == 0)
		return;
	if (is_address(target, ZW_ROOT)) {
		report_address(&rr->at, target, &part->log);
		return;
	}
	if (!zw_name_within(target, zone->apex))
		return;
	for (size_t i = row;
	     rr->type == ZW_NS && i < ZW_MIN(row + NEARBY, part->rows.count);
	     i++) {
		if (zw_name_equal(part->rows.at[i].owner, target) &&
		    serves(&part->rows.at[i].nodes[0], ZW_NS)) {
			used[i] = true;
			return;
		}
	}
	put_use(part, target, rr);
}

int
zw_lint_list_targets(const struct zw_store *zone, struct zw_part *part,
    struct zw_error *e)
{
	bool *used = zw_alloc(part->rows.count, sizeof(*used), e);

	if (used == NULL)
		return -1;
	for (size_t i = 0; i < part->rows.count; i++) {
		const struct zw_node *node = &part->rows.at[i].nodes[0];
		const struct zw_rr *address = NULL;

		for (const struct zw_rrset *set = node->sets;
		     set < node->sets + node->count; set++) {
			bool leads = set->type == ZW_NS ?
			    !zw_node_is_occluded(node) :
			    (set->type == ZW_MX || set->type == ZW_SRV ||
				set->type == ZW_CNAME) &&
				(node->place == ZW_APEX ||
				    node->place == ZW_INSIDE);

			for (size_t n = 0; leads && n < set->count; n++)
				list_target(zone, part, i, &set->rrs[n], used);
			if (address == NULL && set->count > 0 &&
			    (set->type == ZW_A || set->type == ZW_AAAA))
				address = set->rrs;
		}
		if (address != NULL && is_behind_cut(node) && !used[i])
			put_use(part, node->owner, address);
	}
	free(used);
	return 0;
}

/* The target that is being judged, and the last look-up, made when needed. */
struct target {
	const struct zw_store *zone;
	const uint8_t *name;
	/*
	 * The zone's last owner up to it in this part, and its next; or NULL.
	 */
	const uint8_t *before, *after;
	struct zw_arena arena;
	bool looked_up, followed, endless;
	struct zw_lookup found;
};

/*
 * Looks NAME up.  NODE is the zone's node at NAME, or empty; if it has ordinary
 * data, that is the answer and the zone is not searched.
 */
static int
resolve(struct target *t, const uint8_t *name, const struct zw_node *node,
    struct zw_lookup *found, struct zw_error *e)
{
	const struct zw_rrset *cname = zw_node_find(node, ZW_CNAME);

	if (node->place != ZW_INSIDE || node->count == 0 ||
	    zw_node_find(node, ZW_NSEC3) != NULL)
		return zw_zone_lookup(t->zone, name, ZW_A, found, &t->arena, e);
	*found =
	    (struct zw_lookup){ zw_node_has_address(node) ? ZW_FOUND_ANSWER :
							    ZW_FOUND_NODATA,
		    *node };
	if (cname != NULL)
		*found = (struct zw_lookup){ ZW_FOUND_CNAME, *node, cname,
			.target = cname->rrs->rdata.data };
	return 0;
}

/* Whether the name is absent, with the closest encloser of the last look-up. */
static bool
has_same_encloser(const struct target *t)
{
	const uint8_t *encloser = t->found.encloser, *next_closer;

	if (encloser == NULL || !zw_name_below(t->name, encloser))
		return false;
	next_closer = zw_name_suffix(t->name, zw_name_labels(encloser) + 1);
	return (t->before == NULL || !zw_name_within(t->before, next_closer)) &&
	    (t->after == NULL || !zw_name_within(t->after, next_closer));
}

static int
look_up(struct target *t, const struct zw_node *node, struct zw_error *e)
{
	if (t->looked_up || has_same_encloser(t))
		return 0;
	t->looked_up = true;
	t->followed = t->endless = false;
	zw_arena_reset(&t->arena);
	return resolve(t, t->name, node, &t->found, e);
}

static int
follow(struct target *t, struct zw_error *e)
{
	struct zw_lookup step = t->found;
	struct zw_node node;

	t->followed = true;
	for (int aliases = 2; step.target != NULL &&
	     zw_name_within(step.target, t->zone->apex) && !t->endless;
	     aliases++) {
		int exists = zw_store_find(t->zone, step.target, ZW_SEEK_AT,
		    &node, &t->arena, e);

		if (exists == 0 && !t->zone->has_wildcard_cname &&
		    !zw_types_has(&t->zone->types, ZW_DNAME))
			break;
		if (exists == 0)
			node = (struct zw_node){ 0 };
		if (exists < 0 || resolve(t, step.target, &node, &step, e) != 0)
			return -1;
		t->endless = step.target != NULL && aliases >= ALIASES_MAX;
	}
	return 0;
}

static void
judge_alias(const struct target *t, const struct zw_rr *use,
    struct zw_findings *log)
{
	const struct zw_lookup *found = &t->found;

	if (t->endless)
		zw_log_warning(log, ZW_RULE_CNAME_LOOP, &use->at,
		    "the aliases from %s loop, or are more than %d: point it "
		    "at a name with data",
		    ZW_NAME(use->rdata.data + 2), ALIASES_MAX);
	else if (found->outcome == ZW_FOUND_NXDOMAIN ||
	    (found->outcome == ZW_FOUND_NODATA && found->node.count == 0))
		zw_log_warning(log, ZW_RULE_CNAME_DANGLING, &use->at,
		    "the target %s has no records: add them, or correct or "
		    "remove the CNAME",
		    ZW_NAME(t->name));
}

static void
judge_host(const struct target *t, const struct zw_rr *use,
    struct zw_findings *log)
{
	const struct zw_lookup *found = &t->found;
	const uint16_t code = zw_load16(use->rdata.data);
	const char *type = ZW_TYPE(&t->zone->ctx->codes, code);
	const uint8_t *user = use->rdata.data + 2;

	if (found->outcome == ZW_FOUND_CNAME ||
	    found->outcome == ZW_FOUND_DNAME)
		zw_log_warning(log, ZW_RULE_ALIAS_TARGET, &use->at,
		    "the %s target %s is %s: name the host itself (RFC 2181 "
		    "10.3)",
		    type, ZW_NAME(t->name),
		    found->outcome == ZW_FOUND_CNAME ? "a CNAME" :
						       "below a DNAME");
	else if (found->outcome == ZW_FOUND_CUT && code == ZW_NS)
		zw_log_warning(log,
		    zw_name_within(t->name, user) ? ZW_RULE_NO_ADDRESS :
						    ZW_RULE_SIBLING_GLUE,
		    &use->at,
		    "%s, a name server of %s, has no glue: add its A or AAAA "
		    "(RFC 9471)",
		    ZW_NAME(t->name), ZW_NAME(user));
	else if (found->outcome == ZW_FOUND_NXDOMAIN ||
	    (found->outcome != ZW_FOUND_CUT &&
		!zw_node_has_address(&found->node)))
		zw_log_warning(log, ZW_RULE_NO_ADDRESS, &use->at,
		    "the %s target %s has no address: add an A or AAAA, or "
		    "correct the name",
		    type, ZW_NAME(t->name));
}

static int
judge_row(struct target *t, const struct zw_node *node,
    const struct zw_rrset *uses, struct zw_findings *log, struct zw_error *e)
{
	const struct zw_rr *address = NULL;
	bool is_glue = false;

	for (const struct zw_rr *use = uses->rrs; use < uses->rrs + uses->count;
	     use++) {
		uint16_t type = zw_load16(use->rdata.data);

		is_glue |= type == ZW_NS;
		if (type == ZW_A || type == ZW_AAAA)
			address = use;
		if (address == use || serves(node, type))
			continue;
		if (look_up(t, node, e) != 0 ||
		    (type == ZW_CNAME && !t->followed && follow(t, e) != 0))
			return -1;
		if (t->found.encloser != NULL &&
		    is_address(t->name, t->found.encloser))
			report_address(&use->at, t->name, log);
		else if (type == ZW_CNAME)
			judge_alias(t, use, log);
		else
			judge_host(t, use, log);
	}
	if (address != NULL && !is_glue)
		zw_log_warning(log, ZW_RULE_HIDDEN_DATA, &address->at,
		    "the address of %s is hidden by a delegation, and no NS "
		    "names it: move it to the child zone, or remove it",
		    ZW_NAME(t->name));
	return 0;
}

static int
judge_part(void *zone, struct zw_part *part, struct zw_error *e)
{
	const struct zw_row *rows = part->rows.at;
	const size_t count = part->rows.count;
	struct target t = { zone };
	struct zw_node beyond;
	int status = 0,
	    has_beyond = count == 0 ?
	    0 :
	    zw_store_find(zone, rows[count - 1].owner, ZW_SEEK_AFTER, &beyond,
		&part->arena, e);

	if (has_beyond < 0)
		return -1;
	for (size_t i = 0, next = 0; status == 0 && i < count; i++) {
		if (rows[i].nodes[0].count > 0)
			t.before = rows[i].owner;
		if (rows[i].nodes[1].count == 0)
			continue;
		while (next < count &&
		    (next <= i || rows[next].nodes[0].count == 0))
			next++;
		t.after = next < count ? rows[next].owner :
		    has_beyond > 0     ? beyond.owner :
					 NULL;
		t.name = rows[i].owner;
		t.looked_up = false;
		status = judge_row(&t, &rows[i].nodes[0], rows[i].nodes[1].sets,
		    &part->log, e);
	}
	zw_arena_free(&t.arena);
	return status;
}

int
zw_lint_targets(const struct zw_store *zone, const struct zw_store *targets,
    struct zw_error *e)
{
	return zw_walk_check(zone, targets, judge_part, zone, e);
}
