use nalgebra::{DMatrix, DVector};
use proxhost_checks::*;

use super::*;

fn case(n: usize, nf: usize, nf_act: usize) -> Parameters {
    Parameters { n, nf, nf_act, ..Parameters::default() }
}

/// Every remainder of `n` by the lane width, and ranges of every sign and size.
fn assorted_cases() -> impl Iterator<Item = (Parameters, u64)> {
    let shapes = [(1, 1, 1), (1, 6, 3), (2, 9, 9), (3, 4, 1), (4, 5, 5), (10, 5, 5), (21, 30, 12)];
    let ranges = [(-10.0, 10.0), (-2.0, -1.0), (-1e-50, 1e-50), (-1e50, 1e50), (-1e-9, 5.0)];
    let with_ranges = move |(n, nf, nf_act)| {
        ranges.map(|(lower, upper)| Parameters { lower, upper, ..case(n, nf, nf_act) })
    };
    shapes.into_iter().flat_map(with_ranges).zip(0..)
}

/// The pieces of the instance with this seed.
fn pieces(parameters: &Parameters, seed: u64) -> Vec<Piece> {
    draw_pieces(parameters, &mut ChaCha8Rng::seed_from_u64(seed))
}

fn dense(matrix: &Symmetric) -> DMatrix<f64> {
    let entry = |i: usize, j: usize| matrix.row(i.max(j)).flatten().nth(i.min(j)).unwrap();
    DMatrix::from_fn(matrix.order(), matrix.order(), entry)
}

fn linear_term(piece: &Piece) -> DVector<f64> {
    DVector::from_column_slice(&piece.b.as_flattened()[..piece.a.order()])
}

/// Points from far outside the kinks down to where their squares underflow.
fn points_at_all_scales(n: usize, seed: u64) -> impl Iterator<Item = Vec<f64>> {
    let scales = [1e30, 10.0, 1.0, 0.1, 1e-2, 1e-4, 1e-17, 1e-161, 1e-320, 0.0];
    let points = random_points(n, -1.0..1.0, seed).zip(scales.into_iter().cycle());
    points.map(|(x, scale)| x.iter().map(|x| scale * x).collect()).take(100)
}

#[test]
fn cases_are_named_by_their_three_sizes() {
    assert_eq!(case_name_parameters::<Maxquad>(), ["n", "nf", "nf_act"]);
}

#[test]
fn extreme_eigenvalues_match_nalgebras() {
    let drawn = assorted_cases().chain([(case(100, 2, 1), 0)]);
    let drawn = drawn.flat_map(|(parameters, seed)| pieces(&parameters, seed)).map(|piece| piece.a);
    let degenerate = [0.0, 1.0].map(|entry| Symmetric::from_entries(30, || entry));
    for matrix in drawn.chain(degenerate) {
        let (ours, theirs) = (Spectrum::of(&matrix), dense(&matrix).symmetric_eigenvalues());
        let error = (ours.least - theirs.min()).abs() + (ours.greatest - theirs.max()).abs();
        assert!(error <= 1e-13 * theirs.amax(), "{ours:?} against {theirs}");
    }
}

#[test]
fn values_match_dense_algebra() {
    for (parameters, seed) in assorted_cases() {
        let mut instance = Maxquad::build(&parameters, seed).unwrap();
        let pieces = pieces(&parameters, seed);
        let size = parameters.upper - parameters.lower;
        for x in random_points(parameters.n, -1.0..1.0, seed).take(5).map(DVector::from_vec) {
            let values = pieces.iter().map(|p| x.dot(&(dense(&p.a) * &x + linear_term(p))) + p.c);
            let expected = parameters.upper + values.fold(f64::MIN, f64::max);
            assert_close(evaluate(&mut instance, x.as_slice()).0 / size, expected / size, 1e-12);
        }
    }
}

#[test]
fn gradients_match_finite_differences() {
    for (seed, n) in (0..).zip([1, 2, 3, 4, 5, 11, 20]) {
        let mut instance = Maxquad::build(&case(n, 8, 4), seed).unwrap();
        for x in random_points(n, -1.0..1.0, seed).take(20) {
            assert_gradient_matches_differences(&mut instance, &x);
        }
    }
}

#[test]
fn skipping_pieces_changes_no_bit_of_the_answer() {
    for (parameters, seed) in assorted_cases() {
        let mut instance = Maxquad::build(&parameters, seed).unwrap();
        let alone = |piece| Instance::new(Maximum::new(vec![piece], 0.0), Vec::new(), 0.0);
        let mut singles: Vec<_> = pieces(&parameters, seed).into_iter().map(alone).collect();
        for x in points_at_all_scales(parameters.n, seed) {
            let answers = singles.iter_mut().map(|single| evaluate(single, &x));
            let (value, gradient) = answers.reduce(|a, b| if b.0 > a.0 { b } else { a }).unwrap();
            assert_eq!(evaluate(&mut instance, &x), (parameters.upper + value, gradient));
        }
    }
}

#[test]
fn r_follows_the_largest_spectral_norm_and_no_piece_is_convex() {
    let positive_entries = Parameters { lower: 1.0, upper: 1.001, ..case(2, 50, 1) };
    for (parameters, seed) in assorted_cases().chain([(positive_entries, 0)]) {
        let mut norm = 0.0_f64;
        for piece in pieces(&parameters, seed) {
            let eigenvalues = dense(&piece.a).symmetric_eigenvalues();
            assert!(eigenvalues.min() < 0.0);
            norm = norm.max(eigenvalues.amax());
        }
        let instance = Maxquad::build(&parameters, seed).unwrap();
        assert_close(instance.prox_parameter, 12.0 * norm + 1.0, 1e-13);
    }
}

#[test]
fn the_origin_satisfies_the_optimality_condition() {
    for (seed, nf_act) in (0..).zip([1, 2, 5, 10]) {
        let parameters = case(12, 10, nf_act);
        let instance = Maxquad::build(&parameters, seed).unwrap();
        assert_eq!(instance.solution.unwrap(), [0.0; 12]);
        let pieces = pieces(&parameters, seed);
        let active: Vec<_> = pieces.iter().filter(|p| p.c >= 0.0).map(linear_term).collect();
        assert_eq!(active.len(), nf_act);

        // R times the center must be a convex combination of the active gradients.
        let gradients = DMatrix::from_columns(&active);
        let target = instance.prox_parameter * DVector::from_vec(instance.center);
        let gram = gradients.tr_mul(&gradients).cholesky().unwrap();
        let weights = gram.solve(&gradients.tr_mul(&target));
        assert!((gradients * &weights - target).amax() < 1e-11 && weights.min() > 0.0);
        assert_close(weights.sum(), 1.0, 1e-12);
    }
}

#[test]
fn no_point_beats_the_claimed_optimum() {
    for (parameters, seed) in assorted_cases() {
        let mut instance =
            Maxquad::build(&Parameters { r_scale: 2.01, ..parameters }, seed).unwrap();
        let (solution, least) =
            (instance.solution.clone().unwrap(), instance.optimal_value.unwrap());
        assert_eq!(objective(&mut instance, &solution), least);
        for x in points_at_all_scales(parameters.n, seed) {
            assert!(objective(&mut instance, &x) >= least - 1e-14 * least.abs());
        }
    }
}

#[test]
fn a_small_r_claims_nothing() {
    for (r_scale, known) in [(0.0, false), (1.0, false), (1.9, false), (2.0, true), (1e50, true)] {
        let instance = Maxquad::build(&Parameters { r_scale, ..case(10, 5, 5) }, 0).unwrap();
        let claims =
            [instance.convex, instance.solution.is_some(), instance.optimal_value.is_some()];
        assert_eq!(claims, [known; 3]);
    }
}

#[test]
fn extreme_points_are_answered() {
    for (parameters, seed) in assorted_cases() {
        assert_survives_extreme_points(&mut Maxquad::build(&parameters, seed).unwrap());
    }
}

#[test]
fn parameters_that_do_not_fit_together_are_refused() {
    let range = |n, lower, upper| Parameters { lower, upper, ..case(n, 5, 1) };
    for (parameters, setting) in [
        (case(5, 5, 6), "nf_act"),
        (case(2000, 13, 1), "n"),
        (range(5, 3.0, 3.0), "lower"),
        (range(5, 1.0, 1.0_f64.next_up()), "upper"),
        (range(5, 0.0, 1e-300), "upper"),
        (range(1, 0.0, 1.0), "lower"),
    ] {
        assert_eq!(Maxquad::check(&parameters).unwrap_err().setting(), Some(setting));
    }
}

#[test]
fn the_seed_decides_the_quadratics() {
    assert_seed_decides_instance::<Maxquad>(&Parameters::default());
}

/// Results from different machines are merged, so a change in these bits needs a new version.
#[test]
fn an_instance_is_the_same_on_every_machine() {
    let mut instance = Maxquad::build(&case(21, 5, 5), 1).unwrap();
    let center = instance.center.clone();
    let (value, gradient) = evaluate(&mut instance, &center);
    let recorded = [664.2383442530547, 10.40492340520947, 7.209671256310502];
    assert_eq!([instance.prox_parameter, value, gradient[0]], recorded);
}
