//! Every run ends, and claims no false minimum, at any scale of R, f and x.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread;
use std::time::Duration;

use proxhost_solvers::{Method, Problem, Status};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A run takes a millisecond, so this only tells a hang.
const WATCHDOG: Duration = Duration::from_secs(60);

/// `f = size |x|_1`, from the center `(3, -2) length`.
#[derive(Clone, Copy, Debug)]
struct Case {
    method: Method,
    size: f64,
    length: f64,
    prox_parameter: f64,
    is_convex: bool,
    has_gap: bool,
}

impl Case {
    fn draw(method: Method, dice: &mut ChaCha8Rng) -> Self {
        let mut scale =
            || 10_f64.powi(dice.random_range(-300..=300) / [1, 1, 6, 400][dice.random_range(0..4)]);
        let (size, length, r) = (scale(), scale(), scale());
        let (prox_parameter, is_convex) =
            (if dice.random_ratio(1, 5) { 0.0 } else { r }, dice.random());
        Self {
            method,
            size,
            length,
            prox_parameter,
            is_convex,
            has_gap: is_convex && dice.random(),
        }
    }

    fn check(self) {
        let Self { size, length, prox_parameter: r, .. } = self;
        let f = |x: &[f64], g: &mut [f64]| {
            g.iter_mut().zip(x).for_each(|(g, x)| *g = size * x.signum());
            size * (x[0].abs() + x[1].abs())
        };
        let center = [3.0 * length, -2.0 * length];
        let problem =
            Problem::new(&center, r).convex(self.is_convex).solver(self.method).budget(100);
        let problem = if self.has_gap { problem.gap_rtol(1e-6) } else { problem };
        let Ok(solution) = problem.solve(f) else { return };
        // Huber's function of each coordinate.
        let least =
            |c: f64| if c <= size / r { 0.5 * r * c * c } else { size * (c - 0.5 * size / r) };
        let (least, start) = (least(3.0 * length) + least(2.0 * length), 5.0 * size * length);
        let is_solved = solution.objective <= least + 1e-5 * start + f64::MIN_POSITIVE;
        assert!(is_solved || solution.status != Status::Converged, "{self:?}: {solution:?}");
        assert!(solution.lower_bound <= Some(least * (1.0 + 1e-14)), "{self:?}: {solution:?}");
    }
}

#[test]
fn every_run_ends_and_no_claim_is_false() {
    let (sender, receiver) = channel();
    let runner = thread::spawn(move || {
        let mut dice = ChaCha8Rng::seed_from_u64(1);
        for &method in Method::STOCK.iter().cycle().take(24_000) {
            let case = Case::draw(method, &mut dice);
            sender.send(case).unwrap();
            case.check();
        }
    });
    let mut latest = None;
    loop {
        match receiver.recv_timeout(WATCHDOG) {
            Ok(case) => latest = Some(case),
            Err(RecvTimeoutError::Timeout) => panic!("this run hangs: {latest:?}"),
            Err(RecvTimeoutError::Disconnected) => return runner.join().unwrap(),
        }
    }
}
