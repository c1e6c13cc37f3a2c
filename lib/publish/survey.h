/* All zones of a state, by how soon they need someone's attention. */
#ifndef ZW_PUBLISH_SURVEY_H
#define ZW_PUBLISH_SURVEY_H

#include "publish/publish.h"

/* One of them. */
struct zw_surveyed {
	const uint8_t *zone;
	struct zw_health health;
	const char *text; /* what is to be shown of it */
};

/* All zero is an empty one. */
struct zw_survey {
	ZW_VECTOR(struct zw_surveyed) zones;
	struct zw_arena arena;
};

/* What the status of S says, at its present time. */
struct zw_health zw_health_of(const struct zw_zone_state *s);
/* Appends a row of the table for ZONE, whose NEXT step is in words. */
void zw_put_health(struct zw_buf *b, const uint8_t *zone,
    const struct zw_health *h, const char *next, int64_t now);
#define ZW_HEALTH_HEADING                                                    \
	"STATUS  EXPIRES               NEXT STEP AT          ZONE, AND ITS " \
	"NEXT STEP\n"

/* Adds a copy of ZONE. */
int zw_survey_add(struct zw_survey *s, struct zw_surveyed zone,
    struct zw_error *e);
/* Failed zones first, then those that await the parent, each kind by time. */
void zw_survey_sort(struct zw_survey *s);
/* Frees what it holds. */
void zw_survey_free(struct zw_survey *s);

#endif
