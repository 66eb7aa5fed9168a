//! The arithmetic of cuts. Whole numbers of 45 bits round in doubles, and are exact in `i128`.

use super::{assert_just_below, assert_near, draws};
use crate::cut::Cut;

const LARGE: f64 = (1_u64 << 45) as f64;

fn drawn_cut(draw: &mut impl FnMut() -> f64, value: f64) -> Cut {
    let mut vector = || [(); 9].map(|_| (LARGE * draw()).round());
    Cut::new(&vector(), (value * vector()[0]).round(), &vector(), None).unwrap()
}

fn exact_value(cut: &Cut, x: &[f64], rho: f64) -> i128 {
    let term = |i: usize| {
        let step = x[i] as i128 - cut.x[i] as i128;
        cut.slope[i] as i128 * step - rho as i128 * step * step / 2
    };
    cut.value as i128 + (0..x.len()).map(term).sum::<i128>()
}

#[test]
fn a_linearisation_error_is_right_to_its_stated_rounding() {
    let draw = &mut draws(1);
    for (rho, value) in [(0.0, 1.0), (0.0, 1e20), (6.0, 1.0), (6e6, 1.0)].repeat(20) {
        let (cut, other) = (drawn_cut(draw, value), drawn_cut(draw, value));
        let view = cut.view(&other.x, other.value, rho);
        let exact = other.value as i128 - exact_value(&cut, &other.x, rho);
        assert!((view.error as i128 - exact).abs() <= view.rounding as i128);
        assert!(view.rounding < 1e-13 * (view.size + view.error.abs()));
    }
}

#[test]
fn an_aggregate_is_below_the_exact_mean_and_its_slope_is_within_its_blur() {
    let (draw, weights) = (&mut draws(2), [3.0, 0.0, 7.0, 1.0]);
    for rho in [0.0, 6.0].repeat(40) {
        let cuts = weights.map(|_| drawn_cut(draw, LARGE));
        let base = &cuts[1];
        let aggregate = Cut::aggregate(&cuts, &weights, base, rho);
        let sum = |of: &dyn Fn(&Cut) -> i128| -> i128 {
            cuts.iter().zip(weights).map(|(cut, weight)| weight as i128 * of(cut)).sum()
        };
        let loss = sum(&|cut| exact_value(cut, &base.x, rho)) - 11 * aggregate.value as i128;
        assert!((0.0..1e-11 * aggregate.size).contains(&(loss as f64)), "{loss}");
        for i in 0..base.x.len() {
            let exact = sum(&|cut| (cut.slope[i] + rho * (cut.x[i] - base.x[i])) as i128);
            let error = 11 * (LARGE * aggregate.slope[i]) as i128 - LARGE as i128 * exact;
            assert!(error.abs() as f64 <= 11.0 * LARGE * aggregate.blur * aggregate.terms()[i]);
        }
        assert!(aggregate.blur < 1e-13);
    }
}

#[test]
fn an_aggregate_keeps_the_sizes_of_the_terms_that_cancel_in_it() {
    let far = Cut::new(&[4.0, -2.0], -7.0, &[-6.0, 8.0], Some(0)).unwrap();
    let base = Cut::new(&[1.0, 2.0], 50.0, &[5.0, -12.0], Some(1)).unwrap();
    assert_eq!((far.size, base.size), (47.0, 79.0));
    let blurred = Cut { blur: 0.125, is_single: true, ..far.clone() };
    let aggregate = Cut::aggregate(&[far, base.clone()], &[1.0, 3.0], &base, 3.0);
    // At the base the far cut is -7 + 50 - 37.5, with the slope (-6, 8) + 3 (3, -4).
    assert_just_below(aggregate.value, (5.5 + 3.0 * 50.0) / 4.0);
    assert_eq!(aggregate.slope, [4.5, -10.0]);
    assert_eq!(aggregate.terms(), [7.5, 14.0]);
    assert_eq!((aggregate.size, aggregate.steepness), ((97.0 + 3.0 * 79.0) / 4.0, 16.0));
    assert_eq!(aggregate.calls, [(Some(0), 0.25), (Some(1), 0.75)]);
    assert!(base.touches() && !aggregate.touches() && !aggregate.is_single);

    // An eighth of the change of 50 is in doubt.
    let aggregate = Cut::aggregate(&[blurred], &[2.0], &base, 0.0);
    assert_just_below(aggregate.value, 43.0 - 6.25);
    assert_just_below(0.125, aggregate.blur);
    assert!(aggregate.is_single);
}

#[test]
fn a_multiple_of_a_constraint_adds_to_every_size_and_rounds_down() {
    let answer = Cut::new(&[1.0, 2.0], 7.0, &[5.0, -12.0], None).unwrap();
    let constraint = Cut::new(&[0.0, 0.0], 0.0, &[-3.0, 4.0], None).unwrap();
    let before = Cut::aggregate(std::slice::from_ref(&answer), &[1.0], &answer, 0.0);
    let mut sum = before.clone();
    sum.add_multiple(3.0, &constraint, -0.5);
    assert_just_below(sum.value, 5.5);
    assert_near(&sum.slope, &[-4.0, 0.0], 0.0);
    assert_eq!((sum.terms(), sum.steepness), (&[14.0, 24.0][..], 28.0));
    assert!(sum.blur > before.blur && sum.blur < 1e-13);

    let draw = &mut draws(3);
    for _ in 0..40 {
        let (weight, least) = ((LARGE * draw()).abs().round(), (LARGE * draw()).round());
        // The sum cancels, which leaves only the rounding of the product.
        let mut sum = Cut { value: -weight * least, ..before.clone() };
        let exact = sum.value as i128 + weight as i128 * least as i128;
        sum.add_multiple(weight, &constraint, least);
        assert!(sum.value.ceil() as i128 <= exact);
    }
}
