# Sanitizers, fuzzers and line coverage, each built in a folder of its own.

CLANG = clang
FUZZ_SECONDS = 600
FUZZERS = $(patsubst tests/fuzz/%.c,%,$(wildcard tests/fuzz/*.c))
# These replace malloc(), or limit the address space that a sanitizer needs.
UNSANITIZED = $(wildcard tests/faults/*.bats)
# This starts thousands of processes, which takes a sanitizer minutes.
UNSANITIZED += tests/rollover/simulations.bats
# QUICK=yes leaves out the suites that run the same commands hundreds of times.
UNSANITIZED += $(if $(QUICK),$(patsubst %,tests/%.bats,validate/responses check/gate \
	commands/vectors commands/manual commands/break publish/tasks publish/recipes \
	publish/designs publish/mishaps publish/survival))
# SoftHSM leaks the name of an Edwards curve, from frames too bare to suppress.
LEAKY = tests/keys/token.bats
SANITIZED = $(or $(ONLY),$(filter-out $(UNSANITIZED),$(SUITES)) \
	$(UNITS:$(BUILD)/%=$(BUILD)/asan/%))
THREADED = tests/sanitize/threads.bats $(BUILD)/tsan/unit/pool \
	$(BUILD)/tsan/unit/store $(BUILD)/tsan/unit/engines
COVERED = test

ASAN = -fsanitize=address,undefined,fuzzer-no-link -fno-sanitize-recover=all
instrumented = --no-print-directory BUILD=$(BUILD)/$1 CC='$(CLANG)' \
	CFLAGS='-O1 -g -fno-omit-frame-pointer -U_FORTIFY_SOURCE $2'
WITH_ASAN = $(call instrumented,asan,$(ASAN))
WITH_TSAN = $(call instrumented,tsan,-fsanitize=thread)
WATCHED = tests/sanitize/watch
FUZZ = PYTHON='$(PYTHON)' tests/fuzz/run $(BUILD)/asan

.PHONY: sanitize sanitize-fuzz sanitize-address sanitize-thread fuzz \
	fuzz-targets coverage

sanitize: | $(AFTER_SETUP)
	@$(MAKE) --no-print-directory sanitize-fuzz
	@$(MAKE) --no-print-directory sanitize-address
	@$(MAKE) --no-print-directory sanitize-thread

sanitize-fuzz: fuzz-targets
	@$(FUZZ) 0 $(FUZZERS)

watch_suites = $(if $1,$(WATCHED) $(MAKE) $(WITH_ASAN) test ONLY='$1',true)

sanitize-address: | $(AFTER_SETUP)
	+@$(call watch_suites,$(filter-out $(LEAKY),$(SANITIZED)))
	+@DETECT_LEAKS=0 $(call watch_suites,$(filter $(LEAKY),$(SANITIZED)))

sanitize-thread: | $(AFTER_SETUP)
	@$(WATCHED) $(MAKE) $(WITH_TSAN) test ONLY='$(THREADED)' \
		UNITS='$(filter-out %.bats,$(THREADED))' SHIMS=

# "make fuzz ONLY=master FUZZ_SECONDS=60" runs less.
fuzz: fuzz-targets
	@$(FUZZ) $(FUZZ_SECONDS) $(or $(ONLY),$(FUZZERS))

fuzz-targets: | $(AFTER_SETUP)
	@$(MAKE) $(WITH_ASAN) all $(FUZZERS:%=$(BUILD)/asan/fuzz/%)

$(BUILD)/fuzz/raw: $(BUILD)/obj/cmd/compat/raw.o
$(BUILD)/fuzz/opendnssec $(BUILD)/fuzz/knot: \
	$(call objects,cmd/import/*.c cmd/compat/raw.c)
$(BUILD)/fuzz/%: $(BUILD)/obj/tests/fuzz/%.o $(LIBRARY)
	@mkdir -p $(@D)
	@$(LINK) -fsanitize=fuzzer -o $@ $(filter %.o,$^) $(USE_LIBRARY) $(PACKAGE_LIBS)

# COVERED='test interop conformance' counts those suites as well.
coverage: | $(AFTER_SETUP)
	@rm -f $(BUILD)/coverage/obj/*/*.gcda $(BUILD)/coverage/obj/*/*/*.gcda \
		$(BUILD)/coverage/obj/*/*/*/*.gcda
	@status=0; for goal in $(COVERED); do \
		$(MAKE) --no-print-directory BUILD=$(BUILD)/coverage \
		CFLAGS='-Og --coverage -fprofile-update=prefer-atomic' $$goal || \
		status=1; \
	done; tests/sanitize/coverage $(BUILD)/coverage && exit $$status
