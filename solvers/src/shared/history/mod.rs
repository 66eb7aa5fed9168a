//! What a run has seen, kept to judge whether it has found a minimum.
//!
//! The test of a minimum sees the latest 3N + 10 cuts, and at most 300. While every value of f fits
//! a 32-bit float, it allows for a float's rounding.

mod audit;
mod constrained;
mod tolerance;

use std::collections::VecDeque;

use proxhost_bundle::Sample;
use proxhost_certificate::{Claim, Halfspace};
use proxhost_plugin_api::{Converged, Oracle, Stop};
use proxhost_vector::{distance, norm, weighted_size};

pub use self::audit::audited;
pub use self::constrained::ActiveCut;
pub use self::tolerance::Tolerance;

/// The most numbers in the latest samples: 32 MB.
const MAX_ENTRIES: usize = 4_000_000;
/// A rise in f of this many times what its size and slopes can explain is no value of f.
const CLIFF: f64 = 100.0;

/// The start, the lowest sample and the latest ones, and what they say of the oracle.
pub struct History {
    start: Sample,
    best: Sample,
    latest: VecDeque<Sample>,
    capacity: usize,
    slack: f64,
    tolerance: Option<f64>,
    /// The largest size of each entry of F's subgradient at a point that was once the best.
    steepest: Vec<f64>,
    is_single_precision: bool,
    /// The distance from the best point to the latest that was outside f's domain.
    to_outside: f64,
}

impl History {
    /// Makes the free call.
    pub fn begin(oracle: &mut Oracle) -> Result<Self, Stop> {
        let start = Sample::ask(oracle, oracle.start())?.ok_or(Stop::gave_up(
            "F or its subgradient is not finite at the center, or too large",
        ))?;
        Ok(Self::from_sample(oracle, start))
    }

    pub fn from_sample(oracle: &Oracle, start: Sample) -> Self {
        let n = oracle.dimension();
        let mut history = Self {
            best: start.clone(),
            start: start.clone(),
            latest: VecDeque::new(),
            capacity: (3 * n + 10).min(most_samples(&start)),
            slack: 0.0,
            tolerance: None,
            steepest: vec![0.0; n],
            is_single_precision: true,
            to_outside: f64::INFINITY,
        };
        history.keep(oracle, start);
        history
    }

    /// With all the room there is, for a method that may spend many calls along one line.
    pub fn lengthened(self) -> Self {
        Self { capacity: most_samples(&self.start), ..self }
    }

    /// For a method whose `tolerance` is a share of F, if that is above its `usual` one.
    pub fn held_to(self, tolerance: f64, usual: f64) -> Self {
        Self { tolerance: (tolerance > usual).then_some(tolerance), ..self }
    }

    pub fn start(&self) -> &Sample {
        &self.start
    }

    /// The sample with the lowest F, among those of least infeasibility.
    pub fn best(&self) -> &Sample {
        &self.best
    }

    /// The scale on which to look around `point`: its distance from the start, if F has fallen.
    pub fn reach(&self, oracle: &Oracle, point: &Sample) -> f64 {
        let start = &self.start;
        if point.is_clearly_below(start) {
            distance(&point.x, &start.x)
        } else if oracle.prox_parameter() > 0.0 && start.value != 0.0 {
            // Where the proximal term alone is as large as f.
            (2.0 * start.value.abs() / oracle.prox_parameter()).sqrt()
        } else {
            Some(start.first_length(oracle)).filter(|length| *length > 0.0).unwrap_or(1.0)
        }
    }

    /// The latest samples, from the last one back.
    pub fn latest(&self) -> impl Iterator<Item = &Sample> {
        self.latest.iter().rev()
    }

    /// Drops a cut that has been caught above f.
    pub fn disown(&mut self, cut: &Sample) {
        self.latest.retain(|latest| latest.x != cut.x);
    }

    /// Whether one of the latest calls was at the sample's point.
    pub fn has_seen(&self, sample: &Sample) -> bool {
        self.latest.iter().any(|latest| latest.x == sample.x)
    }

    /// The relative rounding of the oracle, which is a float's while every value fits one.
    pub fn precision(&self) -> f64 {
        if self.is_single_precision { f32::EPSILON.into() } else { f64::EPSILON }
    }

    /// Whether F has fallen to zero, as far as twice the oracle's digits can tell.
    pub fn has_vanished(&self) -> bool {
        self.best.objective().abs() <= self.precision().powi(2) * self.start.objective()
    }

    /// Calls the oracle, and keeps the answer. `None` if `x` is outside f's domain.
    pub fn evaluate(&mut self, oracle: &mut Oracle, x: Vec<f64>) -> Result<Option<Sample>, Stop> {
        let away = distance(&x, &self.best.x);
        let sample = Sample::ask(oracle, x)?.filter(|sample| !self.is_stand_in(sample, away));
        match &sample {
            Some(sample) => self.keep(oracle, sample.clone()),
            None => self.to_outside = away,
        }
        Ok(sample)
    }

    /// Programs often return a huge number, such as 1e25, where they mean infinity.
    fn is_stand_in(&self, sample: &Sample, away: f64) -> bool {
        let (rise, size) =
            (sample.value - self.best.value, self.best.value.abs() + self.start.value.abs());
        rise > CLIFF * size
            && rise > CLIFF * away * (norm(&sample.gradient) + norm(&self.best.gradient))
    }

    fn keep(&mut self, oracle: &Oracle, sample: Sample) {
        self.is_single_precision &= f64::from(sample.value as f32) == sample.value;
        let rank = |sample: &Sample| (sample.infeasibility(oracle), sample.objective());
        if rank(&sample) <= rank(&self.best) {
            let slopes = self.steepest.iter_mut().zip(sample.slope(oracle));
            slopes.for_each(|(steepest, slope)| *steepest = steepest.max(slope.abs()));
            self.note_normals(oracle, &sample);
            self.best.clone_from(&sample);
        }
        if self.latest.len() == self.capacity {
            self.latest.pop_front();
        }
        self.latest.push_back(sample);
    }

    /// How much the last call's f differs from the best, if that is far more than slopes and rounding
    /// explain.
    pub fn noise(&self) -> Option<f64> {
        let best = &self.best;
        let last = self.latest.iter().rfind(|last| last.x != best.x)?;
        let cancelled = 100.0 * f64::EPSILON * weighted_size(&self.steepest, &best.x);
        let rounding = best.noise() + last.noise() + cancelled;
        let (there, back) = (best.error_at(last), last.error_at(best));
        (there.abs() > 10.0 * (there + back).abs() + rounding).then_some(there.abs())
    }

    /// Whether the latest cuts, with any `others`, leave F no room to fall below the best point.
    pub fn shows_minimum<'a>(
        &'a self,
        oracle: &Oracle,
        others: impl IntoIterator<Item = &'a Sample>,
    ) -> bool {
        self.active_cuts(oracle, others).is_some()
    }

    /// The cuts that show it, each with its weight.
    pub fn active_cuts<'a>(
        &'a self,
        oracle: &Oracle,
        others: impl IntoIterator<Item = &'a Sample>,
    ) -> Option<Vec<(&'a Sample, f64)>> {
        let cuts: Vec<_> = self.latest.iter().chain([&self.best]).chain(others).collect();
        let weights = self.claim(&self.best, &[]).proof(oracle, &cuts)?;
        Some(cuts.into_iter().zip(weights).collect())
    }

    /// That `point` is a minimum within these halfspaces.
    fn claim<'a>(&'a self, point: &'a Sample, halfspaces: &'a [Halfspace]) -> Claim<'a> {
        Claim {
            best: point,
            start: &self.start,
            // From an infeasible start, F may have had to rise.
            decrease: (self.start.objective() - point.objective()).abs(),
            halfspaces,
            steepest: &self.steepest,
            precision: self.precision(),
            slack: self.slack,
            tolerance: self.tolerance,
        }
    }

    /// How a run ends that can get no further.
    pub fn verdict(&self, oracle: &Oracle) -> Result<Converged, Stop> {
        if self.shows_minimum(oracle, []) { Ok(Converged) } else { Err(self.impasse()) }
    }

    /// Steps also dwindle at the edge of f's domain, under false subgradients, and along a variable
    /// in awkward units.
    pub fn impasse(&self) -> Stop {
        let scale = distance(&self.best.x, &self.start.x) + norm(&self.best.x);
        Stop::gave_up(if self.to_outside <= 1e-6 * scale {
            "the edge of f's domain blocks every step; if that domain is a box, state it as bounds"
        } else {
            "no step lowers F, though the subgradients do not show a minimum"
        })
    }
}

fn most_samples(like: &Sample) -> usize {
    (MAX_ENTRIES / (2 * like.x.len() * (1 + like.constraints().len())).max(1)).clamp(2, 300)
}
