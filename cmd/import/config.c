/* The configuration for zone-publish, which has every zone of the state. */
#include "base/file.h"
#include "base/output.h"
#include "import/import.h"
#include "state/folder.h"
#include "state/inputs.h"
#include "state/settings.h"
#include "zone/conf.h"

#define STORE "key-store "
#define HEADING "# For zone-publish --zones; see zonewright-policy(5).\n"
/* The file in the state that names the folder for $INCLUDE. */
#define DIRECTORY ".directory"

/* In a named.conf a backslash escapes a quote, and nothing else. */
int
zw_config_check_text(const char *text, struct zw_error *e)
{
	if (strchr(text, '\n') != NULL || strstr(text, "\\\"") != NULL ||
	    (text[0] != '\0' && text[strlen(text) - 1] == '\\'))
		return zw_fail(e, "a configuration cannot quote %s", text);
	return 0;
}

/* Each policy numbers its key stores from 1, so their names get a prefix. */
static void
put_policy(struct zw_import_config *c, const struct zw_kasp *k)
{
	struct zw_buf *b = &c->policies, text = { 0 };
	struct zw_text rest, line;

	zw_kasp_print(&text, k);
	b->failed |= text.failed;
	for (rest = zw_text_of(zw_buf_bytes(&text));
	     zw_text_split(&rest, '\n', &line);) {
		const char *store =
		    memmem(line.at, line.len, STORE, strlen(STORE));
		size_t head = 0;

		if (store == line.at || (store != NULL && line.at[0] == '\t')) {
			head = (size_t)(store - line.at) + strlen(STORE);
			zw_putf(b, "%.*spolicy-%zu-", (int)head, line.at,
			    c->count);
		}
		zw_putf(b, "%.*s\n", (int)(line.len - head), line.at + head);
	}
	zw_buf_free(&text);
}

static int
add_policy(struct zw_import *run, struct zw_kasp *k, const char *text,
    struct zw_error *e)
{
	struct zw_import_config *c = &run->config;
	char *name = zw_import_text(run, e, "%s", k->name);

	for (size_t n = ++c->count;
	     name != NULL && zw_table_get(&c->names, name) != NULL; n++)
		name = zw_import_text(run, e, "%s-%zu", k->name, n);
	if (name == NULL || zw_table_set(&c->names, name, name, e) != 0 ||
	    zw_table_set(&c->by_text, text, name, e) != 0)
		return -1;
	k->name = name;
	put_policy(c, k);
	return zw_buf_check(&c->policies, e);
}

/* Policies that differ in their names alone stay apart. */
int
zw_config_name_policy(struct zw_import *run, struct zw_kasp *k,
    struct zw_error *e)
{
	struct zw_buf text = { 0 };
	const char *known;
	int status = 0;

	if ((zw_kasp_built_in(k->name) != NULL ||
		strcmp(k->name, "none") == 0) &&
	    (k->name = zw_import_text(run, e, "imported-%s", k->name)) == NULL)
		return -1;
	zw_kasp_print(&text, k);
	zw_put8(&text, '\0');
	if (zw_buf_check(&text, e) != 0 ||
	    zw_config_check_text(k->name, e) != 0)
		status = -1;
	else if ((known = zw_table_get(&run->config.by_text,
		      (char *)text.data)) != NULL)
		k->name = known;
	else
		status = add_policy(run, k, (char *)text.data, e);
	zw_buf_free(&text);
	return status;
}

int
zw_config_add_zone(struct zw_import *run, const uint8_t *zone,
    const char *source, const struct zw_kasp *k, struct zw_error *e)
{
	struct zw_import_config *c = &run->config;

	c->refresh =
	    c->zones.len > 0 ? ZW_MIN(c->refresh, k->refresh) : k->refresh;
	/* A name has its quotes escaped already. */
	zw_putf(&c->zones, "zone \"%s\" { type primary; file ", ZW_NAME(zone));
	zw_put_conf_string(&c->zones, source);
	zw_puts(&c->zones, "; dnssec-policy ");
	zw_put_conf_string(&c->zones, k->name);
	zw_puts(&c->zones, "; };\n");
	return zw_buf_check(&c->zones, e);
}

static int
add_stored(struct zw_import *run, const uint8_t *zone,
    struct zw_settings *settings, struct zw_inputs *inputs, struct zw_error *e)
{
	struct zw_zone_paths paths;
	char path[PATH_MAX];
	const char *source;
	struct zw_kasp k;

	if (zw_zone_paths(&paths, run->state, zone, e) != 0 ||
	    zw_path(path, e, "%s/settings", paths.dir) != 0 ||
	    zw_settings_read(settings, &run->silent, path, e) != 0 ||
	    zw_inputs_read(inputs, paths.dir, e) < 0)
		return -1;
	if (settings->stored == NULL || inputs->source.len == 0)
		return zw_fail(e, "%s does not show its settings and source",
		    paths.dir);
	k = *settings->stored;
	source = zw_buf_text(&inputs->source);
	if (zw_kasp_check(&k, &run->silent, NULL, e) != 0 ||
	    zw_config_check_text(source, e) != 0 ||
	    zw_config_name_policy(run, &k, e) != 0)
		return -1;
	return zw_config_add_zone(run, zone, source, &k, e);
}

int
zw_config_set_directory(struct zw_import *run, const char *directory,
    struct zw_error *e)
{
	char path[PATH_MAX];

	if (run->config.directory != NULL)
		return 0;
	if (zw_config_check_text(directory, e) != 0 ||
	    zw_path(path, e, "%s/" DIRECTORY, run->state) != 0)
		return -1;
	run->config.directory = directory;
	return run->dry_run ?
	    0 :
	    zw_output_replace(path, zw_bytes_of(zw_text(directory)), e);
}

static int
recall_directory(struct zw_import *run, struct zw_error *e)
{
	struct zw_buf text = { 0 };
	char path[PATH_MAX];

	if (zw_path(path, e, "%s/" DIRECTORY, run->state) != 0)
		return -1;
	if (zw_is_missing(path))
		return 0;
	if (zw_file_load(path, PATH_MAX, &text, e) == 0)
		run->config.directory =
		    zw_import_text(run, e, "%s", zw_buf_text(&text));
	zw_buf_free(&text);
	return run->config.directory != NULL ? 0 : -1;
}

int
zw_config_add_state(struct zw_import *run, struct zw_error *e)
{
	struct zw_buf zones = { 0 };
	const int status = zw_is_folder(run->state) ?
	    zw_state_zones(run->state, &zones, e) :
	    0;

	ZW_EACH_NAME(zone, &zones) {
		struct zw_settings settings = { 0 };
		struct zw_inputs inputs = { 0 };
		struct zw_error cause;

		if (add_stored(run, zone, &settings, &inputs, &cause) != 0)
			zw_warn(run->ctx, ZW_RULE_STATE, NULL,
			    "%s is left out of the configuration: %s",
			    ZW_NAME(zone), cause.text);
		zw_settings_free(&settings);
		zw_inputs_free(&inputs);
	}
	zw_buf_free(&zones);
	return status == 0 && run->config.zones.len > 0 ?
	    recall_directory(run, e) :
	    status;
}

/* Any other file may be one that the other signer reads. */
int
zw_config_check_output(const char *path, struct zw_error *e)
{
	char head[sizeof(HEADING) - 1];
	ssize_t len;

	if (zw_file_size(path) <= 0)
		return 0;
	if ((len = zw_file_head(path, head, sizeof(head), e)) < 0)
		return -1;
	if (len == sizeof(head) && memcmp(head, HEADING, sizeof(head)) == 0)
		return 0;
	return zw_fail_as(e, ZW_RULE_OVERWRITE,
	    "%s exists, and is not from zone-import: give -f another file",
	    path);
}

void
zw_config_print(struct zw_buf *b, const struct zw_import_config *c)
{
	if (c->zones.len == 0)
		return;
	zw_puts(b, HEADING "\n");
	if (c->directory != NULL) {
		zw_puts(b, "options { directory ");
		zw_put_conf_string(b, c->directory);
		zw_puts(b, "; };\n\n");
	}
	zw_put_bytes(b, zw_buf_bytes(&c->policies));
	zw_put_bytes(b, zw_buf_bytes(&c->zones));
}
