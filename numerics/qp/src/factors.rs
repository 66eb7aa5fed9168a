//! A thin QR factorisation that follows its matrix as columns come and go.

use proxhost_vector::{axpy, dot, norm, scale};

use crate::kernels::{add_projection, orthogonalise, rotate, rotate_columns};

/// A column whose part outside the span is at most this share of it counts as dependent.
const DEPENDENT: f64 = 16.0 * f64::EPSILON;

/// `D = Q T`, with orthonormal columns in Q and T upper triangular.
#[derive(Clone, Debug)]
pub struct Factors {
    rows: usize,
    rank: usize,
    /// Q by columns.
    basis: Vec<f64>,
    /// The upper triangle of T, packed by columns.
    triangle: Vec<f64>,
    /// The cosines and sines of the latest change.
    rotations: Vec<(f64, f64)>,
}

/// Where a column of a packed triangle starts.
fn start(column: usize) -> usize {
    column * (column + 1) / 2
}

/// The Givens rotation that takes `(a, b)` to `(length, 0)`, and that length.
fn rotation_onto_first(a: f64, b: f64) -> ((f64, f64), f64) {
    let length = norm(&[a, b]);
    (if length == 0.0 { (1.0, 0.0) } else { (a / length, b / length) }, length)
}

impl Factors {
    pub fn new(rows: usize) -> Self {
        Self { rows, rank: 0, basis: Vec::new(), triangle: Vec::new(), rotations: Vec::new() }
    }

    pub fn clear(&mut self) {
        self.truncate(0);
    }

    fn truncate(&mut self, rank: usize) {
        self.rank = rank;
        self.basis.truncate(rank * self.rows);
        self.triangle.truncate(start(rank));
    }

    /// Q, by columns.
    pub fn basis(&self) -> &[f64] {
        &self.basis
    }

    /// Splits `vector` into `Q coordinates` and a remainder, which replaces it. Returns the
    /// remainder's length, or `None` if the vector lies in the span.
    pub fn split(&self, vector: &mut [f64], coordinates: &mut Vec<f64>) -> Option<f64> {
        coordinates.clear();
        coordinates.resize(self.rank, 0.0);
        let whole = norm(vector);
        let mut before = whole;
        for _ in 0..3 {
            orthogonalise(&self.basis, vector, coordinates);
            let after = norm(vector);
            if self.rank == self.rows || after <= DEPENDENT * whole {
                break;
            }
            // A pass that cancels much leaves a remainder that is not yet orthogonal.
            if after >= 0.5 * before {
                return Some(after);
            }
            before = after;
        }
        None
    }

    /// Appends a column, given what [`Self::split`] made of it.
    pub fn append(&mut self, coordinates: &[f64], remainder: &[f64], length: f64) {
        self.basis.extend_from_slice(remainder);
        scale(1.0 / length, &mut self.basis[self.rank * self.rows..]);
        self.triangle.extend_from_slice(coordinates);
        self.triangle.push(length);
        self.rank += 1;
    }

    /// Subtracts a column of D from the later ones that are `chosen`, and returns its length.
    pub fn subtract_column(&mut self, source: usize, chosen: impl Fn(usize) -> bool) -> f64 {
        let (earlier, later) = self.triangle.split_at_mut(start(source + 1));
        let entries = &earlier[start(source)..];
        for column in (source + 1..self.rank).filter(|&column| chosen(column)) {
            axpy(-1.0, entries, &mut later[start(column) - earlier.len()..][..entries.len()]);
        }
        norm(entries)
    }

    /// Removes a column of D. `coordinates`, of some vector in the old basis, become those of its
    /// projection in the new one.
    pub fn remove(&mut self, gone: usize, coordinates: &mut Vec<f64>) {
        self.rotations.clear();
        for column in gone + 1..self.rank {
            let entries = &mut self.triangle[start(column)..start(column + 1)];
            for (row, &rotation) in (gone..).zip(&self.rotations) {
                (entries[row], entries[row + 1]) = rotate(rotation, entries[row], entries[row + 1]);
            }
            let (rotation, length) = rotation_onto_first(entries[column - 1], entries[column]);
            entries[column - 1] = length;
            self.rotations.push(rotation);
            self.triangle.copy_within(start(column)..start(column) + column, start(column - 1));
        }
        for (row, &rotation) in (gone..).zip(&self.rotations) {
            (coordinates[row], coordinates[row + 1]) =
                rotate(rotation, coordinates[row], coordinates[row + 1]);
        }
        rotate_columns(&mut self.basis[gone * self.rows..], self.rows, &self.rotations);
        coordinates.pop();
        self.truncate(self.rank - 1);
    }

    /// Follows the change of D to `D + v u'D`, at O(N) for each column (Daniel, Gragg, Kaufman and
    /// Stewart, Math. Comp. 30 (1976) 772-795).
    pub fn shear(&mut self, u: &[f64], v: &[f64]) {
        let mut u_inside = vec![0.0; self.rank];
        add_projection(&self.basis, u, &mut u_inside);
        let (mut v_outside, mut v_inside) = (v.to_vec(), Vec::new());
        if let Some(length) = self.split(&mut v_outside, &mut v_inside) {
            self.basis.extend(v_outside.iter().map(|entry| entry / length));
            v_inside.push(length);
        }
        // Turning v onto the first column of Q leaves T one entry too many in each column.
        let mut upward = vec![(1.0, 0.0); v_inside.len().saturating_sub(1)];
        for row in (0..upward.len()).rev() {
            (upward[row], v_inside[row]) = rotation_onto_first(v_inside[row], v_inside[row + 1]);
            rotate_columns(&mut self.basis[row * self.rows..], self.rows, &upward[row..=row]);
        }
        self.rotations.clear();
        let mut entries = Vec::with_capacity(self.rank + 1);
        for column in 0..self.rank {
            let packed = &mut self.triangle[start(column)..start(column + 1)];
            entries.clear();
            entries.extend(packed.iter().chain(&[0.0]));
            for (row, &rotation) in upward.iter().enumerate().take(column + 1).rev() {
                (entries[row], entries[row + 1]) = rotate(rotation, entries[row], entries[row + 1]);
            }
            entries[0] += v_inside[0] * dot(packed, &u_inside[..=column]);
            for (row, &rotation) in self.rotations.iter().enumerate() {
                (entries[row], entries[row + 1]) = rotate(rotation, entries[row], entries[row + 1]);
            }
            if column < upward.len() {
                let (rotation, length) = rotation_onto_first(entries[column], entries[column + 1]);
                entries[column] = length;
                self.rotations.push(rotation);
            }
            packed.copy_from_slice(&entries[..=column]);
        }
        rotate_columns(&mut self.basis, self.rows, &self.rotations);
        self.truncate(self.rank);
    }

    /// Replaces `x` by `T^-1 x`.
    pub fn solve(&self, x: &mut [f64]) {
        for column in (0..self.rank).rev() {
            let entries = &self.triangle[start(column)..start(column + 1)];
            x[column] /= entries[column];
            axpy(-x[column], &entries[..column], &mut x[..column]);
        }
    }

    /// Replaces `x` by `T'^-1 x`.
    pub fn solve_transposed(&self, x: &mut [f64]) {
        for column in 0..self.rank {
            let entries = &self.triangle[start(column)..start(column + 1)];
            x[column] = (x[column] - dot(&entries[..column], &x[..column])) / entries[column];
        }
    }
}
