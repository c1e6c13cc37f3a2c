/*
 * Reading a printed zone, with the help of its last version.  The calling
 * thread cuts the text between owners.  Workers make a block of each piece, and
 * the calling thread then gives its nodes their places.
 *
 * Each node here was parsed once from the very text that it prints as.  So
 * wherever a file has that text, parsing would give that node again.
 */
#include <unistd.h>

#include "base/file.h"
#include "base/pool.h"
#include "zone/pack.h"
#include "zone/printed.h"

/* So much text packs into about one block. */
#define PIECE_SIZE (3 * ZW_BLOCK_SIZE / 2)

struct job {
	struct zw_buf text, block;
	struct zw_block_index index;

	/* What the block holds. */
	uint64_t records;
	struct zw_types types;
	bool has_wildcard, has_wildcard_cname;

	/* The next node of the last version, packed and printed; or NULL. */
	struct zw_nodes nodes;
	const uint8_t *packed;
	struct zw_node old;
	struct zw_buf old_text;

	struct zw_records parsed;
	struct zw_buf scratch;
};

struct rereader {
	const struct zw_printed *file;
	struct zw_store *store;
	struct zw_ctx ctx; /* for workers */
	struct zw_placer placer;
	struct zw_sort_key last;
};

static int
irregular(struct zw_error *e)
{
	return zw_fail(e, "the zone is not as it would be printed");
}

static struct zw_text
owner_of(struct zw_text line)
{
	const char *tab = memchr(line.at, '\t', line.len);

	return (struct zw_text){ line.at,
		tab != NULL ? (size_t)(tab - line.at) : line.len };
}

static bool
has_owner(struct zw_text line, struct zw_text owner)
{
	return line.len > owner.len && line.at[owner.len] == '\t' &&
	    strncasecmp(line.at, owner.at, owner.len) == 0;
}

static struct zw_text
after(struct zw_text text, size_t len)
{
	return (struct zw_text){ text.at + len, text.len - len };
}

/* Counts NODE, which is packed at START of the block. */
static int
note_node(const struct rereader *r, struct job *job, const struct zw_node *node,
    size_t start, struct zw_error *e)
{
	const bool is_wildcard = zw_name_is_wildcard(node->owner);
	uint8_t has = 0;

	for (size_t i = 0; i < node->count; i++) {
		const struct zw_rrset *set = &node->sets[i];

		for (size_t n = 0; n < set->count; n++)
			has |= zw_packed_traits(&r->ctx.codes, &set->rrs[n]);
		if (set->count > 0)
			zw_types_add(&job->types, set->type);
		if (set->nsigs > 0)
			zw_types_add(&job->types, ZW_RRSIG);
		job->records += set->count + set->nsigs;
	}
	job->has_wildcard |= is_wildcard;
	job->has_wildcard_cname |=
	    is_wildcard && zw_node_find(node, ZW_CNAME) != NULL;
	if (zw_buf_check(&job->block, e) != 0)
		return -1;
	job->block.data[start + ZW_PACKED_PLACE] = has;
	return 0;
}

/* Whether sealing would take NODE as it is, and say nothing. */
static bool
is_regular(const struct rereader *r, struct zw_node node)
{
	const bool is_apex = zw_name_equal(node.owner, r->store->apex);
	struct zw_findings log = { 0 };
	bool good = is_apex == (zw_node_find(&node, ZW_SOA) != NULL);

	node.place = is_apex ? ZW_APEX : ZW_INSIDE;
	zw_node_check(&r->ctx.codes, &node, ZW_LEVEL_ERROR, &log);
	good &= log.errors == 0;
	zw_findings_free(&log);
	for (size_t i = 0; i < node.count; i++)
		for (size_t n = 0; n < node.sets[i].count; n++)
			good &= node.sets[i].rrs[n].ttl == node.sets[i].ttl;
	return good;
}

static int
add_parsed(const struct rereader *r, struct job *job, struct zw_rr *rrs,
    size_t count, struct zw_error *e)
{
	const size_t start = job->block.len;
	struct zw_node node;

	if (zw_node_make(&node, rrs, count, &job->parsed.arena, e) != 0)
		return -1;
	if (!is_regular(r, node))
		return irregular(e);
	zw_node_print(&job->scratch, r->file->style, &node);
	zw_pack_node(&job->block, node.owner, 0);
	for (size_t i = 0; i < count; i++) {
		if (rrs[i].rclass != r->store->rclass)
			return irregular(e);
		rrs[i].at.line = 0;
		zw_pack_rr(r->store, &job->block, start, &rrs[i],
		    !zw_bytes_equal(zw_name_bytes(rrs[i].owner),
			zw_name_bytes(node.owner)),
		    1);
	}
	return note_node(r, job, &node, start, e);
}

/* Adds the nodes of TEXT, which must print as it. */
static int
parse(const struct rereader *r, struct job *job, struct zw_text text,
    struct zw_error *e)
{
	const struct zw_bytes bytes = zw_bytes_of(text);
	const struct zw_input in = { &r->file->path, &bytes, 1, r->store->apex,
		.no_include = true };
	struct zw_records *list = &job->parsed;

	if (text.len == 0)
		return 0;
	list->count = job->scratch.len = 0;
	zw_arena_reset(&list->arena);
	if (zw_read(&r->ctx, &in, zw_records_add, list, e) != 0)
		return -1;
	for (size_t first = 0, end = 1; first < list->count; first = end++) {
		while (end < list->count &&
		    zw_name_equal(list->at[first].owner, list->at[end].owner))
			end++;
		if (add_parsed(r, job, &list->at[first], end - first, e) != 0)
			return -1;
	}
	return zw_bytes_equal(zw_buf_bytes(&job->scratch), bytes) &&
		!job->scratch.failed ?
	    0 :
	    irregular(e);
}

static int
next_old(const struct rereader *r, struct job *job, struct zw_error *e)
{
	job->packed = NULL;
	job->old_text.len = 0;
	zw_arena_reset(&job->nodes.arena);
	if (zw_nodes_next_packed(&job->nodes, &job->packed, e) < 0)
		return -1;
	if (job->packed == NULL)
		return 0;
	if (zw_unpack_node(job->nodes.store, job->packed, &job->old,
		&job->nodes.arena, e) != 0)
		return -1;
	zw_node_print(&job->old_text, r->file->style, &job->old);
	return zw_buf_check(&job->old_text, e);
}

/* Whether the first node of TEXT is the old one. */
static bool
is_unchanged(const struct job *job, struct zw_text text)
{
	const size_t len = job->old_text.len;

	return len <= text.len &&
	    memcmp(text.at, job->old_text.data, len) == 0 &&
	    !has_owner(after(text, len), owner_of(text));
}

static int
add_old(const struct rereader *r, struct job *job, struct zw_error *e)
{
	const size_t start = job->block.len;

	zw_put(&job->block, job->packed,
	    zw_load32(job->packed + ZW_PACKED_SIZE));
	return note_node(r, job, &job->old, start, e);
}

/* Passes the old node or the first one of REST: the earlier, or both. */
static int
pass_change(const struct rereader *r, struct job *job, struct zw_text *rest,
    struct zw_error *e)
{
	const struct zw_text owner = owner_of(*rest);
	uint8_t name[ZW_NAME_MAX];
	int order;

	if (zw_name_parse(name, owner, NULL, e) != 0)
		return -1;
	order = zw_name_compare(job->old.owner, name);
	if (order >= 0)
		do {
			const char *end = memchr(rest->at, '\n', rest->len);

			*rest = after(*rest, (size_t)(end + 1 - rest->at));
		} while (has_owner(*rest, owner));
	return order <= 0 ? next_old(r, job, e) : 0;
}

/* Parses each run of changed nodes, and copies those between. */
static int
merge(const struct rereader *r, struct job *job, struct zw_text rest,
    struct zw_error *e)
{
	struct zw_text run = rest;

	while (job->packed != NULL && rest.len > 0) {
		if (!is_unchanged(job, rest)) {
			if (pass_change(r, job, &rest, e) != 0)
				return -1;
			continue;
		}
		run.len -= rest.len;
		rest = after(rest, job->old_text.len);
		if (parse(r, job, run, e) != 0 || add_old(r, job, e) != 0 ||
		    next_old(r, job, e) != 0)
			return -1;
		run = rest;
	}
	return parse(r, job, run, e);
}

static int
make_block(void *arg, void *piece, unsigned worker, struct zw_error *e)
{
	const struct rereader *r = arg;
	const struct zw_store *like = r->file->like;
	struct job *job = piece;
	const struct zw_text text = zw_text_of(zw_buf_bytes(&job->text));
	uint8_t first[ZW_NAME_MAX];

	(void)worker;
	job->packed = NULL;
	job->nodes.store = like;
	if ((like->flags & ZW_STORE_PRINTED) != 0 &&
	    (zw_name_parse(first, owner_of(text), NULL, e) != 0 ||
		zw_nodes_seek(&job->nodes, first, e) != 0 ||
		next_old(r, job, e) != 0))
		return -1;
	if (merge(r, job, text, e) != 0)
		return -1;
	zw_block_survey(&job->index, zw_buf_bytes(&job->block));
	return 0;
}

static int
place_nodes(struct rereader *r, struct zw_buf *block, struct zw_error *e)
{
	struct zw_sort_key key;

	for (uint8_t *node = block->data; node < block->data + block->len;
	     node += zw_load32(node + ZW_PACKED_SIZE)) {
		key.len = zw_name_key(key.data, node + ZW_PACKED_OWNER);
		node[ZW_PACKED_PLACE] =
		    zw_place(&r->placer, &key, node[ZW_PACKED_PLACE]);
		if (node[ZW_PACKED_PLACE] == ZW_PACKED_OUTSIDE ||
		    ((node != block->data || r->store->index.count > 0) &&
			zw_bytes_compare((struct zw_bytes){ key.data, key.len },
			    (struct zw_bytes){ r->last.data, r->last.len }) <=
			    0))
			return irregular(e);
		memcpy(r->last.data, key.data, key.len);
		r->last.len = key.len;
	}
	return 0;
}

static int
keep_block(void *arg, void *piece, struct zw_error *e)
{
	struct rereader *r = arg;
	struct zw_store *store = r->store;
	struct job *job = piece;
	const struct zw_bytes block = zw_buf_bytes(&job->block);

	if (place_nodes(r, &job->block, e) != 0)
		return -1;
	store->size += block.len;
	store->records += job->records;
	store->has_wildcard |= job->has_wildcard;
	store->has_wildcard_cname |= job->has_wildcard_cname;
	zw_types_add_all(&store->types, &job->types);
	job->records = job->text.len = job->block.len = 0;
	return zw_store_index(store, &job->index, block, e) != 0 ?
	    -1 :
	    zw_blockfile_append(&store->blockfile, block, e);
}

static void
release_job(void *piece)
{
	struct job *job = piece;

	zw_buf_free(&job->text);
	zw_buf_free(&job->block);
	zw_nodes_close(&job->nodes);
	zw_buf_free(&job->old_text);
	zw_records_free(&job->parsed);
	zw_buf_free(&job->scratch);
}

/* Where the line before the one at OFFSET starts. */
static size_t
line_before(struct zw_text text, size_t offset)
{
	const char *newline =
	    offset > 1 ? memrchr(text.at, '\n', offset - 1) : NULL;

	return newline != NULL ? (size_t)(newline + 1 - text.at) : 0;
}

/* Where the owner of the last whole line starts, whose node may go on. */
static size_t
last_node(struct zw_text text)
{
	size_t start = line_before(text, line_before(text, text.len + 1));
	const struct zw_text owner = owner_of(after(text, start));

	while (start > 0 &&
	    has_owner(after(text, line_before(text, start)), owner))
		start = line_before(text, start);
	return start;
}

/* Appends to TEXT at least as much as it has.  0 at the end of the file. */
static int
read_more(const struct rereader *r, int fd, struct zw_buf *text,
    struct zw_error *e)
{
	const size_t size = ZW_MAX(text->len, PIECE_SIZE);
	uint8_t *room = zw_buf_room(text, size);
	ssize_t len;

	if (room == NULL || text->failed)
		return zw_fail_memory(e);
	if ((len = zw_read_full(fd, room, size)) < 0)
		return zw_fail_errno(e, "cannot read %s", r->file->path);
	zw_tap_pass(r->file->tap, (struct zw_bytes){ room, (size_t)len });
	text->len += (size_t)len;
	return len > 0;
}

/* Submits whole nodes, and leaves in REST the last line of the file. */
static int
submit_pieces(const struct rereader *r, int fd, struct zw_pool *pool,
    struct zw_buf *rest, struct zw_error *e)
{
	int more;

	do {
		struct zw_buf *text = &((struct job *)zw_pool_job(pool))->text;
		size_t end;

		text->len = 0;
		zw_put_bytes(text, zw_buf_bytes(rest));
		if ((more = read_more(r, fd, text, e)) < 0)
			return -1;
		end = last_node(zw_text_of(zw_buf_bytes(text)));
		rest->len = 0;
		zw_put(rest, text->data + end, text->len - end);
		text->len = end;
		if (zw_buf_check(rest, e) != 0 ||
		    (end > 0 && zw_pool_submit(pool, e) != 0))
			return -1;
	} while (more > 0);
	return zw_pool_drain(pool, e);
}

static int
read_file(struct rereader *r, int fd, struct zw_error *e)
{
	static const struct zw_pool_ops ops = { sizeof(struct job), make_block,
		keep_block, release_job };
	const struct zw_bytes begin = zw_bytes_of(zw_text(ZW_MARK_BEGIN "\n"));
	uint8_t head[sizeof(ZW_MARK_BEGIN)];
	struct zw_buf rest = { 0 };
	struct zw_pool *pool;
	int status;

	if (zw_read_full(fd, head, sizeof(head)) != sizeof(head) ||
	    memcmp(head, begin.data, begin.len) != 0)
		return irregular(e);
	zw_tap_pass(r->file->tap, begin);
	if ((pool = zw_pool_new(&ops, r, r->store->ctx->jobs, e)) == NULL)
		return -1;
	if ((status = submit_pieces(r, fd, pool, &rest, e)) == 0 &&
	    !zw_bytes_equal(zw_buf_bytes(&rest),
		zw_bytes_of(zw_text(ZW_MARK_END "\n"))))
		status = irregular(e);
	zw_pool_free(pool);
	zw_buf_free(&rest);
	return status;
}

struct zw_store *
zw_store_reread(const struct zw_printed *file, struct zw_error *e)
{
	const struct zw_store *like = file->like;
	struct rereader r = { file,
		zw_store_new_printed(like->ctx, file->path, e),
		zw_ctx_default(like->ctx->now) };
	int fd = r.store != NULL ? zw_file_open(file->path, e) : -1;
	int status = -1;

	if (fd >= 0) {
		r.ctx.codes = like->ctx->codes;
		r.store->rclass = like->rclass;
		r.store->usual_ttl = like->usual_ttl;
		zw_name_copy(r.store->apex, like->apex);
		r.placer.apex.len = zw_name_key(r.placer.apex.data, like->apex);
		status = read_file(&r, fd, e);
		close(fd);
	}
	if (status == 0 && zw_store_find_top(r.store, e) == 0)
		return r.store;
	zw_store_free(r.store);
	return NULL;
}
