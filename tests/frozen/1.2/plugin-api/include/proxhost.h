/* proxhost.h: write a solver or a problem family for proxhost in C99 or C++17.
 * SPDX-License-Identifier: MIT OR Apache-2.0
 *
 * The job is to minimise F(x) = f(x) + (R/2) |x - center|^2. A plugin is a shared library that
 * defines proxhost_entry(). It links nothing of proxhost's.
 *
 * Every struct here is frozen for all of 1.x. The interface grows only through the `extension`
 * look-ups, which take a "name/revision" and return a table that lasts as long as what offered
 * it, or NULL. Either side must work without what the other doesn't offer.
 *
 * Each instance is built, and each run made, in a process of its own. Global state is safe, and
 * nothing needs freeing. Strings are UTF-8. Several threads may call the oracle, and their calls take
 * turns (proxhost 1.0 needs one thread at a time). A call from a child process fails the run. */
#ifndef PROXHOST_H
#define PROXHOST_H

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#ifdef __cplusplus
#include <exception>
#include <tuple>
extern "C" {
#endif

#define PROXHOST_ABI_MAJOR 1
#define PROXHOST_ABI_MINOR 2

/* What functions return. */
enum {
    PROXHOST_OK = 0,
    PROXHOST_CONVERGED = 0, /* the solver's stopping test was met */
    PROXHOST_BUDGET = 1,    /* the oracle refused a call */
    PROXHOST_STOPPED = 2,   /* the solver gave up; say why in the note */
    PROXHOST_FAILED = 3     /* an error; say what in the note */
};

/* The host's buffer for a reason. It arrives empty, and lasts for the call. */
typedef struct proxhost_note {
    char text[1024];
    const char *setting; /* from `check`: the name at fault, so the host can point at its line */
} proxhost_note;

/* ---- Options and parameters ---- */

enum { PROXHOST_AUTO = 0, PROXHOST_INTEGER = 1, PROXHOST_REAL = 2, PROXHOST_FLAG = 3, PROXHOST_TEXT = 4 };

/* Puts a parameter's value in the default name of a case, as in family-10-5. */
enum { PROXHOST_IN_CASE_NAME = 1 };

/* Also for `flags`: a PROXHOST_TEXT is the path of a file to read. The host sees that it exists,
 * passes its absolute path, and makes the runs again when its contents change. Don't write to it. A
 * default of "auto" or "" means no file, and any other is relative to the plugin's folder. To proxhost
 * 1.0 the setting is plain text. */
enum { PROXHOST_IS_FILE = 2 };

/* A declaration, such as {"step", PROXHOST_REAL, "1", "(0, inf)", "First step.", 0}.
 * The host checks users' values against it. */
typedef struct proxhost_setting {
    const char *name;
    int32_t kind;
    const char *default_value; /* as a user would write it; "auto" leaves it to the plugin */
    const char *allowed;       /* an interval "[1, 100)", choices "ones|zeros", or NULL for any */
    const char *description;
    int32_t flags;
} proxhost_setting;

/* The host passes one for each declared setting, in order, then one whose name is NULL.
 * They last as long as the process. */
typedef struct proxhost_value {
    const char *name;
    int32_t kind;     /* as declared, or PROXHOST_AUTO */
    int64_t integer;  /* an integer, or a flag as 0 or 1 */
    double real;      /* a real or an integer */
    const char *text; /* a text; otherwise "" */
} proxhost_value;

/* ---- Solvers ---- */

/* A solver's only view of the problem. The host owns it, and it lasts until `solve` returns. */
typedef struct proxhost_oracle proxhost_oracle;
struct proxhost_oracle {
    int64_t dimension;
    const double *center; /* without bounds also the start, where the first call is free */
    double prox_parameter; /* R, which is 0 for plain minimisation */
    int64_t budget;        /* calls allowed beyond the free one */
    int64_t seed;          /* for all of the solver's randomness; never negative */
    int32_t convex;        /* whether F is known to be convex */

    /* One call: writes f(x) to `value` and a subgradient of f to `g`. Either may be NULL, and what
     * is written may be NaN or infinite. An `x` that is not finite, or an `n` that is not the
     * dimension, ends the run as failed.
     *
     * Returns PROXHOST_OK, or PROXHOST_BUDGET for a refusal. Return as soon as you can after one.
     * Ignoring it is harmless: a refusal repeats the last value with a zero subgradient, and after
     * 1000 of them the host ends the run with its score intact.
     *
     * A repeated point costs a call too. If a code asks for the value and the gradient in separate
     * routines, keep the last x with its answer, and call only when x has changed. */
    int32_t (*evaluate)(const proxhost_oracle *oracle, int64_t n, const double *x, double *value, double *g);
    /* The same call with the proximal term added: F(x) and a subgradient of F. */
    int32_t (*objective)(const proxhost_oracle *oracle, int64_t n, const double *x, double *value, double *g);
    int64_t (*calls_left)(const proxhost_oracle *oracle);
    const void *(*extension)(const proxhost_oracle *oracle, const char *name);
    void *host; /* not for the plugin */
};

/* ---- Problem families ---- */

/* One instance. It arrives zeroed, with a NaN `optimal_value`. What it points to must outlast
 * `build`: use static storage or malloc. */
typedef struct proxhost_problem {
    int64_t dimension;
    const double *center;
    double prox_parameter;
    int32_t convex;           /* whether F is known to be convex */
    const double *solution;   /* the minimiser of F, if it is known and unique */
    double optimal_value;     /* the least value of F, if it is known */
    double optimum_precision; /* how far that may be off, beyond rounding */
    void *context;            /* handed back to the two functions below */

    /* Writes f(x), without the proximal term, and one subgradient. `x` is finite and `g` arrives
     * zeroed. Returns PROXHOST_OK or PROXHOST_FAILED. */
    int32_t (*evaluate)(void *context, int64_t n, const double *x, double *value, double *g, proxhost_note *note);
    const void *(*extension)(void *context, const char *name); /* may be NULL */
} proxhost_problem;

/* ---- The plugin ---- */

/* What a solver needs of a problem. The host skips it on any other. */
enum {
    PROXHOST_NEEDS_CONVEX = 1,
    PROXHOST_NEEDS_POSITIVE_PROX_PARAMETER = 2,
    PROXHOST_NEEDS_CONSTRAINTS = 8,
    PROXHOST_NEEDS_PARTS = 16
};

/* Also for `needs`: a promise that no run or call leaves anything behind that a later one could see,
 * the state of rand() included. A host may then make several short runs in one process. proxhost does
 * so only for its stock plugins. */
enum { PROXHOST_STATELESS = 4 };

/* Start from proxhost_new_plugin(), and set exactly one of `solve` and `build`. */
typedef struct proxhost_plugin {
    int32_t size; /* of this struct */
    int16_t abi_major;
    int16_t abi_minor;
    const char *name;
    const char *version;
    const char *description;
    const proxhost_setting *settings;
    int64_t setting_count;
    int32_t needs;
    int64_t max_dimension; /* 0 for none */

    /* Optional. Refuses, with PROXHOST_FAILED, values that don't fit together. Runs before any run. */
    int32_t (*check)(const proxhost_value *values, proxhost_note *note);
    /* Makes one run. It returns no point: the host scores the best one that was evaluated. */
    int32_t (*solve)(const proxhost_oracle *oracle, const proxhost_value *options, proxhost_note *note);
    /* Draws one instance. The same parameters and seed must give the same one. */
    int32_t (*build)(const proxhost_value *parameters, int64_t seed, proxhost_problem *problem, proxhost_note *note);
    const void *(*extension)(const char *name); /* may be NULL */
} proxhost_plugin;

/* The one symbol that a plugin defines. The table, and all it points to, must be static. */
__attribute__((visibility("default"))) const proxhost_plugin *proxhost_entry(void);

/* ---- The extension for bounds: minimise F over lower <= x <= upper ---- */

/* Interface 1.1 added this extension, and 1.2 the next three. An earlier host loads a solver that takes
 * one, and gives it no such problem. A solver whose `needs` name one does not load there. */

/* A solver takes bounds if its plugin's look-up answers this name with anything but NULL. The host
 * skips any other on a problem that has them. */
#define PROXHOST_BOUNDS "bounds/1"

/* What a problem with bounds offers. Bounds may be infinite or equal, and the center may lie outside.
 * A side's count is the dimension, or 1 for one bound on all coordinates, or 0 if it is open. */
typedef struct proxhost_bounds {
    int64_t lower_count;
    const double *lower;
    int64_t upper_count;
    const double *upper;
} proxhost_bounds;

/* What the oracle of such a problem offers: three vectors as long as the center. A call outside the
 * box ends the run as failed. */
typedef struct proxhost_box {
    const double *lower;
    const double *upper;
    const double *start; /* the center's projection on the box; the first call there is free */
} proxhost_box;

/* ---- The extension for linear rows: lower <= A x <= upper ---- */

/* A solver takes this and the next as it does bounds. Neither limits where f is called, and the
 * start need not meet them. */
#define PROXHOST_LINEAR "linear/1"

/* What a problem with rows offers. Row i has the `entries` from starts[i] up to starts[i + 1], in
 * those `columns`, all counted from 0. A repeated column has the sum of its entries. If `starts` and
 * `columns` are NULL, A is dense and `entries` holds its rows, one after another. */
typedef struct proxhost_linear {
    int64_t count;
    const int64_t *starts; /* count + 1 of them */
    const int64_t *columns;
    const double *entries;
    proxhost_bounds sides; /* a side's count is that of the rows, or 1, or 0 */
} proxhost_linear;

/* What the oracle of such a problem offers, at no cost. A is always sparse here, and each side has a
 * bound for each row. */
typedef struct proxhost_rows {
    int64_t count;
    const int64_t *starts;
    const int64_t *columns;
    const double *entries;
    const double *lower;
    const double *upper;
    double feasibility; /* the excess that a row may have, over max(1, |its bound|) */
} proxhost_rows;

/* ---- The extension for inequalities c(x) <= 0 and equalities h(x) = 0 ---- */

#define PROXHOST_CONSTRAINTS "constraints/1"

/* Writes the values of the inequalities and then those of the equalities, and to `jacobian` a
 * subgradient of each, one after another. Both arrive zeroed. It follows each call of f, at the
 * same `x`. Returns PROXHOST_OK or PROXHOST_FAILED. */
typedef int32_t proxhost_constraint_function(void *context, int64_t n, const double *x, double *values,
                                             double *jacobian, proxhost_note *note);

/* What a problem with any offers. Its `convex` also says that c is convex and h affine. */
typedef struct proxhost_constraints {
    int64_t inequalities;
    int64_t equalities;
    void *context; /* handed back to `evaluate` */
    proxhost_constraint_function *evaluate;
} proxhost_constraints;

/* What the oracle of such a problem offers. */
typedef struct proxhost_constraint_reader {
    int64_t inequalities;
    int64_t equalities;
    double feasibility; /* the excess that each may have */
    /* Writes the values and the Jacobian, as above, of this thread's latest answered call. Either may
     * be NULL. It costs no call. Returns PROXHOST_OK, or PROXHOST_FAILED before the first. */
    int32_t (*read)(const proxhost_oracle *oracle, double *values, double *jacobian);
} proxhost_constraint_reader;

/* ---- The extension for sums: f = f_1 + ... + f_K ---- */

/* A solver takes this as it does bounds. Any other solver, and any host without it, gets the sum. */
#define PROXHOST_PARTS "parts/1"

/* Where a problem puts its parts, in order and from one thread at a time. */
typedef struct proxhost_part_writer {
    /* Copies the next part's value, and the `count` entries that a subgradient of it has in these
     * `columns`, counted from 0. A repeated column has the sum of its entries. If `columns` is NULL, the
     * subgradient is dense and `count` is the dimension, or it is zero and so is `count`. */
    void (*push)(const struct proxhost_part_writer *writer, double value, int64_t count, const int64_t *columns,
                 const double *entries);
    void *host;
} proxhost_part_writer;

/* Pushes every part at `x`. It is called in place of the problem's `evaluate`, which must give their
 * sum. Returns PROXHOST_OK or PROXHOST_FAILED. */
typedef int32_t proxhost_part_function(void *context, int64_t n, const double *x, const proxhost_part_writer *writer,
                                       proxhost_note *note);

/* What a problem with parts offers. Its `convex` also says that each of them is convex. There may be
 * 1,000,000 parts, with 50,000,000 entries in one call. */
typedef struct proxhost_parts {
    int64_t count;
    void *context; /* handed back to `evaluate` */
    proxhost_part_function *evaluate;
} proxhost_parts;

/* The parts of one call. Part k has values[k], and the `entries` from starts[k] up to starts[k + 1]
 * in those `columns`. None holds the proximal term. */
typedef struct proxhost_part_rows {
    const double *values;
    const int64_t *starts;
    const int64_t *columns;
    const double *entries;
} proxhost_part_rows;

/* What the oracle of such a problem offers. */
typedef struct proxhost_part_reader {
    int64_t count;
    /* Points `rows` at the parts of this thread's latest answered call, which last until its next call
     * or read. It costs no call. Returns PROXHOST_OK, or PROXHOST_FAILED before the first. */
    int32_t (*read)(const proxhost_oracle *oracle, proxhost_part_rows *rows);
} proxhost_part_reader;

/* ---- Conveniences, which are no part of the ABI ---- */

static inline proxhost_plugin proxhost_new_plugin(const char *name, const char *version, const char *description) {
    proxhost_plugin plugin;
    memset(&plugin, 0, sizeof plugin);
    plugin.size = (int32_t)sizeof plugin;
    plugin.abi_major = PROXHOST_ABI_MAJOR;
    plugin.abi_minor = PROXHOST_ABI_MINOR;
    plugin.name = name;
    plugin.version = version;
    plugin.description = description;
    return plugin;
}

/* The value of that name, or NULL if none was declared. */
static inline const proxhost_value *proxhost_find(const proxhost_value *values, const char *name) {
    for (; values->name; values++) {
        if (strcmp(values->name, name) == 0) return values;
    }
    return NULL;
}

/* As in `return proxhost_because(PROXHOST_STOPPED, note, "no descent");`. */
static inline int32_t proxhost_because(int32_t status, proxhost_note *note, const char *reason) {
    snprintf(note->text, sizeof note->text, "%s", reason);
    return status;
}

/* `plugin.extension = proxhost_takes_bounds;` declares that a solver takes bounds and nothing else. */
static inline const void *proxhost_takes_bounds(const char *name) {
    return strcmp(name, PROXHOST_BOUNDS) == 0 ? PROXHOST_BOUNDS : NULL;
}

/* What proxhost_takes has been told. */
typedef struct proxhost_taken {
    const char *names[16];
    const void *(*inner)(const char *name);
} proxhost_taken;

static inline proxhost_taken *proxhost_get_taken(void) {
    static proxhost_taken taken; /* a library is one plugin */
    return &taken;
}

static inline const void *proxhost_taken_extension(const char *name) {
    const proxhost_taken *taken = proxhost_get_taken();
    for (size_t i = 0; i < sizeof taken->names / sizeof *taken->names && taken->names[i]; i++) {
        if (strcmp(name, taken->names[i]) == 0) return taken->names[i];
    }
    return taken->inner ? taken->inner(name) : NULL;
}

/* `proxhost_takes(&plugin, PROXHOST_LINEAR);` declares that a solver also takes that extension. */
static inline void proxhost_takes(proxhost_plugin *plugin, const char *name) {
    proxhost_taken *taken = proxhost_get_taken();
    if (plugin->extension != proxhost_taken_extension) {
        memset(taken, 0, sizeof *taken);
        taken->inner = plugin->extension;
        plugin->extension = proxhost_taken_extension;
    }
    size_t i = 0;
    while (i + 1 < sizeof taken->names / sizeof *taken->names && taken->names[i] && strcmp(name, taken->names[i])) i++;
    taken->names[i] = name;
}

/* NULL if the problem has no rows. */
static inline const proxhost_rows *proxhost_get_rows(const proxhost_oracle *oracle) {
    return (const proxhost_rows *)oracle->extension(oracle, PROXHOST_LINEAR);
}

/* NULL if the problem has no inequalities or equalities. */
static inline const proxhost_constraint_reader *proxhost_get_constraints(const proxhost_oracle *oracle) {
    return (const proxhost_constraint_reader *)oracle->extension(oracle, PROXHOST_CONSTRAINTS);
}

/* NULL if f has no parts. */
static inline const proxhost_part_reader *proxhost_get_parts(const proxhost_oracle *oracle) {
    return (const proxhost_part_reader *)oracle->extension(oracle, PROXHOST_PARTS);
}

/* NULL if the problem has no bounds. */
static inline const proxhost_box *proxhost_get_box(const proxhost_oracle *oracle) {
    return (const proxhost_box *)oracle->extension(oracle, PROXHOST_BOUNDS);
}

/* The point of the free call, with or without bounds. */
static inline const double *proxhost_start(const proxhost_oracle *oracle) {
    const proxhost_box *box = proxhost_get_box(oracle);
    return box ? box->start : oracle->center;
}

/* Stands before a problem with an extension. A host that never asks for it would solve another
 * problem, so it gets no answer. */
typedef struct proxhost_guard {
    proxhost_problem inner;
    const char *name;
    const char *noun; /* what the problem has, in words */
    const void *table;
    int32_t is_heeded;
} proxhost_guard;

static inline int32_t proxhost_guard_evaluate(void *context, int64_t n, const double *x, double *value, double *g,
                                              proxhost_note *note) {
    const proxhost_guard *guard = (const proxhost_guard *)context;
    if (guard->is_heeded) return guard->inner.evaluate(guard->inner.context, n, x, value, g, note);
    snprintf(note->text, sizeof note->text, "it has %s, which this proxhost would ignore. Upgrade proxhost", guard->noun);
    return PROXHOST_FAILED;
}

static inline const void *proxhost_guard_extension(void *context, const char *name) {
    proxhost_guard *guard = (proxhost_guard *)context;
    if (strcmp(name, guard->name) != 0) {
        return guard->inner.extension ? guard->inner.extension(guard->inner.context, name) : NULL;
    }
    guard->is_heeded = 1;
    return guard->table;
}

/* The problem behind its guards, or the one that has `guard` as its context, if that comes first. */
static inline const proxhost_problem *proxhost_unguard(const proxhost_problem *problem, const proxhost_guard *guard) {
    while (problem->extension == proxhost_guard_extension && problem->context != guard) {
        problem = &((const proxhost_guard *)problem->context)->inner;
    }
    return problem;
}

static inline int32_t proxhost_add_guard(proxhost_problem *problem, proxhost_guard *guard, const char *name,
                                         const char *noun, const void *table) {
    if (proxhost_unguard(problem, guard)->context == guard) return PROXHOST_OK;
    const proxhost_guard added = {*problem, name, noun, table, 0};
    *guard = added;
    problem->context = guard;
    problem->evaluate = guard->inner.evaluate ? proxhost_guard_evaluate : NULL;
    problem->extension = proxhost_guard_extension;
    return PROXHOST_OK;
}

/* What proxhost_with_parts has been told. */
static inline proxhost_parts *proxhost_get_own_parts(void) {
    static proxhost_parts parts;
    return &parts;
}

/* The sum of the parts that have been pushed, up to the first whose subgradient doesn't fit. */
typedef struct proxhost_sum {
    int64_t n;
    double value;
    double *g;
    int64_t pushed;
    int32_t has_misfit;
} proxhost_sum;

static inline void proxhost_add_part(const proxhost_part_writer *writer, double value, int64_t count,
                                     const int64_t *columns, const double *entries) {
    proxhost_sum *sum = (proxhost_sum *)writer->host;
    if (count != 0 && (count < 0 || !entries || (!columns && count != sum->n))) sum->has_misfit = 1;
    for (int64_t i = 0; i < count && !sum->has_misfit; i++) {
        const int64_t column = columns ? columns[i] : i;
        sum->has_misfit = column < 0 || column >= sum->n;
        if (!sum->has_misfit) sum->g[column] += entries[i];
    }
    sum->value += value;
    sum->pushed += !sum->has_misfit;
}

static inline int32_t proxhost_sum_parts(void *context, int64_t n, const double *x, double *value, double *g,
                                         proxhost_note *note) {
    const proxhost_parts *parts = proxhost_get_own_parts();
    proxhost_sum sum = {n, -0.0, g, 0, 0};
    const proxhost_part_writer writer = {proxhost_add_part, &sum};
    const int32_t status = parts->evaluate(context, n, x, &writer, note);
    *value = sum.value;
    if (status != PROXHOST_OK || (!sum.has_misfit && sum.pushed == parts->count)) return status;
    snprintf(note->text, sizeof note->text,
             sum.has_misfit ? "part %lld, counting from 0, has a subgradient that does not fit dimension %lld"
                            : "f returned %lld parts, but `parts` is %lld",
             (long long)sum.pushed, (long long)(sum.has_misfit ? n : parts->count));
    return PROXHOST_FAILED;
}

/* The next four complete a problem whose own fields are set, in any order, so they end `build`:
 * `return proxhost_with_bounds(problem, n, lower, 0, NULL);`. The arrays must outlast `build`. Their
 * storage is static, since a process has one instance. */
static inline int32_t proxhost_with_bounds(proxhost_problem *problem, int64_t lower_count, const double *lower,
                                           int64_t upper_count, const double *upper) {
    static proxhost_guard guard;
    static proxhost_bounds table;
    const proxhost_bounds bounds = {lower_count, lower, upper_count, upper};
    table = bounds;
    return proxhost_add_guard(problem, &guard, PROXHOST_BOUNDS, "bounds", &table);
}

static inline int32_t proxhost_with_linear(proxhost_problem *problem, proxhost_linear linear) {
    static proxhost_guard guard;
    static proxhost_linear table;
    table = linear;
    return proxhost_add_guard(problem, &guard, PROXHOST_LINEAR, "linear constraints", &table);
}

/* `evaluate` gets the problem's own context. */
static inline int32_t proxhost_with_constraints(proxhost_problem *problem, int64_t inequalities, int64_t equalities,
                                                proxhost_constraint_function *evaluate) {
    static proxhost_guard guard;
    static proxhost_constraints table;
    const proxhost_constraints constraints = {inequalities, equalities, proxhost_unguard(problem, NULL)->context, evaluate};
    table = constraints;
    return proxhost_add_guard(problem, &guard, PROXHOST_CONSTRAINTS, "inequalities or equalities", &table);
}

/* `evaluate` gets the problem's own context. The problem's own `evaluate` serves the solvers that take
 * no parts. If it is NULL, the parts are added up for them. */
static inline int32_t proxhost_with_parts(proxhost_problem *problem, int64_t count, proxhost_part_function *evaluate) {
    static proxhost_guard guard;
    const proxhost_parts parts = {count, proxhost_unguard(problem, NULL)->context, evaluate};
    *proxhost_get_own_parts() = parts;
    if (evaluate && !problem->evaluate) {
        proxhost_problem *inner = problem;
        for (; inner->extension == proxhost_guard_extension; inner = &((proxhost_guard *)inner->context)->inner) {
            inner->evaluate = proxhost_guard_evaluate;
        }
        inner->evaluate = proxhost_sum_parts;
    }
    proxhost_add_guard(problem, &guard, PROXHOST_PARTS, "parts", proxhost_get_own_parts());
    guard.is_heeded = 1; /* the sum is the same problem */
    return PROXHOST_OK;
}

#ifdef __cplusplus
} /* extern "C" */

/* `plugin.solve = proxhost_catching<solve>;` makes an exception a failed run with its message.
 * One that escapes is a crash. It wraps `check`, `build` and each `evaluate` too. */
template <auto function, typename... Arguments> int32_t proxhost_catching(Arguments... arguments) noexcept {
    proxhost_note *note = std::get<proxhost_note *>(std::make_tuple(arguments...));
    try {
        return function(arguments...);
    } catch (const std::exception &error) {
        return proxhost_because(PROXHOST_FAILED, note, error.what());
    } catch (...) {
        return proxhost_because(PROXHOST_FAILED, note, "an exception was thrown");
    }
}
#endif

#endif
