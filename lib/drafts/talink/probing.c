#include "drafts/talink/probing.h"

#include <errno.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/file.h"
#include "base/output.h"
#include "dns/name.h"

/* The draft's limit on silence, and the add hold-down of RFC 5011 2.4.1. */
#define SILENCE_MAX (30 * ZW_DAY)
#define HOLD_DOWN (30 * ZW_DAY)
#define STATE_ADDPEND 1

#define STATE_MAGIC "talink-walk-state"
#define STATE_VERSION "1"
#define STATE_MAX (4 * ZW_KIB)

/* Whether LINE has a word that is KEY and a number. */
static bool
find_field(struct zw_text line, const char *key, uint32_t *value)
{
	struct zw_text word;

	while (zw_text_word(&line, &word))
		if (zw_text_skip(&word, key))
			return (word.len > 0 || zw_text_word(&line, &word)) &&
			    zw_number_parse(word, UINT32_MAX, value);
	return false;
}

struct zw_probing
zw_probing_parse(struct zw_text text)
{
	struct zw_probing p = { 0 };
	struct zw_text line;
	uint32_t time, state, count;

	while (zw_text_split(&text, '\n', &line)) {
		if (find_field(line, ";;last_success:", &time))
			p.last_success = time;
		else if (find_field(line, ";;state=", &state) &&
		    state == STATE_ADDPEND &&
		    find_field(line, ";;count=", &count) && count < 2 &&
		    find_field(line, ";;lastchange=", &time) &&
		    (p.starved == 0 || time + HOLD_DOWN < p.starved))
			p.starved = time + HOLD_DOWN;
	}
	return p;
}

bool
zw_probing_is_in_charge(struct zw_probing p, int64_t now)
{
	if (p.last_success == 0 || now - p.last_success > SILENCE_MAX)
		return false;
	return p.starved == 0 || now <= p.starved || p.last_success > p.starved;
}

static int
parse_state(struct zw_text text, const uint8_t *zone, int64_t *time,
    struct zw_error *e)
{
	struct zw_text magic, version, name, stamp, more;
	uint8_t owner[ZW_NAME_MAX];

	if (!zw_text_word(&text, &magic) || !zw_text_is(magic, STATE_MAGIC) ||
	    !zw_text_word(&text, &version))
		return zw_fail(e, "this is not the state of a walk");
	if (!zw_text_is(version, STATE_VERSION))
		return zw_fail(e, "format version %.*s is unknown",
		    ZW_SHOW(version));
	if (!zw_text_word(&text, &name) || !zw_text_word(&text, &stamp) ||
	    zw_text_word(&text, &more) ||
	    zw_name_parse(owner, name, NULL, e) != 0 ||
	    !zw_stamp_parse(stamp, time))
		return zw_fail(e,
		    "it is damaged: a zone and a time must follow "
		    "its version");
	if (!zw_name_equal(owner, zone))
		return zw_fail(e, "it is for %s, not for %s", ZW_NAME(owner),
		    ZW_NAME(zone));
	return 1;
}

int
zw_walk_state_read(const char *path, const uint8_t *zone, int64_t *time,
    struct zw_error *e)
{
	struct zw_buf content = { 0 };
	int status;

	if (access(path, F_OK) != 0 && errno == ENOENT)
		return 0;
	if ((status = zw_file_load(path, STATE_MAX, &content, e)) == 0 &&
	    (status = parse_state(zw_text_of(zw_buf_bytes(&content)), zone,
		 time, e)) < 0)
		zw_error_within(e, "%s", path);
	zw_buf_free(&content);
	return status;
}

int
zw_walk_state_write(const char *path, const uint8_t *zone, int64_t time,
    struct zw_error *e)
{
	struct zw_buf text = { 0 };
	int status;

	zw_putf(&text, STATE_MAGIC " " STATE_VERSION " %s %s\n", ZW_NAME(zone),
	    ZW_STAMP(time));
	if ((status = zw_buf_check(&text, e)) == 0)
		status = zw_output_replace(path, zw_buf_bytes(&text), e);
	zw_buf_free(&text);
	return status;
}
