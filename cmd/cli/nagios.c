#include <stdio.h>

#include "base/clock.h"
#include "cli/cli.h"
#include "cli/nagios.h"

static const struct {
	const char *name;
	int gravity;
} statuses[] = { { "OK", 0 }, { "WARNING", 1 }, { "CRITICAL", 3 },
	{ "UNKNOWN", 2 } };

/* A bar would start the performance data, and a newline the next line. */
static void
put_text(struct zw_buf *b, const char *text)
{
	zw_put_visible(b, text, "|");
}

static void
describe(struct zw_error *line, const struct zw_verify_result *found,
    const char *file)
{
	const char *zone = found->has_zone ? ZW_NAME(found->zone) : file;

	if (found->faults.count > 0) {
		zw_cli_describe(line, found->faults.at);
		zw_error_within(line, "%s", zone);
	} else if (found->signatures > 0)
		zw_error_set(line, NULL,
		    "%s: the first signature expires at %s", zone,
		    ZW_TIME(found->earliest_expiration));
	else
		zw_error_set(line, NULL, "%s: no signatures", zone);
}

void
zw_nagios_add(struct zw_nagios *n, const struct zw_verify_result *found,
    const char *file, const struct zw_error *trouble)
{
	static const enum zw_nagios_status of_verdict[] = { [ZW_GOOD] =
								ZW_NAGIOS_OK,
		[ZW_BAD] = ZW_NAGIOS_CRITICAL,
		[ZW_EXPIRING] = ZW_NAGIOS_WARNING };
	enum zw_nagios_status status =
	    trouble != NULL ? ZW_NAGIOS_UNKNOWN : of_verdict[found->verdict];
	bool is_earliest = found->signatures > 0 &&
	    (n->signatures == 0 ||
		found->earliest_expiration < n->earliest_expiration);
	struct zw_error line;

	if (trouble != NULL)
		zw_cli_advise(&line,
		    &(struct zw_finding){ ZW_LEVEL_ERROR, trouble->code,
			trouble->text });
	else
		describe(&line, found, file);
	if (n->zones++ == 0 || (status == n->status && is_earliest) ||
	    statuses[status].gravity > statuses[n->status].gravity) {
		n->status = status;
		n->headline.len = 0;
		put_text(&n->headline, line.text);
	}
	if (is_earliest) {
		n->earliest_expiration = found->earliest_expiration;
		n->margin = found->margin;
	}
	n->signatures += found->signatures;
	n->faults += found->faults.errors;
	n->good += status == ZW_NAGIOS_OK;
	if (status != ZW_NAGIOS_OK) {
		zw_putf(&n->details, "%s: ", statuses[status].name);
		put_text(&n->details, line.text);
		zw_put8(&n->details, '\n');
	}
}

void
zw_nagios_print(struct zw_buf *b, struct zw_nagios *n, int64_t now)
{
	zw_putf(b, "DNSSEC %s - ", statuses[n->status].name);
	if (n->zones > 1)
		zw_putf(b, "%" PRIu64 " of %" PRIu64 " zones are good, ",
		    n->good, n->zones);
	zw_put_bytes(b, zw_buf_bytes(&n->headline));
	zw_puts(b, " |");
	if (n->signatures > 0)
		zw_putf(b, " validity=%" PRId64 "s;%" PRIu32 ":;0:",
		    n->earliest_expiration - now, n->margin);
	zw_putf(b,
	    " signatures=%" PRIu64 ";;;0 faults=%" PRIu64 ";;;0 zones=%" PRIu64
	    ";;;0\n",
	    n->signatures, n->faults, n->zones);
	if (n->zones > 1)
		zw_put_bytes(b, zw_buf_bytes(&n->details));
	b->failed |= n->headline.failed || n->details.failed;
	zw_buf_free(&n->headline);
	zw_buf_free(&n->details);
}

int
zw_nagios_unknown(const struct zw_error *trouble)
{
	struct zw_buf text = { 0 };

	put_text(&text, trouble->text);
	(void)printf("DNSSEC %s - %s\n", statuses[ZW_NAGIOS_UNKNOWN].name,
	    zw_buf_text(&text));
	zw_buf_free(&text);
	return ZW_NAGIOS_UNKNOWN;
}
