//! What changed between two folders' runs of the same labels.

use super::marks::{Mark, net};
use super::{Results, Scored};
use crate::suite::Measure;
use crate::text::same_name;

/// One label on one case.
pub struct CaseChange<'a> {
    pub case: usize,
    /// One that counts digits.
    pub measure: Measure,
    /// The old run, the new one, and the digits that it has gained. There is at least one.
    pub runs: Vec<(Scored<'a>, Scored<'a>, f64)>,
    /// The mean of those gains.
    pub gain: f64,
}

pub struct Changes<'a> {
    /// The old and the new entrant of each label that both have.
    pub pairs: Vec<(usize, usize)>,
    pub cases: Vec<CaseChange<'a>>,
}

impl<'a> Changes<'a> {
    /// The entrants before `first_old` are the new ones.
    pub fn of(results: &'a Results, first_old: usize) -> Self {
        let (new_labels, old_labels) = results.labels.split_at(first_old);
        let pair = |(new, label): (usize, &String)| {
            Some((first_old + old_labels.iter().position(|old| same_name(old, label))?, new))
        };
        let pairs: Vec<_> = new_labels.iter().enumerate().filter_map(pair).collect();
        let of_pair = |&pair| {
            (0..results.plan.cases.len())
                .filter_map(move |case| CaseChange::of(results, case, pair))
        };
        Self { cases: pairs.iter().flat_map(of_pair).collect(), pairs }
    }

    pub fn new_faults(&self) -> impl Iterator<Item = Scored<'a>> {
        let is_fault = |run: &Scored| run.outcome.status.is_fault();
        let runs = self.cases.iter().flat_map(|case| &case.runs);
        runs.filter(move |(old, new, _)| is_fault(new) && !is_fault(old)).map(|(_, new, _)| *new)
    }

    pub fn falls(&self, tolerance: f64) -> impl Iterator<Item = &CaseChange<'a>> {
        self.cases.iter().filter(move |case| case.gain < -tolerance)
    }
}

impl<'a> CaseChange<'a> {
    /// A run that only one of the two skipped counts there as no progress.
    fn of(results: &'a Results, case: usize, (old, new): (usize, usize)) -> Option<Self> {
        let measure = results.measure(&[case]).definition().in_digits;
        let paired = results.of_case(case).filter_map(|instance| {
            instance.attempt(old).or(instance.attempt(new))?;
            let (old, new) = (instance.run(old)?, instance.run(new)?);
            Some((old, new, Mark::of(new, measure).margin_over(Mark::of(old, measure))))
        });
        let runs: Vec<_> = paired.collect();
        let (gain, _) = net(runs.iter().map(|(.., gain)| *gain))?;
        Some(Self { case, measure, runs, gain })
    }

    /// The old mean and the new one. Where the two are their own only judges, just their difference
    /// means anything.
    pub fn means(&self) -> Option<[f64; 2]> {
        let (old, new): (Vec<_>, Vec<_>) =
            self.runs.iter().map(|&(old, new, _)| (old, new)).unzip();
        let score = self.measure.definition().score;
        let is_judged = |run: &Scored| !run.instance.lacks_optimum() || run.instance.judges > 2;
        let is_meaningful = self.measure == Measure::Accuracy || new.iter().all(is_judged);
        Some([score.overall(&old)?, score.overall(&new)?]).filter(|_| is_meaningful)
    }
}
