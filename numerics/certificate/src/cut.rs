//! What lies below f: `value + slope'(z - x) - (rho/2) |z - x|^2`, which is affine if f is convex.

use std::collections::BTreeMap;
use std::sync::Arc;

use proxhost_vector::{axpy, distance, linear_change, norm, weighted_size};

/// The solution of the subproblem behind f, or of that behind each of its parts.
pub type Primal = Vec<Vec<f64>>;

/// An answer of the oracle, or an aggregate: a convex combination of answers.
#[derive(Clone, Debug)]
pub struct Cut {
    pub x: Vec<f64>,
    pub value: f64,
    pub slope: Vec<f64>,
    /// For each entry of an aggregate's slope, the sum of its terms' sizes.
    pub terms: Option<Vec<f64>>,
    /// The size of the terms behind the value, and behind the slope. They set the oracle's rounding.
    pub size: f64,
    pub steepness: f64,
    /// The share of its terms by which aggregation may have put the slope off.
    pub blur: f64,
    /// The weight of each call in it. An answer of an earlier run is no call.
    pub calls: Vec<(Option<usize>, f64)>,
    /// The primal solutions of those calls, with their weights.
    pub primals: Vec<(Arc<Primal>, f64)>,
    /// Of the constraints in it, by their numbers, and whether any of those has a float's precision.
    pub multipliers: Vec<(usize, f64)>,
    pub is_single: bool,
    /// As last seen from the lowest point: the most that it may lie below f there, and how far it is
    /// lowered for passing above f.
    pub error: f64,
    pub downshift: f64,
}

/// A cut as seen from another point.
pub struct View {
    /// The linearisation error there, and the most that this arithmetic is off.
    pub error: f64,
    pub rounding: f64,
    /// The size of its terms there.
    pub size: f64,
}

impl Cut {
    /// Beyond this, sums come close to overflow.
    pub const HUGE: f64 = 1e280;

    pub fn new(x: &[f64], value: f64, slope: &[f64], call: Option<usize>) -> Option<Self> {
        let (size, steepness) = (value.abs() + weighted_size(slope, x), norm(slope));
        (size < Self::HUGE && steepness * steepness < Self::HUGE).then(|| Self {
            x: x.to_vec(),
            value,
            slope: slope.to_vec(),
            terms: None,
            size,
            steepness,
            blur: 0.0,
            calls: vec![(call, 1.0)],
            primals: Vec::new(),
            multipliers: Vec::new(),
            is_single: false,
            error: 0.0,
            downshift: 0.0,
        })
    }

    /// The answer of minus the function.
    pub fn negated(&self) -> Self {
        let slope = self.slope.iter().map(|entry| -entry).collect();
        Self { value: -self.value, slope, ..self.clone() }
    }

    /// Adds to an aggregate a multiple of a constraint's cut, which at its point is at least `least`.
    pub fn add_multiple(&mut self, weight: f64, cut: &Self, least: f64) {
        let rounding = 2.0 * f64::EPSILON * (weight * least).abs();
        self.value = (self.value + weight * least - rounding).next_down();
        self.steepness += weight * cut.steepness;
        self.blur += f64::EPSILON;
        axpy(weight, &cut.slope, &mut self.slope);
        let terms = self.terms.iter_mut().flatten().zip(&cut.slope);
        terms.for_each(|(sum, term)| *sum += weight * term.abs());
    }

    /// Whether `value` is f at `x`, and not just below it.
    pub fn touches(&self) -> bool {
        self.terms.is_none()
    }

    /// Up to their signs, the sizes of the terms behind each entry of the slope.
    pub fn terms(&self) -> &[f64] {
        self.terms.as_ref().unwrap_or(&self.slope)
    }

    /// The worst relative error of a sum over the coordinates, which runs in eight lanes, and then
    /// over this many cuts.
    pub fn arithmetic(&self, cuts: usize) -> f64 {
        (self.x.len() / 8 + cuts + 16) as f64 * f64::EPSILON
    }

    /// From `x`, where f has this value.
    pub fn view(&self, x: &[f64], value: f64, rho: f64) -> View {
        let bend = if rho > 0.0 { 0.5 * rho * distance(x, &self.x).powi(2) } else { 0.0 };
        let (change, span) = linear_change(&self.slope, self.terms(), x, &self.x);
        let rise = value - self.value;
        View {
            error: rise - change + bend,
            rounding: self.arithmetic(0) * (rise.abs() + span + bend) + self.blur * span,
            size: self.size + span,
        }
    }

    /// The cuts' mean under `weights`, stated about `base` and lowered by its own rounding.
    pub fn aggregate(cuts: &[Self], weights: &[f64], base: &Self, rho: f64) -> Self {
        let weighted = || cuts.iter().zip(weights).filter(|(_, weight)| **weight > 0.0);
        let total: f64 = weighted().map(|(_, weight)| weight).sum();
        let arithmetic = base.arithmetic(2 * weighted().count());
        let (mut slope, mut terms) = (vec![0.0; base.x.len()], vec![0.0; base.x.len()]);
        let (mut error, mut size, mut steepness, mut blur) = (0.0, 0.0, 0.0, 0.0);
        let (mut calls, mut primals) = (BTreeMap::new(), Vec::new());
        for (cut, weight) in weighted() {
            let (weight, view) = (weight / total, cut.view(&base.x, base.value, rho));
            error += weight * (view.error + view.rounding + arithmetic * view.error.abs());
            size += weight * view.size;
            steepness += weight * cut.steepness;
            blur = cut.blur.max(blur);
            axpy(weight, &cut.slope, &mut slope);
            terms.iter_mut().zip(cut.terms()).for_each(|(sum, term)| *sum += weight * term.abs());
            if rho > 0.0 {
                steepness += weight * rho * distance(&cut.x, &base.x);
                for (i, (from, to)) in cut.x.iter().zip(&base.x).enumerate() {
                    slope[i] += weight * rho * (from - to);
                    terms[i] += weight * rho * (from - to).abs();
                }
            }
            primals.extend(cut.primals.iter().map(|(it, part)| (Arc::clone(it), weight * part)));
            for &(call, part) in &cut.calls {
                *calls.entry(call).or_insert(0.0) += weight * part;
            }
        }
        Self {
            x: base.x.clone(),
            value: (base.value - error).next_down(),
            slope,
            terms: Some(terms),
            size,
            steepness,
            blur: blur + arithmetic,
            calls: calls.into_iter().collect(),
            primals,
            multipliers: Vec::new(),
            is_single: weighted().any(|(cut, _)| cut.is_single),
            error,
            downshift: 0.0,
        }
    }
}
