#include <fcntl.h>
#include <limits.h>
#include <unistd.h>

#include "base/file.h"
#include "state/sealed.h"
#include "state/status.h"
#include "zone/lines.h"

#define STATUS_MAX 1024
#define WEEK (7 * ZW_DAY)
/* A signature's times lie within 68 years of each other (RFC 4034 3.1.5). */
#define GAP_MAX (365 * ZW_DAY * 30)

static void
take_version(struct zw_status *s, struct zw_line *line)
{
	s->has_version = zw_line_number(line, NULL, 1);
	s->needs_reload = zw_line_number(line, NULL, 1);
	zw_line_hex(line, s->file.octets, sizeof(s->file.octets));
}

/* The first format had no checksum, and none of the lines after the digest. */
static bool
parse(struct zw_status *s, struct zw_text text, bool is_sealed)
{
	struct zw_line line = { 0 };

	while (!line.bad && zw_text_split(&text, '\n', &line.rest)) {
		if (zw_line_has(&line, "result")) {
			s->failed = !zw_line_has(&line, "ok");
		} else if (zw_line_has(&line, "success")) {
			s->last_run = s->last_success = zw_line_time(&line);
			s->has_version = s->last_success != 0;
		} else if (zw_line_has(&line, "expires")) {
			s->expires = zw_line_time(&line);
		} else if (zw_line_has(&line, "serial")) {
			s->serial = zw_line_number(&line, NULL, UINT32_MAX);
		} else if (zw_line_has(&line, "digest")) {
			zw_line_hex(&line, s->digest.octets,
			    sizeof(s->digest.octets));
		} else if (!is_sealed) {
			line.bad = line.rest.len > 0 || text.len > 0;
		} else if (zw_line_has(&line, "version")) {
			take_version(s, &line);
		} else if (zw_line_has(&line, "told")) {
			s->notices = zw_line_hash(&line);
			s->refusal = zw_line_hash(&line);
		} else if (zw_line_has(&line, "runs")) {
			s->last_run = zw_line_time(&line);
			for (size_t i = 0; i < ZW_GAP_WEEKS; i++)
				s->gaps[i] =
				    zw_line_number(&line, NULL, GAP_MAX);
		}
	}
	return !line.bad;
}

void
zw_status_read(struct zw_status *status, const char *dir)
{
	struct zw_buf content = { 0 };
	struct zw_error ignored;
	char path[PATH_MAX];
	bool good = zw_path(path, &ignored, "%s/status", dir) == 0 &&
	    zw_lines_load(path, STATUS_MAX, &content, &ignored) > 0;
	struct zw_text text = zw_text_of(zw_buf_bytes(&content));
	const bool is_sealed = good && zw_unseal(&text, "end", &ignored) > 0;

	if (!good || !parse(status, text, is_sealed))
		*status = (struct zw_status){ 0 };
	zw_buf_free(&content);
}

static void
print(struct zw_buf *b, const struct zw_status *s)
{
	zw_putf(b, "version %d %d", s->has_version, s->needs_reload);
	zw_put_hex_word(b, s->file.octets, sizeof(s->file.octets));
	zw_putf(b, "\ntold %016" PRIx64 " %016" PRIx64, s->notices, s->refusal);
	zw_putf(b, "\nruns %s", ZW_STAMP(s->last_run));
	for (size_t i = 0; i < ZW_GAP_WEEKS; i++)
		zw_putf(b, " %-10" PRIu32, s->gaps[i]);
	zw_put8(b, '\n');
}

/* Its length never changes, so it is written in place, also on a full disk. */
int
zw_status_write(const struct zw_status *s, const char *dir, struct zw_error *e)
{
	struct zw_buf text = { 0 };
	char path[PATH_MAX];
	int fd = -1, status = -1;

	zw_putf(&text,
	    "result %-6s\nsuccess %s\nexpires %s\nserial %-10" PRIu32
	    "\ndigest",
	    s->failed ? "failed" : "ok", ZW_STAMP(s->last_success),
	    ZW_STAMP(s->expires), s->serial);
	zw_put_hex_word(&text, s->digest.octets, sizeof(s->digest.octets));
	zw_put8(&text, '\n');
	print(&text, s);
	zw_seal(&text, "end");
	if (zw_buf_check(&text, e) == 0 &&
	    zw_path(path, e, "%s/status", dir) == 0) {
		fd = open(path, O_WRONLY | O_CREAT | O_CLOEXEC | O_NONBLOCK,
		    0666);
		status = fd < 0 ||
			zw_write_full(fd, zw_buf_bytes(&text)) != 0 ||
			ftruncate(fd, (off_t)text.len) != 0 ?
		    zw_fail_errno(e, "cannot write %s", path) :
		    0;
	}
	if (fd >= 0)
		close(fd);
	zw_buf_free(&text);
	return status;
}

int64_t
zw_status_note_gap(struct zw_status *s, int64_t gap)
{
	uint32_t longest = 0;

	if (gap > s->gaps[0])
		s->gaps[0] = (uint32_t)ZW_MIN(gap, GAP_MAX);
	for (size_t i = 0; i < ZW_GAP_WEEKS; i++)
		longest = ZW_MAX(longest, s->gaps[i]);
	return longest;
}

int64_t
zw_status_note_run(struct zw_status *s, int64_t now)
{
	const int64_t gap = s->last_run != 0 ? now - s->last_run : 0;

	for (int64_t n = ZW_MIN(now / WEEK - s->last_run / WEEK, ZW_GAP_WEEKS);
	     n > 0; n--) {
		memmove(s->gaps + 1, s->gaps,
		    sizeof(s->gaps) - sizeof(*s->gaps));
		s->gaps[0] = 0;
	}
	s->last_run = now;
	return zw_status_note_gap(s, gap);
}
