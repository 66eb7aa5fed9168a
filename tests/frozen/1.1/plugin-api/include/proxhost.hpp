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

  private:
    static constexpr double infinity = std::numeric_limits<double>::infinity();

    const proxhost_box *box() const { return proxhost_get_box(raw_); }
    Vector copy(const double *vector) const { return Vector(vector, vector + raw_->dimension); }

    Answer ask(decltype(proxhost_oracle::evaluate) call, const Vector &x) const {
        Answer answer{0, Vector(x.size())};
        const auto n = static_cast<std::int64_t>(x.size());
        if (call(raw_, n, x.data(), &answer.value, answer.subgradient.data()) != PROXHOST_OK) throw BudgetSpent{};
        return answer;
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

// One instance. `center` and `evaluate` must be set; leave alone whatever isn't known.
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

template <auto build>
std::int32_t builds(const proxhost_value *parameters, std::int64_t seed, proxhost_problem *raw, proxhost_note *) {
    // The host points into it for as long as the instance's process lasts.
    auto *problem = new Problem(build(Values(parameters), seed));
    if (problem->solution && problem->solution->size() != problem->center.size()) {
        throw std::length_error("its solution and center differ in size");
    }
    raw->dimension = static_cast<std::int64_t>(problem->center.size());
    raw->center = problem->center.data();
    raw->prox_parameter = problem->prox_parameter;
    raw->convex = problem->convex;
    if (problem->solution) raw->solution = problem->solution->data();
    if (problem->optimal_value) raw->optimal_value = *problem->optimal_value;
    raw->optimum_precision = problem->optimum_precision;
    raw->context = problem;
    if (problem->evaluate) raw->evaluate = proxhost_catching<evaluates>;
    const Vector &lower = problem->lower, &upper = problem->upper;
    if (lower.empty() && upper.empty()) return PROXHOST_OK;
    return proxhost_with_bounds(raw, static_cast<std::int64_t>(lower.size()), lower.data(),
                                static_cast<std::int64_t>(upper.size()), upper.data());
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

    // Flags such as PROXHOST_NEEDS_CONVEX, and the largest dimension, or 0 for none.
    Plugin with_needs(std::int32_t flags, std::int64_t largest_dimension = 0) {
        needs = flags;
        max_dimension = largest_dimension;
        return *this;
    }

    // The solver also takes problems with bounds, and stays within them.
    Plugin taking_bounds() {
        extension = proxhost_takes_bounds;
        return *this;
    }
};

} // namespace proxhost

#endif
