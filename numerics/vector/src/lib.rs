//! The vector kernels that solvers share.
//!
//! Sums run in a fixed number of lanes and nothing is fused, so the compiler can vectorise them
//! and every CPU still gets the same bits. The slices of one call have the same length.

#![warn(missing_docs)]

const LANES: usize = 8;

/// The sum of `term(a[i], b[i])`.
#[inline(always)]
fn sum_pairs(a: &[f64], b: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    debug_assert_eq!(a.len(), b.len());
    let (a_blocks, a_rest) = a.as_chunks::<LANES>();
    let (b_blocks, b_rest) = b.as_chunks::<LANES>();
    let mut lanes = [0.0; LANES];
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        for lane in 0..LANES {
            lanes[lane] += term(a[lane], b[lane]);
        }
    }
    let rest = a_rest.iter().zip(b_rest).fold(0.0, |sum, (&a, &b)| sum + term(a, b));
    sum_lanes(lanes) + rest
}

/// The sum of `term(a[i], b[i], c[i])`.
#[inline(always)]
fn sum_triples(a: &[f64], b: &[f64], c: &[f64], term: impl Fn(f64, f64, f64) -> f64) -> f64 {
    debug_assert!(a.len() == b.len() && a.len() == c.len());
    let [(a, a_rest), (b, b_rest), (c, c_rest)] = [a, b, c].map(<[f64]>::as_chunks::<LANES>);
    let mut lanes = [0.0; LANES];
    for ((a, b), c) in a.iter().zip(b).zip(c) {
        for lane in 0..LANES {
            lanes[lane] += term(a[lane], b[lane], c[lane]);
        }
    }
    let rest = a_rest.iter().zip(b_rest).zip(c_rest);
    sum_lanes(lanes) + rest.fold(0.0, |sum, ((&a, &b), &c)| sum + term(a, b, c))
}

#[inline(always)]
fn sum_lanes(lanes: [f64; LANES]) -> f64 {
    // Even lanes apart from odd ones, which is how two-wide registers hold them.
    let half = |i: usize| (lanes[i] + lanes[i + 4]) + (lanes[i + 2] + lanes[i + 6]);
    half(0) + half(1)
}

/// `a'b`.
#[inline]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    sum_pairs(a, b, |a, b| a * b)
}

/// `a'(b - c)`, which stays accurate where b and c nearly coincide.
#[inline]
pub fn dot_with_difference(a: &[f64], b: &[f64], c: &[f64]) -> f64 {
    sum_triples(a, b, c, |a, b, c| a * (b - c))
}

/// `a'(b - c)`, and the sum of `|sizes_i (b_i - c_i)|`, which sets its rounding.
#[inline]
pub fn linear_change(a: &[f64], sizes: &[f64], b: &[f64], c: &[f64]) -> (f64, f64) {
    (dot_with_difference(a, b, c), sum_triples(sizes, b, c, |a, b, c| (a * (b - c)).abs()))
}

/// The sum of `|a_i b_i|`, which sets the rounding of `a'b`.
#[inline]
pub fn weighted_size(a: &[f64], b: &[f64]) -> f64 {
    sum_pairs(a, b, |a, b| (a * b).abs())
}

/// `|a|^2`.
#[inline]
pub fn squared_norm(a: &[f64]) -> f64 {
    dot(a, a)
}

/// `|a - b|^2`.
#[inline]
pub fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    sum_pairs(a, b, |a, b| (a - b) * (a - b))
}

/// `|a|`, even where its square would overflow or underflow.
#[inline]
pub fn norm(a: &[f64]) -> f64 {
    length(a, a, |a, _| a)
}

/// `|a - b|`, even where its square would overflow or underflow.
#[inline]
pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    length(a, b, |a, b| a - b)
}

/// The length of the vector of `entry(a[i], b[i])`.
#[inline(always)]
fn length(a: &[f64], b: &[f64], entry: impl Fn(f64, f64) -> f64) -> f64 {
    /// 2^600: a power of two, so that scaling by it is exact.
    const RESCALE: f64 = f64::from_bits((1023 + 600) << 52);
    let square = |x: f64| x * x;
    let plain = sum_pairs(a, b, |a, b| square(entry(a, b)));
    if (1e-280..f64::INFINITY).contains(&plain) {
        return plain.sqrt();
    }
    let factor = if plain < 1.0 { RESCALE } else { 1.0 / RESCALE };
    sum_pairs(a, b, |a, b| square(factor * entry(a, b))).sqrt() / factor
}

/// `y += factor * x`.
#[inline]
pub fn axpy(factor: f64, x: &[f64], y: &mut [f64]) {
    debug_assert_eq!(x.len(), y.len());
    y.iter_mut().zip(x).for_each(|(y, x)| *y += factor * x);
}

/// `x *= factor`.
#[inline]
pub fn scale(factor: f64, x: &mut [f64]) {
    x.iter_mut().for_each(|x| *x *= factor);
}

/// `y = kept * y + factor * x`.
#[inline]
pub fn blend(kept: f64, y: &mut [f64], factor: f64, x: &[f64]) {
    debug_assert_eq!(x.len(), y.len());
    y.iter_mut().zip(x).for_each(|(y, x)| *y = kept * *y + factor * x);
}

/// `out = x + t * direction`.
#[inline]
pub fn step(x: &[f64], t: f64, direction: &[f64], out: &mut [f64]) {
    debug_assert!(x.len() == out.len() && direction.len() == out.len());
    out.iter_mut().zip(x).zip(direction).for_each(|((out, x), d)| *out = x + t * d);
}

/// `out = a - b`.
#[inline]
pub fn difference(a: &[f64], b: &[f64], out: &mut [f64]) {
    step(a, -1.0, b, out);
}

/// `a - b`.
pub fn minus(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

/// Whether no entry is NaN or infinite.
#[inline]
pub fn is_finite(a: &[f64]) -> bool {
    sum_pairs(a, a, |a, _| 0.0 * a) == 0.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_match_closed_forms_at_every_length() {
        for n in 0..40 {
            let counting: Vec<f64> = (1..=n).map(f64::from).collect();
            let ones = vec![1.0; counting.len()];
            let n = f64::from(n);
            assert_eq!(dot(&counting, &ones), n * (n + 1.0) / 2.0);
            assert_eq!(dot_with_difference(&ones, &counting, &ones), n * (n - 1.0) / 2.0);
            assert_eq!(squared_norm(&counting), n * (n + 1.0) * (2.0 * n + 1.0) / 6.0);
            assert_eq!(squared_distance(&counting, &ones), (n - 1.0) * n * (2.0 * n - 1.0) / 6.0);
        }
    }

    #[test]
    fn lengths_survive_overflow_and_underflow() {
        for unit in [0.0, 2f64.powi(-1000), 2f64.powi(-500), 1.0, 2f64.powi(1000)] {
            assert_eq!(norm(&[3.0 * unit, -4.0 * unit]), 5.0 * unit);
            assert_eq!(distance(&[3.0 * unit, 0.0], &[0.0, 4.0 * unit]), 5.0 * unit);
        }
        assert!(norm(&[1.0, f64::NAN]).is_nan());
    }

    #[test]
    fn updates_act_entry_by_entry() {
        let mut y = [0.0; 2];
        step(&[1.0, 2.0], 2.0, &[1.0, -1.0], &mut y);
        axpy(3.0, &[1.0, 2.0], &mut y);
        scale(0.5, &mut y);
        assert_eq!(y, [3.0, 3.0]);
        difference(&[1.0, 2.0], &[3.0, 1.0], &mut y);
        assert_eq!(y, [-2.0, 1.0]);
        blend(2.0, &mut y, 3.0, &[1.0, 2.0]);
        assert_eq!(y, [-1.0, 8.0]);
    }

    #[test]
    fn one_bad_entry_is_found_anywhere() {
        assert!(is_finite(&[f64::MAX; 11]));
        for position in 0..11 {
            for bad in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
                let mut a = [1.0; 11];
                a[position] = bad;
                assert!(!is_finite(&a));
            }
        }
    }
}
