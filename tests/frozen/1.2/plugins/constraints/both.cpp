// The solver `recite`, or under -DFAMILY the family `arc`: see tests/src/constraints.rs.
#include <cmath>
#include <sstream>

#include "proxhost.hpp"

using namespace proxhost;

#ifdef FAMILY
Problem build(const Values &parameters, std::int64_t) {
    const std::string shape = parameters.text("shape");
    Problem problem;
    problem.center = {3, -2, 0.5};
    problem.prox_parameter = 1;
    problem.upper = {2.5};
    problem.evaluate = [](const Vector &x) {
        if (x[0] > 2.5) throw std::domain_error("it was called outside its box");
        return Answer{std::abs(x[0]) + std::abs(x[1]) + std::abs(x[2]),
                      {std::copysign(1, x[0]), std::copysign(1, x[1]), std::copysign(1, x[2])}};
    };
    if (shape != "no-rows") problem.linear = {{{1, 1, 1}, {0, 2, -1}}, {1, -INFINITY}, {1, 4}};
    if (shape == "sparse") problem.linear = {{}, {1, -INFINITY}, {1, 4}, {0, 3, 5}, {0, 1, 2, 1, 2}, {1, 1, 1, 2, -1}};
    if (shape == "narrow") problem.linear.A[1].pop_back();
    if (shape == "nan-entry") problem.linear.A[1][1] = NAN;
    if (shape == "only-rows") return problem;
    problem.inequalities = [shape](const Vector &x) {
        std::vector<Answer> c = {{x[0] * x[0] + x[1] - 0.5, {2 * x[0], 1, 0}}, {3 * x[1] + 5 * x[2] - 7, {0, 3, 5}}};
        if (shape == "narrow-jacobian") c[1].subgradient.pop_back();
        if (shape == "shrinking" && x[1] > 0) c.pop_back();
        return c;
    };
    problem.equalities = [](const Vector &x) { return Answer{x[0] - 2 * x[2], {1, 0, -2}}; };
    return problem;
}

const proxhost_plugin *proxhost_entry() {
    static constexpr proxhost_setting settings[] = {{"shape", PROXHOST_TEXT, "dense", nullptr, "", 0}};
    static const Plugin plugin = Plugin::family<build>("arc", "1", "").with_settings(settings);
    return &plugin;
}
#else
Outcome solve(const Oracle &oracle, const Values &) {
    std::ostringstream words;
    const auto say = [&](const Vector &numbers) {
        for (const double number : numbers) words << number << ' ';
    };
    const double value = oracle.objective({1, 2, -3}).value;
    say({value, double(oracle.calls_left()), oracle.feasibility(), double(oracle.inequality_count())});
    for (const Oracle::Row &row : oracle.rows()) {
        Vector dense = {0, 0, 0, row.lower, row.upper};
        for (std::size_t k = 0; k < row.columns.size(); k++) dense[row.columns[k]] += row.entries[k];
        say(dense);
    }
    for (const auto &kind : {oracle.inequalities(), oracle.equalities()}) {
        for (const Answer &answer : kind) say({answer.value}), say(answer.subgradient);
    }
    return Outcome::stopped(words.str());
}

const proxhost_plugin *proxhost_entry() {
    static const Plugin plugin = Plugin::solver<solve>("recite", "1", "").taking_linear().taking_bounds().taking_constraints();
    return &plugin;
}
#endif
