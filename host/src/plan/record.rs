//! What is done with the record of a plan, which needs no plugins.

use super::{Build, Case, Entrant, Plan};
use crate::text::same_name;

impl Case<Build> {
    /// A later build of a family may have more parameters, so under one name only the common ones
    /// count. The caller must see that the instances agree.
    pub fn poses_the_same(&self, other: &Self) -> bool {
        let agrees = |(key, value)| other.parameters.get(key).is_none_or(|it| it == value);
        same_name(&self.family.name, &other.family.name)
            && (self.parameters == other.parameters
                || (same_name(&self.name, &other.name) && self.parameters.iter().all(agrees)))
    }
}

impl Entrant<Build> {
    /// For another plan, in which the cases have other places.
    pub fn on_no_case(&self) -> Self {
        self.with_solver(self.solver.clone(), self.options.clone(), self.files.clone())
    }

    /// Takes for `case` what `original` has for its `own` case.
    pub fn enter(&mut self, case: usize, original: &Self, own: usize) {
        self.tunings.extend(original.tunings.get(&own).map(|tuning| (case, tuning.clone())));
        self.budgets.extend(original.budgets.get(&own).map(|&budget| (case, budget)));
    }
}

impl Plan<Build> {
    /// The budget that the entrant's runs on this case were made with.
    pub fn budget_of_runs(&self, entrant: usize, case: usize) -> usize {
        self.entrants[entrant].budgets.get(&case).copied().unwrap_or(self.cases[case].budget)
    }

    /// Has every run count as it stood after so many calls.
    pub fn cut_to(&mut self, budget: usize) {
        self.budget = self.budget.min(budget);
        for (index, case) in self.cases.iter_mut().enumerate().filter(|(_, it)| it.budget > budget)
        {
            for entrant in &mut self.entrants {
                entrant.budgets.entry(index).or_insert(case.budget);
            }
            case.budget = budget;
        }
    }

    /// For each case of `other`, the one here whose runs can stand beside its own.
    pub fn counterparts(&self, other: &Self) -> Vec<Option<usize>> {
        let counterpart = |(place, case): (usize, &Case<Build>)| {
            let fits = |&index: &usize| {
                self.cases
                    .get(index)
                    .is_some_and(|it| it.terms == case.terms && it.poses_the_same(case))
            };
            let is_namesake = |&index: &usize| same_name(&self.cases[index].name, &case.name);
            let mut fitting = [place].into_iter().chain(0..self.cases.len()).filter(fits);
            fitting.clone().find(is_namesake).or_else(|| fitting.next())
        };
        let is_alike = (self.seed, self.disguise) == (other.seed, other.disguise);
        other.cases.iter().enumerate().map(|case| is_alike.then(|| counterpart(case))?).collect()
    }
}
