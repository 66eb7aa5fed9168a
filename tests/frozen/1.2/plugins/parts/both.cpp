// The solver `unpack`, or under -DFAMILY the family `triple`: see tests/src/parts.rs.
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
    problem.part_count = 3;
    problem.parts = [shape](const Vector &x) {
        const auto sign = [](double number) { return double((number > 0) - (number < 0)); };
        std::vector<Problem::Part> parts = {
            {std::abs(x[0] - 1) + 2 * std::abs(x[1]), {0, 1}, {sign(x[0] - 1), 2 * sign(x[1])}},
            {std::abs(x[1] + x[2]), {1, 2}, {sign(x[1] + x[2]), sign(x[1] + x[2])}},
            {x[2] * x[2] / 2, {}, {0, 0, x[2]}}};
        if (shape == "few" && x[1] > 0) parts.pop_back();
        if (shape == "ragged" && x[1] > 0) parts[1].columns.pop_back();
        return parts;
    };
    if (shape == "inequality") problem.inequalities = [](const Vector &x) { return Answer{x[1] - 1, {0, 1, 0}}; };
    return problem;
}

const proxhost_plugin *proxhost_entry() {
    static constexpr proxhost_setting settings[] = {{"shape", PROXHOST_TEXT, "full", nullptr, "", 0}};
    static const Plugin plugin = Plugin::family<build>("triple", "1", "").with_settings(settings);
    return &plugin;
}
#else
Outcome solve(const Oracle &oracle, const Values &) {
    std::ostringstream words;
    const auto say = [&](double value, const Vector &row) {
        words << value << ' ' << row[0] << ' ' << row[1] << ' ' << row[2] << ' ';
    };
    for (const Vector &x : {oracle.start(), Vector{1, 2, -3}}) {
        const Answer answer = oracle.evaluate(x);
        say(answer.value, answer.subgradient);
        for (const Oracle::Part &part : oracle.parts()) {
            Vector row(3);
            for (std::size_t i = 0; i < part.columns.size(); i++) row[part.columns[i]] += part.entries[i];
            say(part.value, row);
        }
    }
    return Outcome::stopped(words.str());
}

const proxhost_plugin *proxhost_entry() {
    static const Plugin plugin = Plugin::solver<solve>("unpack", "1", "").taking_parts();
    return &plugin;
}
#endif
