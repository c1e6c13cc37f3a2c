# The goals that ship the project.

PREFIX ?= /usr/local
SHIP_ENV = BUILD='$(BUILD)' VERSION='$(VERSION)'
# These may hold any character, so they do not go through a recipe's text.
install uninstall: export ZW_PREFIX = $(DESTDIR)$(PREFIX)

.PHONY: install uninstall dist deb

install: all
	@$(SHIP_ENV) .packaging/install add "$$ZW_PREFIX"

uninstall:
	@$(SHIP_ENV) .packaging/install remove "$$ZW_PREFIX"

dist:
	@$(SHIP_ENV) .packaging/dist

deb: all
	@$(SHIP_ENV) .packaging/deb
