//! A built instance, with all that its runs share.

use proxhost_plugin_api::{Answer, Constraints, Error, Instance, Requirements, Task, best};
use proxhost_referee::{Best, Goals, Merit};
use proxhost_vector::{distance, is_finite, squared_distance};

use super::disguise::Disguise;
use super::journal::Reporter;
use super::ledger::Ledger;
use super::noise::Noise;
use super::protocol::InstanceOrder;
use super::statement::Statement;
use super::verdict::Verdict;
use crate::os::reset_float_mode;
use crate::plugins::load::{Loaded, checked_instance};
use crate::record::{Claims, Facts, Status};
use crate::suite::Target;

pub struct Problem {
    pub facts: Facts,
    pub noise: Option<Noise>,
    pub target: Option<Target>,
    pub goals: Option<Goals>,
    /// In the solver's coordinates.
    pub statement: Statement,
    instance: Instance,
    budget: usize,
    disguise: Option<Disguise>,
    reporter: Option<Reporter>,
    /// The center's projection on the box, in the family's coordinates.
    start: Vec<f64>,
    /// The answer to the free call, in the solver's coordinates.
    start_answer: Answer,
    start_merit: Merit,
    /// The point in hand, in the family's coordinates.
    point: Vec<f64>,
}

impl Problem {
    /// The error is the verdict on every run. They are skipped if the user's changes are to blame.
    pub fn build(family: &dyn Loaded, order: &InstanceOrder) -> Result<Self, Verdict> {
        let fault = |cause: String| Verdict::problem_fault(&cause);
        let refusal = |cause: String| Verdict::new(Status::Skipped, &cause);
        let mut instance =
            checked_instance(family, &order.parameters, order.seed).map_err(fault)?;
        let weak_convexity = order.changes.weak_convexity(&instance);
        order.changes.apply(&mut instance).map_err(refusal)?;
        let goals =
            order.changes.goals(weak_convexity, instance.prox_parameter).map_err(refusal)?;
        let unheard = |error| refusal(format!("can't report the calls to the host: {error}"));
        let open = |path| Reporter::open(path, Claims::of(&instance, weak_convexity));
        let mut reporter = order.journal.as_deref().map(open).transpose().map_err(unheard)?;
        let (center, bounds) = (&instance.center, instance.bounds.as_ref());
        let mut start = center.clone();
        bounds.iter().for_each(|bounds| bounds.project(&mut start));
        let place = if start == *center { "the center" } else { "the center's projection" };
        let mut start_answer = Answer::new(center.len(), instance.constraints.count());
        let filled = start_answer.fill(&mut *instance.function, &start);
        reset_float_mode();
        filled.map_err(|error| fault(format!("at {place}: {error}")))?;
        let start_f = start_answer.f;
        let objective_start = if start == *center {
            start_f
        } else {
            best::objective(start_f, instance.prox_parameter, squared_distance(&start, center))
        };
        let violation = instance.constraints.violation(&start, &start_answer.constraints);
        let start_merit = Merit { objective: objective_start, violation, is_recalled: false };
        if let Some(reporter) = &mut reporter {
            reporter.tell(&start, &start_answer, start_merit).map_err(unheard)?;
        }
        if !objective_start.is_finite() {
            let name = if start_f.is_finite() { "F" } else { "f" };
            let cause = format!("{name} is {objective_start} at {place}");
            return Err(if order.changes.may_move_start() { refusal(cause) } else { fault(cause) });
        }
        check_answer(&start_answer, &instance.constraints, place).map_err(fault)?;
        let mut signature = Facts::sign(center, &start_answer.subgradient);
        signature.extend(bounds.into_iter().flat_map(Facts::sign_bounds));
        let disguise = order.disguise.map(|seed| Disguise::new(&instance, seed)).transpose();
        let disguise = disguise.map_err(|_| fault("its start is too large to disguise".into()))?;
        let mut statement = Statement::of(&instance);
        if let Some(disguise) = &disguise {
            disguise.turn(&mut start_answer);
            statement.center = disguise.center().to_vec();
            statement.bounds = disguise.bounds().cloned();
        }

        let facts = Facts {
            dimension: center.len(),
            prox_parameter: instance.prox_parameter,
            convex: instance.convex,
            objective_start,
            start_distance: instance.solution.as_ref().map(|solution| distance(&start, solution)),
            optimal_value: instance.optimal_value,
            optimum_precision: instance.optimum_precision,
            signature,
        };
        let point = center.clone();
        Ok(Self {
            facts,
            noise: order.noise,
            target: order.target,
            goals,
            statement,
            instance,
            budget: order.budget,
            disguise,
            reporter,
            start,
            start_answer,
            start_merit,
            point,
        })
    }

    /// Why a solver with these requirements can't run here, if it can't.
    pub fn unmet(&self, requirements: Requirements) -> Option<String> {
        requirements.unmet_by(&self.task(&self.statement, 0))
    }

    /// All that a solver is told. The statement is a copy, since a solver may write over it.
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

    /// The answer to the free call, which doesn't trouble the problem again.
    pub fn free_answer(&self) -> (Answer, Merit) {
        (self.start_answer.clone(), self.start_merit)
    }

    /// Enters a best point, which is the start or else the latest that was evaluated.
    pub fn enter(&self, best: &Best, ledger: &Ledger) {
        if best.call == 0 {
            return self.enter_start(ledger);
        }
        let x = if self.disguise.is_some() { &self.point } else { &best.x };
        let distance = self.instance.solution.as_ref().map(|solution| distance(x, solution));
        ledger.enter(x, best.f, best.objective, distance);
    }

    fn enter_start(&self, ledger: &Ledger) {
        let Facts { objective_start, start_distance, .. } = self.facts;
        ledger.enter(&self.start, self.start_answer.f, objective_start, start_distance);
    }

    /// A call that is paid for, at a finite point of the right length within the box.
    pub fn evaluate(
        &mut self,
        y: &[f64],
        answer: &mut Answer,
        ledger: &Ledger,
    ) -> Result<Merit, Error> {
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
            answer.f = ledger.charge(|| f64::INFINITY);
            return Ok(Merit { objective: answer.f, violation: 0.0, is_recalled: false });
        }
        let filled = ledger.charge(|| answer.fill(&mut **function, x));
        reset_float_mode();
        filled?;
        let objective = best::objective(answer.f, *prox_parameter, squared_distance);
        let violation = constraints.violation(x, &answer.constraints);
        let merit = Merit { objective, violation, is_recalled: false };
        self.reporter.iter_mut().try_for_each(|reporter| reporter.tell(x, answer, merit))?;
        self.disguise.iter().for_each(|disguise| disguise.turn(answer));
        Ok(merit)
    }
}

/// Names the first subgradient or constraint that is not finite, if there is one.
pub fn check_answer(answer: &Answer, constraints: &Constraints, place: &str) -> Result<(), String> {
    check_subgradient(&answer.subgradient, &format!("at {place}"))?;
    for (index, (value, subgradient)) in answer.constraint_cuts().enumerate() {
        if !(value.is_finite() && is_finite(subgradient)) {
            let name = constraints.name(index);
            if !value.is_finite() {
                return Err(format!("{name} is {value} at {place}"));
            }
            check_subgradient(subgradient, &format!("of {name} at {place}"))?;
        }
    }
    Ok(())
}

fn check_subgradient(subgradient: &[f64], place: &str) -> Result<(), String> {
    let Some(index) = subgradient.iter().position(|entry| !entry.is_finite()) else {
        return Ok(());
    };
    Err(format!(
        "the subgradient {place} is {} in coordinate {} of {}, counting from 1",
        subgradient[index],
        index + 1,
        subgradient.len()
    ))
}
