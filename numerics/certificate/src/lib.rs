//! What the answers of an oracle prove about the minimum of `F(x) = f(x) + (R/2) |x - center|^2`
//! over a box and under any convex constraints, whoever has asked for them.
//!
//! Let `f + (rho/2) |x|^2` be convex, and `mu = R - rho` at least zero. Each answer gives a cut that
//! lies below F, and so does any convex combination of them. About an evaluated point x, that
//! aggregate says `F(x + d) >= F(x) - e + p'd + (mu/2) |d|^2`. From it follow a
//! [lower bound](Certificate::lower_bound) on min F, and with a positive `mu` an
//! [error bound](Certificate::error_bound) on x.
//!
//! A quadratic programme only suggests the combination. Each bound is worked out from the answers
//! again, with allowances for its own rounding and for the errors of f.
//!
//! ```
//! use proxhost_certificate::Certificate;
//! use proxhost_plugin_api::Task;
//!
//! let mut certificate = Certificate::new(&Task::new(&[0.3], 1.0, 10), 0.0, 0.0);
//! for (call, x) in [0.3, -0.7, 0.0_f64].into_iter().enumerate() {
//!     certificate.add(&[x], x.abs(), &[x.signum()], Some(call));
//! }
//! assert!(certificate.error_bound(&[0.0])? < 1e-7);
//! assert!((0.045 - 1e-12..0.045).contains(&certificate.lower_bound()?));
//! # Ok::<(), proxhost_certificate::Unproved>(())
//! ```

#![warn(missing_docs)]

mod aggregate;
mod consistency;
mod constraints;
mod cut;
mod error_bound;
mod level;
mod lower_bound;
mod master;
mod optimality;
mod rounding;
#[cfg(test)]
mod tests;

use std::fmt;
use std::sync::Arc;

use proxhost_plugin_api::{Answer, Bounds, Constraints, Task, best};
use proxhost_vector::squared_distance;

pub use crate::aggregate::Aggregate;
use crate::aggregate::mean_primal;
pub use crate::consistency::Consistency;
use crate::constraints::Evidence;
use crate::cut::Cut;
pub use crate::level::LevelMethod;
use crate::master::Master;
pub use crate::optimality::{Claim, Halfspace};
use crate::rounding::Rounding;

/// The fewest cuts kept. Beyond those, they have at most so many coordinates in all.
const FEWEST_CUTS: usize = 8;
const COORDINATES: usize = 500_000;
/// Besides the lowest, a new answer is compared with the latest that have this many coordinates.
const COMPARED_COORDINATES: usize = 256;

/// Why the answers give no bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unproved {
    /// A cut passes above f by more than rho and the errors of f explain.
    Refuted,
    /// The same for this part of a sum.
    RefutedPart(usize),
    /// No answer is finite, or the bound is not.
    Overflow,
    /// F is not strongly convex, so its minimisers may be anywhere.
    Flat,
    /// Every aggregate falls without end.
    Open,
    /// No answer is feasible.
    Infeasible,
}

impl fmt::Display for Unproved {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Refuted => {
                "the calls refute the claim of convexity, or f is noisy, or a subgradient is wrong"
            }
            Self::RefutedPart(part) => {
                return write!(
                    formatter,
                    "the calls refute the claim that part {part}, counting from 0, is convex, or it is \
                     noisy, or its subgradient is wrong"
                );
            }
            Self::Infeasible => "no point is feasible",
            Self::Overflow => "the numbers are too large",
            Self::Flat => "F is not known to be strongly convex at this R",
            Self::Open => {
                "the subgradients do not cancel (and without a box, those of a float32 f never do)"
            }
        })
    }
}

impl std::error::Error for Unproved {}

/// The most telling answers so far.
#[derive(Clone, Debug)]
pub struct Certificate {
    center: Vec<f64>,
    prox_parameter: f64,
    rho: f64,
    bounds: Option<Bounds>,
    constraints: Option<Constraints>,
    evidence: Vec<Evidence>,
    master: Master,
    capacity: usize,
    /// The feasible cut with the lowest F, and that F. Until there is one, it is the least infeasible.
    lowest: (usize, f64),
    infeasibility: f64,
    rounding: Rounding,
    /// The aggregate that has given the highest lower bound.
    proof: Option<Cut>,
    /// Of a sum: the latest aggregate of its parts' cuts, and any part that is not convex.
    suggestion: Option<Cut>,
    refuted_part: Option<usize>,
}

impl Certificate {
    /// For a `weak_convexity` rho of at most R. Each value and cut may be off by `accuracy`.
    pub fn new(task: &Task<'_>, weak_convexity: f64, accuracy: f64) -> Self {
        let dimension = task.center.len();
        Self {
            center: task.center.to_vec(),
            prox_parameter: task.prox_parameter,
            rho: weak_convexity,
            bounds: task.bounds.cloned(),
            constraints: task.constraints.cloned(),
            evidence: Vec::new(),
            master: Master::new(dimension, task.bounds, task.constraints.is_some()),
            infeasibility: f64::INFINITY,
            capacity: capacity(dimension, COORDINATES).min(400),
            lowest: (0, f64::INFINITY),
            rounding: Rounding::new(dimension, accuracy),
            proof: None,
            suggestion: None,
            refuted_part: None,
        }
    }

    /// With room for the N + 1 cuts that a lower bound may take, up to an N of about 1,000.
    pub fn enlarged(self) -> Self {
        Self { capacity: capacity(self.center.len(), 10 * COORDINATES), ..self }
    }

    /// For an f that may be convex only near the lowest point. A cut that passes above f there refutes
    /// nothing, and counts as one that far below.
    pub fn local(self) -> Self {
        Self { rounding: self.rounding.forgiving(), ..self }
    }

    /// Takes in the value and a subgradient of f, from this `call` or from an earlier run. It passes
    /// over an answer that is outside the box, not finite, or too large to square.
    pub fn add(&mut self, x: &[f64], f: f64, subgradient: &[f64], call: Option<usize>) {
        self.add_constrained(x, f, subgradient, [], call);
    }

    /// The same for a whole answer.
    pub fn add_answer(&mut self, x: &[f64], answer: &Answer, call: Option<usize>) {
        let Some(mut cut) = Cut::new(x, answer.f, &answer.subgradient, call) else { return };
        if !answer.primal.is_empty() {
            cut.primals.push((Arc::new(answer.primal.clone()), 1.0));
        }
        self.add_cut(cut, answer.constraint_cuts());
    }

    /// The same, with the value and a subgradient of each inequality and equality.
    pub fn add_constrained<'a>(
        &mut self,
        x: &[f64],
        f: f64,
        subgradient: &[f64],
        constraints: impl IntoIterator<Item = (f64, &'a [f64])>,
        call: Option<usize>,
    ) {
        if let Some(cut) = Cut::new(x, f, subgradient, call) {
            self.add_cut(cut, constraints);
        }
    }

    fn add_cut<'a>(&mut self, cut: Cut, constraints: impl IntoIterator<Item = (f64, &'a [f64])>) {
        let (x, f) = (&cut.x[..], cut.value);
        let answers = constraints.into_iter().map(|(value, slope)| Cut::new(x, value, slope, None));
        let Some(answers) = answers.collect::<Option<Vec<_>>>() else { return };
        let objective = self.objective(x, f);
        let is_inside = self.bounds.as_ref().is_none_or(|it| it.first_violated_by(x).is_none());
        if !(is_inside && objective.is_finite()) {
            return;
        }
        self.make_room_if_full();
        self.rounding.see(&cut);
        let cuts = self.master.cuts();
        let latest = cuts.iter().rev().take(1 + COMPARED_COORDINATES / x.len().max(1));
        for other in latest.chain(cuts.get(self.lowest.0)) {
            self.rounding.compare(other, &cut, self.rho);
        }
        let infeasibility = self.constraints.as_ref().map_or(0.0, |it| {
            let violation = it.violation(x, &answers.iter().map(|it| it.value).collect::<Vec<_>>());
            if violation <= it.feasibility { 0.0 } else { violation }
        });
        let is_lowest = (infeasibility, objective) <= (self.infeasibility, self.lowest.1);
        if is_lowest {
            (self.lowest, self.infeasibility) = ((cuts.len(), objective), infeasibility);
        }
        self.push(cut);
        self.add_constraints(answers, is_lowest);
        self.thin_halfspaces();
    }

    fn cuts(&self) -> &[Cut] {
        self.master.cuts()
    }

    /// The answer with the lowest F.
    fn base(&self) -> &Cut {
        &self.cuts()[self.lowest.0]
    }

    fn mu(&self) -> f64 {
        self.prox_parameter - self.rho
    }

    fn objective(&self, x: &[f64], f: f64) -> f64 {
        if self.prox_parameter == 0.0 {
            return f;
        }
        best::objective(f, self.prox_parameter, squared_distance(x, &self.center))
    }

    /// `factor (x - center)`.
    fn pull(&self, factor: f64, x: &[f64]) -> Vec<f64> {
        x.iter().zip(&self.center).map(|(x, center)| factor * (x - center)).collect()
    }

    /// The `weights` are those of the cuts of f, and then of any halfspaces.
    fn aggregate(&self, weights: &[f64]) -> Cut {
        let mut aggregate = Cut::aggregate(self.cuts(), weights, self.base(), self.rho);
        let weighted = self.cuts().iter().zip(weights).filter(|(_, weight)| **weight > 0.0);
        aggregate.value -= weighted.map(|(cut, weight)| weight * cut.downshift).sum::<f64>();
        self.add_multiples(&mut aggregate, &weights[self.cuts().len()..]);
        aggregate
    }

    /// Keeps the half of the cuts with the largest multipliers, and of idle ones the highest. If that
    /// loses any weight, their aggregate is kept too.
    fn make_room_if_full(&mut self) {
        if self.cuts().len() < self.capacity {
            return;
        }
        let weights = if self.mu() > 0.0 || self.master.weight.is_some() {
            self.multipliers(self.usual_weight())[..self.cuts().len()].to_vec()
        } else {
            // Nobody has asked for a bound yet, and a programme would cost more than the solver.
            self.measure_errors();
            vec![0.0; self.cuts().len()]
        };
        let mut order = self.master.least_useful_first(&weights);
        order.retain(|&j| j != self.lowest.0);
        order.truncate(self.cuts().len() - self.capacity / 2);
        let aggregate = order.iter().any(|&j| weights[j] > 0.0).then(|| self.aggregate(&weights));
        order.sort_unstable();
        for &j in order.iter().rev() {
            self.master.remove(j);
            self.lowest.0 -= usize::from(j < self.lowest.0);
        }
        if let Some(mut aggregate) = aggregate {
            let mean = mean_primal(&aggregate.primals).map(|mean| (Arc::new(mean), 1.0));
            aggregate.primals = mean.into_iter().collect();
            self.push(aggregate);
        }
    }
}

fn capacity(dimension: usize, coordinates: usize) -> usize {
    (3 * dimension + 30).min(coordinates / dimension.max(1)).max(FEWEST_CUTS)
}
