//! `converged` means it, also in awkward units.

use proxhost_solvers::{Method, Problem, Solution, Status};
use proxhost_trials::awkward::Awkward;
use proxhost_trials::functions::bowl;

/// The counts of a method's runs on drawn convex problems.
#[derive(Debug, Default)]
struct Tally {
    runs: usize,
    solved: usize,
    converged: usize,
    /// The seeds on which it claimed a minimum that it had not found.
    false_claims: Vec<u64>,
}

impl Tally {
    /// A `tolerance` goes to each option that sets one.
    fn of(method: Method, tolerance: Option<f64>, problems: u64) -> Self {
        let (mut tally, manifest) = (Self::default(), method.manifest());
        let names = manifest.settings.iter().map(|setting| &setting.name);
        let names = names.filter(|name| name.starts_with("tol") || *name == "accuracy");
        let options: Vec<_> = names.zip(tolerance.into_iter().cycle()).collect();
        for seed in 0..problems {
            let drawn = Awkward::draw(seed);
            let is_proximal = manifest.requirements.positive_prox_parameter;
            if drawn.prox_parameter == 0.0 && is_proximal {
                continue;
            }
            let problem = Problem::new(&drawn.center, drawn.prox_parameter).convex(true);
            let problem = problem.solver(method).budget(1000).seed(seed);
            let problem = options.iter().fold(problem, |it, (name, value)| it.option(name, *value));
            let Solution { x, status, .. } = problem.solve(|x, g| drawn.evaluate(x, g)).unwrap();
            let is_solved = match options.first() {
                // Theirs is a distance.
                Some(&(_, distance)) if is_proximal => {
                    drawn.is_solved_to(drawn.prox_parameter * distance * distance + 1e-13, &x)
                }
                // That is the default of `rgs`.
                Some(&(_, share)) if (method.name(), share) != ("rgs", 1e-8) => {
                    drawn.is_solved_to(share, &x)
                }
                _ => drawn.is_solved_by(&x),
            };
            let is_claimed = status == Status::Converged;
            tally.runs += 1;
            tally.solved += usize::from(is_solved);
            tally.converged += usize::from(is_claimed);
            tally.false_claims.extend((is_claimed && !is_solved).then_some(seed));
        }
        tally
    }
}

#[test]
fn no_stock_solver_claims_a_minimum_that_it_has_not_found() {
    for &method in Method::STOCK {
        let tally = Tally::of(method, None, 112);
        assert!(tally.false_claims.is_empty() && tally.converged > 0, "{method:?}: {tally:?}");
    }
}

#[test]
#[ignore = "prints figures for docs/performance.md"]
fn table() {
    for &method in Method::STOCK {
        let Tally { runs, solved, converged, false_claims } = Tally::of(method, None, 1000);
        let (name, wrong) = (method.name(), false_claims.len());
        println!("{name}: {runs} runs, {solved} solved, {converged} converged, {wrong} false");
    }
}

fn assert_no_tolerance_buys_a_false_claim(problems: u64) {
    let mut false_claims = Vec::new();
    let has_tolerance = |method: &&Method| !["ralg", "bfgs", "bfgs-sqp"].contains(&method.name());
    for &method in Method::STOCK.iter().filter(has_tolerance) {
        for tolerance in [1e-2, 1e-4, 1e-6, 1e-8, 1e-10] {
            let seeds = Tally::of(method, Some(tolerance), problems).false_claims;
            false_claims.extend(seeds.into_iter().map(|seed| (method.name(), tolerance, seed)));
        }
    }
    assert_eq!(false_claims, []);
}

#[test]
fn no_tolerance_buys_a_false_claim() {
    assert_no_tolerance_buys_a_false_claim(56);
}

#[test]
#[ignore = "takes minutes"]
fn no_tolerance_buys_a_false_claim_on_a_thousand_problems() {
    assert_no_tolerance_buys_a_false_claim(1000);
}

#[test]
fn a_tolerance_does_not_hide_a_gentle_slope_beside_a_steep_one() {
    let f = |x: &[f64], g: &mut [f64]| {
        g.copy_from_slice(&[1e7 * x[0].signum(), 1e-7 * (x[1] - 1e7).signum()]);
        1e7 * x[0].abs() + 1e-7 * (x[1] - 1e7).abs()
    };
    let problem = Problem::new(&[1.0, 0.0], 0.0).solver(Method::PBUN).option("tolerance", 1.1e-14);
    let solution = problem.convex(true).solve(f).unwrap();
    assert!(solution.status != Status::Converged || solution.f < 1e-7, "{solution:?}");
}

#[test]
fn a_looser_tolerance_still_converges() {
    for (method, options) in [
        (Method::PBUN, &["tolerance"][..]),
        (Method::N1CV2, &["tol_g", "tol_e"]),
        (Method::N2FC1, &["accuracy"]),
        (Method::PVAR, &["tolerance"]),
        (Method::LMBM, &["tolerance"]),
        (Method::RGS, &["tolerance"]),
        (Method::CPROX, &["tolerance"]),
    ] {
        let problem = Problem::new(&[3.0, -2.0, 1.0], 1.0).convex(true).solver(method);
        let problem = options.iter().fold(problem, |problem, key| problem.option(key, 0.01));
        let solution = problem.solve(bowl).unwrap();
        // The least F is 9/4 + 4/3 + 3/8.
        let gap = solution.objective - 95.0 / 24.0;
        assert!(solution.status == Status::Converged && gap < 0.1, "{method:?}: {solution:?}");
    }
}
