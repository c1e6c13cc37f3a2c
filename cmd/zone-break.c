#include "breaker/breaker.h"
#include "cli/cli.h"
#include "zone/write.h"

static char *fault, *at, *key_dir;
static int list;

static const struct poptOption options[] = {
	ZW_PATH("fault", 0, &fault, "NAME", "the rule to break"),
	ZW_PATH("at", 0, &at, "'NAME TYPE'",
	    "where (default: the first place that fits)"),
	ZW_PATH("key-dir", 'K', &key_dir, "DIR",
	    "the zone's keys, to sign what changes"),
	ZW_FLAG("list", 0, &list, "show the faults, and what resolvers say"),
	POPT_TABLEEND,
};

static const struct zw_command command = {
	.name = "zone-break",
	.operands = "--fault NAME [FILE...]",
	.summary = "Breaks one rule in a signed zone, to test validators.",
	.example =
	    "zone-break --fault signature-expired -K keys example.signed",
	.traits = ZW_CLI_FILTER | ZW_CLI_SECRETS,
	.options = options,
};

/* Reads --at, with NAME as the room for its name. */
static void
parse_place(struct zw_cli *cli, struct zw_break_params *params, uint8_t *name)
{
	struct zw_text rest = zw_text(at), owner, type;

	if (!zw_text_word(&rest, &owner))
		zw_cli_misuse("--at takes a name, and perhaps a type");
	if (zw_name_parse_loose(name, owner, &cli->error) != 0)
		zw_cli_misuse("--at: %s", cli->error.text);
	params->name = name;
	if (zw_text_word(&rest, &type) &&
	    (!zw_type_parse(&cli->ctx.codes, type, &params->type) ||
		params->type == 0))
		zw_cli_misuse("--at: %.*s is no type", ZW_SHOW(type));
	if (zw_text_word(&rest, &type))
		zw_cli_misuse("--at takes one name and one type");
}

/* The zone, after a comment with the question that shows its fault. */
static int
write_zone(struct zw_cli *cli, const struct zw_store *zone,
    struct zw_style style, const struct zw_test_question *q)
{
	struct zw_error *e = &cli->error;
	struct zw_buf line = { 0 };
	const char *text;
	int status = -1;

	zw_putf(&line, "; zone-break: %s\t%s\t%s\t", fault, ZW_NAME(q->name),
	    ZW_TYPE(&cli->ctx.codes, q->type));
	zw_put_expectation(&line, &q->expected);
	text = zw_buf_text(&line);
	if (zw_buf_check(&line, e) == 0 &&
	    zw_write_mark(&cli->out, ZW_MARK_BEGIN, e) == 0 &&
	    zw_write_mark(&cli->out, text, e) == 0 &&
	    zw_store_write(zone, style, &cli->out, e) == 0)
		status = zw_write_mark(&cli->out, ZW_MARK_END, e);
	zw_buf_free(&line);
	return status;
}

static int
break_zone(struct zw_cli *cli, const struct zw_break_params *params)
{
	static struct zw_keyring ring;
	static struct zw_store *zone;
	struct zw_test_question question;
	struct zw_edit edit;
	int status;

	zone = zw_cli_store(cli, &cli->input, ZW_STORE_ZONE);
	if (key_dir != NULL)
		zw_cli_check(cli,
		    zw_keyring_scan(&ring, &cli->ctx, key_dir, zone->apex,
			&cli->error));
	zw_break_open(&edit, zone, &ring);
	zw_break_apply(&edit, params, &question);
	if ((status = zw_edit_check(&edit, &cli->error)) == 0)
		status = write_zone(cli, edit.zone, zw_cli_zone_style(cli),
		    &question);
	else if (edit.lacks_secret && key_dir == NULL)
		zw_error_set(&cli->error, NULL, "%s: give its folder with -K",
		    edit.error.text);
	zw_edit_close(&edit);
	zw_keyring_free(&ring);
	return status;
}

int
main(int argc, const char **argv)
{
	struct zw_cli *cli = zw_cli_start(&command, argc, argv);
	struct zw_break_params params = { 0 };
	struct zw_buf text = { 0 };
	uint8_t name[ZW_NAME_MAX];

	if (list) {
		if (fault != NULL || at != NULL || cli->count > 0)
			zw_cli_misuse("--list takes no fault, place or file");
		zw_cli_open(cli);
		zw_breaks_print(&text);
		zw_cli_print(cli, &text);
		return zw_cli_finish(cli, ZW_EXIT_DONE);
	}
	if (fault == NULL)
		zw_cli_misuse("name a fault with --fault; --list shows them");
	if ((params.fault = zw_break_find(fault)) == NULL)
		zw_cli_misuse("there is no fault \"%s\"; --list shows them",
		    fault);
	if (at != NULL)
		parse_place(cli, &params, name);
	zw_cli_open(cli);
	return zw_cli_finish(cli, break_zone(cli, &params));
}
