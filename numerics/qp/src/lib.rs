//! The quadratic programme that bundle methods share:
//!
//! ```text
//! minimise |G w|^2 / 2 + e'w   over weights w >= 0 that sum to 1
//! ```
//!
//! A [`SimplexQp`] owns the columns of G. Edit them freely: each solve starts from the last
//! solution and keeps as much of its factorisation as still holds. A [`BoxQp`] adds bounds on the step,
//! and cuts of constraints under an exact penalty.
//!
//! ```
//! use proxhost_qp::SimplexQp;
//!
//! let mut qp = SimplexQp::new(1);
//! qp.push(&[1.0]);
//! qp.push(&[-1.0]);
//! let errors = [0.0, 1.0];
//! qp.solve(|j| errors[j])?;
//! assert_eq!(qp.weights(), [0.75, 0.25]);
//! assert_eq!(qp.aggregate(), [0.5]);
//! # Ok::<(), proxhost_qp::Error>(())
//! ```
//!
//! The method is an active-set one, with an updated QR factorisation in place of the Cholesky
//! factor of the references. Its tolerances are all relative, so the data need no scaling as long
//! as their squares are normal numbers. At most N + 1 weights are positive, and the rest are
//! exactly zero. A pivot costs O(N) per column, and so does the storage.
//!
//! It factorises the differences of the active columns, and refines each solution against the
//! columns themselves. That resolves `G w` to the rounding of the columns, not to its square root,
//! even with duplicate or dependent columns.
//!
//! K. C. Kiwiel, A method for solving certain quadratic programming problems arising in nonsmooth
//! optimization, IMA J. Numer. Anal. 6 (1986) 137-152. P. Wolfe, Finding the nearest point in a
//! polytope, Math. Program. 11 (1976) 128-149.

#![warn(missing_docs)]

mod bound;
mod boxed;
mod face;
mod factors;
mod kernels;
mod masks;
#[cfg(feature = "record")]
pub mod tape;

use std::fmt;

use proxhost_vector::{dot, is_finite, norm};

pub use crate::bound::Bound;
pub use crate::boxed::{BoxQp, Subproblem};
use crate::face::Face;

/// Notes an event on a programme's tape, in a build that records.
macro_rules! record {
    ($qp:expr, $($event:tt)+) => {
        #[cfg(feature = "record")]
        $qp.recorder.note(|| tape::Event::$($event)+);
    };
}

/// The rounding error of a slack, as a share of the size of its dot products.
const SLACK_NOISE: f64 = 2.0 * f64::EPSILON;
/// Beyond this, products of two columns come close to overflow.
const MAX_NORM: f64 = 1e150;

/// How a solve ended. The weights are feasible either way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// No column can improve the solution by more than rounding.
    Optimal,
    /// The pivots ran out, which happens when rounding makes them cycle.
    PivotLimit,
}

/// Why there is no solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    /// There are no columns.
    Empty,
    /// The data hold NaN or infinity, or are so large or small that the arithmetic overflows.
    NotFinite,
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Empty => "the subproblem has no columns",
            Self::NotFinite => "the subproblem's data are not finite, or overflow",
        })
    }
}

impl std::error::Error for Error {}

#[derive(Clone, Debug)]
struct Column {
    entries: Vec<f64>,
    norm: f64,
    /// Its entry of e.
    linear: f64,
    /// Its product with the aggregate, when it was last priced.
    product: f64,
    /// Whether `norm` is out of date.
    edited: bool,
    /// Whether pricing passes over it: it is in the face, or the face has declined it.
    priced_out: bool,
    /// The sum that its weight is part of. A ray's is part of none.
    simplex: Option<usize>,
}

fn mean(weights: &[f64], mut value: impl FnMut(usize) -> f64) -> f64 {
    let weighted = weights.iter().enumerate().filter(|(_, weight)| **weight > 0.0);
    weighted.map(|(j, weight)| weight * value(j)).sum()
}

/// The columns of the programme and its latest solution.
///
/// Columns are numbered in the order of their arrival. As with a `Vec`, a number out of range
/// panics.
#[derive(Clone, Debug)]
pub struct SimplexQp {
    columns: Vec<Column>,
    weights: Vec<f64>,
    face: Face,
    /// Whether the face's weights are still its minimum.
    settled: bool,
    #[cfg(feature = "record")]
    recorder: tape::Recorder,
}

impl SimplexQp {
    /// A programme with no columns yet, each of which will have `dimension` entries.
    pub fn new(dimension: usize) -> Self {
        Self::over_simplices(dimension, 1)
    }

    /// The weights of each simplex have a total of their own.
    fn over_simplices(dimension: usize, simplices: usize) -> Self {
        Self {
            columns: Vec::new(),
            weights: Vec::new(),
            face: Face::new(dimension, simplices),
            settled: false,
            #[cfg(feature = "record")]
            recorder: tape::Recorder::new(dimension),
        }
    }

    /// The number of columns.
    pub fn len(&self) -> usize {
        self.columns.len()
    }

    /// Whether there are no columns.
    pub fn is_empty(&self) -> bool {
        self.columns.is_empty()
    }

    /// Column `j`.
    pub fn column(&self, j: usize) -> &[f64] {
        &self.columns[j].entries
    }

    /// Column `j`, to change or replace. If it has weight, the next solve factorises anew.
    pub fn column_mut(&mut self, j: usize) -> &mut [f64] {
        self.columns[j].edited = true;
        &mut self.columns[j].entries
    }

    /// Multiplies every column by `I + v u'`, which must be invertible. The factorisation is updated.
    pub fn shear(&mut self, u: &[f64], v: &[f64]) {
        record!(self, Shear(u.to_vec(), v.to_vec()));
        kernels::shear(&mut self.columns, u, v);
        self.face.shear(u, v);
        self.settled = false;
    }

    /// Adds a last column, with no weight.
    ///
    /// # Panics
    /// If its length is not the dimension.
    pub fn push(&mut self, column: &[f64]) {
        self.insert(self.len(), column, Some(0));
    }

    fn insert(&mut self, j: usize, column: &[f64], simplex: Option<usize>) {
        assert_eq!(column.len(), self.aggregate().len(), "a column has the wrong length");
        record!(self, Push);
        let entries = column.to_vec();
        let column = Column {
            entries,
            norm: 0.0,
            linear: 0.0,
            product: 0.0,
            edited: true,
            priced_out: false,
            simplex,
        };
        self.columns.insert(j, column);
        self.weights.insert(j, 0.0);
        self.face.make_way(j);
    }

    fn set_total(&mut self, simplex: usize, total: f64) {
        self.settled &= self.face.totals[simplex] == total;
        self.face.totals[simplex] = total;
    }

    /// Removes column `j` and its weight. The later ones move down.
    pub fn remove(&mut self, j: usize) {
        record!(self, Remove(j));
        self.settled &= self.face.members().all(|(member, _)| member != j);
        self.columns.remove(j);
        self.weights.remove(j);
        self.face.forget(j);
    }

    /// Removes every column.
    pub fn clear(&mut self) {
        record!(self, Clear);
        self.columns.clear();
        self.weights.clear();
        self.face.clear();
    }

    /// The weight of each column in the latest solution.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// `G w` in the latest solution. It is unique, though the weights need not be.
    pub fn aggregate(&self) -> &[f64] {
        self.face.aggregate()
    }

    /// The mean of `value(j)` under the latest weights. It asks only for columns with weight.
    pub fn mean(&self, value: impl FnMut(usize) -> f64) -> f64 {
        mean(&self.weights, value)
    }

    /// Solves the programme whose linear term is `linear(j)` for column `j`.
    ///
    /// After an error the weights and aggregate mean nothing, but the columns can be mended and
    /// solved again.
    pub fn solve(&mut self, linear: impl FnMut(usize) -> f64) -> Result<Status, Error> {
        let result = self.take_in(linear).and_then(|()| self.pivot());
        if result.is_err() {
            self.face.clear();
        }
        self.weights.fill(0.0);
        self.face.members().for_each(|(j, weight)| self.weights[j] = weight);
        result
    }

    /// Checks the data, and brings the face up to date with them.
    fn take_in(&mut self, mut linear: impl FnMut(usize) -> f64) -> Result<(), Error> {
        self.mark_members();
        let mut member_edited = false;
        for (j, column) in self.columns.iter_mut().enumerate() {
            let linear = linear(j);
            if column.priced_out {
                member_edited |= column.edited;
                self.settled &= !column.edited && linear == column.linear;
            }
            if column.edited {
                record!(self, Edit(j, column.entries.clone()));
                column.norm = norm(&column.entries);
            }
            (column.linear, column.edited) = (linear, false);
            if !(column.norm <= MAX_NORM && linear.abs() <= MAX_NORM * MAX_NORM) {
                return Err(Error::NotFinite);
            }
        }
        record!(self, Solve(self.columns.iter().map(|column| column.linear).collect()));
        for simplex in 0..self.face.totals.len() {
            if self.face.anchor(simplex).is_none() {
                let total = self.face.totals[simplex];
                let own =
                    self.columns.iter().enumerate().filter(|it| it.1.simplex == Some(simplex));
                let values = own.map(|(j, c)| (j, 0.5 * total * c.norm * c.norm + c.linear));
                let best = values.min_by(|a, b| a.1.total_cmp(&b.1));
                self.face.try_append(&self.columns, best.ok_or(Error::Empty)?.0, total);
                self.settled = false;
            }
        }
        if member_edited {
            self.face.refactorise(&self.columns);
        }
        Ok(())
    }

    fn pivot(&mut self) -> Result<Status, Error> {
        if !self.settled {
            self.face.minimise(&self.columns);
            self.settled = true;
        }
        let mut status = Status::PivotLimit;
        self.mark_members();
        for _ in 0..20 * self.len() + 100 {
            let Some((j, slack)) = self.most_violated() else {
                status = Status::Optimal;
                break;
            };
            self.columns[j].priced_out = true;
            if self.face.admit(&self.columns, j, slack) {
                self.mark_members();
                // A column that left again at once would only repeat the same pivot.
                self.columns[j].priced_out = true;
            }
        }
        let finite = is_finite(self.aggregate()) && self.face.members().all(|it| it.1.is_finite());
        if finite { Ok(status) } else { Err(Error::NotFinite) }
    }

    fn mark_members(&mut self) {
        self.columns.iter_mut().for_each(|column| column.priced_out = false);
        self.face.members().for_each(|(j, _)| self.columns[j].priced_out = true);
    }

    /// The column with the most negative slack beyond rounding, and that slack: the rate at which
    /// the objective changes as weight moves to it.
    fn most_violated(&mut self) -> Option<(usize, f64)> {
        let aggregate = self.face.aggregate();
        kernels::price(&mut self.columns, aggregate);
        for anchor in (0..self.face.totals.len()).filter_map(|it| self.face.anchor(it)) {
            self.columns[anchor].product = dot(&self.columns[anchor].entries, aggregate);
        }
        let noise = SLACK_NOISE * norm(aggregate);
        let mut worst = None;
        for (j, column) in self.columns.iter().enumerate().filter(|(_, c)| !c.priced_out) {
            let anchor = column.simplex.and_then(|it| Some(&self.columns[self.face.anchor(it)?]));
            let (level, size) = anchor.map_or((0.0, 0.0), |it| (it.product, it.norm));
            let slack = (column.product - level) + self.face.linear_beside_anchor(&self.columns, j);
            if slack < -noise * (column.norm + size) && worst.is_none_or(|(_, least)| slack < least)
            {
                worst = Some((j, slack));
            }
        }
        worst
    }
}
