//! All the brackets, and what they prove together.

use std::fmt;

use proxhost_certificate::Consistency;
use proxhost_plugin_api::Answer;

use super::bracket::{Bracket, End};
use super::coordinate::{Coordinate, Coordinates};

/// A slope is taken to be right to so many roundings.
const ROUNDINGS: f64 = 4.0;
/// Slopes that are out of order by this share of their terms are beyond rounding, in each precision.
const GROSS_DOUBLE: f64 = 1e-9;
const GROSS_SINGLE: f64 = 1e-4;

/// Why the answers prove nothing.
pub enum Refutation {
    Slope { index: usize },
    NoSlope { index: usize },
    Value,
    Domain,
}

impl fmt::Display for Refutation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let evidence = match self {
            Self::NoSlope { index } => {
                return write!(out, "subgradient[{index}] is NaN at a point where f is finite");
            }
            Self::Slope { index } => {
                format!("subgradient[{index}] fell as x[{index}] rose, or changed without it")
            }
            Self::Value => "a cut passes above it".into(),
            Self::Domain => "it is not finite between points where it is".into(),
        };
        write!(out, "f is not separable and convex, or its subgradient is wrong: {evidence}")
    }
}

pub struct Brackets<'a> {
    coordinates: Coordinates<'a>,
    brackets: Vec<Bracket>,
    /// The next point of each search, or NaN if it is over.
    trials: Vec<f64>,
    consistency: Consistency,
    /// The most that slopes were out of order, as a share of their terms, and at which coordinate.
    disorder: (f64, usize),
    /// Whether the limits come from an answer that did not tell which coordinates left f's domain.
    has_guessed_limits: bool,
}

impl<'a> Brackets<'a> {
    pub fn new(coordinates: Coordinates<'a>, start: &[f64], answer: &Answer) -> Self {
        let (brackets, trials) = (coordinates.iter().zip(ends(start, answer)))
            .map(|(at, end)| Bracket::new(end, at))
            .map(|(bracket, trial)| (bracket, trial.unwrap_or(f64::NAN)))
            .unzip();
        let mut consistency = Consistency::new(start.len());
        consistency.add(start, answer.f, &answer.subgradient);
        let (disorder, has_guessed_limits) = ((0.0, 0), false);
        Self { coordinates, brackets, trials, consistency, disorder, has_guessed_limits }
    }

    fn iter(&self) -> impl Iterator<Item = (Coordinate, &Bracket)> {
        self.coordinates.iter().zip(&self.brackets)
    }

    pub fn are_closed(&self) -> bool {
        self.trials.iter().all(|trial| trial.is_nan())
    }

    /// Then one call at the best ends proves a minimum of any convex f.
    pub fn are_stationary(&self) -> bool {
        self.iter().all(|(at, bracket)| bracket.best(at).is_stationary(at))
    }

    /// Moves the chosen coordinates to their trials, and says whether any has one. Others go to
    /// their best ends.
    pub fn write_trials(&self, x: &mut [f64], mut is_chosen: impl FnMut(usize) -> bool) -> bool {
        let mut has_trial = false;
        for (i, ((at, bracket), &trial)) in self.iter().zip(&self.trials).enumerate() {
            let moves = is_chosen(i) && !trial.is_nan();
            x[i] = if moves { trial } else { bracket.best(at).x };
            has_trial |= moves;
        }
        has_trial
    }

    pub fn write_best(&self, x: &mut [f64]) {
        self.write_trials(x, |_| false);
    }

    /// A point where each slope of a separable f is known already.
    pub fn write_corner(&self, x: &mut [f64], mut is_above: impl FnMut(usize) -> bool) {
        for (i, Bracket { below, above, .. }) in self.brackets.iter().enumerate() {
            x[i] = if is_above(i) && above.is_known() || !below.is_known() {
                above.x
            } else {
                below.x
            };
        }
    }

    pub fn add(&mut self, x: &[f64], answer: &Answer) -> Result<(), Refutation> {
        if !answer.f.is_finite() {
            return self.exclude(x, answer);
        }
        let searches = self.brackets.iter_mut().zip(&mut self.trials);
        let entries = self.coordinates.iter().zip(ends(x, answer)).zip(searches);
        for (index, ((at, end), (bracket, trial))) in entries.enumerate() {
            if !end.is_known() {
                return Err(Refutation::NoSlope { index });
            }
            let disorder = bracket.disorder(end, at);
            if disorder > self.disorder.0 {
                self.disorder = (disorder, index);
            }
            if bracket.is_new(end.x) {
                if self.has_guessed_limits {
                    bracket.forget_limits();
                }
                *trial = bracket.narrow(end, at).unwrap_or(f64::NAN);
            }
        }
        self.has_guessed_limits = false;
        self.consistency.add(x, answer.f, &answer.subgradient);
        if self.disorder.0 > self.gross() {
            return Err(Refutation::Slope { index: self.disorder.1 });
        }
        if self.consistency.is_refuted() { Err(Refutation::Value) } else { Ok(()) }
    }

    fn gross(&self) -> f64 {
        if self.consistency.is_single() { GROSS_SINGLE } else { GROSS_DOUBLE }
    }

    /// The slopes outside f's domain prove nothing, but may tell which coordinates have left it.
    fn exclude(&mut self, x: &[f64], answer: &Answer) -> Result<(), Refutation> {
        let gross = self.gross();
        let is_suspect = |at, bracket: &Bracket, end: End| {
            bracket.may_be_outside(end.x)
                && (!end.slope.is_finite() || bracket.disorder(end, at) > gross)
        };
        let first = answer.subgradient[0];
        let is_filler = answer.subgradient.iter().all(|it| it.to_bits() == first.to_bits());
        let has_suspect =
            self.iter().zip(ends(x, answer)).any(|((at, it), end)| is_suspect(at, it, end));
        let is_guess = is_filler && x.len() > 1 || !has_suspect;
        self.has_guessed_limits |= is_guess;
        let mut has_cause = false;
        let searches = self.brackets.iter_mut().zip(&mut self.trials);
        for ((at, end), (bracket, trial)) in
            self.coordinates.iter().zip(ends(x, answer)).zip(searches)
        {
            if is_guess && bracket.may_be_outside(end.x) || is_suspect(at, bracket, end) {
                *trial = bracket.exclude(end.x, at).unwrap_or(f64::NAN);
                has_cause = true;
            }
        }
        if has_cause { Ok(()) } else { Err(Refutation::Domain) }
    }

    /// Where each minimum is, with an allowance for the rounding of x and of its slopes.
    fn intervals(&self) -> impl Iterator<Item = (Coordinate, &Bracket, [f64; 2])> {
        let epsilon = if self.consistency.is_single() { f32::EPSILON.into() } else { f64::EPSILON };
        let slope_error = ROUNDINGS * (epsilon + self.disorder.0);
        self.iter().map(move |(at, bracket)| {
            let ([mut low, mut high], best) = (bracket.interval(at), bracket.best(at));
            if at.r > 0.0 {
                // An end holds its side, unless rounding may have given its slope the wrong sign.
                let error = slope_error * (bracket.terms(best, at) + at.pull(best.x).abs());
                let firm = |end: End| if end.residual(at).abs() > error { end.x } else { f64::NAN };
                low = (low - error / at.r).max(firm(bracket.below));
                high = (high + error / at.r).min(firm(bracket.above));
            }
            let rounding = ROUNDINGS * epsilon * best.x.abs();
            (at, bracket, [(low - rounding).max(at.lower), (high + rounding).min(at.upper)])
        })
    }

    /// The most that `x`, or without one the best ends, may be from a minimum.
    pub fn distance(&self, x: Option<&[f64]>) -> f64 {
        let distances = self.intervals().enumerate().map(|(i, (at, bracket, [low, high]))| {
            let x = x.map_or_else(|| bracket.best(at).x, |x| x[i]);
            (x - low).abs().max((high - x).abs())
        });
        distances.fold(0.0, libm::hypot)
    }

    /// The most that F at the best ends may exceed min F, and the value that f gives there be off.
    pub fn gap(&self) -> f64 {
        let gaps = self.intervals().map(|(at, bracket, [low, high])| {
            let (best, residual) = (bracket.best(at), bracket.best(at).residual(at));
            (residual * (best.x - low)).max(residual * (best.x - high)).max(0.0)
        });
        gaps.sum::<f64>() + self.value_error()
    }

    pub fn value_error(&self) -> f64 {
        self.consistency.value_error()
    }

    /// The first coordinate whose search is over although it has not found a minimum.
    pub fn first_unresolved(&self) -> Option<(usize, f64)> {
        let open = self.iter().enumerate().find(|(_, (at, bracket))| !bracket.is_resolved(*at));
        open.map(|(i, (at, bracket))| (i, bracket.best(at).x))
    }
}

fn ends(x: &[f64], answer: &Answer) -> impl Iterator<Item = End> {
    x.iter().zip(&answer.subgradient).map(|(&x, &slope)| End { x, slope })
}
