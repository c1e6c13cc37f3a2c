/*
 * Shortcuts for a zone that zw_store_publish() or a signer has printed.  Both
 * give just what zw_store_load() would, but for the numbers of lines.
 */
#ifndef ZW_ZONE_PRINTED_H
#define ZW_ZONE_PRINTED_H

#include "base/tap.h"
#include "zone/store.h"

/* The file to read, and what is known of it. */
struct zw_printed {
	const char *path;
	struct zw_style style;
	/* An earlier version, or else the source: a store of the same zone. */
	const struct zw_store *like;
	const struct zw_tap *tap; /* sees the file's octets; or NULL */
};

/*
 * reread.c: loads the file as a ZW_STORE_PRINTED zone.  If LIKE is one too, in
 * the same style, a node whose text is unchanged is copied from it, and not
 * parsed.  Fails on any file that is not a good zone in that style and in
 * order; zw_store_load() then tells what it holds.
 */
struct zw_store *zw_store_reread(const struct zw_printed *file,
    struct zw_error *e);

/*
 * image.c: writes such a STORE to FD as it is in memory, and shows that to TAP.
 * Only the same release can read it.
 */
int zw_image_write(const struct zw_store *store, int fd,
    const struct zw_tap *tap, struct zw_error *e);
/*
 * Opens the image that starts at FD's position, as the store of the file NAME.
 * The caller must have made sure that it is undamaged.  The store reads from a
 * copy of the descriptor, and takes little memory.
 */
struct zw_store *zw_image_open(const struct zw_ctx *ctx, int fd,
    const char *name, struct zw_error *e);

#endif
