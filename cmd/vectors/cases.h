/* The cases, as data.  No verdict here comes from a validator. */
#ifndef ZW_VECTORS_CASES_H
#define ZW_VECTORS_CASES_H

#include "validate/validator.h"

/* A verdict, and how the command that checks a case gives it. */
struct zw_expected {
	const char *word;
	bool good;
	int status;   /* of the command that checks it */
	bool printed; /* that command's first line is the word */
};

#define ZW_STEPS_MAX 40
#define ZW_READINGS_MAX 3

/* One test vector: how it is built, and what it must come to. */
struct zw_case {
	const char *name, *section;
	const struct zw_expected *verdict;
	const char *description;
	const char *steps[ZW_STEPS_MAX]; /* in the language of step.h */
	const char *readings[ZW_READINGS_MAX];
	const char *arguments;		/* NULL for the document's */
	const char *reason;		/* of a bad case; it never changes */
	const struct zw_expected *also; /* that the document allows; or NULL */
	const char *source;		/* NULL for the document's */
};

/* A specification and its cases. */
struct zw_document {
	const char *name, *source;
	const char *origin; /* of the relative names in steps */
	const char *command, *arguments;
	const char *reading; /* that every case depends on */
	const struct zw_case *cases;
	size_t count;
	/* Of its validator, if its cases have zones that answer a question. */
	const struct zw_rules *rules;
	const char *question; /* of every case, if the arguments lack it */
	bool has_de;	      /* Queries have the DE flag. */
	bool asks_for_deleg;  /* and for keys, at every label */
};

extern const struct zw_document zw_sigonly_cases, zw_sig0_cases,
    zw_talink_cases, zw_deleg_cases, zw_nsec2_cases, zw_response_cases,
    zw_ietf_deleg_cases;

/* The arguments of a validator that has only the responses to QUESTION. */
#define ZW_FROM_RESPONSES(question) \
	"--anchor anchor.zone --responses responses.wire " question

/* Steps that several documents share. */
#define ZW_SOA_TEXT "SOA ns.test. hostmaster.test. 1 7200 900 604800 3600"
#define ZW_NEW_ZONE(file, apex) \
	"in " file, "add " apex " " ZW_SOA_TEXT, "add " apex " NS ns.test."
#define ZW_NEW_CHILD ZW_NEW_ZONE("child", "child"), "add www.child A 192.0.2.1"
#define ZW_NEW_PARENT                        \
	"in anchor", "digest DS parent-ksk", \
	    ZW_NEW_ZONE("parent", "example."), "add child NS ns.test."

#endif
