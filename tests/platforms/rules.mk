# make check-platforms  the library's Rust code passes the compiler's checks for Windows, macOS and ARM
# make test-platforms   Windows under Wine, ARM under QEMU, macOS compiled, and the wrappers' builds for all;
#                       docs/platforms.md says what each part shows

PLATFORMS = tests/platforms
PLATFORM_PARTS = $(addprefix test-platform-,windows arm compile lint wrappers)
vpath zig.txt $(PLATFORMS)

.PHONY: check-platforms test-platforms platforms-release platforms-dev $(PLATFORM_PARTS)

check-platforms:
	@$(NEED) cargo cc
	$(PLATFORMS)/check.sh

# Cargo locks each profile's folder, so there is a lane for each. The last part links what both built.
test-platforms:
	@$(NEED) cargo cc cmake x86_64-w64-mingw32-g++ wine aarch64-linux-gnu-g++ qemu-aarch64 Rscript octave mkoctfile
	@$(PLATFORMS)/with-rust.sh aarch64-apple-darwin true
	@$(MAKE) --no-print-directory --jobs=2 platforms-release platforms-dev
	@$(MAKE) --no-print-directory test-platform-wrappers
	@echo "all platforms passed"

# Cargo and CMake would warn of a job server that they cannot reach.
platforms-release:
	@for part in windows arm; do MAKEFLAGS= $(MAKE) --no-print-directory test-platform-$$part || exit 1; done

platforms-dev:
	@for part in compile lint; do MAKEFLAGS= $(MAKE) --no-print-directory test-platform-$$part || exit 1; done

test-platform-windows test-platform-arm: build/tests/platforms/values
test-platform-compile test-platform-wrappers: build/python-zig/done
$(filter-out %-lint,$(PLATFORM_PARTS)): test-platform-%:
	$(PLATFORMS)/$*.sh

# With MinGW, clippy asks for const on thread-locals that have it.
test-platform-lint:
	for target in aarch64-unknown-linux-gnu x86_64-pc-windows-gnu; do \
	  $(PLATFORMS)/with-rust.sh $$target cargo clippy --all-targets --locked --target $$target \
	    -- -D warnings -A clippy::missing_const_for_thread_local || exit 1; \
	done

build/tests/platforms/values: tests/c/recipes.h tests/c/check.h
