//! From runs to scores, and from scores to the figures that reports show.

mod cases;
mod ranking;
mod results;
mod scores;

pub use cases::{CaseSummary, summarise_cases};
pub use ranking::{Ranking, rank_families};
pub use results::{Archive, InstanceResults, Results};
pub use scores::{Measure, Scored};

/// `None` for no values.
fn mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let (count, sum) =
        values.into_iter().fold((0.0, 0.0), |(count, sum), value| (count + 1.0, sum + value));
    (count > 0.0).then(|| sum / count)
}
