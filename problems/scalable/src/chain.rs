//! Functions of n variables, made by applying a function of two to each pair of neighbours.
//!
//! With n = 2 both kinds of chain are the maximum of the pieces.

use crate::largest;
use crate::pairs::Piece;

/// `sum over i of max over k of piece_k(x_i, x_(i+1))`.
pub fn sum_of_maxima<const K: usize>(
    pieces: impl Fn(f64, f64) -> [Piece; K],
) -> impl Fn(&[f64], &mut [f64]) -> f64 {
    move |x, g| sum_links(x, g, |a, b| largest(pieces(a, b)))
}

/// `max over k of sum over i of piece_k(x_i, x_(i+1))`.
pub fn maximum_of_sums<const K: usize>(
    pieces: impl Fn(f64, f64) -> [Piece; K],
) -> impl Fn(&[f64], &mut [f64]) -> f64 {
    move |x, g| {
        let mut sums = [Sum::default(); K];
        for pair in x.windows(2) {
            sums.iter_mut().zip(pieces(pair[0], pair[1])).for_each(|(sum, piece)| sum.add(piece.0));
        }
        let (_, k) = largest(sums.iter().map(|sum| sum.total).zip(0..K));
        sum_links(x, g, |a, b| pieces(a, b)[k])
    }
}

/// `sum over i of link(x_i, x_(i+1))`.
pub fn sum_links(x: &[f64], g: &mut [f64], link: impl Fn(f64, f64) -> Piece) -> f64 {
    let mut sum = Sum::default();
    for (i, pair) in x.windows(2).enumerate() {
        let (value, slopes) = link(pair[0], pair[1]);
        sum.add(value);
        g[i] += slopes[0];
        g[i + 1] += slopes[1];
    }
    sum.total
}

/// Kahan's sum. A plain sum of a million links can drift below the exact optimum.
#[derive(Clone, Copy, Default)]
struct Sum {
    total: f64,
    excess: f64,
}

impl Sum {
    fn add(&mut self, term: f64) {
        let corrected = term - self.excess;
        let total = self.total + corrected;
        *self = Self { total, excess: (total - self.total) - corrected };
    }
}
