//! Bounds in many dimensions, at O(N) for each column.
//!
//! With their multipliers eliminated, the objective is a convex, piecewise quadratic function of the
//! weights. On one piece the same coordinates are held, and it is the plain programme with those
//! entries masked out of the columns. Newton's method goes from piece to piece.
//!
//! Masks need a diagonal metric, so under them `mosaic` learns only the metric's scale.

use proxhost_vector::{axpy, blend, dot};

use crate::bound::Bound;
use crate::{Error, SimplexQp, Status};

const MAX_ROUNDS: usize = 40;
const BISECTIONS: usize = 40;

#[derive(Clone, Debug)]
pub struct Masks {
    /// Whole, where the programme's own are masked.
    pub columns: Vec<Vec<f64>>,
    pub weights: Vec<f64>,
    /// For each coordinate, the end of its range that holds it.
    held: Vec<Option<u8>>,
}

impl Masks {
    pub fn new(dimension: usize) -> Self {
        Self { columns: Vec::new(), weights: Vec::new(), held: vec![None; dimension] }
    }

    pub fn insert(&mut self, j: usize, column: &[f64]) {
        self.columns.insert(j, column.to_vec());
        self.weights.insert(j, 0.0);
    }

    pub fn remove(&mut self, j: usize) {
        self.columns.remove(j);
        self.weights.remove(j);
    }

    /// Leaves in `sum` the combination of the columns, which the bounds have yet to cut back.
    pub fn solve(
        &mut self,
        qp: &mut SimplexQp,
        linear: &[f64],
        bounds: &[Bound],
        rooms: &[f64],
        sum: &mut [f64],
    ) -> Result<Status, Error> {
        let mut ranges = vec![[f64::NEG_INFINITY, f64::INFINITY]; sum.len()];
        for (bound, room) in bounds.iter().zip(rooms) {
            ranges[bound.coordinate][usize::from(bound.sign < 0.0)] = -bound.sign * room;
        }
        self.weights.fill(0.0);
        for round in 0..MAX_ROUNDS {
            let (status, target) = self.minimise_on_piece(qp, linear, &ranges)?;
            let rise = dot(linear, qp.weights()) - dot(linear, &self.weights);
            // The search is good to half the digits, which a penalty's weight would magnify.
            let is_solution = qp.face.totals.len() > 1 && holders(&target, &ranges) == self.held;
            let is_whole = round == 0 || is_solution;
            let t = if is_whole { 1.0 } else { best_share(rise, sum, &target, &ranges) };
            blend(1.0 - t, &mut self.weights, t, qp.weights());
            blend(1.0 - t, sum, t, &target);
            let held = holders(sum, &ranges);
            if held == self.held {
                return Ok(status);
            }
            self.held = held;
        }
        Ok(Status::PivotLimit)
    }

    /// Also gives the combination of the whole columns there.
    fn minimise_on_piece(
        &self,
        qp: &mut SimplexQp,
        linear: &[f64],
        ranges: &[[f64; 2]],
    ) -> Result<(Status, Vec<f64>), Error> {
        let free: Vec<f64> = self.held.iter().map(|held| f64::from(held.is_none())).collect();
        for (j, column) in self.columns.iter().enumerate() {
            let masked = || column.iter().zip(&free).map(|(entry, free)| entry * free);
            if !masked().eq(qp.column(j).iter().copied()) {
                qp.column_mut(j).iter_mut().zip(masked()).for_each(|(old, new)| *old = new);
            }
        }
        let limit = |(held, range): (&Option<u8>, &[f64; 2])| {
            held.map_or(0.0, |end| range[usize::from(end)])
        };
        let limits: Vec<f64> = self.held.iter().zip(ranges).map(limit).collect();
        let status = qp.solve(|j| linear[j] + dot(&self.columns[j], &limits))?;

        let mut sum = vec![0.0; ranges.len()];
        for (column, &weight) in self.columns.iter().zip(qp.weights()).filter(|it| *it.1 > 0.0) {
            axpy(weight, column, &mut sum);
        }
        // The programme's own aggregate has less rounding.
        for ((sum, free), held) in sum.iter_mut().zip(qp.aggregate()).zip(&self.held) {
            *sum = if held.is_some() { *sum } else { *free };
        }
        Ok((status, sum))
    }
}

fn holders(sum: &[f64], ranges: &[[f64; 2]]) -> Vec<Option<u8>> {
    sum.iter().zip(ranges).map(|(entry, range)| holder(*entry, *range)).collect()
}

fn holder(entry: f64, [least, greatest]: [f64; 2]) -> Option<u8> {
    if entry < least || least >= greatest { Some(0) } else { (entry > greatest).then_some(1) }
}

/// Just past the minimum on the way between two combinations, over which the linear term has `rise`.
fn best_share(rise: f64, from: &[f64], to: &[f64], ranges: &[[f64; 2]]) -> f64 {
    // Only the coordinates that meet or leave a bound on the way make the slope other than linear.
    let (mut first_slope, mut curvature, mut crossing) = (rise, 0.0, Vec::new());
    for ((&from, &to), &range) in from.iter().zip(to).zip(ranges) {
        match (holder(from, range), holder(to, range)) {
            (None, None) => {
                first_slope += from * (to - from);
                curvature += (to - from) * (to - from);
            }
            (Some(end), Some(same)) if end == same => {
                first_slope += range[usize::from(end)] * (to - from)
            }
            _ => crossing.push((from, to - from, range)),
        }
    }
    let slope = |t: f64| {
        crossing.iter().fold(
            first_slope + t * curvature,
            |slope, (from, way, [least, greatest])| {
                slope + (from + t * way).max(*least).min(*greatest) * way
            },
        )
    };
    if slope(1.0) <= 0.0 {
        return 1.0;
    }
    let (mut short, mut long) = (0.0, 1.0);
    for _ in 0..BISECTIONS {
        let middle = 0.5 * (short + long);
        *(if slope(middle) < 0.0 { &mut short } else { &mut long }) = middle;
    }
    long
}
