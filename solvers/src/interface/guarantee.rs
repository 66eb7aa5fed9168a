//! A run's error bound, and the caller's tolerance on it.

use proxhost_bundle::Point;
use proxhost_certificate::{Certificate, Claim};
use proxhost_plugin_api::Task;

use super::error::InputError;
use super::solution::{Solution, Status};

/// The bound takes a quadratic programme, so it is worked out only when the calls have grown by one
/// part in this many.
const CHECK_SPACING: usize = 32;

pub struct Guarantee {
    certificate: Certificate,
    tolerance: Option<f64>,
    next_check: usize,
    /// The bound that ended the run.
    met: Option<f64>,
}

impl Guarantee {
    /// `None` if no bound is possible, and none is needed.
    pub fn new(
        task: &Task<'_>,
        weak_convexity: Option<f64>,
        tolerance: Option<f64>,
    ) -> Result<Option<Self>, InputError> {
        if let Some(distance) = tolerance.filter(|it| !(*it > 0.0 && it.is_finite())) {
            return Err(InputError::Tolerance(distance));
        }
        let Task { center, prox_parameter, .. } = *task;
        let bounds = task.bounds.map(|bounds| [bounds.lower(), bounds.upper()]);
        let certificate = weak_convexity.and_then(|weak_convexity| {
            Certificate::new(Claim { center, prox_parameter, weak_convexity, bounds })
        });
        if tolerance.is_some() && certificate.is_none() {
            return Err(InputError::NoErrorBound { prox_parameter, weak_convexity });
        }
        Ok(certificate.map(|certificate| Self { certificate, tolerance, next_check: 0, met: None }))
    }

    pub fn add(&mut self, x: &[f64], f: f64, subgradient: &[f64]) {
        self.certificate.add(x, f, subgradient);
    }

    /// Takes in earlier runs' answers, if they may end this one sooner.
    pub fn recollect<'p>(&mut self, answers: impl Iterator<Item = &'p Point>) {
        if self.tolerance.is_some() {
            answers.for_each(|it| self.add(&it.x, it.value, &it.gradient));
        }
    }

    pub fn wanted_points(&mut self) -> Vec<Vec<f64>> {
        self.certificate.wanted_points()
    }

    /// Whether the best point after these calls is found to be within the tolerance.
    pub fn ends_run(&mut self, best: &[f64], calls: usize) -> bool {
        if let Some(tolerance) = self.tolerance.filter(|_| calls >= self.next_check) {
            self.next_check = calls + 1 + calls / CHECK_SPACING;
            self.met = self.certificate.bound(best).ok().filter(|bound| *bound <= tolerance);
        }
        self.met.is_some()
    }

    /// Gives the solution its bound. With a tolerance, that decides whether it has converged.
    pub fn sign(mut self, solution: &mut Solution) {
        let bound = self.met.map_or_else(|| self.certificate.bound(&solution.x), Ok);
        solution.error_bound = bound.ok();
        let Some(tolerance) = self.tolerance else { return };
        (solution.status, solution.reason) = match (solution.status, bound) {
            (Status::Cancelled | Status::Failed, _) => return,
            (_, Ok(bound)) if bound <= tolerance => {
                (Status::Converged, "the error bound is within the tolerance".into())
            }
            (Status::Converged, Ok(bound)) => (
                Status::Stopped,
                format!(
                    "the solver is done, but the error bound {bound:.1e} exceeds the tolerance"
                ),
            ),
            (Status::Converged, Err(cause)) => {
                (Status::Stopped, format!("the solver is done, but has no error bound: {cause}"))
            }
            _ => return,
        };
    }
}
