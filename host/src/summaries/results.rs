use std::collections::BTreeMap;

use anyhow::Result;

use crate::plan::{Build, InstanceId, Plan};
use crate::record::{Facts, Outcome, Status};
use crate::store::Archive;
use crate::suite::{Measure, Target};

/// The outcomes of a plan's runs.
pub struct Results {
    pub plan: Plan<Build>,
    /// Scores are as of this many calls at most. It is the plan's largest budget, or less.
    pub budget: usize,
    instances: BTreeMap<InstanceId, InstanceResults>,
}

/// Every run on one instance.
pub struct InstanceResults {
    pub id: InstanceId,
    /// `None` if it could not be built.
    pub facts: Option<Facts>,
    target: Option<Target>,
    /// The calls as of which it is scored.
    pub budget: usize,
    /// By entrant.
    outcomes: Vec<Option<Outcome>>,
}

/// A run with its instance.
#[derive(Clone, Copy)]
pub struct Scored<'a> {
    pub instance: &'a InstanceResults,
    pub entrant: usize,
    pub outcome: &'a Outcome,
}

impl Results {
    pub fn read(archive: &Archive) -> Result<Self> {
        let mut results = Self::new(archive.stored.plan.clone(), archive.budget);
        archive
            .each_outcome(|id, entrant, facts, outcome| results.add(id, entrant, facts, outcome))?;
        Ok(results)
    }

    pub fn new(plan: Plan<Build>, budget: usize) -> Self {
        Self { plan, budget, instances: BTreeMap::new() }
    }

    pub fn add(&mut self, id: InstanceId, entrant: usize, facts: Option<Facts>, outcome: Outcome) {
        let outcomes = || vec![None; self.plan.entrants.len()];
        let case = self.plan.cases.get(id.case);
        let instance = self.instances.entry(id).or_insert_with(|| InstanceResults {
            id,
            facts: None,
            target: case.and_then(|case| case.terms.target),
            budget: case.map_or(self.budget, |case| case.budget.min(self.budget)),
            outcomes: outcomes(),
        });
        instance.facts = instance.facts.take().or(facts);
        instance.outcomes[entrant] = Some(outcome);
    }

    /// In the plan's order.
    pub fn instances(&self) -> impl Iterator<Item = &InstanceResults> + Clone {
        self.instances.values()
    }

    pub fn of_case(&self, case: usize) -> impl Iterator<Item = &InstanceResults> + Clone {
        let first = |case| InstanceId { case, number: 0 };
        self.instances.range(first(case)..first(case + 1)).map(|(_, instance)| instance)
    }

    pub fn runs(&self) -> impl Iterator<Item = Scored<'_>> {
        self.instances().flat_map(InstanceResults::runs)
    }

    /// The calls as of which this case is scored.
    pub fn budget_of(&self, case: usize) -> usize {
        self.budget.min(self.plan.cases[case].budget)
    }

    /// Such as `100`, or `100 to 500` if the cases' budgets differ.
    pub fn budgets(&self) -> String {
        match (0..self.plan.cases.len()).map(|case| self.budget_of(case)).min() {
            Some(least) if least < self.budget => format!("{least} to {}", self.budget),
            _ => self.budget.to_string(),
        }
    }

    /// The largest budget that the runs had, if they are scored as of a smaller one.
    pub fn cut_from(&self) -> Option<usize> {
        Some(self.plan.largest_budget()).filter(|&planned| self.budget < planned)
    }

    /// How many of the plan's runs have not been made.
    pub fn absent_runs(&self) -> usize {
        self.plan.run_count() - self.runs().count()
    }

    /// Each family's name and cases, in the plan's order.
    pub fn families(&self) -> Vec<(&str, Vec<usize>)> {
        let mut families: Vec<(&str, Vec<usize>)> = Vec::new();
        for (index, case) in self.plan.cases.iter().enumerate() {
            match families.iter_mut().find(|(name, _)| *name == case.family.name) {
                Some((_, cases)) => cases.push(index),
                None => families.push((&case.family.name, vec![index])),
            }
        }
        families
    }

    /// What these cases are all scored by: the suite's wish where the instances allow it, or else
    /// the most telling measure that they do allow.
    pub fn measure(&self, cases: &[usize]) -> Measure {
        let facts = || {
            cases
                .iter()
                .flat_map(|&case| self.of_case(case))
                .filter_map(|instance| instance.facts.as_ref())
        };
        let wishes = || cases.iter().map(|&case| self.plan.cases[case].measure);
        let is_open = |wish| matches!(wish, None | Some(Measure::Accuracy));
        let is_gap = |wish| wish == Some(Measure::Gap);
        if wishes().all(is_open) && facts().next().is_some() && facts().all(Facts::has_accuracy) {
            Measure::Accuracy
        } else if wishes().any(is_gap) && wishes().all(|wish| is_open(wish) || is_gap(wish)) {
            Measure::Gap
        } else if wishes().all(|wish| wish == Some(Measure::Solved))
            && facts().any(|facts| facts.optimal_value.is_some())
        {
            Measure::Solved
        } else {
            Measure::Decrease
        }
    }
}

impl InstanceResults {
    /// Its case's target, unless it has no digits to count. One that could not be built keeps it.
    pub fn target(&self) -> Option<Target> {
        self.target.filter(|target| self.facts.as_ref().is_none_or(|facts| target.applies(facts)))
    }

    /// Whether its case has a target that can't apply to it.
    pub fn forgoes_target(&self) -> bool {
        self.target != self.target()
    }

    pub fn has_target_out_of_reach(&self) -> bool {
        self.target().zip(self.facts.as_ref()).is_some_and(|(it, facts)| it.is_out_of_reach(facts))
    }

    /// Skipped runs included.
    pub fn runs(&self) -> impl Iterator<Item = Scored<'_>> {
        (0..self.outcomes.len()).filter_map(|entrant| self.run(entrant))
    }

    pub fn run(&self, entrant: usize) -> Option<Scored<'_>> {
        Some(Scored { instance: self, entrant, outcome: self.outcomes.get(entrant)?.as_ref()? })
    }

    /// The run, unless it was skipped.
    pub fn attempt(&self, entrant: usize) -> Option<Scored<'_>> {
        self.run(entrant).filter(|run| run.outcome.status != Status::Skipped)
    }
}
