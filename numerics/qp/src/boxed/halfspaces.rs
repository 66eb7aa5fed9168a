//! Constraints on the step d, of the form `normal'd <= room`.
//!
//! Each belongs to a penalty, which adds to the step's objective its weight times the largest excess
//! among its halfspaces. In the dual their multipliers then sum to at most that weight, so a
//! subproblem has a solution even if the halfspaces have no point in common.

use super::BoxQp;

impl BoxQp {
    /// Sets the positive weight of a penalty, which is 1 at first.
    pub fn set_penalty(&mut self, penalty: usize, weight: f64) {
        self.qp.set_total(1 + penalty, weight);
    }

    /// Adds a last halfspace, with no room yet.
    pub fn push_halfspace(&mut self, penalty: usize, normal: &[f64]) {
        self.insert(self.first_column(), normal, 1 + penalty);
        self.rooms.push(0.0);
    }

    /// Removes halfspace `k`. The later ones move down.
    pub fn remove_halfspace(&mut self, k: usize) {
        self.rooms.remove(k);
        self.delete(self.penalties + k);
    }

    /// The normal of halfspace `k`, to change or replace.
    pub fn normal_mut(&mut self, k: usize) -> &mut [f64] {
        self.entries_mut(self.penalties + k)
    }

    /// Each halfspace's room, which is negative if it excludes the step's start.
    pub fn rooms(&self) -> &[f64] {
        &self.rooms
    }

    /// The same, to change.
    pub fn rooms_mut(&mut self) -> &mut [f64] {
        &mut self.rooms
    }

    /// Each halfspace's multiplier in the latest solution.
    pub fn halfspace_multipliers(&self) -> &[f64] {
        &self.all_weights()[self.penalties..self.first_column()]
    }

    /// What the halfspaces add to the error of the aggregate.
    pub fn halfspace_error(&self) -> f64 {
        crate::mean(self.halfspace_multipliers(), |k| self.rooms[k])
    }
}
