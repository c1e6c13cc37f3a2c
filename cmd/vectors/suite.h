/* A suite while it is written.  For this folder alone. */
#ifndef ZW_VECTORS_SUITE_H
#define ZW_VECTORS_SUITE_H

#include "base/json.h"
#include "breaker/breaker.h"
#include "dns/message_builder.h"
#include "keys/digest.h"
#include "keys/key.h"
#include "serve/server.h"
#include "vectors/cases.h"
#include "zone/node.h"
#include "zone/records.h"

#define ZW_SUITE_KEYS_MAX 64
#define ZW_CASE_FILES_MAX 12

/* The output folder, and what has been made in it. */
struct zw_folder {
	const char *path;
	ZW_VECTOR(const char *) made;
	struct zw_arena arena;
};

/* A key of the suite, by the name that steps use for it. */
struct zw_suite_key {
	const char *name;
	struct zw_key *key;
	bool used; /* by the present case */
};

/* What a case's file holds. */
enum zw_format {
	ZW_FORMAT_RECORDS,
	ZW_FORMAT_MESSAGE,
	ZW_FORMAT_STREAM,
	ZW_FORMAT_CERTIFICATE,
	ZW_FORMAT_RECORD, /* one, which may be malformed */
};

/* One input of a case, which becomes a file of text and one in wire form. */
struct zw_case_file {
	char name[32];
	const char *role; /* as the manifest has it */
	enum zw_format format;
	bool is_exchange;	   /* the query or responses, and so no input */
	struct zw_records records; /* printed when the case is complete */
	struct zw_buf text, wire;
	/* Of a zone, from the first question on: a server that has it alone. */
	struct zw_store *store;
	struct zw_server *server;
};

/* What the server of one zone has sent, or an attacker in its place. */
struct zw_case_response {
	struct zw_case_file *zone;
	const uint8_t *name;
	uint16_t type;
	bool has_de;  /* the query has the DE flag */
	bool altered; /* by a step */
	struct zw_bytes wire;
};

typedef ZW_VECTOR(struct zw_case_response) zw_case_responses;

/* Something that was hashed or signed. */
struct zw_operation {
	const char *kind;
	const uint8_t *owner;
	uint16_t type;			/* of what an RRSIG covers; or 0 */
	const struct zw_suite_key *key; /* NULL for a hash */
	enum zw_hash hash;
	uint32_t iterations; /* all rounds of a name's hash */
	struct zw_bytes salt, data, result;
};

/* The case in hand.  All zero is an empty one. */
struct zw_case_data {
	char dir[PATH_MAX]; /* within the suite */
	int64_t now;
	uint8_t origin[ZW_NAME_MAX];
	/* For a case of standard DNSSEC, or one with messages; else type 0. */
	struct zw_test_question question;
	struct zw_case_file files[ZW_CASE_FILES_MAX], *file;
	size_t count;
	const struct zw_document *document;
	zw_case_responses staged;    /* by steps; they replace honest ones */
	zw_case_responses responses; /* all, in the order of the questions */
	ZW_VECTOR(struct zw_operation) operations;
	struct zw_builder message;
	struct zw_buf previous; /* the message that was sent last */
	uint64_t cert_id;
	struct zw_buf data, rdata; /* empty at the start of each step */
	struct zw_arena arena;
};

/* The whole run: its keys, the case in hand, and the manifest so far. */
struct zw_suite {
	struct zw_ctx ctx;
	const char *seed;
	struct zw_style style; /* of zones */
	bool scenarios;	       /* Cases are written for testbound. */
	struct zw_folder folder;
	struct zw_suite_key keys[ZW_SUITE_KEYS_MAX];
	size_t nkeys, ncases, left_out;
	struct zw_case_data current;
	json_t *cases; /* of the manifest */
	bool failed;   /* to build one of them */
};

/* case.c: starts a case, at the suite's time and with no key used. */
void zw_case_reset(struct zw_suite *s);
/* The same for the case NAME of the suite's PART, with an empty folder. */
int zw_case_begin(struct zw_suite *s, const char *part, const char *name,
    struct zw_error *e);
/* Writes its files and its entry in the manifest, or else its scenario. */
int zw_case_end(struct zw_suite *s, const struct zw_document *document,
    const struct zw_case *c, struct zw_error *e);

/* parsing.c: writes the parsing cases. */
int zw_parsing_write(struct zw_suite *s, struct zw_error *e);
/* texts.c: what a suite, a tree and the scenarios say of themselves. */
extern const char zw_suite_readme[], zw_suite_schema[], zw_tree_readme[],
    zw_scenarios_readme[];

/* exchange.c: whether a server has that file as its zone. */
bool zw_case_file_is_served(const struct zw_case_file *file);
/* The zone in FILE, which must not change from then on. */
const struct zw_store *zw_case_zone(struct zw_suite *s,
    struct zw_case_file *file, struct zw_error *e);
/* Sets the wire form of R to what the server of its zone sends. */
int zw_case_serve(struct zw_suite *s, struct zw_case_response *r,
    struct zw_error *e);
/* The same for an honest server with all the zones, once they are resolved. */
int zw_case_serve_all(struct zw_suite *s, struct zw_case_response *r,
    struct zw_error *e);
/* Adds the files with the case's query, its response, and all responses. */
int zw_case_exchange(struct zw_suite *s, struct zw_error *e);

/* resolve.c: lists every response on the way from the anchor to the answer. */
int zw_case_resolve(struct zw_suite *s, struct zw_error *e);
/* scenario.c: writes the case in hand for Unbound's testbound. */
int zw_scenario_write(struct zw_suite *s, const struct zw_case *c,
    struct zw_error *e);

/* folder.c: makes PATH, or accepts it if it is empty, with FIRST/ in it. */
int zw_folder_open(struct zw_folder *f, const char *path, const char *first,
    struct zw_error *e);
/* Makes PATH ours to remove, and returns a copy of it. */
const char *zw_folder_own(struct zw_folder *f, const char *path,
    struct zw_error *e);
/* The same for NAME in the folder. */
const char *zw_folder_claim(struct zw_folder *f, const char *name,
    struct zw_error *e);
/* Makes the folder NAME in it, and returns its path. */
const char *zw_folder_nest(struct zw_folder *f, const char *name,
    struct zw_error *e);
/* Makes the file NAME in it. */
int zw_folder_write(struct zw_folder *f, const char *name,
    const struct zw_buf *content, struct zw_error *e);
/* The same for a string. */
int zw_folder_write_text(struct zw_folder *f, const char *name,
    const char *text, struct zw_error *e);
/* Removes all that was made, unless it is to be kept. */
void zw_folder_close(struct zw_folder *f, bool keep);

/* What the names of the keys for standard DNSSEC start with. */
#define ZW_SHARED_PREFIX "dnssec-"

/* keys.c: makes the keys of the five documents from the seed. */
int zw_suite_keys_make(struct zw_suite *s, struct zw_error *e);
/* The same for standard DNSSEC, but for any that OpenSSL cannot sign with. */
int zw_shared_keys_make(struct zw_suite *s, struct zw_error *e);
/* Derives K, a key of the five documents, once more.  The caller frees it. */
struct zw_key *zw_suite_key_again(const struct zw_suite *s,
    const struct zw_suite_key *k, struct zw_error *e);
/* Writes the files of all. */
int zw_suite_keys_write(struct zw_suite *s, struct zw_error *e);

/* case_data.c: the file of that name, which has a role; made if it is new. */
struct zw_case_file *zw_case_find_file(struct zw_case_data *b,
    struct zw_text name, struct zw_error *e);
/* As zw_type_parse(), and IETF-DELEG stands for that type's code. */
bool zw_case_type_parse(const struct zw_suite *s, struct zw_text text,
    uint16_t *type);
/* Keeps a copy of OPERATION, unless it is a repetition. */
int zw_case_log(struct zw_case_data *b, struct zw_operation operation,
    struct zw_error *e);
/* The set of FILE at OWNER, as it is now.  It is an error if there is none. */
const struct zw_rrset *zw_case_set(struct zw_case_data *b,
    const struct zw_case_file *file, const uint8_t *owner, uint16_t type,
    struct zw_error *e);
/* Frees its content, and leaves an empty case. */
void zw_case_clear(struct zw_case_data *b);
/* Removes the RRSIGs of an RRset, and unless ONLY_SIGS the RRset too. */
int zw_case_file_remove(struct zw_case_file *file, const uint8_t *owner,
    uint16_t type, bool only_sigs, struct zw_error *e);
/* Appends copies of the records and RRSIGs of SET. */
int zw_case_file_add_set(struct zw_case_file *file, const struct zw_rrset *set,
    struct zw_error *e);
/* Replaces its records with those in the case's data, as text. */
int zw_case_file_reload(struct zw_case_file *file, struct zw_suite *s,
    struct zw_error *e);
/* Fills in both forms of its records, if it has any. */
void zw_case_file_print(struct zw_case_file *file, struct zw_style style);
/* How the name of its text form ends. */
const char *zw_case_file_text_suffix(const struct zw_case_file *file);

/* Appends the entry of the case in hand. */
void zw_manifest_add(struct zw_suite *s, const struct zw_document *document,
    const struct zw_case *c);
/* Ends the JSON text. */
int zw_manifest_write(struct zw_suite *s, const char *path, struct zw_error *e);

#endif
