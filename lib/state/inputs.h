/* The file "inputs" of a zone: what its last version was made from. */
#ifndef ZW_STATE_INPUTS_H
#define ZW_STATE_INPUTS_H

#include "zone/records.h"

/* All zero is nothing. */
struct zw_inputs {
	struct zw_buf source, out; /* absolute paths */
	/* The names of the children whose DS is kept, and those records. */
	struct zw_buf children;
	struct zw_records ds;
	/* Hashes of the slips in the source, sorted. */
	ZW_VECTOR(uint64_t) slips;
	bool is_whole; /* It is not from a release that kept only names. */
};

/*
 * Fills the empty INPUTS from DIR.  Returns 1, or 0 and leaves them empty if
 * the file is missing or damaged.
 */
int zw_inputs_read(struct zw_inputs *inputs, const char *dir,
    struct zw_error *e);
/* Whether they would give the same file. */
bool zw_inputs_equal(const struct zw_inputs *a, const struct zw_inputs *b);
/* Replaces the file in DIR. */
int zw_inputs_write(const struct zw_inputs *inputs, const char *dir,
    struct zw_error *e);
/* Leaves nothing. */
void zw_inputs_free(struct zw_inputs *inputs);

#endif
