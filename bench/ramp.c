/* A family that costs next to nothing: f(x) = x_1, with R = 1 and a center of ones. */
#include <stdlib.h>

#include "proxhost.h"

static const proxhost_setting settings[] = {
    {"n", PROXHOST_INTEGER, "5", "[1, 1000000]", "Dimension.", PROXHOST_IN_CASE_NAME},
};

static int32_t evaluate(void *context, int64_t n, const double *x, double *value, double *g, proxhost_note *note) {
    (void)context, (void)n, (void)note;
    *value = x[0];
    g[0] = 1;
    return PROXHOST_OK;
}

static int32_t build(const proxhost_value *parameters, int64_t seed, proxhost_problem *problem, proxhost_note *note) {
    const int64_t n = proxhost_find(parameters, "n")->integer;
    double *center = malloc(n * sizeof *center), *solution = malloc(n * sizeof *solution);
    (void)seed;
    if (!center || !solution) return proxhost_because(PROXHOST_FAILED, note, "out of memory");
    for (int64_t i = 0; i < n; i++) center[i] = solution[i] = 1;
    solution[0] = 0;

    problem->dimension = n;
    problem->center = center;
    problem->prox_parameter = 1;
    problem->evaluate = evaluate;
    problem->solution = solution;
    problem->optimal_value = 0.5;
    return PROXHOST_OK;
}

const proxhost_plugin *proxhost_entry(void) {
    static proxhost_plugin plugin;
    plugin = proxhost_new_plugin("ramp", "1.0.0", "The first coordinate");
    plugin.settings = settings;
    plugin.setting_count = sizeof settings / sizeof *settings;
    plugin.needs = PROXHOST_STATELESS;
    plugin.build = build;
    return &plugin;
}
