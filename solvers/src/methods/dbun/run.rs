//! The calls of a run, and what they prove.

use proxhost_bundle::Sample;
use proxhost_certificate::{Certificate, Unproved};
use proxhost_decomposition::SumModel;
use proxhost_plugin_api::{Converged, Oracle, Stop};
use proxhost_vector::{distance, norm};

use super::Options;
use super::weight::Weight;
use crate::shared::projection::{NOT_FINITE, onto_rows};

/// The steps aim at this share of the gap, so that rounding can't leave the proof just short.
const MARGIN: f64 = 0.9;
/// With a proximal term x has digits to gain after F has none, so by default they aim at this share.
const FOR_X: f64 = 1e-4;
/// The share of F up to which a gap passes for rounding.
const MOST_ROUNDING: f64 = 1e-12;
/// The calls in a row without progress that end a run on a part that is not convex.
const PATIENCE: usize = 10;
/// A step is projected on the rows if it misses them by this share of the feasibility tolerance.
const STRAYING: f64 = 1e-5;
/// As a multiple of the first step that the start suggests.
const LARGEST_BOX: f64 = 1e5;

pub struct Run {
    pub model: SumModel,
    certificate: Certificate,
    tolerance: f64,
    margin: f64,
    first_objective: f64,
    idle_calls: usize,
}

impl Run {
    /// From the nearest point to the start that meets the rows.
    pub fn begin(oracle: &mut Oracle, options: &Options) -> Result<(Self, Weight), Stop> {
        let (task, tolerance) = (oracle.task(), options.tolerance);
        let (x, consistency) = onto_rows(oracle, oracle.start());
        let answer = oracle.answer(&x)?;
        consistency?;
        let mut model = SumModel::new(&task, 0.0);
        let mut certificate = Certificate::new(&task, 0.0, 0.0);
        certificate.add(&x, answer.f, &answer.subgradient, None);
        let start =
            model.add(&x, &answer, None).and(Sample::of(&task, x, answer.f, answer.subgradient));
        let start = start.ok_or(Stop::gave_up(match task.constraints {
            Some(_) => NOT_FINITE,
            None => "F or a part's subgradient is not finite at the center, or too large",
        }))?;
        let weight = model.weight_for(&start.slope(oracle), first_length(oracle, &start));
        let wants_x = task.prox_parameter > 0.0 && tolerance <= Options::default().tolerance;
        let (margin, first_objective) = (if wants_x { FOR_X } else { MARGIN }, start.objective());
        let run = Self { model, certificate, tolerance, margin, first_objective, idle_calls: 0 };
        Ok((run, Weight::new(weight)))
    }

    /// The decrease in F, and the linearisation error of the new cuts. Both are infinite outside f's domain.
    pub fn ask(&mut self, oracle: &mut Oracle, mut x: Vec<f64>) -> Result<(f64, f64), Stop> {
        if oracle.constraints().is_some_and(|it| it.violation(&x, &[]) > STRAYING * it.feasibility)
        {
            x = onto_rows(oracle, x).0;
        }
        let (before, mut answer) = (self.model.lowest_objective(), oracle.answer(&x)?);
        self.certificate.add(&x, answer.f, &answer.subgradient, None);
        let error = self.model.add(&x, &answer, None);
        self.idle_calls =
            if self.model.lowest_objective() < before { 0 } else { self.idle_calls + 1 };
        let objective = oracle.task().add_proximal_term(&x, answer.f, &mut answer.subgradient);
        Ok(error.map_or((f64::NEG_INFINITY, f64::INFINITY), |error| (before - objective, error)))
    }

    /// The decrease that is still worth a call.
    pub fn aim(&self) -> f64 {
        (self.margin * self.gap()).max(self.model.rounding())
    }

    pub fn level_point(&mut self) -> Option<Vec<f64>> {
        let aim = self.aim();
        self.model.level_point(&mut self.certificate, aim)
    }

    /// Whether the cuts have turned out false, and no longer lead anywhere.
    pub fn is_lost(&self) -> bool {
        self.idle_calls >= PATIENCE && self.model.nonconvex_part().is_some()
    }

    pub fn verdict(&self) -> Result<Converged, Stop> {
        let refutation = self.model.nonconvex_part().map(|part| Err(Unproved::RefutedPart(part)));
        let bound = refutation.unwrap_or(self.certificate.known_lower_bound());
        let shortfall = match bound.map(|bound| self.model.lowest_objective() - bound) {
            Ok(gap) if gap <= self.gap() => return Ok(Converged),
            Ok(gap) => format!("the proved gap is {gap:.1e}"),
            Err(Unproved::Open) => "the cuts prove no gap".to_owned(),
            Err(cause) => cause.to_string(),
        };
        Err(Stop::gave_up(format!("no step lowers F, and {shortfall}")))
    }

    /// The gap that makes the run `converged`.
    fn gap(&self) -> f64 {
        let lowest = self.model.lowest_objective();
        let size = (self.first_objective - lowest).min(lowest.abs().max(1.0));
        let rounding =
            (2.0 * self.certificate.resolution()).min(MOST_ROUNDING * lowest.abs().max(1.0));
        (self.tolerance * size).max(rounding)
    }
}

/// The step that would take a tenth off |f| is a guess in any units, and so is a tenth of x. A finite box
/// suggests a step across it, unless it is so large as to stand for none.
fn first_length(oracle: &Oracle, start: &Sample) -> f64 {
    let guesses = [start.value.abs() / norm(&start.slope(oracle)), norm(&start.x)];
    let longest = guesses.into_iter().filter(|it| it.is_finite()).fold(0.0, f64::max);
    let guess = if longest > 0.0 { 0.1 * longest } else { 1.0 };
    let diameter = oracle.bounds().map(|it| distance(it.lower(), it.upper()));
    diameter.filter(|it| (guess..LARGEST_BOX * guess).contains(it)).unwrap_or(guess)
}
