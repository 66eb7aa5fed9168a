//! Works the certificate towards a run's goals: when to look at it, when to ask on its behalf, and
//! what it makes of the run's end.

use proxhost_certificate::{Certificate, LevelMethod, Unproved};
use proxhost_plugin_api::{Answer, Task};
use proxhost_vector::distance;

use crate::model::{self, Model};
use crate::{Best, Ending, Goals};

/// The error bound takes a quadratic programme, so it is worked out only when the calls have grown by
/// one part in this many. Without a goal, the same goes for a gap, and more rarely.
const CHECK_SPACING: usize = 32;
const IDLE_SPACING: usize = 8;
/// F has stalled once it has not fallen by the gap over this many calls, plus this share of all.
const STALL: (usize, usize) = (5, 10);
/// Level steps aim at this share of the gap, so that rounding can't leave the proof just short.
const MARGIN: f64 = 0.99;
/// The share of F up to which a gap passes for rounding. Beside a heavy penalty the allowance for
/// rounding is far larger, and yet F can still be lowered.
const MOST_ROUNDING: f64 = 1e-12;

/// What a run has proved.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Proved {
    /// On the distance from the best point to the minimiser.
    pub error_bound: Option<f64>,
    /// On min F.
    pub lower_bound: Option<f64>,
    /// Of each call, the free one first, in the aggregate behind that bound or else behind a step.
    pub weights: Option<Vec<f64>>,
    /// Of the linear rows, the inequalities and the equalities, in that aggregate.
    pub multipliers: Option<Vec<f64>>,
    /// The mean of the answers' primal solutions in that aggregate, part by part.
    pub primal: Option<Vec<Vec<f64>>>,
}

pub struct Prover {
    goals: Goals,
    certificate: Certificate,
    model: Box<dyn Model>,
    /// Whether a gap at the level of rounding is all that there is to find. With a proximal term, x
    /// has many more digits to gain.
    minimises_f: bool,
    first_objective: f64,
    next_check: usize,
    error_bound: Option<f64>,
    /// F and the count of questions when F last fell by the gap.
    progress: (f64, usize),
    /// The solver's questions in a row that could not lower F by the gap.
    idle_questions: usize,
}

impl Prover {
    /// `None` unless F is known to be convex.
    pub fn new(task: &Task<'_>, goals: Goals, start: &Best) -> Option<Self> {
        let rho = goals.weak_convexity.filter(|&rho| rho <= task.prox_parameter)?;
        let certificate = Certificate::new(task, rho, goals.accuracy.unwrap_or(0.0));
        let of_parts = model::of_parts(task, rho, goals.accuracy.unwrap_or(0.0));
        let is_enlarged = of_parts.is_none() && (seeks_gap(&goals) || task.center.len() <= 200);
        Some(Self {
            goals,
            certificate: if is_enlarged { certificate.enlarged() } else { certificate },
            model: of_parts.unwrap_or_else(|| Box::new(LevelMethod::default())),
            minimises_f: task.prox_parameter == 0.0,
            first_objective: start.objective,
            next_check: 0,
            error_bound: None,
            progress: (f64::INFINITY, 0),
            idle_questions: 0,
        })
    }

    pub fn has_tolerance(&self) -> bool {
        self.goals.tolerance.or(self.goals.gap_at(0.0)).is_some()
    }

    pub fn recall(&mut self, x: &[f64], f: f64, subgradient: &[f64]) {
        self.certificate.add(x, f, subgradient, None);
    }

    pub fn add(&mut self, x: &[f64], answer: &Answer, call: Option<usize>) {
        self.model.add(&mut self.certificate, x, answer, call);
    }

    /// The search for it is made on a copy, since it would steer later ones.
    pub fn lower_bound(&self) -> Option<f64> {
        self.certificate.clone().lower_bound().ok()
    }

    pub fn wanted_points(&mut self) -> Vec<Vec<f64>> {
        self.certificate.wanted_points()
    }

    /// The gap to work towards: the caller's, unless the errors of f rule that out.
    fn aim(&self, best: &Best) -> f64 {
        let resolution = self.resolution(best);
        let asked = self.goals.gap_at(best.objective).filter(|gap| *gap > 0.6 * resolution);
        asked.unwrap_or(resolution)
    }

    /// The gap at which there is no more to find.
    fn resolution(&self, best: &Best) -> f64 {
        let size = (self.first_objective - best.objective).min(1.0).max(best.objective.abs());
        let most = if is_inexact(&self.goals) { f64::INFINITY } else { MOST_ROUNDING * size };
        self.certificate.resolution().min(most)
    }

    fn has_stalled(&self, questions: usize) -> bool {
        questions - self.progress.1 >= STALL.0 + questions / STALL.1
    }

    /// Looks at the bounds after so many questions, if that is due. They may end the run.
    pub fn review<E>(&mut self, best: &Best, questions: usize) -> Option<Ending<E>> {
        if best.objective < self.progress.0 - self.aim(best) {
            self.progress = (best.objective, questions);
        }
        self.error_bound = None;
        if questions >= self.next_check {
            if self.goals.tolerance.is_some() {
                self.next_check = questions + 1 + questions / CHECK_SPACING;
                self.model.refresh(&mut self.certificate);
                self.error_bound = self.certificate.error_bound(&best.x).ok();
            } else if self.minimises_f && !seeks_gap(&self.goals) && self.has_stalled(questions) {
                self.next_check = questions + 1 + questions / IDLE_SPACING;
                for gap in [self.certificate.resolution(), self.aim(best)] {
                    if self.model.level_point(&mut self.certificate, MARGIN * gap).is_some() {
                        break;
                    }
                }
            }
        }
        self.ending(best)
    }

    /// How many level steps may go ahead of the solver's `question`, or follow its last. There are
    /// none while its questions can still lower F by the gap, and ever more once they can't.
    pub fn level_steps_before(&mut self, question: Option<&[f64]>, best: &Best) -> usize {
        if !seeks_gap(&self.goals) {
            return 0;
        }
        let Some(x) = question else { return usize::MAX };
        let is_idle = self.model.most_gain(&self.certificate, x) < self.aim(best);
        self.idle_questions = if is_idle { self.idle_questions + 1 } else { 0 };
        self.idle_questions
    }

    /// Where to ask next. A solver that looks further afield than that has merely overshot.
    pub fn level_step(
        &mut self,
        question: Option<&[f64]>,
        best: &Best,
        questions: usize,
    ) -> Option<Vec<f64>> {
        let gap = MARGIN * self.aim(best);
        let x = self.model.level_point(&mut self.certificate, gap)?;
        let reach = question.map_or(0.0, |question| distance(question, &best.x));
        if reach > distance(&x, &best.x) && !self.has_stalled(questions) {
            self.idle_questions = 0;
            return None;
        }
        self.model.take(&self.certificate, &x);
        Some(x)
    }

    /// The end that the known bounds call for, if any.
    pub fn ending<E>(&self, best: &Best) -> Option<Ending<E>> {
        let gap = self.certificate.known_lower_bound().map(|bound| best.objective - bound);
        let shortfall = self.shortfall(best, self.error_bound.ok_or(Unproved::Flat), gap);
        let is_resolved = gap.is_ok_and(|gap| gap <= self.resolution(best));
        let limit = "the gap is as small as the accuracy of f can resolve";
        match shortfall {
            None if self.has_tolerance() => Some(self.success()),
            None if is_resolved => Some(Ending::Proved(limit)),
            // The error bound may still fall, as the gap can't in the rounding of F.
            Some(_) if self.goals.tolerance.is_some() && !is_inexact(&self.goals) => None,
            Some(_) if is_resolved => Some(Ending::Stopped(limit.to_owned())),
            _ => None,
        }
    }

    fn success<E>(&self) -> Ending<E> {
        Ending::Proved(match self.goals.gap_at(0.0) {
            Some(_) => "the gap is within the tolerance",
            None => "the error bound is within the tolerance",
        })
    }

    /// The first tolerance that these bounds don't meet, in words.
    fn shortfall(
        &self,
        best: &Best,
        error_bound: Result<f64, Unproved>,
        gap: Result<f64, Unproved>,
    ) -> Option<Shortfall> {
        let asked = [
            ("error bound", error_bound, self.goals.tolerance),
            ("gap", gap, self.goals.gap_at(best.objective)),
        ];
        let misses = |(_, bound, tolerance): &(_, Result<f64, _>, Option<f64>)| {
            tolerance.is_some_and(|tolerance| !bound.is_ok_and(|bound| bound <= tolerance))
        };
        asked.into_iter().find(misses).map(|(name, bound, _)| Shortfall { name, bound })
    }

    /// Gives the run its bounds. With a tolerance, they decide whether it has converged.
    pub fn conclude<E>(
        mut self,
        ending: Ending<E>,
        best: &Best,
        calls: usize,
    ) -> (Ending<E>, Proved) {
        let known = self.error_bound.filter(|_| matches!(ending, Ending::Proved(_)));
        self.model.refresh(&mut self.certificate);
        let error_bound = known.map_or_else(|| self.certificate.error_bound(&best.x), Ok);
        self.model.conclude(&mut self.certificate);
        let lower_bound =
            self.certificate.known_lower_bound().map(|bound| bound.min(best.objective));
        let gap = lower_bound.map(|bound| best.objective - bound);
        let ending = match (ending, self.shortfall(best, error_bound, gap)) {
            (ending, _) if !self.has_tolerance() => ending,
            (Ending::Converged | Ending::Budget(_) | Ending::Stopped(_), None) => self.success(),
            (Ending::Converged | Ending::Proved(_), Some(shortfall)) => {
                shortfall.after("the solver is done")
            }
            (Ending::Stopped(reason), Some(shortfall)) => shortfall.after(&reason),
            (ending, _) => ending,
        };
        let (error_bound, lower_bound) = (error_bound.ok(), lower_bound.ok());
        let weights = self.certificate.weights(calls + 1);
        let multipliers = self.certificate.constraint_multipliers();
        let primal = self.certificate.primal();
        (ending, Proved { error_bound, lower_bound, weights, multipliers, primal })
    }
}

/// A bound that misses its tolerance.
struct Shortfall {
    name: &'static str,
    bound: Result<f64, Unproved>,
}

impl Shortfall {
    fn after<E>(self, event: &str) -> Ending<E> {
        let name = self.name;
        Ending::Stopped(match self.bound {
            Ok(bound) => format!("{event}, but the {name} {bound:.1e} exceeds the tolerance"),
            Err(cause) => format!("{event}, but has no {name}: {cause}"),
        })
    }
}

fn is_inexact(goals: &Goals) -> bool {
    goals.accuracy > Some(0.0)
}

/// Whether the run is to end on a gap.
fn seeks_gap(goals: &Goals) -> bool {
    goals.gap_at(0.0).is_some() || is_inexact(goals)
}
