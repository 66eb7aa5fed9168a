use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;

use crate::plan::{Build, InstanceId, Plan};
use crate::record::{Facts, Outcome, Status};
use crate::store::{Archive, ArchivedRun};
use crate::suite::{Measure, Target};

/// The outcomes of a plan's runs.
pub struct Results {
    pub plan: Plan<Build>,
    /// The largest of the cases'.
    pub budget: usize,
    /// By entrant, as stored. The plan's own labels are what reports show.
    pub labels: Vec<String>,
    /// The distinct processors and interpreters that the runs had.
    pub platforms: BTreeSet<String>,
    cut_from: Option<usize>,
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
    pub(super) anytime_digits: Vec<Option<f64>>,
    /// The lowest feasible F of any solver, shown or not, and how many solvers ran.
    pub(super) lowest: f64,
    pub(super) judges: usize,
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
        let mut results = Self::new(archive.plan.clone());
        for id in archive.plan.instances() {
            let (facts, runs) = archive.instance(id)?;
            results.add(id, facts, runs);
        }
        Ok(results)
    }

    pub fn new(plan: Plan<Build>) -> Self {
        Self {
            budget: plan.largest_budget(),
            labels: plan.entrants.iter().map(|entrant| entrant.label.clone()).collect(),
            platforms: BTreeSet::new(),
            cut_from: plan.entrants.iter().flat_map(|it| it.budgets.values().copied()).max(),
            instances: BTreeMap::new(),
            plan,
        }
    }

    pub fn add(&mut self, id: InstanceId, facts: Option<Facts>, runs: Vec<ArchivedRun>) {
        let (case, entrants) = (self.plan.cases.get(id.case), self.plan.entrants.len());
        let attempts = runs.iter().filter(|run| run.outcome.status != Status::Skipped);
        let credited = |run: &ArchivedRun| {
            let facts = facts.as_ref()?;
            let point = facts.credited(run.outcome.best?);
            facts.is_feasible(point).then_some(point.objective)
        };
        let target = case.and_then(|case| case.terms.target);
        let budget = case.map_or(self.budget, |case| case.budget);
        let mut instance = InstanceResults {
            lowest: attempts.clone().filter_map(credited).fold(f64::INFINITY, f64::min),
            judges: attempts.count(),
            ..InstanceResults::new(id, facts, target, budget, entrants)
        };
        for ArchivedRun { entrant, outcome, trace, platform } in runs {
            let Some(entrant) = entrant else { continue };
            instance.anytime_digits[entrant] = instance.mean_gap_digits(&trace);
            instance.outcomes[entrant] = Some(outcome);
            self.platforms.extend(platform.lines().map(str::to_owned));
        }
        if instance.runs().next().is_some() {
            self.instances.insert(id, instance);
        }
    }

    /// The optional entrants that met no problem of their kind, unless there are no other entrants.
    pub fn unused_entrants(&self) -> Vec<usize> {
        let entrants = &self.plan.entrants;
        let has_no_part = |entrant| {
            self.instances().all(|it| !it.is_constrained() && it.attempt(entrant).is_none())
        };
        let is_unused = |&entrant: &usize| entrants[entrant].is_optional && has_no_part(entrant);
        let unused: Vec<_> = (0..entrants.len()).filter(is_unused).collect();
        if unused.len() < entrants.len() { unused } else { Vec::new() }
    }

    /// Drops an entrant, so that later ones move up.
    pub fn hide(&mut self, entrant: usize) {
        self.plan.entrants.remove(entrant);
        self.labels.remove(entrant);
        for instance in self.instances.values_mut() {
            instance.outcomes.remove(entrant);
            instance.anytime_digits.remove(entrant);
        }
        self.instances.retain(|_, instance| instance.runs().next().is_some());
    }

    /// The weight of the penalty that the run had in place of its constraints, if it had one.
    pub fn penalty_of(&self, run: Scored) -> Option<f64> {
        self.plan.entrants[run.entrant].penalty?.weight_on(run.best()?.0)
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
        self.plan.cases[case].budget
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
        self.cut_from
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

    /// Whether any instance of these cases has constraints.
    pub fn is_constrained(&self, cases: &[usize]) -> bool {
        cases.iter().flat_map(|&case| self.of_case(case)).any(InstanceResults::is_constrained)
    }

    /// From an infeasible start F may have to rise, so with constraints the gap stands in for a decrease.
    pub(super) fn suited(&self, measure: Measure, cases: &[usize]) -> Measure {
        if measure == Measure::Decrease && self.is_constrained(cases) {
            Measure::Gap
        } else {
            measure
        }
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
        let is_gap = |wish| matches!(wish, Some(Measure::Gap | Measure::Anytime));
        if wishes().all(is_open) && facts().next().is_some() && facts().all(Facts::has_accuracy) {
            Measure::Accuracy
        } else if wishes().any(is_gap) && wishes().all(|wish| is_open(wish) || is_gap(wish)) {
            let is_anytime = !wishes().any(|wish| wish == Some(Measure::Gap));
            if is_anytime { Measure::Anytime } else { Measure::Gap }
        } else if wishes().all(|wish| wish == Some(Measure::Solved))
            && facts().any(|facts| facts.optimal_value.is_some())
        {
            Measure::Solved
        } else {
            self.suited(Measure::Decrease, cases)
        }
    }
}

/// The cases of some instances, which are in the plan's order.
pub fn cases_of(instances: &[&InstanceResults]) -> Vec<usize> {
    let mut cases: Vec<_> = instances.iter().map(|instance| instance.id.case).collect();
    cases.dedup();
    cases
}

impl InstanceResults {
    /// With no run yet.
    pub(super) fn new(
        id: InstanceId,
        facts: Option<Facts>,
        target: Option<Target>,
        budget: usize,
        entrants: usize,
    ) -> Self {
        let (outcomes, anytime_digits) = (vec![None; entrants], vec![None; entrants]);
        Self {
            id,
            facts,
            target,
            budget,
            outcomes,
            anytime_digits,
            lowest: f64::INFINITY,
            judges: 0,
        }
    }

    pub fn is_constrained(&self) -> bool {
        self.facts.as_ref().is_some_and(Facts::is_constrained)
    }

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
