CARGO ?= cargo
TARGET := $(or $(CARGO_TARGET_DIR),target)
PREFIX ?= /usr/local
DISTDIR ?= $(TARGET)/dist

# The stock libraries stand beside this binary, so it needn't build and embed them a second time.
CARGO_FLAGS := --release --locked --workspace --no-default-features

# Each crate that is a cdylib is a stock plugin, named after its folder.
STOCK_CRATES := $(shell grep -l '"cdylib"' plugins/*/Cargo.toml problems/*/Cargo.toml)
STOCK_FILES := $(foreach name,$(notdir $(STOCK_CRATES:/Cargo.toml=)),$(TARGET)/release/lib$(subst -,_,$(name)).so)
STOCK_NAMES := $(notdir $(STOCK_FILES))
STALE_NAMES = $(filter-out $(STOCK_NAMES),$(notdir $(wildcard $(TARGET)/lib/proxhost/*.so)))

# The names of the crates whose manifests have this line.
crates_with = $(shell grep -lx '$1' $(MANIFESTS) | xargs grep -ho '^name = "proxhost-.*"' | cut -d'"' -f2)
MANIFESTS = $(wildcard */Cargo.toml */*/Cargo.toml tests/fixtures/*/Cargo.toml)
QUICK_FLAGS := --profile quick --locked --workspace --no-default-features

# The module is built for Python's stable ABI, so no interpreter has a say in it.
PACKAGE := python/proxhost
MODULE_FLAGS := --release --locked --package proxhost-python --features module
MODULE_CARGO := PYO3_NO_PYTHON=1 PYO3_BUILD_EXTENSION_MODULE=1 $(CARGO)
WHEEL := $(TARGET)/wheel
PORTABLE_TARGETS ?= aarch64-apple-darwin x86_64-pc-windows-msvc

INTERFACES := $(wildcard plugin-api/include/* plugin-api/fortran/*.f90)
VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
DIST_NAME := proxhost-$(VERSION)-$(shell uname -m)-linux

# Cargo counts the cores itself. Under `make -j` it would look for a jobserver that it can't reach.
unexport MAKEFLAGS

.PHONY: build install uninstall dist python wheel sdist crates run quick test test-tools test-full lint lint-python check-portable clean

# `install` makes new files, so a benchmark that is running keeps the libraries that it loaded.
# Its own `-C` touches a file that is up to date, which such a benchmark would take for an edit.
build:
	$(CARGO) build $(CARGO_FLAGS)
	install -d $(TARGET)/lib/proxhost
	$(if $(STALE_NAMES),rm -f $(foreach name,$(STALE_NAMES),$(TARGET)/lib/proxhost/$(name) plugins/$(name)))
	@for name in $(STOCK_NAMES); do for folder in $(TARGET)/lib/proxhost plugins; do \
		cmp -s $(TARGET)/release/$$name $$folder/$$name || install -m 644 $(TARGET)/release/$$name $$folder || exit; \
	done; done

# Folders reach the shell through its environment, so they may hold spaces and quotes. Not every
# shell expands the tilde of PREFIX=~/.local.
install uninstall: export ROOT = $(DESTDIR)$(if $(filter ~/%,$(firstword $(PREFIX))),$(HOME)$(PREFIX:~/%=/%),$(PREFIX))
dist: export ROOT = $(DISTDIR)/$(DIST_NAME)

# `.stock` lists the libraries that were installed, so that a user's own are never removed.
define remove_files
if [ -f "$$ROOT/lib/proxhost/.stock" ]; then cd "$$ROOT/lib/proxhost" && xargs rm -f -- .stock <.stock; fi
rm -f "$$ROOT/bin/proxhost" $(foreach name,$(notdir $(INTERFACES)),"$$ROOT/include/$(name)")
rm -rf "$$ROOT/share/doc/proxhost"
endef

define install_files
install -D -m 755 -t "$$ROOT/bin" $(TARGET)/release/proxhost
install -D -m 644 -t "$$ROOT/lib/proxhost" $(STOCK_FILES)
printf '%s\n' $(STOCK_NAMES) >"$$ROOT/lib/proxhost/.stock"
install -D -m 644 -t "$$ROOT/include" $(INTERFACES)
install -D -m 644 -t "$$ROOT/share/doc/proxhost" README.md LICENSE-APACHE LICENSE-MIT
install -D -m 644 -t "$$ROOT/share/doc/proxhost/docs" docs/*.md docs/*.svg
endef

install: build
	$(remove_files)
	$(install_files)

uninstall:
	$(remove_files)
	if [ -d "$$ROOT/lib/proxhost" ]; then rmdir --ignore-fail-on-non-empty "$$ROOT/lib/proxhost"; fi

# The newest version among the symbols that the files ask of glibc is the oldest glibc that loads them.
dist: build
	rm -rf "$$ROOT"
	$(install_files)
	glibc=$$(readelf --version-info "$$ROOT/bin/proxhost" "$$ROOT"/lib/proxhost/*.so \
		| sed -n 's/.*Name: GLIBC_\([0-9][0-9.]*\) .*/\1/p' | sort -V | tail -n 1) && [ -n "$$glibc" ] \
		&& echo "This build needs glibc $$glibc or later." | tee "$$ROOT/REQUIREMENTS"
	cd "$$ROOT/.." && tar --sort=name --owner=0 --group=0 --numeric-owner -czf $(DIST_NAME).tar.gz $(DIST_NAME)
	rm -rf "$$ROOT"

# Completes the Python package in place. pip comes here through python/build_hook.py.
python: build
	$(MODULE_CARGO) rustc $(MODULE_FLAGS) --crate-type cdylib
	rm -rf $(PACKAGE)/_prefix
	install -m 644 $(TARGET)/release/libproxhost_python.so $(PACKAGE)/_native.abi3.so
	install -D -m 755 -t $(PACKAGE)/_prefix/bin $(TARGET)/release/proxhost
	install -D -m 644 -t $(PACKAGE)/_prefix/lib/proxhost $(STOCK_FILES)
	install -D -m 644 -t $(PACKAGE)/_prefix/share/suites host/suites/*.toml

# auditwheel reads every binary in the wheel, and gives it the oldest manylinux tag that they allow.
wheel: export FOLDER = $(DISTDIR)
wheel: $(WHEEL)/venv
	rm -f $(WHEEL)/*.whl
	$(WHEEL)/venv/bin/hatchling build --target wheel --directory $(WHEEL)
	$(WHEEL)/venv/bin/auditwheel repair --patcher none --wheel-dir "$$FOLDER" $(WHEEL)/*.whl

sdist: export FOLDER = $(DISTDIR)
sdist: $(WHEEL)/venv
	$(WHEEL)/venv/bin/hatchling build --target sdist --directory "$$FOLDER"

# Packs each crate into $(TARGET)/package, and builds it from there against the other packages.
crates:
	$(CARGO) package --locked --allow-dirty $(addprefix --package ,$(call crates_with,publish = true))

run: build
	$(TARGET)/release/proxhost --plugins plugins/

# `--lib` would link a test program even for a crate that says it has no tests.
quick:
	$(CARGO) fmt --all --check
	$(CARGO) clippy $(QUICK_FLAGS) --all-targets --test full -- -D warnings
	$(CARGO) test $(QUICK_FLAGS) --quiet --lib $(addprefix --exclude ,$(call crates_with,test = false))

# The end-to-end tests use what `build` made.
test: build
	$(CARGO) test $(CARGO_FLAGS)

test-tools: build
	$(CARGO) test $(CARGO_FLAGS) --test full

test-full: test test-tools

# Makes a venv with the requirements that are the rule's first prerequisite.
define venv
python3 -m venv --clear $@ && $@/bin/pip install --quiet --disable-pip-version-check -r $< || { rm -rf $@; exit 1; }
touch $@
endef

$(WHEEL)/venv: python/requirements.txt
	$(venv)

lint:
	$(CC) $(BENCH_CFLAGS) -fsyntax-only bench/*.c
	$(CARGO) fmt --all --check
	$(CARGO) clippy $(CARGO_FLAGS) --features proxhost-qp/record --all-targets --test full -- -D warnings
	$(CARGO) clippy --release --locked --package proxhost-solvers --no-default-features -- -D warnings

lint-python:
	$(MODULE_CARGO) clippy $(MODULE_FLAGS) -- -D warnings
	ruff check
	ruff format --check
	mypy

# It needs each target's standard library, as from `rustup target add`, and no linker of theirs.
# In a folder of its own it waits for no other build.
check-portable:
	$(MODULE_CARGO) check --locked --package proxhost-solvers --package proxhost-python --features module \
		--target-dir $(TARGET)/portable $(addprefix --target ,$(PORTABLE_TARGETS))

clean:
	$(CARGO) clean
	rm -rf $(addprefix plugins/,$(STOCK_NAMES)) $(PACKAGE)/_native.abi3.so $(PACKAGE)/_prefix

include $(wildcard */rules.mk)
