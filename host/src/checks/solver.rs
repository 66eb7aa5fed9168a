//! Checks of a solver, on `f(x) = sum of (i/4) (|x_i - 1| + x_i^2 / 2)`.

use std::hash::{DefaultHasher, Hash, Hasher};

use proxhost_plugin_api::{Bounds, OracleSource, Parts, Stop, Task};
use serde::{Deserialize, Serialize};

use super::test_constraints::TestConstraints;
use super::{Check, Grade, Observation, Subject, fail, note, skip, wait_for_the_next_second, warn};
use crate::os::{Home, in_default_float_mode};
use crate::text::{abridged, counted};
use crate::workers::{MAX_REFUSALS, STRAY_CALL};

const CENTER: [f64; 4] = [3.0, -2.0, 1.5, -0.7];
/// The center lies outside. At the solution a lower and an upper bound hold, and one coordinate is fixed.
const LOWER: [f64; 4] = [2.3, -1.5, 0.25, f64::NEG_INFINITY];
const UPPER: [f64; 4] = [2.7, f64::INFINITY, 0.25, -0.2];
const BUDGET: usize = 200;
const PROX_PARAMETER: f64 = 1.0;
/// As wide as a run's, so that a generator that takes only 32 bits fails here too.
const SEED: u64 = 4_000_000_000_020_060_401;

pub const CHECKS: &[Check] = &[
    Check {
        name: "runs",
        advice: "The problem is convex and has no bounds. Ask only at finite points as long as the center, and give up or return an error only for a real cause.",
        is_basic: true,
        run: runs,
    },
    Check {
        name: "lowers",
        advice: "Step against the subgradient of F, which `objective` gives. Evaluate your last point: only points that reach the oracle are scored.",
        is_basic: false,
        run: |subject| lowers(subject, PROX_PARAMETER),
    },
    Check {
        name: "lowers-with-r-zero",
        advice: "Don't divide by R, or declare that the solver needs R > 0.",
        is_basic: false,
        run: |subject| {
            if subject.requirements.positive_prox_parameter {
                skip("it needs R > 0")
            } else {
                lowers(subject, 0.0)
            }
        },
    },
    Check {
        name: "bounds",
        advice: "Begin at the start, which is the center's projection, and clamp each point to the box just before the call: even rounding must not cross a face.",
        is_basic: false,
        run: bounds,
    },
    Check {
        name: "constraints",
        advice: "Read the linear rows before the first call, and the inequalities and equalities with each answer. The start may be infeasible, and only a feasible point scores.",
        is_basic: false,
        run: constraints,
    },
    Check {
        name: "parts",
        advice: "Read the parts with each answer. They add up to f, without the proximal term, and their subgradients are sparse.",
        is_basic: false,
        run: parts,
    },
    Check {
        name: "distinct-points",
        advice: "One call gives both the value and a subgradient. If your code asks for them separately, keep the last point and its answer, and call the oracle only when the point differs.",
        is_basic: false,
        run: distinct_points,
    },
    Check {
        name: "stops-when-refused",
        advice: "That is harmless: the run keeps its score. To save time, return when the oracle refuses a call.",
        is_basic: false,
        run: stops_when_refused,
    },
    Check {
        name: "repeatable",
        advice: "Seed all randomness from the oracle's seed, and read no clock or uninitialised memory.",
        is_basic: false,
        run: repeatable,
    },
    Check {
        name: "stateless",
        advice: "Keep nothing in a global from one run to the next, or don't declare the solver stateless.",
        is_basic: false,
        run: stateless,
    },
];

fn runs(subject: &Subject) -> Observation {
    let play = play(subject, PROX_PARAMETER, BUDGET)?;
    let seen = format!("it made {}{}", counted(play.calls, "call"), play.last_words());
    if play.calls == 0 && play.reason.is_some() { fail(seen) } else { Ok(seen) }
}

fn lowers(subject: &Subject, prox_parameter: f64) -> Observation {
    play(subject, prox_parameter, BUDGET)?.descent()
}

fn bounds(subject: &Subject) -> Observation {
    if !subject.requirements.takes_bounds {
        return skip("it takes none");
    }
    let mut task = new_task(subject, PROX_PARAMETER, BUDGET);
    let [lower, upper] = [LOWER, UPPER].map(|side| side[..task.center.len()].to_vec());
    let bounds = Bounds::new(lower, upper).or_else(|error| fail(error.to_string()))?;
    task.bounds = Some(&bounds);
    Ok(format!("it kept within a box, where {}", play_task(subject, task, None)?.descent()?))
}

fn constraints(subject: &Subject) -> Observation {
    let task = new_task(subject, PROX_PARAMETER, BUDGET);
    let constraints = TestConstraints::active(subject.requirements, task.center);
    if !constraints.stated.confines() {
        return skip("it takes none");
    }
    let play = play_task(subject, task, Some(&constraints))?;
    let (start, least) = (constraints.violation(task.center), play.least_violation);
    if least <= constraints.stated.feasibility {
        Ok(format!("it found a feasible point, from a violation of {start:.2}"))
    } else if least < 0.5 * start {
        warn(format!("the violation fell from {start:.2} only to {least:.1e}{}", play.last_words()))
    } else {
        fail(format!(
            "the violation never fell to half of {start:.2}, its value at the start{}",
            play.last_words()
        ))
    }
}

fn parts(subject: &Subject) -> Observation {
    if !subject.requirements.takes_parts {
        return skip("it takes none");
    }
    let mut task = new_task(subject, PROX_PARAMETER, BUDGET);
    task.parts = task.center.len();
    let descent = play_task(subject, task, None)?.descent()?;
    Ok(format!("on a sum of {}, {descent}", counted(task.parts, "part")))
}

fn distinct_points(subject: &Subject) -> Observation {
    let Play { calls, repeats, .. } = play(subject, PROX_PARAMETER, BUDGET)?;
    if repeats == 0 {
        return Ok("it never asked at one point twice running".to_owned());
    }
    let seen = format!("{repeats} of its {} repeated the point before", counted(calls, "call"));
    // A step that rounds to nothing at the end of a run is no habit.
    if 20 * repeats < calls {
        Ok(format!("only {seen}"))
    } else {
        warn(format!("{seen}, and each costs a call of the budget"))
    }
}

/// Only a crash or a hang fails, since nothing else after a refusal changes a run's score or status.
fn stops_when_refused(subject: &Subject) -> Observation {
    let plays = [play(subject, PROX_PARAMETER, 1)?, play(subject, PROX_PARAMETER, 7)?];
    if let Some(cause) = plays.iter().find_map(|play| play.late_error.as_ref()) {
        return note(format!("after a refusal it ended with an error: {cause}"));
    }
    match plays.iter().map(|play| play.refusals).max().unwrap_or(0) {
        0 => Ok("it kept within a small budget by itself".to_owned()),
        refusals if refusals < MAX_REFUSALS => {
            Ok(format!("it returned after {}", counted(refusals, "refusal")))
        }
        refusals => note(format!("it ignores refusals, so the host ends its run after {refusals}")),
    }
}

fn repeatable(subject: &Subject) -> Observation {
    let first = play(subject, PROX_PARAMETER, BUDGET)?;
    wait_for_the_next_second();
    if play(subject, PROX_PARAMETER, BUDGET)?.path == first.path {
        Ok("two runs from one seed asked at the same points".to_owned())
    } else {
        fail("two runs from one seed asked at different points")
    }
}

fn stateless(subject: &Subject) -> Observation {
    if !subject.stateless {
        return skip("it doesn't claim to be");
    }
    let alone = play(subject, PROX_PARAMETER, BUDGET)?;
    let second = subject.isolated(|cell| {
        let task = new_task(subject, PROX_PARAMETER, BUDGET);
        let play = || play_here(subject, task, None, &|played| cell.leave(&played));
        play().and_then(|_| play())
    })?;
    if second.path == alone.path {
        Ok("a second run in one process asked at the same points".to_owned())
    } else {
        fail("a second run in one process asked at different points")
    }
}

/// What a solver did in one run.
#[derive(Clone, Default, Serialize, Deserialize)]
struct Play {
    start: f64,
    lowest: f64,
    least_violation: f64,
    calls: usize,
    /// Calls at the point of the call before.
    repeats: usize,
    refusals: usize,
    /// The error that it returned after a refusal.
    late_error: Option<String>,
    /// Why it gave up, if it did.
    reason: Option<String>,
    /// A hash of every point.
    path: u64,
}

impl Play {
    fn descent(&self) -> Observation {
        let Self { start, lowest, .. } = self;
        if lowest < start {
            Ok(format!("F fell from {start:.6} to {lowest:.6}"))
        } else {
            fail(format!(
                "F never fell below {start:.6}, its value at the start{}",
                self.last_words()
            ))
        }
    }

    fn last_words(&self) -> String {
        let words = |reason: &String| format!(", and it gave up: {}", abridged(reason, 1000));
        self.reason.as_ref().map(words).unwrap_or_default()
    }
}

type Played = Result<Play, (Grade, String)>;

fn new_task<'a>(subject: &Subject, prox_parameter: f64, budget: usize) -> Task<'a> {
    let dimension = subject.requirements.max_dimension.unwrap_or(usize::MAX).clamp(1, CENTER.len());
    let mut task = Task::new(&CENTER[..dimension], prox_parameter, budget);
    (task.seed, task.convex) = (SEED, true);
    task.parts = if subject.requirements.needs_parts { dimension } else { 0 };
    task
}

fn play(subject: &Subject, prox_parameter: f64, budget: usize) -> Played {
    play_task(subject, new_task(subject, prox_parameter, budget), None)
}

fn play_task(subject: &Subject, task: Task, constraints: Option<&TestConstraints>) -> Played {
    subject.isolated(|cell| play_here(subject, task, constraints, &|played| cell.leave(&played)))
}

fn play_here(
    subject: &Subject,
    task: Task,
    constraints: Option<&TestConstraints>,
    leave: &dyn Fn(Played),
) -> Played {
    let requirements = subject.requirements;
    let inactive =
        requirements.constrained.then(|| TestConstraints::inactive(requirements, task.center));
    let (constraints, mut task) = (constraints.or(inactive.as_ref()), task);
    task.constraints = constraints.map(|it| &it.stated);
    let (x, mut subgradient) = (task.start(), task.center.to_vec());
    let start = task.add_proximal_term(&x, simple_function(&x, &mut subgradient), &mut subgradient);
    let least_violation = constraints.map_or(0.0, |it| it.violation(&x));
    let play = Play { start, lowest: start, least_violation, ..Play::default() };
    let mut oracle = Examiner {
        task,
        constraints,
        play,
        start_is_free: true,
        last_point: Vec::new(),
        home: Home::here(),
        leave,
    };
    match subject.plugin.solve(task, subject.values, &mut oracle) {
        Err(Stop::Failed(cause)) if oracle.play.refusals == 0 => fail(cause),
        Err(Stop::Failed(cause)) => Ok(Play { late_error: Some(cause), ..oracle.play }),
        Err(Stop::GaveUp(reason)) => Ok(Play { reason: Some(reason), ..oracle.play }),
        _ => Ok(oracle.play),
    }
}

fn simple_function(x: &[f64], subgradient: &mut [f64]) -> f64 {
    let mut value = 0.0;
    for ((term, slope), entry) in terms(x).zip(subgradient) {
        (value, *entry) = (value + term, slope);
    }
    value
}

/// Each coordinate's value and slope. They are the parts of f.
fn terms(x: &[f64]) -> impl Iterator<Item = (f64, f64)> {
    (1..).map(|i| f64::from(i) / 4.0).zip(x).map(|(weight, x)| {
        (weight * ((x - 1.0).abs() + 0.5 * x * x), weight * ((x - 1.0).signum() + x))
    })
}

struct Examiner<'a> {
    task: Task<'a>,
    constraints: Option<&'a TestConstraints>,
    play: Play,
    start_is_free: bool,
    last_point: Vec<f64>,
    home: Home,
    leave: &'a dyn Fn(Played),
}

impl OracleSource for Examiner<'_> {
    fn call(&mut self, x: &[f64], subgradient: &mut [f64]) -> Option<f64> {
        in_default_float_mode(|| self.answer(x, subgradient))
    }

    fn constraints(&mut self, values: &mut [f64], jacobian: &mut [f64]) {
        if let Some(constraints) = self.constraints.filter(|_| !self.last_point.is_empty()) {
            in_default_float_mode(|| constraints.evaluate(&self.last_point, values, jacobian));
        }
    }

    fn parts(&mut self, parts: &mut Parts) {
        parts.clear();
        in_default_float_mode(|| {
            for (i, (value, slope)) in terms(&self.last_point).enumerate() {
                parts.push(value, [(i, slope)]);
            }
        });
    }
}

impl Examiner<'_> {
    fn answer(&mut self, x: &[f64], subgradient: &mut [f64]) -> Option<f64> {
        if !self.home.is_here() {
            (self.leave)(fail(STRAY_CALL));
        }
        if self.start_is_free && self.task.is_start(x) {
            self.start_is_free = false;
        } else if self.play.calls < self.task.budget {
            self.play.calls += 1;
        } else {
            self.play.refusals += 1;
            if self.play.refusals >= MAX_REFUSALS {
                (self.leave)(Ok(self.play.clone()));
            }
            return None;
        }
        if let Err(cause) = proxhost_referee::check_point(x, subgradient, &self.task) {
            (self.leave)(fail(cause));
        }
        self.play.repeats += usize::from(x == self.last_point);
        x.clone_into(&mut self.last_point);
        let mut hasher = DefaultHasher::new();
        (self.play.path, x.iter().map(|x| x.to_bits()).collect::<Vec<_>>()).hash(&mut hasher);
        self.play.path = hasher.finish();
        if let Some(constraints) = self.constraints {
            self.play.least_violation = self.play.least_violation.min(constraints.violation(x));
        }
        let f = simple_function(x, subgradient);
        self.play.lowest =
            self.play.lowest.min(self.task.add_proximal_term(x, f, &mut subgradient.to_vec()));
        Some(f)
    }
}
