/* A validator's result, for programs. */
#ifndef ZW_VALIDATE_REPORT_H
#define ZW_VALIDATE_REPORT_H

#include "validate/validator.h"

/* Appends one line with a JSON object.  VERDICT is the command's word. */
void zw_result_print_json(struct zw_buf *b, struct zw_style style,
    struct zw_query query, const char *verdict,
    const struct zw_validation_result *result);

#endif
