/* The file "status" of a zone: how its last run ended. */
#ifndef ZW_STATE_STATUS_H
#define ZW_STATE_STATUS_H

#include "state/hashing.h"

/* Enough weeks to cover 35 days, whatever day it is. */
#define ZW_GAP_WEEKS 6

/* All zero is a zone that has had no run.  A time of 0 is not known. */
struct zw_status {
	bool failed;
	int64_t last_run, last_success;
	/* The longest time between two runs in each week, the latest first. */
	uint32_t gaps[ZW_GAP_WEEKS];
	/* Of all that decided the published version; zero after a failure. */
	struct zw_sha256 digest;
	/*
	 * Hashes of the standing warnings and of the refusal, which are told
	 * once.
	 */
	uint64_t notices, refusal;

	/* The last version that went out, even if the ledger missed it. */
	bool has_version;
	uint32_t serial;
	int64_t expires;
	struct zw_sha256 file;
	bool needs_reload; /* The servers have yet to be told of it. */
};

/* Leaves STATUS all zero if the folder DIR has none that can be trusted. */
void zw_status_read(struct zw_status *status, const char *dir);
/* Does not wait for the disk. */
int zw_status_write(const struct zw_status *status, const char *dir,
    struct zw_error *e);
/* Notes a run at NOW, and returns the longest gap between runs of late. */
int64_t zw_status_note_run(struct zw_status *status, int64_t now);
/* The same for a GAP that is known otherwise. */
int64_t zw_status_note_gap(struct zw_status *status, int64_t gap);

#endif
