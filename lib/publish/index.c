/*
 * The index of a large zone: its published version as it was parsed, which
 * saves parsing that again.  It starts with a seal, a hash over the rest and
 * over the published file.  An index that does not fit its seal is ignored.
 */
#include <fcntl.h>
#include <unistd.h>

#include "base/file.h"
#include "base/pool.h"
#include "keys/digest.h"
#include "publish/publishing.h"
#include "zone/printed.h"

/* The image and the published file, in that order. */
#define FILES 2

struct job {
	int fd;
	const char *path;
	struct zw_sha256 *sum;
};

/*
 * An index serves one zone, whose records print as they did only in the same
 * release, form and codes.
 */
static int
make_seal(const struct zw_publishing *z, const struct zw_sha256 sums[FILES],
    struct zw_sha256 *seal, struct zw_error *e)
{
	struct zw_buf b = { 0 };
	int status;

	zw_put(&b, sums, FILES * sizeof(*sums));
	zw_put(&b, &(size_t){ 1 }, sizeof(size_t)); /* the kind of machine */
	zw_puts(&b, ZW_STEM(z->member->zone));
	zw_puts(&b, ZW_VERSION);
	zw_put8(&b, (uint8_t)z->params->form);
	zw_put_codes(&b, &z->ctx.codes);
	if ((status = zw_buf_check(&b, e)) == 0)
		status =
		    zw_digest_of(ZW_SHA256, zw_buf_bytes(&b), seal->octets, e);
	zw_buf_free(&b);
	return status;
}

static int
hash_one(void *arg, void *file, unsigned worker, struct zw_error *e)
{
	const struct job *job = file;

	(void)arg, (void)worker;
	return job->fd >= 0 ? zw_rest_hash(job->fd, job->path, job->sum, e) :
			      zw_file_hash(job->path, job->sum, e);
}

static int
emit_nothing(void *arg, void *job, struct zw_error *e)
{
	(void)arg, (void)job, (void)e;
	return 0;
}

static void
release_nothing(void *job)
{
	(void)job;
}

static int
hash_both(const struct zw_ctx *ctx, const struct job jobs[FILES],
    struct zw_error *e)
{
	static const struct zw_pool_ops ops = { sizeof(struct job), hash_one,
		emit_nothing, release_nothing };
	struct zw_pool *pool = zw_pool_new(&ops, NULL, ctx->jobs, e);
	int status = pool != NULL ? 0 : -1;

	for (size_t i = 0; status == 0 && i < FILES; i++) {
		*(struct job *)zw_pool_job(pool) = jobs[i];
		status = zw_pool_submit(pool, e);
	}
	if (status == 0)
		status = zw_pool_drain(pool, e);
	zw_pool_free(pool);
	return status;
}

bool
zw_publishing_open_index(struct zw_publishing *z)
{
	struct zw_published *p = &z->release.previous;
	const char *path = z->paths.index, *file = z->outcome.file;
	struct zw_sha256 sums[FILES], seal, stored;
	struct zw_error e;
	int fd;

	if (z->params->full || zw_file_size(path) < 0 ||
	    zw_file_size(file) < 0 || (fd = zw_file_open(path, &e)) < 0)
		return false;
	if (zw_read_full(fd, &stored, sizeof(stored)) == sizeof(stored) &&
	    hash_both(&z->ctx,
		(struct job[]){ { fd, path, &sums[0] },
		    { -1, file, &sums[1] } },
		&e) == 0 &&
	    make_seal(z, sums, &seal, &e) == 0 &&
	    zw_sha256_equal(&seal, &stored) &&
	    lseek(fd, sizeof(stored), SEEK_SET) >= 0) {
		p->zone = zw_image_open(&z->ctx, fd, file, &e);
		p->sum = sums[1];
	}
	close(fd);
	if (p->zone != NULL)
		zw_note(&z->ctx, "%s is read from its index", file);
	return p->zone != NULL;
}

static int
write_index(const struct zw_publishing *z, int fd, struct zw_error *e)
{
	const struct zw_published *written = &z->release.written;
	struct zw_sha256 sums[FILES] = { [1] = written->sum }, seal;
	struct zw_tap tap;

	if (lseek(fd, sizeof(seal), SEEK_SET) < 0 ||
	    zw_hashing_start(&tap, e) != 0 ||
	    zw_hashing_end(&tap, zw_image_write(written->zone, fd, &tap, e),
		&sums[0], e) != 0 ||
	    make_seal(z, sums, &seal, e) != 0)
		return -1;
	return pwrite(fd, &seal, sizeof(seal), 0) == sizeof(seal) ? 0 : -1;
}

static bool
is_printed(const struct zw_store *zone)
{
	return zone != NULL && (zone->flags & ZW_STORE_PRINTED) != 0;
}

/* The seal stands in for a sync and a rename. */
void
zw_publishing_keep_index(const struct zw_publishing *z)
{
	const struct zw_release *r = &z->release;
	struct zw_error ignored;
	int fd;

	if (!r->signing.changed &&
	    (is_printed(r->previous.zone) || !is_printed(r->zone)))
		return;
	unlink(z->paths.index);
	if (!is_printed(r->zone) ||
	    (fd = open(z->paths.index, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC,
		 0600)) < 0)
		return;
	if (write_index(z, fd, &ignored) != 0)
		unlink(z->paths.index);
	close(fd);
}
