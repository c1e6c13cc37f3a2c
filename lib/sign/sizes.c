/* Signed RRsets that a server will have trouble sending. */
#include "sign/signing.h"

/* What servers and resolvers take by default, since it is never fragmented. */
#define UDP_MAX 1232
#define HEADER_LEN 12
#define QUESTION_LEN 4 /* beyond its name */
#define RECORD_LEN 12  /* with a compressed owner, and without RDATA */
#define OPT_LEN 11

/* The shortest response with SET and its RRSIGs. */
static size_t
answer_len(const uint8_t *owner, const struct zw_rrset *set)
{
	size_t len = HEADER_LEN + zw_name_len(owner) + QUESTION_LEN + OPT_LEN;

	for (size_t i = 0; i < set->count; i++)
		len += RECORD_LEN + set->rrs[i].rdata.len;
	for (size_t i = 0; i < set->nsigs; i++)
		len += RECORD_LEN + set->sigs[i].rdata.len;
	return len;
}

/* Any algorithm has some large answers, which their owners know of. */
static bool
needs_tcp(const struct zw_rrset *set)
{
	for (size_t i = 0; i < set->nsigs; i++)
		if (set->sigs[i].rdata.len > UDP_MAX)
			return true;
	return false;
}

void
zw_sizes_check(const struct zw_signing *s, const struct zw_node *node,
    struct zw_part *part)
{
	struct zw_sign_counts *counts = part->counts;

	for (const struct zw_rrset *set = node->sets;
	     set < node->sets + node->count; set++) {
		size_t len;

		if (set->nsigs == 0 || set->count == 0)
			continue;
		counts->beyond_udp += needs_tcp(set);
		if ((len = answer_len(node->owner, set)) > UINT16_MAX)
			zw_log_warning(&part->log, ZW_RULE_ANSWER_SIZE,
			    &set->rrs->at,
			    "%s %s takes %zu octets with its RRSIGs, and no "
			    "message holds more than %d",
			    ZW_NAME(node->owner),
			    ZW_TYPE(&s->ctx->codes, set->type), len,
			    UINT16_MAX);
	}
}

void
zw_sizes_review(const struct zw_signing *s)
{
	if (s->result->counts.beyond_udp > 0)
		zw_warn(s->ctx, ZW_RULE_ANSWER_SIZE, NULL,
		    "the signatures of %" PRIu64 " RRsets do not fit in the %d "
		    "octets of a UDP answer: resolvers will need TCP",
		    s->result->counts.beyond_udp, UDP_MAX);
}
