/* Finding the zones of a run, from all that can name one. */
#include <unistd.h>

#include "publish/members.h"

static void
link_parents(struct zw_members *m)
{
	for (size_t i = m->list.count; i-- > 0;) {
		struct zw_member *child = &m->list.at[i];

		for (const uint8_t *name = child->zone;
		     name != NULL && name[0] != 0 && child->parent == NULL;) {
			name = zw_name_parent(name);
			child->parent =
			    zw_members_lookup(m, m->list.count, name);
		}
		if (child->parent != NULL) {
			child->next_sibling = child->parent->first_child;
			child->parent->first_child = child;
		}
	}
}

/*
 * A zone that is to be given up is in the run for that, wherever it came from.
 */
static int
add_given_up(struct zw_members *m, struct zw_error *e)
{
	const size_t count = m->list.count;

	ZW_EACH_NAME(zone, &m->params->forgotten) {
		struct zw_member *known = zw_members_lookup(m, count, zone);

		if (!zw_members_has_state(m, zone))
			zw_warn(m->ctx, ZW_RULE_FORGET, NULL,
			    "%s is not in the state, so there is nothing to "
			    "give up",
			    ZW_NAME(zone));
		else if (known != NULL)
			known->is_given_up = true;
		else if (zw_members_add(m, zone,
			     (struct zw_member){ .source = "",
				 .no_source = "it has no source in this run",
				 .is_gone = true,
				 .is_given_up = true },
			     e) != 0)
			return -1;
	}
	return zw_members_sort(m, e);
}

int
zw_members_find(struct zw_members *m, struct zw_error *e)
{
	if (getcwd(m->cwd, sizeof(m->cwd)) == NULL)
		return zw_fail_errno(e, "cannot tell the working directory");
	if (m->params->has_config ? zw_members_from_config(m, e) != 0 :
				    zw_members_from_sources(m, e) != 0 ||
		    zw_members_add_namesakes(m, e) != 0 ||
		    zw_members_sort(m, e) != 0 ||
		    zw_members_add_orphans(m, e) != 0)
		return -1;
	if (m->list.count == 0 && m->params->forgotten.len == 0 &&
	    !m->params->has_config)
		return zw_fail(e,
		    "%s has no zone: name its files NAME.zone or db.NAME",
		    m->params->sources[0]);
	if (zw_members_choose_policies(m, e) != 0 || add_given_up(m, e) != 0)
		return -1;
	if (m->list.count == 0 && m->params->has_config &&
	    m->params->nsources == 0 && m->params->forgotten.len == 0)
		zw_warn(m->ctx, ZW_RULE_NO_POLICY, NULL,
		    "the configuration gives no primary zone a policy, so "
		    "nothing is signed");
	link_parents(m);
	return zw_members_place_histories(m, e) != 0 ?
	    -1 :
	    zw_members_trace_keys(m, e);
}
