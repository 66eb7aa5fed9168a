//! From runs to scores, and from scores to the figures that reports show.

mod arrivals;
mod cases;
mod changes;
mod convergence;
mod feasibility;
mod field;
mod head_to_head;
mod heats;
mod marks;
mod measures;
mod profiles;
mod ranking;
mod results;
mod scores;
mod significance;
#[cfg(test)]
mod tests;

pub use arrivals::Arrivals;
pub use cases::{Absence, CaseRow, CaseSummary, skip_reasons, summarise_case, summarise_cases};
pub use changes::{CaseChange, Changes};
pub use convergence::{Convergence, Progress, Quantity, SAMPLED_CALLS};
pub use feasibility::Feasible;
pub use field::{Field, MOST_LEADERS, leaders};
pub use head_to_head::{Contest, SIGNIFICANCE_LEVEL, Tally, hold_contests};
pub use heats::Heat;
pub use measures::{Score, Unit};
pub use profiles::{Costs, Profile, TOLERANCES};
pub use ranking::{Ranking, Standing, rank_families};
pub use results::{InstanceResults, Results, Scored, cases_of};
pub use significance::LARGEST_EXACT_SAMPLE;

/// `None` for no values.
pub fn mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let (count, sum) =
        values.into_iter().fold((0.0, 0.0), |(count, sum), value| (count + 1.0, sum + value));
    (count > 0.0).then(|| sum / count)
}
