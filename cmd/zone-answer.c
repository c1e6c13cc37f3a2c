#include <unistd.h>

#include "base/file.h"
#include "cli/wire.h"
#include "serve/server.h"

static int tcp, print, de;
static char **queries;

static const struct poptOption options[] = {
	ZW_FLAG("tcp", 0, &tcp, "a stream of length-prefixed messages"),
	ZW_VALUES("query", 0, &queries, "'NAME TYPE'",
	    "ask this, with DO set; repeatable"),
	ZW_FLAG("de", 0, &de, "also set DE, for the IETF's DELEG"),
	ZW_FLAG("print", 0, &print, "write the responses as text"),
	POPT_TABLEEND,
};

static const struct zw_command command = {
	.name = "zone-answer",
	.operands = "ZONEFILE...",
	.summary = "Answers the DNS query on standard input, as the zones' "
		   "server would.",
	.example = "zone-answer --print --query 'www.example.test A' "
		   "example.signed",
	.traits = ZW_CLI_READS | ZW_CLI_WRITES | ZW_CLI_SORTS,
	.options = options,
};

static void
add_question(struct zw_cli *cli, struct zw_records *list, const char *text)
{
	struct zw_text rest = zw_text(text), name, type, more;
	uint8_t owner[ZW_NAME_MAX];
	struct zw_rr question = { owner, .rclass = ZW_CLASS_IN };

	if (!zw_text_word(&rest, &name) || !zw_text_word(&rest, &type) ||
	    zw_text_word(&rest, &more))
		zw_cli_misuse("--query: \"%s\" is not a name and a type", text);
	if (zw_name_parse_loose(owner, name, &cli->error) != 0)
		zw_cli_misuse("--query: %s", cli->error.text);
	if (!zw_type_parse(&cli->ctx.codes, type, &question.type))
		zw_cli_misuse("--query: \"%.*s\" is not a record type",
		    ZW_SHOW(type));
	zw_cli_check(cli, zw_records_add(list, &question, &cli->error));
}

static struct zw_server *
load_zones(struct zw_cli *cli)
{
	struct zw_error *e = &cli->error;
	static struct zw_server *server;

	server = zw_server_new(&cli->ctx, e);
	zw_cli_check(cli, server != NULL ? 0 : -1);
	for (size_t i = 0; i < cli->input.count; i++) {
		const struct zw_input one = zw_input_part(&cli->input, i);
		static struct zw_store *zone;

		zone = zw_cli_store(cli, &one, ZW_STORE_ZONE);
		if (zw_server_add(server, zone, e) != 0)
			zw_cli_misuse("%s: %s", zw_input_name(*one.paths),
			    e->text);
	}
	return server;
}

int
main(int argc, const char **argv)
{
	struct zw_cli *cli = zw_cli_start(&command, argc, argv);
	static struct zw_server_filter filter;
	static struct zw_records asked;

	for (char **text = queries; text != NULL && *text != NULL; text++)
		add_question(cli, &asked, *text);
	if (de && asked.count == 0)
		zw_cli_misuse("--de needs --query");
	if (asked.count > 1 && !tcp && !print)
		zw_cli_misuse("several responses need --tcp or --print");
	for (size_t i = 0; i < cli->input.count; i++)
		if (asked.count == 0 && zw_is_standard(cli->input.paths[i]))
			zw_cli_misuse("standard input is for the query: name "
				      "the zone files, or give --query");
	if (asked.count == 0 && isatty(STDIN_FILENO))
		zw_cli_misuse("will not read a binary query from a terminal: "
			      "give --query");
	(print ? zw_cli_open : zw_cli_open_binary)(cli);
	filter = (struct zw_server_filter){ &cli->ctx, load_zones(cli),
		&cli->out, tcp, print ? &cli->style : NULL };
	zw_cli_check(cli,
	    asked.count > 0 ?
		zw_server_ask(&filter, asked.at, asked.count,
		    ZW_EDNS_DO | (de ? zw_flag_bit(cli->ctx.codes.de) : 0),
		    &cli->error) :
		zw_server_serve(&filter, STDIN_FILENO, &cli->error));
	return zw_cli_finish(cli,
	    filter.unanswered > 0 ? ZW_EXIT_NO : ZW_EXIT_DONE);
}
