#include <ctype.h>

#include "base/file.h"
#include "publish/queries.h"

#define HOST_CHARACTERS \
	"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.:%_-"

int
zw_query_target_check(const char *target, struct zw_error *e)
{
	const char *rest = target + strspn(target, HOST_CHARACTERS);
	uint32_t port;

	if (rest == target ||
	    (rest[0] != '\0' &&
		(rest[0] != '@' ||
		    !zw_number_parse(zw_text(rest + 1), UINT16_MAX, &port) ||
		    port == 0)))
		return zw_fail(e, "\"%s\" is not ADDRESS or ADDRESS@PORT",
		    target);
	return 0;
}

/*
 * dig splits a line at blanks, and takes a word that starts with a sign for an
 * option.
 */
static void
put_name(struct zw_buf *b, const uint8_t *name)
{
	zw_puts(b, name[0] == 0 ? "." : "");
	for (const uint8_t *label = name; label[0] != 0;
	     label = zw_name_parent(label)) {
		for (size_t i = 1; i <= label[0]; i++)
			if (isascii(label[i]) &&
			    (isalnum(label[i]) || label[i] == '_' ||
				(label[i] == '-' && i > 1)))
				zw_put8(b, label[i]);
			else
				zw_putf(b, "\\%03u", label[i]);
		zw_put8(b, '.');
	}
}

static void
put_target(struct zw_buf *b, const char *target)
{
	const int len = (int)strcspn(target, "@");

	zw_putf(b, "@%.*s ", len, target);
	if (target[len] != '\0')
		zw_putf(b, "-p %s ", target + len + 1);
}

/* A server is a TARGET, or else has that NAME. */
static void
ask_server(struct zw_buf *b, const uint8_t *zone, const char *target,
    const uint8_t *name)
{
	for (const char *const *type =
		 (const char *const[]){ "SOA", "DNSKEY", NULL };
	     *type != NULL; type++) {
		if (target != NULL) {
			put_target(b, target);
		} else {
			zw_put8(b, '@');
			put_name(b, name);
			zw_put8(b, ' ');
		}
		put_name(b, zone);
		zw_putf(b, " %s +dnssec +norecurse +tries=2 +timeout=2\n",
		    *type);
	}
}

static void
ask_resolver(struct zw_buf *b, const uint8_t *zone, const char *target)
{
	if (target != NULL)
		put_target(b, target);
	put_name(b, zone);
	zw_puts(b, " DS +dnssec +tries=2 +timeout=2\n");
}

struct reading {
	struct zw_buf *names;
	const uint8_t *zone;
	bool is_done;
};

/* Our file is sorted, so reading ends where the apex does. */
static int
take_ns(void *arg, const struct zw_rr *rr, struct zw_error *e)
{
	struct reading *r = arg;

	if ((r->is_done = !zw_name_equal(rr->owner, r->zone)))
		return zw_fail(e, "done");
	if (rr->type == ZW_NS)
		zw_put_bytes(r->names, rr->rdata);
	return 0;
}

int
zw_name_servers_read(struct zw_buf *names, const struct zw_ctx *ctx,
    const char *file, const uint8_t *zone, struct zw_error *e)
{
	const struct zw_ctx silent = { .now = ctx->now,
		.codes = ctx->codes,
		.jobs = 1 };
	const struct zw_input in = { &file, NULL, 1, zone, .no_include = true };
	struct reading r = { names, zone };

	if (zw_file_size(file) < 0)
		return zw_fail(e,
		    "%s is not there, so its name servers are not known", file);
	return zw_read(&silent, &in, take_ns, &r, e) != 0 && !r.is_done ?
	    -1 :
	    zw_buf_check(names, e);
}

static int
ask_name_servers(struct zw_buf *b, const struct zw_ctx *ctx, const char *out,
    const uint8_t *zone, struct zw_error *e)
{
	struct zw_buf names = { 0 };
	char file[PATH_MAX];
	const int status = zw_published_path(file, out, zone, e) != 0 ?
	    -1 :
	    zw_name_servers_read(&names, ctx, file, zone, e);

	ZW_EACH_NAME(name, &names)
		ask_server(b, zone, NULL, name);
	zw_buf_free(&names);
	return status;
}

int
zw_put_queries(struct zw_buf *b, const struct zw_ctx *ctx, const char *dir,
    const uint8_t *zone, const struct zw_query_targets *targets,
    struct zw_error *e)
{
	struct zw_inputs inputs = { 0 };
	int status = zw_inputs_read(&inputs, dir, e) < 0 ? -1 : 0;

	for (const char *const *server = targets->servers;
	     server != NULL && *server != NULL; server++)
		ask_server(b, zone, *server, NULL);
	if (status == 0 && targets->servers == NULL && inputs.out.len > 0)
		status =
		    ask_name_servers(b, ctx, zw_buf_text(&inputs.out), zone, e);
	/*
	 * This comes last, and so shows that a capture has all of the zone's
	 * servers.
	 */
	for (const char *const *resolver = targets->resolvers;
	     resolver != NULL && *resolver != NULL; resolver++)
		ask_resolver(b, zone, *resolver);
	if (targets->resolvers == NULL)
		ask_resolver(b, zone, NULL);
	zw_inputs_free(&inputs);
	return status;
}
