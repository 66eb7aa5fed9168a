# make's own default is f77.
ifeq ($(origin FC),default)
FC = gfortran
endif
# An old code may need -std=legacy, and -fno-automatic if it counts on variables being saved.
FFLAGS ?= -O2 -g -Wall -Wextra
# Add your files here, .f and .for too. A module comes before the files that use it.
SOURCES = proxhost.f90 @ROLE@.f90

# --no-undefined names all missing symbols now, and not one at each attempt to load.
# -Bsymbolic keeps the C library from standing in for a function of yours that has one of its names.
lib@NAME@.so: $(SOURCES) Makefile
	$(FC) $(FFLAGS) -shared -fPIC -Wl,--no-undefined -Wl,-Bsymbolic $(LDFLAGS) -o $@ $(SOURCES) $(LDLIBS)

.PHONY: clean
clean:
	rm -f lib@NAME@.so *.mod
