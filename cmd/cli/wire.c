#include "cli/wire.h"

#include <unistd.h>

#include "base/file.h"

void
zw_cli_open_binary(struct zw_cli *cli)
{
	zw_cli_open(cli);
	if (isatty(cli->out.fd))
		zw_cli_misuse("will not write binary data to a terminal: give "
			      "-f FILE, or use a pipe");
}

void
zw_cli_messages(struct zw_cli *cli, struct zw_stream *in, bool framed)
{
	if (cli->count > 1)
		zw_cli_misuse("give one file of messages, not %zu", cli->count);
	zw_cli_check(cli,
	    zw_stream_load(in, cli->input.paths[0], framed, &cli->error));
	/* The messages may have been slow to come down a pipe. */
	zw_tick(&cli->ctx);
}

struct zw_bytes
zw_cli_request(struct zw_cli *cli, struct zw_stream *file, const char *path)
{
	if (path == NULL)
		return (struct zw_bytes){ 0 };
	if (zw_is_standard(path) && zw_is_standard(cli->input.paths[0]))
		zw_cli_misuse("the request and the response cannot both be "
			      "standard input");
	zw_cli_check(cli,
	    zw_stream_load_one(file, &cli->ctx.codes, path, &cli->error));
	if ((file->message.flags & ZW_HEADER_QR) != 0)
		zw_cli_misuse("--request: %s is a response", file->name);
	return file->message.wire;
}
