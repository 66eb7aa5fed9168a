/* A problem family for proxhost: f(x) = sum of |x_i - target_i|, with a random target.
 *
 * Solvers minimise F(x) = f(x) + (R/2) |x - center|^2. The host adds the second term. */
#include <math.h>
#include <stdlib.h>

#include "proxhost.h"

static const proxhost_setting settings[] = {
    {"n", PROXHOST_INTEGER, "10", "[1, 1000000]", "Dimension.", PROXHOST_IN_CASE_NAME},
    {"r", PROXHOST_REAL, "1", "[0, inf)", "The prox parameter R; 0 is plain minimisation.", 0},
};

/* A number in [0, 1) from a linear congruential generator. */
static double uniform(uint64_t *state) {
    *state = *state * 6364136223846793005u + 1;
    return ldexp((double)(*state >> 11), -53);
}

static int32_t evaluate(void *context, int64_t n, const double *x, double *value, double *g, proxhost_note *note) {
    const double *target = context;
    (void)note;
    *value = 0;
    for (int64_t i = 0; i < n; i++) {
        *value += fabs(x[i] - target[i]);
        g[i] = copysign(1, x[i] - target[i]);
    }
    return PROXHOST_OK;
}

static int32_t build(const proxhost_value *parameters, int64_t seed, proxhost_problem *problem, proxhost_note *note) {
    const int64_t n = proxhost_find(parameters, "n")->integer;
    const double r = proxhost_find(parameters, "r")->real;

    /* Each instance has a process of its own, so nothing needs freeing. */
    double *center = calloc(n, sizeof *center);
    double *target = calloc(n, sizeof *target);
    double *solution = calloc(n, sizeof *solution);
    if (!center || !target || !solution) return proxhost_because(PROXHOST_FAILED, note, "out of memory");

    /* From a center at 0, each coordinate moves towards its target, but no further than 1/R. */
    const double reach = r > 0 ? 1 / r : INFINITY;
    uint64_t state = (uint64_t)seed;
    double optimal_value = 0;
    for (int64_t i = 0; i < n; i++) {
        target[i] = 4 * uniform(&state) - 2;
        solution[i] = fmax(-reach, fmin(target[i], reach));
        optimal_value += fabs(solution[i] - target[i]) + 0.5 * r * solution[i] * solution[i];
    }

    problem->dimension = n;
    problem->center = center;
    problem->prox_parameter = r;
    problem->evaluate = evaluate;
    problem->context = target;
    /* Leave out whichever of these three you don't know. */
    problem->convex = 1;
    problem->solution = solution;
    problem->optimal_value = optimal_value;
    return PROXHOST_OK;
}

const proxhost_plugin *proxhost_entry(void) {
    static proxhost_plugin plugin;
    plugin = proxhost_new_plugin("@NAME@", "0.1.0", "The 1-norm distance to a random target");
    plugin.settings = settings;
    plugin.setting_count = sizeof settings / sizeof *settings;
    plugin.build = build;
    return &plugin;
}
