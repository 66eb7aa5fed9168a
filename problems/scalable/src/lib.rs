//! What the families with R = 0 share: catalogues of problems, their pieces, and random starts.
//!
//! Each function returns `f(x)` and adds a subgradient to `g`, which arrives zeroed.

pub mod chain;
pub mod el_attar;
pub mod pairs;

use proxhost_plugin_api::{Error, Instance};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A problem's name, and how to make it.
pub type Entry<Make> = (&'static str, Make);

/// The entry of `catalogue` with this name.
pub fn look_up<Make: Copy>(catalogue: &[Entry<Make>], name: &str) -> Result<Make, Error> {
    let entry = catalogue.iter().find(|entry| entry.0 == name);
    let unknown = || Error::in_setting("problem", format!("there is no problem `{name}`"));
    entry.map(|entry| entry.1).ok_or_else(unknown)
}

/// The problem of minimising `f` from `start`, with R = 0.
///
/// Where the arithmetic overflows, the oracle returns infinity and a zero subgradient.
pub fn minimise(
    f: impl Fn(&[f64], &mut [f64]) -> f64 + 'static,
    start: impl Into<Vec<f64>>,
) -> Instance {
    let oracle = move |x: &[f64], g: &mut [f64]| {
        let value = f(x, g);
        if value.is_finite() && g.iter().all(|g| g.is_finite()) {
            return value;
        }
        g.fill(0.0);
        f64::INFINITY
    };
    Instance::new(oracle, start.into(), 0.0)
}

/// As [`minimise`], for a convex `f`.
pub fn minimise_convex(
    f: impl Fn(&[f64], &mut [f64]) -> f64 + 'static,
    start: impl Into<Vec<f64>>,
) -> Instance {
    minimise(f, start).with_convexity(true)
}

/// Adds the exact optimal value, and the only point that attains it.
pub fn solved_at(instance: Instance, solution: impl Into<Vec<f64>>, value: f64) -> Instance {
    instance.with_solution(solution.into()).with_optimal_value(value)
}

/// Endless numbers that are uniform between -1 and 1.
pub fn draws(seed: u64) -> impl Iterator<Item = f64> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    std::iter::repeat_with(move || rng.random_range(-1.0..1.0))
}

/// Moves each coordinate of the start by up to `spread` times its size, or times 1 if that is more.
pub fn scattered(mut instance: Instance, spread: f64, seed: u64) -> Instance {
    for (x, draw) in instance.center.iter_mut().zip(draws(seed)) {
        *x += spread * draw * x.abs().max(1.0);
    }
    instance
}

/// Adds a published local minimum, where F is unbounded or may have a lower one.
pub fn best_known(instance: Instance, value: f64) -> Instance {
    instance.with_optimal_value(value).with_optimum_precision(f64::MAX)
}

/// The first piece of greatest value. A NaN wins, so that an overflow can't go unseen.
pub fn largest<T>(pieces: impl IntoIterator<Item = (f64, T)>) -> (f64, T) {
    let larger = |a: (f64, T), b: (f64, T)| if b.0 > a.0 || b.0.is_nan() { b } else { a };
    pieces.into_iter().reduce(larger).expect("a maximum has at least one piece")
}

/// `1, 2, ..., n`, with the second half negated.
pub fn signed_ramp(n: usize) -> Vec<f64> {
    (1..=n).map(|i| if i <= n / 2 { i as f64 } else { -(i as f64) }).collect()
}

/// `max x_i^2`.
pub fn maxq(x: &[f64], g: &mut [f64]) -> f64 {
    let (value, i) = largest(x.iter().map(|x| x * x).zip(0..));
    g[i] = 2.0 * x[i];
    value
}

/// `max |(Hx)_i|`, where H is the Hilbert matrix.
pub fn mxhilb(x: &[f64], g: &mut [f64]) -> f64 {
    let products = (0..x.len()).map(|i| (hilbert_product(i, x), i));
    let (value, (product, i)) = largest(products.map(|row| (row.0.abs(), row)));
    add_hilbert_row(i, product.signum(), g);
    value
}

/// `sum |(Hx)_i|`.
pub fn l1hilb(x: &[f64], g: &mut [f64]) -> f64 {
    let term = |i| {
        let product = hilbert_product(i, x);
        add_hilbert_row(i, product.signum(), g);
        product.abs()
    };
    (0..x.len()).map(term).sum()
}

fn hilbert_product(row: usize, x: &[f64]) -> f64 {
    x.iter().zip(row + 1..).map(|(x, k)| x / k as f64).sum()
}

fn add_hilbert_row(row: usize, factor: f64, g: &mut [f64]) {
    g.iter_mut().zip(row + 1..).for_each(|(g, k)| *g += factor / k as f64);
}
