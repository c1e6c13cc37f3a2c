/* The stand-in for BIND's dnssec-signzone; see zonewright-migrating(7). */
#include <stdio.h>
#include <time.h>

#include "base/file.h"
#include "compat/options.h"
#include "publish/release.h"

static const struct zw_command command = {
	.name = "dnssec-signzone",
	.traits = ZW_CLI_SORTS | ZW_CLI_SECRETS,
	.options = (const struct poptOption[]){ POPT_TABLEEND },
};

struct run {
	struct zw_signzone_options o;
	struct zw_cli *cli;
	struct zw_store *zone;
	struct zw_signzone_keys keys;
	struct zw_release release;
	struct zw_buf summary;
	double started, signing;
};

static double
seconds(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static int
load(struct run *r, struct zw_error *e)
{
	struct zw_signzone_options *o = &r->o;
	const struct zw_input in = { &o->input, .count = 1,
		.origin = o->origin };

	r->zone = o->raw_input ?
	    zw_raw_load(&r->cli->ctx, o->input, o->origin, e) :
	    zw_store_load(&r->cli->ctx, &in, ZW_STORE_ZONE, e);
	if (r->zone == NULL)
		return -1;
	if (r->zone->rclass != o->rclass)
		return zw_fail(e, "%s is of another class: give it with -c",
		    o->input);
	if (zw_signzone_edit(&r->zone, &o->params, e) != 0 ||
	    zw_signzone_find_keys(&r->keys, r->zone, &o->params, e) != 0)
		return -1;
	return zw_signzone_settle(&o->signing, r->zone, &r->keys.ring,
	    &o->params, e);
}

static int
sign(struct run *r, struct zw_error *e)
{
	const struct zw_signzone_options *o = &r->o;
	struct zw_output *out = &r->cli->out;
	struct zw_release *release = &r->release;
	const bool converts = o->raw_output || o->dnssec_only;
	const bool reads_back = converts || !o->unverified;

	*release = (struct zw_release){ &r->cli->ctx,
		.out = converts ? NULL : out, .path = "the signed zone" };
	r->signing = seconds();
	if ((reads_back ? zw_release_sign(release, &r->keys.ring, r->zone,
			      o->signing, e) :
			  zw_sign_zone(&r->keys.ring, r->zone, &o->signing, out,
			      &release->signing, e)) != 0)
		return -1;
	r->signing = seconds() - r->signing;
	if ((!o->unverified &&
		zw_signzone_verify(release, &o->params, &r->summary, e) != 0) ||
	    zw_signzone_write_sets(&r->keys, r->zone, &o->params, o->keyset,
		e) != 0)
		return -1;
	if (reads_back && !converts)
		return zw_release_publish(release, e);
	if ((o->raw_output &&
		zw_raw_write(release->zone, &o->header, out, e) != 0) ||
	    (!o->raw_output && converts &&
		zw_signzone_write_dnssec(release->zone, o->params.smart, out,
		    e) != 0))
		return -1;
	return zw_output_commit(out, e);
}

static int
tell(struct run *r, struct zw_error *e)
{
	const struct zw_sign_counts *counts = &r->release.signing.counts;
	FILE *to = zw_is_standard(r->o.output) ? stderr : stdout;

	if (!r->o.quiet)
		(void)fputs(zw_buf_text(&r->summary), to);
	if (to == stdout)
		(void)puts(r->o.output);
	if (r->o.statistics)
		(void)fprintf(to,
		    "Signatures generated:               %10" PRIu64 "\n"
		    "Signatures retained:                %10" PRIu64 "\n"
		    "Signing time in seconds:            %10.3f\n"
		    "Signatures per second:              %10.3f\n"
		    "Runtime in seconds:                 %10.3f\n",
		    counts->made, counts->reused, r->signing,
		    (double)counts->made / r->signing, seconds() - r->started);
	return fflush(stdout) == 0 ?
	    0 :
	    zw_fail_errno(e, "cannot write standard output");
}

int
main(int argc, char **argv)
{
	static struct run r;
	struct zw_error e;
	int status = zw_signzone_parse(&r.o, argc, argv, time(NULL), &e);
	const char *common[] = { command.name,
		r.o.quiet	? "-q" :
		    r.o.verbose ? "-v" :
				  "--",
		NULL };

	if (status > 0)
		return ZW_EXIT_DONE;
	r.started = seconds();
	r.cli = zw_cli_start(&command, 2, common);
	if (r.o.jobs > 0)
		r.cli->ctx.jobs = r.o.jobs;
	r.cli->out.of_records = !r.o.raw_output;
	if (status != 0 || load(&r, &e) != 0 ||
	    zw_output_open(&r.cli->out, r.o.output, &e) != 0 ||
	    sign(&r, &e) != 0 || tell(&r, &e) != 0)
		status = zw_fail_within(&e, "fatal");
	zw_keyring_free(&r.keys.ring);
	zw_store_free(r.zone);
	zw_release_reset(&r.release);
	zw_buf_free(&r.summary);
	if (status == 0)
		return zw_cli_finish(r.cli, ZW_EXIT_DONE);
	zw_report(&r.cli->ctx, ZW_LEVEL_ERROR, &e);
	return zw_cli_withhold(r.cli, ZW_SIGNZONE_FAILED);
}
