/* The serial of the signed zone. */
#include "base/clock.h"
#include "sign/signing.h"

static uint32_t
later(uint32_t a, uint32_t b)
{
	return zw_serial_diff(b, a) > 0 ? b : a;
}

/* A serial from the clock, unless that would be a step back from FLOOR. */
static uint32_t
from_clock(const struct zw_signing *s, uint32_t floor)
{
	uint32_t serial = (uint32_t)s->ctx->now, room = 0;

	if (s->params->serial_policy == ZW_SERIAL_DATE) {
		zw_number_parse((struct zw_text){ ZW_STAMP(s->ctx->now), 8 },
		    UINT32_MAX, &serial);
		serial *= 100;
		room = 99;
	}
	if (zw_serial_diff(floor, serial + room) > 0)
		zw_warn(s->ctx, ZW_RULE_SERIAL_AHEAD, NULL,
		    "the serial is ahead of the clock, and so becomes %" PRIu32,
		    floor);
	return later(floor, serial);
}

int
zw_signing_next_serial(struct zw_signing *s, struct zw_error *e)
{
	const struct zw_store *previous = s->previous;
	enum zw_serial_policy policy = s->params->serial_policy;
	uint32_t serial = s->zone->serial;
	uint32_t next =
	    previous != NULL ? later(previous->serial + 1, serial) : serial + 1;

	if (policy == ZW_SERIAL_INCREMENT ||
	    (policy == ZW_SERIAL_DEFAULT && previous != NULL))
		serial = next;
	else if (policy == ZW_SERIAL_DATE || policy == ZW_SERIAL_UNIXTIME)
		serial = from_clock(s, next);
	else if (policy == ZW_SERIAL_GIVEN)
		serial = s->params->serial;
	if (previous != NULL && zw_serial_diff(serial, previous->serial) <= 0 &&
	    zw_refuse(s->ctx, ZW_RULE_SERIAL, NULL, e,
		"the zone has changed, but serial %" PRIu32
		" is not later than the previous %" PRIu32
		": secondaries would keep the old one",
		serial, previous->serial) != 0)
		return -1;
	zw_signing_set_serial(s, serial);
	return 0;
}
