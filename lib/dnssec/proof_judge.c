/* What authentic sets prove of a question. */
#include "dnssec/lookup.h"
#include "dnssec/proof_probe.h"

/* Each chain costs a hash of every ancestor of the name. */
#define CHAINS_MAX 4

/*
 * One attempt at a proof, with the records of one chain.  An ancestor of the
 * name is identified by its number of labels.
 */
struct trial {
	const struct zw_evidence *evidence;
	struct zw_query question;
	struct zw_proof_result *finding;
	struct zw_digest *digest;
	const struct zw_denial *params;
	unsigned top, bottom; /* the apex, and the name */
	struct zw_probe probes[ZW_LABELS_MAX + 1];
};

/* These two end a trial, and return true for the convenience of callers. */
static bool
conclude(struct trial *t, enum zw_proven outcome)
{
	t->finding->outcome = outcome;
	return true;
}

static bool ZW_PRINTF(2, 3) reject(struct trial *t, const char *format, ...)
{
	ZW_FORMAT(&t->finding->why, NULL, format);
	t->finding->set = NULL;
	t->finding->cut = t->finding->encloser = NULL;
	return conclude(t, ZW_UNPROVEN);
}

static const uint8_t *
ancestor(const struct trial *t, unsigned n)
{
	return zw_name_suffix(t->question.name, n);
}

/* The data of TYPE at NAME, or of any type for ZW_ANY. */
static const struct zw_authentic *
find_data(const struct trial *t, const uint8_t *name, uint16_t type,
    bool expanded)
{
	for (size_t i = 0; i < t->evidence->count; i++) {
		const struct zw_authentic *a = &t->evidence->sets[i];

		if ((type == ZW_ANY || a->set.type == type) &&
		    zw_name_equal(a->set.rrs->owner, name) &&
		    zw_is_expanded(a) == expanded &&
		    !zw_rrset_is_hashed(t->evidence->codes, &a->set))
			return a;
	}
	return NULL;
}

static bool
lists(const struct zw_probe *probe, uint16_t type)
{
	return probe->presence == ZW_NAME_LISTED &&
	    zw_bitmap_has(probe->bitmap, type);
}

/* RFC 6840 4.1 and draft-ietf-dnsop-delext-10 6.3 */
static bool
lists_cut(const struct trial *t, const struct zw_probe *probe)
{
	const uint16_t deleg = t->evidence->codes->ietf_deleg;

	return (lists(probe, ZW_NS) || (deleg != 0 && lists(probe, deleg))) &&
	    !lists(probe, ZW_SOA);
}

/* Rejects if the chain record of NAME has TYPE, and the evidence has not. */
static bool
is_withheld(struct trial *t, const struct zw_probe *probe, const uint8_t *name,
    uint16_t type)
{
	return lists(probe, type) && find_data(t, name, type, false) == NULL &&
	    reject(t, "the chain lists %s at %s, but no such set is authentic",
		ZW_TYPE(t->evidence->codes, type), ZW_NAME(name));
}

/* RFC 4035 5.2 and RFC 6840 4.4.  No stock server adds the DSSO of a cut. */
static bool
try_cut(struct trial *t, unsigned n)
{
	const struct zw_probe *probe = &t->probes[n];
	const uint8_t *name = ancestor(t, n);
	const struct zw_authentic *ds = find_data(t, name, ZW_DS, false);

	if (probe->presence == ZW_NAME_LISTED ? !lists_cut(t, probe) :
						ds == NULL)
		return false;
	t->finding->cut = name;
	t->finding->lists_dsso = lists(probe, t->evidence->codes->dsso);
	if (n == t->bottom &&
	    zw_is_parent_side(t->evidence->codes, t->question.type))
		return false;
	t->finding->set = ds != NULL ? &ds->set : NULL;
	return is_withheld(t, probe, name, ZW_DS) ||
	    conclude(t, ZW_PROVEN_REFERRAL);
}

static bool
try_dname(struct trial *t, unsigned n)
{
	const uint8_t *name = ancestor(t, n);
	const struct zw_authentic *dname = find_data(t, name, ZW_DNAME, false);

	if (dname == NULL)
		return is_withheld(t, &t->probes[n], name, ZW_DNAME);
	t->finding->set = &dname->set;
	return conclude(t, ZW_PROVEN_ANSWER);
}

/*
 * No chain record speaks for the names below a cut or a DNAME (RFC 6840 4.1).
 */
static bool
try_ancestors(struct trial *t)
{
	for (unsigned n = t->top; n <= t->bottom; n++)
		if ((n > t->top && try_cut(t, n)) ||
		    (n < t->bottom && try_dname(t, n)))
			return true;
	return false;
}

/* Ends the trial unless NAME is certainly absent. */
static bool
may_exist(struct trial *t, const struct zw_probe *probe, const uint8_t *name)
{
	if (probe->presence == ZW_NAME_ABSENT)
		return false;
	if (probe->presence != ZW_NAME_OPTED_OUT)
		return reject(t, "no link denies %s", ZW_NAME(name));
	zw_error_set(&t->finding->why, NULL,
	    "opt-out leaves open whether %s exists", ZW_NAME(name));
	return conclude(t, ZW_PROVEN_OPTED_OUT);
}

/* The same for the next closer name, and with NSEC2 for the longer ones. */
static bool
may_be_closer(struct trial *t, unsigned encloser)
{
	unsigned last =
	    t->params->kind == ZW_CHAIN_NSEC2 ? t->bottom : encloser + 1;

	t->finding->encloser = ancestor(t, encloser);
	for (unsigned n = encloser + 1; n <= last; n++)
		if (may_exist(t, &t->probes[n], ancestor(t, n)))
			return true;
	return false;
}

static bool
try_answer(struct trial *t, uint16_t type)
{
	const uint8_t *name = t->question.name;
	const struct zw_authentic *a = find_data(t, name, type, false);

	if (a == NULL && (a = find_data(t, name, type, true)) == NULL)
		return false;
	t->finding->set = &a->set;
	if (!zw_is_expanded(a))
		return conclude(t, ZW_PROVEN_ANSWER);
	if (a->labels < t->top)
		return reject(t, "the answer's wildcard is outside the zone");
	return may_be_closer(t, a->labels) || conclude(t, ZW_PROVEN_WILDCARD);
}

/* PROBE lists the types of NAME (RFC 6840 4.3). */
static void
judge_types(struct trial *t, const struct zw_probe *probe, const uint8_t *name)
{
	const struct zw_codes *codes = t->evidence->codes;
	uint16_t type = lists(probe, ZW_CNAME) ? ZW_CNAME : t->question.type;
	/* Every NSEC2 lists its own type, but stands at another name. */
	bool is_chain_type =
	    t->params->kind == ZW_CHAIN_NSEC2 && type == codes->nsec2;

	if (lists(probe, type) && !is_chain_type)
		reject(t, "the chain lists %s at %s, but there is no answer",
		    ZW_TYPE(codes, type), ZW_NAME(name));
	else if (zw_is_parent_side(codes, type) && lists(probe, ZW_SOA) &&
	    name[0] != 0)
		reject(t, "only the parent of %s can deny its %s",
		    ZW_NAME(name), ZW_TYPE(codes, type));
	else
		conclude(t, ZW_PROVEN_NODATA);
}

/* Rejects unless the evidence shows that the ancestor N exists. */
static bool
may_not_enclose(struct trial *t, unsigned n)
{
	const uint8_t *name = ancestor(t, n);

	if (t->probes[n].presence < ZW_NAME_IMPLIED)
		return reject(t, "no link shows %s or its closest encloser",
		    ZW_NAME(t->question.name));
	if (t->params->kind == ZW_CHAIN_NSEC2 &&
	    find_data(t, name, ZW_ANY, false) == NULL)
		return reject(t, "no EXIST or other set shows the encloser %s",
		    ZW_NAME(name));
	return false;
}

/*
 * Only the record that covers the next closer name can opt out (RFC 5155 9.2).
 * The flag of the one that covers the wildcard means nothing.
 */
static void
judge_wildcard(struct trial *t, unsigned encloser, const struct zw_probe *probe,
    const uint8_t *wildcard)
{
	bool denied = probe->presence == ZW_NAME_ABSENT ||
	    probe->presence == ZW_NAME_OPTED_OUT;

	if (may_be_closer(t, encloser)) {
		t->finding->wildcard_denied = denied;
		t->finding->wildcard_answers =
		    lists(probe, t->question.type) || lists(probe, ZW_CNAME);
	} else if (lists_cut(t, probe)) {
		reject(t, "the cut %s has no defined meaning (RFC 4592 4.2)",
		    ZW_NAME(wildcard));
	} else if (probe->presence == ZW_NAME_LISTED) {
		judge_types(t, probe, wildcard);
	} else if (denied) {
		conclude(t, ZW_PROVEN_NXDOMAIN);
	} else {
		reject(t, "no link denies %s", ZW_NAME(wildcard));
	}
}

static int
judge_absence(struct trial *t, struct zw_error *e)
{
	uint8_t wildcard[ZW_NAME_MAX];
	unsigned n = t->bottom;
	struct zw_probe probe;

	if (n == t->top || t->probes[n].presence == ZW_NAME_IMPLIED) {
		reject(t, "no link lists the types at %s",
		    ZW_NAME(t->question.name));
		return 0;
	}
	while (n > t->top && t->probes[n].presence < ZW_NAME_IMPLIED)
		n--;
	if (may_not_enclose(t, n))
		return 0;
	zw_wildcard_of(wildcard, ancestor(t, n));
	if (zw_probe(t->evidence, t->params, t->digest, wildcard, &probe, e) !=
	    0)
		return -1;
	judge_wildcard(t, n, &probe, wildcard);
	return 0;
}

/* Charges the hashes of every ancestor and one wildcard, or else rejects. */
static bool
exceeds_budget(struct trial *t)
{
	size_t *budget = t->evidence->hash_budget;
	size_t cost =
	    (size_t)(t->bottom - t->top + 2) * (t->params->iterations + 1);

	if (budget == NULL || !zw_is_hashed(t->params->kind))
		return false;
	*budget -= ZW_MIN(cost, *budget);
	return *budget == 0 && reject(t, "the cap on hashing is reached");
}

static int
try_chain(struct trial *t, const struct zw_denial *params, struct zw_error *e)
{
	t->params = params;
	if (exceeds_budget(t))
		return 0;
	for (unsigned n = t->top; n <= t->bottom; n++)
		if (zw_probe(t->evidence, params, t->digest, ancestor(t, n),
			&t->probes[n], e) != 0)
			return -1;
	t->finding->is_listed = t->probes[t->bottom].presence == ZW_NAME_LISTED;
	if (try_ancestors(t) || try_answer(t, t->question.type) ||
	    try_answer(t, ZW_CNAME))
		return 0;
	if (!t->finding->is_listed)
		return judge_absence(t, e);
	judge_types(t, &t->probes[t->bottom], t->question.name);
	return 0;
}

struct chains {
	struct zw_denial params[CHAINS_MAX];
	size_t count;
	bool too_many_iterations; /* some NSEC3 was left out for that */
	struct zw_error flaw;	  /* of a chain record that is not usable */
};

/* Lists the chains to try.  Returns false after rejecting the evidence. */
static bool
list_chains(struct trial *t, struct chains *chains)
{
	for (size_t i = 0; i < t->evidence->count; i++) {
		struct zw_denial_rr nsec;
		size_t n = 0;

		if (!zw_denial_rr_usable(t->evidence, &t->evidence->sets[i],
			&nsec, &chains->flaw))
			continue;
		if (nsec.params.kind == ZW_CHAIN_NSEC3 &&
		    nsec.params.iterations > ZW_NSEC3_ITERATIONS_SANE) {
			chains->too_many_iterations = true;
			continue;
		}
		for (; n < chains->count &&
		     !zw_denial_same(&chains->params[n], &nsec.params);
		     n++)
			if (nsec.params.kind == ZW_CHAIN_NSEC2 &&
			    chains->params[n].kind == ZW_CHAIN_NSEC2)
				return !reject(t,
				    "the NSEC2 records have mixed parameters");
		if (n == CHAINS_MAX)
			return !reject(t, "the links are of too many chains");
		if (n == chains->count)
			chains->params[chains->count++] = nsec.params;
	}
	if (chains->count == 0)
		chains->params[chains->count++] =
		    zw_denial_default(ZW_CHAIN_NONE);
	return true;
}

/* RFC 9276 3.2: a proof that needs such a chain is insecure, unhashed. */
static void
decline_to_hash(struct trial *t)
{
	const uint8_t *name = t->question.name;
	const struct zw_authentic *a =
	    find_data(t, name, t->question.type, true);

	if (a == NULL)
		a = find_data(t, name, ZW_CNAME, true);
	t->finding->set = a != NULL ? &a->set : NULL;
	conclude(t, ZW_PROVEN_OPTED_OUT);
	zw_error_set(&t->finding->why, NULL,
	    "the NSEC3 chain has too many iterations");
}

int
zw_judge(const struct zw_evidence *evidence, struct zw_query question,
    struct zw_proof_result *finding, struct zw_error *e)
{
	struct trial t = { .evidence = evidence,
		.question = question,
		.finding = finding,
		.top = zw_name_labels(evidence->apex),
		.bottom = zw_name_labels(question.name) };
	struct chains chains = { 0 };
	int status = 0;

	*finding = (struct zw_proof_result){ ZW_UNPROVEN };
	if (!zw_name_within(question.name, evidence->apex)) {
		reject(&t, "%s is not in the zone %s", ZW_NAME(question.name),
		    ZW_NAME(evidence->apex));
		return 0;
	}
	if (!list_chains(&t, &chains))
		return 0;
	if ((t.digest = zw_digest_new(ZW_SHA1, e)) == NULL)
		return -1;
	for (size_t i = 0;
	     i < chains.count && status == 0 && finding->outcome == ZW_UNPROVEN;
	     i++)
		status = try_chain(&t, &chains.params[i], e);
	zw_digest_free(t.digest);
	finding->too_many_iterations =
	    chains.too_many_iterations && chains.params->kind == ZW_CHAIN_NONE;
	if (finding->outcome == ZW_UNPROVEN && finding->too_many_iterations)
		decline_to_hash(&t);
	if (finding->outcome == ZW_UNPROVEN && chains.flaw.text[0] != '\0')
		reject(&t, "%s; %s", finding->why.text, chains.flaw.text);
	return status;
}
