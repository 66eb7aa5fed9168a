//! A built instance, with all that its runs share.

use proxhost_plugin_api::{Answer, Bounds, Error, Instance, Requirements, Task, best};
use proxhost_referee::{Best, Goals, Merit};
use proxhost_vector::{distance, is_finite, squared_distance};

use super::disguise::Disguise;
use super::journal::keep_journal;
use super::ledger::Ledger;
use super::noise::Noise;
use super::protocol::InstanceOrder;
use super::verdict::Verdict;
use crate::os::reset_float_mode;
use crate::plugins::load::{Loaded, checked_instance};
use crate::record::{Facts, Status};
use crate::suite::Target;

pub struct Problem {
    pub facts: Facts,
    pub noise: Option<Noise>,
    pub target: Option<Target>,
    pub goals: Option<Goals>,
    instance: Instance,
    budget: usize,
    disguise: Option<Disguise>,
    /// The center's projection on the box, in the family's coordinates.
    start: Vec<f64>,
    /// The answer to the free call, in the solver's coordinates.
    start_f: f64,
    start_subgradient: Vec<f64>,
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
        if let Some(path) = &order.journal {
            let unheard = |error| refusal(format!("can't report the calls to the host: {error}"));
            keep_journal(&mut instance, weak_convexity, path).map_err(unheard)?;
        }
        let (center, bounds) = (&instance.center, instance.bounds.as_ref());
        let mut start = center.clone();
        bounds.iter().for_each(|bounds| bounds.project(&mut start));
        let place = if start == *center { "the center" } else { "the center's projection" };
        let mut start_subgradient = vec![0.0; center.len()];
        let start_f = instance.function.evaluate(&start, &mut start_subgradient);
        reset_float_mode();
        let start_f = start_f.map_err(|error| fault(format!("at {place}: {error}")))?;
        let objective_start = if start == *center {
            start_f
        } else {
            best::objective(start_f, instance.prox_parameter, squared_distance(&start, center))
        };
        if !objective_start.is_finite() {
            let name = if start_f.is_finite() { "F" } else { "f" };
            let cause = format!("{name} is {objective_start} at {place}");
            return Err(if order.changes.may_move_start() { refusal(cause) } else { fault(cause) });
        }
        check_subgradient(&start_subgradient, place).map_err(fault)?;
        let mut signature = Facts::sign(center, &start_subgradient);
        signature.extend(bounds.into_iter().flat_map(Facts::sign_bounds));
        let disguise = order.disguise.map(|seed| Disguise::new(&instance, seed)).transpose();
        let disguise = disguise.map_err(|_| fault("its start is too large to disguise".into()))?;
        disguise.iter().for_each(|disguise| disguise.turn(&mut start_subgradient));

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
            instance,
            budget: order.budget,
            disguise,
            start,
            start_f,
            start_subgradient,
            point,
        })
    }

    /// Why a solver with these requirements can't run here, if it can't.
    pub fn unmet(&self, requirements: Requirements) -> Option<String> {
        requirements.unmet_by(&self.task(self.center(), self.bounds(), 0))
    }

    /// The center as solvers see it.
    pub fn center(&self) -> &[f64] {
        self.disguise.as_ref().map_or(&self.instance.center, Disguise::center)
    }

    /// The box as solvers see it.
    pub fn bounds(&self) -> Option<&Bounds> {
        self.disguise.as_ref().map_or(self.instance.bounds.as_ref(), Disguise::bounds)
    }

    /// All that a solver is told. `center` is a copy, since a solver may write over it.
    pub fn task<'a>(&self, center: &'a [f64], bounds: Option<&'a Bounds>, seed: u64) -> Task<'a> {
        let mut task = Task::new(center, self.facts.prox_parameter, self.budget);
        (task.seed, task.convex, task.bounds) = (seed, self.facts.convex, bounds);
        task
    }

    /// Readies the ledger for a run, with the start as its best point.
    pub fn open(&self, ledger: &Ledger) {
        ledger.open(self.facts.dimension);
        self.enter_start(ledger);
    }

    /// The answer to the free call, which doesn't trouble the problem again.
    pub fn free_answer(&self) -> (Answer, Merit) {
        let mut answer = Answer::new(self.facts.dimension, 0);
        (answer.f, answer.subgradient) = (self.start_f, self.start_subgradient.clone());
        (
            answer,
            Merit { objective: self.facts.objective_start, violation: 0.0, is_recalled: false },
        )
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
        ledger.enter(&self.start, self.start_f, objective_start, start_distance);
    }

    /// A call that is paid for, at a finite point of the right length within the box.
    pub fn evaluate(
        &mut self,
        y: &[f64],
        answer: &mut Answer,
        ledger: &Ledger,
    ) -> Result<Merit, Error> {
        let Instance { function, center, prox_parameter, .. } = &mut self.instance;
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
            answer.subgradient.fill(f64::NAN);
            answer.f = ledger.charge(|| f64::INFINITY);
            return Ok(Merit { objective: answer.f, violation: 0.0, is_recalled: false });
        }
        let filled = ledger.charge(|| answer.fill(&mut **function, x));
        reset_float_mode();
        filled?;
        let objective = best::objective(answer.f, *prox_parameter, squared_distance);
        self.disguise.iter().for_each(|it| answer.subgradients_mut().for_each(|row| it.turn(row)));
        Ok(Merit { objective, violation: 0.0, is_recalled: false })
    }
}

/// Names the first coordinate that is not finite, if there is one.
pub fn check_subgradient(subgradient: &[f64], place: &str) -> Result<(), String> {
    let Some(index) = subgradient.iter().position(|entry| !entry.is_finite()) else {
        return Ok(());
    };
    Err(format!(
        "the subgradient at {place} is {} in coordinate {} of {}, counting from 1",
        subgradient[index],
        index + 1,
        subgradient.len()
    ))
}
