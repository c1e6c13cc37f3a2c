/* A printed zone's store in a file: a head, and each block after its length. */
#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "base/file.h"
#include "zone/pack.h"
#include "zone/printed.h"

struct head {
	uint64_t records, blocks;
	struct zw_types types;
	uint32_t usual_ttl;
	uint16_t rclass;
	bool has_wildcard, has_wildcard_cname;
};

static int
put(int fd, const struct zw_tap *tap, const void *data, size_t len,
    struct zw_error *e)
{
	const struct zw_bytes bytes = { data, len };

	zw_tap_pass(tap, bytes);
	return zw_write_full(fd, bytes) != 0 ?
	    zw_fail_errno(e, "cannot write an image") :
	    0;
}

int
zw_image_write(const struct zw_store *store, int fd, const struct zw_tap *tap,
    struct zw_error *e)
{
	struct zw_buf scratch = { 0 };
	struct zw_bytes block;
	struct head head;
	int status;

	memset(&head, 0, sizeof(head));
	head.records = store->records;
	head.blocks = store->index.count;
	zw_types_add_all(&head.types, &store->types);
	head.usual_ttl = store->usual_ttl;
	head.rclass = store->rclass;
	head.has_wildcard = store->has_wildcard;
	head.has_wildcard_cname = store->has_wildcard_cname;
	status = put(fd, tap, &head, sizeof(head), e);
	for (size_t i = 0; status == 0 && i < head.blocks; i++)
		if (zw_blockfile_read(&store->blockfile, i, &scratch, &block,
			e) != 0 ||
		    put(fd, tap, &block.len, sizeof(block.len), e) != 0 ||
		    put(fd, tap, block.data, block.len, e) != 0)
			status = -1;
	zw_buf_free(&scratch);
	return status;
}

static int
take(struct zw_blockfile *file, void *data, size_t len, struct zw_error *e)
{
	file->spilled += len;
	return zw_read_full(file->fd, data, len) != (ssize_t)len ?
	    zw_fail(e, "cannot read an image") :
	    0;
}

static int
take_block(struct zw_store *store, struct zw_buf *scratch, struct zw_error *e)
{
	struct zw_blockfile *file = &store->blockfile;
	struct zw_block_index index;
	struct zw_block block = { 0 };
	uint8_t *room;

	if (take(file, &block.len, sizeof(block.len), e) != 0)
		return -1;
	block.offset = file->spilled;
	if ((room = zw_buf_room(scratch, block.len)) == NULL)
		return zw_fail_memory(e);
	if (take(file, room, block.len, e) != 0 ||
	    ZW_APPEND(&file->blocks, e, block) != 0)
		return -1;
	store->size += block.len;
	zw_block_survey(&index, (struct zw_bytes){ room, block.len });
	return zw_store_index(store, &index,
	    (struct zw_bytes){ room, block.len }, e);
}

static int
take_all(struct zw_store *store, int fd, struct zw_error *e)
{
	struct zw_blockfile *file = &store->blockfile;
	const off_t start = lseek(fd, 0, SEEK_CUR);
	struct zw_buf scratch = { 0 };
	struct head head;
	int status = 0;

	if (start < 0 || (file->fd = fcntl(fd, F_DUPFD_CLOEXEC, 0)) < 0)
		return zw_fail_errno(e, "cannot open an image");
	file->spilled = (uint64_t)start;
	if (take(file, &head, sizeof(head), e) != 0)
		return -1;
	store->records = head.records;
	store->types = head.types;
	store->usual_ttl = head.usual_ttl;
	store->rclass = head.rclass;
	store->has_wildcard = head.has_wildcard;
	store->has_wildcard_cname = head.has_wildcard_cname;
	for (size_t i = 0; status == 0 && i < head.blocks; i++)
		status = take_block(store, &scratch, e);
	zw_buf_free(&scratch);
	return status;
}

struct zw_store *
zw_image_open(const struct zw_ctx *ctx, int fd, const char *name,
    struct zw_error *e)
{
	struct zw_store *store = zw_store_new_printed(ctx, name, e);

	if (store != NULL && take_all(store, fd, e) == 0 &&
	    zw_store_find_top(store, e) == 0)
		return store;
	zw_store_free(store);
	return NULL;
}
