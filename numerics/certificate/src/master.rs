//! The master problem: a proximal step from the lowest point, on the model that the cuts make of F.

use std::mem;

use proxhost_bundle::Bundle;
use proxhost_plugin_api::Bounds;
use proxhost_qp::{BoxQp, Subproblem};
use proxhost_vector::{axpy, minus, norm};

use crate::Certificate;
use crate::constraints::{ConstraintCut, MOST_LEVERAGE};
use crate::cut::Cut;

/// Variables get new units once their typical slopes differ by this many binary digits, or are this
/// many from 1.
const MOST_SPREAD: i32 = 14;
const MOST_EXPONENT: i32 = 100;

/// The cuts, with their slopes in units in which the variables are alike.
#[derive(Clone, Debug)]
pub struct Master {
    bundle: Bundle<Cut>,
    halfspaces: Vec<ConstraintCut>,
    /// Powers of two, which are all 1 if F is strongly convex.
    units: Vec<f64>,
    /// The proximal weight of the latest level step.
    pub weight: Option<f64>,
}

/// A solution of the master problem.
pub struct Step {
    pub x: Vec<f64>,
    pub predicted_decrease: f64,
    /// In the master's units.
    pub length: f64,
    /// Whether the aggregate's slope is lost in the rounding of the programme.
    pub is_stationary: bool,
}

impl Master {
    pub fn new(dimension: usize, bounds: Option<&Bounds>, is_constrained: bool) -> Self {
        let bundle = Bundle::with_penalties(dimension, bounds, is_constrained.into());
        Self { bundle, halfspaces: Vec::new(), units: vec![1.0; dimension], weight: None }
    }

    pub fn halfspaces(&self) -> &[ConstraintCut] {
        &self.halfspaces
    }

    pub fn halfspaces_mut(&mut self) -> &mut [ConstraintCut] {
        &mut self.halfspaces
    }

    pub fn push_halfspace(&mut self, it: ConstraintCut) {
        let normal =
            it.cut.slope.iter().zip(&self.units).map(|(entry, unit)| it.scale() * entry / unit);
        self.bundle.parts_mut().1.push_halfspace(0, &normal.collect::<Vec<_>>());
        self.halfspaces.push(it);
    }

    pub fn retain_halfspaces(&mut self, keep: impl Fn(usize, &ConstraintCut) -> bool) {
        for k in (0..self.halfspaces.len()).rev() {
            if !keep(k, &self.halfspaces[k]) {
                self.halfspaces.remove(k);
                self.bundle.parts_mut().1.remove_halfspace(k);
            }
        }
    }

    /// Those of opposite halfspaces cancel, so a programme that starts from large ones keeps them.
    fn reset_halfspace_multipliers(&mut self) {
        let halfspaces = self.halfspaces.clone();
        self.retain_halfspaces(|_, _| false);
        halfspaces.into_iter().for_each(|it| self.push_halfspace(it));
    }

    pub fn set_room(&mut self, k: usize, room: f64) {
        self.bundle.parts_mut().1.rooms_mut()[k] = room;
    }

    /// Of the cuts and then of the halfspaces, in the latest solution.
    pub fn multipliers(&self) -> Vec<f64> {
        [self.bundle.weights(), self.bundle.halfspace_multipliers()].concat()
    }

    /// The distance between two points, in the master's units.
    pub fn length(&self, a: &[f64], b: &[f64]) -> f64 {
        norm(&self.in_units(&minus(a, b)))
    }

    pub fn cuts(&self) -> &[Cut] {
        self.bundle.cuts()
    }

    pub fn bundle(&self) -> &Bundle<Cut> {
        &self.bundle
    }

    pub fn remove(&mut self, j: usize) {
        self.bundle.remove(j);
    }

    /// The cuts' numbers by rising weight, and among equals by falling error.
    pub fn least_useful_first(&self, weights: &[f64]) -> Vec<usize> {
        let mut order = self.bundle.least_useful_first(|cut| cut.error);
        order.sort_by(|&a, &b| weights[a].total_cmp(&weights[b]));
        order
    }

    fn in_units(&self, x: &[f64]) -> Vec<f64> {
        x.iter().zip(&self.units).map(|(x, unit)| x * unit).collect()
    }

    /// Each variable's geometric mean slope, unless the present units will do.
    fn better_units(&self) -> Option<Vec<f64>> {
        let exponent = |number: f64| (number.to_bits() >> 52 & 0x7ff) as i32 - 1023;
        let mut sums = vec![(0, 0); self.units.len()];
        for cut in self.cuts().iter().filter(|cut| cut.touches()) {
            for ((sum, count), &slope) in sums.iter_mut().zip(&cut.slope) {
                *sum += if slope == 0.0 { 0 } else { exponent(slope) };
                *count += i32::from(slope != 0.0);
            }
        }
        let means: Vec<_> = sums.iter().map(|(sum, count)| sum.checked_div(*count)).collect();
        let offsets = means.iter().zip(&self.units);
        let offsets = offsets.filter_map(|(mean, unit)| Some((*mean)? - exponent(*unit)));
        let (least, most) = (offsets.clone().min()?, offsets.max()?);
        let unit = |mean: &Option<i32>| 2.0_f64.powi(mean.unwrap_or(0).max(-1000));
        (most - least > MOST_SPREAD || most.abs() > MOST_EXPONENT)
            .then(|| means.iter().map(unit).collect())
    }
}

impl Certificate {
    pub(crate) fn push(&mut self, cut: Cut) {
        let mut column = self.pull(self.rho, &cut.x);
        let entries = column.iter_mut().zip(&cut.slope).zip(&self.master.units);
        entries.for_each(|((entry, slope), unit)| *entry = (*entry + slope) / unit);
        self.master.bundle.push(&column, cut);
    }

    /// Readies the master problem for the present cuts and lowest point.
    pub(crate) fn prepare(&mut self) {
        if let Some(units) = (self.mu() == 0.0).then(|| self.master.better_units()).flatten() {
            let cuts = self.cuts().to_vec();
            (self.master.units, self.master.weight) = (units, None);
            let bounds = self.bounds.as_ref().and_then(|bounds| {
                let [lower, upper] = [bounds.lower(), bounds.upper()];
                Bounds::new(self.master.in_units(lower), self.master.in_units(upper)).ok()
            });
            let penalties = self.constraints.is_some().into();
            self.master.bundle =
                Bundle::with_penalties(self.center.len(), bounds.as_ref(), penalties);
            cuts.into_iter().for_each(|cut| self.push(cut));
            let halfspaces = mem::take(&mut self.master.halfspaces);
            halfspaces.into_iter().for_each(|it| self.master.push_halfspace(it));
        }
        self.measure();
    }

    /// Likewise, but in the present units.
    pub(crate) fn measure(&mut self) {
        self.measure_errors();
        self.measure_rooms(f64::NEG_INFINITY);
    }

    pub(crate) fn measure_errors(&mut self) {
        let base = self.base().clone();
        for cut in self.master.bundle.parts_mut().0 {
            (cut.error, cut.downshift) = self.rounding.measure(cut, &base, self.rho);
        }
    }

    /// The weight of the latest level step, or else none for a strongly convex F, or else one that
    /// suits the latest call's distance.
    pub(crate) fn usual_weight(&self) -> f64 {
        let first = || if self.mu() > 0.0 { 0.0 } else { self.first_weight() };
        self.master.weight.unwrap_or_else(first)
    }

    pub(crate) fn first_weight(&self) -> f64 {
        let mut offsets =
            self.cuts().iter().rev().map(|cut| self.master.length(&cut.x, &self.base().x));
        let length = offsets.find(|&length| length > 0.0).unwrap_or(1.0);
        let weight = norm(self.master.bundle.column(self.lowest.0)) / length;
        if weight.is_normal() { weight } else { 1.0 }
    }

    /// The cuts' multipliers in a step with this proximal weight. If there is no such step, the
    /// lowest point's cut has it all.
    pub(crate) fn multipliers(&mut self, weight: f64) -> Vec<f64> {
        self.prepare();
        self.multipliers_as_measured(weight)
    }

    pub(crate) fn multipliers_as_measured(&mut self, weight: f64) -> Vec<f64> {
        match self.step(weight) {
            Some(_) => self.master.multipliers(),
            None => (0..self.cuts().len()).map(|j| f64::from(j == self.lowest.0)).collect(),
        }
    }

    /// Minimises the [prepared](Self::prepare) model plus `(weight/2) |d|^2`.
    pub(crate) fn step(&mut self, weight: f64) -> Option<Step> {
        if self.constraints.is_none() {
            return self.step_within_halfspaces(weight);
        }
        let pull = norm(&self.pull(self.prox_parameter, &self.base().x));
        let steepest = self.cuts().iter().map(|cut| cut.steepness).fold(pull, f64::max);
        let most = MOST_LEVERAGE * Some(steepest).filter(|it| it.is_normal()).unwrap_or(1.0);
        self.master.bundle.parts_mut().1.set_penalty(0, most);
        let mut least_room = f64::NEG_INFINITY;
        loop {
            let step = self.step_within_halfspaces(weight)?;
            let is_saturated =
                self.master.bundle.halfspace_multipliers().iter().sum::<f64>() > 0.5 * most;
            if is_saturated && least_room < 0.0 {
                // The constraints are consistent only within the tolerance, which the point meets.
                least_room = 0.0;
                self.master.reset_halfspace_multipliers();
            } else if !self.add_crossed_rows(&step.x) {
                return Some(step);
            }
            self.measure_rooms(least_room);
        }
    }

    fn step_within_halfspaces(&mut self, weight: f64) -> Option<Step> {
        let (mu, mut x) = (self.mu(), self.base().x.clone());
        let (from, mut slope) = (self.master.in_units(&x), self.pull(mu, &x));
        let (bundle, curvature) = (&mut self.master.bundle, mu + weight);
        let at = Subproblem { x: &from, weight: curvature, shift: (mu > 0.0).then_some(&slope) };
        bundle.solve(at, |cut| (curvature * cut.error).min(Cut::HUGE)).ok()?;
        bundle.active().next()?;

        let terms = norm(&slope) + BoxQp::mean(bundle, |j| norm(bundle.column(j)));
        axpy(1.0, bundle.aggregate(), &mut slope);
        let (steepness, length) = (norm(&slope), norm(&slope) / curvature);
        let error =
            bundle.mean(|cut| cut.error) + bundle.bound_error(&from) + bundle.halfspace_error();
        let moves = x.iter_mut().zip(&slope).zip(&self.master.units);
        moves.for_each(|((x, slope), unit)| *x -= slope / curvature / unit);
        self.bounds.iter().for_each(|bounds| bounds.project(&mut x));
        Some(Step {
            x,
            predicted_decrease: error + steepness * length * (1.0 - 0.5 * mu / curvature),
            length,
            is_stationary: steepness <= 4.0 * f64::EPSILON * terms,
        })
    }
}
