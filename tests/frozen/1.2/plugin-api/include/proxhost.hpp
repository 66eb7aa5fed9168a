// proxhost.hpp: write a solver or a problem family for proxhost in C++17.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// A layer over proxhost.h, which holds the contracts. No exception reaches the host: one that
// leaves your code makes the run fail, with its message.
#ifndef PROXHOST_HPP
#define PROXHOST_HPP

#include <algorithm>
#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "proxhost.h"

namespace proxhost {

using Vector = std::vector<double>;

// A solver's options or a family's parameters. An undeclared name, or the wrong kind, throws.
class Values {
  public:
    explicit Values(const proxhost_value *raw) : raw_(raw) {}

    std::int64_t integer(const char *name) const { return find(name, PROXHOST_INTEGER).integer; }
    double real(const char *name) const {
        return find(name, find(name).kind == PROXHOST_INTEGER ? PROXHOST_INTEGER : PROXHOST_REAL).real;
    }
    bool flag(const char *name) const { return find(name, PROXHOST_FLAG).integer != 0; }
    std::string text(const char *name) const { return find(name, PROXHOST_TEXT).text; }
    bool is_auto(const char *name) const { return find(name).kind == PROXHOST_AUTO; }

  private:
    const proxhost_value &find(const char *name, std::optional<std::int32_t> kind = {}) const {
        const proxhost_value *value = proxhost_find(raw_, name);
        if (!value) throw std::invalid_argument("no setting `" + std::string(name) + "` is declared");
        if (kind && value->kind != *kind) {
            throw std::invalid_argument("`" + std::string(name) + "` is auto, or of another kind");
        }
        return *value;
    }

    const proxhost_value *raw_;
};

// ---- Solvers ----

// Thrown by a call beyond the budget. Let it pass, and the run ends as `budget`. It is no
// std::exception, so that a method's own handlers don't take it for an error.
struct BudgetSpent {};

struct Answer {
    double value;
    Vector subgradient;
};

namespace detail {

// One part of a sum: its value, and the entries that a subgradient has in these columns. A family may
// leave out the columns of a dense one.
struct Part {
    double value;
    std::vector<std::int64_t> columns;
    Vector entries;
};

} // namespace detail

// A solver's only view of the problem.
class Oracle {
  public:
    explicit Oracle(const proxhost_oracle *raw) : raw_(raw) {}

    std::size_t dimension() const { return static_cast<std::size_t>(raw_->dimension); }
    Vector center() const { return copy(raw_->center); }
    double prox_parameter() const { return raw_->prox_parameter; }
    bool convex() const { return raw_->convex != 0; }
    std::int64_t seed() const { return raw_->seed; }
    std::int64_t budget() const { return raw_->budget; }
    std::int64_t calls_left() const { return raw_->calls_left(raw_); }

    // The box, which only a solver that takes bounds meets. Without one, all bounds are infinite.
    bool bounded() const { return box() != nullptr; }
    Vector lower() const { return bounded() ? copy(box()->lower) : Vector(dimension(), -infinity); }
    Vector upper() const { return bounded() ? copy(box()->upper) : Vector(dimension(), infinity); }
    // The center's projection on the box. The first call there is free.
    Vector start() const { return copy(proxhost_start(raw_)); }

    // One call: f(x) and a subgradient of f.
    Answer evaluate(const Vector &x) const { return ask(raw_->evaluate, x); }
    // The same call with the proximal term added: F(x) and a subgradient of F.
    Answer objective(const Vector &x) const { return ask(raw_->objective, x); }

    // lower <= a x <= upper, where a has these entries in these columns.
    struct Row {
        std::vector<std::int64_t> columns;
        Vector entries;
        double lower, upper;
    };

    // The linear rows, which only a solver that takes them meets. They cost no call.
    std::vector<Row> rows() const {
        const proxhost_rows *raw = proxhost_get_rows(raw_);
        std::vector<Row> rows;
        for (std::int64_t i = 0; raw && i < raw->count; i++) {
            const std::int64_t start = raw->starts[i], end = raw->starts[i + 1];
            rows.push_back({std::vector(raw->columns + start, raw->columns + end),
                            Vector(raw->entries + start, raw->entries + end), raw->lower[i], raw->upper[i]});
        }
        return rows;
    }

    std::size_t inequality_count() const { return reader() ? static_cast<std::size_t>(reader()->inequalities) : 0; }
    std::size_t equality_count() const { return reader() ? static_cast<std::size_t>(reader()->equalities) : 0; }
    // Each c(x) <= 0 and each h(x) = 0, at this thread's latest call. They cost no call of their own.
    std::vector<Answer> inequalities() const { return read(0, inequality_count()); }
    std::vector<Answer> equalities() const { return read(inequality_count(), equality_count()); }

    using Part = detail::Part;

    // How many parts f is the sum of. It is zero unless the solver takes them.
    std::size_t part_count() const {
        const proxhost_part_reader *reader = proxhost_get_parts(raw_);
        return reader ? static_cast<std::size_t>(reader->count) : 0;
    }

    // Those parts at this thread's latest call. They cost no call of their own.
    std::vector<Part> parts() const {
        const proxhost_part_reader *reader = proxhost_get_parts(raw_);
        proxhost_part_rows raw{};
        if (reader && reader->read(raw_, &raw) != PROXHOST_OK) throw std::logic_error("it read the parts before any call");
        std::vector<Part> parts;
        for (std::int64_t k = 0; reader && k < reader->count; k++) {
            const std::int64_t start = raw.starts[k], end = raw.starts[k + 1];
            parts.push_back({raw.values[k], std::vector(raw.columns + start, raw.columns + end),
                             Vector(raw.entries + start, raw.entries + end)});
        }
        return parts;
    }

    // The violation up to which a point is feasible.
    double feasibility() const {
        const proxhost_rows *rows = proxhost_get_rows(raw_);
        return rows ? rows->feasibility : reader() ? reader()->feasibility : 1e-8;
    }

  private:
    static constexpr double infinity = std::numeric_limits<double>::infinity();

    const proxhost_box *box() const { return proxhost_get_box(raw_); }
    const proxhost_constraint_reader *reader() const { return proxhost_get_constraints(raw_); }
    Vector copy(const double *vector) const { return Vector(vector, vector + raw_->dimension); }

    Answer ask(decltype(proxhost_oracle::evaluate) call, const Vector &x) const {
        Answer answer{0, Vector(x.size())};
        const auto n = static_cast<std::int64_t>(x.size());
        if (call(raw_, n, x.data(), &answer.value, answer.subgradient.data()) != PROXHOST_OK) throw BudgetSpent{};
        return answer;
    }

    std::vector<Answer> read(std::size_t first, std::size_t count) const {
        Vector values(inequality_count() + equality_count()), jacobian(values.size() * dimension());
        if (count > 0 && reader()->read(raw_, values.data(), jacobian.data()) != PROXHOST_OK) {
            throw std::logic_error("it read the constraints before any call");
        }
        std::vector<Answer> answers;
        for (std::size_t i = first; i < first + count; i++) answers.push_back({values[i], copy(&jacobian[i * dimension()])});
        return answers;
    }

    const proxhost_oracle *raw_;
};

// Why a solver returned.
struct Outcome {
    std::int32_t status;
    std::string reason;

    static Outcome converged() { return {PROXHOST_CONVERGED, ""}; }
    static Outcome budget() { return {PROXHOST_BUDGET, ""}; }
    static Outcome stopped(std::string reason) { return {PROXHOST_STOPPED, std::move(reason)}; }
};

// ---- Problem families ----

// One instance. `center` must be set, and `evaluate` or `parts`; leave alone whatever isn't known.
struct Problem {
    Vector center;
    double prox_parameter = 0;
    // f(x), without the proximal term, and one subgradient. It outlives `build`, so capture by value.
    std::function<Answer(const Vector &x)> evaluate;
    bool convex = false;
    std::optional<Vector> solution;
    std::optional<double> optimal_value;
    double optimum_precision = 0;
    // The box that F is minimised over. A side has a bound for each coordinate, or one for all, or none.
    Vector lower = {}, upper = {};

    // lower <= A x <= upper, as in `problem.linear = {A, lower, upper}`. A side has a bound for each
    // row, or one for all, or none. For a sparse A, set the last three instead, as in proxhost_linear.
    struct Linear {
        std::vector<Vector> A = {};
        Vector lower = {}, upper = {};
        std::vector<std::int64_t> starts = {}, columns = {};
        Vector entries = {};
    } linear = {};

    // A std::vector<Answer> with each constraint's value and subgradient, or for one a bare Answer.
    struct Answers {
        Answers(std::vector<Answer> answers) : each(std::move(answers)) {}
        Answers(Answer answer) : each{std::move(answer)} {}
        std::vector<Answer> each;
    };

    // c(x) <= 0 and h(x) = 0. They are called after each `evaluate`, at the same x. One extra call at the
    // start counts them as the instance is built, and their number must not change.
    std::function<Answers(const Vector &x)> inequalities = {}, equalities = {};

    // The `part_count` parts that f is the sum of. `evaluate` may then be left out.
    using Part = detail::Part;
    std::function<std::vector<Part>(const Vector &x)> parts = {};
    std::int64_t part_count = 0;
};

// ---- What the host calls ----

namespace detail {

template <auto check> std::int32_t checks(const proxhost_value *values, proxhost_note *) {
    check(Values(values));
    return PROXHOST_OK;
}

template <auto solve>
std::int32_t solves(const proxhost_oracle *oracle, const proxhost_value *options, proxhost_note *note) {
    try {
        const Outcome outcome = solve(Oracle(oracle), Values(options));
        return proxhost_because(outcome.status, note, outcome.reason.c_str());
    } catch (const BudgetSpent &) {
        return PROXHOST_BUDGET;
    }
}

inline std::int32_t evaluates(void *context, std::int64_t n, const double *x, double *value, double *g, proxhost_note *) {
    const Answer answer = static_cast<Problem *>(context)->evaluate(Vector(x, x + n));
    if (answer.subgradient.size() != static_cast<std::size_t>(n)) {
        throw std::length_error("its subgradient and center differ in size");
    }
    *value = answer.value;
    std::copy(answer.subgradient.begin(), answer.subgradient.end(), g);
    return PROXHOST_OK;
}

template <typename Items> std::int64_t count_of(const Items &items) { return static_cast<std::int64_t>(items.size()); }

inline proxhost_bounds sides(const Vector &lower, const Vector &upper) {
    return {count_of(lower), lower.data(), count_of(upper), upper.data()};
}

inline void add_linear(Problem::Linear &linear, proxhost_problem *raw) {
    auto &[A, lower, upper, starts, columns, entries] = linear;
    if (!starts.empty() || !columns.empty() || !entries.empty()) {
        if (!A.empty()) throw std::invalid_argument("`linear`: it has both a dense A and a sparse one");
        if (starts.empty() || starts.back() != count_of(entries) || columns.size() != entries.size()) {
            throw std::length_error("`linear`: the rows' starts must end at the number of entries, and each entry needs a column");
        }
        proxhost_with_linear(raw, {count_of(starts) - 1, starts.data(), columns.data(), entries.data(), sides(lower, upper)});
    } else if (!A.empty() || lower.size() > 1 || upper.size() > 1) {
        for (const Vector &row : A) {
            if (count_of(row) != raw->dimension) {
                throw std::length_error("`linear`: A has a row of length " + std::to_string(row.size()) +
                                        " in dimension " + std::to_string(raw->dimension));
            }
            entries.insert(entries.end(), row.begin(), row.end());
        }
        proxhost_with_linear(raw, {count_of(A), nullptr, nullptr, entries.data(), sides(lower, upper)});
    }
}

inline std::int32_t pushes(void *context, std::int64_t n, const double *x, const proxhost_part_writer *writer,
                           proxhost_note *) {
    const std::vector<Part> parts = static_cast<Problem *>(context)->parts(Vector(x, x + n));
    for (std::size_t k = 0; k < parts.size(); k++) {
        const auto &[value, columns, entries] = parts[k];
        if (!columns.empty() && columns.size() != entries.size()) {
            throw std::length_error("part " + std::to_string(k) + ", counting from 0, has " + std::to_string(entries.size()) +
                                    " entries in " + std::to_string(columns.size()) + " columns");
        }
        writer->push(writer, value, count_of(entries), columns.empty() ? nullptr : columns.data(), entries.data());
    }
    return PROXHOST_OK;
}

// The host points into it for as long as the instance's process lasts.
struct Instance : Problem {
    std::size_t inequality_count = 0, equality_count = 0;
};

inline std::int32_t constrains(void *context, std::int64_t n, const double *x, double *values, double *jacobian,
                               proxhost_note *) {
    const auto write = [&](const std::string &name, const auto &function, std::size_t count) {
        if (!function) return;
        const std::vector<Answer> answers = function(Vector(x, x + n)).each;
        if (answers.size() != count) {
            throw std::length_error(name + " gave " + std::to_string(count) + " values at the start, and now " +
                                    std::to_string(answers.size()));
        }
        for (const auto &[value, row] : answers) {
            if (count_of(row) != n) {
                throw std::length_error("the Jacobian of " + name + " has a row of length " +
                                        std::to_string(row.size()) + " in dimension " + std::to_string(n));
            }
            *values++ = value;
            jacobian = std::copy(row.begin(), row.end(), jacobian);
        }
    };
    const auto &instance = *static_cast<Instance *>(static_cast<Problem *>(context));
    write("`inequalities`", instance.inequalities, instance.inequality_count);
    write("`equalities`", instance.equalities, instance.equality_count);
    return PROXHOST_OK;
}

// The center's projection on the box, unless either is one that the host refuses.
inline std::optional<Vector> start_of(const Problem &problem) {
    using Limits = std::numeric_limits<double>;
    Vector start = problem.center;
    const auto is_finite = [](double number) { return Limits::lowest() <= number && number <= Limits::max(); };
    const auto bound = [&](const Vector &side, std::size_t i, double open) {
        if (side.size() > 1) return side.size() == start.size() ? side[i] : Limits::quiet_NaN();
        return side.empty() ? open : side[0];
    };
    for (std::size_t i = 0; i < start.size(); i++) {
        const double lower = bound(problem.lower, i, Limits::lowest()), upper = bound(problem.upper, i, Limits::max());
        if (!(lower <= upper && is_finite(start[i]))) return {};
        start[i] = std::clamp(start[i], lower, upper);
    }
    return start.empty() ? std::nullopt : std::optional(start);
}

inline void add_constraints(Instance &instance, proxhost_problem *raw) {
    if (!instance.inequalities && !instance.equalities) return;
    if (const auto start = start_of(instance); start && raw->evaluate) {
        instance.evaluate ? void(instance.evaluate(*start)) : void(instance.parts(*start));
        if (instance.inequalities) instance.inequality_count = instance.inequalities(*start).each.size();
        if (instance.equalities) instance.equality_count = instance.equalities(*start).each.size();
    }
    proxhost_with_constraints(raw, static_cast<std::int64_t>(instance.inequality_count),
                              static_cast<std::int64_t>(instance.equality_count), proxhost_catching<constrains>);
}

template <auto build>
std::int32_t builds(const proxhost_value *parameters, std::int64_t seed, proxhost_problem *raw, proxhost_note *) {
    auto *problem = new Instance{Problem(build(Values(parameters), seed))};
    if (problem->solution && problem->solution->size() != problem->center.size()) {
        throw std::length_error("its solution and center differ in size");
    }
    raw->dimension = count_of(problem->center);
    raw->center = problem->center.data();
    raw->prox_parameter = problem->prox_parameter;
    raw->convex = problem->convex;
    if (problem->solution) raw->solution = problem->solution->data();
    if (problem->optimal_value) raw->optimal_value = *problem->optimal_value;
    raw->optimum_precision = problem->optimum_precision;
    raw->context = static_cast<Problem *>(problem);
    if (problem->evaluate) raw->evaluate = proxhost_catching<evaluates>;
    if (problem->parts || problem->part_count != 0) {
        proxhost_part_function *const push_parts = proxhost_catching<pushes>;
        proxhost_with_parts(raw, problem->part_count, problem->parts ? push_parts : nullptr);
    }
    add_linear(problem->linear, raw);
    add_constraints(*problem, raw);
    const Vector &lower = problem->lower, &upper = problem->upper;
    if (lower.empty() && upper.empty()) return PROXHOST_OK;
    return proxhost_with_bounds(raw, count_of(lower), lower.data(), count_of(upper), upper.data());
}

} // namespace detail

// ---- Declaring the plugin ----

// Keep it in a static, and have proxhost_entry() return its address.
struct Plugin : proxhost_plugin {
    // `Outcome solve(const Oracle &, const Values &options)` makes one run.
    template <auto function> static Plugin solver(const char *name, const char *version, const char *description) {
        Plugin plugin{proxhost_new_plugin(name, version, description)};
        plugin.solve = proxhost_catching<detail::solves<function>>;
        return plugin;
    }

    // `Problem build(const Values &parameters, std::int64_t seed)` draws one instance.
    template <auto function> static Plugin family(const char *name, const char *version, const char *description) {
        Plugin plugin{proxhost_new_plugin(name, version, description)};
        plugin.build = proxhost_catching<detail::builds<function>>;
        return plugin;
    }

    // The array must be static.
    template <std::size_t count> Plugin with_settings(const proxhost_setting (&declared)[count]) {
        settings = declared;
        setting_count = count;
        return *this;
    }

    // `void check(const Values &)` throws to refuse values that don't fit together.
    template <auto function> Plugin with_check() {
        check = proxhost_catching<detail::checks<function>>;
        return *this;
    }

    // The PROXHOST_NEEDS_ flags of proxhost.h, and the largest dimension, or 0 for none.
    Plugin with_needs(std::int32_t flags, std::int64_t largest_dimension = 0) {
        needs = flags;
        max_dimension = largest_dimension;
        return *this;
    }

    // The solver also takes problems with bounds, and stays within them.
    Plugin taking_bounds() { return taking(PROXHOST_BOUNDS); }
    // It also takes problems with linear rows.
    Plugin taking_linear() { return taking(PROXHOST_LINEAR); }
    // It also takes problems with inequalities and equalities.
    Plugin taking_constraints() { return taking(PROXHOST_CONSTRAINTS); }
    // It also takes the parts of a sum.
    Plugin taking_parts() { return taking(PROXHOST_PARTS); }

  private:
    Plugin taking(const char *extension_name) {
        proxhost_takes(this, extension_name);
        return *this;
    }
};

} // namespace proxhost

#endif
