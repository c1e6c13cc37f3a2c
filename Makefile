# Zonewright.  README.md lists the goals; everything made goes to $(BUILD).

VERSION = 2.0.0
BUILD = build
CFLAGS ?= -O2 -g
PKG_CONFIG ?= pkg-config
AFTER_SETUP = $(filter setup,$(MAKECMDGOALS))

# Keys in tokens need p11-kit.  "make P11KIT=" does without, even if it is there.
P11KIT := $(if $(AFTER_SETUP)$(shell $(PKG_CONFIG) --exists p11-kit-1 \
	2>/dev/null && echo yes),p11-kit-1)

# OPENSSL_PREFIX=DIR builds against the OpenSSL there, and runs with it.
ifdef OPENSSL_PREFIX
OPENSSL_LIB = $(abspath $(dir $(firstword $(wildcard \
	$(OPENSSL_PREFIX)/lib*/libcrypto.so $(OPENSSL_PREFIX)/lib/*/libcrypto.so))))
$(if $(OPENSSL_LIB),,$(error OPENSSL_PREFIX has no lib/libcrypto.so))
override PKG_CONFIG := PKG_CONFIG_PATH='$(OPENSSL_LIB)/pkgconfig' $(PKG_CONFIG)
OPENSSL_RPATH = -Wl,-rpath,'$(OPENSSL_LIB)'
endif

# Expanded only when a recipe runs, since "setup" may have to install them.
PACKAGES = libcrypto libbsd-overlay popt jansson expat sqlite3 $(P11KIT)
once = $(eval $1 := $$(shell $2))$($1)
PACKAGE_CFLAGS = $(call once,PACKAGE_CFLAGS,$(PKG_CONFIG) --cflags $(PACKAGES))
PACKAGE_LIBS = $(call once,PACKAGE_LIBS,$(PKG_CONFIG) --libs $(PACKAGES))

WARNINGS = -Wall -Wextra -Wconversion -Wshadow -Wmissing-prototypes \
	-Wno-missing-field-initializers
HARDENING = -fstack-protector-strong \
	$(if $(filter-out -O0,$(filter -O%,$(CFLAGS))), \
	$(if $(findstring _FORTIFY_SOURCE,$(CPPFLAGS) $(CFLAGS)),, \
	-U_FORTIFY_SOURCE -D_FORTIFY_SOURCE=2))
SOURCE_FLAGS = -std=c11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 \
	-DZW_VERSION='"$(VERSION)"' -Ilib -Icmd $(PACKAGE_CFLAGS)
COMPILE = $(CC) $(SOURCE_FLAGS) $(WARNINGS) $(HARDENING) -pthread -fPIC \
	-fno-semantic-interposition $(CPPFLAGS) $(CFLAGS)
LINK = $(CC) -pthread $(CFLAGS) -Wl,-z,relro,-z,now,--as-needed \
	$(OPENSSL_RPATH) $(LDFLAGS)

LIBRARY = $(BUILD)/lib/zonewright/libzonewright.so
objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(sort $(wildcard $1)))
MODULE = $(dir $(LIBRARY))tokens.so
MODULE_OBJECTS = $(call objects,lib/keys/pkcs11/*.c)
LIBRARY_OBJECTS = $(filter-out $(MODULE_OBJECTS), \
	$(call objects,lib/*/*.c lib/*/*/*.c))
# What the commands share.  Each takes from it only what it uses.
SHARED = $(BUILD)/obj/cmd/shared.a
COMMANDS = $(patsubst cmd/%.c,$(BUILD)/bin/%,$(sort $(wildcard cmd/*.c)))
# It has the name of BIND's command, and so a folder of its own.
STAND_IN = $(BUILD)/compat/dnssec-signzone
# Relative, so that the commands run from any prefix and after a move.
USE_LIBRARY = -pie -L$(dir $(LIBRARY)) -lzonewright \
	-Wl,-rpath,'$$ORIGIN/../lib/zonewright'

ifeq ($(MAKELEVEL)$(filter -j%,$(MAKEFLAGS))$(filter clean,$(MAKECMDGOALS)),0)
MAKEFLAGS += -j$(shell getconf _NPROCESSORS_ONLN)
endif

.PHONY: all setup clean
.DELETE_ON_ERROR:
.SECONDARY:

all: $(COMMANDS) $(STAND_IN) $(if $(P11KIT),$(MODULE))

setup:
	@.packaging/setup $(or $(filter-out setup,$(MAKECMDGOALS)),all)

$(BUILD)/obj/%.o: %.c | $(AFTER_SETUP)
	@mkdir -p $(@D)
	@echo cc $<
	@$(COMPILE) -MMD -MP -c -o $@ $<

$(LIBRARY): $(LIBRARY_OBJECTS)
	@mkdir -p $(@D)
	@echo ld $@
	@$(LINK) -shared -Wl,-soname,$(@F),-Bsymbolic -o $@ $^ $(PACKAGE_LIBS) -ldl

$(MODULE): $(MODULE_OBJECTS) $(LIBRARY)
	@echo ld $@
	@$(LINK) -shared -Wl,-rpath,'$$ORIGIN' -o $@ $^ $(PACKAGE_LIBS)

$(SHARED): $(filter-out $(call objects,cmd/compat/*.c),$(call objects,cmd/*/*.c))
	@rm -f $@
	@$(AR) rcs $@ $^

$(BUILD)/bin/%: $(BUILD)/obj/cmd/%.o $(SHARED) $(LIBRARY)
	@mkdir -p $(@D)
	@echo ld $@
	@$(LINK) -o $@ $< $(SHARED) $(filter-out $<,$(filter %.o,$^)) \
		$(USE_LIBRARY) $(PACKAGE_LIBS)

# It reads BIND's raw files as the stand-in does.
$(BUILD)/bin/zone-import: $(call objects,cmd/compat/raw.c)

# Once installed, it lies one folder below the library.
$(STAND_IN): $(call objects,cmd/compat/*.c) $(SHARED) $(LIBRARY)
	@mkdir -p $(@D)
	@echo ld $@
	@$(LINK) -o $@ $(filter-out $(LIBRARY),$^) $(USE_LIBRARY) \
		-Wl,-rpath,'$$ORIGIN/..' $(PACKAGE_LIBS)

clean:
	rm -rf $(BUILD)

include .packaging/packaging.mk $(sort $(wildcard tests/*.mk))
-include $(wildcard $(addprefix $(BUILD)/obj/,*/*.d */*/*.d */*/*/*.d))
