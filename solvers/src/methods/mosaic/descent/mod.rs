//! The local method: one oracle call a step.

mod curvature;
mod lagrangian;
mod merit;
mod probe;
mod restart;
mod step_length;
mod validation;
mod visit;

use proxhost_bundle::Sample;
use proxhost_plugin_api::{Oracle, Stop};
use proxhost_vector::{axpy, distance, norm};

pub use self::validation::Finding;
use super::downshift::Downshift;
use super::endgame::Endgame;
use super::model::{Model, Proposal};
use super::pair::GENTLE;
use super::rules::{Part, Rules};
use super::stall::StallDetector;
use super::weight::Streak;
use crate::shared::frame::Frame;
use crate::shared::history::History;

/// Noise above this share of f is more than terms that cancel are likely to leave.
const LOUD: f64 = 1e-9;
/// It misleads once it is this share of the predicted decrease.
const MISLEADING: f64 = 1e-3;

#[derive(Clone, Copy, PartialEq)]
enum State {
    Running,
    /// The subgradient is zero, or the tolerance is met.
    Satisfied,
    /// Rounding hides whatever is left to gain.
    Exhausted,
}

pub struct Descent {
    rules: Rules,
    state: State,
    start: Sample,
    first_length: f64,
    /// The latest point whose F is within rounding of `lowest`.
    center: Sample,
    lowest: f64,
    model: Model,
    weight: f64,
    downshift: Downshift,
    predicted: f64,
    null_steps: usize,
    /// Whether the last trial lay on a piece that had a cut.
    has_matched: bool,
    /// Whether the last step's change in f was noise.
    is_misled: bool,
    streak: Streak,
    endgame: Endgame,
    /// The most by which a step has shown F not to be convex.
    concavity: f64,
    stall_detector: StallDetector,
    /// Under constraints: what the serious steps have added to the penalty, how long a step may get
    /// for the sake of feasibility, and the proposals in a row whose cuts were inconsistent.
    surcharges: f64,
    reach: f64,
    inconsistencies: usize,
    has_kinked_equality: bool,
}

impl Descent {
    pub fn new(oracle: &Oracle, rules: Rules, start: Sample, first_length: f64) -> Self {
        Self::within(None, oracle, rules, start, first_length)
    }

    /// The first step's length is in the frame's coordinates.
    fn within(
        frame: Option<Frame>,
        oracle: &Oracle,
        rules: Rules,
        start: Sample,
        first_length: f64,
    ) -> Self {
        let model = Model::new(&start, oracle, frame);
        let slope = norm(&model.metric().gradient_in(start.slope(oracle)));
        let state = match slope {
            _ if start.infeasibility(oracle) > 0.0 => State::Running,
            _ if norm(&start.slope(oracle)) == 0.0 => State::Satisfied,
            // It has underflowed in the frame.
            0.0 => State::Exhausted,
            _ => State::Running,
        };
        let reach = 10.0 * norm(&start.x).max(first_length);
        let weight = (slope / first_length).max(oracle.prox_parameter());
        Self {
            rules,
            state,
            first_length,
            center: start.clone(),
            lowest: start.objective(),
            model,
            stall_detector: StallDetector::new(oracle.dimension(), start.objective()),
            start,
            weight: if weight > 0.0 { weight } else { 1.0 },
            downshift: Downshift::default(),
            predicted: f64::INFINITY,
            null_steps: 0,
            has_matched: false,
            is_misled: false,
            streak: Streak::default(),
            endgame: Endgame::default(),
            concavity: 0.0,
            surcharges: 0.0,
            reach,
            inconsistencies: 0,
            has_kinked_equality: false,
        }
    }

    pub fn center(&self) -> &Sample {
        &self.center
    }

    /// The decrease that the model predicted of the last step.
    pub fn predicted(&self) -> f64 {
        self.predicted
    }

    /// Whether a step has shown that F is not convex.
    pub fn is_nonconvex(&self) -> bool {
        self.concavity > self.rules.trifle(self.lowest)
    }

    /// The same, unless that was noise.
    pub fn seems_nonconvex(&self) -> bool {
        self.concavity > 0.0
    }

    pub fn is_over(&self) -> bool {
        self.state != State::Running
    }

    pub fn is_satisfied(&self) -> bool {
        self.state == State::Satisfied
    }

    pub fn is_crawling(&self) -> bool {
        (self.stall_detector.is_slow() && !self.is_blind()) || self.is_misled
    }

    pub fn inconsistencies(&self) -> usize {
        self.inconsistencies
    }

    pub fn model(&self) -> &Model {
        &self.model
    }

    pub fn has_gained(&self) -> bool {
        self.center.is_clearly_below(&self.start)
    }

    pub fn stall_detector(&self) -> &StallDetector {
        &self.stall_detector
    }

    pub fn lengthen_window(&mut self) {
        self.stall_detector.lengthen(self.lowest + self.surcharges);
    }

    pub fn cuts(&self) -> impl Iterator<Item = &Sample> {
        self.model.points()
    }

    /// Makes at most one call. False once there is nothing more to gain here.
    pub fn step(&mut self, oracle: &mut Oracle, history: &mut History) -> Result<bool, Stop> {
        if self.state == State::Running {
            self.lower_cuts(oracle);
            let Some(Proposal { x, predicted }) = self.propose(oracle) else {
                self.state = State::Exhausted;
                return Ok(false);
            };
            self.predicted = predicted;
            self.state = self.judge(oracle, &x);
            match self.state {
                State::Running if self.wants_probe() => self.probe(oracle, history, x)?,
                State::Running => self.visit(oracle, history, x)?,
                State::Satisfied | State::Exhausted => {}
            }
            self.stall_detector.count(self.lowest + self.surcharges);
            let least = (LOUD * self.center.value.abs()).max(MISLEADING * predicted);
            self.is_misled = self.lowest < self.rules.first_objective
                && history.noise().is_some_and(|noise| noise > least);
        }
        Ok(self.state == State::Running)
    }

    fn propose(&mut self, oracle: &Oracle) -> Option<Proposal> {
        if oracle.constraints().is_some() {
            return self.steer(oracle);
        }
        let mu = self.endgame.caution() * self.weight;
        self.model.propose(&self.center, self.center.pull(oracle), mu)
    }

    /// About the point where the next trial is likely to be. That is the last one, if R keeps the
    /// model good out there.
    fn lower_cuts(&mut self, oracle: &Oracle) {
        let is_gentle = self.downshift.curvature() <= GENTLE * oracle.prox_parameter();
        let last = self.model.points().last().filter(|_| is_gentle && !self.is_nonconvex());
        let anchor = last.unwrap_or(&self.center).x.clone();
        let downshift =
            self.downshift.value(self.weight, oracle.prox_parameter(), oracle.is_convex());
        let is_ageing = self.is_blind()
            && (downshift > 0.0 || self.downshift.is_curved() || self.has_curved_constraints());
        let age = (is_ageing && self.rules.uses(Part::Endgame)).then(|| self.model.age(&anchor));
        self.endgame.refocus(age.flatten(), &self.center);
        let downshift = if self.rules.uses(Part::Downshift) { downshift } else { 0.0 };
        self.model.lower(downshift, self.endgame.downshift(&self.center), &anchor);
        self.model.lower_constraints(oracle, self.endgame.downshift(&self.center), &self.center);
    }

    /// The active cuts of f, and those of each inequality beyond its first.
    fn pieces(&self) -> usize {
        let inequalities = self.model.constraints.iter().filter(|it| !it.is_equality);
        self.model.active() + inequalities.map(|it| it.active.saturating_sub(1)).sum::<usize>()
    }

    /// Whether the step is too small to show in F.
    fn is_blind(&self) -> bool {
        self.endgame.is_focused() || self.predicted <= 4.0 * self.center.rounding()
    }

    /// Whether the tolerance is met. In a narrow valley the model predicts far too little, so the
    /// cuts' slope is also weighed against the mean curvature between the start and here.
    fn has_enough(&self, oracle: &Oracle) -> bool {
        let decrease = self.rules.first_objective - self.lowest;
        self.predicted < self.rules.tolerance * decrease.min(self.lowest.abs().max(1.0)) && {
            let mut slope = self.center.pull(oracle);
            self.model.active_halfspaces().for_each(|(it, w)| axpy(w, it.normal(), &mut slope));
            let slope = norm(&self.model.slope(slope));
            let way = distance(&self.center.x, &oracle.start());
            slope * way < self.rules.tolerance.sqrt() * decrease
                && self.center.infeasibility(oracle) == 0.0
        }
    }

    /// Decides whether a proposal is worth a call.
    fn judge(&mut self, oracle: &Oracle, x: &[f64]) -> State {
        let (length, is_blind) = (distance(x, &self.center.x), self.is_blind());
        let is_idle = self.endgame.count(length, is_blind) > 2 * self.pieces() + 3;
        let resolution = 0.5 * f64::EPSILON * norm(x).max(0.01 * self.first_length);
        if self.has_enough(oracle) {
            State::Satisfied
        } else if length <= resolution || is_idle {
            State::Exhausted
        } else {
            State::Running
        }
    }
}
