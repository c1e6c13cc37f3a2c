#include "state/followup.h"
#include "base/file.h"
#include "state/sealed.h"

#define FILE_MAX ZW_MIB

const struct zw_mnemonic zw_hook_names[] = { { ZW_ON_CHANGE, "run" },
	{ ZW_ON_KEY, "key" }, { ZW_ON_CHECK, "check" }, { ZW_ON_LIST, "list" },
	{ ZW_ON_DS, "ds" }, { 0, NULL } };

static const struct zw_mnemonic answers[] = { { ZW_SERVER_SILENT, "silent" },
	{ ZW_SERVER_OURS, "ours" }, { ZW_SERVER_OTHER, "other" },
	{ ZW_SERVER_PEER, "peer" }, { ZW_SERVER_REFUSES, "refuses" },
	{ 0, NULL } };

static int
take_server(struct zw_followup *f, struct zw_line *line, struct zw_error *e)
{
	struct zw_name_server s = { 0 };

	zw_line_text(line, s.name, sizeof(s.name));
	s.answer = zw_line_number(line, answers, ZW_SERVER_REFUSES);
	s.answered = zw_line_time(line);
	s.serial = zw_line_number(line, NULL, UINT32_MAX);
	s.expires = zw_line_time(line);
	s.behind_since = zw_line_time(line);
	s.has_other_keys = zw_line_has(line, "other-keys");
	return ZW_APPEND(&f->servers, e, s);
}

static int
take_line(void *arg, struct zw_line *line, struct zw_error *e)
{
	struct zw_followup *f = arg;
	enum zw_hook hook;

	if (zw_line_has(line, "command")) {
		hook = zw_line_number(line, zw_hook_names, ZW_HOOKS - 1);
		f->hooks[hook] =
		    (struct zw_hook_memory){ true, zw_line_time(line) };
	} else if (zw_line_has(line, "key")) {
		return ZW_APPEND(&f->keys, e, zw_line_hash(line));
	} else if (zw_line_has(line, "parent")) {
		f->awaits_parent = zw_line_time(line);
		f->told_ds = zw_line_hash(line);
		f->is_secure = zw_line_has(line, "secure");
	} else if (zw_line_has(line, "salt")) {
		f->salt_since = zw_line_time(line);
	} else if (zw_line_has(line, "expire")) {
		f->soa_expire = zw_line_number(line, NULL, UINT32_MAX);
	} else if (zw_line_has(line, "server")) {
		return take_server(f, line, e);
	}
	return 0;
}

static void
print(struct zw_buf *b, const struct zw_followup *f)
{
	for (enum zw_hook hook = 0; hook < ZW_HOOKS; hook++)
		if (f->hooks[hook].exists)
			zw_putf(b, "command %s %s\n",
			    zw_mnemonic_name(zw_hook_names, hook),
			    ZW_STAMP(f->hooks[hook].missed_since));
	for (size_t i = 0; i < f->keys.count; i++)
		zw_putf(b, "key %016" PRIx64 "\n", f->keys.at[i]);
	if (f->awaits_parent != 0 || f->told_ds != 0 || f->is_secure)
		zw_putf(b, "parent %s %016" PRIx64 "%s\n",
		    ZW_STAMP(f->awaits_parent), f->told_ds,
		    f->is_secure ? " secure" : "");
	if (f->salt_since != 0)
		zw_putf(b, "salt %s\n", ZW_STAMP(f->salt_since));
	if (f->servers.count > 0)
		zw_putf(b, "expire %" PRIu32 "\n", f->soa_expire);
	for (size_t i = 0; i < f->servers.count; i++) {
		const struct zw_name_server *s = &f->servers.at[i];

		zw_puts(b, "server");
		zw_put_word(b, s->name);
		zw_putf(b, " %s %s %" PRIu32 " %s %s%s\n",
		    zw_mnemonic_name(answers, s->answer), ZW_STAMP(s->answered),
		    s->serial, ZW_STAMP(s->expires), ZW_STAMP(s->behind_since),
		    s->has_other_keys ? " other-keys" : "");
	}
}

int
zw_followup_read(struct zw_followup *f, const char *dir, struct zw_error *e)
{
	const int found =
	    zw_sealed_read(dir, "followup", FILE_MAX, take_line, f, e);

	if (found <= 0)
		zw_followup_free(f);
	print(&f->stored, f);
	return found;
}

int
zw_followup_write(struct zw_followup *f, const char *dir, struct zw_error *e)
{
	struct zw_buf text = { 0 };
	int status = 0;

	print(&text, f);
	if (!zw_bytes_equal(zw_buf_bytes(&text), zw_buf_bytes(&f->stored)) &&
	    (status = zw_sealed_write(dir, "followup", &text, e)) == 0) {
		f->stored.len = 0;
		zw_put_bytes(&f->stored, zw_buf_bytes(&text));
	}
	zw_buf_free(&text);
	return status;
}

void
zw_followup_free(struct zw_followup *f)
{
	free(f->keys.at);
	free(f->servers.at);
	zw_buf_free(&f->stored);
	*f = (struct zw_followup){ 0 };
}
