#include "base/clock.h"
#include "base/same.h"
#include "cli/cli.h"
#include "dnssec/entrykeys.h"
#include "drafts/sigonly/osig_sign.h"

/* Longer than a zone's signatures, since another party has to renew it. */
#define DEFAULT_VALIDITY (365 * ZW_DAY)

static char *key, *cert, *cert_key, *passphrase, *algorithm;
static char *tag, *inception, *expiration, *ttl;
static int64_t wanted_tag;

static const struct poptOption options[] = {
	ZW_PATH("key", 'k', &key, "KEY", "sign with this off-tree DNSKEY"),
	ZW_PATH("cert", 0, &cert, "PEM", "or with this X.509 certificate"),
	ZW_PATH("cert-key", 0, &cert_key, "PEM", "its private key"),
	ZW_PATH("passphrase-file", 0, &passphrase, "FILE",
	    "for that key, instead of the terminal"),
	ZW_VALUE("algorithm", 'a', &algorithm, "ALG",
	    "for an RSA certificate; default RSASHA256"),
	ZW_VALUE("tag", 0, &tag, "N", "sign this key, not the KSKs"),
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

static int
add_key(void *keys, const struct zw_rr *rr, struct zw_error *e)
{
	if (wanted_tag >= 0 && zw_dnskey_unpack(rr->rdata).tag != wanted_tag)
		return 0;
	return zw_records_add(keys, rr, e);
}

static int
sign_with_key(struct zw_cli *cli, struct zw_osig_params p,
    const struct zw_records *keys, struct zw_records *osigs)
{
	struct zw_key *signer = zw_cli_key(cli, key);
	int status = zw_key_unlock(&cli->ctx, signer, &cli->error);

	p.key = signer;
	p.secret = signer->secret;
	p.algorithm = signer->fields.algorithm;
	if (status == 0)
		status = zw_osig_sign(&cli->ctx, &p, keys, osigs, &cli->error);
	zw_key_free(signer);
	return status;
}

static int
sign_with_cert(struct zw_cli *cli, struct zw_osig_params p,
    const struct zw_records *keys, struct zw_records *osigs)
{
	static struct zw_certs certs;
	struct zw_secret *secret;
	int status;

	zw_cli_check(cli, zw_certs_load(&certs, cert, &cli->error));
	p.cert = certs.at;
	p.algorithm = p.algorithm != 0 ? p.algorithm : p.cert->algorithm;
	p.secret = secret = zw_cert_unlock(&cli->ctx, p.cert, p.algorithm,
	    cert_key, passphrase, &cli->error);
	status = secret != NULL ?
	    zw_osig_sign(&cli->ctx, &p, keys, osigs, &cli->error) :
	    -1;
	zw_secret_free(secret);
	return status;
}

int
main(int argc, const char **argv)
{
	struct zw_cli *cli = zw_cli_start(&command, argc, argv);
	int64_t now = cli->ctx.now;
	const struct zw_osig_params p = {
		.algorithm = (uint8_t)zw_cli_mnemonic("--algorithm", algorithm,
		    zw_algorithm_names, 0),
		.inception =
		    zw_cli_time(cli, "--inception", inception, now - ZW_HOUR),
		.expiration = zw_cli_time(cli, "--expiration", expiration,
		    now + DEFAULT_VALIDITY),
		.ttl = zw_cli_ttl("--ttl", ttl, -1),
	};
	static struct zw_records keys, osigs;
	const struct zw_entry_search search = { .all = tag != NULL,
		.sink = add_key,
		.arg = &keys };
	struct zw_buf text = { 0 };

	wanted_tag = zw_cli_number("--tag", tag, 0, UINT16_MAX, -1);
	check_signer();
	if (zw_same_file(cert_key, cli->output_path) ||
	    zw_same_file(passphrase, cli->output_path))
		zw_cli_misuse("-f: %s holds the signer's secret",
		    cli->output_path);
	zw_cli_open(cli);
	zw_cli_check(cli,
	    zw_entry_keys_read(&cli->ctx, &cli->input, &search, &cli->error));
	if (keys.count == 0)
		zw_cli_misuse(
		    "the input has no unrevoked zone key with the tag %s", tag);
	zw_cli_check(cli,
	    (key != NULL ? sign_with_key : sign_with_cert)(cli, p, &keys,
		&osigs));
	zw_records_print(&text, cli->style, &osigs);
	zw_cli_print(cli, &text);
	return zw_cli_finish(cli, ZW_EXIT_DONE);
}
