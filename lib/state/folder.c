#include "state/folder.h"
#include "base/codec.h"
#include "base/file.h"
#include "keys/key.h"

#define ROOT_STEM "@"

/* As in the name of a key's file, which is "K<name>.+". */
char *
zw_zone_stem(char text[ZW_NAME_TEXT_SIZE], const uint8_t *zone)
{
	char prefix[ZW_NAME_TEXT_SIZE];

	zw_key_prefix(prefix, zone);
	prefix[strlen(prefix) - strlen(".+")] = '\0';
	strlcpy(text, zone[0] == 0 ? ROOT_STEM : prefix + 1, ZW_NAME_TEXT_SIZE);
	return text;
}

static bool
put_label(struct zw_buf *b, struct zw_text label)
{
	size_t start = b->len;

	zw_put8(b, 0);
	for (size_t i = 0; i < label.len; i++) {
		if (label.at[i] != '%') {
			zw_put8(b, (uint8_t)label.at[i]);
			continue;
		}
		if (label.len - i < 3 ||
		    !zw_decode(b, ZW_HEX,
			(struct zw_text){ label.at + i + 1, 2 }))
			return false;
		i += 2;
	}
	if (b->failed || label.len == 0 || b->len - start - 1 > ZW_LABEL_MAX)
		return false;
	b->data[start] = (uint8_t)(b->len - start - 1);
	return true;
}

bool
zw_stem_parse(uint8_t *zone, struct zw_text stem)
{
	struct zw_buf wire = { 0 };
	struct zw_text label;
	bool good = stem.len > 0, root = zw_text_is(stem, ROOT_STEM);

	if (stem.len > 1 && stem.at[stem.len - 1] == '.')
		stem.len--;
	while (good && !root && zw_text_split(&stem, '.', &label))
		good = put_label(&wire, label);
	zw_put8(&wire, 0);
	if ((good &= !wire.failed && wire.len <= ZW_NAME_MAX))
		zw_name_lower(zone, wire.data);
	zw_buf_free(&wire);
	return good;
}

int
zw_zone_paths(struct zw_zone_paths *paths, const char *state,
    const uint8_t *zone, struct zw_error *e)
{
	if (zw_path(paths->dir, e, "%s/%s", state, ZW_STEM(zone)) != 0 ||
	    zw_path(paths->keys, e, "%s/keys", paths->dir) != 0 ||
	    zw_path(paths->index, e, "%s/index", paths->dir) != 0 ||
	    zw_path(paths->keyset, e, "%s/keyset", paths->dir) != 0)
		return -1;
	return zw_path(paths->ledger, e, "%s/ledger", paths->dir);
}

int
zw_published_path(char *file, const char *out, const uint8_t *zone,
    struct zw_error *e)
{
	return zw_path(file, e, "%s/%s.signed", out, ZW_STEM(zone));
}

/* Someone else's folder, such as lost+found, is not written as ours are. */
static int
list_zone(void *zones, const char *path, struct zw_error *e)
{
	const char *stem = path + zw_dir_length(path);
	uint8_t zone[ZW_NAME_MAX];

	if (zw_stem_parse(zone, zw_text(stem)) &&
	    strcmp(stem, ZW_STEM(zone)) == 0 && zw_is_folder(path))
		zw_put_bytes(zones, zw_name_bytes(zone));
	return zw_buf_check(zones, e);
}

int
zw_state_zones(const char *state, struct zw_buf *zones, struct zw_error *e)
{
	return zw_dir_each(state, list_zone, zones, e);
}
