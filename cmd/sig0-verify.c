#include "base/file.h"
#include "cli/wire.h"
#include "drafts/sig0/sig0.h"

static int tcp, each, ignore_time, print;
static char **keys, *signer, *request, *max_bracket;

static const struct poptOption options[] = {
	ZW_VALUES("key", 'k', &keys, "FILE",
	    "a key or zone file with KEY records"),
	ZW_PATH("signer", 0, &signer, "NAME", "accept no other signer"),
	ZW_PATH("request", 0, &request, "FILE",
	    "check a response together with this query"),
	ZW_FLAG("tcp", 0, &tcp, "length-prefixed; responses are chained"),
	ZW_FLAG("each", 0, &each, "the same, but nothing is chained"),
	ZW_FLAG("ignore-time", 0, &ignore_time, "accept any time bracket"),
	ZW_VALUE("max-bracket", 0, &max_bracket, "DURATION",
	    "refuse a longer time bracket (1d)"),
	ZW_FLAG("print", 0, &print, "show the messages as text"),
	POPT_TABLEEND,
};

static const struct zw_command command = {
	.name = "sig0-verify",
	.operands = "--key FILE [FILE]",
	.summary = "Checks the SIG(0) of a DNS message in wire format.",
	.example = "sig0-verify --key example.zone --print update.bin",
	.traits = ZW_CLI_READS,
	.options = options,
	.rules = ZW_OF_SIG0,
};

static int
keep_key(void *list, const struct zw_rr *rr, struct zw_error *e)
{
	return rr->type == ZW_KEY ? zw_records_add(list, rr, e) : 0;
}

static int
load_keys(struct zw_cli *cli, struct zw_records *list, const char *path)
{
	const struct zw_input in = zw_input_like(&cli->input, &path);
	struct zw_error *e = &cli->error;
	size_t before = list->count;

	if (zw_is_key_path(path, ".private"))
		return zw_fail(e, "%s is a private key: give its .key", path);
	zw_cli_check(cli, zw_read(&cli->ctx, &in, keep_key, list, e));
	return list->count > before ?
	    0 :
	    zw_fail_as(e, ZW_E_NOT_HOST_KEY, "%s has no KEY record",
		zw_input_name(path));
}

int
main(int argc, const char **argv)
{
	struct zw_cli *cli = zw_cli_start(&command, argc, argv);
	static struct zw_sig0_verifier v;
	static struct zw_stream query, in;
	static struct zw_buf text;
	static uint8_t name[ZW_NAME_MAX];
	int good;

	if (keys == NULL)
		zw_cli_misuse("give the trusted keys with --key");
	zw_cli_exclusive("--each", each, "--request", request != NULL);
	zw_cli_exclusive("--ignore-time", ignore_time, "--max-bracket",
	    max_bracket != NULL);
	if (signer != NULL)
		v.signer = zw_cli_name(name, "--signer", signer);
	v.unchained = each;
	v.ignore_time = ignore_time;
	v.max_bracket = (uint32_t)zw_cli_duration("--max-bracket", max_bracket,
	    ZW_SIG0_BRACKET_MAX);
	for (char **path = keys; *path != NULL; path++)
		zw_cli_check(cli, load_keys(cli, &v.keys, zw_cli_file(*path)));
	v.request = zw_cli_request(cli, &query, request);
	zw_cli_messages(cli, &in, tcp || each);
	zw_cli_open(cli);
	good = zw_cli_check(cli,
	    zw_sig0_verify(&cli->ctx, &v, &in, print ? &text : NULL,
		&cli->error));
	if (good == 0)
		zw_report(&cli->ctx, ZW_LEVEL_ERROR, &cli->error);
	zw_cli_print(cli, &text);
	return zw_cli_finish(cli, good > 0 ? ZW_EXIT_DONE : ZW_EXIT_NO);
}
