/* The module's entry point. */
#include "crypto/token.h"

const struct zw_token_calls zw_token_calls = { zw_token_secret, zw_token_keygen,
	zw_token_discard };
