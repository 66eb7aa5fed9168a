/* The family `triple-c`: see tests/src/parts.rs. */
#include <math.h>

#include "proxhost.h"

static char shape[32];

static int is(const char *name) { return strcmp(shape, name) == 0; }
static double sign(double x) { return (x > 0) - (x < 0); }

static int32_t parts(void *context, int64_t n, const double *x, const proxhost_part_writer *writer, proxhost_note *note) {
    const int is_later = x[1] > 0;
    if (context != shape) return proxhost_because(PROXHOST_FAILED, note, "it got another context");
    if (is("logged")) {
        FILE *log = fopen("calls.log", "a");
        fputs("call\n", log);
        fclose(log);
    }
    for (int k = 0; k < 997 && is("wide"); k++) writer->push(writer, 0, 0, NULL, NULL);
    const double first[] = {sign(x[0] - 1), 2 * sign(x[1])};
    writer->push(writer, fabs(x[0] - 1) + 2 * fabs(x[1]), 2, (const int64_t[]){0, 1}, first);
    const double slope = sign(x[1] + x[2]), second[] = {slope, is("nan-entry") && is_later ? NAN : slope};
    const int64_t columns[] = {1, is("far-column") && is_later ? 3 : 2};
    writer->push(writer, is("nan-start") || (is("nan") && is_later) ? NAN : fabs(x[1] + x[2]), 2, columns, second);
    if (is("few") && is_later) return PROXHOST_OK;
    const double curvature = is("concave") ? -0.5 : 1;
    const double third[] = {0, 0, curvature * x[2] + (is("wrong-slope") ? 0.25 : 0)};
    writer->push(writer, curvature * x[2] * x[2] / 2, is("narrow") && is_later ? 2 : 3, n == 3 ? NULL : (const int64_t[]){0, 1, 2}, third);
    for (int k = 0; k < 97 && (is("wrong-slope") || is("concave")); k++) writer->push(writer, 1, 0, NULL, NULL);
    return PROXHOST_OK;
}

static int32_t sum(void *context, int64_t n, const double *x, double *value, double *g, proxhost_note *note) {
    (void)context, (void)n, (void)note;
    *value = fabs(x[0] - 1) + 2 * fabs(x[1]) + fabs(x[1] + x[2]) + x[2] * x[2] / 2 + (is("wrong-sum") ? 1 : 0);
    g[0] = sign(x[0] - 1);
    g[1] = 2 * sign(x[1]) + sign(x[1] + x[2]);
    g[2] = sign(x[1] + x[2]) + x[2];
    return PROXHOST_OK;
}

static int32_t inequality(void *context, int64_t n, const double *x, double *values, double *jacobian, proxhost_note *note) {
    (void)context, (void)n, (void)note;
    values[0] = x[1] - 1;
    jacobian[1] = 1;
    return PROXHOST_OK;
}

static int32_t build(const proxhost_value *parameters, int64_t seed, proxhost_problem *problem, proxhost_note *note) {
    static const double center[50001] = {3, -2, 0.5}, upper[] = {9}, row[] = {0, 1, 0}, side[] = {1};
    (void)seed, (void)note;
    snprintf(shape, sizeof shape, "%s", proxhost_find(parameters, "shape")->text);
    problem->dimension = is("wide") ? 50001 : 3;
    problem->center = center;
    problem->prox_parameter = 1;
    problem->convex = !is("not-convex");
    problem->context = shape;
    if (is("summed") || is("wrong-sum")) problem->evaluate = sum;
    if (is("summed")) return PROXHOST_OK;
    if (is("boxed")) proxhost_with_bounds(problem, 0, NULL, 1, upper);
    if (is("row")) proxhost_with_linear(problem, (proxhost_linear){1, NULL, NULL, row, {0, NULL, 1, side}});
    if (is("inequality")) proxhost_with_constraints(problem, 1, 0, inequality);
    if (is("wide")) return proxhost_with_parts(problem, 1000, parts);
    return proxhost_with_parts(problem, is("none") ? 0 : is("wrong-slope") || is("concave") ? 100 : 3, parts);
}

const proxhost_plugin *proxhost_entry(void) {
    static const proxhost_setting settings[] = {{"shape", PROXHOST_TEXT, "full", NULL, "", 0}};
    static proxhost_plugin plugin;
    plugin = proxhost_new_plugin("triple-c", "1", "");
    plugin.settings = settings;
    plugin.setting_count = 1;
    plugin.build = build;
    return &plugin;
}
