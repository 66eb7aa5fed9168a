/* NLopt's local methods as one solver, in an entry that ships its own copy of the library. */
#include <nlopt.h>
#include <stdlib.h>

#include "proxhost.h"

static const proxhost_setting settings[] = {
    {"method", PROXHOST_TEXT, "slsqp", "slsqp|mma|bobyqa|sbplx", "NLopt's algorithm.", 0},
    {"xtol", PROXHOST_REAL, "1e-14", "[0, 1)", "It stops once a step changes x by less than this share.", 0},
};

typedef struct {
    const proxhost_oracle *oracle;
    nlopt_opt optimizer;
    double *x, *g, value; /* the last answer */
    int has_answer;
} context;

static nlopt_algorithm algorithm(const char *name) {
    if (strcmp(name, "mma") == 0) return NLOPT_LD_MMA;
    if (strcmp(name, "bobyqa") == 0) return NLOPT_LN_BOBYQA;
    if (strcmp(name, "sbplx") == 0) return NLOPT_LN_SBPLX;
    return NLOPT_LD_SLSQP;
}

/* SLSQP asks for the value and then again for the gradient, which should cost one call. */
static double objective(unsigned n, const double *x, double *gradient, void *data) {
    context *run = data;
    if (!run->has_answer || memcmp(x, run->x, n * sizeof *x) != 0) {
        memcpy(run->x, x, n * sizeof *x);
        run->has_answer = run->oracle->objective(run->oracle, n, x, &run->value, run->g) == PROXHOST_OK;
    }
    if (!run->has_answer) nlopt_force_stop(run->optimizer);
    if (gradient) memcpy(gradient, run->g, n * sizeof *gradient);
    return run->value;
}

static int32_t solve(const proxhost_oracle *oracle, const proxhost_value *options, proxhost_note *note) {
    const unsigned n = (unsigned)oracle->dimension;
    double *x = malloc(3 * n * sizeof *x), value;
    nlopt_opt optimizer = nlopt_create(algorithm(proxhost_find(options, "method")->text), n);
    if (!x || !optimizer) return proxhost_because(PROXHOST_FAILED, note, "out of memory");
    context run = {oracle, optimizer, x + n, x + 2 * n, 0, 0};
    memcpy(x, oracle->center, n * sizeof *x);

    nlopt_srand((unsigned long)oracle->seed);
    nlopt_set_min_objective(optimizer, objective, &run);
    nlopt_set_xtol_rel(optimizer, proxhost_find(options, "xtol")->real);
    /* A method that keeps asking at one point spends no budget, so it needs a limit of its own. */
    nlopt_set_maxeval(optimizer, 4 * (int)(oracle->budget + 1));
    const nlopt_result result = nlopt_optimize(optimizer, x, &value);
    if (result == NLOPT_FORCED_STOP) return PROXHOST_BUDGET;

    /* A short step proves nothing at a kink, so even NLopt's successes make no claim. */
    const char *reason = nlopt_result_to_string(result);
    return proxhost_because(PROXHOST_STOPPED, note, reason ? reason : "FAILURE");
}

const proxhost_plugin *proxhost_entry(void) {
    static proxhost_plugin plugin;
    plugin = proxhost_new_plugin("nlopt", "1.0.0", "NLopt's methods for smooth functions, and two without derivatives");
    plugin.settings = settings;
    plugin.setting_count = sizeof settings / sizeof *settings;
    plugin.max_dimension = 1000;
    plugin.solve = solve;
    return &plugin;
}
