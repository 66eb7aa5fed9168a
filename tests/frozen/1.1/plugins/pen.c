/* f(x) = |x|_1 with R = 1, in a box of the given shape. Each language has this family: see
 * tests/src/bounds.rs. This one also draws boxes, has flaws, and aborts if it is called outside. */
#include <math.h>
#include <stdlib.h>

#include "proxhost.h"

enum { SHAPE, FLAW, DRAWN = 30 };

static const proxhost_setting settings[] = {
    {"shape", PROXHOST_TEXT, "full", "full|bare|nan|crossed|short|long|drawn|thin|point", "The box.", 0},
    {"flaw", PROXHOST_TEXT, "none", "none|gradient|face|optimum|solution", "What goes wrong.", 0},
};

static const proxhost_value *parameters;
static double center[DRAWN] = {3, -2, 0.5}, solution[DRAWN];
static double lower[DRAWN] = {1, -INFINITY, 0.25}, upper[DRAWN] = {2.5, INFINITY, 0.25};

static int is(int parameter, const char *text) { return strcmp(parameters[parameter].text, text) == 0; }

static int32_t evaluate(void *context, int64_t n, const double *x, double *value, double *g, proxhost_note *note) {
    (void)note;
    if (context != center) abort();
    *value = 0;
    for (int64_t i = 0; i < n; i++) {
        if (x[i] < lower[i] || x[i] > upper[i]) abort();
        *value += fabs(x[i]);
        g[i] = ((x[i] > 0) - (x[i] < 0)) * (is(FLAW, "gradient") ? 1.01 : 1);
        if (is(FLAW, "face") && x[i] == upper[i]) g[i] = 0;
    }
    return PROXHOST_OK;
}

/* Uniform on [-1, 1]. */
static double draw(uint64_t *state) {
    *state = *state * 6364136223846793005u + 1442695040888963407u;
    return (double)(*state >> 11) / 4503599627370496.0 - 1;
}

/* The coordinates take turns: two bounds, a lower one, an upper one, fixed, free, and x >= 0. */
static void draw_box(uint64_t state) {
    for (int i = 0; i < DRAWN; i++) {
        center[i] = 3 * draw(&state);
        const double a = draw(&state), width = (1.2 + draw(&state)) * (is(SHAPE, "thin") ? 1e-7 : 1);
        const double sides[6][2] = {{a, a + width}, {a, INFINITY}, {-INFINITY, a}, {a, a}, {-INFINITY, INFINITY}, {0, INFINITY}};
        const double *side = sides[is(SHAPE, "thin") ? 0 : is(SHAPE, "point") ? 3 : i % 6];
        lower[i] = side[0], upper[i] = side[1];
    }
}

static int32_t build(const proxhost_value *values, int64_t seed, proxhost_problem *problem, proxhost_note *note) {
    (void)note;
    parameters = values;
    const int n = is(SHAPE, "drawn") || is(SHAPE, "thin") || is(SHAPE, "point") ? DRAWN : 3;
    if (n == DRAWN) draw_box((uint64_t)seed);
    if (is(SHAPE, "nan")) lower[1] = NAN;
    if (is(SHAPE, "crossed")) lower[0] = 3;
    for (int i = 0; is(SHAPE, "bare") && i < n; i++) lower[i] = 1, upper[i] = INFINITY;

    problem->optimal_value = is(FLAW, "optimum") ? 0.01 : 0;
    for (int i = 0; i < n; i++) {
        const double shrunk = copysign(fmax(fabs(center[i]) - 1, 0), center[i]);
        solution[i] = is(FLAW, "solution") ? shrunk : fmin(fmax(shrunk, lower[i]), upper[i]);
        problem->optimal_value += fabs(solution[i]) + pow(solution[i] - center[i], 2) / 2;
    }
    problem->dimension = n;
    problem->center = problem->context = center;
    problem->solution = is(FLAW, "optimum") ? NULL : solution;
    problem->prox_parameter = 1;
    problem->convex = 1;
    problem->evaluate = evaluate;
    if (is(SHAPE, "bare")) return proxhost_with_bounds(problem, 1, lower, 0, NULL);
    return proxhost_with_bounds(problem, is(SHAPE, "short") ? 2 : is(SHAPE, "long") ? 4 : n, lower, n, upper);
}

const proxhost_plugin *proxhost_entry(void) {
    static proxhost_plugin plugin;
    plugin = proxhost_new_plugin("pen", "1", "The taxicab norm in a box");
    plugin.settings = settings;
    plugin.setting_count = sizeof settings / sizeof *settings;
    plugin.build = build;
    return &plugin;
}
