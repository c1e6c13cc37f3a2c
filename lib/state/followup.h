/*
 * The file "followup" of a zone: what it awaits of commands, servers and the
 * parent.
 */
#ifndef ZW_STATE_FOLLOWUP_H
#define ZW_STATE_FOLLOWUP_H

#include "state/hashing.h"

#define ZW_SERVERS_MAX 64
#define ZW_SERVER_NAME_SIZE 272

/* The occasions on which zone-publish runs a command. */
enum zw_hook {
	ZW_ON_CHANGE, /* the reload */
	ZW_ON_KEY,
	ZW_ON_CHECK,
	ZW_ON_LIST,
	ZW_ON_DS,
	ZW_HOOKS,
};

extern const struct zw_mnemonic zw_hook_names[];

/* That there is a command for a hook.  The command itself is never stored. */
struct zw_hook_memory {
	bool exists;
	int64_t
	    missed_since; /* when a run first needed it, and lacked it; or 0 */
};

/* What a server's last answer was. */
enum zw_server_answer {
	ZW_SERVER_SILENT, /* There has been none. */
	ZW_SERVER_OURS,	  /* a version of ours */
	ZW_SERVER_OTHER,  /* a version that no key of ours signs */
	ZW_SERVER_PEER,	  /* another signer's version */
	ZW_SERVER_REFUSES,
};

/* One of the zone's name servers. */
struct zw_name_server {
	char name[ZW_SERVER_NAME_SIZE]; /* as it was asked, with any port */
	enum zw_server_answer answer;
	int64_t answered; /* when last; or else when it was first asked */
	uint32_t serial;
	int64_t expires; /* the first of its signatures; or 0 */
	int64_t
	    behind_since; /* when the version that it lacks went out; or 0 */
	bool has_other_keys;
};

/* All zero is nothing. */
struct zw_followup {
	struct zw_hook_memory hooks[ZW_HOOKS];
	/*
	 * Hashes of the keys for which the command has succeeded, until they
	 * are served.
	 */
	ZW_VECTOR(uint64_t) keys;
	uint64_t told_ds; /* a hash of the DS that the command was last given */
	int64_t awaits_parent; /* since then; or 0 */
	bool is_secure;	       /* The user has been told so. */
	int64_t salt_since;    /* when a random salt was last chosen; or 0 */
	uint32_t soa_expire;
	ZW_VECTOR(struct zw_name_server) servers;

	struct zw_buf stored; /* the text of the file */
};

/*
 * Fills the empty F from DIR.  Returns 1, or 0 if the file is missing or
 * damaged.
 */
int zw_followup_read(struct zw_followup *f, const char *dir,
    struct zw_error *e);
/* Replaces the file in DIR, if F has changed. */
int zw_followup_write(struct zw_followup *f, const char *dir,
    struct zw_error *e);
/* Leaves nothing. */
void zw_followup_free(struct zw_followup *f);

#endif
