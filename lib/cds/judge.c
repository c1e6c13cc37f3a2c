/* The steps from a child's captures to its verdict. */
#include "base/clock.h"
#include "cds/child.h"
#include "keys/digest.h"

static int
digest_request(const struct zw_child *c, struct zw_accepted *request,
    struct zw_error *e)
{
	const struct zw_rrset *set = &c->request;
	struct zw_buf wire = { 0 };
	uint8_t digest[ZW_DIGEST_MAX];
	int status;

	for (size_t i = 0; i < set->count; i++)
		zw_put_rr_canonical(&wire, &set->rrs[i]);
	if ((status = zw_buf_check(&wire, e)) == 0 &&
	    (status = zw_digest_of(ZW_SHA256, zw_buf_bytes(&wire), digest,
		 e)) == 0)
		memcpy(request->digest, digest, sizeof(request->digest));
	zw_buf_free(&wire);
	return status;
}

/* Each RRset of the parent must name a key that signs the request. */
static int
authenticate(struct zw_child *c, int64_t *inception, struct zw_error *e)
{
	int status = 1;

	if (!c->has_ds)
		return zw_child_authenticate(c, &c->wanted, inception, e);
	for (size_t i = 0; status > 0 && i < c->nrrsets; i++)
		status =
		    zw_child_authenticate(c, &c->rrsets[i].ds, inception, e);
	return status;
}

static bool
changes(const struct zw_child *c)
{
	for (size_t i = 0; i < c->nrrsets; i++)
		if (!zw_rrset_equal(&c->rrsets[i].old, &c->rrsets[i].new))
			return true;
	return false;
}

/*
 * RFC 7344 6.2.  The last request may come again, since its change may never
 * have reached the parent.  Of two with one inception, neither is the later.
 */
static int
check_replay(struct zw_child *c, const struct zw_accepted *request,
    struct zw_error *e)
{
	const struct zw_accepted *last = &c->last;
	bool is_last =
	    memcmp(last->digest, request->digest, sizeof(last->digest)) == 0;

	if (request->inception < c->params->since)
		return zw_child_refuse(c, "replay", e,
		    "the request was signed at %s, before %s",
		    ZW_TIME(request->inception), ZW_TIME(c->params->since));
	if (last->child == NULL || request->inception > last->inception)
		return 1;
	if (request->inception == last->inception ? is_last || !changes(c) :
						    is_last && !changes(c))
		return 1;
	return zw_child_refuse(c, "replay", e,
	    "the request was signed at %s, and the last accepted one at %s",
	    ZW_TIME(request->inception), ZW_TIME(last->inception));
}

static int
need_waiver(struct zw_child *c, enum zw_code rule, const char *wish,
    struct zw_error *e)
{
	int status;

	if (c->ctx->waived[rule])
		return 1;
	status =
	    zw_child_refuse(c, zw_rule_name(rule), e, "it asks for %s", wish);
	c->outcome.code = rule;
	return status;
}

static int
check_policy(struct zw_child *c, struct zw_error *e)
{
	if (c->wanted.count == 0)
		return need_waiver(c, ZW_RULE_DELETE, "its DS to be removed",
		    e);
	if (c->has_ds)
		return 1;
	if (c->no_bootstrap != NULL)
		return zw_child_refuse(c, "deleg", e, "%s", c->no_bootstrap);
	return need_waiver(c, ZW_RULE_BOOTSTRAP,
	    "a first DS, which nothing here can authenticate", e);
}

static int
announce(struct zw_child *c, struct zw_error *e)
{
	const struct zw_rrset *set = &c->wanted;
	struct zw_buf tags = { 0 };
	size_t count = 0;
	int status;

	if (!changes(c))
		return zw_child_rule(c, ZW_CDS_UNCHANGED, "in-sync", e,
		    "the parent has what it asks for");
	if (set->count == 0)
		return zw_child_rule(c, ZW_CDS_CHANGED, "delete", e,
		    "its DS is removed");
	for (size_t i = 0; i < set->count; i++)
		if (i == 0 ||
		    memcmp(set->rrs[i].rdata.data, set->rrs[i - 1].rdata.data,
			3) != 0)
			zw_putf(&tags, "%s%u", count++ > 0 ? ", " : "",
			    zw_load16(set->rrs[i].rdata.data));
	status =
	    zw_child_rule(c, ZW_CDS_CHANGED, c->has_ds ? "update" : "bootstrap",
		e, "its %s DS names key%s %s", c->has_ds ? "new" : "first",
		count > 1 ? "s" : "", zw_buf_text(&tags));
	if (status == 0)
		status = zw_buf_check(&tags, e);
	zw_buf_free(&tags);
	return status;
}

static int
follow(struct zw_child *c, struct zw_error *e)
{
	struct zw_accepted request = { c->name, INT64_MIN };
	int status;

	if ((status = zw_child_read_request(c, e)) <= 0)
		return status;
	if (!c->has_ds && c->wanted.count == 0)
		return zw_child_rule(c, ZW_CDS_UNCHANGED, "in-sync", e,
		    "it asks for no DS, and has none");
	if (digest_request(c, &request, e) != 0)
		return -1;
	if ((status = authenticate(c, &request.inception, e)) <= 0 ||
	    (status = zw_child_check_continuity(c, e)) <= 0 ||
	    (status = zw_child_rewrite(c, e)) <= 0 ||
	    (status = check_replay(c, &request, e)) <= 0 ||
	    (status = check_policy(c, e)) <= 0)
		return status;
	if (c->last.child == NULL || request.inception > c->last.inception)
		c->last = request;
	return announce(c, e);
}

static int
decide(struct zw_child *c, struct zw_error *e)
{
	struct zw_node delegation;
	int status = zw_store_find(c->params->parent, c->name, ZW_SEEK_AT,
	    &delegation, c->arena, e);

	if (status < 0)
		return -1;
	if (status == 0)
		delegation = (struct zw_node){ 0 };
	/* The parent's own CDS is for its parent. */
	if (delegation.place == ZW_APEX)
		return 0;
	if (zw_child_locate(c, &delegation, e) != 0)
		return -1;
	if ((status = zw_child_gather(c, e)) <= 0)
		return status;
	if (zw_child_rrset(c, ZW_ASKED_CDS) == NULL &&
	    zw_child_rrset(c, ZW_ASKED_CDNSKEY) == NULL)
		return !c->is_delegated ?
		    0 :
		    zw_child_rule(c, ZW_CDS_UNCHANGED, "no-request", e,
			"it has no CDS or CDNSKEY");
	if (!c->is_delegated)
		return zw_child_refuse(c, "not-delegated", e,
		    "the parent has no such delegation");
	return follow(c, e);
}

int
zw_child_judge(struct zw_child *c, struct zw_error *e)
{
	int status;

	c->last = zw_cds_state_get(c->params->state, c->name);
	status = decide(c, e);
	zw_child_forget_keys(c);
	for (size_t i = 0; i < ZW_CDS_ASKED; i++)
		free(c->copies[i].at);
	return status;
}
