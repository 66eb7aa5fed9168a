BOOK := $(TARGET)/book
BOOK_WORK := $(TARGET)/book-work
RUSTDOC_COMMAND := RUSTDOCFLAGS="-D warnings" $(CARGO) doc --release --locked --no-deps --lib --keep-going
FAMILY_PACKAGES := $(patsubst problems/%/Cargo.toml,proxhost-%,$(wildcard problems/*/Cargo.toml))

.PHONY: docs book-tools rustdoc

# The Python reference is read from the imported package, so that is built first.
# `_calculus` has the methods that `Operator` inherits.
docs: book-tools rustdoc python $(BOOK_WORK)/venv
	rm -rf $(BOOK) $(BOOK_WORK)/src
	mkdir -p $(BOOK_WORK)/src
	cp docs/book/book.toml docs/book/book.css $(BOOK_WORK)
	$(BOOK_WORK)/venv/bin/python -B docs/book/pages.py $(TARGET)/doc $(BOOK_WORK)/src
	mdbook build $(BOOK_WORK) --dest-dir $(BOOK)
	cp -R $(TARGET)/doc $(BOOK)/rust
	PYTHONPATH=python $(BOOK_WORK)/venv/bin/python -B -m pdoc --docformat numpy \
		--output-directory $(BOOK)/python proxhost proxhost._calculus
	lychee --offline --include-fragments --no-progress $(BOOK)/*.html $(BOOK)/python $(BOOK)/source
	@echo "The manual is in $(BOOK)/index.html"

book-tools:
	@for tool in mdbook lychee; do command -v $$tool >/dev/null || { missing=1; \
		echo "make docs needs $$tool on the path. Install it from conda-forge, or by: cargo install --locked $$tool" >&2; \
	}; done; [ -z "$$missing" ]

# A family is defined in the comments of its modules, which are private.
rustdoc:
	$(RUSTDOC_COMMAND) --package proxhost-solvers --package proxhost-plugin-api
	$(RUSTDOC_COMMAND) --document-private-items $(addprefix --package ,$(FAMILY_PACKAGES))

$(BOOK_WORK)/venv: docs/book/requirements.txt
	$(venv)
