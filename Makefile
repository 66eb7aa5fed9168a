CARGO ?= cargo
TARGET := $(or $(CARGO_TARGET_DIR),target)

# Each crate that is a cdylib is a stock plugin, named after its folder.
STOCK_CRATES := $(shell grep -l '"cdylib"' plugins/*/Cargo.toml problems/*/Cargo.toml)
STOCK_FILES := $(foreach name,$(notdir $(STOCK_CRATES:/Cargo.toml=)),$(TARGET)/release/lib$(subst -,_,$(name)).so)

.PHONY: build run test test-full lint clean

# `install` makes new files, so a benchmark that is running keeps the libraries that it loaded.
build:
	$(CARGO) build --release --locked --workspace
	install -d $(TARGET)/lib/proxhost
	install -C -m 644 $(STOCK_FILES) $(TARGET)/lib/proxhost
	install -C -m 644 $(STOCK_FILES) plugins

run: build
	$(TARGET)/release/proxhost --plugins plugins/

# The end-to-end tests use what `build` made.
test: build
	$(CARGO) test --release --locked --workspace

test-full: test
	$(CARGO) test --release --locked --workspace --test full

lint:
	$(CARGO) fmt --all --check
	$(CARGO) clippy --release --locked --workspace --all-targets --test full -- -D warnings

clean:
	$(CARGO) clean
	rm -f $(addprefix plugins/,$(notdir $(STOCK_FILES)))
