/* The values of options. */
#include <fnmatch.h>
#include <libutil.h>

#include "base/clock.h"
#include "base/file.h"
#include "cli/cli.h"
#include "dnssec/anchors.h"
#include "dnssec/ds.h"
#include "drafts/deleg/anchors.h"

int64_t
zw_cli_time(const struct zw_cli *cli, const char *option, const char *text,
    int64_t otherwise)
{
	if (text != NULL && zw_time_is_ambiguous(zw_text(text)))
		zw_cli_misuse("%s: \"%s\" is ambiguous: write mi for minutes, "
			      "or mo for months",
		    option, text);
	if (text != NULL &&
	    !zw_time_parse(zw_text(text), cli->ctx.now, &otherwise))
		zw_cli_misuse("%s: \"%s\" is not a time like 2027-02-01, "
			      "20270201120000 or +30d",
		    option, text);
	return otherwise;
}

int64_t
zw_cli_duration(const char *option, const char *text, int64_t otherwise)
{
	uint32_t seconds;

	if (text == NULL)
		return otherwise;
	if (!zw_duration_parse(zw_text(text), &seconds))
		zw_cli_misuse(
		    "%s: \"%s\" is not a duration like 3600, 90m or 1d12h",
		    option, text);
	return seconds;
}

int64_t
zw_cli_ttl(const char *option, const char *text, int64_t otherwise)
{
	int64_t ttl = zw_cli_duration(option, text, otherwise);

	if (ttl > ZW_TTL_MAX)
		zw_cli_misuse("%s: a TTL is at most %d (RFC 2181 8)", option,
		    ZW_TTL_MAX);
	return ttl;
}

int64_t
zw_cli_number(const char *option, const char *text, uint32_t min, uint32_t max,
    int64_t otherwise)
{
	uint32_t number;

	if (text == NULL)
		return otherwise;
	if (!zw_number_parse(zw_text(text), max, &number) || number < min)
		zw_cli_misuse("%s: \"%s\" is not a number from %" PRIu32
			      " to %" PRIu32,
		    option, text, min, max);
	return number;
}

int64_t
zw_cli_mnemonic(const char *option, const char *text,
    const struct zw_mnemonic *names, int64_t otherwise)
{
	uint32_t value;

	if (text == NULL)
		return otherwise;
	if (!zw_mnemonic_parse(names, zw_text(text), UINT8_MAX, &value))
		zw_cli_misuse(
		    "%s: \"%s\" is not a known name or a number up to 255",
		    option, text);
	return value;
}

size_t
zw_cli_size(const char *option, const char *text, size_t otherwise)
{
	uint64_t size = otherwise;

	if (text != NULL &&
	    (fnmatch("[1-9]*([0-9])?([KMGT]?(B|iB)|B)", text,
		 FNM_EXTMATCH | FNM_CASEFOLD) != 0 ||
		expand_number(text, &size) != 0 || size >= SIZE_MAX))
		zw_cli_misuse("%s: \"%s\" is not a size like 256M or 2G",
		    option, text);
	return (size_t)size;
}

uint8_t *
zw_cli_name(uint8_t *name, const char *option, const char *text)
{
	struct zw_error cause;

	if (zw_name_parse_loose(name, zw_text(text), &cause) != 0)
		zw_cli_misuse("%s: %s", option, cause.text);
	return name;
}

void
zw_cli_types(struct zw_cli *cli, struct zw_types *types, const char *option,
    char **lists)
{
	for (; lists != NULL && *lists != NULL; lists++)
		if (zw_types_parse(types, &cli->ctx.codes, zw_text(*lists),
			&cli->error) != 0)
			zw_cli_misuse("%s: %s", option, cli->error.text);
}

uint32_t
zw_cli_digests(const struct zw_cli *cli, char **names)
{
	uint32_t digests = names == NULL ? 1U << ZW_DS_SHA256 : 0, type;

	for (; names != NULL && *names != NULL; names++) {
		if (!zw_mnemonic_parse(zw_digest_names, zw_text(*names),
			ZW_DS_TYPES - 1, &type))
			zw_cli_misuse("--digest: type \"%s\" is not supported",
			    *names);
		digests |= 1U << type;
	}
	if (zw_digests_have(digests, ZW_DS_SHA1))
		zw_warn(&cli->ctx, ZW_RULE_DS_SHA1, NULL,
		    "SHA-1 digests must no longer be published (RFC 8624 3.3)");
	return digests;
}

void
zw_cli_exclusive(const char *a, bool has_a, const char *b, bool has_b)
{
	if (has_a && has_b)
		zw_cli_misuse("%s and %s exclude each other", a, b);
}

/* The result lasts as long as the command. */
static void *
keep(const void *data, size_t size)
{
	static struct zw_arena arena;
	struct zw_error e;
	void *copy = zw_arena_alloc(&arena, 1, size, &e);

	if (copy == NULL)
		zw_cli_misuse("out of memory");
	return memcpy(copy, data, size);
}

const char *
zw_cli_file(const char *path)
{
	char public[PATH_MAX];
	struct zw_error e;

	if (!zw_is_key_path(path, "") || !zw_is_missing(path))
		return path;
	if (zw_key_path(public, NULL, path, ".key", &e) != 0)
		zw_cli_misuse("%s", e.text);
	return keep(public, strlen(public) + 1);
}

void
zw_cli_set_paths(struct zw_input *in, const char *const *paths, size_t count)
{
	const char **files = keep(paths, count * sizeof(*paths));

	for (size_t i = 0; i < count; i++)
		files[i] = zw_cli_file(paths[i]);
	in->paths = files;
	in->count = count;
}

void
zw_cli_load(struct zw_cli *cli, struct zw_records *list, char **paths)
{
	for (; paths != NULL && *paths != NULL; paths++) {
		const char *path = zw_cli_file(*paths);
		struct zw_input in = zw_input_like(&cli->input, &path);
		size_t before = list->count;

		in.may_be_empty = false;
		in.translator = &zw_anchor_files;
		zw_cli_check(cli,
		    zw_read(&cli->ctx, &in, zw_records_add, list, &cli->error));
		zw_cli_check(cli,
		    zw_deleg_add_anchors(list, before, &cli->ctx.codes, false,
			&cli->error));
	}
}

struct zw_input
zw_cli_files(const struct zw_cli *cli, char **paths)
{
	struct zw_input in =
	    zw_input_like(&cli->input, (const char *const *)paths);

	while (paths[in.count] != NULL)
		in.count++;
	zw_cli_set_paths(&in, in.paths, in.count);
	return in;
}

struct zw_store *
zw_cli_store(struct zw_cli *cli, const struct zw_input *in, unsigned flags)
{
	struct zw_store *store =
	    zw_store_load(&cli->ctx, in, flags, &cli->error);

	zw_cli_check(cli, store != NULL ? 0 : -1);
	return store;
}

struct zw_key *
zw_cli_key(struct zw_cli *cli, const char *path)
{
	struct zw_key *key = zw_key_read(&cli->ctx, path, &cli->error);

	zw_cli_check(cli, key != NULL ? 0 : -1);
	return key;
}
