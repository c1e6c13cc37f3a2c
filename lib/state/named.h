/*
 * The zones of a named.conf, with what they inherit from templates, views and
 * options.  One tree from zw_conf_read() can serve this and the policy reader.
 */
#ifndef ZW_STATE_NAMED_H
#define ZW_STATE_NAMED_H

#include "base/buf.h"
#include "zone/conf.h"

/*
 * Paths can be opened as they are, but need not exist.  Where no absolute
 * "directory" settles a relative one, it starts beside the configuration, or
 * in the working directory if only that has the file.
 */
struct zw_named_zone {
	const uint8_t *name; /* in lower case */
	const char *view;    /* "_default" if there are no views */
	struct zw_where at;
	const char *file; /* NULL if it has none */
	bool is_primary;  /* and has a file, not a database */
	/*
	 * The name of a policy that exists; NULL if it is given none, or
	 * "none".
	 */
	const char *policy;
	bool declines_policy; /* it is given "none" */
	/* Its key-directory, or else the directory in which named works. */
	const char *key_directory;
	/*
	 * The directories of the key stores that its policy uses, up to a NULL.
	 */
	const char *const *key_stores;
};

/* In canonical order, and then by view.  All zero is an empty list. */
struct zw_named_zones {
	struct zw_named_zone *at;
	size_t count, cap;
	struct zw_arena arena;
};

/*
 * Lists the zones of class IN in the statements from FIRST on, which were read
 * from PATH and must outlive the list: those of VIEW, or all if that is NULL.
 * Root hints and redirections are left out.
 * A zone that "in-view" shares is listed under its own view alone, unless VIEW
 * is the one that borrows it.
 *
 * A mistake that could hide a zone, or change what is listed of it, fails with
 * its place.  Other options are not judged.  Free ZONES even after a failure.
 */
int zw_named_zones_read(struct zw_named_zones *zones,
    const struct zw_statement *first, const char *path, const char *view,
    struct zw_error *e);
/*
 * The number of views that have the zone NAME, and in *FOUND the first of them.
 */
size_t zw_named_zones_find(const struct zw_named_zones *zones,
    const uint8_t *name, const struct zw_named_zone **found);
/* Leaves an empty list. */
void zw_named_zones_free(struct zw_named_zones *zones);

#endif
