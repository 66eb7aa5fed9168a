//! A proved bound on the distance to the point that minimises `F(x) = f(x) + (R/2) |x - center|^2`
//! over a box, from whatever values and subgradients of f someone has asked for.
//!
//! Let `f + (rho/2) |x|^2` be convex, and `mu = R - rho` positive. Each answer gives a paraboloid
//! below F, and so does any convex combination of them. About an evaluated point x, that is
//! `F(x + d) >= F(x) - e + p'd + (mu/2) |d|^2`. At the minimiser, also `F(x) >= F(x + d) + (mu/2) |d|^2`.
//! The sum of the two gives
//!
//! ```text
//! |d| <= a + sqrt(a^2 + e / mu),   where a = |p| / (2 mu)
//! ```
//!
//! A quadratic programme only suggests the combination. The bound is worked out from the answers
//! again, with allowances for its own rounding and for that of f.
//!
//! ```
//! use proxhost_certificate::{Certificate, Claim};
//!
//! let claim = Claim { center: &[0.3], prox_parameter: 1.0, weak_convexity: 0.0, bounds: None };
//! let mut certificate = Certificate::new(claim).unwrap();
//! for x in [0.3, -0.7, 0.0_f64] {
//!     certificate.add(&[x], x.abs(), &[x.signum()]);
//! }
//! assert!(certificate.bound(&[0.0])? < 1e-7);
//! # Ok::<(), proxhost_certificate::Unproved>(())
//! ```

#![warn(missing_docs)]

mod plane;
mod rounding;

use std::fmt;

use proxhost_qp::{BoxQp, Subproblem};
use proxhost_vector::{axpy, distance, is_finite, norm, squared_distance};

use crate::plane::Plane;
use crate::rounding::Rounding;

/// The planes kept, within these limits, have at most this many coordinates in all.
const PLANES: (usize, usize) = (8, 400);
const COORDINATES: usize = 500_000;
/// Besides the lowest, a new answer is compared with the latest that have this many coordinates.
const COMPARED_COORDINATES: usize = 256;
/// The distance of a wanted point, as a share of the problem's own length.
const NEAR: f64 = 1e-7;

/// The problem, and what is said of f.
#[derive(Clone, Copy, Debug)]
pub struct Claim<'a> {
    /// The center of the proximal term.
    pub center: &'a [f64],
    /// R.
    pub prox_parameter: f64,
    /// rho, which is 0 for a convex f.
    pub weak_convexity: f64,
    /// The lower and the upper bound of each coordinate. They may be infinite.
    pub bounds: Option<[&'a [f64]; 2]>,
}

/// Why the answers give no bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unproved {
    /// A plane passes above f by more than rho and rounding explain.
    Refuted,
    /// No answer is finite, or the bound is not.
    Overflow,
}

impl fmt::Display for Unproved {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Refuted => {
                "the calls refute the claim of convexity, or f is noisy, or a subgradient is wrong"
            }
            Self::Overflow => "the numbers are too large",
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
    /// Both are empty if there is no box.
    bounds: [Vec<f64>; 2],
    planes: Vec<Plane>,
    capacity: usize,
    /// The plane with the lowest F, and that F.
    lowest: (usize, f64),
    rounding: Rounding,
    /// Its columns are the slopes of the first planes. The rest join when it is next solved.
    qp: BoxQp,
}

impl Certificate {
    /// `None` unless R exceeds rho, for otherwise F may be flat.
    pub fn new(claim: Claim<'_>) -> Option<Self> {
        let dimension = claim.center.len().max(1);
        let [lower, upper] = claim.bounds.unwrap_or_default();
        (claim.prox_parameter > claim.weak_convexity).then(|| Self {
            center: claim.center.to_vec(),
            prox_parameter: claim.prox_parameter,
            rho: claim.weak_convexity,
            bounds: [lower.to_vec(), upper.to_vec()],
            planes: Vec::new(),
            capacity: (3 * dimension + 30).min(COORDINATES / dimension).clamp(PLANES.0, PLANES.1),
            lowest: (0, f64::INFINITY),
            rounding: Rounding::new(dimension),
            qp: BoxQp::new(claim.center.len(), lower, upper),
        })
    }

    /// Takes in the value and a subgradient of f at a point of the box. It passes over an answer
    /// that is not finite, or too large to square.
    pub fn add(&mut self, x: &[f64], f: f64, subgradient: &[f64]) {
        let objective = f + 0.5 * self.prox_parameter * squared_distance(x, &self.center);
        let Some(plane) = Plane::new(x, f, subgradient).filter(|_| objective.is_finite()) else {
            return;
        };
        if self.planes.len() == self.capacity {
            self.make_room();
        }
        self.rounding.see(&plane);
        let latest = self.planes.iter().rev().take(1 + COMPARED_COORDINATES / x.len().max(1));
        for other in latest.chain(self.planes.get(self.lowest.0)) {
            self.rounding.compare(other, &plane, self.rho);
        }
        if objective <= self.lowest.1 {
            self.lowest = (self.planes.len(), objective);
        }
        self.planes.push(plane);
    }

    /// The minimiser is no further than this from `x`. It is tightest at the lowest point.
    pub fn bound(&mut self, x: &[f64]) -> Result<f64, Unproved> {
        if self.planes.is_empty() {
            return Err(Unproved::Overflow);
        }
        let weights = self.weigh().0;
        if self.rounding.is_refuted() {
            return Err(Unproved::Refuted);
        }
        let radius = self.radius(&self.blend(&weights));
        let bound = (radius + distance(x, &self.base().x)) * (1.0 + self.base().arithmetic(0));
        if bound.is_finite() { Ok(bound) } else { Err(Unproved::Overflow) }
    }

    /// Points whose answers would tighten the bound. With rho > 0 a remote answer counts for little,
    /// even if f is straight all the way to it. A point much nearer on that way counts in full.
    pub fn wanted_points(&mut self) -> Vec<Vec<f64>> {
        if self.rho == 0.0 || self.planes.is_empty() {
            return Vec::new();
        }
        let (weights, base) = (self.weigh().0, self.base());
        let near = NEAR * (distance(&base.x, &self.center) + base.steepness / self.prox_parameter);
        let nearer = |(plane, weight): (&Plane, f64)| {
            let away = distance(&plane.x, &base.x);
            (weight * away * away > 4.0 * near * near).then(|| {
                plane.x.iter().zip(&base.x).map(|(to, x)| x + near / away * (to - x)).collect()
            })
        };
        self.planes.iter().zip(weights).filter_map(nearer).collect()
    }

    fn base(&self) -> &Plane {
        &self.planes[self.lowest.0]
    }

    fn mu(&self) -> f64 {
        self.prox_parameter - self.rho
    }

    /// `factor (x - center)`.
    fn pull(&self, factor: f64, x: &[f64]) -> Vec<f64> {
        x.iter().zip(&self.center).map(|(x, center)| factor * (x - center)).collect()
    }

    fn blend(&self, weights: &[f64]) -> Plane {
        Plane::blend(&self.planes, weights, self.base(), self.rho)
    }

    /// Good weights for the planes, and how far below the lowest point each may pass.
    fn weigh(&mut self) -> (Vec<f64>, Vec<f64>) {
        for plane in &self.planes[self.qp.weights().len()..] {
            let mut column = self.pull(self.rho, &plane.x);
            axpy(1.0, &plane.slope, &mut column);
            self.qp.push(&column);
        }
        let (base, mu) = (&self.planes[self.lowest.0], self.mu());
        let depth = |plane| self.rounding.compare(plane, base, self.rho);
        let depths: Vec<f64> = self.planes.iter().map(depth).collect();
        let subproblem =
            Subproblem { x: &base.x, weight: mu, shift: Some(&self.pull(mu, &base.x)) };
        let is_solved = self.qp.solve(|j| (mu * depths[j]).min(Plane::HUGE), subproblem).is_ok();
        let mut weights = self.qp.weights().to_vec();
        if !(is_solved && weights.iter().any(|weight| *weight > 0.0)) {
            weights.fill(0.0);
            weights[self.lowest.0] = 1.0;
        }
        (weights, depths)
    }

    /// Keeps the heaviest half of the planes, and of idle ones the highest. If that loses any
    /// weight, their blend is kept too.
    fn make_room(&mut self) {
        let (weights, depths) = self.weigh();
        let mut order: Vec<usize> = (0..weights.len()).filter(|&j| j != self.lowest.0).collect();
        order.sort_by(|&a, &b| {
            weights[b].total_cmp(&weights[a]).then(depths[a].total_cmp(&depths[b]))
        });
        let mut dropped = order.split_off(self.capacity / 2 - 1);
        let blend = (weights[dropped[0]] > 0.0).then(|| self.blend(&weights));
        dropped.sort_unstable();
        for &j in dropped.iter().rev() {
            self.planes.remove(j);
            self.qp.remove(j);
            self.lowest.0 -= usize::from(j < self.lowest.0);
        }
        self.planes.extend(blend);
    }

    /// The bound for the lowest point, from a plane that is stated about it.
    fn radius(&self, plane: &Plane) -> f64 {
        let (base, mu) = (self.base(), self.mu());
        let mut slope = self.pull(self.prox_parameter, &base.x);
        let blur = plane.blur
            + self.rounding.slope_error(plane.steepness)
            + base.arithmetic(0) * (norm(&slope) + plane.steepness);
        axpy(1.0, &plane.slope, &mut slope);
        let depth = (base.value - plane.value).max(0.0)
            + self.rounding.value_error(plane.size)
            + self.rounding.value_error(base.size)
            + self.lean_on_bounds(&mut slope);
        if !(is_finite(&slope) && plane.value.is_finite()) {
            return f64::INFINITY;
        }
        let (a, b) = (0.5 * (norm(&slope) + blur) / mu, depth.sqrt() / mu.sqrt());
        // f may round its argument, and so answer for a point nearby.
        let slip = self.rounding.relative() * norm(&base.x) * (1.0 + self.prox_parameter / mu);
        a + norm(&[a, b]) + slip
    }

    /// Takes from the slope what the box holds back, and returns what that adds to the depth.
    fn lean_on_bounds(&self, slope: &mut [f64]) -> f64 {
        let ([lower, upper], mu) = (&self.bounds, self.mu());
        let mut depth = 0.0;
        for (((slope, x), lower), upper) in
            slope.iter_mut().zip(&self.base().x).zip(lower).zip(upper)
        {
            let room = if *slope > 0.0 { x - lower } else { upper - x };
            if slope.abs() > mu * room {
                depth += (slope.abs() - mu * room) * room;
                *slope = (mu * room).copysign(*slope);
            }
        }
        depth * (1.0 + slope.len() as f64 * f64::EPSILON)
    }
}
