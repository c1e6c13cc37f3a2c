/* The trust histories in a zone. */
#ifndef ZW_DRAFTS_TALINK_CHECK_H
#define ZW_DRAFTS_TALINK_CHECK_H

#include "zone/findings.h"
#include "zone/store.h"

/*
 * Finds what is wrong with their TALINKs and their historic RRSIGs.  Names in
 * other zones are not judged.
 */
int zw_histories_check(const struct zw_store *zone, struct zw_findings *faults,
    struct zw_error *e);

#endif
