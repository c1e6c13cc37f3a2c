/*
 * The reader's three stages, and what passes between them.  The scanner splits
 * files into entries and obeys directives; workers parse batches of entries;
 * and the calling thread fills in what each record inherits.
 */
#ifndef ZW_ZONE_READER_BATCH_H
#define ZW_ZONE_READER_BATCH_H

#include "base/pool.h"
#include "zone/reader.h"

#define ZW_ENTRY_MAX (2 * ZW_MIB)
#define ZW_INCLUDE_DEPTH_MAX 16
#define ZW_INCLUDES_MAX 100000

/* What the scanner has found. */
enum zw_entry_kind {
	ZW_ENTRY_RECORD,
	ZW_ENTRY_ERROR,	  /* text: a message, with a NUL */
	ZW_ENTRY_FATAL,	  /* the same, and reading ends */
	ZW_ENTRY_IGNORED, /* the TSIG of a transfer */
	ZW_ENTRY_ORIGIN,  /* text: a name in wire form, or empty for none */
	ZW_ENTRY_TTL,	  /* text: four octets */
	ZW_ENTRY_COMMENT, /* text: the line, if it is wanted */
	ZW_ENTRY_OPEN,	  /* text: the file's name, with a NUL */
	ZW_ENTRY_CLOSE,
	ZW_ENTRY_REMARK, /* text: what follows the proofreader's mark */
	ZW_ENTRY_DIG,	 /* text: a comment in which dig tells of its work */
	ZW_ENTRY_NEW_ORIGIN, /* text: the argument of $ORIGIN */
	ZW_ENTRY_TRANSLATED, /* the open file is */
	ZW_ENTRY_FOREIGN,    /* the open file must not be quoted */
	ZW_ENTRY_UNENDED,    /* the last line has no newline */
	ZW_ENTRY_PIPE_END,   /* of an operand that must have brought records */
};

/* A record, a directive or an error, in the order of the input. */
struct zw_entry {
	enum zw_entry_kind kind;
	uint32_t line;
	/* In the batch's text; once a record is parsed, in its wire. */
	uint32_t start, len;
	bool first; /* in its file */
	bool generated;
	/* What the record says itself. */
	uint32_t ttl;
	uint32_t doubled; /* 1 + the place of a target with the origin twice */
	const struct zw_doubt *doubt, *owner_doubt; /* or NULL */
	enum zw_code code;			    /* of an error */
	enum zw_anchor_state anchor_state;
	uint16_t type, rclass;
	uint8_t owner_len; /* the owner comes before the RDATA */
	bool has_ttl, has_class, generic;
	bool relative_owner, doubled_owner;
	bool names_deleg; /* in its RDATA, by that mnemonic */
	bool left_out;	  /* only its owner counts */
	bool bad_rdata;	  /* an error whose text comes after the owner */
};

/* Entries that one worker parses, and their text and wire form. */
struct zw_batch {
	ZW_VECTOR(struct zw_entry) entries;
	struct zw_buf text, wire, scratch;
};

/*
 * reader_scanner.c: submits batches for one operand, and leaves the last one
 * open.
 */
struct zw_scanner {
	const struct zw_ctx *ctx;
	const struct zw_input *in;
	struct zw_pool *pool;
	const char *top; /* the path of the operand */
	uint32_t generated;
	size_t includes;
	bool begun; /* between a signer's marks */
};

/* Scans the Nth part of the input. */
int zw_scan_operand(struct zw_scanner *s, size_t n, struct zw_error *e);

/*
 * reader_record.c: turns each record of a batch into wire form or into an
 * error.
 */
int zw_batch_parse(struct zw_batch *batch, const struct zw_codes *codes,
    bool is_lenient, struct zw_error *e);
/* Whether TEXT is a SOA record with an absolute owner, and which. */
bool zw_peek_apex(struct zw_text text, uint8_t *apex);
/* A TTL as a master file has it. */
int zw_ttl_parse(struct zw_text text, uint32_t *ttl, struct zw_error *e);

/* What stands in a message about a file that must not be quoted. */
#define ZW_WITHHELD                                                          \
	"the text is withheld, as this file lies outside the folder of the " \
	"zone's file: check it by itself"

/* reader_include.c: finds the file that FROM includes as NAME. */
int zw_include_find(char *path, const char *from, const char *name,
    struct zw_error *e);
/* Fails unless IN may include PATH, which is not opened. */
int zw_include_check(const struct zw_input *in, const char *path,
    struct zw_error *e);
/* Whether PATH lies outside the folder of the file TOP and the roots of IN. */
bool zw_include_is_foreign(const struct zw_input *in, const char *top,
    const char *path);
/* Takes the text out of E if it has a place, and keeps that and the code. */
void zw_withhold(struct zw_error *e);

#endif
