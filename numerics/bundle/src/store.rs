//! The store of cuts.

use std::ops::Deref;

use proxhost_plugin_api::{Bounds, Stop};
use proxhost_qp::{BoxQp, Subproblem};

/// Cuts in the order of their arrival. A method keeps a `C` of each, and has its own rules for which
/// stay.
///
/// Their slopes are the columns of a [`BoxQp`], so a subproblem starts from the last one's solution.
/// That solution is read through `Deref`, and its weights are the cuts' multipliers.
#[derive(Clone, Debug)]
pub struct Bundle<C> {
    qp: BoxQp,
    cuts: Vec<C>,
}

impl<C> Bundle<C> {
    /// With no cuts, for steps that must stay within `bounds`.
    pub fn new(dimension: usize, bounds: Option<&Bounds>) -> Self {
        Self::with_penalties(dimension, bounds, 0)
    }

    /// The same, for steps that pay so many [penalties](BoxQp::push_halfspace).
    pub fn with_penalties(dimension: usize, bounds: Option<&Bounds>, count: usize) -> Self {
        let (lower, upper) = bounds.map_or((&[][..], &[][..]), |it| (it.lower(), it.upper()));
        Self { qp: BoxQp::with_penalties(dimension, lower, upper, count), cuts: Vec::new() }
    }

    /// Every cut.
    pub fn cuts(&self) -> &[C] {
        &self.cuts
    }

    /// Every cut, to change, and the programme that has their slopes and multipliers.
    pub fn parts_mut(&mut self) -> (&mut [C], &mut BoxQp) {
        (&mut self.cuts, &mut self.qp)
    }

    /// The cuts that have a positive multiplier in the latest solution, each with that.
    pub fn active(&self) -> impl Iterator<Item = (&C, f64)> + Clone {
        self.cuts.iter().zip(self.qp.weights().iter().copied()).filter(|(_, weight)| *weight > 0.0)
    }

    /// Adds a last cut.
    pub fn push(&mut self, slope: &[f64], cut: C) {
        self.qp.push(slope);
        self.cuts.push(cut);
    }

    /// Removes cut `j`. The later ones move down.
    pub fn remove(&mut self, j: usize) -> C {
        self.qp.remove(j);
        self.cuts.remove(j)
    }

    /// Removes every cut whose number fails `keep`.
    pub fn retain(&mut self, keep: impl Fn(usize) -> bool) {
        (0..self.cuts.len()).rev().filter(|&j| !keep(j)).for_each(|j| drop(self.remove(j)));
    }

    /// The cuts' numbers by rising multiplier, and among equals by falling `error`.
    pub fn least_useful_first(&self, error: impl Fn(&C) -> f64) -> Vec<usize> {
        let (weights, mut order) = (self.weights(), Vec::from_iter(0..self.cuts.len()));
        let error = |j: usize| error(&self.cuts[j]);
        order.sort_by(|&a, &b| {
            weights[a].total_cmp(&weights[b]).then(error(b).total_cmp(&error(a)))
        });
        order
    }

    /// Finds the multipliers w that minimise `|sum of w_j g_j|^2 / 2 + sum of w_j cost_j`. With
    /// bounds their normals join the sum, so that the step stays within them.
    pub fn solve(&mut self, at: Subproblem, cost: impl Fn(&C) -> f64) -> Result<(), Stop> {
        // At the pivot limit the multipliers are still feasible, which is all that an aggregate needs.
        let solved = self.qp.solve(|j| cost(&self.cuts[j]), at);
        solved.map(drop).map_err(|error| Stop::gave_up(error.to_string()))
    }

    /// The mean of `measure` under the latest multipliers.
    pub fn mean(&self, measure: impl Fn(&C) -> f64) -> f64 {
        self.qp.mean(|j| measure(&self.cuts[j]))
    }
}

impl<C> Deref for Bundle<C> {
    type Target = BoxQp;

    fn deref(&self) -> &BoxQp {
        &self.qp
    }
}
