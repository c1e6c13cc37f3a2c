#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <unistd.h>

#include "base/file.h"
#include "zone/blockfile.h"

size_t
zw_budget_reserve(const struct zw_budget *budget)
{
	return (budget != NULL ? budget->total : SIZE_MAX) / 4;
}

static const char *
spill_dir(void)
{
	const char *dir = getenv("TMPDIR");

	return dir != NULL && dir[0] != '\0' ? dir : "/tmp";
}

static int
spill_failed(const char *action, struct zw_error *e)
{
	return zw_fail_as(e, ZW_E_SPILL, "cannot %s a temporary file in %s: %s",
	    action, spill_dir(), strerror(errno));
}

static int
open_spill(struct zw_error *e)
{
	char path[PATH_MAX];
	int fd;

#ifdef O_TMPFILE
	fd = open(spill_dir(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
	if (fd >= 0)
		return fd;
#endif
	if (zw_path(path, e, "%s/zonewright.XXXXXX", spill_dir()) != 0)
		return -1;
	if ((fd = mkostemp(path, O_CLOEXEC)) < 0)
		return spill_failed("create", e);
	unlink(path);
	return fd;
}

static int
spill(struct zw_blockfile *blockfile, struct zw_bytes block, struct zw_error *e)
{
	if (blockfile->spilled == 0 && (blockfile->fd = open_spill(e)) < 0)
		return -1;
	blockfile->spilled += block.len;
	return zw_write_full(blockfile->fd, block) != 0 ?
	    spill_failed("write", e) :
	    0;
}

int
zw_blockfile_append(struct zw_blockfile *blockfile, struct zw_bytes block,
    struct zw_error *e)
{
	struct zw_budget *budget = blockfile->budget;
	struct zw_block *slot = ZW_PUSH(&blockfile->blocks, e);

	if (slot == NULL)
		return -1;
	*slot =
	    (struct zw_block){ .offset = blockfile->spilled, .len = block.len };
	if (budget != NULL &&
	    budget->used + block.len >
		budget->total - zw_budget_reserve(budget))
		return spill(blockfile, block, e);
	if ((slot->data = malloc(block.len)) == NULL)
		return zw_fail_memory(e);
	memcpy(slot->data, block.data, block.len);
	if (budget != NULL)
		budget->used += block.len;
	return 0;
}

int
zw_blockfile_read(const struct zw_blockfile *blockfile, size_t index,
    struct zw_buf *scratch, struct zw_bytes *block, struct zw_error *e)
{
	const struct zw_block *slot = &blockfile->blocks.at[index];
	uint8_t *room;

	*block = (struct zw_bytes){ slot->data, slot->len };
	if (slot->data != NULL)
		return 0;
	if ((block->data = room = zw_buf_room(scratch, slot->len)) == NULL)
		return zw_fail_memory(e);
	for (size_t done = 0; done < slot->len;) {
		ssize_t len = pread(blockfile->fd, room + done,
		    slot->len - done, (off_t)(slot->offset + done));

		if (len == 0)
			errno = EIO;
		if (len <= 0 && errno != EINTR)
			return spill_failed("read", e);
		done += len > 0 ? (size_t)len : 0;
	}
	return 0;
}

void
zw_blockfile_drop(struct zw_blockfile *blockfile, size_t index)
{
	struct zw_block *slot = &blockfile->blocks.at[index];

	if (slot->data != NULL && blockfile->budget != NULL)
		blockfile->budget->used -= slot->len;
	free(slot->data);
	*slot = (struct zw_block){ 0 };
}

void
zw_blockfile_free(struct zw_blockfile *blockfile)
{
	for (size_t i = 0; i < blockfile->blocks.count; i++)
		zw_blockfile_drop(blockfile, i);
	free(blockfile->blocks.at);
	if (blockfile->spilled > 0)
		close(blockfile->fd);
	*blockfile = (struct zw_blockfile){ .budget = blockfile->budget };
}
