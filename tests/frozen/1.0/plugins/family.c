#include <math.h>

#include "proxhost.h"

static const proxhost_setting settings[] = {
    {"n", PROXHOST_INTEGER, "1", "[1, 20]", "Dimension.", PROXHOST_IN_CASE_NAME},
    {"slope", PROXHOST_REAL, "1", "(0, 4]", "Slope.", 0},
    {"r", PROXHOST_REAL, "auto", "[1, inf)", "R; by default the slope.", 0},
    {"convex", PROXHOST_FLAG, "false", NULL, "Whether to say that F is convex.", 0},
    {"side", PROXHOST_TEXT, "right", "left|right", "Whether the center is at -4 or 4.", 0},
};

typedef struct {
    double slope, lift, center[20], solution[20];
} vee;

static int32_t evaluate(void *context, int64_t n, const double *x, double *value, double *g, proxhost_note *note) {
    const vee *f = context;
    (void)note;
    *value = f->lift;
    for (int64_t i = 0; i < n; i++) {
        *value += f->slope * fabs(x[i]);
        g[i] = copysign(f->slope, x[i]);
    }
    return PROXHOST_OK;
}

static int32_t build(const proxhost_value *parameters, int64_t seed, proxhost_problem *problem, proxhost_note *note) {
    static vee f;
    const proxhost_value *given = proxhost_find(parameters, "r");
    int64_t n = proxhost_find(parameters, "n")->integer;
    double sign = strcmp(proxhost_find(parameters, "side")->text, "left") == 0 ? -1 : 1;
    (void)seed, (void)note;
    f.slope = proxhost_find(parameters, "slope")->real;
    f.lift = sign < 0;
    double r = given->kind == PROXHOST_AUTO ? f.slope : given->real;
    for (int64_t i = 0; i < n; i++) {
        f.center[i] = 4 * sign;
        f.solution[i] = sign * (4 - f.slope / r);
    }
    problem->dimension = n;
    problem->center = f.center;
    problem->prox_parameter = r;
    problem->convex = (int32_t)proxhost_find(parameters, "convex")->integer;
    problem->solution = f.solution;
    problem->optimal_value = f.lift + (double)n * f.slope * (4 - f.slope / (2 * r));
    problem->context = &f;
    problem->evaluate = evaluate;
    return PROXHOST_OK;
}

const proxhost_plugin *proxhost_entry(void) {
    static proxhost_plugin plugin;
    plugin = proxhost_new_plugin("vee-c", "1.0.0", "A multiple of the 1-norm, plus 1 on the left");
    plugin.settings = settings;
    plugin.setting_count = sizeof settings / sizeof *settings;
    plugin.build = build;
    return &plugin;
}
