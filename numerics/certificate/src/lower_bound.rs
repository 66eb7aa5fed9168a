//! The lower bound on min F: the least value of an aggregate over the box.
//!
//! Along a coordinate that is free to run away, that is finite only if the aggregate has no slope.
//! The one assumption is that a slope which cancels to the rounding of *its own* terms truly cancels.
//! The bound is then exact for subgradients that differ by a rounding. A float's rounding is too
//! coarse for that, so there the box or the proximal term must hold every slope.

use proxhost_qp::{BoxQp, Subproblem};

use crate::cut::Cut;
use crate::rounding::Rounding;
use crate::{Certificate, Unproved};

/// The units in the last place of its terms that a slope may have, and yet count as zero.
const CANCELLATION: f64 = 64.0;
/// A multiplier that falls to this share in the limit is taken to vanish.
const VANISHING: f64 = 1e-5;

impl Certificate {
    /// The highest lower bound on min F that the cuts give.
    pub fn lower_bound(&mut self) -> Result<f64, Unproved> {
        self.cuts().first().ok_or(Unproved::Overflow)?;
        self.level_point(f64::INFINITY);
        self.known_lower_bound()
    }

    /// The highest that has come to light, without a search for a higher one.
    pub fn known_lower_bound(&self) -> Result<f64, Unproved> {
        self.objection()?;
        self.proof.as_ref().and_then(|proof| self.least_value(proof)).ok_or(Unproved::Open)
    }

    /// The least gap that is worth seeking, given the errors of f.
    pub fn resolution(&self) -> f64 {
        let sizes = self.cuts().get(self.lowest.0).into_iter().chain(&self.proof);
        2.0 * self.rounding.value_error(sizes.map(|cut| cut.size).fold(0.0, f64::max))
    }

    /// The lowest F less the known lower bound, which may be infinite.
    pub(crate) fn gap(&self) -> f64 {
        self.known_lower_bound().map_or(f64::INFINITY, |bound| self.lowest.1 - bound)
    }

    /// Keeps the aggregate if it raises the lower bound.
    pub(crate) fn offer(&mut self, weights: &[f64]) {
        self.offer_cut(self.aggregate(weights));
    }

    pub(crate) fn offer_cut(&mut self, aggregate: Cut) {
        let Some(bound) = self.least_value(&aggregate) else { return };
        if self.known_lower_bound().ok().is_none_or(|known| bound > known) {
            self.proof = Some(aggregate);
        }
    }

    /// Offers what the master's multipliers tend to as its weight vanishes, if the same cuts and
    /// bounds stay active: the solution of Kelley's linear programme. Each slope counts in units of
    /// its own terms, so that a large one can't hide the others.
    pub(crate) fn offer_limit(&mut self) {
        let bundle = self.master.bundle();
        let mut weights = self.master.multipliers();
        let mut is_free = vec![true; self.center.len()];
        bundle.active_bounds().for_each(|(bound, _)| is_free[bound.coordinate] = false);
        for _ in 0..3 {
            let Some(limit) = self.flattest(&weights, &is_free) else { return };
            self.offer(&limit);
            let vanishes = |j: usize| limit[j] < VANISHING * weights[j];
            if !(0..limit.len()).any(|j| limit[j] > 0.0 && vanishes(j)) {
                return;
            }
            weights = (0..limit.len()).map(|j| if vanishes(j) { 0.0 } else { limit[j] }).collect();
        }
    }

    /// Of the cuts with weight, the combination with the least slope along the free coordinates.
    fn flattest(&self, weights: &[f64], is_free: &[bool]) -> Option<Vec<f64>> {
        let (base, aggregate) = (self.base(), self.aggregate(weights));
        let pull = self.pull(self.prox_parameter, &base.x);
        let unit = |i: usize| aggregate.terms()[i] + pull[i].abs();
        let free: Vec<usize> = (0..pull.len()).filter(|&i| is_free[i] && unit(i) > 0.0).collect();
        let active: Vec<usize> = (0..weights.len()).filter(|&j| weights[j] > 0.0).collect();
        let (of_f, others) = active.split_at(active.partition_point(|&j| j < self.cuts().len()));
        let mut qp = BoxQp::with_penalties(free.len(), &[], &[], others.len().min(1));
        for cut in of_f.iter().map(|&j| &self.cuts()[j]) {
            let slope = |i: usize| cut.slope[i] + self.rho * (cut.x[i] - base.x[i]) + pull[i];
            qp.push(&free.iter().map(|&i| slope(i) / unit(i)).collect::<Vec<_>>());
        }
        for it in others.iter().map(|&j| &self.master.halfspaces()[j - self.cuts().len()]) {
            let normal = free.iter().map(|&i| it.scale() * it.cut.slope[i] / unit(i));
            qp.push_halfspace(0, &normal.collect::<Vec<_>>());
            qp.set_penalty(0, 4.0 * weights[self.cuts().len()..].iter().sum::<f64>());
        }
        qp.solve(|_| 0.0, Subproblem::FREE).ok()?;
        let mut flattest = vec![0.0; weights.len()];
        let found = qp.weights().iter().chain(qp.halfspace_multipliers());
        active.iter().zip(found).for_each(|(&j, &weight)| flattest[j] = weight);
        Some(flattest)
    }

    /// Of the cut with the proximal term, over the box.
    fn least_value(&self, cut: &Cut) -> Option<f64> {
        let doubt = self.slope_error(cut) + cut.blur;
        let mut fall = 0.0;
        for (i, pull) in self.pull(self.prox_parameter, &cut.x).into_iter().enumerate() {
            let (slope, terms) = (cut.slope[i] + pull, cut.terms()[i].abs() + pull.abs());
            let [below, above] = self.room(cut.x[i], i);
            let worst = f64::max(
                self.fall(doubt * terms + slope, below),
                self.fall(doubt * terms - slope, above),
            );
            let cancels = slope.abs() <= CANCELLATION * f64::EPSILON * terms;
            fall +=
                if cancels && !self.rounding.is_single() && !cut.is_single { 0.0 } else { worst };
        }
        let objective = self.objective(&cut.x, cut.value);
        let arithmetic = (cut.x.len() + 4) as f64 * f64::EPSILON * (objective - cut.value + fall);
        let bound = objective - fall - arithmetic - self.rounding.value_error(cut.size);
        bound.is_finite().then_some(bound)
    }

    /// The share of its terms by which the oracle may have put an aggregate's slope off.
    pub(crate) fn slope_error(&self, cut: &Cut) -> f64 {
        let of_constraints = self.evidence.iter().filter(|_| cut.is_single).map(|it| &it.rounding);
        of_constraints.map(Rounding::slope_error).fold(self.rounding.slope_error(), f64::max)
    }

    /// How far coordinate `i` may go down from `x`, and how far up.
    pub(crate) fn room(&self, x: f64, i: usize) -> [f64; 2] {
        self.bounds.as_ref().map_or([f64::INFINITY; 2], |it| [x - it.lower()[i], it.upper()[i] - x])
    }

    /// The largest `descent d - (mu/2) d^2` for d from 0 to `room`.
    fn fall(&self, descent: f64, room: f64) -> f64 {
        match descent / self.mu() {
            _ if descent <= 0.0 => 0.0,
            reach if reach <= room => 0.5 * descent * reach,
            _ => room * (descent - 0.5 * self.mu() * room),
        }
    }
}
