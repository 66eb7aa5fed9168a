//! The classic test sets, with the stock plugins.

use proxhost_tests::Scratch;

#[test]
fn every_solver_that_takes_r_zero_solves_most_classic_problems() {
    let scratch = Scratch::new();
    let finished = scratch.proxhost("--suite classic").exits(0);
    finished.prints("skipped: cprfr, cprox").prints("the 18 of 25 instances that all of these ran");

    let runs = scratch.runs();
    let least = [
        ("mosaic", 24),
        ("n1cv2", 14),
        ("n2fc1", 19),
        ("pbun", 22),
        ("pnew", 17),
        ("pvar", 21),
        ("rgs", 12),
    ];
    for (solver, least) in least {
        assert_eq!(runs.iter().filter(|run| &run["solver"] == solver).count(), 35);
        let solved = runs
            .iter()
            .filter(|run| {
                &run["solver"] == solver
                    && run["case"].starts_with("lv-")
                    && &run["status"] != "skipped"
            })
            .filter(|run| {
                let optimum = run.number("objective_start") - run.number("optimal_decrease");
                run.number("objective_best") - optimum <= 1e-4 * (1.0 + optimum.abs())
            });
        assert!(solved.count() >= least, "{solver}");
    }
    let rosenbrock =
        runs.iter().find(|run| (&run["solver"], &run["case"]) == ("n1cv2", "lv-rosenbrock"));
    assert_eq!(&rosenbrock.unwrap()["status"], "skipped");
}
