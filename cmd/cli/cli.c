/* The common options, and the start of a command. */
#include <assert.h>
#include <errno.h>
#include <time.h>

#include "cli/process.h"
#include "keys/algorithm.h"

#define TRAIT_TABLES 4
#define JITTER_ADVICE "what BIND calls -j is --jitter here"

static const struct zw_command *running;

static struct {
	char *origin, *output, *now, *jobs, *memory;
	char **codes, **allowed;
	int no_include, generic, generic_all, quiet, verbose, help, version;
} given;

/* These have no descriptions, so that --help only lists them. */
static const struct poptOption by_trait[TRAIT_TABLES][3] = {
	{ ZW_VALUE("origin", 'o', &given.origin, "NAME", NULL),
	    ZW_FLAG("no-include", 0, &given.no_include, NULL) },
	{ ZW_PATH("output", 'f', &given.output, "FILE", NULL) },
	{ ZW_FLAG("generic", 0, &given.generic, NULL),
	    ZW_FLAG("generic-all", 0, &given.generic_all, NULL) },
	{ ZW_VALUE("jobs", 'j', &given.jobs, "N", NULL),
	    ZW_VALUE("memory", 0, &given.memory, "SIZE", NULL) },
};

static const struct poptOption for_rules[] = {
	ZW_VALUES("allow", 0, &given.allowed, "RULE", NULL),
	POPT_TABLEEND,
};

static const struct poptOption for_all[] = {
	ZW_VALUE("now", 0, &given.now, "TIME", NULL),
	ZW_VALUES("code", 0, &given.codes, "NAME=N", NULL),
	ZW_FLAG("quiet", 'q', &given.quiet, NULL),
	ZW_FLAG("verbose", 'v', &given.verbose, NULL),
	ZW_FLAG("help", 'h', &given.help, NULL),
	ZW_FLAG("version", 'V', &given.version, NULL),
	POPT_TABLEEND,
};

/* Appends TABLE and those in it.  For a path, popt will return 1 + its row. */
static size_t
append_table(size_t count, const struct poptOption *table)
{
	for (; table->arg != NULL; table++) {
		if (table->longName == NULL) {
			count = append_table(count, table->arg);
			continue;
		}
		assert(count < ZW_OPTIONS_MAX);
		zw_cli_options[count] = *table;
		zw_cli_options[count].val =
		    table->val != 0 ? (int)count + 1 : 0;
		count++;
	}
	return count;
}

static const struct poptOption *
gather_options(const struct zw_command *command)
{
	size_t count = append_table(0, command->options);

	if (command->rules != 0)
		count = append_table(count, for_rules);
	for (unsigned i = 0; i < TRAIT_TABLES; i++)
		if ((command->traits & 1U << i) != 0)
			count = append_table(count, by_trait[i]);
	append_table(count, for_all);
	return zw_cli_options;
}

static void
parse(const struct poptOption *options, int argc, const char **argv)
{
	static poptContext context; /* It owns the operands. */
	bool seen[ZW_OPTIONS_MAX] = { false };
	int code = 0;

	errno = 0;
	context = poptGetContext(NULL, argc, argv, options, 0);
	while (context != NULL && (code = poptGetNextOpt(context)) > 0) {
		if (seen[code - 1])
			zw_cli_misuse("--%s can be given only once",
			    options[code - 1].longName);
		seen[code - 1] = true;
	}
	/* popt drops what it has no memory for, and does not say so. */
	if (context == NULL || errno == ENOMEM)
		zw_cli_misuse("out of memory");
	if (code != -1)
		zw_cli_misuse("%s: %s; see %s --help",
		    poptBadOption(context, POPT_BADOPTION_NOALIAS),
		    poptStrerror(code), running->name);
	zw_cli.operands = poptGetArgs(context);
	while (zw_cli.operands != NULL && zw_cli.operands[zw_cli.count] != NULL)
		zw_cli.count++;
}

static noreturn void
inform(const struct poptOption *options)
{
	struct zw_buf text = { 0 };

	if (given.help)
		zw_help_print(&text, running, options);
	else
		zw_putf(&text, "%s (Zonewright) %s\n", running->name,
		    ZW_VERSION);
	zw_cli_open(&zw_cli);
	zw_cli_print(&zw_cli, &text);
	exit(zw_cli_finish(&zw_cli, ZW_EXIT_DONE));
}

static void
set_codes(struct zw_codes *codes)
{
	const char *preset = getenv("ZONEWRIGHT_CODES");
	struct zw_error cause;

	if (preset != NULL && preset[0] != '\0' &&
	    zw_codes_parse(codes, zw_text(preset), &cause) != 0)
		zw_cli_misuse("ZONEWRIGHT_CODES: %s", cause.text);
	for (char **list = given.codes; list != NULL && *list != NULL; list++)
		if (zw_codes_parse(codes, zw_text(*list), &cause) != 0)
			zw_cli_misuse("--code: %s", cause.text);
	if (zw_codes_check(codes, &cause) != 0)
		zw_cli_misuse("%s: %s",
		    given.codes != NULL ? "--code" : "ZONEWRIGHT_CODES",
		    cause.text);
}

static void
waive(struct zw_ctx *ctx, const char *name)
{
	enum zw_code rule = zw_rule_find(zw_text(name), running->rules);
	struct zw_error known = { "" };

	if (rule != ZW_E_OTHER) {
		ctx->waived[rule] = true;
		return;
	}
	for (; rule < ZW_CODES; rule++)
		if (zw_rule_is(rule, running->rules))
			zw_error_set(&known, NULL, "%s %s", known.text,
			    zw_rule_name(rule));
	zw_cli_misuse("--allow: \"%s\" is none of:%s", name, known.text);
}

static unsigned
choose_jobs(const struct zw_ctx *ctx)
{
	unsigned cores = zw_usable_cores();
	uint32_t jobs;

	if (given.jobs == NULL)
		return cores;
	if (zw_number_parse(zw_text(given.jobs), UINT32_MAX, &jobs) &&
	    jobs > ZW_JOBS_MAX)
		zw_cli_misuse(
		    "-j is the number of workers, up to %d; " JITTER_ADVICE,
		    ZW_JOBS_MAX);
	jobs = (uint32_t)zw_cli_number("-j", given.jobs, 1, ZW_JOBS_MAX, 1);
	if (jobs > ZW_MAX(4 * cores, 16))
		zw_warn(ctx, ZW_RULE_JOBS, NULL,
		    "-j starts %" PRIu32 " workers on %u cores; " JITTER_ADVICE,
		    jobs, cores);
	return jobs;
}

static void
set_context(struct zw_ctx *ctx)
{
	static struct zw_budget budget;

	ctx->now = zw_cli_time(&zw_cli, "--now", given.now, ctx->now);
	set_codes(&ctx->codes);
	for (char **rule = given.allowed; rule != NULL && *rule != NULL; rule++)
		waive(ctx, *rule);
	if ((running->traits & ZW_CLI_SORTS) != 0)
		ctx->jobs = choose_jobs(ctx);
	budget.total = zw_cli_size("--memory", given.memory,
	    zw_usable_memory(ctx->jobs) / 2);
	ctx->budget = &budget;
	ctx->progress = zw_messages_progress;
	ctx->prompt = zw_messages_prompt;
}

struct zw_cli *
zw_cli_start(const struct zw_command *command, int argc, const char **argv)
{
	const struct poptOption *options = gather_options(command);
	static uint8_t origin[ZW_NAME_MAX];

	zw_cli.command = running = command;
	zw_cli.ctx = zw_ctx_default(time(NULL));
	zw_cli.ctx.report = zw_messages_report;
	zw_process_start(command, &zw_cli.out, zw_cli.locks);
	zw_messages_start(command->name, false, false);
	parse(options, argc, argv);
	if (given.help || given.version)
		inform(options);
	zw_messages_start(command->name, given.quiet, given.verbose);
	set_context(&zw_cli.ctx);
	zw_crypto_start();
	zw_cli.quiet = given.quiet;
	zw_cli.verbose = given.verbose;
	zw_cli.ctx.live_clock = given.now == NULL;
	zw_cli.output_path = given.output;
	zw_cli.style.codes = &zw_cli.ctx.codes;
	zw_cli.style.form = given.generic_all ? ZW_FORM_GENERIC_ALL :
	    given.generic		      ? ZW_FORM_GENERIC :
						ZW_FORM_NATIVE;
	zw_cli.input.no_include = given.no_include;
	if (given.origin != NULL)
		zw_cli.input.origin = zw_cli_name(origin, "-o", given.origin);
	zw_cli_set_input(&zw_cli, 0);
	return &zw_cli;
}

void
zw_cli_set_input(struct zw_cli *c, size_t first)
{
	static const char *const standard[] = { "-" };

	if (c->count > first)
		zw_cli_set_paths(&c->input, c->operands + first,
		    c->count - first);
	else
		zw_cli_set_paths(&c->input, standard, 1);
}
