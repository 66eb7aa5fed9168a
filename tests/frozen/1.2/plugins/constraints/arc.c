/* Each language has this family: see tests/src/constraints.rs. */
#include <math.h>

#include "proxhost.h"

static const proxhost_setting settings[] = {{"shape", PROXHOST_TEXT, "dense", NULL, "The form, or the flaw.", 0}};

static const char *shape;
static double center[] = {3, -2, 0.5};

static int is(const char *text) { return strcmp(shape, text) == 0; }

static int32_t evaluate(void *context, int64_t n, const double *x, double *value, double *g, proxhost_note *note) {
    if (context != center) return proxhost_because(PROXHOST_FAILED, note, "f has another's context");
    *value = 0;
    for (int64_t i = 0; i < n; i++) *value += fabs(x[i]), g[i] = copysign(1, x[i]);
    return PROXHOST_OK;
}

static int32_t constrain(void *context, int64_t n, const double *x, double *values, double *jacobian, proxhost_note *note) {
    if (context != center || is("failing")) return proxhost_because(PROXHOST_FAILED, note, "c is out of order");
    values[0] = x[0] * x[0] + x[1] - 0.5, jacobian[0] = 2 * x[0], jacobian[1] = 1;
    values[1] = 3 * x[1] + 5 * x[2] - 7, jacobian[n + 1] = 3, jacobian[n + 2] = 5;
    values[2] = is("nan-value") ? NAN : x[0] - 2 * x[2], jacobian[2 * n] = 1, jacobian[2 * n + 2] = -2;
    return PROXHOST_OK;
}

static int32_t build(const proxhost_value *values, int64_t seed, proxhost_problem *problem, proxhost_note *note) {
    static double dense[] = {1, 1, 1, 0, 2, -1}, entries[] = {1, 1, 1, 2, -1};
    static double lower[] = {1, -INFINITY}, upper[] = {1, 4}, top = 2.5;
    static int64_t starts[] = {0, 3, 5}, columns[] = {0, 1, 2, 1, 2};
    proxhost_linear linear = {2, starts, columns, entries, {2, lower, 2, upper}};
    (void)seed, (void)note;
    shape = values[0].text;
    if (is("dense")) linear.starts = linear.columns = NULL, linear.entries = dense;
    if (is("nan-entry")) entries[3] = NAN;
    if (is("crossed")) lower[1] = 5;
    if (is("long-side")) linear.sides.lower_count = 3;
    if (is("far-column")) columns[4] = 3;
    if (is("negative-column")) columns[4] = -1;
    if (is("falling-starts")) starts[1] = 6;
    if (is("many-entries")) starts[2] = INT64_MAX;
    if (is("many-rows")) linear.count = INT64_MAX;
    if (is("negative-rows")) linear.count = -1;
    if (is("null-entries")) linear.entries = NULL;

    problem->dimension = 3;
    problem->center = problem->context = center;
    problem->prox_parameter = 1;
    problem->convex = 1;
    problem->evaluate = evaluate;
    /* A second call replaces the first, whatever has come between. */
    proxhost_with_bounds(problem, 1, &top, 0, NULL);
    if (!is("no-rows")) proxhost_with_linear(problem, linear);
    const int64_t inequalities = is("negative-count") ? -2 : is("many-values") ? INT64_MAX : 2;
    if (!is("only-rows")) proxhost_with_constraints(problem, inequalities, 1, is("null-function") ? NULL : constrain);
    return proxhost_with_bounds(problem, 0, NULL, 1, &top);
}

const proxhost_plugin *proxhost_entry(void) {
    static proxhost_plugin plugin;
    plugin = proxhost_new_plugin("arc-c", "1", "The taxicab norm under each kind of constraint");
    plugin.settings = settings;
    plugin.setting_count = 1;
    plugin.build = build;
    return &plugin;
}
