//! The columns that carry weight, and minimisation over the face of the simplex that they span.

use proxhost_vector::{difference, norm, scale};

use crate::Column;
use crate::factors::Factors;
use crate::kernels::{add_projection, combine, subtract_combination};

/// The rounding error in the aggregate, as a share of the magnitude of its terms.
const NOISE: f64 = 2.0 * f64::EPSILON;
/// A correction below this share of that magnitude leaves nothing for another to correct.
const SMALL_CORRECTION: f64 = 1e4 * f64::EPSILON;
const MAX_CORRECTIONS: usize = 4;
/// A weight that one step cancels to this share of itself has vanished.
const CANCELLED: f64 = 256.0 * f64::EPSILON;
/// Subtracting a vector this much longer than that magnitude swamps the columns.
const LONG_SHIFT: f64 = 32.0;
/// Each removal adds a little rounding to the factors, and a shear as much as this many.
const REMOVALS_PER_FACTORISATION: usize = 2000;
const REMOVALS_PER_SHEAR: usize = 50;

/// Affinely independent columns with weights that sum to 1.
///
/// The first member is the *anchor*, and the factors are those of the others' differences from it.
/// Unlike a row of ones under the columns, differences need no scale, and stay exact for columns
/// that nearly coincide. A ray is never the anchor, and enters the factors as it is.
#[derive(Clone, Debug)]
pub struct Face {
    members: Vec<usize>,
    weights: Vec<f64>,
    are_rays: Vec<bool>,
    aggregate: Vec<f64>,
    /// The weighted sum of the members' lengths, which sets the rounding error of the aggregate.
    magnitude: f64,
    factors: Factors,
    /// The objective's gradient along the face, in the basis Q. There the Hessian is the identity.
    gradient: Vec<f64>,
    /// The longest vector subtracted, and the removals, since the factors were made anew.
    longest_shift: f64,
    removals: usize,
    /// Scratch: a change of the weights, and a column split by the factors.
    direction: Vec<f64>,
    coordinates: Vec<f64>,
    remainder: Vec<f64>,
}

impl Face {
    pub fn new(dimension: usize) -> Self {
        Self {
            members: Vec::new(),
            weights: Vec::new(),
            are_rays: Vec::new(),
            aggregate: vec![0.0; dimension],
            magnitude: 0.0,
            factors: Factors::new(dimension),
            gradient: Vec::new(),
            longest_shift: 0.0,
            removals: 0,
            direction: Vec::new(),
            coordinates: Vec::new(),
            remainder: vec![0.0; dimension],
        }
    }

    pub fn members(&self) -> &[usize] {
        &self.members
    }

    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    pub fn aggregate(&self) -> &[f64] {
        &self.aggregate
    }

    /// Takes from `vector` its part along the face.
    pub fn project_out(&self, vector: &mut [f64]) {
        let mut coordinates = vec![0.0; self.gradient.len()];
        add_projection(self.factors.basis(), vector, &mut coordinates);
        subtract_combination(self.factors.basis(), &coordinates, vector);
    }

    pub fn clear(&mut self) {
        self.members.clear();
        self.weights.clear();
        self.are_rays.clear();
        self.gradient.clear();
        self.factors.clear();
        (self.longest_shift, self.removals) = (0.0, 0);
    }

    /// Follows the removal of a column from the list, which renumbers the later ones.
    pub fn forget(&mut self, column: usize) {
        if let Some(position) = self.members.iter().position(|&member| member == column) {
            self.remove(position);
        }
        self.members.iter_mut().filter(|member| **member > column).for_each(|member| *member -= 1);
    }

    /// Follows a [shear](crate::SimplexQp::shear) of the columns.
    pub fn shear(&mut self, u: &[f64], v: &[f64]) {
        self.factors.shear(u, v);
        self.removals += REMOVALS_PER_SHEAR;
    }

    /// Factorises anew, with the shortest member as anchor and without the dependent ones.
    pub fn refactorise(&mut self, columns: &[Column]) {
        let mut old: Vec<_> = self.members.drain(..).zip(self.weights.drain(..)).collect();
        old.sort_by(|a, b| {
            let (a, b) = (&columns[a.0], &columns[b.0]);
            a.is_ray.cmp(&b.is_ray).then(a.norm.total_cmp(&b.norm))
        });
        self.clear();
        for (column, weight) in old {
            self.try_append(columns, column, weight);
        }
    }

    /// Adds a column if it is independent of the members. If not, leaves its `coordinates`.
    pub fn try_append(&mut self, columns: &[Column], column: usize, weight: f64) -> bool {
        if self.members.is_empty() {
            self.longest_shift = columns[column].norm;
            self.enlist(columns, column, weight);
            return true;
        }
        let height = self.height(columns, column);
        height.map(|height| self.append(columns, column, weight, height, 0.0)).is_some()
    }

    /// The distance of a column from the members' affine hull, unless it lies in it.
    fn height(&mut self, columns: &[Column], column: usize) -> Option<f64> {
        let anchor = &columns[self.members[0]];
        if columns[column].is_ray {
            self.remainder.copy_from_slice(&columns[column].entries);
        } else {
            difference(&columns[column].entries, &anchor.entries, &mut self.remainder);
        }
        self.factors.split(&mut self.remainder, &mut self.coordinates)
    }

    fn append(&mut self, columns: &[Column], column: usize, weight: f64, height: f64, slope: f64) {
        self.factors.append(&self.coordinates, &self.remainder, height);
        self.gradient.push(slope);
        self.enlist(columns, column, weight);
    }

    fn enlist(&mut self, columns: &[Column], column: usize, weight: f64) {
        self.members.push(column);
        self.weights.push(weight);
        self.are_rays.push(columns[column].is_ray);
    }

    /// The position of the member that would be the next anchor.
    fn heir(&self) -> Option<usize> {
        (1..self.members.len()).find(|&position| !self.are_rays[position])
    }

    fn remove(&mut self, mut position: usize) {
        if position == 0 {
            let Some(heir) = self.heir() else { return self.clear() };
            let shift = self.factors.subtract_column(heir - 1, |later| !self.are_rays[later + 1]);
            self.longest_shift = self.longest_shift.max(shift);
            (self.members[0], self.weights[0]) = (self.members[heir], self.weights[heir]);
            position = heir;
        }
        self.members.remove(position);
        self.weights.remove(position);
        self.are_rays.remove(position);
        self.factors.remove(position - 1, &mut self.gradient);
        self.removals += 1;
    }

    /// From the minimum of this face, takes in a column with a negative slack and goes to the
    /// minimum of the new face. Declines, changing nothing, if the gain is only rounding.
    pub fn admit(&mut self, columns: &[Column], column: usize, slack: f64) -> bool {
        match self.height(columns, column) {
            Some(height) if -slack <= NOISE * self.magnitude * height => return false,
            Some(height) => {
                self.append(columns, column, 0.0, height, slack / height);
                while !self.descend() {}
            }
            None if self.exchange(columns, column) => {}
            None => return false,
        }
        self.minimise(columns);
        true
    }

    /// Shifts weight to a dependent column from the members that combine to it, until one of them
    /// has none. The aggregate stays, so only the linear term can gain; declines if it would not.
    fn exchange(&mut self, columns: &[Column], column: usize) -> bool {
        let mut weight = 0.0;
        loop {
            let total = if columns[column].is_ray { 0.0 } else { -1.0 };
            Self::aim(&self.factors, &self.are_rays, &self.coordinates, total, &mut self.direction);
            let linear = |j: usize| columns[j].linear_beside(&columns[self.members[0]]);
            let terms = self.members.iter().zip(&self.direction).map(|(&j, d)| d * linear(j));
            let (slope, size) = terms.fold((linear(column), 0.0), |(slope, size), term| {
                (slope + term, size + term.abs())
            });
            if weight == 0.0 && slope >= -NOISE * size {
                return false;
            }
            let Some((position, t)) = self.first_to_vanish(f64::INFINITY) else {
                return weight > 0.0;
            };
            self.advance(t);
            weight += t.max(f64::MIN_POSITIVE);
            if position == 0 && self.heir().is_none() {
                // The factors hold only rays, so they serve any anchor.
                (self.members[0], self.weights[0]) = (column, weight);
                (self.longest_shift, self.removals) = (columns[column].norm, 0);
                return true;
            }
            self.remove(position);
            if self.try_append(columns, column, weight) {
                return true;
            }
        }
    }

    /// Goes to the minimum over the members, dropping those whose weight vanishes on the way.
    ///
    /// Each round takes the gradient from the columns themselves, so it also corrects the rounding
    /// of the one before.
    pub fn minimise(&mut self, columns: &[Column]) {
        let mut corrections = 0;
        loop {
            self.measure(columns);
            if corrections == MAX_CORRECTIONS {
                return;
            }
            let correction = norm(&self.gradient);
            self.coordinates.clone_from(&self.gradient);
            if !self.descend() {
                while !self.descend() {}
                continue;
            }
            corrections += 1;
            if correction <= SMALL_CORRECTION * self.magnitude {
                // Summing the columns again would bring back the error that this step removes.
                subtract_combination(self.factors.basis(), &self.coordinates, &mut self.aggregate);
                return;
            }
        }
    }

    /// Computes the aggregate and the gradient at the present weights.
    fn measure(&mut self, columns: &[Column]) {
        self.normalise(columns);
        if self.longest_shift > LONG_SHIFT * self.magnitude
            || self.removals > REMOVALS_PER_FACTORISATION
        {
            self.refactorise(columns);
            self.normalise(columns);
        }
        combine(columns, &self.members, &self.weights, &mut self.aggregate);
        let anchor = &columns[self.members[0]];
        for (slope, &j) in self.gradient.iter_mut().zip(&self.members[1..]) {
            *slope = columns[j].linear_beside(anchor);
        }
        self.factors.solve_transposed(&mut self.gradient);
        add_projection(self.factors.basis(), &self.aggregate, &mut self.gradient);
    }

    fn normalise(&mut self, columns: &[Column]) {
        let total = sum_but_rays(&self.weights, &self.are_rays);
        let equal = 1.0 / self.are_rays.iter().filter(|is_ray| !**is_ray).count() as f64;
        self.magnitude = 0.0;
        for (weight, &j) in self.weights.iter_mut().zip(&self.members) {
            if !columns[j].is_ray {
                *weight = if total > 0.0 { *weight / total } else { equal };
            }
            self.magnitude += *weight * columns[j].norm;
        }
    }

    /// Heads for the minimum over the members' affine hull. Returns whether it got there; if not,
    /// a weight vanished first and its member has left.
    fn descend(&mut self) -> bool {
        if self.members.len() == 1 {
            return true;
        }
        Self::aim(&self.factors, &self.are_rays, &self.gradient, 0.0, &mut self.direction);
        let blocked = self.first_to_vanish(1.0 + CANCELLED);
        let t = blocked.map_or(1.0, |(_, t)| t.min(1.0));
        self.advance(t);
        scale(1.0 - t, &mut self.gradient);
        blocked.map(|(position, _)| self.remove(position)).is_none()
    }

    /// Finds the change of weights that sums to `total` and adds `-Q coordinates` to the
    /// combination of the differences.
    fn aim(
        factors: &Factors,
        are_rays: &[bool],
        coordinates: &[f64],
        total: f64,
        direction: &mut Vec<f64>,
    ) {
        direction.clear();
        direction.push(0.0);
        direction.extend(coordinates.iter().map(|coordinate| -coordinate));
        factors.solve(&mut direction[1..]);
        direction[0] = total - sum_but_rays(direction, are_rays);
    }

    /// The member whose weight first reaches zero along `direction`, and when, up to `limit`.
    fn first_to_vanish(&self, limit: f64) -> Option<(usize, f64)> {
        let moves = self.weights.iter().zip(&self.direction).enumerate();
        // An anchor among rays alone keeps its weight, unless another column is taking it.
        let is_anchor_fixed = self.direction[0] == 0.0 && self.heir().is_none();
        moves
            .skip(usize::from(is_anchor_fixed))
            .filter(|(_, (weight, change))| **change <= 0.0 && **weight <= -limit * **change)
            .map(|(position, (weight, change))| (position, (weight / -change).max(0.0)))
            .min_by(|a, b| a.1.total_cmp(&b.1))
    }

    fn advance(&mut self, t: f64) {
        for (weight, change) in self.weights.iter_mut().zip(&self.direction) {
            *weight = (*weight + t * change).max(0.0);
        }
    }
}

fn sum_but_rays(terms: &[f64], are_rays: &[bool]) -> f64 {
    terms.iter().zip(are_rays).filter(|(_, is_ray)| !**is_ray).map(|(term, _)| term).sum()
}
