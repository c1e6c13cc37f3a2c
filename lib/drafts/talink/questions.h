/* Fetching a history by queries, where its zone cannot be transferred. */
#ifndef ZW_DRAFTS_TALINK_QUESTIONS_H
#define ZW_DRAFTS_TALINK_QUESTIONS_H

#include "drafts/talink/lookup.h"

/*
 * Appends a line for dig for each RRset that LOOKUP needs next, and that the
 * files of HISTORY neither have nor have a response for.  The look-up's own
 * history is not used.
 */
int zw_history_questions(struct zw_buf *out,
    const struct zw_history_lookup *lookup, const struct zw_input *history,
    struct zw_error *e);

#endif
