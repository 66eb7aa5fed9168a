#include "proxhost.h"

enum { MAX_DIMENSION = 10 };

static const proxhost_setting settings[] = {
    {"steps", PROXHOST_INTEGER, "1", "[1, 50]", "Steps to take.", 0},
    {"damping", PROXHOST_REAL, "1", "(0, 2)", "Shortens each step.", 0},
    {"step", PROXHOST_REAL, "auto", "(0, inf)", "Length of a step; by default 1/R.", 0},
    {"claim", PROXHOST_FLAG, "true", NULL, "Whether to claim convergence.", 0},
    {"reason", PROXHOST_TEXT, "", NULL, "Why it stops otherwise.", 0},
};

static int32_t check(const proxhost_value *options, proxhost_note *note) {
    if (proxhost_find(options, "claim")->integer || *proxhost_find(options, "reason")->text) return PROXHOST_OK;
    note->setting = "claim";
    return proxhost_because(PROXHOST_FAILED, note, "it needs a reason");
}

static int32_t solve(const proxhost_oracle *oracle, const proxhost_value *options, proxhost_note *note) {
    const proxhost_value *given = proxhost_find(options, "step");
    double step = given->kind == PROXHOST_AUTO ? 1 / oracle->prox_parameter : given->real;
    double x[MAX_DIMENSION], g[MAX_DIMENSION], value;
    step *= proxhost_find(options, "damping")->real;
    memcpy(x, oracle->center, (size_t)oracle->dimension * sizeof *x);
    for (int64_t k = 0; k <= proxhost_find(options, "steps")->integer; k++) {
        if (oracle->objective(oracle, oracle->dimension, x, &value, g)) return PROXHOST_BUDGET;
        for (int64_t i = 0; i < oracle->dimension; i++) x[i] -= step * g[i];
    }
    if (proxhost_find(options, "claim")->integer) return PROXHOST_CONVERGED;
    return proxhost_because(PROXHOST_STOPPED, note, proxhost_find(options, "reason")->text);
}

const proxhost_plugin *proxhost_entry(void) {
    static proxhost_plugin plugin;
    plugin = proxhost_new_plugin("descent-c", "1.0.0", "Subgradient steps of one length");
    plugin.settings = settings;
    plugin.setting_count = sizeof settings / sizeof *settings;
    plugin.needs = PROXHOST_NEEDS_CONVEX | PROXHOST_NEEDS_POSITIVE_PROX_PARAMETER;
    plugin.max_dimension = MAX_DIMENSION;
    plugin.check = check;
    plugin.solve = solve;
    return &plugin;
}
