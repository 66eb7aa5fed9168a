CXXFLAGS ?= -O2 -g -Wall -Wextra
SOURCES = @ROLE@.cpp

# --no-undefined names all missing symbols now, and not one at each attempt to load.
# -Bsymbolic keeps the C library from standing in for a function of yours that has one of its names.
lib@NAME@.so: $(SOURCES) proxhost.hpp proxhost.h Makefile
	$(CXX) -std=c++17 $(CPPFLAGS) $(CXXFLAGS) -shared -fPIC -fvisibility=hidden -Wl,--no-undefined -Wl,-Bsymbolic $(LDFLAGS) -o $@ $(SOURCES) $(LDLIBS)

.PHONY: clean
clean:
	rm -f lib@NAME@.so
