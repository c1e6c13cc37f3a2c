/* The rules by which zones, keys and steps are judged, and other causes. */
#ifndef ZW_BASE_RULES_H
#define ZW_BASE_RULES_H

#include "base/base.h"

/* A rule's traits say where it can be waived, or its kind.  Most have none. */
enum zw_rule_trait {
	ZW_OF_SIGNER = 1 << 0,
	ZW_OF_VERIFIER = 1 << 1,
	ZW_OF_STEP = 1 << 2, /* from one version to the next: the gate's */
	ZW_OF_LINT = 1 << 3,
	ZW_OF_KSR = 1 << 4,
	ZW_OF_CDS = 1 << 5,
	ZW_OF_TRACKER = 1 << 6, /* of a trust history */
	ZW_OF_WALK = 1 << 7,	/* through one */
	ZW_OF_SIG0 = 1 << 8,
	ZW_OF_UPDATE = 1 << 9, /* a dynamic one */
	/*
	 * A slip of the pen that the signers recognise.  Its finding names the
	 * record and no line, so the text stays the same when lines move.
	 */
	ZW_OF_SLIP = 1 << 10,
	ZW_OF_DS = 1 << 12, /* that is made for a parent */
	ZW_OF_KEYGEN = 1 << 13,
	ZW_OF_IMPORT = 1 << 14,
	ZW_OF_RUN = 1 << 15,   /* of zone-publish */
	ZW_OF_STATE = 1 << 16, /* of a command that changes a state */
	ZW_OF_NOTICE =
	    1 << 17, /* It holds until someone acts, and is shown once. */
};

/* Users' scripts rely on the names. */
/* clang-format off */
#define ZW_RULES(RULE) \
	RULE(ADDRESS_TARGET, "address-target", ZW_OF_LINT) \
	RULE(ADT_CHAIN, "adt-chain", ZW_OF_SIGNER | ZW_OF_VERIFIER) \
	RULE(ALGORITHM_IDLE, "algorithm-idle", 0) \
	RULE(ALGORITHM_MISSING, "algorithm-missing", 0) \
	RULE(ALGORITHM_UNKNOWN, "algorithm-unknown", 0) \
	RULE(ALIAS_TARGET, "alias-target", ZW_OF_LINT) \
	RULE(ANCHOR, "anchor", 0) \
	RULE(ANSWER_SIZE, "answer-size", 0) \
	RULE(BOOTSTRAP, "bootstrap", ZW_OF_CDS) \
	RULE(CAPTURE, "capture", 0) \
	RULE(CATALOG, "catalog", ZW_OF_LINT) \
	RULE(CDS, "cds", ZW_OF_LINT) \
	RULE(CDS_DELETE, "cds-delete", 0) \
	RULE(CDS_DIFFERS, "cds-differs", 0) \
	RULE(CDS_EARLY, "cds-early", ZW_OF_STEP) \
	RULE(CDS_ENDED, "cds-ended", 0) \
	RULE(CDS_IDLE, "cds-idle", 0) \
	RULE(CDS_KEY, "cds-key", 0) \
	RULE(CDS_UNSIGNED, "cds-unsigned", 0) \
	RULE(CHAIN_BITMAP, "chain-bitmap", 0) \
	RULE(CHAIN_DROPPED, "chain-dropped", ZW_OF_STEP) \
	RULE(CHAIN_EXTRA, "chain-extra", 0) \
	RULE(CHAIN_GIVEN, "chain-given", ZW_OF_SIGNER) \
	RULE(CHAIN_MISSING, "chain-missing", 0) \
	RULE(CHAIN_ORDER, "chain-order", 0) \
	RULE(CHAIN_PARAMETERS, "chain-parameters", 0) \
	RULE(CHILD_DS, "child-ds", 0) \
	RULE(CLOCK, "clock", ZW_OF_STATE) \
	RULE(CNAME_CONFLICT, "cname-conflict", ZW_OF_LINT) \
	RULE(CNAME_DANGLING, "cname-dangling", ZW_OF_LINT) \
	RULE(CNAME_LOOP, "cname-loop", ZW_OF_LINT) \
	RULE(COMMAND, "command", 0) \
	RULE(COMMAND_MISSING, "command-missing", 0) \
	RULE(COMMENT, "comment", 0) \
	RULE(CUT_OFF, "cut-off", ZW_OF_RUN) \
	RULE(DELEG_IGNORED, "deleg-ignored", 0) \
	RULE(DELEG_MISMATCH, "deleg-mismatch", ZW_OF_LINT) \
	RULE(DELETE, "delete", ZW_OF_CDS) \
	RULE(DMARC_MULTIPLE, "dmarc-multiple", ZW_OF_LINT) \
	RULE(DNSKEYREF, "dnskeyref", 0) \
	RULE(DNSSEC, "dnssec", ZW_OF_LINT) \
	RULE(DS_ALGORITHM, "ds-algorithm", 0) \
	RULE(DS_AND_DSSO, "ds-and-dsso", ZW_OF_SIGNER) \
	RULE(DS_AT_APEX, "ds-at-apex", ZW_OF_LINT) \
	RULE(DS_DELETE, "ds-delete", ZW_OF_LINT) \
	RULE(DS_DIFFERS, "ds-differs", 0) \
	RULE(DS_FOR_ZSK, "ds-for-zsk", 0) \
	RULE(DS_LENGTH, "ds-length", ZW_OF_LINT) \
	RULE(DS_NO_CHAIN, "ds-no-chain", ZW_OF_SIGNER | ZW_OF_DS) \
	RULE(DS_PATH, "ds-path", ZW_OF_STEP) \
	RULE(DS_SHA1, "ds-sha1", ZW_OF_LINT) \
	RULE(DS_UNKNOWN, "ds-unknown", ZW_OF_LINT) \
	RULE(DS_UNSEEN, "ds-unseen", ZW_OF_STEP) \
	RULE(DS_WRONG, "ds-wrong", 0) \
	RULE(EXPIRE_OUTLASTS, "expire-outlasts", 0) \
	RULE(EXPIRED_LIVE, "expired-live", ZW_OF_WALK) \
	RULE(FORGET, "forget", ZW_OF_RUN) \
	RULE(HIDDEN_DATA, "hidden-data", ZW_OF_LINT) \
	RULE(HISTORY, "history", 0) \
	RULE(HOST_NAME, "host-name", ZW_OF_LINT) \
	RULE(IETF_DELEG, "ietf-deleg", ZW_OF_LINT) \
	RULE(JOBS, "jobs", 0) \
	RULE(JOURNAL, "journal", ZW_OF_NOTICE) \
	RULE(KEY_COLLISION, "key-collision", 0) \
	RULE(KEY_COUNT, "key-count", ZW_OF_SIGNER) \
	RULE(KEY_EARLY, "key-early", ZW_OF_STEP) \
	RULE(KEY_FILE, "key-file", 0) \
	RULE(KEY_GONE, "key-gone", ZW_OF_STEP) \
	RULE(KEY_LOST, "key-lost", 0) \
	RULE(KEY_MALFORMED, "key-malformed", 0) \
	RULE(KEY_MODE, "key-mode", 0) \
	RULE(KEY_REVIVED, "key-revived", ZW_OF_KEYGEN) \
	RULE(KEY_SIZE, "key-size", ZW_OF_NOTICE) \
	RULE(KEY_STORE, "key-store", 0) \
	RULE(KEY_TIMES, "key-times", 0) \
	RULE(KEYLESS_DELEG, "keyless-deleg", ZW_OF_SIGNER) \
	RULE(KEYSET_EXPIRES, "keyset-expires", 0) \
	RULE(KSR_REQUEST, "ksr-request", 0) \
	RULE(KSR_RESPONSE, "ksr-response", 0) \
	RULE(LAPSED, "lapsed", ZW_OF_RUN) \
	RULE(LAST_KSK, "last-ksk", ZW_OF_KEYGEN) \
	RULE(LAST_LINE, "last-line", ZW_OF_LINT) \
	RULE(LEDGER, "ledger", 0) \
	RULE(LOCK, "lock", 0) \
	RULE(LOG, "log", 0) \
	RULE(MANUAL_STEP, "manual-step", ZW_OF_NOTICE) \
	RULE(MARGIN, "margin", 0) \
	RULE(MAX_ZONE_TTL, "max-zone-ttl", 0) \
	RULE(MISPLACED_DELEG, "misplaced-deleg", ZW_OF_SIGNER | ZW_OF_VERIFIER | ZW_OF_LINT) \
	RULE(MISPLACED_KEYS, "misplaced-keys", ZW_OF_SIGNER | ZW_OF_VERIFIER) \
	RULE(MISSING_DOT, "missing-dot", ZW_OF_LINT | ZW_OF_SLIP) \
	RULE(MIXED_TTL, "mixed-ttl", ZW_OF_LINT) \
	RULE(NEW_ALGORITHM, "new-algorithm", 0) \
	RULE(NEW_HISTORY, "new-history", 0) \
	RULE(NEW_KEYS, "new-keys", ZW_OF_RUN) \
	RULE(NO_ADDRESS, "no-address", ZW_OF_LINT) \
	RULE(NO_ADT, "no-adt", 0) \
	RULE(NO_CHAIN, "no-chain", 0) \
	RULE(NO_COUNTERPART, "no-counterpart", 0) \
	RULE(NO_DS_YET, "no-ds-yet", 0) \
	RULE(NO_KEYS, "no-keys", 0) \
	RULE(NO_NS, "no-ns", ZW_OF_VERIFIER | ZW_OF_LINT) \
	RULE(NO_POLICY, "no-policy", ZW_OF_NOTICE) \
	RULE(NO_REQUEST, "no-request", ZW_OF_SIG0) \
	RULE(NO_RESPONSE, "no-response", 0) \
	RULE(NO_SOA, "no-soa", 0) \
	RULE(NOT_DELEGATED, "not-delegated", ZW_OF_NOTICE) \
	RULE(NOT_SECURE, "not-secure", 0) \
	RULE(NS_DNAME, "ns-dname", ZW_OF_LINT) \
	RULE(NSEC3_ALGORITHM, "nsec3-algorithm", ZW_OF_SIGNER) \
	RULE(NSEC3_ITERATIONS, "nsec3-iterations", ZW_OF_SIGNER | ZW_OF_LINT) \
	RULE(NSEC3_SALT, "nsec3-salt", 0) \
	RULE(OBSOLETE_TYPE, "obsolete-type", ZW_OF_LINT) \
	RULE(OCTAL_STAR, "octal-star", ZW_OF_LINT | ZW_OF_SLIP) \
	RULE(OPAQUE, "opaque", ZW_OF_LINT) \
	RULE(ORPHAN_DS, "orphan-ds", ZW_OF_SIGNER | ZW_OF_VERIFIER | ZW_OF_LINT) \
	RULE(OSIG, "osig", 0) \
	RULE(OSIG_HINT, "osig-hint", 0) \
	RULE(OUT_OF_ZONE, "out-of-zone", ZW_OF_LINT | ZW_OF_SLIP) \
	RULE(OVERWRITE, "overwrite", 0) \
	RULE(PARENT_UNSEEN, "parent-unseen", 0) \
	RULE(PEER_CDS, "peer-cds", ZW_OF_STEP) \
	RULE(PEER_KEYS, "peer-keys", ZW_OF_STEP) \
	RULE(POLICY_DIFFERS, "policy-differs", 0) \
	RULE(PREVIOUS_DAMAGED, "previous-damaged", 0) \
	RULE(PREVIOUS_UNKNOWN, "previous-unknown", 0) \
	RULE(PREVIOUS_UNSIGNED, "previous-unsigned", 0) \
	RULE(PROBING, "probing", ZW_OF_WALK) \
	RULE(REFRESH, "refresh", 0) \
	RULE(REPLAY, "replay", ZW_OF_WALK) \
	RULE(RETIRED_ALGORITHM, "retired-algorithm", ZW_OF_LINT) \
	RULE(RETIRED_DIGEST, "retired-digest", ZW_OF_LINT) \
	RULE(REVOCATION, "revocation", 0) \
	RULE(ROLLOVER_BUSY, "rollover-busy", 0) \
	RULE(SEP_UNSIGNED, "sep-unsigned", 0) \
	RULE(SERIAL, "serial", ZW_OF_STEP) \
	RULE(SERIAL_AHEAD, "serial-ahead", 0) \
	RULE(SERVER_AHEAD, "server-ahead", 0) \
	RULE(SERVER_BEHIND, "server-behind", 0) \
	RULE(SERVER_EXPIRING, "server-expiring", 0) \
	RULE(SERVER_KEYS, "server-keys", ZW_OF_RUN) \
	RULE(SERVER_REFUSES, "server-refuses", 0) \
	RULE(SERVER_SILENT, "server-silent", 0) \
	RULE(SHORT_OVERLAP, "short-overlap", ZW_OF_KSR) \
	RULE(SHRUNK, "shrunk", ZW_OF_RUN) \
	RULE(SIBLING_GLUE, "sibling-glue", ZW_OF_LINT) \
	RULE(SIG0_WINDOW, "sig0-window", 0) \
	RULE(SIGNATURE_BAD, "signature-bad", 0) \
	RULE(SIGNATURE_COUNT, "signature-count", ZW_OF_SIGNER | ZW_OF_VERIFIER) \
	RULE(SIGNATURE_EARLY, "signature-early", 0) \
	RULE(SIGNATURE_EXPIRED, "signature-expired", 0) \
	RULE(SIGNATURE_KEYLESS, "signature-keyless", 0) \
	RULE(SIGNATURE_LABELS, "signature-labels", 0) \
	RULE(SIGNATURE_SIGNER, "signature-signer", 0) \
	RULE(SIGNATURE_STRAY, "signature-stray", 0) \
	RULE(SIGNATURE_TTL, "signature-ttl", 0) \
	RULE(SINGLETON, "singleton", ZW_OF_LINT) \
	RULE(SMALL_KEY, "small-key", 0) \
	RULE(SOA_SIGNATURE, "soa-signature", ZW_OF_UPDATE) \
	RULE(SOA_TIMERS, "soa-timers", ZW_OF_LINT) \
	RULE(SOURCE_DIFFERS, "source-differs", ZW_OF_IMPORT) \
	RULE(SOURCE_GONE, "source-gone", 0) \
	RULE(SOURCE_TTL, "source-ttl", 0) \
	RULE(SPF_MULTIPLE, "spf-multiple", ZW_OF_LINT) \
	RULE(SPF_SPLIT, "spf-split", ZW_OF_LINT) \
	RULE(STATE, "state", 0) \
	RULE(SUBFOLDER, "subfolder", 0) \
	RULE(SVCB, "svcb", ZW_OF_LINT) \
	RULE(SYNTAX, "syntax", 0) \
	RULE(TALINK_LINK, "talink-link", 0) \
	RULE(TALINK_SIGNATURE, "talink-signature", 0) \
	RULE(TOKEN, "token", 0) \
	RULE(TTL_INHERITED, "ttl-inherited", ZW_OF_LINT) \
	RULE(TTL_MISSING, "ttl-missing", ZW_OF_LINT) \
	RULE(TTL_OUTLASTS, "ttl-outlasts", 0) \
	RULE(TXT_SEMICOLON, "txt-semicolon", ZW_OF_LINT | ZW_OF_SLIP) \
	RULE(TYPE_BITMAP, "type-bitmap", ZW_OF_LINT) \
	RULE(UNKNOWN_ALGORITHM, "unknown-algorithm", ZW_OF_TRACKER) \
	RULE(UNLISTED, "unlisted", 0) \
	RULE(UNLOADABLE, "unloadable", ZW_OF_LINT | ZW_OF_RUN) \
	RULE(UNNAMED_ZONE, "unnamed-zone", 0) \
	RULE(UNSIGNED, "unsigned", 0) \
	RULE(UNSIGNED_DELEGATION, "unsigned-delegation", 0) \
	RULE(UNSIGNED_KEYSET, "unsigned-keyset", ZW_OF_SIGNER | ZW_OF_VERIFIER) \
	RULE(UNSIGNING, "unsigning", ZW_OF_RUN) \
	RULE(UPDATE_UNGUARDED, "update-unguarded", 0) \
	RULE(VALIDITY, "validity", ZW_OF_SIGNER | ZW_OF_VERIFIER) \
	RULE(VIEWS, "views", ZW_OF_RUN) \
	RULE(WEAK_KEY, "weak-key", ZW_OF_LINT) \
	RULE(WILDCARD_NS, "wildcard-ns", ZW_OF_LINT) \
	RULE(WILDCARD_REPLAY, "wildcard-replay", 0) \
	RULE(WINDOWS, "windows", ZW_OF_LINT) \
	RULE(ZONE_FLAG, "zone-flag", 0) \
	RULE(ZONEMD_DIGEST, "zonemd-digest", 0) \
	RULE(ZONEMD_DUPLICATE, "zonemd-duplicate", 0) \
	RULE(ZONEMD_MISSING, "zonemd-missing", 0) \
	RULE(ZONEMD_SERIAL, "zonemd-serial", 0) \
	RULE(ZONEMD_UNKNOWN, "zonemd-unknown", 0) \
	RULE(ZSK_MISSING, "zsk-missing", 0)
/* clang-format on */

/*
 * The code of a finding or a failure: a rule, or a cause without a name that
 * callers can act on or give advice about.
 */
enum zw_code {
	ZW_E_OTHER,
	ZW_E_MEMORY,
	ZW_E_SYSTEM, /* a system call has failed */
	ZW_E_THREAD, /* a worker could not start */
	ZW_E_SPILL,  /* the temporary file has failed */
	ZW_E_NO_ORIGIN,
	ZW_E_DS_LENGTH,
	ZW_E_INCLUDE,	 /* where that is forbidden */
	ZW_E_OUTSIDE,	 /* an include is no regular file under the roots */
	ZW_E_PASSPHRASE, /* nobody could be asked for it */
	ZW_E_NOT_ZONE_KEY,
	ZW_E_NOT_HOST_KEY,
	ZW_E_NO_KSK,
	ZW_E_WHICH_ALGORITHM,
	ZW_E_NO_END, /* of a key signing request */
	ZW_E_JITTER,
	ZW_E_NOT_NSEC3, /* but the parameters are for that chain */
	ZW_E_NOT_HASHED,
	ZW_E_HISTORY_FULL,
	ZW_E_NEEDS_STREAM, /* there is more than one message */
	ZW_E_NO_TIMES,	   /* in a SIG(0) */
	ZW_E_LONG_BRACKET,
	ZW_E_TOO_MANY_KEYS, /* for the model of caches */
	ZW_E_WHICH_POLICY,
	ZW_E_NO_SUCH_KEY, /* to be rolled */
	ZW_E_IETF_DELEG,  /* where the mnemonic stands for ours */
	ZW_E_STEP,	  /* the gate has refused one */
#define ZW_ENUMERATE(id, name, traits) ZW_RULE_##id,
	ZW_RULES(ZW_ENUMERATE) ZW_CODES
};

/* NULL if CODE is no rule. */
const char *zw_rule_name(enum zw_code code);
/* Whether CODE is a rule with one of the TRAITS. */
bool zw_rule_is(enum zw_code code, unsigned traits);
/* The rule of that NAME with one of the TRAITS; or ZW_E_OTHER. */
enum zw_code zw_rule_find(struct zw_text name, unsigned traits);

#endif
