# ML-DSA, in builds of their own against OpenSSL 3.5 or later.

with_pq = tests/pq/with-openssl '$(BUILD)' $1 $(MAKE) --no-print-directory

.PHONY: test-pq bench-pq pq-suites

# Unoptimised, since most of the time goes into the build.
test-pq: | $(AFTER_SETUP)
	+@$(call with_pq,test) CFLAGS=-O0 pq-suites

pq-suites: all
	@$(call suites,$(wildcard tests/pq/*.bats $(if $(wildcard $(DATA)/mldsa), \
		tests/conformance/mldsa.bats)))

bench-pq: | $(AFTER_SETUP)
	+@$(call with_pq,bench) bench ONLY=mldsa
