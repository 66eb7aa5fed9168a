//! `proxhost-solvers` against the host.

use std::fs;

use proxhost_solvers::{InputError, Method, Problem};
use proxhost_tests::{Run, Scratch};

const N: usize = 4;
const BUDGET: usize = 150;

/// One run of the host on the witness, and its calls. The seed follows the label, so it is the same
/// for every solver.
fn hosted(scratch: &Scratch, parameters: &str, solver: &str) -> (Run, Vec<f64>) {
    scratch.write("calls", "");
    let suite = format!(
        "budget = {BUDGET}\ninstances = 1\n[[case]]\nfamily = 'witness'\nparams = {{ {parameters} }}\n\
         [[solver]]\nlabel = 'entrant'\n{solver}"
    );
    scratch.run_suite(suite, "--fresh").exits(0);
    let bytes = fs::read(scratch.path("calls")).unwrap();
    let numbers = bytes.as_chunks().0.iter().map(|bytes| f64::from_ne_bytes(*bytes));
    (scratch.runs().remove(0), numbers.collect())
}

fn bits(numbers: &[f64]) -> Vec<u64> {
    numbers.iter().map(|number| number.to_bits()).collect()
}

#[test]
fn every_solver_makes_the_same_calls_and_ends_alike_in_the_library_and_the_host() {
    let scratch = Scratch::with_fixtures();
    scratch.compile("c/witness.c", "", "plugins/libwitness.so");
    for (r, is_convex) in [(3.0, true), (0.5, false), (0.0, true), (0.0, false)] {
        let parameters = format!("r = {r}, convex = {is_convex}");
        let (told, _) =
            hosted(&scratch, &parameters, "name = 'scripted'\noptions.then = 'report-task'");
        let seed = told["message"].split(' ').nth(1).unwrap().parse().unwrap();

        // The host skips these on a plain problem, where the library runs them all the same.
        for &method in Method::STOCK.iter().filter(|it| !["bfgs-sqp", "dbun"].contains(&it.name()))
        {
            let (run, numbers) =
                hosted(&scratch, &parameters, &format!("name = '{}'", method.name()));
            let mut calls = numbers.chunks(2 * N + 1);
            let problem = Problem::new(&numbers[..N], r).solver(method).convex(is_convex);
            let solution = problem.budget(BUDGET).seed(seed).solve(|x, subgradient| {
                let call = calls.next().expect("the host made no further call");
                assert_eq!(bits(x), bits(&call[..N]), "{method:?} with {parameters}");
                subgradient.copy_from_slice(&call[N + 1..]);
                call[N]
            });
            if &run["status"] == "skipped" {
                assert!(matches!(solution, Err(InputError::Unsuitable { .. })), "{run:?}");
                continue;
            }
            let solution = solution.unwrap();
            assert_eq!(calls.len(), 0, "{method:?} with {parameters}");
            assert_eq!(
                (solution.status.to_string(), solution.calls as f64, solution.objective),
                (run["status"].to_owned(), run.number("calls"), run.number("objective_best"))
            );
        }
    }
}

#[test]
fn the_library_has_every_stock_solver() {
    let listed = Scratch::new().proxhost("list").exits(0).stdout;
    let mut plugins: Vec<&str> =
        listed.lines().filter_map(|line| line.strip_prefix("solver ")?.split(' ').next()).collect();
    let mut methods: Vec<&str> = Method::STOCK.iter().map(|method| method.name()).collect();
    plugins.sort_unstable();
    methods.sort_unstable();
    assert_eq!(plugins, methods);
}
