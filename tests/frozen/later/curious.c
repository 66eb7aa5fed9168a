/* Evaluates the point that the host hints at, or else half the center. It offers a hint too. */
#include "proxhost.h"

#define HINT "invented-hint/1"

typedef struct {
    double (*improve)(double x);
} hint;

static double halve(double x) { return x / 2; }

static const hint own_hint = {halve};

static const void *extension(const char *name) { return strcmp(name, HINT) == 0 ? &own_hint : NULL; }

static int32_t solve(const proxhost_oracle *oracle, const proxhost_value *options, proxhost_note *note) {
    const hint *offered = oracle->extension(oracle, HINT);
    double x = (offered ? offered : &own_hint)->improve(oracle->center[0]);
    (void)options, (void)note;
    return oracle->evaluate(oracle, 1, &x, NULL, NULL);
}

const proxhost_plugin *proxhost_entry(void) {
    static proxhost_plugin plugin;
    plugin = proxhost_new_plugin("curious-c", "1.0.0", "Follows a hint");
    plugin.abi_minor = 1;
    plugin.max_dimension = 1;
    plugin.solve = solve;
    plugin.extension = extension;
    return &plugin;
}
