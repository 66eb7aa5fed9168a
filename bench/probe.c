/* A solver that only asks: its own time is next to nothing, so what is measured is the rest. */
#include <stdlib.h>

#include "proxhost.h"

#ifndef NAME
#define NAME "probe"
#endif

static const proxhost_setting settings[] = {
    {"calls", PROXHOST_INTEGER, "1000000000", "[0, inf)", "The most calls.", 0},
    {"scale", PROXHOST_REAL, "1", "(0, inf)", "The first point is this multiple of the center.", 0},
    {"step", PROXHOST_REAL, "0", NULL, "What each call adds to the first coordinate.", 0},
};

static int32_t solve(const proxhost_oracle *oracle, const proxhost_value *options, proxhost_note *note) {
    const int64_t n = oracle->dimension;
    const double step = proxhost_find(options, "step")->real;
    double *x = malloc(n * sizeof *x), *g = malloc(n * sizeof *g), value;
    if (!x || !g) return proxhost_because(PROXHOST_FAILED, note, "out of memory");
    for (int64_t i = 0; i < n; i++) x[i] = proxhost_find(options, "scale")->real * oracle->center[i];

    for (int64_t left = proxhost_find(options, "calls")->integer; left > 0; left--) {
        x[0] += step;
        if (oracle->evaluate(oracle, n, x, &value, g) != PROXHOST_OK) return PROXHOST_BUDGET;
    }
    return PROXHOST_CONVERGED;
}

const proxhost_plugin *proxhost_entry(void) {
    static proxhost_plugin plugin;
    plugin = proxhost_new_plugin(NAME, "1.0.0", "Asks along a line, and does nothing else");
    plugin.settings = settings;
    plugin.setting_count = sizeof settings / sizeof *settings;
    plugin.solve = solve;
    return &plugin;
}
