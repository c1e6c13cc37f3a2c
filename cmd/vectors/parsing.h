/* Cases for parsers of the drafts' types.  No wire form here comes from one. */
#ifndef ZW_VECTORS_PARSING_H
#define ZW_VECTORS_PARSING_H

/*
 * One record.  A good one has both forms, and a bad one only the form that is
 * wrong.  In hexadecimal, spaces mean nothing, and <ds> and <dnskeyref> stand
 * for the two octets of those codes.
 */
struct zw_parsing_case {
	const char *name, *description;
	const char *text, *hex;
	const char *reason; /* of a bad one */
};

/* A type and its cases, of which the last has no name. */
struct zw_parsing_type {
	const char *mnemonic, *document, *section;
	const char *reading;
	const struct zw_parsing_case *cases;
};

/* cases_parsing.c.  The last has no mnemonic. */
extern const struct zw_parsing_type zw_parsing_types[];

#endif
