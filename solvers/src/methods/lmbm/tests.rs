use proxhost_trials::assert_robust;
use proxhost_vector::{axpy, distance, dot, norm, scale};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::methods::pvar::matrix::Matrix;
use crate::shared::variable_metric::{Metric, Secant};

fn secant<'a>(s: &'a [f64], u: &[f64]) -> Secant<'a> {
    Secant { t: 1.0, d: s, u: u.to_vec(), is_steep: true }
}

/// Takes in a null step whose pair is fit to keep. `LimitedMemory` does not read the vector r.
fn null_step(memory: &mut LimitedMemory, s: &[f64], u: &[f64], p: &[f64]) -> bool {
    memory.after_null(secant(s, u), Some(&[]), p)
}

#[track_caller]
fn assert_is(memory: &LimitedMemory, expected: [[f64; 2]; 2]) {
    let columns = [[1.0, 0.0], [0.0, 1.0]].map(|unit| memory.times(&unit));
    assert!(distance(&columns.concat(), expected.as_flattened()) < 1e-15, "{columns:?}");
}

/// Take s = (1, 0) and u = (4, 3), so that `s'u = 4` and `|s|/|u| = 1/5`. BFGS gives
/// `(I - s u'/4) (I - u s'/4) / 5 + s s'/4`. SR1 starts from I, with `r = u - s = (3, 3)` and
/// `r'u = 21`, and gives `I - r r'/21`.
#[test]
fn one_pair_is_scaled_bfgs_after_a_serious_step_and_sr1_after_a_null_step() {
    let mut memory = LimitedMemory::new(1, 1.0);
    memory.after_serious(secant(&[1.0, 0.0], &[4.0, 3.0]), None);
    assert_is(&memory, [[0.3625, -0.15], [-0.15, 0.2]]);
    memory.after_null(secant(&[1.0, 1.0], &[0.0, 0.0]), None, &[1.0, 0.0]);
    assert_is(&memory, [[4.0 / 7.0, -3.0 / 7.0], [-3.0 / 7.0, 4.0 / 7.0]]);
    // Nothing of that pair outlives the next.
    memory.after_serious(secant(&[0.0, 1.0], &[0.0, 2.0]), None);
    assert_is(&memory, [[0.5, 0.0], [0.0, 0.5]]);
}

#[test]
fn a_full_memory_refuses_a_pair_that_would_raise_the_promise() {
    let mut memory = LimitedMemory::new(1, 1.0);
    assert!(null_step(&mut memory, &[1.0, 0.0], &[4.0, 0.0], &[1.0, 0.0]));
    assert!(!null_step(&mut memory, &[0.0, 1.0], &[0.0, 2.0], &[1.0, 1.0]));
    assert_is(&memory, [[0.25, 0.0], [0.0, 1.0]]);
    assert!(null_step(&mut memory, &[0.0, 1.0], &[0.0, 2.0], &[1.0, 2.0]));
    assert_is(&memory, [[1.0, 0.0], [0.0, 0.5]]);
}

/// With s = (1, 0) and u = (0.9, 1), SR1 would give `I - r r'/0.91` for r = (-0.1, 1), which is
/// indefinite.
#[test]
fn sr1_passes_over_a_pair_that_would_make_it_indefinite() {
    let mut memory = LimitedMemory::new(2, 1.0);
    null_step(&mut memory, &[1.0, 0.0], &[0.9, 1.0], &[1.0, 0.0]);
    null_step(&mut memory, &[0.0, 1.0], &[0.0, 2.0], &[1.0, 0.0]);
    assert_is(&memory, [[1.0, 0.0], [0.0, 0.5]]);
}

#[test]
fn the_compact_form_agrees_with_dense_updates() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut draw = || [(); 8].map(|()| rng.random_range(-1.0..1.0));
    let (mut memory, mut matrix) = (LimitedMemory::new(6, 3.0), Matrix::new(8, 3.0));
    for _ in 0..6 {
        let (p, mut u) = (draw(), draw());
        let mut s = matrix.times(&p);
        scale(0.1, &mut s);
        axpy((1.0 - dot(&u, &s)).max(0.0) / dot(&p, &s) + 1.0, &p, &mut u);
        let mut r = matrix.times(&u);
        axpy(-1.0, &s, &mut r);
        scale(1.0 / dot(&r, &u).sqrt(), &mut r);
        matrix.after_null(secant(&s, &u), Some(&r), &p);
        null_step(&mut memory, &s, &u, &p);
        let v = draw();
        assert!(distance(&memory.times(&v), &matrix.times(&v)) < 1e-10 * norm(&v));
    }
}

#[test]
fn bad_oracles_are_survived() {
    assert_robust::<Lmbm>();
}
