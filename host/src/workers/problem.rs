//! A built instance, with all that its runs share.

use std::rc::Rc;

use proxhost_checkpoint::Checkpoint;
use proxhost_plugin_api::{Answer, Instance, Parts, Task, best};
use proxhost_referee::{Best, Goals, Merit};
use proxhost_vector::{distance, is_finite, squared_distance};

use super::checkpoint::{self, Failure};
use super::disguise::Disguise;
use super::journal::Reporter;
use super::ledger::Ledger;
use super::noise::Noise;
use super::protocol::{InstanceOrder, RunOrder};
use super::start::Start;
use super::statement::Statement;
use super::verdict::Verdict;
use crate::plugins::load::{Loaded, checked_instance};
use crate::record::{Claims, Facts, Improvement, Status};
use crate::suite::Target;

pub struct Problem {
    pub facts: Facts,
    pub noise: Option<Noise>,
    pub target: Option<Target>,
    pub goals: Option<Goals>,
    /// In the solver's coordinates.
    pub statement: Rc<Statement>,
    instance: Instance,
    budget: usize,
    disguise: Option<Disguise>,
    reporter: Option<Reporter>,
    checkpoint: Option<Checkpoint>,
    /// Its answer is in the solver's coordinates.
    start: Start,
    /// The point in hand, in the family's coordinates.
    point: Vec<f64>,
}

impl Problem {
    /// The error is the verdict on every run. They are skipped if the user's changes are to blame.
    pub fn build(family: &dyn Loaded, order: &InstanceOrder) -> Result<Self, Verdict> {
        let fault = |cause: String| Verdict::problem_fault(&cause);
        let refusal = |cause: String| Verdict::new(Status::Skipped, &cause);
        let InstanceOrder { parameters, seed, feasibility, changes, .. } = order;
        let mut instance = checked_instance(family, parameters, *seed).map_err(fault)?;
        instance.constraints.feasibility = *feasibility;
        let weak_convexity = changes.weak_convexity(&instance);
        changes.apply(&mut instance).map_err(refusal)?;
        let goals = changes.goals(weak_convexity, instance.prox_parameter).map_err(refusal)?;

        let unheard = |error| refusal(format!("can't report the calls to the host: {error}"));
        let open = |path| Reporter::open(path, Claims::of(&instance, weak_convexity));
        let mut reporter = order.journal.as_deref().map(open).transpose().map_err(unheard)?;
        let parts = if order.starts_by_parts { instance.parts } else { 0 };
        let mut checkpoint = checkpoint::open(changes, &mut instance)?;
        let mut start = Start::evaluate(&mut instance, &mut checkpoint, parts)?;
        if let Some(reporter) = &mut reporter {
            reporter.tell(&start.point, &start.answer, start.merit).map_err(unheard)?;
        }
        start.check_objective().map_err(if changes.may_move_start() { refusal } else { fault })?;
        let facts = start.facts(&instance).map_err(fault)?;

        let mut statement = Statement::of(&instance);
        let disguise =
            order.disguise.map(|seed| Disguise::put_on(&mut statement, seed)).transpose();
        let disguise = disguise.map_err(|_| fault("its start is too large to disguise".into()))?;
        disguise.iter().for_each(|disguise| disguise.turn(&mut start.answer));
        Ok(Self {
            facts,
            noise: order.noise,
            target: order.target,
            goals,
            statement: Rc::new(statement),
            point: instance.center.clone(),
            instance,
            budget: order.budget,
            disguise,
            reporter,
            checkpoint,
            start,
        })
    }

    /// Why the solver can't run here, if it can't.
    pub fn unmet(&self, order: &RunOrder) -> Option<String> {
        let mut task = self.task(&self.statement, 0);
        task.constraints.take_if(|_| self.penalty_weight(order).is_some());
        task.parts = self.instance.parts;
        let unmet = order.requirements.unmet_by(&task);
        unmet.or_else(|| {
            (order.requirements.needs_parts && self.parts(order) == 0).then(|| {
                let most = Parts::MAX_ENTRIES;
                format!("it needs the parts, and disguised they would have over {most} entries")
            })
        })
    }

    /// How many parts of f the solver gets.
    pub fn parts(&self, order: &RunOrder) -> usize {
        let parts = self.instance.parts;
        let fits = self.disguise.as_ref().is_none_or(|disguise| disguise.can_turn(parts));
        if order.requirements.takes_parts && fits { parts } else { 0 }
    }

    /// That of the penalty which the solver gets in place of the constraints, if it does.
    pub fn penalty_weight(&self, order: &RunOrder) -> Option<f64> {
        order.penalty?.weight_on(&self.facts)
    }

    /// All that a solver without parts is told.
    pub fn task<'a>(&self, statement: &'a Statement, seed: u64) -> Task<'a> {
        let mut task = Task::new(&statement.center, self.facts.prox_parameter, self.budget);
        (task.seed, task.convex) = (seed, self.facts.convex);
        (task.bounds, task.constraints) =
            (statement.bounds.as_ref(), statement.constraints.as_ref());
        task
    }

    /// Readies the ledger for a run, with the start as its best point.
    pub fn open(&self, ledger: &Ledger) {
        ledger.open(self.facts.dimension);
        self.enter_start(ledger);
    }

    /// The answer to the free call, with so many parts. It troubles the problem again only for those.
    pub fn free_answer(
        &mut self,
        parts: usize,
        ledger: &Ledger,
    ) -> Result<(Answer, Merit), Verdict> {
        if parts == 0 {
            return Ok((self.start.answer.clone().with_parts(0), self.start.merit));
        }
        if self.start.answer.parts.count() == parts {
            return Ok((self.start.answer.clone(), self.start.merit));
        }
        let mut start =
            ledger.time(|| Start::evaluate(&mut self.instance, &mut self.checkpoint, parts))?;
        let facts = start.check_objective().and_then(|()| start.facts(&self.instance));
        facts.map_err(|cause| Verdict::problem_fault(&cause))?;
        self.disguise.iter().for_each(|disguise| disguise.turn(&mut start.answer));
        Ok((start.answer, start.merit))
    }

    /// Enters a best point, which is the start or else the latest that was evaluated.
    pub fn enter(&self, best: &Best, ledger: &Ledger) {
        if best.call == 0 {
            return self.enter_start(ledger);
        }
        let x = if self.disguise.is_some() { &self.point } else { &best.x };
        let distance = self.instance.solution.as_ref().map(|solution| distance(x, solution));
        ledger.enter(x, best.f, best.objective, distance, best.violation);
    }

    fn enter_start(&self, ledger: &Ledger) {
        let Improvement { objective, distance, violation, .. } = self.facts.center();
        ledger.enter(&self.start.point, self.start.answer.f, objective, distance, violation);
    }

    /// Whether every call has reached any checkpoint.
    pub fn written(&self) -> Result<(), Failure> {
        Ok(self.checkpoint.as_ref().map_or(Ok(()), Checkpoint::written)?)
    }

    /// A call that is paid for, at a finite point of the right length within the box.
    pub fn evaluate(
        &mut self,
        y: &[f64],
        answer: &mut Answer,
        ledger: &Ledger,
    ) -> Result<Merit, Failure> {
        let Instance { function, center, prox_parameter, constraints, .. } = &mut self.instance;
        let x = match &self.disguise {
            None => y,
            Some(disguise) => {
                disguise.reveal(y, center, &mut self.point);
                &self.point
            }
        };
        let squared_distance = squared_distance(x, center);
        if !squared_distance.is_finite() && !is_finite(x) {
            // The disguise overflowed, and families are promised finite points.
            answer.subgradients_mut().for_each(|row| row.fill(f64::NAN));
            answer.constraints.fill(f64::NAN);
            answer.parts.clear();
            (0..answer.parts.count()).for_each(|_| answer.parts.push(f64::INFINITY, []));
            answer.f = ledger.charge(|| f64::INFINITY);
            return Ok(Merit { objective: answer.f, violation: 0.0, is_recalled: false });
        }
        // A call that is never made is not charged.
        self.checkpoint.iter().try_for_each(Checkpoint::written)?;
        ledger.charge(|| checkpoint::evaluate(&mut **function, &mut self.checkpoint, x, answer))?;
        let objective = best::objective(answer.f, *prox_parameter, squared_distance);
        let violation = constraints.violation(x, &answer.constraints);
        let merit = Merit { objective, violation, is_recalled: false };
        let told = self.reporter.iter_mut().try_for_each(|it| it.tell(x, answer, merit));
        told.map_err(|error| Failure::Family(error.to_string()))?;
        self.disguise.iter().for_each(|disguise| disguise.turn(answer));
        Ok(merit)
    }
}
