//! The runs behind a report: those of a plan, or of several plans or stores side by side.
//!
//! A label that the plan lacks is taken from the latest plan that had it, on each case with the
//! same seed, noise, target and feasibility and at least the same budget. Its family may be another
//! build, on the instances that agree.

use std::collections::{HashMap, HashSet};
use std::ptr;

use anyhow::{Error, Result, ensure};

use super::encoding::read_trace;
use super::reading::{Entrants, OUTCOME, each_run_of, read_facts, read_outcome};
use super::{Store, StoredPlan};
use crate::plan::{Build, Entrant, InstanceId, Plan};
use crate::record::{Facts, Improvement, Outcome, Status};
use crate::suite::{StatedTerms, Target};
use crate::text::{find_name, same_name};

/// The bulky parts of its runs are fetched when needed, and not kept.
pub struct Archive<'a> {
    /// With the entrants that are shown.
    pub plan: Plan<Build>,
    /// Every entrant, and its place in `plan` if it has one.
    joined: Vec<(Entrant<Build>, Option<usize>)>,
    /// By case.
    sources: Vec<Vec<Source<'a>>>,
    /// Whether the cases' targets are not those that the runs had.
    is_aimed_anew: bool,
}

/// One store's runs on a case.
struct Source<'a> {
    store: &'a Store,
    case: i64,
    entrants: Entrants,
}

/// As it stood at its case's budget or target.
pub struct ArchivedRun {
    /// `None` if it is not shown.
    pub entrant: Option<usize>,
    pub outcome: Outcome,
    /// In order of call, and from the start. One that never started has none.
    pub trace: Vec<Improvement>,
    pub platform: String,
}

impl<'a> Archive<'a> {
    /// For the cases of `plan`, as of their budgets, with no entrant yet.
    pub fn new(plan: Plan<Build>) -> Self {
        let sources = plan.cases.iter().map(|_| Vec::new()).collect();
        let plan = Plan { entrants: Vec::new(), ..plan };
        Self { plan, joined: Vec::new(), sources, is_aimed_anew: false }
    }

    /// Shows each entrant of `stored`, after those so far.
    pub fn join(&mut self, store: &'a Store, stored: &StoredPlan) {
        let cases = stored.plan.counterparts(&self.plan);
        for (own, entrant) in stored.plan.entrants.iter().enumerate() {
            self.joined.push((entrant.on_no_case(), Some(self.plan.entrants.len())));
            let index = self.joined.len() - 1;
            for (case, own_case) in cases.iter().enumerate().filter_map(|(i, it)| Some((i, (*it)?)))
            {
                self.enter((index, case), store, stored, (own, own_case));
            }
            self.plan.entrants.push(self.joined[index].0.clone());
        }
    }

    /// Takes in every other label that the store has on these cases, each as the latest plan with that
    /// label had it. They are not shown, but their F may stand in for an unknown optimum.
    pub fn join_other_labels(&mut self, store: &'a Store) -> Result<()> {
        let labels = self.joined.iter().map(|(entrant, _)| entrant.label.to_lowercase());
        let mut known: HashMap<_, _> = labels.zip(0..).collect();
        let mut entered = HashSet::new();
        for entry in store.plans()?.iter().rev() {
            let is_shown = |it: &String| {
                known.get(&it.to_lowercase()).is_some_and(|&i| self.joined[i].1.is_some())
            };
            if entry.labels.iter().all(is_shown) {
                continue;
            }
            let stored = store.plan(entry.number)?;
            let cases = stored.plan.counterparts(&self.plan);
            for (case, own_case) in cases.iter().enumerate().filter_map(|(i, it)| Some((i, (*it)?)))
            {
                for (own, entrant) in stored.plan.entrants.iter().enumerate() {
                    if stored.plan.budget_of_runs(own, own_case) < self.plan.cases[case].budget {
                        continue;
                    }
                    let index = *known.entry(entrant.label.to_lowercase()).or_insert_with(|| {
                        self.joined.push((entrant.on_no_case(), None));
                        self.joined.len() - 1
                    });
                    let (latest, place) = &self.joined[index];
                    let is_same = (&latest.solver, &latest.options, latest.penalty)
                        == (&entrant.solver, &entrant.options, entrant.penalty);
                    if place.is_none() && is_same && entered.insert((index, case)) {
                        self.enter((index, case), store, &stored, (own, own_case));
                    }
                }
            }
        }
        Ok(())
    }

    fn enter(
        &mut self,
        (index, case): (usize, usize),
        store: &'a Store,
        stored: &StoredPlan,
        (own, own_case): (usize, usize),
    ) {
        let (entrant, budget) =
            (&mut self.joined[index].0, stored.plan.budget_of_runs(own, own_case));
        entrant.enter(case, &stored.plan.entrants[own], own_case);
        entrant.budgets.extend((budget > self.plan.cases[case].budget).then_some((case, budget)));

        let (sources, case) = (&mut self.sources[case], stored.cases[own_case]);
        let place = sources.iter().position(|it| ptr::eq(it.store, store) && it.case == case);
        let place = place.unwrap_or_else(|| {
            sources.push(Source { store, case, entrants: Entrants::new() });
            sources.len() - 1
        });
        sources[place].entrants.entry((stored.entrants[own].on(own_case), budget)).or_insert(index);
    }

    /// The labels that are not shown.
    pub fn other_labels(&self) -> Vec<&str> {
        let others = self.joined.iter().filter(|(_, place)| place.is_none());
        others.map(|(entrant, _)| entrant.label.as_str()).collect()
    }

    /// Shows just these, in this order. Each is a label, or the name of a solver for all its labels.
    pub fn show(&mut self, names: &[String]) -> Result<()> {
        self.plan.entrants.clear();
        self.joined.iter_mut().for_each(|(_, place)| *place = None);
        for name in names {
            let is_named = |it: &Entrant<Build>| same_name(&it.solver.name, name);
            let label = match find_name("solver", name, &self.joined, |(it, _)| &it.label) {
                Ok((entrant, _)) => Some(entrant.label.clone()),
                Err(_) if self.joined.iter().any(|(it, _)| is_named(it)) => None,
                Err(cause) => return Err(Error::msg(cause)),
            };
            for (entrant, place) in self.joined.iter_mut().filter(|(_, place)| place.is_none()) {
                if label.as_ref().map_or_else(|| is_named(entrant), |label| *label == entrant.label)
                {
                    *place = Some(self.plan.entrants.len());
                    self.plan.entrants.push(entrant.clone());
                }
            }
        }
        Ok(())
    }

    /// Stops showing an entrant, so that later ones move up.
    pub fn hide(&mut self, entrant: usize) {
        self.plan.entrants.remove(entrant);
        for (_, place) in &mut self.joined {
            *place = place.filter(|&it| it != entrant).map(|it| it - usize::from(it > entrant));
        }
    }

    /// Has each run end where it first had so many digits.
    pub fn aim_at(&mut self, digits: f64) -> Result<()> {
        for case in &mut self.plan.cases {
            let stated = StatedTerms { target: Some(digits), ..StatedTerms::default() };
            let target = stated.settle(case.measure).target;
            let covers =
                |(had, new): (Target, Target)| had.measure == new.measure && had.digits >= digits;
            ensure!(
                case.terms.target.zip(target).is_none_or(covers),
                "the runs of `{}` ended at a target of their own, so --target can be no higher, and \
                 by no other score",
                case.name
            );
            case.terms.target = target;
        }
        self.is_aimed_anew = true;
        Ok(())
    }

    /// Every run on an instance. A source that has another problem under its number adds none.
    pub fn instance(&self, id: InstanceId) -> Result<(Option<Facts>, Vec<ArchivedRun>)> {
        let (mut facts, mut runs) = (None::<Facts>, Vec::new());
        let columns = format!("{OUTCOME}, trace, violations, platform");
        for Source { store, case, entrants } in &self.sources[id.case] {
            store.explaining(|connection| {
                let own = read_facts(connection, *case, id.number)?;
                if facts.as_ref().zip(own.as_ref()).is_some_and(|(a, b)| !a.is_same_instance(b)) {
                    return Ok(());
                }
                facts = facts.take().or(own);
                each_run_of(connection, (*case, id.number), entrants, &columns, |index, row| {
                    runs.push(ArchivedRun {
                        entrant: self.joined[index].1,
                        outcome: read_outcome(row)?,
                        trace: read_trace(row)?,
                        platform: row.get("platform")?,
                    });
                    Ok(())
                })
            })?;
        }
        let case = &self.plan.cases[id.case];
        let target = case.terms.target.filter(|_| self.is_aimed_anew).zip(facts.as_ref());
        for run in &mut runs {
            run.end_at(case.budget, Status::Budget);
            let mut points = run.trace.iter();
            if let Some(arrival) =
                target.and_then(|(it, facts)| points.find(|&&best| it.is_met(facts, best)))
            {
                run.end_at(arrival.call, Status::Target);
            }
        }
        Ok((facts, runs))
    }

    /// By entrant.
    pub fn traces(&self, id: InstanceId) -> Result<Vec<Vec<Improvement>>> {
        let mut traces = vec![Vec::new(); self.plan.entrants.len()];
        for run in self.instance(id)?.1 {
            run.entrant.into_iter().for_each(|entrant| traces[entrant].clone_from(&run.trace));
        }
        Ok(traces)
    }

    /// The end of what a run with a fault printed.
    pub fn output(&self, id: InstanceId, entrant: usize) -> Result<String> {
        let mut output = String::new();
        for Source { store, case, entrants } in &self.sources[id.case] {
            store.explaining(|connection| {
                each_run_of(connection, (*case, id.number), entrants, "output", |index, row| {
                    if self.joined[index].1 == Some(entrant) {
                        output = row.get("output")?;
                    }
                    Ok(())
                })
            })?;
        }
        Ok(output)
    }
}

impl ArchivedRun {
    fn end_at(&mut self, call: usize, status: Status) {
        if self.outcome.calls == call && status == Status::Target && !self.outcome.status.is_fault()
        {
            (self.outcome.status, self.outcome.message) = (status, String::new());
        } else if self.outcome.calls > call {
            self.trace.retain(|point| point.call <= call);
            self.outcome = Outcome { status, ..Outcome::cut_short(&self.trace, call) };
        }
    }
}
