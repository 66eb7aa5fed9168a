//! A disaggregated proximal bundle method, for a sum of convex parts.
//!
//! Each part has cuts of its own, so one call teaches a cut for each. A step minimises the sum of the
//! parts' models and a stabilising term, within any bounds and linear rows. Once the steps promise little,
//! the model's own minimum proves the gap, or level steps go on until it does.
//!
//! It takes any R, and needs the parts of a convex f.
//!
//! A. Frangioni, Standard bundle methods: untrusted models and duality, in Numerical Nonsmooth
//! Optimization, Springer (2020) 61-116.

mod weight;

use proxhost_bundle::Sample;
use proxhost_certificate::{Certificate, Unproved};
use proxhost_decomposition::{Step, SumModel};
use proxhost_plugin_api::{Converged, Oracle, Requirements, Solver, Stop, settings};
use proxhost_vector::norm;

use self::weight::{Trial, Weight};
use crate::shared::projection::{NOT_FINITE, onto_rows};

/// With a proximal term, x has digits to gain after F has none. So it aims at this share of the gap.
const FOR_X: f64 = 1e-4;
/// The relative gap to which a step is worked out: a rough one will do until a step has gained this
/// share of its prediction.
const ROUGH: f64 = 0.1;
const FINE: f64 = 1e-4;
const TRUSTED: f64 = 0.7;
/// The failures of the master problem in a row that end a run.
const MOST_FAILURES: usize = 6;
/// The calls in a row without progress that end a run on a part that is not convex.
const PATIENCE: usize = 10;

settings! {
    /// The options of [`Dbun`].
    #[non_exhaustive]
    pub struct Options {
        /// Stop on a proved gap of this share of max(1, |F|), or of the decrease so far if less.
        tolerance: f64 = 1e-10 => at_least(0).below(1),
    }
}

/// The method, for a plugin to export.
pub struct Dbun;

impl Solver for Dbun {
    const NAME: &str = "dbun";
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    const DESCRIPTION: &str = "Proximal bundle method with cuts for each part of a convex sum";
    const REQUIREMENTS: Requirements =
        Requirements::NONE.needs_parts().convex().takes_bounds().takes_linear();
    const STATELESS: bool = true;
    type Options = Options;

    fn solve(oracle: &mut Oracle, options: &Options) -> Result<Converged, Stop> {
        let (mut run, mut weight) = Run::begin(oracle, options)?;
        let (mut failures, mut idle_calls, mut gap) = (0, 0, ROUGH);
        while failures < MOST_FAILURES {
            let Some(Step { x, predicted, length, .. }) = run.model.step(weight.value(), gap)
            else {
                failures += 1;
                weight.shorten();
                continue;
            };
            let before = run.model.lowest_objective();
            if predicted > run.aim(oracle) {
                let error = run.ask(oracle, x)?;
                let (gain, error) =
                    error.map_or((f64::NEG_INFINITY, f64::INFINITY), |(f, e)| (before - f, e));
                gap = if gain < TRUSTED * predicted { ROUGH } else { FINE };
                weight.update(&Trial { predicted, gain, error, length });
            } else if let Some(x) = run.level_point(oracle) {
                run.ask(oracle, x)?;
                weight.lengthen();
            } else {
                return run.verdict();
            }
            failures = 0;
            idle_calls = if run.model.lowest_objective() < before { 0 } else { idle_calls + 1 };
            if idle_calls >= PATIENCE && run.model.nonconvex_part().is_some() {
                return run.verdict();
            }
        }
        Err(Stop::gave_up("the master problem could not be solved"))
    }
}

struct Run {
    model: SumModel,
    certificate: Certificate,
    tolerance: f64,
    first_objective: f64,
}

impl Run {
    /// From the nearest point to the start that meets the rows.
    fn begin(oracle: &mut Oracle, options: &Options) -> Result<(Self, Weight), Stop> {
        let (task, tolerance) = (oracle.task(), options.tolerance);
        let (x, consistency) = onto_rows(oracle, oracle.start());
        let answer = oracle.answer(&x)?;
        consistency?;
        let (mut model, mut certificate) =
            (SumModel::new(&task, 0.0), Certificate::new(&task, 0.0, 0.0));
        certificate.add(&x, answer.f, &answer.subgradient, None);
        let start =
            model.add(&x, &answer, None).and(Sample::of(&task, x, answer.f, answer.subgradient));
        let start = start.ok_or(Stop::gave_up(match task.constraints {
            Some(_) => NOT_FINITE,
            None => "F or a part's subgradient is not finite at the center, or too large",
        }))?;
        let weight =
            Weight::new(model.weight_for(&start.slope(oracle), first_length(oracle, &start)));
        Ok((Self { model, certificate, tolerance, first_objective: start.objective() }, weight))
    }

    /// F and the linearisation error of the new cuts, unless `x` is outside f's domain.
    fn ask(&mut self, oracle: &mut Oracle, mut x: Vec<f64>) -> Result<Option<(f64, f64)>, Stop> {
        // The master problem meets the rows only to its own tolerance.
        if oracle.constraints().is_some_and(|it| it.violation(&x, &[]) > 1e-5 * it.feasibility) {
            x = onto_rows(oracle, x).0;
        }
        let mut answer = oracle.answer(&x)?;
        self.certificate.add(&x, answer.f, &answer.subgradient, None);
        let error = self.model.add(&x, &answer, None);
        Ok(error
            .map(|it| (oracle.task().add_proximal_term(&x, answer.f, &mut answer.subgradient), it)))
    }

    /// The gap that makes the run `converged`.
    fn gap(&self) -> f64 {
        let lowest = self.model.lowest_objective();
        let size = (self.first_objective - lowest).min(lowest.abs().max(1.0));
        (self.tolerance * size).max(2.0 * self.certificate.resolution())
    }

    fn aim(&self, oracle: &Oracle) -> f64 {
        let share =
            if oracle.prox_parameter() > 0.0 && self.tolerance <= Options::default().tolerance {
                FOR_X
            } else {
                0.99
            };
        (share * self.gap()).max(self.model.rounding())
    }

    fn level_point(&mut self, oracle: &Oracle) -> Option<Vec<f64>> {
        let aim = self.aim(oracle);
        self.model.level_point(&mut self.certificate, aim)
    }

    fn verdict(&self) -> Result<Converged, Stop> {
        let refutation = self.model.nonconvex_part().map(|part| Err(Unproved::RefutedPart(part)));
        let bound = refutation.unwrap_or(self.certificate.known_lower_bound());
        match bound.map(|bound| self.model.lowest_objective() - bound) {
            Ok(gap) if gap <= self.gap() => Ok(Converged),
            Ok(gap) => {
                Err(Stop::gave_up(format!("no step lowers F, and the proved gap is {gap:.1e}")))
            }
            Err(cause) => {
                Err(Stop::gave_up(format!("no step lowers F, but no gap is proved: {cause}")))
            }
        }
    }
}

/// The step that would take a tenth off |f| is a guess in any units, and so is a tenth of x.
fn first_length(oracle: &Oracle, start: &Sample) -> f64 {
    let guesses = [start.value.abs() / norm(&start.slope(oracle)), norm(&start.x)];
    let longest = guesses.into_iter().filter(|it| it.is_finite()).fold(0.0, f64::max);
    if longest > 0.0 { 0.1 * longest } else { 1.0 }
}
