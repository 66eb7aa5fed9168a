//! Drawn convex sums: minus the Lagrangian duals of unit commitment, multicommodity flow and facility
//! location, and two-stage stochastic programs. Each has a part for each subproblem, and then a linear
//! one. Their optima are not known.
//!
//! # Details
//!
//! R is 0, the start is zero, and every instance has a minimum. `n * k` is at most 10 million. The
//! last two kinds have bounds and linear rows.
//!
//! | `problem` | variables | a part | its oracle |
//! | --- | --- | --- | --- |
//! | `commitment` | for each of n/2 hours, a price on demand, and one of at least 0 on spinning reserve | a unit with a start-up cost, least times up and down, and a running cost in three segments | dynamic programming |
//! | `quadratic-commitment` | the same | the same with a quadratic running cost, so that f is not polyhedral | the same |
//! | `flow` | a toll of at least 0 on each arc of a random network, with about n/8 nodes | a good with an origin and a destination | a shortest path |
//! | `grid-flow` | the same on the largest square grid of two-way streets with at most n arcs, where paths are longer | the same | the same |
//! | `location` | a price on serving each customer | a facility with a capacity and an opening cost | a continuous knapsack |
//! | `expansion` | the capacity to build at each site of a power system, within a budget, five regional limits and a quota of renewables | a scenario of demand, fuel prices and availability | dispatch in order of cost, at six levels of load |
//! | `project` | the share by which to shorten each task, within a budget and the overtime of four trades | a scenario of durations, with a penalty for lateness | a longest path |
//!
//! In `location`, the facilities together can serve three times the demand.

mod commitment;
mod expansion;
mod flow;
mod location;
mod network;
mod project;
mod statement;
#[cfg(test)]
mod tests;

use proxhost_plugin_api::{Error, Family, Instance, export_family, settings};
use proxhost_scalable::{Entry, look_up};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::commitment::Costs;
use crate::network::Network;

/// The most that the dimension times the number of subproblems may be.
const MAX_SIZE: usize = 10_000_000;

/// It draws an instance of about this dimension, with so many subproblems.
type Kind = fn(usize, usize, &mut ChaCha8Rng) -> Result<Instance, Error>;

const PROBLEMS: &[Entry<Kind>] = &[
    ("commitment", |n, k, rng| commitment::dual(n / 2, k, Costs::Piecewise, rng)),
    ("quadratic-commitment", |n, k, rng| commitment::dual(n / 2, k, Costs::Quadratic, rng)),
    ("flow", |n, k, rng| Ok(flow::dual(Network::random(n, rng), k, rng))),
    ("grid-flow", |n, k, rng| Ok(flow::dual(Network::grid(n), k, rng))),
    ("location", |n, k, rng| Ok(location::dual(n, k, rng))),
    ("expansion", expansion::program),
    ("project", project::program),
];

settings! {
    struct Parameters {
        /// Which kind.
        problem: String = "commitment" => one_of(PROBLEMS.iter().map(|entry| entry.0)).in_case_name(),
        /// The dimension, which some kinds round down.
        n: usize = 48 => at_least(8).at_most(100_000).in_case_name(),
        /// How many units, goods, facilities or scenarios; f has one part more.
        k: usize = 50 => at_least(1).at_most(100_000).in_case_name(),
    }
}

struct Sums;

impl Family for Sums {
    const NAME: &str = "sums";
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    const DESCRIPTION: &str = "Drawn Lagrangian duals and two-stage programs, given by their parts";
    const STATELESS: bool = true;
    type Parameters = Parameters;

    fn check(Parameters { n, k, .. }: &Parameters) -> Result<(), Error> {
        let size = n.saturating_mul(*k);
        if size > MAX_SIZE {
            return Err(Error::in_setting(
                "k",
                format!("n * k is {size}, and the most is {MAX_SIZE}"),
            ));
        }
        Ok(())
    }

    fn build(Parameters { problem, n, k }: &Parameters, seed: u64) -> Result<Instance, Error> {
        look_up(PROBLEMS, problem)?(*n, *k, &mut ChaCha8Rng::seed_from_u64(seed))
    }
}

export_family!(Sums);
