//! Linear rows as halfspaces. A subproblem takes one in only once a step has crossed it.

use proxhost_plugin_api::{Constraints, Row};
use proxhost_vector::norm;

/// One side of a linear row, with a normal of length 1.
#[derive(Clone, Copy, Debug)]
pub struct Side {
    /// The row's number.
    pub row: usize,
    /// The normal is the row times this, which is positive for the upper side.
    pub factor: f64,
}

impl Side {
    fn new(number: usize, row: Row, sign: f64) -> Self {
        let length = Some(norm(row.entries)).filter(|length| length.is_normal());
        Self { row: number, factor: sign / length.unwrap_or(1.0) }
    }

    /// The sides that leave `x` no more than this room.
    pub fn within(constraints: &Constraints, x: &[f64], room: f64) -> Vec<Self> {
        let rows = constraints.rows().enumerate();
        let sides =
            rows.flat_map(|(number, row)| [1.0, -1.0].map(|sign| Self::new(number, row, sign)));
        sides.filter(|side| side.room(constraints, x) <= room).collect()
    }

    /// The sides that `x` is beyond by more than rounding, but for those that are `known`.
    pub fn crossed(
        constraints: &Constraints,
        x: &[f64],
        known: impl IntoIterator<Item = Self>,
    ) -> Vec<Self> {
        let mut is_known = vec![[false; 2]; constraints.rows().count()];
        known.into_iter().for_each(|it| is_known[it.row][usize::from(it.factor > 0.0)] = true);
        let crossed = |(number, row): (usize, Row)| {
            let residual = row.residual(x);
            let side = Self { row: number, factor: residual.signum() };
            let is_new = residual != 0.0 && !is_known[number][usize::from(residual > 0.0)];
            let is_crossed = is_new && residual.abs() > side.slack(constraints, x);
            is_crossed.then(|| Self::new(number, row, side.factor))
        };
        constraints.rows().enumerate().filter_map(crossed).collect()
    }

    fn of(self, constraints: &Constraints) -> Option<(Row<'_>, f64)> {
        let row = constraints.linear.as_ref()?.row(self.row);
        Some((row, if self.factor > 0.0 { row.upper } else { row.lower }))
    }

    /// It points out of the halfspace.
    pub fn normal(self, constraints: &Constraints, dimension: usize) -> Vec<f64> {
        let mut normal = vec![0.0; dimension];
        self.of(constraints).iter().for_each(|(row, _)| row.add_to(self.factor, &mut normal));
        normal
    }

    /// Of that normal.
    pub fn length(self, constraints: &Constraints) -> f64 {
        self.of(constraints).map_or(0.0, |(row, _)| self.factor.abs() * norm(row.entries))
    }

    /// The row's bound on this side.
    pub fn level(self, constraints: &Constraints) -> f64 {
        self.of(constraints).map_or(0.0, |(_, level)| level)
    }

    /// How far inside `x` is.
    pub fn room(self, constraints: &Constraints, x: &[f64]) -> f64 {
        self.of(constraints).map_or(0.0, |(row, level)| self.factor * (level - row.product(x)))
    }

    /// How far outside a step may end, so that rounding can't make redundant rows inconsistent.
    pub fn slack(self, constraints: &Constraints, x: &[f64]) -> f64 {
        let Some((row, level)) = self.of(constraints) else { return 0.0 };
        let terms = row.columns.iter().zip(row.entries).map(|(&j, entry)| (entry * x[j]).abs());
        let rounding = 2.0 * f64::EPSILON * terms.sum::<f64>();
        // Where rounding alone would make a point infeasible, an inequality is kept from inside.
        let spare = 0.25 * constraints.feasibility * level.abs().max(1.0);
        let least = if row.lower < row.upper { f64::NEG_INFINITY } else { 0.0 };
        self.factor.abs() * rounding.min(spare - rounding).max(least)
    }
}
