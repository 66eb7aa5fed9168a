BENCH := $(TARGET)/bench
BENCH_CFLAGS := -std=c99 -O2 -Wall -Wextra -Werror -Iplugin-api/include

.PHONY: bench

# PARTS picks from whole_suite, subproblem, oracle, duals, large, steps, ablation, sums, separable,
# overhead, race, package and growth.
# BASELINE names another proxhost, which `race` then measures too.
bench: python $(BENCH)/venv $(foreach name,probe ramp,$(BENCH)/plugins/lib$(name).so) \
		$(foreach number,0 1 2 3 4 5 6 7 8 9,$(BENCH)/inbox/entry$(number)/entry.so)
	$(CARGO) build --release --locked --target-dir $(BENCH)/recording --features proxhost-qp/record \
		$(addprefix -p proxhost-,qp $(notdir $(patsubst %/Cargo.toml,%,$(filter plugins/%,$(STOCK_CRATES)))))
	CARGO=$(CARGO) PYTHONDONTWRITEBYTECODE=1 PYTHONPATH=python:examples/gallery \
		$(BENCH)/venv/bin/python bench/bench.py $(TARGET)/release/proxhost $(BENCH) $(PARTS) \
		$(if $(BASELINE),--baseline "$(BASELINE)")

$(BENCH)/venv: bench/requirements.txt
	$(venv)

$(BENCH)/plugins/lib%.so: bench/%.c plugin-api/include/proxhost.h
	mkdir -p $(@D)
	$(CC) $(BENCH_CFLAGS) -shared -fPIC -o $@ $<

$(BENCH)/inbox/%/entry.so: bench/probe.c plugin-api/include/proxhost.h
	mkdir -p $(@D)
	$(CC) $(BENCH_CFLAGS) -DNAME='"$*"' -shared -fPIC -o $@ $<
