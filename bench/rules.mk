BENCH := $(TARGET)/bench
BENCH_CFLAGS := -std=c99 -O2 -Wall -Wextra -Werror -Iplugin-api/include

.PHONY: bench results recording-solvers

# `bench` prints its tables, and keeps them in $(BENCH)/kept. `results` then also writes
# docs/performance.md and the README's headline from all that is kept there.
# PARTS picks from suites, paper, ablation, claims, constraints, sums, separable, warm_starts,
# package, whole_suite, subproblem, oracle, duals, large, steps, overhead, race and growth.
# BASELINE names another proxhost, which `race` then measures too.
bench results: python $(BENCH)/venv $(foreach name,probe ramp,$(BENCH)/plugins/lib$(name).so) \
		$(foreach number,0 1 2 3 4 5 6 7 8 9,$(BENCH)/inbox/entry$(number)/entry.so)
	mkdir -p $(BENCH)/kept
	CARGO=$(CARGO) PYTHONDONTWRITEBYTECODE=1 PYTHONPATH=python:examples/gallery \
		$(BENCH)/venv/bin/python bench/bench.py $(TARGET)/release/proxhost $(BENCH) $(PARTS) \
		$(if $(BASELINE),--baseline "$(BASELINE)") $(if $(filter results,$@),--write)

ifneq ($(filter subproblem,$(or $(PARTS),subproblem)),)
bench results: recording-solvers
endif

recording-solvers:
	$(CARGO) build --release --locked --target-dir $(BENCH)/recording --features proxhost-qp/record \
		$(addprefix -p proxhost-,qp $(notdir $(patsubst %/Cargo.toml,%,$(filter plugins/%,$(STOCK_CRATES)))))

$(BENCH)/venv: bench/requirements.txt
	$(venv)

$(BENCH)/plugins/lib%.so: bench/%.c plugin-api/include/proxhost.h
	mkdir -p $(@D)
	$(CC) $(BENCH_CFLAGS) -shared -fPIC -o $@ $<

$(BENCH)/inbox/%/entry.so: bench/probe.c plugin-api/include/proxhost.h
	mkdir -p $(@D)
	$(CC) $(BENCH_CFLAGS) -DNAME='"$*"' -shared -fPIC -o $@ $<
