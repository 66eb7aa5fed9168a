/* A solver for proxhost: steps of shrinking length against the subgradient.
 *
 * It minimises F(x) = f(x) + (R/2) |x - center|^2. The host scores the best point evaluated. */
#include <math.h>
#include <stdlib.h>

#include "proxhost.h"

static const proxhost_setting settings[] = {
    {"step", PROXHOST_REAL, "1", "(0, inf)", "Length of the first step.", 0},
    {"shrink", PROXHOST_REAL, "0.9", "(0, 1]", "Ratio of each step's length to the last.", 0},
};

static int32_t solve(const proxhost_oracle *oracle, const proxhost_value *options, proxhost_note *note) {
    const int64_t n = oracle->dimension;
    const double shrink = proxhost_find(options, "shrink")->real;
    double step = proxhost_find(options, "step")->real;

    /* Each run has a process of its own, so nothing needs freeing. */
    double *x = malloc(n * sizeof *x), *g = malloc(n * sizeof *g), value;
    if (!x || !g) return proxhost_because(PROXHOST_FAILED, note, "out of memory");
    memcpy(x, oracle->center, n * sizeof *x);

    /* `objective` writes F(x) and a subgradient, until the budget is spent. */
    while (oracle->objective(oracle, n, x, &value, g) == PROXHOST_OK) {
        double squares = 0;
        for (int64_t i = 0; i < n; i++) squares += g[i] * g[i];
        const double norm = sqrt(squares);
        if (norm == 0) return PROXHOST_CONVERGED;
        if (!isfinite(norm)) return proxhost_because(PROXHOST_STOPPED, note, "the subgradient is not finite");
        for (int64_t i = 0; i < n; i++) x[i] -= step * (g[i] / norm);
        step *= shrink;
    }
    return PROXHOST_BUDGET;
}

const proxhost_plugin *proxhost_entry(void) {
    static proxhost_plugin plugin;
    plugin = proxhost_new_plugin("@NAME@", "0.1.0", "Subgradient steps of shrinking length");
    plugin.settings = settings;
    plugin.setting_count = sizeof settings / sizeof *settings;
    plugin.solve = solve;
    return &plugin;
}
