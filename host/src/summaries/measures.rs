//! Each measure, defined once: its scores, when two of them tie, and what reports call them.

use super::{InstanceResults, Scored, mean};
use crate::suite::Measure;

/// Rounding in a value, as a part of its size.
pub const ROUNDING: f64 = 1e-12;
/// Rounding at the best point, as a part of the same quantity at the start.
pub const POINT_ROUNDING: f64 = 1e-14;

pub struct Definition {
    /// What places and wins go by.
    pub score: &'static Score,
    /// From that score, and F at the start and at the best point: the quantity that the score was
    /// computed from, and the rounding in it.
    pub source: fn(f64, f64, f64) -> (f64, f64),
    /// The score in the titles of a ranking and of a head-to-head table.
    pub ranked_by: &'static str,
    pub paired_by: &'static str,
    /// The scores to draw. A case's table shows the first of its measure `by_case`.
    pub profiles: &'static [&'static Score],
    pub by_case: Measure,
    /// Itself if it counts digits, and else the nearest measure that does.
    pub in_digits: Measure,
    /// Whether solvers that share a place stand in the order of their anytime digits.
    pub has_ties_ordered: bool,
}

/// A number for each run, of which more is better.
pub struct Score {
    pub of: fn(Scored) -> Option<f64>,
    pub unit: Unit,
    pub name: &'static str,
    /// In a figure's data.
    pub column: &'static str,
    pub axis: &'static str,
    /// For a figure's caption.
    pub remark: &'static str,
    /// Follows a mean, where `{}` is `optimal` or `best known`.
    pub mean_of: &'static str,
    /// Its name and axis where the lowest F reached stands in for min F.
    pub with_stand_in: Option<(&'static str, &'static str)>,
    /// Its axis where constraints give it another formula.
    pub constrained_axis: Option<&'static str>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Unit {
    Digits,
    /// Digits, of which a solver that is its own judge would always get the most.
    GapDigits,
    /// Digits, which need min F itself.
    ValueDigits,
    Share,
    /// That of F.
    Decrease,
    /// One or none, which are summed.
    Count,
}

impl Measure {
    pub fn definition(self) -> Definition {
        let in_digits = |score, words, profiles, source| Definition {
            score,
            source,
            ranked_by: words,
            paired_by: words,
            profiles,
            by_case: self,
            in_digits: self,
            has_ties_ordered: self == Self::Gap,
        };
        match self {
            Self::Accuracy => {
                in_digits(&ACCURACY, "digits of the solution", &[&ACCURACY], |digits, _, _| {
                    let error = libm::exp10(-digits);
                    (error, POINT_ROUNDING + ROUNDING * error)
                })
            }
            Self::Gap => in_digits(&GAP, "digits of the gap", &[&GAP], |_, start, best| {
                (best, POINT_ROUNDING * start.abs() + ROUNDING * best.abs())
            }),
            // Rounding in F shows in the eighth digit of a gap.
            Self::Anytime => {
                in_digits(&ANYTIME, "anytime digits", &[&ANYTIME], |digits, _, _| (digits, 1e-6))
            }
            Self::Decrease => Definition {
                score: &SHARE,
                source: |_, start, best| (best, ROUNDING * start.abs().max(best.abs())),
                ranked_by: "decrease",
                paired_by: "share of the decrease",
                profiles: &[&DECREASE, &SHARE],
                by_case: self,
                in_digits: Self::Gap,
                has_ties_ordered: false,
            },
            Self::Solved => Definition {
                score: &SOLVED,
                source: |solved, _, _| (solved, 0.0),
                ranked_by: "instances solved",
                paired_by: "whether an instance is solved",
                profiles: &[&VALUE_DIGITS],
                by_case: Self::Decrease,
                in_digits: Self::Gap,
                has_ties_ordered: true,
            },
        }
    }
}

const ACCURACY: Score = Score {
    of: |run| run.relative_accuracy(),
    unit: Unit::Digits,
    name: "relative accuracy",
    column: "relative_accuracy",
    axis: "relative accuracy (digits)",
    remark: "Below zero, the best point is farther from the solution than the start is.",
    mean_of: "",
    with_stand_in: None,
    constrained_axis: None,
};

const GAP: Score = Score {
    of: |run| run.gap_digits(),
    unit: Unit::GapDigits,
    name: "digits of the gap",
    column: "gap_digits",
    axis: "−log₁₀ of (F − min F) / (F(start) − min F)",
    remark: "The digits end where the precision of min F does.",
    mean_of: " of the gap to the {} value",
    with_stand_in: Some((
        "digits of the gap to the lowest F reached, up to 8",
        "−log₁₀ of (F − lowest F) / (F(start) − lowest F)",
    )),
    constrained_axis: Some("digits of the gap, or 0 if infeasible"),
};

const ANYTIME: Score = Score {
    of: |run| run.anytime_digits(),
    unit: Unit::GapDigits,
    name: "anytime digits",
    column: "anytime_digits",
    axis: "mean digits of the gap over the calls",
    remark: "After each call the best point counts for at most 8 digits.",
    mean_of: " of the gap to the {} value over the calls",
    with_stand_in: Some((
        "anytime digits, to the lowest F reached",
        "mean digits of the gap over the calls",
    )),
    constrained_axis: None,
};

const DECREASE: Score = Score {
    of: |run| run.total_decrease(),
    unit: Unit::Decrease,
    name: "total decrease",
    column: "total_decrease",
    axis: "total decrease",
    remark: "A curve starts below 1 if some runs gained less than the axis shows, or nothing.",
    mean_of: "",
    with_stand_in: None,
    constrained_axis: None,
};

const SHARE: Score = Score {
    of: |run| run.share(),
    unit: Unit::Share,
    name: "share of the optimal decrease",
    column: "share",
    axis: "total decrease / optimal decrease",
    remark: "On this scale every instance weighs the same, however large its decrease.",
    mean_of: " of the {} decrease",
    with_stand_in: Some((
        "share of the best known decrease",
        "total decrease / best known decrease",
    )),
    constrained_axis: None,
};

const VALUE_DIGITS: Score = Score {
    of: |run| Some(-libm::log10(run.value_error()?.max(1e-16))),
    unit: Unit::ValueDigits,
    name: "digits of the optimal value",
    column: "value_digits",
    axis: "−log₁₀ of (F − min F) / (1 + |min F|)",
    remark: "The height at 4 is the portion solved. Digits beyond those to which min F is known \
             tell nothing.",
    mean_of: "",
    with_stand_in: None,
    constrained_axis: None,
};

const SOLVED: Score =
    Score { of: |run| Some(run.is_solved().into()), unit: Unit::Count, ..VALUE_DIGITS };

impl Score {
    /// Its name and its axis, on instances of which some may lack an optimum.
    pub fn names(&self, lacks_optimum: bool) -> (&'static str, &'static str) {
        self.with_stand_in.filter(|_| lacks_optimum).unwrap_or((self.name, self.axis))
    }

    /// Its axis, on instances of which some may have constraints too.
    pub fn axis_on(&self, instances: &[&InstanceResults]) -> &'static str {
        let is_constrained = instances.iter().any(|it| it.is_constrained());
        let plain = self.names(instances.iter().any(|it| it.lacks_optimum())).1;
        self.constrained_axis.filter(|_| is_constrained).unwrap_or(plain)
    }

    /// Whether it can say anything of runs on this instance.
    pub fn applies(&self, instance: &InstanceResults) -> bool {
        match self.unit {
            Unit::GapDigits => !instance.has_one_judge(),
            Unit::ValueDigits => !instance.lacks_optimum(),
            _ => true,
        }
    }

    /// Of the runs that it applies to. An instance that could not be built counts as no progress.
    pub fn values(&self, runs: &[Scored]) -> impl Iterator<Item = f64> + Clone {
        let scored = runs.iter().filter(|run| self.applies(run.instance));
        scored.map(|run| (self.of)(*run).unwrap_or(0.0))
    }

    /// Their mean, or of a count their sum.
    pub fn overall(&self, runs: &[Scored]) -> Option<f64> {
        if self.unit == Unit::Count {
            Some(self.values(runs).sum())
        } else {
            mean(self.values(runs))
        }
    }
}
