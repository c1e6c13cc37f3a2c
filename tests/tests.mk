# The goals that check the project.

DATA = ../shared/data
PYTHON = /usr/bin/python3
SUITES = $(wildcard $(patsubst %,tests/%/*.bats,commands faults validate check \
	publish rollover zone keys sign drafts serve cds))
UNITS = $(patsubst tests/unit/%.c,$(BUILD)/unit/%,$(wildcard tests/unit/*.c))
SHIMS = $(patsubst tests/shim/%.c,$(BUILD)/shim/%.so,$(wildcard tests/shim/*.c))
TEST_ENV = ZW_BUILD='$(abspath $(BUILD))' ZW_DATA='$(abspath $(DATA))' \
	PYTHON='$(PYTHON)' PYTHONDONTWRITEBYTECODE=1
# "make test ONLY=tests/zone/cat.bats" runs some of the suites.
suites = $(TEST_ENV) tests/tools/run $(or $(ONLY),$1)

.PHONY: test test-install conformance interop demo bench simulate mutate lint format

test: all $(UNITS) $(SHIMS)
	@$(call suites,$(SUITES) $(UNITS))

test-install: | $(AFTER_SETUP)
	@$(call suites,$(wildcard tests/install/*.bats))

conformance: all
	@$(call suites,$(wildcard tests/conformance/*.bats))

interop: all
	@tests/tools/isolated env $(call suites,$(wildcard tests/interop/*.bats))

demo: all
	@$(TEST_ENV) tests/tools/demo

bench: all
	@$(TEST_ENV) $(PYTHON) tests/bench/bench.py $(ONLY)

# The long runs of what "make test" samples.  SEED=2 plays other ones.
simulate: all $(SHIMS)
	@SEED='$(or $(SEED),1)' $(call suites,$(wildcard tests/simulate/*.bats))

# "make mutate SEED=2" draws other conditions; ONLY='7 19' tries those again.
mutate: | $(AFTER_SETUP)
	@$(PYTHON) tests/tools/mutate $(BUILD)/mutate $(or $(SEED),1) $(ONLY)

$(BUILD)/unit/%: $(BUILD)/obj/tests/unit/%.o $(LIBRARY)
	@mkdir -p $(@D)
	@$(LINK) -o $@ $< $(USE_LIBRARY) $(PACKAGE_LIBS)

# Loaded with LD_PRELOAD to inject faults, and so never instrumented.
$(BUILD)/shim/%.so: tests/shim/%.c | $(AFTER_SETUP)
	@mkdir -p $(@D)
	@$(CC) $(SOURCE_FLAGS) $(WARNINGS) -O1 -fPIC -shared -Wl,--as-needed \
		$(LDFLAGS) -o $@ $< -ldl $(PACKAGE_LIBS)

SOURCES = $(wildcard lib/*/*.c lib/*/*/*.c cmd/*.c cmd/*/*.c)
C_FILES = $(SOURCES) $(wildcard tests/*/*.c)
HEADERS = $(wildcard lib/*/*.h lib/*/*/*.h cmd/*/*.h tests/*/*.h)
scripts = $(shell grep -lE '^.!.*$1' .ci/run \
	$(wildcard .packaging/* tests/*/*) -d skip)
SHELL_FILES = $(call scripts,sh) $(wildcard tests/*.bash tests/*/*.bats \
	tests/*/*.bash)

lint: $(C_FILES:%=$(BUILD)/lint/%) | $(AFTER_SETUP)
	clang-format --dry-run -Werror $(C_FILES) $(HEADERS)
	$(CC) $(SOURCE_FLAGS) $(WARNINGS) -Werror -fsyntax-only $(SOURCES)
	printf '#include "%s"\n' $(filter-out tests/%,$(HEADERS)) | \
		$(CC) $(SOURCE_FLAGS) $(WARNINGS) -Werror -fsyntax-only -x c -
	shellcheck -x $(sort $(SHELL_FILES))
	$(PYTHON) -m flake8 --max-line-length 100 tests $(call scripts,python)
	tests/tools/lint-manual $(wildcard man/*)
	tests/tools/lint-layers

$(BUILD)/lint/%: % $(HEADERS) .clang-tidy | $(AFTER_SETUP)
	@mkdir -p $(@D)
	@echo clang-tidy $<
	@clang-tidy --quiet $< -- $(SOURCE_FLAGS) >$@ 2>&1 || { cat $@; false; }

format:
	@clang-format -i $(or $(ONLY),$(C_FILES) $(HEADERS))
