# make's own default is f77.
ifeq ($(origin FC),default)
FC = gfortran
endif
FFLAGS ?= -O2 -g -Wall -Wextra
# A module comes before the files that use it.
SOURCES = proxhost.f90 @ROLE@.f90

lib@NAME@.so: $(SOURCES) Makefile
	$(FC) $(FFLAGS) -shared -fPIC $(LDFLAGS) -o $@ $(SOURCES) $(LDLIBS)

.PHONY: clean
clean:
	rm -f lib@NAME@.so *.mod
