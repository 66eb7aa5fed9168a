// The solver `corners`, or under -DFAMILY the family `pen`: see tests/src/bounds.rs.
#include <cmath>

#include "proxhost.hpp"

using namespace proxhost;

Outcome solve(const Oracle &oracle, const Values &) {
    oracle.evaluate(oracle.start());
    for (const double far : {-9, 9}) {
        Vector x = oracle.lower();
        for (std::size_t i = 0; i < x.size(); i++) x[i] = std::clamp(far, x[i], oracle.upper()[i]);
        oracle.evaluate(x);
    }
    return Outcome::stopped((oracle.bounded() ? "bounded " : "open ") + std::to_string(oracle.calls_left()));
}

Problem build(const Values &parameters, std::int64_t) {
    const std::string shape = parameters.text("shape");
    Problem problem;
    problem.center = {3, -2, 0.5};
    problem.prox_parameter = 1;
    problem.lower = {shape == "crossed" ? 3.0 : 1.0, shape == "nan" ? NAN : -INFINITY, 0.25};
    if (shape != "bare") problem.upper = {2.5, INFINITY, 0.25};
    problem.lower.resize(shape == "bare" ? 1 : shape == "short" ? 2 : shape == "long" ? 4 : 3);
    problem.evaluate = [](const Vector &x) {
        Answer answer{0, {}};
        for (const double entry : x) {
            answer.value += std::abs(entry);
            answer.subgradient.push_back(std::copysign(1, entry));
        }
        return answer;
    };
    return problem;
}

const proxhost_plugin *proxhost_entry() {
#ifdef FAMILY
    static constexpr proxhost_setting settings[] = {{"shape", PROXHOST_TEXT, "full", nullptr, "The box.", 0}};
    static const Plugin plugin = Plugin::family<build>("pen", "1", "").with_settings(settings);
#else
    static const Plugin plugin = Plugin::solver<solve>("corners", "1", "").taking_bounds();
#endif
    return &plugin;
}
