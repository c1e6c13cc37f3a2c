#include "validate/zones.h"

#include "drafts/deleg/referral.h"

struct zw_served_zone {
	struct zw_store *store;
	struct zw_prover *prover; /* once it is needed */
};

static struct zw_served_zone *
find(struct zw_rrset_source *source, const uint8_t *apex)
{
	const struct zw_zones *zones = (struct zw_zones *)source;

	for (size_t i = 0; i < zones->all.count; i++)
		if (zw_name_equal(zones->all.at[i].store->apex, apex))
			return &zones->all.at[i];
	return NULL;
}

static int
look_up(struct zw_rrset_source *source, const uint8_t *apex,
    struct zw_query query, struct zw_lookup *found, struct zw_arena *arena,
    struct zw_error *e)
{
	const struct zw_served_zone *zone = find(source, apex);

	if (zone == NULL)
		return 0;
	return zw_zone_lookup(zone->store, query.name, query.type, found, arena,
		   e) != 0 ?
	    -1 :
	    1;
}

/* zw_prove(), or zw_deleg_prove() if the reply is to have the DELEG too. */
static int
prove(struct zw_rrset_source *source, const uint8_t *apex,
    struct zw_query query, bool with_deleg, struct zw_reply *reply,
    struct zw_error *e)
{
	pthread_mutex_t *lock = &((struct zw_zones *)source)->lock;
	struct zw_served_zone *zone = find(source, apex);
	int status = -1;

	pthread_mutex_lock(lock);
	if (zone->prover != NULL ||
	    (zone->prover = zw_prover_new(zone->store, e)) != NULL)
		status = with_deleg ?
		    zw_deleg_prove(zone->prover, zone->store, query, reply, e) :
		    zw_prove(zone->prover, query, reply, e);
	pthread_mutex_unlock(lock);
	return status;
}

/* The rules ask for a DELEG themselves on the way to a child. */
static int
reply_to(struct zw_rrset_source *source, const uint8_t *apex,
    struct zw_query query, struct zw_reply *reply, struct zw_error *e)
{
	const struct zw_codes *codes = &find(source, apex)->store->ctx->codes;

	return prove(source, apex, query, zw_is_parental(codes, query.type),
	    reply, e);
}

static int
referral(struct zw_rrset_source *source, const uint8_t *apex,
    const uint8_t *cut, struct zw_reply *reply, struct zw_error *e)
{
	if (prove(source, apex, (struct zw_query){ cut, ZW_NS }, true, reply,
		e) != 0)
		return -1;
	return reply->outcome == ZW_PROVEN_REFERRAL;
}

struct zw_rrset_source *
zw_zones_init(struct zw_zones *zones)
{
	*zones = (struct zw_zones){ { look_up, reply_to, referral },
		.lock = PTHREAD_MUTEX_INITIALIZER };
	return &zones->source;
}

int
zw_zones_add(struct zw_zones *zones, struct zw_store *zone, struct zw_error *e)
{
	if (find(&zones->source, zone->apex) != NULL)
		zw_error_set(e, NULL, "the zone %s is given twice",
		    ZW_NAME(zone->apex));
	else if (ZW_APPEND(&zones->all, e, (struct zw_served_zone){ zone }) ==
	    0)
		return 0;
	zw_store_free(zone);
	return -1;
}

void
zw_zones_free(struct zw_zones *zones)
{
	for (size_t i = 0; i < zones->all.count; i++) {
		zw_prover_free(zones->all.at[i].prover);
		zw_store_free(zones->all.at[i].store);
	}
	free(zones->all.at);
	pthread_mutex_destroy(&zones->lock);
}
