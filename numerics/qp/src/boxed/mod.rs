//! The programme of a step that must stay in a box, and pays for leaving some halfspaces.

mod halfspaces;

use std::iter;

use proxhost_vector::{axpy, dot};

use crate::bound::Bound;
use crate::masks::Masks;
use crate::{Error, SimplexQp, Status};

/// Up to this dimension each bound is a column. Beyond it those columns cost more than masks do.
const MOST_DIMENSIONS_FOR_NORMALS: usize = 400;
/// Beyond this a bound is too far to matter, and sums would overflow.
const FARTHEST: f64 = 1e290;

/// Where a step starts, and how it follows from the aggregate: it is `-(aggregate + shift) / weight`.
#[derive(Clone, Copy, Debug)]
pub struct Subproblem<'a> {
    /// A point in the box.
    pub x: &'a [f64],
    /// At zero, every bound counts as touching `x`.
    pub weight: f64,
    /// `None` is zero.
    pub shift: Option<&'a [f64]>,
}

impl Subproblem<'_> {
    /// For a programme without bounds.
    pub const FREE: Self = Self { x: &[], weight: 1.0, shift: None };
}

/// A [`SimplexQp`] whose aggregate also has a nonnegative multiple of each bound's
/// normal. Without bounds it does the same arithmetic as that.
///
/// A. Frangioni, Comput. Oper. Res. 23 (1996) 1099-1118.
#[derive(Clone, Debug)]
pub struct BoxQp {
    /// Any normals of bounds, a zero for each penalty, the normals of halfspaces, and the columns.
    qp: SimplexQp,
    normals: usize,
    penalties: usize,
    /// Of each halfspace.
    rooms: Vec<f64>,
    masks: Option<Masks>,
    bounds: Vec<Bound>,
    bound_multipliers: Vec<f64>,
    aggregate: Vec<f64>,
    is_reshaped: bool,
}

impl BoxQp {
    /// A programme with no columns yet. The bounds may be infinite, or both empty.
    pub fn new(dimension: usize, lower: &[f64], upper: &[f64]) -> Self {
        Self::with_penalties(dimension, lower, upper, 0)
    }

    /// The same, for [halfspaces](Self::push_halfspace) under so many penalties.
    pub fn with_penalties(dimension: usize, lower: &[f64], upper: &[f64], count: usize) -> Self {
        let sides = [(-1.0, lower), (1.0, upper)].into_iter().flat_map(|(sign, levels)| {
            levels.iter().enumerate().map(move |(coordinate, &level)| Bound {
                coordinate,
                sign,
                level,
            })
        });
        let bounds: Vec<Bound> = sides.filter(|bound| bound.level.is_finite()).collect();
        let is_masked = !bounds.is_empty() && dimension > MOST_DIMENSIONS_FOR_NORMALS;
        let mut boxed = Self {
            qp: SimplexQp::over_simplices(dimension, 1 + count),
            penalties: count,
            rooms: Vec::new(),
            normals: 0,
            masks: is_masked.then(|| Masks::new(dimension)),
            bound_multipliers: vec![0.0; bounds.len()],
            aggregate: vec![0.0; dimension],
            bounds,
            is_reshaped: false,
        };
        if !is_masked {
            boxed.add_normals();
        }
        (0..count).for_each(|k| boxed.insert(k, &vec![0.0; dimension], 1 + k));
        boxed
    }

    fn add_normals(&mut self) {
        let zero = vec![0.0; self.aggregate.len()];
        self.normals = self.bounds.len();
        (0..self.normals).for_each(|k| self.qp.insert(k, &zero, None));
        self.restore_normals();
    }

    /// Column `j`.
    pub fn column(&self, j: usize) -> &[f64] {
        self.entries(self.first_column() + j)
    }

    /// Column `j`, to change or replace.
    pub fn column_mut(&mut self, j: usize) -> &mut [f64] {
        self.entries_mut(self.first_column() + j)
    }

    /// Adds a last column, with no weight.
    pub fn push(&mut self, column: &[f64]) {
        self.insert(self.qp.len() - self.normals, column, 0);
    }

    /// Removes column `j` and its weight. The later ones move down.
    pub fn remove(&mut self, j: usize) {
        self.delete(self.first_column() + j);
    }

    /// This and the next few count places from after the normals of bounds.
    fn first_column(&self) -> usize {
        self.penalties + self.rooms.len()
    }

    fn entries(&self, place: usize) -> &[f64] {
        let masked = self.masks.as_ref().map(|masks| &masks.columns[place][..]);
        masked.unwrap_or_else(|| self.qp.column(self.normals + place))
    }

    fn entries_mut(&mut self, place: usize) -> &mut [f64] {
        match &mut self.masks {
            Some(masks) => &mut masks.columns[place],
            None => self.qp.column_mut(self.normals + place),
        }
    }

    fn insert(&mut self, place: usize, entries: &[f64], simplex: usize) {
        self.qp.insert(self.normals + place, entries, Some(simplex));
        self.masks.iter_mut().for_each(|masks| masks.insert(place, entries));
    }

    fn delete(&mut self, place: usize) {
        self.qp.remove(self.normals + place);
        self.masks.iter_mut().for_each(|masks| masks.remove(place));
    }

    fn all_weights(&self) -> &[f64] {
        self.masks.as_ref().map_or_else(|| &self.qp.weights()[self.normals..], |it| &it.weights)
    }

    /// Whether it allows a [change of coordinates](Self::reshape). A large box does not.
    pub fn can_reshape(&self) -> bool {
        self.masks.is_none()
    }

    /// Applies a linear map to every column and normal.
    ///
    /// # Panics
    /// Unless it [can](Self::can_reshape).
    pub fn reshape(&mut self, map: impl Fn(&mut [f64])) {
        assert!(self.can_reshape(), "masks need the original coordinates");
        (0..self.qp.len()).for_each(|j| map(self.qp.column_mut(j)));
        self.is_reshaped = true;
    }

    /// The same for the map `I + v u'`, at far less cost.
    pub fn shear(&mut self, u: &[f64], v: &[f64]) {
        assert!(self.can_reshape(), "masks need the original coordinates");
        self.qp.shear(u, v);
        self.is_reshaped = true;
    }

    /// Takes the bounds' normals back to the original coordinates. The rest are the caller's to restore.
    pub fn restore_normals(&mut self) {
        for (k, bound) in self.bounds[..self.normals].iter().enumerate() {
            let normal = self.qp.column_mut(k);
            normal.fill(0.0);
            normal[bound.coordinate] = bound.sign;
        }
        self.is_reshaped = false;
    }

    /// Solves the programme whose linear term is `linear(j)` for column `j`, plus that column's
    /// product with the shift.
    pub fn solve(
        &mut self,
        linear: impl Fn(usize) -> f64,
        at: Subproblem,
    ) -> Result<Status, Error> {
        if self.bounds.is_empty() && at.shift.is_none() && self.penalties == 0 {
            return self.qp.solve(linear);
        }
        let along_shift = |column: &[f64]| at.shift.map(|shift| dot(column, shift));
        let rooms = self.bounds.iter().enumerate().map(|(k, bound)| {
            let lean = match self.masks {
                Some(_) => at.shift.map(|shift| bound.sign * shift[bound.coordinate]),
                None => along_shift(self.qp.column(k)),
            };
            (at.weight * bound.room(at.x)).min(FARTHEST) + lean.unwrap_or(0.0)
        });
        let zeros = iter::repeat_n(0.0, self.penalties);
        let halfspaces = self.rooms.iter().map(|room| (at.weight * room).min(FARTHEST));
        let own = zeros.chain(halfspaces).chain((0..self.weights().len()).map(linear));
        let terms = own
            .enumerate()
            .map(|(place, term)| along_shift(self.entries(place)).map_or(term, |lean| term + lean));
        let all: Vec<f64> = rooms.chain(terms).collect();
        let (rooms, terms) = all.split_at(self.bounds.len());

        let status = match &mut self.masks {
            Some(masks) => {
                masks.solve(&mut self.qp, terms, &self.bounds, rooms, &mut self.aggregate)
            }
            None => self.qp.solve(|j| all[j]),
        }?;
        if self.masks.is_none() && !self.bounds.is_empty() {
            self.aggregate.copy_from_slice(self.qp.aggregate());
            self.bound_multipliers.copy_from_slice(&self.qp.weights()[..self.normals]);
        }
        if !self.is_reshaped {
            self.meet_bounds(rooms);
        }
        Ok(status)
    }

    /// Puts the aggregate exactly where the bounds hold it.
    fn meet_bounds(&mut self, rooms: &[f64]) {
        for ((bound, room), multiplier) in
            self.bounds.iter().zip(rooms).zip(&mut self.bound_multipliers)
        {
            let entry = &mut self.aggregate[bound.coordinate];
            let excess = -bound.sign * *entry - room;
            if self.masks.is_some() {
                *multiplier = excess.max(0.0);
            }
            if excess > 0.0 || *multiplier > 0.0 {
                *entry = -bound.sign * room;
            }
        }
    }

    /// The weight of each column in the latest solution.
    pub fn weights(&self) -> &[f64] {
        &self.all_weights()[self.first_column()..]
    }

    /// Takes from `vector` its part along the differences of the columns with weight, and along the
    /// normals of the active bounds.
    pub fn project_out(&self, vector: &mut [f64]) {
        self.qp.face.project_out(vector);
        if self.masks.is_some() {
            self.active_bounds().for_each(|(bound, _)| vector[bound.coordinate] = 0.0);
        }
    }

    /// The bounds that hold the latest solution, each with its multiplier.
    pub fn active_bounds(&self) -> impl Iterator<Item = (Bound, f64)> {
        let bounds = self.bounds.iter().copied().zip(self.bound_multipliers.iter().copied());
        bounds.filter(|(_, multiplier)| *multiplier > 0.0)
    }

    /// What the bounds add to the error of the aggregate at `x`.
    pub fn bound_error(&self, x: &[f64]) -> f64 {
        self.active_bounds().fold(0.0, |sum, (bound, multiplier)| sum + multiplier * bound.room(x))
    }

    /// The combination of the columns and the normals in the latest solution.
    pub fn aggregate(&self) -> &[f64] {
        if self.bounds.is_empty() { self.qp.aggregate() } else { &self.aggregate }
    }

    /// The same without the normals.
    pub fn aggregate_of_columns(&self) -> Vec<f64> {
        if self.bounds.is_empty() && self.penalties == 0 {
            self.aggregate().to_vec()
        } else {
            self.combine(self.weights())
        }
    }

    /// The columns combined under any `weights`.
    pub fn combine(&self, weights: &[f64]) -> Vec<f64> {
        let mut sum = vec![0.0; self.aggregate.len()];
        for (j, &weight) in weights.iter().enumerate().filter(|(_, weight)| **weight > 0.0) {
            axpy(weight, self.column(j), &mut sum);
        }
        sum
    }

    /// The mean of `value(j)` under the latest weights. It asks only for columns with weight.
    pub fn mean(&self, value: impl FnMut(usize) -> f64) -> f64 {
        crate::mean(self.weights(), value)
    }
}
