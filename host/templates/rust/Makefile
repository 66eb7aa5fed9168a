CARGO ?= cargo

.PHONY: build clean

build:
	$(CARGO) build --release --target-dir target
	install -C -m 644 target/release/libplugin.so lib@NAME@.so

clean:
	rm -rf target lib@NAME@.so
