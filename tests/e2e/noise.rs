//! `--noise`: solvers get inexact answers, and scores stay true.

use proxhost_tests::{Run, Scratch, assert_contains, bowl_runs, bowl_suite};

const LISTENER: &str = "steps = 0, then = 'report-answers'";

/// f and then g, as the solver got them from each call at the center.
pub fn answers(run: &Run) -> Vec<Vec<f64>> {
    serde_json::from_str(run["message"].trim_start_matches("after being refused: ")).unwrap()
}

#[test]
fn answers_fill_the_stated_ranges() {
    // At (2, 2, 2, 2), f is 8 and |g| is 4.
    let run = &bowl_runs("n = 4", &[LISTENER], "--noise 0.1 --budget 15", 0)[0];
    let answers = answers(run);
    assert_eq!(answers.len(), 15);
    let u: Vec<_> = answers.iter().map(|answer| (answer[0] - 8.0) / 0.9).collect();
    let v: Vec<_> = answers.iter().flat_map(|it| &it[1..]).map(|g| (g - 2.0) / 0.25).collect();
    for draws in [u, v] {
        assert!(draws.iter().all(|draw| draw.abs() <= 1.0), "{draws:?}");
        assert!(draws.iter().any(|draw| *draw > 0.6) && draws.iter().any(|draw| *draw < -0.6));
    }
    assert_eq!((run.number("objective_best"), run.number("noise")), (8.0, 0.1));
}

#[test]
fn draws_depend_on_the_instance_and_the_call_but_not_on_the_solver() {
    let arguments = "--noise 0.1 --budget 2 --instances 2";
    let runs = bowl_runs("", &[LISTENER, LISTENER], arguments, 0);
    let [first, rival, second, _] = [0, 1, 2, 3].map(|index| answers(&runs[index]));
    assert_eq!(first, rival);
    assert!(first != second && first[0] != first[1]);
    let reseeded = bowl_runs("", &[LISTENER], &format!("{arguments} --seed 2"), 0);
    assert_ne!(answers(&reseeded[0]), first);
}

#[test]
fn scores_are_of_the_true_values_also_in_disguise() {
    for disguise in ["", "--disguise"] {
        // The one step rests on the free call, and without noise would lead to F = 1.
        let run = &bowl_runs("", &["steps = 1"], &format!("--noise 0.1 {disguise}"), 0)[0];
        let (start, best) = (run.number("objective_start"), run.number("objective_best"));
        assert!(start == 4.0 && (1e-6..0.5).contains(&(best - 1.0).abs()), "{run:?}");
        let digits = libm::log10(start / best) / 2.0;
        assert!((run.number("relative_accuracy") - digits).abs() < 1e-14, "{run:?}");
    }
}

#[test]
fn a_flag_overrides_a_case_and_a_case_the_suite() {
    let scratch = Scratch::with_fixtures();
    let case = |name, keys| format!("[[case]]\nfamily = 'bowl'\nname = '{name}'\n{keys}\n");
    let suite = ["noise = 1e-3\n".to_owned(), case("a", ""), case("b", "noise = 0")].concat()
        + &case("c", "NOISE = 1");
    for (flag, levels) in [("", ["0.001", "", "1.0"]), ("--noise 0.5", ["0.5"; 3])] {
        scratch.run_suite(&suite, &format!("--solvers scripted --instances 1 {flag}")).exits(0);
        assert_eq!(scratch.runs().iter().map(|run| &run["noise"]).collect::<Vec<_>>(), levels);
    }
}

#[test]
fn shards_and_a_replay_meet_the_same_noise_and_other_levels_do_not_merge() {
    let scratch = Scratch::with_fixtures();
    let run = |arguments: &str| {
        scratch.run_suite(bowl_suite("", &[""]), &format!("--instances 2 {arguments}")).exits(0)
    };
    run("--noise 0.1");
    run("--noise 0.1 --shard 1/2 --out one");
    run("--noise 0.1 --shard 2/2 --out two");
    scratch.proxhost("merge --out joined two one").exits(0).prints("noise 1e-1");
    assert_eq!(scratch.scores_in("joined"), scratch.scores_in("results"));

    let replay = "replay --plugins plugins --suite suite.toml --solver s0 --case the-bowl";
    let best = format!("objective_best: {}", &scratch.runs()[1]["objective_best"]);
    scratch.proxhost(&format!("{replay} --instance 2 --noise 0.1")).exits(0).prints(&best);

    run("--out exact");
    scratch.proxhost("merge --out joined exact").exits(2).says("`the-bowl` has other noise");
}

#[test]
fn every_report_tells_of_the_noise_and_shows_no_published_figure() {
    let scratch = Scratch::new();
    scratch.proxhost("--families spike --solvers cprox,rgs --instances 1 --noise 1e-6").exits(0);
    let (sentence, label) = ("subgradients had noise 1e-6.", "(noise 1e-6)");
    scratch.proxhost("report results --details").exits(0).prints(sentence).prints(label);
    for file in ["report.html", "tables.md", "tables.tex"] {
        assert_contains(&scratch.read(&format!("results/{file}")), sentence);
    }
    for file in
        ["figures/profile-spike.svg", "figures/convergence-spike-1-2.svg", "perprof/rgs.txt"]
    {
        assert_contains(&scratch.read(&format!("results/{file}")), label);
    }
    let reason = "The published figures are not shown: the paper has exact oracles";
    assert_contains(&scratch.read("results/tables.md"), reason);
}

#[test]
fn a_level_that_is_none_is_refused() {
    let scratch = Scratch::with_fixtures();
    for level in ["-1e-6", "nan", "inf", "1e9", "'loud'"] {
        scratch.proxhost(&format!("--noise {level}")).exits(2).says("a level from 0 to 1000");
        let suite = format!("noise = {level}\n{}", bowl_suite("", &[""]));
        scratch.run_suite(suite, "").exits(2).says("suite.toml:1").says("a level from 0 to 1000");
    }
    assert!(!scratch.path("results").exists());
}

#[test]
fn a_noisy_run_in_a_box_finds_the_same_minimum_also_in_disguise() {
    let scratch = Scratch::new();
    let suite = "instances = 1\n[[case]]\nfamily = 'cover'\nparams = { n = 10 }\n";
    let best = |arguments: &str| {
        scratch.run_suite(suite, &format!("--solvers pbun {arguments}")).exits(0);
        let run = &scratch.runs()[0];
        (run.number("objective_start"), run.number("objective_best"))
    };
    let (start, exact) = best("");
    for arguments in ["--noise 1e-6", "--noise 1e-6 --disguise"] {
        let (noisy_start, noisy) = best(arguments);
        assert_eq!(noisy_start, start);
        assert!((noisy - exact).abs() < 1e-3 * (start - exact), "{noisy} {exact}");
    }
}
