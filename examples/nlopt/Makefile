# Needs Debian's libnlopt-dev. The entry is libnlopt-entry.so and lib/, which travel together.
CFLAGS ?= -std=c99 -O2 -g -Wall -Wextra -Werror
INCLUDE ?= ../../plugin-api/include
NLOPT = libnlopt.so.0

# $ORIGIN is the plugin's own folder, wherever that comes to lie. Unlike the newer RUNPATH, an RPATH
# goes before LD_LIBRARY_PATH, and also serves the libraries that a shipped one needs.
libnlopt-entry.so: solver.c lib/$(NLOPT) Makefile
	$(CC) -I$(INCLUDE) $(CFLAGS) -shared -fPIC -Wl,--no-undefined -Wl,-Bsymbolic \
		-Wl,--disable-new-dtags,-rpath,'$$ORIGIN/lib' -o $@ solver.c lib/$(NLOPT) -lm

lib/$(NLOPT):
	install -D -m 644 "$$($(CC) -print-file-name=$(NLOPT))" $@

.PHONY: clean
clean:
	rm -rf libnlopt-entry.so lib
