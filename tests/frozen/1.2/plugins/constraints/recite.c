/* Each language has this solver: see tests/src/constraints.rs. This one has another thread call between
 * its own call and its reading. Under -DROWS_ONLY it takes only rows, and needs them. */
#include <pthread.h>

#include "proxhost.h"

static void say(proxhost_note *note, const double *numbers, int64_t count) {
    for (int64_t i = 0; i < count; i++) sprintf(note->text + strlen(note->text), "%g ", numbers[i]);
}

static void *call_at_start(void *context) {
    const proxhost_oracle *oracle = context;
    oracle->evaluate(oracle, 3, proxhost_start(oracle), NULL, NULL);
    return NULL;
}

static int32_t solve(const proxhost_oracle *oracle, const proxhost_value *options, proxhost_note *note) {
    const proxhost_rows *rows = proxhost_get_rows(oracle);
    const proxhost_constraint_reader *reader = proxhost_get_constraints(oracle);
    double value, values[3], jacobian[9];
    pthread_t thread;
    (void)options;
    if (reader && reader->read(oracle, NULL, NULL) != PROXHOST_FAILED) return PROXHOST_FAILED;
    oracle->objective(oracle, 3, (const double[]){1, 2, -3}, &value, NULL);
    if (pthread_create(&thread, NULL, call_at_start, (void *)oracle) || pthread_join(thread, NULL)) return PROXHOST_FAILED;

    const int64_t count = reader ? reader->inequalities + reader->equalities : 0;
    const double feasibility = rows ? rows->feasibility : reader ? reader->feasibility : 1e-8;
    say(note, (const double[]){value, oracle->calls_left(oracle), feasibility, reader ? reader->inequalities : 0}, 4);
    for (int64_t i = 0; rows && i < rows->count; i++) {
        double row[] = {0, 0, 0, rows->lower[i], rows->upper[i]};
        for (int64_t k = rows->starts[i]; k < rows->starts[i + 1]; k++) row[rows->columns[k]] += rows->entries[k];
        say(note, row, 5);
    }
    if (reader) reader->read(oracle, values, jacobian);
    for (int64_t i = 0; i < count; i++) say(note, values + i, 1), say(note, jacobian + 3 * i, 3);
    return PROXHOST_STOPPED;
}

const proxhost_plugin *proxhost_entry(void) {
    static proxhost_plugin plugin;
    plugin = proxhost_new_plugin("recite-c", "1", "Recites the constraints");
    plugin.max_dimension = 3;
    plugin.solve = solve;
    plugin.extension = proxhost_takes_bounds;
    proxhost_takes(&plugin, PROXHOST_LINEAR);
#ifdef ROWS_ONLY
    plugin.needs = PROXHOST_NEEDS_CONSTRAINTS;
#else
    proxhost_takes(&plugin, PROXHOST_CONSTRAINTS);
#endif
    return &plugin;
}
