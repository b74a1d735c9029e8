# make install    the libraries, the headers, copula.pc and the CMake package; see docs/install.md
# make uninstall  removes them, given the same variables
# make dist       a source archive, in build/

PREFIX ?= /usr/local
LIBDIR ?= lib
INCLUDEDIR ?= include
OBJCOPY ?= objcopy
LDCONFIG ?= ldconfig

PACKAGE = build/package
PACKAGE_VERSION := $(shell sed -n '/^version = /{s/.*"\(.*\)"/\1/p;q;}' Cargo.toml)
PACKAGE_SONAME = libcopula.so.$(firstword $(subst ., ,$(PACKAGE_VERSION)))
PACKAGE_LIBRARIES = $(PACKAGE)/libcopula.a $(PACKAGE)/libcopula.so.$(PACKAGE_VERSION)
# What Rust's standard library needs beyond what the C compiler links by itself.
PACKAGE_LIBS = -lpthread -ldl -lm
CARGO_ARCHIVE = $(RELEASE)/libcopula.a

.PHONY: install uninstall dist lint-packaging cargo-archive-missing
.PHONY: test-install test-install-tree test-install-source

# `make` leaves `sudo make install` nothing to build. The steps below are for ELF systems.
ifeq ($(shell uname -s),Linux)
all: $(PACKAGE_LIBRARIES)
endif

# Cargo runs only when a source has changed, as root often has no cargo. The folders are listed
# too, so that a deleted file counts as a change.
$(PACKAGE)/compiled: Cargo.toml Cargo.lock build.rs $(shell find src) \
    $(if $(wildcard $(CARGO_ARCHIVE)),,cargo-archive-missing)
	@$(NEED) cargo cc || { echo "the library is not up to date: run make before sudo make install" >&2; exit 1; }
	$(CARGO) build --release --locked
	@mkdir -p $(@D) && touch $@

$(PACKAGE)/copula.o: $(PACKAGE)/compiled $(wildcard $(CARGO_ARCHIVE)) include/copula.h packaging/seal.sh
	CC="$(CC)" OBJCOPY="$(OBJCOPY)" packaging/seal.sh "$(CARGO_ARCHIVE)" include/copula.h $@

$(PACKAGE)/libcopula.a: $(PACKAGE)/copula.o
	rm -f $@ && $(AR) rcsD $@ $<

$(PACKAGE)/libcopula.so.$(PACKAGE_VERSION): $(PACKAGE)/copula.o packaging/exports.map
	$(CC) -shared -Wl,-soname,$(PACKAGE_SONAME),--version-script=packaging/exports.map \
	  -Wl,--as-needed,-z,defs,-z,relro,-z,now $(LDFLAGS) $< -o $@ $(PACKAGE_LIBS)

# Paths go by the environment, where spaces and quotes need no care.
$(foreach name,PREFIX LIBDIR INCLUDEDIR DESTDIR LDCONFIG PACKAGE PACKAGE_VERSION PACKAGE_SONAME PACKAGE_LIBS, \
  $(eval install uninstall: export $(name) := $$($(name))))

install: $(PACKAGE_LIBRARIES)
	@packaging/install.sh install

uninstall:
	@packaging/install.sh uninstall

dist:
	@$(NEED) git
	@packaging/dist.sh copulagen-$(PACKAGE_VERSION)

TEST_NEEDS += c++ cmake pkg-config git
checks: test-install
test-install: test-install-tree test-install-source

test-install-tree: all build/tests/cpp/reference_c
	@$(NEED) c++ cmake pkg-config
	tests/install/install.sh

test-install-source: all build/tests/cpp/reference_c
	@$(NEED) c++ cmake pkg-config git
	tests/install/source.sh "$(RELEASE)"

lint: lint-packaging
lint-packaging:
	@$(NEED) cargo
	rustfmt --check --edition 2024 tests/install/neighbour.rs
