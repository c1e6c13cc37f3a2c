/* A small number of records, in memory and in the order of the input. */
#ifndef ZW_ZONE_RECORDS_H
#define ZW_ZONE_RECORDS_H

#include "zone/reader.h"

/* All zero is an empty list. */
struct zw_records {
	struct zw_rr *at;
	size_t count, cap;
	struct zw_arena arena;
};

/* Appends a copy of RR to the struct zw_records LIST. */
zw_rr_sink zw_records_add;
/* Appends a line for each. */
void zw_records_print(struct zw_buf *b, struct zw_style style,
    const struct zw_records *list);
/* Where zw_print_rr() appends a line for each record, and how. */
struct zw_printer {
	struct zw_buf *text;
	struct zw_style style;
};

/* The argument is a struct zw_printer. */
zw_rr_sink zw_print_rr;
/* Leaves an empty list. */
void zw_records_free(struct zw_records *list);

#endif
