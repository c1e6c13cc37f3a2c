#include <fcntl.h>
#include <pwd.h>
#include <stdio.h>
#include <unistd.h>

#include "base/file.h"
#include "dnssec/rrsig.h"
#include "state/record.h"

static json_t *
user_name(void)
{
	struct passwd entry, *found = NULL;
	char room[4 * ZW_KIB];

	(void)getpwuid_r(geteuid(), &entry, room, sizeof(room), &found);
	return found != NULL ? zw_json_text(found->pw_name) :
			       json_sprintf("%u", (unsigned)geteuid());
}

/* A line that a full disk has cut off must not take the next one with it. */
static int
append(const char *path, struct zw_bytes line)
{
	const int fd = open(path,
	    O_RDWR | O_APPEND | O_CREAT | O_CLOEXEC | O_NONBLOCK, 0666);
	char last = '\n';
	int status;

	if (fd < 0)
		return -1;
	if (pread(fd, &last, 1, lseek(fd, 0, SEEK_END) - 1) == 1 &&
	    last != '\n')
		(void)zw_write_full(fd,
		    (struct zw_bytes){ (const uint8_t *)"\n", 1 });
	status = zw_write_full(fd, line);
	return close(fd) != 0 ? -1 : status;
}

void
zw_record(const struct zw_zone_state *s, const char *event, json_t *details)
{
	const struct zw_recorded *last = zw_ledger_last(&s->ledger);
	struct zw_buf line = { 0 };
	struct zw_error cause;
	char path[PATH_MAX];
	json_t *entry;

	if (s->lock == NULL || s->dir == NULL) {
		json_decref(details);
		return;
	}
	entry = json_pack("{so so ss so}", "time", zw_json_time(s->ctx->now),
	    "user", user_name(), "event", event, "serial",
	    zw_json_number(last->exists, last->serial));
	line.failed = json_object_update_new(entry, details) != 0;
	zw_put_json(&line, entry);
	if (zw_buf_check(&line, &cause) != 0 ||
	    zw_path(path, &cause, "%s/log", s->dir) != 0 ||
	    (append(path, zw_buf_bytes(&line)) != 0 &&
		zw_fail_errno(&cause, "cannot write %s", path) != 0))
		zw_warn(s->ctx, ZW_RULE_LOG, NULL, "%s", cause.text);
	zw_buf_free(&line);
}

void
zw_record_lines(const struct zw_zone_state *s, const char *event,
    struct zw_text text)
{
	struct zw_text line;

	while (zw_text_split(&text, '\n', &line)) {
		struct zw_error words;

		if (!zw_text_skip(&line, ZW_NAME(s->apex)) ||
		    !zw_text_skip(&line, ": "))
			continue;
		zw_error_set(&words, NULL, "%.*s", (int)line.len, line.at);
		zw_record(s, event,
		    json_pack("{so}", "text", zw_json_text(words.text)));
	}
}

json_t *
zw_record_keys(const struct zw_node *apex)
{
	const struct zw_rrset *keys = zw_node_find(apex, ZW_DNSKEY);
	json_t *list = json_array();

	for (size_t i = 0; keys != NULL && i < keys->count; i++) {
		const struct zw_dnskey key =
		    zw_dnskey_unpack(keys->rrs[i].rdata);

		zw_json_append(&list,
		    json_pack("{si si si sb sb}", "tag", key.tag, "algorithm",
			key.algorithm, "flags", key.flags, "signs_keys",
			zw_rrset_names_key(keys, &keys->rrs[i]), "signs_data",
			zw_rrset_names_key(zw_node_find(apex, ZW_SOA),
			    &keys->rrs[i])));
	}
	return list;
}

static void
put_keys(struct zw_buf *b, json_t *keys)
{
	static const char *const duties[] = { "published", "signs the keys",
		"signs the data", "signs all" };

	zw_puts(b, json_array_size(keys) == 0 ? "none" : "");
	for (size_t i = 0; i < json_array_size(keys); i++) {
		int tag = 0, algorithm = 0, signs_keys = 0, signs_data = 0;

		(void)json_unpack(json_array_get(keys, i), "{si si sb sb}",
		    "tag", &tag, "algorithm", &algorithm, "signs_keys",
		    &signs_keys, "signs_data", &signs_data);
		zw_putf(b, "%s%d (algorithm %d, %s)", i > 0 ? ", " : "", tag,
		    algorithm, duties[signs_keys + 2 * signs_data]);
	}
}

/*
 * KEYS are those of the last version, which are shown again when they change.
 */
static void
put_entry(struct zw_buf *b, json_t *entry, const char *until, json_t **keys)
{
	const char *time, *user, *event, *text = "";
	json_int_t serial, added, removed;
	json_t *used;

	if (json_unpack(entry, "{ss ss ss s?s}", "time", &time, "user", &user,
		"event", &event, "text", &text) != 0 ||
	    strcmp(time, until) > 0)
		return;
	for (const char *const *word =
		 (const char *const[]){ time, user, event, NULL };
	     *word != NULL; word++) {
		zw_put_visible(b, *word, "");
		zw_puts(b, "  ");
	}
	zw_put_visible(b, text, "");
	if (json_unpack(entry, "{sI sI sI so}", "serial", &serial, "added",
		&added, "removed", &removed, "keys", &used) == 0) {
		zw_putf(b, "serial %lld, %lld records added, %lld removed",
		    serial, added, removed);
		if (!json_equal(used, *keys)) {
			zw_puts(b, "; keys: ");
			put_keys(b, used);
		}
		json_decref(*keys);
		*keys = json_incref(used);
	}
	zw_put8(b, '\n');
}

int
zw_put_record(struct zw_buf *b, const struct zw_ctx *ctx, const char *dir,
    const uint8_t *zone, struct zw_error *e)
{
	char path[PATH_MAX], *line = NULL;
	json_t *keys = NULL;
	size_t size = 0;
	FILE *file;

	if (zw_path(path, e, "%s/log", dir) != 0)
		return -1;
	if (zw_file_size(path) < 0) {
		zw_putf(b, "%s has no log\n", ZW_NAME(zone));
		return 0;
	}
	if ((file = fopen(path, "re")) == NULL)
		return zw_fail_errno(e, "%s", path);
	zw_putf(b, "%s\n", ZW_NAME(zone));
	while (getline(&line, &size, file) > 0) {
		json_t *entry = json_loads(line, 0, NULL);

		put_entry(b, entry, ZW_TIME(ctx->now), &keys);
		json_decref(entry);
	}
	if (keys != NULL) {
		zw_putf(b, "Keys in use at %s: ", ZW_TIME(ctx->now));
		put_keys(b, keys);
		zw_put8(b, '\n');
	}
	json_decref(keys);
	free(line);
	(void)fclose(file);
	return zw_buf_check(b, e);
}
