#include <stdlib.h>

#include "publish/roster.h"
#include "state/folder.h"
#include "state/sealed.h"

#define NAME ".roster"
#define FILE_MAX (256 * ZW_MIB)

static int
take_line(void *arg, struct zw_line *line, struct zw_error *e)
{
	struct zw_roster *r = arg;

	if (zw_line_has(line, "folder"))
		return ZW_APPEND(&r->folders, e, zw_line_hash(line));
	if (zw_line_has(line, "zone"))
		return ZW_APPEND(&r->zones, e, zw_line_hash(line));
	if (zw_line_has(line, "command"))
		r->command =
		    (struct zw_hook_memory){ true, zw_line_time(line) };
	if (zw_line_has(line, "run"))
		r->reload = (struct zw_hook_memory){ true, zw_line_time(line) };
	r->needs_command |= zw_line_has(line, "changed");
	r->needs_reload |= zw_line_has(line, "reload");
	return 0;
}

int
zw_roster_read(struct zw_roster *r, const char *state, struct zw_error *e)
{
	const int found =
	    zw_sealed_read(state, NAME, FILE_MAX, take_line, r, e);

	if (found <= 0)
		zw_roster_free(r);
	return found < 0 ? -1 : 0;
}

int
zw_roster_write(struct zw_roster *r, const char *state, struct zw_error *e)
{
	struct zw_buf text = { 0 };
	int status;

	if (!r->has_changed)
		return 0;
	if (r->command.exists)
		zw_putf(&text, "command %s\n",
		    ZW_STAMP(r->command.missed_since));
	if (r->reload.exists)
		zw_putf(&text, "run %s\n", ZW_STAMP(r->reload.missed_since));
	zw_puts(&text, r->needs_command ? "changed\n" : "");
	zw_puts(&text, r->needs_reload ? "reload\n" : "");
	for (size_t i = 0; i < r->folders.count; i++)
		zw_putf(&text, "folder %016" PRIx64 "\n", r->folders.at[i]);
	for (size_t i = 0; i < r->zones.count; i++)
		zw_putf(&text, "zone %016" PRIx64 "\n", r->zones.at[i]);
	r->has_changed = (status = zw_sealed_write(state, NAME, &text, e)) != 0;
	zw_buf_free(&text);
	return status;
}

void
zw_roster_free(struct zw_roster *r)
{
	free(r->folders.at);
	free(r->zones.at);
	*r = (struct zw_roster){ 0 };
}

bool
zw_roster_has_folder(const struct zw_roster *r, const char *path)
{
	const uint64_t hash = zw_short_hash(zw_bytes_of(zw_text(path)));

	for (size_t i = 0; i < r->folders.count; i++)
		if (r->folders.at[i] == hash)
			return true;
	return false;
}

int
zw_roster_add_folder(struct zw_roster *r, const char *path, struct zw_error *e)
{
	r->has_changed = true;
	return ZW_APPEND(&r->folders, e,
	    zw_short_hash(zw_bytes_of(zw_text(path))));
}

bool
zw_roster_has_zone(const struct zw_roster *r, const uint8_t *zone)
{
	const uint64_t hash = zw_short_hash(zw_name_bytes(zone));

	return r->zones.count > 0 &&
	    bsearch(&hash, r->zones.at, r->zones.count, sizeof(hash),
		zw_compare_hashes) != NULL;
}

bool
zw_roster_has_just(const struct zw_roster *r, const struct zw_buf *zones)
{
	size_t count = 0;

	ZW_EACH_NAME(zone, zones) {
		if (!zw_roster_has_zone(r, zone))
			return false;
		count++;
	}
	return count == r->zones.count;
}

int
zw_roster_set_zones(struct zw_roster *r, const struct zw_buf *zones,
    struct zw_error *e)
{
	r->has_changed = true;
	r->zones.count = 0;
	ZW_EACH_NAME(zone, zones) {
		if (ZW_APPEND(&r->zones, e,
			zw_short_hash(zw_name_bytes(zone))) != 0)
			return -1;
	}
	if (r->zones.count > 0)
		qsort(r->zones.at, r->zones.count, sizeof(*r->zones.at),
		    zw_compare_hashes);
	return 0;
}
