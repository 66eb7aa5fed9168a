CFLAGS ?= -std=c99 -O2 -g -Wall -Wextra
SOURCES = @ROLE@.c

# --no-undefined names all missing symbols now, and not one at each attempt to load.
# -Bsymbolic keeps the C library from standing in for a function of yours that has one of its names.
lib@NAME@.so: $(SOURCES) proxhost.h Makefile
	$(CC) $(CPPFLAGS) $(CFLAGS) -shared -fPIC -Wl,--no-undefined -Wl,-Bsymbolic $(LDFLAGS) -o $@ $(SOURCES) $(LDLIBS) -lm

.PHONY: clean
clean:
	rm -f lib@NAME@.so
