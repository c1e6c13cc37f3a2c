#include <unistd.h>

#include "base/same.h"
#include "cli/planning.h"
#include "cli/signing.h"
#include "dnssec/zonemd.h"
#include "state/version.h"

static struct {
	char **keys, **zonemd;
	char *dnskey_ttl, *inception, *expiration, *jitter;
	char *serial, *refresh, *max_shrink;
	int no_ksk, cds, no_cds, verify, plain_crypto, full;
} given;

static struct zw_sign_input input;

const struct poptOption zw_signing_options[] = {
	ZW_VALUES("key", 'k', &given.keys, "KEY",
	    "sign with this key and publish it"),
	ZW_PATH("key-dir", 'K', &input.key_dir, "DIR",
	    "use the zone's keys there, by their times"),
	ZW_TABLE(zw_policy_options),
	ZW_VALUE("expiration", 0, &given.expiration, "TIME",
	    "when the signatures end (+30d)"),
	ZW_PATH("previous", 0, &input.previous_path, "FILE",
	    "the last version, if -f does not replace it"),
	ZW_VALUES("zonemd", 0, &given.zonemd, "[=HASH]",
	    "a zone digest: sha384, sha512 or none"),
	ZW_VALUE("inception", 0, &given.inception, "TIME", NULL),
	ZW_VALUE("jitter", 0, &given.jitter, "DURATION", NULL),
	ZW_PATH("ledger", 0, &input.ledger_path, "FILE", NULL),
	ZW_FLAG("full", 0, &given.full, NULL),
	ZW_VALUE("refresh", 0, &given.refresh, "DURATION", NULL),
	ZW_VALUE("serial", 0, &given.serial, "POLICY", NULL),
	ZW_VALUE("max-shrink", 0, &given.max_shrink, "PERCENT", NULL),
	ZW_FLAG("cds", 0, &given.cds, NULL),
	ZW_FLAG("no-cds", 0, &given.no_cds, NULL),
	ZW_FLAG("no-ksk", 0, &given.no_ksk, NULL),
	ZW_PATH("keyset", 0, &input.keyset_path, "PATH", NULL),
	ZW_VALUES("ref-key", 0, &input.ref_keys, "KEY", NULL),
	ZW_VALUE("dnskey-ttl", 0, &given.dnskey_ttl, "TTL", NULL),
	ZW_FLAG("verify", 0, &given.verify, NULL),
	ZW_FLAG("plain-crypto", 0, &given.plain_crypto, NULL),
	POPT_TABLEEND,
};

void
zw_cli_complete_zonemd(int argc, const char **argv)
{
	for (int i = 1; i < argc && strcmp(argv[i], "--") != 0; i++)
		if (strcmp(argv[i], "--zonemd") == 0)
			argv[i] = "--zonemd=sha384";
}

static unsigned
parse_zonemd(char **texts)
{
	static const struct zw_mnemonic names[] = { { ZW_ZONEMD_SHA384,
							"sha384" },
		{ ZW_ZONEMD_SHA384, "sha-384" }, { ZW_ZONEMD_SHA512, "sha512" },
		{ ZW_ZONEMD_SHA512, "sha-512" }, { 0, NULL } };
	unsigned hashes = 0;
	uint32_t hash;

	for (char **text = texts; text != NULL && *text != NULL; text++) {
		if (!zw_mnemonic_parse(names, zw_text(*text), ZW_ZONEMD_HASHES,
			&hash) ||
		    hash == 0)
			zw_cli_misuse(
			    "--zonemd: \"%s\" is not sha384 or sha512", *text);
		hashes |= 1U << hash;
	}
	return hashes;
}

static void
parse_serial(struct zw_sign_params *o, const char *text)
{
	static const char *const policies[] = { [ZW_SERIAL_KEEP] = "keep",
		[ZW_SERIAL_INCREMENT] = "increment",
		[ZW_SERIAL_DATE] = "date",
		[ZW_SERIAL_UNIXTIME] = "unixtime" };

	if (text == NULL)
		return;
	for (o->serial_policy = ZW_SERIAL_KEEP;
	     o->serial_policy < ZW_SERIAL_GIVEN; o->serial_policy++)
		if (zw_text_is(zw_text(text), policies[o->serial_policy]))
			return;
	if (!zw_number_parse(zw_text(text), UINT32_MAX, &o->serial))
		zw_cli_misuse("--serial: \"%s\" is not keep, increment, date, "
			      "unixtime or a 32-bit number",
		    text);
}

static double
parse_percent(const char *text)
{
	char *end;
	double percent = strtod(text, &end);

	if (!zw_is_digit(text[0]) ||
	    (size_t)(end - text) != strspn(text, "0123456789.") ||
	    percent > 100 || (end[0] != '\0' && strcmp(end, "%") != 0))
		zw_cli_misuse(
		    "--max-shrink: \"%s\" is not a percentage from 0 to 100",
		    text);
	return percent;
}

void
zw_cli_sign_choices(struct zw_sign_params *o, char **zonemd, const char *serial,
    const char *max_shrink)
{
	o->zonemd = parse_zonemd(zonemd);
	parse_serial(o, serial);
	if (max_shrink != NULL)
		o->max_shrink = parse_percent(max_shrink);
}

/* An operand that is named like a key is one. */
static const char **
sort_operands(struct zw_cli *cli)
{
	size_t nkeys = 0, files = 0;
	static const char **keys;

	while (given.keys != NULL && given.keys[nkeys] != NULL)
		nkeys++;
	keys = zw_alloc(nkeys + cli->count + 1, sizeof(*keys), &cli->error);
	if (keys == NULL)
		zw_cli_misuse("out of memory");
	for (size_t i = 0; i < nkeys; i++)
		keys[i] = given.keys[i];
	for (size_t i = 0; i < cli->count; i++) {
		const char *operand = cli->operands[i];

		if (zw_is_key_path(operand, "")) {
			keys[nkeys++] = operand;
		} else {
			cli->operands[i] = cli->operands[files];
			cli->operands[files++] = operand;
		}
	}
	cli->count = files;
	zw_cli_set_input(cli, 0);
	return keys;
}

struct zw_cli *
zw_cli_sign_start(const struct zw_command *command, int argc, const char **argv,
    struct zw_sign_params *o)
{
	struct zw_cli *cli;

	zw_cli_complete_zonemd(argc, argv);
	cli = zw_cli_start(command, argc, argv);
	cli->ctx.plain_crypto = given.plain_crypto;
	zw_sign_params_init(o, cli->ctx.now);
	input.keys = sort_operands(cli);
	o->add_keys = input.key_dir != NULL;
	o->no_ksk = given.no_ksk;
	o->cds = given.cds;
	o->verify = given.verify;
	o->dnskey_ttl = zw_cli_ttl("--dnskey-ttl", given.dnskey_ttl, ZW_UNSET);
	o->inception =
	    zw_cli_time(cli, "--inception", given.inception, o->inception);
	o->expiration =
	    zw_cli_time(cli, "--expiration", given.expiration, o->expiration);
	o->jitter = (uint32_t)zw_cli_duration("--jitter", given.jitter, 0);
	o->refresh = zw_cli_duration("--refresh", given.refresh, ZW_UNSET);
	o->no_zonemd = given.zonemd != NULL && given.zonemd[1] == NULL &&
	    zw_text_is(zw_text(given.zonemd[0]), "none");
	zw_cli_sign_choices(o, o->no_zonemd ? NULL : given.zonemd, given.serial,
	    given.max_shrink);
	return cli;
}

static void
check_options(bool replaces)
{
	bool keyset = input.keyset_path != NULL,
	     previous = input.previous_path != NULL || replaces;

	if (input.keys[0] == NULL && input.key_dir == NULL &&
	    input.ref_keys == NULL)
		zw_cli_misuse("no keys: give -k KEY or -K DIR");
	if (!previous && (given.refresh != NULL || given.max_shrink != NULL))
		zw_cli_misuse("%s needs --previous or -f",
		    given.refresh != NULL ? "--refresh" : "--max-shrink");
	if (!previous && input.ledger_path != NULL)
		zw_cli_misuse("--ledger needs --previous or -f");
	zw_cli_exclusive("--cds", given.cds, "--no-cds", given.no_cds);
	zw_cli_exclusive("--keyset", keyset, "--cds", given.cds);
	zw_cli_exclusive("--keyset", keyset, "--dnskey-ttl",
	    given.dnskey_ttl != NULL);
	zw_cli_exclusive("--keyset", keyset, "--no-ksk", given.no_ksk);
	zw_cli_exclusive("--fragment", input.fragment, "--keyset", keyset);
	zw_cli_exclusive("--fragment", input.fragment, "--previous", previous);
	zw_cli_exclusive("--fragment", input.fragment, "--zonemd",
	    given.zonemd != NULL);
	zw_cli_exclusive("--fragment", input.fragment, "--serial",
	    given.serial != NULL);
}

/* Gives P what the policy says, wherever no option has spoken. */
static void
follow_policy(struct zw_sign_params *p, int64_t now)
{
	const struct zw_sign_params asked = *p;
	int64_t validity;

	zw_sign_params_follow(p, input.policy, now);
	if (given.expiration != NULL)
		p->keyset_expiration = p->expiration = asked.expiration;
	validity = p->expiration - now;
	if (given.refresh != NULL || p->refresh >= validity)
		p->refresh = asked.refresh;
	if (given.jitter != NULL || p->jitter + p->refresh >= validity)
		p->jitter = asked.jitter;
	if (given.jitter != NULL && given.expiration != NULL)
		p->keyset_expiration = ZW_UNSET;
	if (given.dnskey_ttl != NULL)
		p->dnskey_ttl = asked.dnskey_ttl;
	if (asked.chain != ZW_CHAIN_NONE && asked.chain != p->chain) {
		p->chain = asked.chain;
		p->iterations = p->salt_len = ZW_UNSET;
	}
	if (asked.opt_out || asked.chain != ZW_CHAIN_NONE)
		p->opt_out = asked.opt_out;
	if (asked.iterations != ZW_UNSET)
		p->iterations = asked.iterations;
}

/* Gives P what the previous zone has, wherever no option has spoken. */
static int
follow_previous(struct zw_sign_params *p, int64_t now, struct zw_error *e)
{
	const struct zw_sign_params asked = *p;

	/*
	 * Nothing says how often this job runs.  A signature stays only in the
	 * first third of its life, so the run after this one is still in time.
	 */
	if (input.previous_path == NULL && p->refresh == ZW_UNSET &&
	    p->expiration > now)
		p->refresh =
		    (p->expiration - ZW_MAX(p->inception, now)) * 2 / 3;
	if (given.zonemd == NULL && p->zonemd == 0)
		zw_sign_params_keep_zonemd(p);
	if (given.cds || given.no_cds || p->keyset != NULL || p->signature_only)
		return 0;
	if (zw_sign_params_keep_cds(p, &input.ring, input.zone, e) != 0)
		return -1;
	if (input.policy != NULL) {
		p->cds_digests = asked.cds_digests;
		p->cdnskey = asked.cdnskey;
	}
	return 0;
}

static int
run_engine(struct zw_cli *cli, const struct zw_sign_params *params,
    struct zw_sign_result *r)
{
	if (input.replaced_path != NULL)
		return zw_sign_replacement(&input.ring, input.zone, params,
		    &cli->out, r, &cli->error);
	return (input.fragment ? zw_sign_fragment : zw_sign_zone)(&input.ring,
	    input.zone, params, &cli->out, r, &cli->error);
}

static int
sign(struct zw_cli *cli, struct zw_sign_params *params,
    struct zw_sign_result *r)
{
	const char *zone;

	if (input.policy != NULL)
		follow_policy(params, cli->ctx.now);
	params->form =
	    (input.fragment ? cli->style : zw_cli_zone_style(cli)).form;
	params->previous = input.previous.zone;
	params->previous_passed = input.previous.has_passed && !given.full;
	params->keyset = input.keyset_path != NULL ? &input.keyset : NULL;
	params->must_last = input.replaced_path != NULL;
	if ((params->previous != NULL &&
		follow_previous(params, cli->ctx.now, &cli->error) != 0) ||
	    run_engine(cli, params, r) != 0)
		return -1;
	zone = ZW_NAME(input.ring.apex);
	if (r->put_off)
		zw_reportf(&cli->ctx, ZW_LEVEL_ERROR, ZW_E_STEP, NULL,
		    "%s: this step is put off, and the zone is signed with its "
		    "previous keys",
		    zone);
	if (r->changed)
		zw_note(&cli->ctx,
		    "%s: %" PRIu64 " records, %" PRIu64
		    " new signatures, %" PRIu64 " reused",
		    zone, r->counts.records, r->counts.made, r->counts.reused);
	else
		zw_note(&cli->ctx,
		    "%s: nothing has changed, and nothing is due", zone);
	return 0;
}

int
zw_cli_sign(struct zw_cli *cli, struct zw_sign_params *params, bool fragment)
{
	struct zw_sign_result result;
	bool failed;

	input.fragment = fragment;
	input.signature_only = params->signature_only;

	zw_cli_check_ledger(cli, input.ledger_path);
	/* The key set alone needs no input. */
	if (fragment && params->add_keys && cli->count == 0) {
		cli->input.may_be_empty = true;
		cli->input.count = isatty(STDIN_FILENO) ? 0 : 1;
	}
	zw_cli_open(cli);
	if (!fragment && zw_output_is_file(&cli->out)) {
		input.replaced_path = cli->output_path;
		zw_cli_update(cli, cli->output_path);
	}
	check_options(input.replaced_path != NULL);
	failed = zw_sign_input_load(&input, &cli->ctx, cli->input,
		     &cli->error) != 0 ||
	    sign(cli, params, &result) != 0;
	zw_sign_input_free(&input);
	/* Against any other previous zone, the serial may still fall short. */
	if (!failed && input.replaced_path != NULL &&
	    input.previous_path != NULL &&
	    !zw_same_file(input.previous_path, input.replaced_path))
		zw_replacement_review(&cli->ctx, input.replaced_path,
		    cli->out.temporary);
	if (!failed)
		return zw_cli_finish(cli,
		    result.put_off ? ZW_EXIT_NO : ZW_EXIT_DONE);
	zw_report(&cli->ctx, ZW_LEVEL_ERROR, &cli->error);
	return zw_cli_withhold(cli,
	    cli->error.code == ZW_RULE_SHRUNK || cli->error.code == ZW_E_STEP ?
		ZW_EXIT_NO :
		ZW_EXIT_TROUBLE);
}
