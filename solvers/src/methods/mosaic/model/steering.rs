//! The proposal under constraints, and the weights of the penalty function that go with it.
//!
//! R. H. Byrd, J. Nocedal and R. A. Waltz, Steering exact penalty methods for nonlinear programming,
//! Optim. Methods Softw. 23 (2008) 197-213.

use proxhost_bundle::{Sample, Side};
use proxhost_plugin_api::{Constraints, Oracle};
use proxhost_vector::{distance, dot_with_difference, norm};

use super::constraints::ConstraintCut;
use super::{Halfspace, Model, Proposal};

/// A weight is at least this many times its multiplier.
const SAFETY: f64 = 1.5;
/// Its term's slope is at least this share of F's.
const LIGHTEST: f64 = 1e-3;
/// What is left of a weight after a serious step, unless those two hold it.
const DECAY: f64 = 0.5;
/// The factor on a weight that its multiplier has reached.
const GROWTH: f64 = 4.0;
const MOST_ROUNDS: usize = 30;
/// Under weights this many times as large, a step all but ignores f.
const OVERWHELMING: f64 = 1e6;
/// Where the cuts are inconsistent, a step gains this share of the feasibility that it could.
const SHARE: f64 = 0.5;
/// The rows' weight, as a multiple of all the other slopes.
const ROW_WEIGHT: f64 = 1e9;

pub struct Steered {
    pub proposal: Proposal,
    /// Whether no step meets the cuts of the constraints.
    pub is_inconsistent: bool,
}

impl Model {
    /// Raises the weights until the step meets the constraints' cuts, or is as long as `reach`.
    pub fn steer(
        &mut self,
        oracle: &Oracle,
        center: &Sample,
        mu: f64,
        reach: f64,
    ) -> Option<Steered> {
        let constraints = oracle.constraints()?;
        let slope = norm(&center.slope(oracle));
        for (it, cut) in self.constraints.iter_mut().zip(center.constraints()) {
            let least = LIGHTEST * slope / norm(&cut.gradient);
            let least = [least, LIGHTEST * slope, 1.0].into_iter().find(|it| it.is_normal())?;
            it.weight = if it.weight > 0.0 { it.weight.max(least) } else { least / LIGHTEST };
            it.aim_inside(cut, constraints.feasibility, oracle.prox_parameter() > 0.0);
            it.allow_for_rounding(cut, constraints.feasibility);
        }
        let at_center = self.shortfall(center, &center.x);
        let (mut goal, mut proposal) = (None, self.solve(oracle, center, mu, 1.0)?);
        for round in 0..MOST_ROUNDS {
            let shortfall = self.shortfall(center, &proposal.x);
            let is_far = distance(&proposal.x, &center.x) >= reach && shortfall < at_center;
            if shortfall <= goal.unwrap_or(0.0) || is_far || !self.raise_weights() {
                break;
            }
            if round == 1 {
                let boldest = self.solve(oracle, center, mu, OVERWHELMING)?;
                let least = self.shortfall(center, &boldest.x).min(at_center);
                let is_met = least <= at_center / OVERWHELMING.sqrt();
                goal = (!is_met).then_some(at_center - SHARE * (at_center - least));
            }
            proposal = self.solve(oracle, center, mu, 1.0)?;
        }
        for (it, cut) in self.constraints.iter_mut().zip(center.constraints()) {
            if !it.is_saturated() {
                it.weight = it.weight.max(SAFETY * it.multiplier.abs());
            }
            proposal.predicted += it.weight * it.excess(cut.value);
        }
        proposal.predicted += self.bundle.halfspace_error() + self.credit_for_rows();
        Some(Steered { proposal, is_inconsistent: goal.is_some() })
    }

    /// After a serious step.
    pub fn relax_weights(&mut self) {
        for it in &mut self.constraints {
            it.weight = (DECAY * it.weight).max(it.weight.min(SAFETY * it.multiplier.abs()));
        }
    }

    /// What the last proposal pays to undo the rounding that has left the center outside a row.
    pub fn credit_for_rows(&self) -> f64 {
        let rooms = self.halfspaces().zip(self.bundle.rooms());
        let rows = rooms.filter(|((it, _), _)| it.side().is_some());
        rows.map(|((_, multiplier), room)| multiplier * (-room).max(0.0)).sum()
    }

    fn raise_weights(&mut self) -> bool {
        let saturated = self.constraints.iter_mut().filter(|it| it.is_saturated());
        saturated.map(|it| it.weight *= GROWTH).count() > 0
    }

    /// The sum of the distances by which `x` misses each constraint's cuts, beyond rounding.
    fn shortfall(&self, center: &Sample, x: &[f64]) -> f64 {
        let mut misses = vec![0.0_f64; self.constraints.len()];
        for it in self.halfspaces.iter().filter_map(Halfspace::cut) {
            let (normal, i) = (&it.cut.point.gradient, it.constraint);
            let miss = dot_with_difference(normal, x, &center.x) - self.room(it, center);
            let miss = miss - 4.0 * center.constraints()[i].rounding();
            let length = Some(norm(normal)).filter(|length| length.is_normal());
            misses[i] = misses[i].max(miss / length.unwrap_or(1.0));
        }
        misses.iter().sum()
    }

    fn room(&self, it: &ConstraintCut, center: &Sample) -> f64 {
        let (constraint, value) =
            (&self.constraints[it.constraint], center.constraints()[it.constraint].value);
        if constraint.is_equality {
            -it.sign * value + constraint.slack
        } else {
            it.cut.depth - value - constraint.margin
        }
    }

    /// The proposal under `factor` times the weights, with every row that it would cross.
    fn solve(
        &mut self,
        oracle: &Oracle,
        center: &Sample,
        mu: f64,
        factor: f64,
    ) -> Option<Proposal> {
        let constraints = oracle.constraints()?;
        let mut slopes = norm(&center.slope(oracle)) + mu * norm(&center.x) * f64::EPSILON;
        for (i, (it, cut)) in self.constraints.iter().zip(center.constraints()).enumerate() {
            self.bundle.parts_mut().1.set_penalty(i, factor * it.weight);
            slopes += factor * it.weight * norm(&cut.gradient);
        }
        let row_weight = (ROW_WEIGHT * slopes).max(f64::MIN_POSITIVE);
        self.bundle.parts_mut().1.set_penalty(self.constraints.len(), row_weight);
        let mut least_room = f64::NEG_INFINITY;
        loop {
            self.set_rooms(constraints, center, least_room);
            let proposal = self.propose(center, center.pull(oracle), mu)?;
            let rows = self.halfspaces().filter(|(it, _)| it.side().is_some());
            if rows.map(|it| it.1).sum::<f64>() > 0.5 * row_weight && least_room < 0.0 {
                // The rows are consistent only within the tolerance, which the center meets.
                least_room = 0.0;
                continue;
            }
            let known = self.halfspaces.iter().filter_map(Halfspace::side);
            let crossed = Side::crossed(constraints, &proposal.x, known);
            if crossed.is_empty() {
                self.note_multipliers();
                return Some(proposal);
            }
            for side in crossed {
                let normal = side.normal(constraints, center.x.len());
                self.push_halfspace(Halfspace::Row { side, normal });
            }
        }
    }

    fn set_rooms(&mut self, constraints: &Constraints, center: &Sample, least_of_row: f64) {
        for k in 0..self.halfspaces.len() {
            self.bundle.parts_mut().1.rooms_mut()[k] = match &self.halfspaces[k] {
                Halfspace::Cut(it) => self.room(it, center),
                Halfspace::Row { side, .. } => {
                    let room =
                        side.room(constraints, &center.x) + side.slack(constraints, &center.x);
                    room.max(least_of_row)
                }
            };
        }
    }

    fn note_multipliers(&mut self) {
        self.constraints.iter_mut().for_each(|it| (it.multiplier, it.active) = (0.0, 0));
        for (halfspace, &multiplier) in
            self.halfspaces.iter().zip(self.bundle.halfspace_multipliers())
        {
            if let Some(it) = halfspace.cut().filter(|_| multiplier > 0.0) {
                self.constraints[it.constraint].multiplier += it.sign * multiplier;
                self.constraints[it.constraint].active += 1;
            }
        }
    }
}
