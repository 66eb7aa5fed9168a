/* The solver `unpack-c`, or under -DPLAIN `unpack-plain`, which takes no parts: see tests/src/parts.rs. */
#include "proxhost.h"

static void say(proxhost_note *note, double number) {
    const size_t length = strlen(note->text);
    snprintf(note->text + length, sizeof note->text - length, "%.15g ", number);
}

static int32_t solve(const proxhost_oracle *oracle, const proxhost_value *options, proxhost_note *note) {
    const proxhost_part_reader *reader = proxhost_get_parts(oracle);
    proxhost_part_rows rows;
    double x[3], f, g[3];
    (void)options;
    if (reader && reader->read(oracle, &rows) != PROXHOST_FAILED) return PROXHOST_FAILED;
    memcpy(x, proxhost_start(oracle), sizeof x);
    for (int call = 0; call < 2; call++, x[0] -= 2, x[1] += 4, x[2] -= 3.5) {
        if (oracle->evaluate(oracle, 3, x, &f, g) != PROXHOST_OK) return PROXHOST_BUDGET;
        say(note, f), say(note, g[0]), say(note, g[1]), say(note, g[2]);
        if (reader && reader->read(oracle, &rows) != PROXHOST_OK) return PROXHOST_FAILED;
        for (int64_t k = 0; reader && k < reader->count; k++) {
            double row[3] = {0};
            for (int64_t i = rows.starts[k]; i < rows.starts[k + 1]; i++) row[rows.columns[i]] += rows.entries[i];
            say(note, rows.values[k]), say(note, row[0]), say(note, row[1]), say(note, row[2]);
        }
    }
    return PROXHOST_STOPPED;
}

const proxhost_plugin *proxhost_entry(void) {
    static proxhost_plugin plugin;
#ifdef PLAIN
    plugin = proxhost_new_plugin("unpack-plain", "1", "");
#else
    plugin = proxhost_new_plugin("unpack-c", "1", "");
    plugin.needs = PROXHOST_NEEDS_PARTS;
    proxhost_takes(&plugin, PROXHOST_PARTS);
#endif
    plugin.solve = solve;
    proxhost_takes(&plugin, PROXHOST_BOUNDS);
    return &plugin;
}
