//! The instances that are ranked together, and by what.

use super::marks::Mark;
use super::results::cases_of;
use super::{InstanceResults, Results, Scored};
use crate::suite::Measure;

/// A family's instances. A target leaves the scores of the runs that it ends all but equal, so the
/// instances that have one make a heat of their own, which goes by calls.
#[derive(Clone)]
pub struct Heat<'a> {
    pub family: &'a str,
    pub cases: Vec<usize>,
    pub instances: Vec<&'a InstanceResults>,
    pub measure: Measure,
    pub is_by_target: bool,
    /// Whether the family has another heat.
    is_part: bool,
}

impl<'a> Heat<'a> {
    /// In the plan's order.
    pub fn all(results: &'a Results) -> Vec<Self> {
        let of_family = |(family, cases)| Self::of_family(results, family, cases);
        results.families().into_iter().flat_map(of_family).collect()
    }

    fn of_family(results: &'a Results, family: &'a str, cases: Vec<usize>) -> Vec<Self> {
        let instances: Vec<_> = cases.iter().flat_map(|&case| results.of_case(case)).collect();
        let mut runs = instances.iter().flat_map(|instance| instance.runs());
        let is_by_target = runs.any(|run| run.calls_to_target().is_some());
        let measure = results.measure(&cases);
        let whole = Self { family, cases, instances, measure, is_by_target, is_part: false };
        let (with, without): (Vec<_>, Vec<_>) =
            whole.instances.iter().partition(|instance| instance.target().is_some());
        if !is_by_target || without.is_empty() {
            return vec![whole];
        }
        let part = |(instances, is_by_target): (Vec<&'a InstanceResults>, _)| {
            let cases = cases_of(&instances);
            let measure = results.measure(&cases);
            Self { family, cases, instances, measure, is_by_target, is_part: true }
        };
        [(with, true), (without, false)].map(part).into()
    }

    /// The family, and which of its heats if it has two.
    pub fn name(&self) -> String {
        match (self.is_part, self.is_by_target) {
            (false, _) => self.family.to_owned(),
            (true, true) => format!("{} with a target", self.family),
            (true, false) => format!("{} without a target", self.family),
        }
    }

    pub(super) fn mark(&self, run: Scored) -> Mark {
        if self.is_by_target {
            Mark::of_calls(run.calls_to_target().unwrap_or(2 * run.instance.budget))
        } else {
            Mark::of(run, self.measure)
        }
    }
}
