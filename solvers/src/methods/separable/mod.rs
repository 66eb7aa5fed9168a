//! The proximal point of `f(x) = f_1(x_1) + ... + f_N(x_N)`, where each term is convex.
//!
//! The sign of `g_i + R_i (x_i - center_i)` says on which side of `x_i` the answer lies, so each call
//! advances N searches. Each keeps a bracket, tries zero if that holds it, and mixes secant steps with
//! bisection. The brackets are the error bound.
//!
//! A slope of such an f depends on its own coordinate alone, and rises with it. Every answer is held
//! to that. To put it to the test, the first steps move half of the coordinates at a time, and the
//! last calls mix the ends of the brackets.

mod bracket;
mod brackets;
mod coordinate;

use proxhost_plugin_api::{Converged, Stop};
use proxhost_referee::{Ending, Goals, Referee, Ruling, Subject};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use self::brackets::{Brackets, Refutation};
pub use self::coordinate::Coordinates;

/// The tests set any two coordinates against each other that are not in the same one of so many groups.
const GROUPS: usize = 16;
/// One coordinate outside f's domain spoils a call for all. So many calls may go that way.
const MOST_MISSES: usize = 100;

/// Makes the run that `referee` has begun.
pub fn solve<S: Subject>(
    mut referee: Referee<'_, S>,
    coordinates: Coordinates<'_>,
    goals: Goals,
    seed: u64,
) -> Ruling<S::Error> {
    let x = referee.best().x.clone();
    let Some(start) = referee.answer(&x, &x) else { return referee.judge(Err(Stop::Budget)) };
    let brackets = Brackets::new(coordinates, &x, start);
    let mut groups: Vec<_> = (0..x.len()).map(|i| (i % GROUPS) as u8).collect();
    groups.shuffle(&mut ChaCha8Rng::seed_from_u64(seed));
    let mut search =
        Search { referee, coordinates, goals, brackets, x, groups, last: None, misses: 0 };
    let claim = search.run();
    search.conclude(claim)
}

fn halves(splits: u32) -> impl Iterator<Item = (u32, u8)> {
    (0..splits).flat_map(|split| [(split, 0), (split, 1)])
}

enum Interruption {
    Refused,
    Refuted(Refutation),
}

struct Search<'a, S: Subject> {
    referee: Referee<'a, S>,
    coordinates: Coordinates<'a>,
    goals: Goals,
    brackets: Brackets<'a>,
    x: Vec<f64>,
    /// Each bit of these splits the coordinates in halves.
    groups: Vec<u8>,
    /// f at the best ends, if the latest call was there.
    last: Option<f64>,
    /// The calls at which f was not finite.
    misses: usize,
}

impl<S: Subject> Search<'_, S> {
    /// It says whether the search is over, or else the calls are.
    fn run(&mut self) -> Result<bool, Interruption> {
        self.step_by_halves()?;
        while self.can_spare() && !self.is_done() {
            self.brackets.write_trials(&mut self.x, |_| true);
            self.ask()?;
        }
        let is_tested = self.visit_corners()?;
        self.brackets.write_best(&mut self.x);
        self.last = Some(self.ask()?);
        Ok(is_tested)
    }

    /// The slopes of the coordinates that stay must not change.
    fn step_by_halves(&mut self) -> Result<(), Interruption> {
        for (split, half) in halves(2) {
            let moves = |i: usize| self.groups[i] >> split & 1 == half;
            if self.can_spare() && self.brackets.write_trials(&mut self.x, moves) {
                self.ask()?;
            }
        }
        Ok(())
    }

    /// Tests for kinks that join coordinates near the answer, and says whether the calls sufficed.
    fn visit_corners(&mut self) -> Result<bool, Interruption> {
        let splits = self.x.len().min(GROUPS).next_power_of_two().ilog2();
        for (split, half) in halves(if self.brackets.are_stationary() { 0 } else { splits }) {
            if !self.can_spare() {
                return Ok(false);
            }
            self.brackets.write_corner(&mut self.x, |i| self.groups[i] >> split & 1 == half);
            self.ask()?;
        }
        Ok(self.is_done())
    }

    /// The last call is kept for the best ends.
    fn can_spare(&self) -> bool {
        self.referee.calls_left() > 1
    }

    fn ask(&mut self) -> Result<f64, Interruption> {
        let answer = self.referee.answer(&self.x, &self.x).ok_or(Interruption::Refused)?;
        self.misses += usize::from(!answer.f.is_finite());
        self.brackets.add(&self.x, answer).map_err(Interruption::Refuted)?;
        Ok(answer.f)
    }

    fn is_done(&self) -> bool {
        self.brackets.are_closed()
            || self.misses > MOST_MISSES
            || self.meets_goals(self.referee.best().objective, 0.5) == Some(true)
    }

    /// Whether the best ends are within this share of what was asked for, if anything was.
    fn meets_goals(&self, objective: f64, share: f64) -> Option<bool> {
        let is_near = self.goals.tolerance.map(|it| self.brackets.distance(None) <= it);
        let is_low = self.goals.gap_at(objective).map(|it| self.brackets.gap() <= share * it);
        is_near.into_iter().chain(is_low).reduce(|a, b| a && b)
    }

    fn conclude(self, outcome: Result<bool, Interruption>) -> Ruling<S::Error> {
        let last = self.last.map(|f| (f, f + self.coordinates.proximal_term(&self.x)));
        let claim = match (&outcome, last) {
            (Err(Interruption::Refuted(refutation)), _) => {
                Err(Stop::GaveUp(refutation.to_string()))
            }
            (Ok(true), Some((_, objective))) => self.verdict(objective),
            _ => Err(Stop::Budget),
        };
        let Self { referee, coordinates, brackets, x, .. } = self;
        let mut ruling = referee.judge(claim);
        if matches!(outcome, Err(Interruption::Refuted(_))) {
            return ruling;
        }
        if let Some((f, objective)) = last {
            // F is a long sum, whose rounding hides all but the first eight digits of x.
            let is_best = objective <= ruling.best.objective + 2.0 * brackets.value_error();
            if is_best || matches!(ruling.ending, Ending::Converged) {
                (ruling.best.x, ruling.best.f, ruling.best.objective) = (x, f, objective);
            }
            let bound = (objective - brackets.gap()).min(ruling.best.objective);
            ruling.proved.lower_bound = Some(bound).filter(|it| it.is_finite());
        }
        if coordinates.iter().all(|it| it.r > 0.0) {
            let distance = brackets.distance(Some(&ruling.best.x));
            ruling.proved.error_bound = Some(distance).filter(|it| it.is_finite());
        }
        ruling
    }

    fn verdict(&self, objective: f64) -> Result<Converged, Stop> {
        let reason = match (self.meets_goals(objective, 1.0), self.brackets.first_unresolved()) {
            (Some(true), _) | (None, None) => return Ok(Converged),
            (_, Some((i, x))) if x.abs() >= bracket::FAR => {
                format!("F seems unbounded below: it still falls at x[{i}] = {x:.0e}")
            }
            (_, Some((i, x))) if self.misses > 0 => format!(
                "F still falls at x[{i}] = {x:e}, and steps leave f's domain: state that as bounds"
            ),
            _ => "rounding keeps the bounds from closing any further".into(),
        };
        Err(Stop::GaveUp(reason))
    }
}
