/* What to read as a master file, and how. */
#ifndef ZW_ZONE_INPUT_H
#define ZW_ZONE_INPUT_H

#include "base/tap.h"
#include "dns/rr.h"
#include "zone/findings.h"

/* The comment lines around a signer's output, which show that it is whole. */
#define ZW_MARK_BEGIN "; zonewright: begin"
#define ZW_MARK_END "; zonewright: end"
/* The line with which a failed command spoils its output. */
#define ZW_MARK_ERROR "$ERROR"

/* Another kind of file, which is read by turning it into a master file. */
struct zw_translator {
	size_t limit; /* on its octets */
	/* Whether the file that starts with HEAD is of that kind. */
	bool (*knows)(struct zw_text head);
	/* Appends the records of the file NAME, each on its line if it can. */
	int (*translate)(struct zw_buf *out, const struct zw_ctx *ctx,
	    const char *name, struct zw_text text, struct zw_error *e);
};

/*
 * For a reader that looks for mistakes.  It gets the comments that are meant
 * for it, and is warned under ZW_RULE_LAST_LINE of each file, included or not,
 * that lacks its final newline.
 */
struct zw_proofreader {
	const char *mark;
	/* Gets the rest of a comment after MARK, and the place of its entry. */
	int (*remark)(void *arg, const struct zw_where *at, struct zw_text text,
	    struct zw_error *e);
	void *arg;
	/*
	 * It is also warned of harmless TTLs that are left out, and a DS of the
	 * wrong length is dropped with a warning.
	 */
	bool is_lenient;
};

/* The files or texts to read as one, and how. */
struct zw_input {
	const char *const *paths;     /* "-" is standard input */
	const struct zw_bytes *texts; /* if set, the paths only name these */
	size_t count;
	const uint8_t *origin;	 /* or NULL */
	const uint8_t *fallback; /* when neither that nor the file gives one */
	size_t limit;		 /* on the octets of each file; 0 for none */
	/*
	 * The output replaces it, so it is included only if it passes the
	 * check.
	 */
	const char *replaced;
	int (*check_replaced)(const struct zw_ctx *ctx, const char *path,
	    struct zw_error *e);
	bool no_include;
	bool may_be_empty;
	bool is_zone; /* so a SOA that a missing dot has moved is an error */
	bool is_response; /* so a meta-type in a bitmap is no error */
	const struct zw_translator *translator;	  /* or NULL */
	const struct zw_proofreader *proofreader; /* or NULL */
	/*
	 * Gets each line that starts with ";", as the sink does records; or
	 * NULL.
	 */
	int (*comment)(void *arg, struct zw_text line, struct zw_error *e);
	/*
	 * Sees the octets as they are read, and a NUL on each side of an
	 * included file; or NULL.
	 */
	const struct zw_tap *tap;
	/* Takes records with bad RDATA, which the cause replaces; or NULL. */
	zw_rr_sink *malformed;
	/* If set, includes must be regular files under one of these folders. */
	const char *const *roots; /* up to a NULL */
	const char *directory; /* in which named would look for them; or NULL */
};

/* The settings of LIKE, for the one file *PATH. */
static inline struct zw_input
zw_input_like(const struct zw_input *like, const char *const *path)
{
	struct zw_input in = *like;

	in.paths = path;
	in.texts = NULL;
	in.count = 1;
	return in;
}

/* The Nth part of IN alone. */
static inline struct zw_input
zw_input_part(const struct zw_input *in, size_t n)
{
	struct zw_input part = zw_input_like(in, &in->paths[n]);

	part.texts = in->texts != NULL ? &in->texts[n] : NULL;
	return part;
}

#endif
