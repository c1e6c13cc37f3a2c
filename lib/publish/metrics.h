/* The health of zones, in the text format of Prometheus. */
#ifndef ZW_PUBLISH_METRICS_H
#define ZW_PUBLISH_METRICS_H

#include "publish/publish.h"

#define ZW_ZONE_METRICS 5

/* The lines of each metric must stand together.  All zero is no zone. */
struct zw_metrics {
	struct zw_buf lines[ZW_ZONE_METRICS];
};

/* Adds those of ZONE that are known. */
void zw_metrics_add(struct zw_metrics *m, const uint8_t *zone,
    const struct zw_health *health);
/* Replaces PATH with them, and with the COUNTS of a run at the time NOW. */
int zw_metrics_write(const struct zw_metrics *m,
    const uint64_t counts[ZW_RESULTS], int64_t now, const char *path,
    struct zw_error *e);
/* Frees what they hold. */
void zw_metrics_free(struct zw_metrics *m);

/* "changed", "unchanged" or "failed". */
const char *zw_result_name(enum zw_result result);

#endif
