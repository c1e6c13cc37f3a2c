# The goals that ship the project.

PREFIX ?= /usr/local
SHIP_ENV = BUILD='$(BUILD)' VERSION='$(VERSION)'
# These may hold any character, so they do not go through a recipe's text.
install uninstall: export ZW_PREFIX = $(DESTDIR)$(PREFIX)

.PHONY: install uninstall dist deb test-install

install: all
	@$(SHIP_ENV) tests/tools/install add "$$ZW_PREFIX"

uninstall:
	@$(SHIP_ENV) tests/tools/install remove "$$ZW_PREFIX"

dist:
	@$(SHIP_ENV) tests/tools/dist

deb: all
	@$(SHIP_ENV) tests/tools/deb

test-install: | $(AFTER_SETUP)
	@$(call suites,$(wildcard tests/install/*.bats))
