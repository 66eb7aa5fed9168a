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

/// The place of an anchor that has yet to be chosen.
const VACANT: usize = usize::MAX;

/// Columns with weights that sum to each simplex's total.
///
/// The first members are the *anchors*, one for each simplex, and the factors are those of the others'
/// differences from their anchors, which are independent. Unlike rows of ones under the columns,
/// differences need no scale, and stay exact for columns that nearly coincide. A ray is in no simplex,
/// and enters the factors as it is.
#[derive(Clone, Debug)]
pub struct Face {
    pub totals: Vec<f64>,
    members: Vec<usize>,
    weights: Vec<f64>,
    simplices: Vec<Option<usize>>,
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
    pub fn new(dimension: usize, simplices: usize) -> Self {
        Self {
            totals: vec![1.0; simplices],
            members: vec![VACANT; simplices],
            weights: vec![0.0; simplices],
            simplices: (0..simplices).map(Some).collect(),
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

    /// Each member's column and weight.
    pub fn members(&self) -> impl Iterator<Item = (usize, f64)> {
        let members = self.members.iter().copied().zip(self.weights.iter().copied());
        members.filter(|(column, _)| *column != VACANT)
    }

    pub fn anchor(&self, simplex: usize) -> Option<usize> {
        Some(self.members[simplex]).filter(|column| *column != VACANT)
    }

    /// Its entry of e, less what its anchor gives up for it.
    pub fn linear_beside_anchor(&self, columns: &[Column], column: usize) -> f64 {
        let Column { linear, simplex, .. } = columns[column];
        simplex.map_or(linear, |simplex| linear - columns[self.members[simplex]].linear)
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
        let anchors = self.totals.len();
        self.members.truncate(anchors);
        self.weights.truncate(anchors);
        self.simplices.truncate(anchors);
        self.members.fill(VACANT);
        self.gradient.clear();
        self.factors.clear();
        (self.longest_shift, self.removals) = (0.0, 0);
    }

    /// Follows the removal of a column from the list, which renumbers the later ones.
    pub fn forget(&mut self, column: usize) {
        if let Some(position) = self.members.iter().position(|&member| member == column) {
            self.remove(position);
        }
        self.members_from(column).for_each(|member| *member -= 1);
    }

    /// Follows the insertion of a column.
    pub fn make_way(&mut self, column: usize) {
        self.members_from(column).for_each(|member| *member += 1);
    }

    fn members_from(&mut self, column: usize) -> impl Iterator<Item = &mut usize> {
        self.members.iter_mut().filter(move |member| (column..VACANT).contains(member))
    }

    /// Follows a [shear](crate::SimplexQp::shear) of the columns.
    pub fn shear(&mut self, u: &[f64], v: &[f64]) {
        self.factors.shear(u, v);
        self.removals += REMOVALS_PER_SHEAR;
    }

    /// Factorises anew, with the shortest members as anchors and without the dependent ones.
    pub fn refactorise(&mut self, columns: &[Column]) {
        let mut old: Vec<_> = self.members().collect();
        old.sort_by(|a, b| {
            let (a, b) = (&columns[a.0], &columns[b.0]);
            a.simplex.is_none().cmp(&b.simplex.is_none()).then(a.norm.total_cmp(&b.norm))
        });
        self.clear();
        for (column, weight) in old {
            self.try_append(columns, column, weight);
        }
    }

    /// Adds a column if it is independent of the members. If not, leaves its `coordinates`.
    pub fn try_append(&mut self, columns: &[Column], column: usize, weight: f64) -> bool {
        if let Some(simplex) = columns[column].simplex.filter(|it| self.anchor(*it).is_none()) {
            self.longest_shift = self.longest_shift.max(columns[column].norm);
            (self.members[simplex], self.weights[simplex]) = (column, weight);
            return true;
        }
        let height = self.height(columns, column);
        height.map(|height| self.append(columns, column, weight, height, 0.0)).is_some()
    }

    /// The distance of a column from the members' affine hull, unless it lies in it.
    fn height(&mut self, columns: &[Column], column: usize) -> Option<f64> {
        let entries = &columns[column].entries;
        match columns[column].simplex.map(|simplex| &columns[self.members[simplex]]) {
            Some(anchor) => difference(entries, &anchor.entries, &mut self.remainder),
            None => self.remainder.copy_from_slice(entries),
        }
        self.factors.split(&mut self.remainder, &mut self.coordinates)
    }

    fn append(&mut self, columns: &[Column], column: usize, weight: f64, height: f64, slope: f64) {
        self.factors.append(&self.coordinates, &self.remainder, height);
        self.gradient.push(slope);
        self.members.push(column);
        self.weights.push(weight);
        self.simplices.push(columns[column].simplex);
    }

    /// The position of the member that would be the simplex's next anchor.
    fn heir(&self, simplex: usize) -> Option<usize> {
        (self.totals.len()..self.members.len()).find(|&it| self.simplices[it] == Some(simplex))
    }

    fn is_lone_anchor(&self, position: usize) -> bool {
        position < self.totals.len() && self.heir(position).is_none()
    }

    fn remove(&mut self, mut position: usize) {
        let anchors = self.totals.len();
        if position < anchors {
            let Some(heir) = self.heir(position) else {
                // The factors serve any anchor, and other simplices' members are worth keeping.
                self.members[position] = VACANT;
                if anchors == 1 {
                    self.clear();
                }
                return;
            };
            let is_kin = |later: usize| self.simplices[anchors + later] == Some(position);
            let shift = self.factors.subtract_column(heir - anchors, is_kin);
            self.longest_shift = self.longest_shift.max(shift);
            self.members[position] = self.members[heir];
            self.weights[position] = self.weights[heir];
            position = heir;
        }
        self.members.remove(position);
        self.weights.remove(position);
        self.simplices.remove(position);
        self.factors.remove(position - anchors, &mut self.gradient);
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
            Self::aim(&self.factors, &self.simplices, &self.coordinates, &mut self.direction);
            columns[column].simplex.into_iter().for_each(|it| self.direction[it] -= 1.0);
            let linear = |j: usize| self.linear_beside_anchor(columns, j);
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
            if self.is_lone_anchor(position) {
                (self.members[position], self.weights[position]) = (column, weight);
                if self.totals.len() == 1 {
                    // The factors hold only rays.
                    (self.longest_shift, self.removals) = (columns[column].norm, 0);
                }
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
        for (k, &j) in self.members[self.totals.len()..].iter().enumerate() {
            self.gradient[k] = self.linear_beside_anchor(columns, j);
        }
        self.factors.solve_transposed(&mut self.gradient);
        add_projection(self.factors.basis(), &self.aggregate, &mut self.gradient);
    }

    fn normalise(&mut self, columns: &[Column]) {
        self.direction.clone_from(&self.weights);
        let sums = add_up(&mut self.direction, &self.simplices, self.totals.len());
        self.magnitude = 0.0;
        for (weight, &j) in self.weights.iter_mut().zip(&self.members) {
            if let Some(simplex) = columns[j].simplex {
                let equal = || {
                    1.0 / self.simplices.iter().filter(|it| **it == Some(simplex)).count() as f64
                };
                let share = if sums[simplex] > 0.0 { *weight / sums[simplex] } else { equal() };
                *weight = share * self.totals[simplex];
            }
            self.magnitude += *weight * columns[j].norm;
        }
    }

    /// Heads for the minimum over the members' affine hull. Returns whether it got there; if not,
    /// a weight vanished first and its member has left.
    fn descend(&mut self) -> bool {
        if self.members.len() == self.totals.len() {
            return true;
        }
        Self::aim(&self.factors, &self.simplices, &self.gradient, &mut self.direction);
        let blocked = self.first_to_vanish(1.0 + CANCELLED);
        let t = blocked.map_or(1.0, |(_, t)| t.min(1.0));
        self.advance(t);
        scale(1.0 - t, &mut self.gradient);
        blocked.map(|(position, _)| self.remove(position)).is_none()
    }

    /// Finds the change of weights that keeps each total, and adds `-Q coordinates` to the combination
    /// of the differences.
    fn aim(
        factors: &Factors,
        simplices: &[Option<usize>],
        coordinates: &[f64],
        direction: &mut Vec<f64>,
    ) {
        let anchors = simplices.len() - coordinates.len();
        direction.clear();
        direction.resize(anchors, 0.0);
        direction.extend(coordinates.iter().map(|coordinate| -coordinate));
        factors.solve(&mut direction[anchors..]);
        add_up(direction, simplices, anchors).iter_mut().for_each(|sum| *sum = 0.0 - *sum);
    }

    /// The member whose weight first reaches zero along `direction`, and when, up to `limit`.
    fn first_to_vanish(&self, limit: f64) -> Option<(usize, f64)> {
        let moves = self.weights.iter().zip(&self.direction).enumerate();
        moves
            .filter(|(_, (weight, change))| **change <= 0.0 && **weight <= -limit * **change)
            // A lone anchor keeps its weight, unless another column is taking it.
            .filter(|&(position, (_, change))| *change != 0.0 || !self.is_lone_anchor(position))
            .map(|(position, (weight, change))| (position, (weight / -change).max(0.0)))
            .min_by(|a, b| a.1.total_cmp(&b.1))
    }

    fn advance(&mut self, t: f64) {
        for (weight, change) in self.weights.iter_mut().zip(&self.direction) {
            *weight = (*weight + t * change).max(0.0);
        }
    }
}

/// Adds each member's term to its anchor's, and returns those sums.
fn add_up<'a>(terms: &'a mut [f64], simplices: &[Option<usize>], anchors: usize) -> &'a mut [f64] {
    let (sums, others) = terms.split_at_mut(anchors);
    for (term, simplex) in others.iter().zip(&simplices[anchors..]) {
        simplex.iter().for_each(|&simplex| sums[simplex] += term);
    }
    sums
}
