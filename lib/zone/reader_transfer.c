#include "zone/reader_transfer.h"

#include "dns/type.h"

#define INCOMPLETE "the transfer is incomplete: "

static bool
is_banner(struct zw_text line)
{
	return zw_text_skip(&line, "; <<>> DiG ") ||
	    zw_text_skip(&line, ";; AXFR for ");
}

static bool
is_error(struct zw_text line)
{
	static const char *const errors[] = { "communications error",
		"connection timed out", "no servers could be reached",
		"Couldn't verify signature", "WARNING -- Some TSIG",
		"Got bad packet", "ERROR: " };

	if (!zw_text_skip(&line, ";; "))
		return false;
	for (size_t i = 0; i < ZW_COUNT(errors); i++)
		if (zw_text_skip(&line, errors[i]))
			return true;
	return false;
}

bool
zw_transfer_heeds(struct zw_text line)
{
	return is_banner(line) || is_error(line);
}

void
zw_transfer_record(struct zw_transfer *t, uint16_t type)
{
	if (t->state == ZW_TRANSFER_EMPTY)
		t->state = type == ZW_SOA ? ZW_TRANSFER_OPEN : ZW_TRANSFER_OVER;
	else if (type == ZW_SOA)
		t->state = ZW_TRANSFER_OVER;
}

/* The banner repeats the command line. */
static void
start(struct zw_transfer *t, struct zw_text banner)
{
	bool one_soa = false;
	struct zw_text word;

	*t = (struct zw_transfer){ ZW_ASKED_QUERY };
	while (zw_text_word(&banner, &word)) {
		zw_text_skip(&word, "-t");
		if (zw_text_is(word, "AXFR") || zw_text_is(word, "TYPE252"))
			t->asked = ZW_ASKED_TRANSFER;
		one_soa |= zw_text_skip(&word, "+ones");
	}
	if (one_soa && t->asked == ZW_ASKED_TRANSFER)
		t->asked = ZW_ASKED_ONE_SOA;
}

int
zw_transfer_comment(struct zw_transfer *t, struct zw_text line,
    const struct zw_where *at, struct zw_error *e)
{
	if (is_banner(line)) {
		if (zw_transfer_end(t, at, e) != 0)
			return -1;
		start(t, line);
		return 0;
	}
	/* A plain query may time out once, and then get its answer. */
	if (t->asked == ZW_ASKED_QUERY ||
	    (t->asked == ZW_ASKED_UNKNOWN && t->state != ZW_TRANSFER_OPEN))
		return 0;
	return zw_fail_at(e, at, INCOMPLETE "it shows \"%.*s\"; fetch it again",
	    ZW_SHOW(line));
}

int
zw_transfer_end(const struct zw_transfer *t, const struct zw_where *at,
    struct zw_error *e)
{
	if (t->asked != ZW_ASKED_TRANSFER || t->state != ZW_TRANSFER_OPEN)
		return 0;
	return zw_fail_at(e, at,
	    INCOMPLETE "it lacks its closing SOA; fetch it again, or if the "
		       "file was edited, delete the comment that names AXFR");
}
