#include <signal.h>

#include "base/file.h"
#include "cli/cli.h"
#include "dnssec/siblings.h"
#include "keys/algorithm.h"

static char *algorithm, *bits, *seed, *token, *dir, *set, *revoked;
static char *imported, *exported;
static char *times[ZW_EVENTS];
static int ksk, host, ref, adt;

static const struct poptOption options[] = {
	ZW_VALUE("algorithm", 'a', &algorithm, "ALG",
	    "by name or number (the zone's, or 13)"),
	ZW_VALUE("bits", 'b', &bits, "BITS", "the size of an RSA key (2048)"),
	ZW_FLAG("ksk", 0, &ksk, "a key-signing key: flags 257"),
	ZW_FLAG("host", 0, &host, "a KEY record, for SIG(0)"),
	ZW_FLAG("ref", 0, &ref, "a key for dnskeyref: flags 0"),
	ZW_PATH("key-dir", 'K', &dir, "DIR", "where the files go"),
	ZW_PATH("token", 0, &token, "URI",
	    "make or adopt a key in a PKCS#11 token"),
	ZW_VALUE("seed", 0, &seed, "TEXT", "a repeatable key, for tests only"),
	ZW_PATH("set", 0, &set, "KEY", "change the times of that key instead"),
	ZW_PATH("revoke", 0, &revoked, "KEY",
	    "write the revoked twin of that key instead"),
	ZW_PATH("import", 0, &imported, "FILE",
	    "take the private key from a PEM or .private file"),
	ZW_PATH("export-pem", 0, &exported, "KEY",
	    "write that key to KEY.pem instead"),
	ZW_FLAG("adt", 0, &adt, NULL),
	ZW_VALUE("publish", 0, &times[ZW_PUBLISH], "TIME", NULL),
	ZW_VALUE("activate", 0, &times[ZW_ACTIVATE], "TIME", NULL),
	ZW_VALUE("inactive", 0, &times[ZW_INACTIVE], "TIME", NULL),
	ZW_VALUE("delete", 0, &times[ZW_DELETE], "TIME", NULL),
	ZW_VALUE("sync-publish", 0, &times[ZW_SYNC_PUBLISH], "TIME", NULL),
	ZW_VALUE("sync-delete", 0, &times[ZW_SYNC_DELETE], "TIME", NULL),
	POPT_TABLEEND,
};

static const struct zw_command command = {
	.name = "zone-keygen",
	.operands = "NAME",
	.summary = "Makes a key in BIND's format, and prints its path.",
	.example = "zone-keygen --ksk -K keys example.test",
	.traits = ZW_CLI_SECRETS,
	.options = options,
	.rules = ZW_OF_KEYGEN,
};

/* Returns whether any time is given. */
static bool
parse_times(const struct zw_cli *cli, struct zw_timing *timing)
{
	bool any = false;

	for (const struct poptOption *o = options; o->longName != NULL; o++) {
		for (size_t event = 0; event < ZW_EVENTS; event++) {
			struct zw_error option;

			if (o->arg != &times[event] || times[event] == NULL)
				continue;
			zw_error_set(&option, NULL, "--%s", o->longName);
			zw_timing_set(timing, (enum zw_event)event,
			    zw_cli_time(cli, option.text, times[event], 0));
			any = true;
		}
	}
	return any;
}

/*
 * A key that exists already has its algorithm, and at most starts a rollover.
 */
static struct zw_key *
make_like_others(struct zw_cli *cli, struct zw_key_spec *spec)
{
	const size_t count = zw_zone_algorithms(&cli->ctx,
	    dir != NULL ? dir : ".", spec->owner, &spec->algorithm);
	struct zw_key *key;

	if (count > 1)
		spec->algorithm = 0;
	key = zw_key_create(&cli->ctx, spec, dir, &cli->error);
	if (key != NULL && count == 1 &&
	    key->fields.algorithm != spec->algorithm)
		zw_warn(&cli->ctx, ZW_RULE_NEW_ALGORITHM, NULL,
		    "%s is of algorithm %u, but the zone uses %u: this starts "
		    "an algorithm rollover",
		    key->path, key->fields.algorithm, spec->algorithm);
	return key;
}

static struct zw_key *
make_key(struct zw_cli *cli)
{
	uint8_t owner[ZW_NAME_MAX];
	struct zw_key_spec spec = { .type = host ? ZW_KEY : ZW_DNSKEY,
		.seed = seed,
		.token = token,
		.pem = imported,
		.any_algorithm = algorithm == NULL };

	if (cli->count != 1)
		zw_cli_misuse("give one NAME; see zone-keygen --help");
	zw_cli_exclusive("--ksk", ksk, "--host", host);
	zw_cli_exclusive("--ksk", ksk, "--ref", ref);
	zw_cli_exclusive("--host", host, "--ref", ref);
	zw_cli_exclusive("--adt", adt, host ? "--host" : "--ref", host || ref);
	zw_cli_exclusive("--seed", seed != NULL, "--token", token != NULL);
	zw_cli_exclusive("--import", imported != NULL, "--seed", seed != NULL);
	zw_cli_exclusive("--import", imported != NULL, "--token",
	    token != NULL);
	zw_cli_exclusive("--import", imported != NULL, "-b", bits != NULL);
	spec.owner = zw_cli_name(owner, "NAME", cli->operands[0]);
	spec.flags = host ? ZW_FLAG_HOST : ref ? 0 : ZW_FLAG_ZONE;
	spec.flags |= ksk ? ZW_FLAG_SEP : 0;
	spec.flags |= adt ? zw_flag_bit(cli->ctx.codes.adt) : 0;
	spec.algorithm = ZW_ECDSAP256SHA256;
	if (algorithm != NULL &&
	    !zw_algorithm_parse(&cli->ctx.codes, zw_text(algorithm),
		&spec.algorithm))
		zw_cli_misuse(
		    "-a: \"%s\" is not a known name or a number up to 255",
		    algorithm);
	spec.bits = (unsigned)zw_cli_number("-b", bits, 1, UINT16_MAX, 0);
	parse_times(cli, &spec.timing);
	if (algorithm == NULL && !host && !ref)
		return make_like_others(cli, &spec);
	return zw_key_create(&cli->ctx, &spec, dir, &cli->error);
}

static bool
describes_key(const struct zw_cli *cli)
{
	return cli->count > 0 || algorithm != NULL || bits != NULL ||
	    seed != NULL || token != NULL || imported != NULL || ksk || adt ||
	    host || ref;
}

static int
set_times(struct zw_cli *cli, struct zw_key *key,
    const struct zw_timing *changes)
{
	if (zw_key_retime_safely(&cli->ctx, key, changes, &cli->error) != 0)
		return -1;
	return zw_key_save(key, &cli->error);
}

static struct zw_key *
change_key(struct zw_cli *cli)
{
	const char *option = set != NULL ? "--set" : "--revoke";
	struct zw_timing changes = { 0 };
	bool retime = parse_times(cli, &changes);
	char path[PATH_MAX];
	struct zw_key *key;

	zw_cli_exclusive("--set", set != NULL, "--revoke", revoked != NULL);
	if (describes_key(cli))
		zw_cli_misuse("%s takes only times: the key exists already",
		    option);
	if (set != NULL && !retime)
		zw_cli_misuse("--set needs a time to set, such as --inactive");
	if (zw_key_path(path, dir, set != NULL ? set : revoked, ".key",
		&cli->error) != 0 ||
	    zw_lock_take(&cli->locks[ZW_LOCK_STATE], &cli->ctx, path,
		&cli->error) != 0)
		return NULL;
	key = zw_key_read(&cli->ctx, path, &cli->error);
	if (key != NULL &&
	    (set != NULL ? set_times(cli, key, &changes) :
			   zw_key_revoke(&cli->ctx, key, &changes,
			       &cli->error)) != 0) {
		zw_key_free(key);
		return NULL;
	}
	return key;
}

static int
export_key(struct zw_cli *cli)
{
	struct zw_error *e = &cli->error;
	struct zw_buf line = { 0 };
	char path[PATH_MAX];
	struct zw_key *key;
	bool failed;

	if (describes_key(cli) || set != NULL || revoked != NULL ||
	    parse_times(cli, &(struct zw_timing){ 0 }))
		zw_cli_misuse("--export-pem takes only -K");
	zw_cli_check(cli, zw_key_path(path, dir, exported, "", e));
	key = zw_cli_key(cli, path);
	failed = zw_key_unlock(&cli->ctx, key, e) != 0 ||
	    zw_path(path, e, "%s.pem", key->path) != 0 ||
	    zw_key_export(key, path, e) != 0;
	zw_key_free(key);
	if (failed)
		return zw_cli_finish(cli, -1);
	zw_putf(&line, "%s\n", path);
	zw_cli_open(cli);
	zw_cli_print(cli, &line);
	return zw_cli_finish(cli, ZW_EXIT_DONE);
}

static int
write_key(struct zw_cli *cli)
{
	struct zw_key *key =
	    set != NULL || revoked != NULL ? change_key(cli) : make_key(cli);
	struct zw_buf line = { 0 };
	int status;

	if (key == NULL)
		return zw_cli_finish(cli, -1);
	/*
	 * If the name cannot be printed the new key is removed, which SIGPIPE
	 * would prevent.
	 */
	(void)signal(SIGPIPE, SIG_IGN);
	zw_putf(&line, "%s\n", key->path);
	zw_cli_open(cli);
	status =
	    zw_cli_finish(cli, zw_output_flush(&cli->out, &line, &cli->error));
	if (status != ZW_EXIT_DONE && set == NULL)
		zw_key_remove(&cli->ctx, key);
	zw_buf_free(&line);
	zw_key_free(key);
	return status;
}

int
main(int argc, const char **argv)
{
	struct zw_cli *cli = zw_cli_start(&command, argc, argv);

	return exported != NULL ? export_key(cli) : write_key(cli);
}
