/* Which names get a record in a denial chain, and what it says of each. */
#include "dnssec/chain.h"
#include "dnssec/cover.h"

static bool
is_data(const struct zw_chain *chain, const struct zw_rrset *set)
{
	const struct zw_codes *codes = &chain->zone->ctx->codes;

	return set->count > 0 && !zw_rrset_is_nsec(codes, set) &&
	    (chain->as_published || !zw_rrset_is(codes, set, codes->exist));
}

bool
zw_is_chained(const struct zw_chain *chain, const struct zw_node *node)
{
	if (zw_node_is_occluded(node))
		return false;
	if (node->place == ZW_CUT)
		return !chain->params.opt_out || chain->as_published ||
		    zw_cut_has_data(&chain->zone->ctx->codes, node);
	for (size_t i = 0; i < node->count; i++)
		if (is_data(chain, &node->sets[i]))
			return true;
	return false;
}

/* RFC 4035 2.3 and RFC 5155 7.1 */
void
zw_put_node_bitmap(struct zw_buf *b, const struct zw_chain *chain,
    const struct zw_node *node, struct zw_types *types)
{
	const struct zw_codes *codes = &chain->zone->ctx->codes;

	if (node->place == ZW_APEX && chain->apex != NULL)
		node = chain->apex;
	zw_types_clear(types);
	for (size_t i = 0; i < node->count; i++) {
		const struct zw_rrset *set = &node->sets[i];
		bool is_signed;

		if (!is_data(chain, set))
			continue;
		is_signed = zw_must_sign(codes, chain->zone->apex, node, set);
		if (is_signed)
			zw_types_add(types, ZW_RRSIG);
		if (is_signed || set->type == ZW_NS)
			zw_types_add(types, set->type);
	}
	if (chain->params.kind != ZW_CHAIN_NSEC3) {
		zw_types_add(types, ZW_RRSIG);
		zw_types_add(types, zw_denial_type(codes, chain->params.kind));
	}
	zw_put_bitmap(b, types);
}

/* The first chained name beyond the part, or the apex where the chain wraps. */
static const uint8_t *
look_ahead(const struct zw_chain *chain, struct zw_part *part,
    struct zw_error *e)
{
	struct zw_nodes nodes = { .store = chain->zone };
	const uint8_t *found = NULL;
	struct zw_node node;
	int more = 0;

	if (part->end != NULL && zw_nodes_seek(&nodes, part->end, e) != 0)
		more = -1;
	else if (part->end != NULL)
		while ((more = zw_nodes_next(&nodes, &node, e)) > 0 &&
		    !zw_is_chained(chain, &node))
			continue;
	if (more > 0)
		found = zw_arena_copy(&part->arena, node.owner,
		    zw_name_len(node.owner), e);
	else if (more == 0)
		found = chain->zone->apex;
	zw_nodes_close(&nodes);
	return found;
}

const uint8_t **
zw_chain_successors(const struct zw_chain *chain, struct zw_part *part,
    struct zw_error *e)
{
	const uint8_t *next = NULL,
		      **successors = zw_arena_alloc(&part->arena,
			  part->rows.count, sizeof(next), e);

	if (successors == NULL)
		return NULL;
	for (size_t i = part->rows.count; i-- > 0;) {
		const struct zw_node *node = &part->rows.at[i].nodes[0];

		successors[i] = NULL;
		if (!zw_is_chained(chain, node))
			continue;
		if (next == NULL && (next = look_ahead(chain, part, e)) == NULL)
			return NULL;
		successors[i] = next;
		next = node->owner;
	}
	return successors;
}

void
zw_bitmap_check(const struct zw_chain *chain, const uint8_t *owner,
    const uint8_t *name, struct zw_bytes found, struct zw_bytes wanted,
    struct zw_findings *faults)
{
	const struct zw_style style = { &chain->zone->ctx->codes,
		ZW_FORM_NATIVE };
	struct zw_buf text = { 0 };

	if (zw_bytes_equal(found, wanted))
		return;
	zw_puts(&text, "it lists (");
	zw_bitmap_print(&text, style, found);
	zw_putf(&text, "), but %s has (", ZW_NAME(name));
	zw_bitmap_print(&text, style, wanted);
	zw_fault(faults, owner, zw_denial_type(style.codes, chain->params.kind),
	    ZW_RULE_CHAIN_BITMAP, "%s)", zw_buf_text(&text));
	zw_buf_free(&text);
}
