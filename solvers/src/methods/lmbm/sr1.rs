//! The SR1 matrix of some pairs, in the compact form of Byrd, Nocedal and Schnabel.
//!
//! From `h I`, the updates give `H = h I - V M^-1 V'`. The columns of V are `h u - s`, and for an
//! older pair i and a newer pair j, `M_ij = (h u_i - s_i)'u_j`. The inverse of H is
//! `I/h + W N^-1 W'`, with the columns `u - s/h` and `N_ij = (u_i - s_i/h)'s_j`. So H is positive
//! definite if N is, and a pair that would spoil that is passed over.

use proxhost_vector::{axpy, dot};

use super::pairs::{Pair, Products, add_blend, dot_with_blend};

/// A pivot of N below this share of its pair's `s'u` may be rounding.
const MIN_PIVOT: f64 = 1e-8;

pub struct Sr1 {
    /// h.
    diagonal: f64,
    /// The places of the pairs that take part.
    members: Vec<usize>,
    /// M.
    middle: Factors,
}

impl Sr1 {
    pub fn new(pairs: &[Pair], diagonal: f64) -> Self {
        let (mut members, mut middle, mut inverse) =
            (Vec::new(), Factors::default(), Factors::default());
        for (place, pair) in pairs.iter().enumerate() {
            let ages = members.iter().map(|member| place - member).chain([0]);
            let products: Vec<Products> = ages.map(|age| pair.products(age)).collect();
            let of_m = middle.next_row(products.iter().map(|it| diagonal * it.uu - it.su));
            let of_n = inverse.next_row(products.iter().map(|it| it.us - it.ss / diagonal));
            if of_m.pivot > 0.0 && of_n.pivot > MIN_PIVOT * pair.products(0).su {
                members.push(place);
                middle.rows.push(of_m);
                inverse.rows.push(of_n);
            }
        }
        Self { diagonal, members, middle }
    }

    /// `H v`, given the pairs that it was made of.
    pub fn times(&self, pairs: &[Pair], v: &[f64]) -> Vec<f64> {
        let mut image: Vec<f64> = v.iter().map(|v| self.diagonal * v).collect();
        for (&member, share) in self.members.iter().zip(self.middle.solve(self.shadow(pairs, v))) {
            add_blend(&pairs[member], -share * self.diagonal, share, &mut image);
        }
        image
    }

    /// By how much `v'Hv` falls short of `h v'v`.
    pub fn reduction(&self, pairs: &[Pair], v: &[f64]) -> f64 {
        let shadow = self.shadow(pairs, v);
        dot(&self.middle.solve(shadow.clone()), &shadow)
    }

    /// `V'v`.
    fn shadow(&self, pairs: &[Pair], v: &[f64]) -> Vec<f64> {
        let members = self.members.iter().map(|&member| &pairs[member]);
        members.map(|pair| dot_with_blend(pair, self.diagonal, -1.0, v)).collect()
    }
}

/// `L D L'`, grown a row at a time.
#[derive(Default)]
struct Factors {
    rows: Vec<Row>,
}

struct Row {
    /// The entries of L left of its diagonal of ones.
    lower: Vec<f64>,
    /// The entry of D.
    pivot: f64,
}

impl Factors {
    /// The factors' row for one more row of the matrix, given up to its diagonal.
    fn next_row(&self, entries: impl Iterator<Item = f64>) -> Row {
        let mut entries: Vec<f64> = entries.collect();
        self.eliminate(&mut entries);
        let lower: Vec<f64> =
            entries.iter().zip(&self.rows).map(|(it, row)| it / row.pivot).collect();
        let size = lower.len();
        Row { pivot: entries[size] - dot(&lower, &entries[..size]), lower }
    }

    fn solve(&self, mut right: Vec<f64>) -> Vec<f64> {
        self.eliminate(&mut right);
        right.iter_mut().zip(&self.rows).for_each(|(entry, row)| *entry /= row.pivot);
        for (i, row) in self.rows.iter().enumerate().rev() {
            axpy(-right[i], &row.lower, &mut right[..i]);
        }
        right
    }

    /// Applies the inverse of L to the leading entries.
    fn eliminate(&self, entries: &mut [f64]) {
        for (i, row) in self.rows.iter().enumerate() {
            entries[i] -= dot(&row.lower, &entries[..i]);
        }
    }
}
