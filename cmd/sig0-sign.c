#include "cli/wire.h"
#include "drafts/sig0/sig0.h"

/*
 * Inception and expiration, two windows apart, must compare by serial
 * arithmetic.
 */
#define WINDOW_MAX (INT32_MAX / 2)

static int tcp, each;
static char *key_path, *request, *max_size, *window;

static const struct poptOption options[] = {
	ZW_PATH("key", 'k', &key_path, "KEY",
	    "the files of a host key, of type KEY"),
	ZW_PATH("request", 0, &request, "FILE",
	    "sign a response together with this query"),
	ZW_FLAG("tcp", 0, &tcp, "length-prefixed; responses are chained"),
	ZW_FLAG("each", 0, &each, "the same, but nothing is chained"),
	ZW_VALUE("max-size", 0, &max_size, "N",
	    "truncate a response that would be longer"),
	ZW_VALUE("window", 0, &window, "DURATION",
	    "valid so long before and after now (5m)"),
	POPT_TABLEEND,
};

static const struct zw_command command = {
	.name = "sig0-sign",
	.operands = "-k KEY [FILE]",
	.summary = "Adds a SIG(0) to a DNS message in wire format.",
	.example = "zone-diff --wire old.zone new.zone | sig0-sign -k \"$key\" "
		   "-f update.bin",
	.traits = ZW_CLI_WRITES | ZW_CLI_SECRETS,
	.options = options,
	.rules = ZW_OF_SIG0,
};

int
main(int argc, const char **argv)
{
	struct zw_cli *cli = zw_cli_start(&command, argc, argv);
	int64_t reach = zw_cli_duration("--window", window, ZW_SIG0_WINDOW);
	struct zw_sig0_signer signer = { .unchained = each };
	static struct zw_stream query, in;
	static struct zw_buf out;
	struct zw_key *key;
	bool failed;

	if (key_path == NULL)
		zw_cli_misuse("give one key with -k");
	zw_cli_exclusive("--each", each, "--request", request != NULL);
	if (reach > WINDOW_MAX)
		zw_cli_misuse("--window: at most %d seconds", WINDOW_MAX);
	if (reach > ZW_SIG0_WINDOW)
		zw_warn(&cli->ctx, ZW_RULE_SIG0_WINDOW, NULL,
		    "a window of over 5 minutes eases replay (RFC 2931 3.3)");
	signer.window = (uint32_t)reach;
	signer.max_size = (size_t)zw_cli_number("--max-size", max_size,
	    ZW_HEADER_LEN, ZW_MESSAGE_MAX, ZW_MESSAGE_MAX);
	zw_cli_open_binary(cli);
	signer.request = zw_cli_request(cli, &query, request);
	zw_cli_messages(cli, &in, tcp || each);
	signer.key = key = zw_cli_key(cli, key_path);
	failed = zw_sig0_key_check(&cli->ctx.codes, key, &cli->error) != 0 ||
	    zw_key_unlock(&cli->ctx, key, &cli->error) != 0 ||
	    zw_sig0_sign(&cli->ctx, &signer, &in, &out, &cli->error) != 0;
	zw_key_free(key);
	zw_cli_check(cli, failed ? -1 : 0);
	zw_cli_print(cli, &out);
	return zw_cli_finish(cli, ZW_EXIT_DONE);
}
