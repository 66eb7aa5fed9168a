//! Constraints on the step d, of the form `normal'd <= room`.
//!
//! Each belongs to a penalty, which adds to the step's objective its weight times the largest excess
//! among its halfspaces. In the dual their multipliers then sum to at most that weight, so a
//! subproblem has a solution even if the halfspaces have no point in common.

use super::BoxQp;

/// Each change of the masks factorises anew, which among more halfspaces than this costs more than a
/// column for each bound does. Beyond that dimension, such columns would take too much memory.
const MOST_UNDER_MASKS: usize = 40;
const MOST_DIMENSIONS: usize = 3000;

impl BoxQp {
    /// Sets the positive weight of a penalty, which is 1 at first.
    pub fn set_penalty(&mut self, penalty: usize, weight: f64) {
        self.qp.set_total(1 + penalty, weight);
    }

    /// Adds a last halfspace, with no room yet.
    pub fn push_halfspace(&mut self, penalty: usize, normal: &[f64]) {
        self.insert(self.first_column(), normal, 1 + penalty);
        self.rooms.push(0.0);
        if self.rooms.len() > MOST_UNDER_MASKS && self.aggregate.len() <= MOST_DIMENSIONS {
            self.unmask();
        }
    }

    /// Makes a column of each bound.
    fn unmask(&mut self) {
        let Some(masks) = self.masks.take() else { return };
        for (place, column) in masks.columns.iter().enumerate() {
            self.qp.column_mut(place).copy_from_slice(column);
        }
        self.add_normals();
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
