#include "drafts/talink/probing.h"

#include "zone/lines.h"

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

int
zw_walk_state_read(const char *path, const uint8_t *zone, int64_t *time,
    struct zw_error *e)
{
	struct zw_buf content = { 0 };
	int found = zw_lines_load(path, STATE_MAX, &content, e);
	struct zw_text version;
	struct zw_line line = { zw_text_of(zw_buf_bytes(&content)) };
	uint8_t owner[ZW_NAME_MAX];

	if (found > 0 && !zw_line_has(&line, STATE_MAGIC))
		found = zw_fail(e, "%s: this is not the state of a walk", path);
	if (found > 0 &&
	    !zw_text_is(version = zw_line_word(&line), STATE_VERSION))
		found = zw_fail(e, "%s: format version %.*s is unknown", path,
		    ZW_SHOW(version));
	if (found > 0) {
		zw_line_name(&line, owner);
		*time = zw_line_time(&line);
		if (!zw_line_ends(&line))
			found = zw_fail(e,
			    "%s: it is damaged: a zone and a time must follow "
			    "its version",
			    path);
		else if (!zw_name_equal(owner, zone))
			found = zw_fail(e, "%s: it is for %s, not for %s", path,
			    ZW_NAME(owner), ZW_NAME(zone));
	}
	zw_buf_free(&content);
	return found;
}

int
zw_walk_state_write(const char *path, const uint8_t *zone, int64_t time,
    struct zw_error *e)
{
	struct zw_buf text = { 0 };

	zw_putf(&text, STATE_MAGIC " " STATE_VERSION " %s %s\n", ZW_NAME(zone),
	    ZW_STAMP(time));
	return zw_lines_save(path, &text, e);
}
