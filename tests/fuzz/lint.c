/* Any text as a zone: each finding has a place, a rule and a cause. */
#include "check/lint.h"
#include "fuzz.h"

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const char *const name = "input";
	const struct zw_bytes text = { data, size };
	const struct zw_input in = { &name, &text, 1, .no_include = true };
	const struct zw_ctx ctx = zw_ctx_default(FUZZ_NOW);
	struct zw_lint_result result = { 0 };
	struct zw_error e;

	/*
	 * One line could make millions of records; the target "master" has
	 * those.
	 */
	for (size_t i = 0; i + 1 < size; i++)
		if (data[i] == '$' && zw_lower(data[i + 1]) == 'g')
			return 0;
	(void)zw_lint(&ctx, &in, false, &result, &e);
	for (size_t i = 0; i < result.findings.count; i++) {
		const struct zw_finding *f = &result.findings.at[i];

		REQUIRE(strcmp(f->at.file, name) == 0 && f->at.line > 0 &&
			zw_rule_name(f->code) != NULL && f->text[0] != '\0',
		    f->text);
	}
	zw_findings_free(&result.findings);
	return 0;
}
