#include "base/clock.h"
#include "base/same.h"
#include "cli/cli.h"
#include "sigonly/endorse.h"

/* Longer than a zone's signatures, since another party has to renew it. */
#define DEFAULT_VALIDITY (365 * ZW_DAY)

static char *key, *cert, *cert_key, *passphrase, *algorithm;
static char *tag, *inception, *expiration, *ttl;

static const struct poptOption options[] = {
	ZW_PATH("key", 'k', &key, "KEY", "sign with this off-tree DNSKEY"),
	ZW_PATH("cert", 0, &cert, "PEM", "or with this X.509 certificate"),
	ZW_PATH("cert-key", 0, &cert_key, "PEM", "its private key"),
	ZW_PATH("passphrase-file", 0, &passphrase, "FILE",
	    "for that key, instead of the terminal"),
	ZW_VALUE("algorithm", 'a', &algorithm, "ALG",
	    "for an RSA certificate; default RSASHA256"),
	ZW_VALUE("tag", 0, &tag, "N", "sign this key, not the SEP keys"),
	ZW_VALUE("inception", 0, &inception, "TIME", "default -1h"),
	ZW_VALUE("expiration", 0, &expiration, "TIME", "default +365d"),
	ZW_VALUE("ttl", 0, &ttl, "TTL", "instead of the key's"),
	POPT_TABLEEND,
};

static const struct zw_command command = {
	.name = "osig-sign",
	.operands = "[FILE...]",
	.summary = "Writes off-tree signatures (OSIG) for the keys in key "
		   "files or zones.",
	.example = "osig-sign --cert ca.pem --cert-key ca.key child.signed "
		   ">child.osig",
	.traits = ZW_CLI_FILTER | ZW_CLI_SECRETS,
	.options = options,
};

static void
check_signer(void)
{
	bool has_key = key != NULL;

	zw_cli_exclusive("-k", has_key, "--cert", cert != NULL);
	zw_cli_exclusive("-k", has_key, "--cert-key", cert_key != NULL);
	zw_cli_exclusive("-k", has_key, "--passphrase-file",
	    passphrase != NULL);
	zw_cli_exclusive("-k", has_key, "--algorithm", algorithm != NULL);
	if (!has_key && (cert == NULL || cert_key == NULL))
		zw_cli_misuse("give -k, or both --cert and --cert-key");
}

int
main(int argc, const char **argv)
{
	struct zw_cli *cli = zw_cli_start(&command, argc, argv);
	int64_t now = cli->ctx.now;
	struct zw_endorsement order = {
		.key_path = key,
		.cert_path = cert,
		.cert_key_path = cert_key,
		.passphrase_path = passphrase,
		.algorithm = (uint8_t)zw_cli_mnemonic("--algorithm", algorithm,
		    zw_algorithm_names, 0),
		.inception =
		    zw_cli_time(cli, "--inception", inception, now - ZW_HOUR),
		.expiration = zw_cli_time(cli, "--expiration", expiration,
		    now + DEFAULT_VALIDITY),
		.tag = zw_cli_number("--tag", tag, 0, UINT16_MAX, -1),
		.ttl = zw_cli_ttl("--ttl", ttl, -1),
	};
	static struct zw_records osigs;
	struct zw_buf text = { 0 };

	check_signer();
	if (zw_same_file(cert_key, cli->output_path) ||
	    zw_same_file(passphrase, cli->output_path))
		zw_cli_misuse("-f: %s holds the signer's secret",
		    cli->output_path);
	zw_cli_open(cli);
	zw_cli_check(cli,
	    zw_endorse(&cli->ctx, &order, &cli->input, &osigs, &cli->error));
	zw_records_print(&text, cli->style, &osigs);
	zw_records_free(&osigs);
	zw_cli_print(cli, &text);
	return zw_cli_finish(cli, ZW_EXIT_DONE);
}
