mod kinds;
mod reading;

use proxhost_checks::*;

use super::*;

const LOSSES: [&str; 3] = ["quantile", "minimax", "hinge"];

fn with_loss(loss: &str) -> Parameters {
    Parameters { loss: loss.into(), ..Parameters::default() }
}

fn fit(parameters: &Parameters, text: &str) -> Instance {
    parameters.fit(parameters.parse(text).unwrap().0)
}

#[test]
fn the_losses_have_the_values_of_their_definitions() {
    // At this x the predictions are 3, 5, -1 and 1.
    let (text, x) = ("a,y\n1,7\n2,2\n-1,2\n0,2\n", [2.0, 1.0]);
    let at_x = |parameters| evaluate(&mut fit(&parameters, text), &x);
    let upper_quartile = Parameters { quantile: 0.75, ..with_loss("quantile") };
    assert_eq!(at_x(upper_quartile), ((0.75 * 8.0 + 0.25 * 3.0) / 4.0, vec![0.125, -0.5]));
    assert_eq!(at_x(with_loss("minimax")), (4.0, vec![-1.0, -1.0]));
    assert_eq!(at_x(with_loss("hinge")), ((6.0 + 2.0) / 4.0, vec![0.5, 0.5]));
    assert_eq!(at_x(Parameters { l1: 0.5, ..with_loss("minimax") }), (5.0, vec![-0.5, -1.0]));
}

#[test]
fn the_best_constant_is_the_quantile_or_the_midrange() {
    let text = "a,y\n0,9\n0,1\n0,4\n0,20\n0,2\n";
    let cases = [("quantile", 0.5, 4.0), ("quantile", 0.7, 9.0), ("minimax", 0.5, 10.5)];
    for (loss, quantile, best) in cases {
        let mut instance = fit(&Parameters { quantile, ..with_loss(loss) }, text);
        let least = brute_force_minimum(0.0..30.0, |t| objective(&mut instance, &[0.0, t]));
        assert_close(objective(&mut instance, &[0.0, best]), least, 1e-12);
    }
}

#[test]
fn the_oracle_gives_subgradients_of_a_convex_function() {
    for loss in LOSSES {
        let parameters = Parameters { n: Some(4), quantile: 0.8, l1: 0.1, ..with_loss(loss) };
        let mut instance = Regression::build(&parameters, 1).unwrap();
        assert_eq!(instance.center, [0.0; 5]);
        assert!(instance.convex && tangents_stay_below(&mut instance));
        for x in random_points(5, -2.0..2.0, 1).take(10) {
            assert_gradient_matches_differences(&mut instance, &x);
        }
        assert_survives_extreme_points(&mut instance);
        assert_seed_decides_instance::<Regression>(&parameters);
    }
}

#[test]
fn standardising_copes_with_constants_offsets_and_tiny_features() {
    let text = "a,b,c,y\n0.1,1000000000001,-1e-200,5\n0.1,1000000000003,3e-200,6\n";
    let mut samples = Parameters::default().parse(text).unwrap().0;
    samples.standardise();
    for (value, expected) in samples.features.into_iter().zip([0.0, -1.0, -1.0, 0.0, 1.0, 1.0]) {
        assert_close(value, expected, 1e-15);
    }
    assert_eq!(samples.responses, [5.0, 6.0]);
}

#[test]
fn a_column_needs_a_file() {
    let parameters = Parameters { target: Some("y".into()), ..Parameters::default() };
    assert_eq!(Regression::check(&parameters).unwrap_err().setting(), Some("target"));
}
