//! The test of a minimum, just inside and just outside of what it allows.

use proxhost_bundle::Sample;
use proxhost_plugin_api::testing::with_oracle;
use proxhost_plugin_api::{Bounds, Task};

use super::{assert_near, draws};
use crate::{Claim, Halfspace};

/// The claim that the first answer is a minimum. The other variable is idle unless `second` is set.
struct Case {
    /// `[x, f, f']` along the first variable.
    answers: Vec<[f64; 3]>,
    /// The slope of every answer along the second.
    second: f64,
    prox_parameter: f64,
    bounds: Option<Bounds>,
    halfspaces: Vec<Halfspace>,
    start: [f64; 2],
    decrease: f64,
    steepest: [f64; 2],
    precision: f64,
    slack: f64,
    tolerance: Option<f64>,
}

impl Case {
    fn new(answers: &[[f64; 3]]) -> Self {
        Self {
            answers: answers.to_vec(),
            second: 0.0,
            prox_parameter: 0.0,
            bounds: None,
            halfspaces: Vec::new(),
            start: [9.0, 0.0],
            decrease: 1e3,
            steepest: [0.0; 2],
            precision: f64::EPSILON,
            slack: 0.0,
            tolerance: None,
        }
    }

    /// Slopes of 3 and -1 at x, where F is `value`. Their flat mean lies `error` below that.
    fn kink(x: f64, value: f64, error: f64) -> Self {
        Self::new(&[[x, value, 3.0], [x, value - error / 0.75, -1.0]])
    }

    fn proof(&self) -> Option<Vec<f64>> {
        let mut task = Task::new(&[0.0; 2], self.prox_parameter, 0);
        task.bounds = self.bounds.as_ref();
        let sample = |x: [f64; 2], f, g| Sample::of(&task, x.into(), f, vec![g, self.second]);
        let cuts = self.answers.iter().map(|&[x, f, g]| sample([x, 0.0], f, g).unwrap());
        let cuts: Vec<_> = cuts.collect();
        let claim = Claim {
            best: &cuts[0],
            start: &sample(self.start, 0.0, 0.0).unwrap(),
            decrease: self.decrease,
            halfspaces: &self.halfspaces,
            steepest: &self.steepest,
            precision: self.precision,
            slack: self.slack,
            tolerance: self.tolerance,
        };
        let cuts: Vec<_> = cuts.iter().collect();
        with_oracle(task, |_, _| unreachable!(), |oracle| claim.proof(oracle, &cuts)).1
    }
}

#[track_caller]
fn assert_allows_up_to(limit: f64, case: impl Fn(f64) -> Case) {
    assert!(case(0.9 * limit).proof().is_some(), "it refuses less than {limit:e}");
    assert!(case(1.1 * limit).proof().is_none(), "it allows more than {limit:e}");
}

#[test]
fn a_proof_is_the_weights_under_which_the_slopes_cancel() {
    assert_near(&Case::kink(0.0, 50.0, 0.0).proof().unwrap(), &[0.25, 0.75], 1e-12);
    // The proximal term adds 6 to each slope.
    let answers = [[2.0, 50.0, -3.0], [2.0, 50.0, -7.0]];
    let pulled = Case { prox_parameter: 3.0, ..Case::new(&answers) };
    assert_near(&pulled.proof().unwrap(), &[0.25, 0.75], 1e-4);
    // A cut that lies far below is left out, although it is flat.
    let answers = [[0.0, 50.0, 3.0], [0.0, 49.0, 0.0], [-1.0, 51.0, -1.0]];
    assert_near(&Case::new(&answers).proof().unwrap(), &[0.25, 0.0, 0.75], 1e-8);
}

#[test]
fn what_is_left_to_gain_is_a_share_of_f_or_of_its_decrease() {
    for sign in [1.0, -1.0] {
        assert_allows_up_to(50e-10, |error| Case::kink(0.0, -50.0, sign * error));
    }
    assert_allows_up_to(7e-10, |error| Case { decrease: 7.0, ..Case::kink(0.0, 50.0, error) });
    assert_allows_up_to(50e-4, |error| Case { slack: 1e-4, ..Case::kink(0.0, 50.0, error) });
    assert_allows_up_to(1e-4, |error| Case { slack: 1e-4, ..Case::kink(0.0, 0.01, error) });
    assert_allows_up_to(1e-17, |error| Case::kink(0.0, 0.0, error));
}

#[test]
fn rounding_may_hide_more_but_only_so_much() {
    let float = f64::from(f32::EPSILON);
    let coarse = |case| Case { precision: float, ..case };
    assert_allows_up_to(16.0 * float * 50.0, |error| coarse(Case::kink(0.0, 50.0, error)));
    assert_allows_up_to(1e-17 * float / f64::EPSILON, |error| coarse(Case::kink(0.0, 0.0, error)));
    let nearly_zero = |error| coarse(Case::kink(0.0, 1e-9, error));
    assert_allows_up_to(1e-17 * float / f64::EPSILON, nearly_zero);
    // The terms of the slope are 1.5.
    assert_allows_up_to(100.0 * f64::EPSILON * 1.5 * 7.0, |error| Case::kink(7.0, 0.0, error));
    let far = |x, error| Case { decrease: 0.0, ..Case::kink(x, 50.0, error) };
    assert_allows_up_to(4.0 * f64::EPSILON * 1.5e7, |error| far(1e7, error));
    let once_steep = |error| Case { steepest: [1e7, 0.0], ..far(7.0, error) };
    assert_allows_up_to(4.0 * f64::EPSILON * 7e7, once_steep);
    assert_allows_up_to(50e-7, |error| far(1e12, error));
    assert_allows_up_to(50e-9, |error| Case { tolerance: Some(1e-9), ..far(1e12, error) });
    let strictest = |error| Case { tolerance: Some(0.0), ..far(1e12, error) };
    assert_allows_up_to(50.0 * 1016.0 * f64::EPSILON, strictest);
}

#[test]
fn a_remote_cut_may_only_seem_to_touch() {
    let remote = |way: f64| Case::new(&[[0.0, 50.0, 3.0], [-way, 50.0 + 3.0 * way, -3.0]]);
    // Half the weight is on a value of 3 way, and on twice that change.
    assert_allows_up_to(50e-10 / (4.5 * f64::EPSILON), |way| remote(way.round()));
}

#[test]
fn a_slope_must_be_negligible_beside_r_or_have_dwindled() {
    let sloped = |second| Case { second, ..Case::kink(0.0, 50.0, 0.0) };
    assert!(sloped(1e-30).proof().is_none());
    // With N = 2, each variable may gain half of the allowance.
    let beside_r = |slope| Case { prox_parameter: 3.0, ..sloped(slope) };
    assert_allows_up_to((3.0 * 50e-10_f64).sqrt(), beside_r);
    let dwindled = |slope| Case { steepest: [0.0, 7.0], ..sloped(slope) };
    assert_allows_up_to(500.0 * f64::EPSILON * 7.0, dwindled);
    assert_allows_up_to(50e-10 / 1e6, |slope| Case { start: [0.0, 1e6], ..dwindled(slope) });
    let far_out = |slope| Case::new(&[[3e6, 50.0, slope]]);
    let case = |slope| Case { start: [2e6, 0.0], steepest: [0.1, 0.0], ..far_out(slope) };
    assert_allows_up_to((50e-10 + 4.0 * f64::EPSILON * 3e5) / 1e6, case);
}

#[test]
fn a_bound_or_a_halfspace_holds_a_slope_at_the_price_of_its_distance() {
    for sign in [1.0, -1.0] {
        let falling = || Case::new(&[[2.0, 50.0, -7.0 * sign]]);
        let boxed = |ahead: f64, behind: f64| {
            let (a, b) = (2.0 + sign * ahead, 2.0 - sign * behind);
            let bounds = Bounds::new(vec![a.min(b), -1.0], vec![a.max(b), 1.0]).ok();
            Case { bounds, ..falling() }
        };
        assert_allows_up_to(50e-10 / 7.0, |room| boxed(room, 1.0));
        assert!(boxed(1.0, 0.0).proof().is_none());

        let held = |normal: f64, room| {
            let halfspaces = vec![Halfspace { normal: vec![normal * sign, 0.0], room }];
            Case { halfspaces, ..falling() }
        };
        assert_near(&held(4.0, 0.0).proof().unwrap(), &[1.0, 1.75], 1e-12);
        assert_allows_up_to(50e-10 / 1.75, |room| held(4.0, room));
        assert!(held(-4.0, 0.0).proof().is_none() && held(0.0, 0.0).proof().is_none());
    }
}

#[test]
fn among_many_cuts_and_halfspaces_the_few_that_prove_it_are_found() {
    let mut draw = draws(6);
    for _ in 0..20 {
        let (up, down) = (2.0 + draw(), 2.0 + draw());
        let mut answers = vec![[0.0, 50.0, up]];
        answers.extend((0..6).map(|_| [0.0, 50.0 - 1e-7 * (2.0 + draw()), 3.0 * draw()]));
        let halfspace = |normal: f64, room| Halfspace { normal: vec![normal, 0.0], room };
        let halfspaces = vec![halfspace(-9.0, 1e-5), halfspace(-down, 0.0)];
        let proof = Case { halfspaces, ..Case::new(&answers) }.proof().unwrap();
        assert_near(&[proof[0], proof[7], proof[8]], &[1.0, 0.0, up / down], 0.1);

        answers.push([0.0, 50.0, -down]);
        let proof = Case::new(&answers).proof().unwrap();
        assert_near(&[proof[0], proof[7]], &[down / (up + down), up / (up + down)], 0.05);
    }
}
