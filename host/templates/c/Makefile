CFLAGS ?= -std=c99 -O2 -g -Wall -Wextra
SOURCES = @ROLE@.c

lib@NAME@.so: $(SOURCES) proxhost.h Makefile
	$(CC) $(CPPFLAGS) $(CFLAGS) -shared -fPIC $(LDFLAGS) -o $@ $(SOURCES) $(LDLIBS) -lm

.PHONY: clean
clean:
	rm -f lib@NAME@.so
