//! The latest steps `s` and changes of subgradient `u`, with their products.

use multiversion::multiversion;
use proxhost_vector::{axpy, dot, scale};

use crate::shared::variable_metric::Secant;

/// The products of an older pair's vector, named first, with a newer pair's.
#[derive(Clone, Copy)]
pub struct Products {
    pub ss: f64,
    pub su: f64,
    pub us: f64,
    pub uu: f64,
}

pub struct Pair {
    s: Vec<f64>,
    u: Vec<f64>,
    /// With itself, and then with each older pair, going back in time.
    products: Vec<Products>,
}

impl Pair {
    /// The pair that follows `older`, which run from old to new.
    pub fn new(Secant { t, d, u, .. }: Secant, older: &[Self]) -> Self {
        let s: Vec<f64> = d.iter().map(|d| t * d).collect();
        let older = older.iter().rev().map(|pair| (&pair.s, &pair.u));
        let products = [(&s, &u)]
            .into_iter()
            .chain(older)
            .map(|(old_s, old_u)| products(old_s, old_u, &s, &u));
        Self { products: products.collect(), s, u }
    }

    /// With the pair that came `age` places before this one.
    pub fn products(&self, age: usize) -> Products {
        self.products[age]
    }

    /// `|s| / |u|`: the inverse of the curvature over the step.
    pub fn flatness(&self) -> f64 {
        self.products(0).ss.sqrt() / self.products(0).uu.sqrt()
    }
}

// Wider registers change the speed of these loops, but not the order of their operations.

#[multiversion(targets("x86_64+avx"))]
fn products(old_s: &[f64], old_u: &[f64], s: &[f64], u: &[f64]) -> Products {
    Products { ss: dot(old_s, s), su: dot(old_s, u), us: dot(old_u, s), uu: dot(old_u, u) }
}

/// `(a u + b s)'v`.
#[multiversion(targets("x86_64+avx"))]
pub fn dot_with_blend(pair: &Pair, a: f64, b: f64, v: &[f64]) -> f64 {
    a * dot(&pair.u, v) + b * dot(&pair.s, v)
}

/// `v += a u + b s`.
#[multiversion(targets("x86_64+avx"))]
pub fn add_blend(pair: &Pair, a: f64, b: f64, v: &mut [f64]) {
    for ((v, u), s) in v.iter_mut().zip(&pair.u).zip(&pair.s) {
        *v += a * u + b * s;
    }
}

/// `H v`, where H is `diagonal I` after a BFGS update by each pair in turn.
#[multiversion(targets("x86_64+avx"))]
pub fn bfgs_times(pairs: &[Pair], diagonal: f64, v: &[f64]) -> Vec<f64> {
    let mut image = v.to_vec();
    let mut shares = vec![0.0; pairs.len()];
    for (pair, share) in pairs.iter().zip(&mut shares).rev() {
        *share = dot(&pair.s, &image) / pair.products(0).su;
        axpy(-*share, &pair.u, &mut image);
    }
    scale(diagonal, &mut image);
    for (pair, share) in pairs.iter().zip(shares) {
        axpy(share - dot(&pair.u, &image) / pair.products(0).su, &pair.s, &mut image);
    }
    image
}
