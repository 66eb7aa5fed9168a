/* Calls at the start, and at the projections of all -9 and all 9. Each language has this solver: see
 * tests/src/bounds.rs. This one can also step just past an upper bound. */
#include <math.h>

#include "proxhost.h"

enum { MOST = 30 };

static const proxhost_setting settings[] = {{"stray", PROXHOST_FLAG, "false", NULL, "Whether to leave the box.", 0}};

static int32_t solve(const proxhost_oracle *oracle, const proxhost_value *options, proxhost_note *note) {
    const proxhost_box *box = proxhost_get_box(oracle);
    const int64_t n = oracle->dimension;
    oracle->evaluate(oracle, n, proxhost_start(oracle), NULL, NULL);
    for (double far = -9, x[MOST]; far <= 9; far += 18) {
        for (int i = 0; i < n; i++) x[i] = box ? fmin(fmax(far, box->lower[i]), box->upper[i]) : far;
        if (box && far > 0 && options[0].integer) x[0] = nextafter(x[0], INFINITY);
        oracle->evaluate(oracle, n, x, NULL, NULL);
    }
    snprintf(note->text, sizeof note->text, "%s %d", box ? "bounded" : "open", (int)oracle->calls_left(oracle));
    return PROXHOST_STOPPED;
}

const proxhost_plugin *proxhost_entry(void) {
    static proxhost_plugin plugin;
    plugin = proxhost_new_plugin("corners", "1", "Visits two corners");
    plugin.settings = settings;
    plugin.setting_count = 1;
    plugin.max_dimension = MOST;
    plugin.solve = solve;
    plugin.extension = proxhost_takes_bounds;
    return &plugin;
}
