//! The files in `figures/`.

use std::fs;

use proxhost_tests::{Scratch, bowl_suite};

/// The names of the figures' files that start and end so.
fn files(scratch: &Scratch, start: &str, end: &str) -> Vec<String> {
    let entries = fs::read_dir(scratch.path("results/figures")).unwrap();
    let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut names: Vec<_> =
        names.filter(|name| name.starts_with(start) && name.ends_with(end)).collect();
    names.sort();
    names
}

fn figure(scratch: &Scratch, name: &str) -> String {
    scratch.read(&format!("results/figures/{name}"))
}

#[test]
fn the_paper_suite_gets_its_four_figures_and_the_spike() {
    let scratch = Scratch::new();
    scratch.proxhost("--solvers n2fc1 --instances 1 --budget 3").exits(0);
    let profiles = files(&scratch, "profile-", ".svg");
    let expected = [
        ("Figure 1", "Relative accuracy, 8 instances"),
        ("Figure 2", "Total decrease, 9 instances"),
        ("Figure 3", "Total decrease, 9 instances"),
        ("Figure 4", "Total decrease, 9 instances"),
        ("spike", "Relative accuracy, 12 instances"),
    ];
    assert_eq!(profiles.len(), expected.len());
    for (name, (title, subtitle)) in profiles.iter().zip(expected) {
        let svg = figure(&scratch, name);
        assert!(svg.contains(title) && svg.contains(subtitle), "{svg}");
    }
    assert_eq!(files(&scratch, "convergence-", ".csv").len(), 47);
}

#[test]
fn a_failed_run_keeps_the_points_that_it_reached() {
    // Each step quarters F, so the fourth is the first within 1e-2.
    let scratch = Scratch::with_fixtures();
    let suite = bowl_suite("flaw = 'none'", &["steps = 5, then = 'panic'", "steps = 1"]);
    scratch.run_suite(suite, "").exits(1);
    assert_eq!(
        figure(&scratch, "performance-1e-2-bowl.csv"),
        "solver,ratio,portion\ns0,1.0,1.0\ns1,,0.0\n"
    );
    assert!(figure(&scratch, "data-1e-2-bowl.csv").contains(&format!("s0,{},1.0", 4.0 / 3.0)));
    assert!(figure(&scratch, "data-1e-2-bowl.svg").contains("1 run that ended in a fault"));
}

#[test]
fn a_skipped_solver_is_named_and_not_drawn() {
    let scratch = Scratch::new();
    scratch.write("suite.toml", "[[case]]\nfamily = 'luksan-vlcek'\ninstances = 1\n");
    scratch.proxhost("--suite suite.toml --solvers cprox,pbun").exits(0);
    let names = files(&scratch, "", ".svg");
    assert_eq!(names.len(), 6);
    for name in names {
        let svg = figure(&scratch, &name);
        assert!(svg.contains("Skipped: cprox."), "{svg}");
        assert!(!svg.contains("data-solver=\"0\"") && svg.contains("data-solver=\"1\""));
    }
}

#[test]
fn degenerate_runs_are_drawn_with_finite_numbers() {
    for (parameters, budget, code) in [
        ("", 1, 0),
        ("r = 1e300", 10_000_000, 0),
        ("flaw = 'unknown-optimum'", 100, 0),
        ("flaw = 'build-error'", 100, 1),
    ] {
        let scratch = Scratch::with_fixtures();
        let suite = bowl_suite(parameters, &["steps = 0"]);
        scratch.run_suite(suite, &format!("--budget {budget}")).exits(code);
        let names = [files(&scratch, "", ".svg"), files(&scratch, "", ".csv")].concat();
        assert_eq!(names.len(), 12, "{parameters}");
        for name in names {
            let text = figure(&scratch, &name);
            assert!(
                !text.contains("NaN") && !text.contains("inf") && text.len() < 20_000,
                "{text}"
            );
        }
    }
}

#[test]
fn names_stay_text() {
    let scratch = Scratch::with_fixtures();
    let suite = bowl_suite("", &[""]).replace("s0", "=<b>&").replace("the-bowl", "../<i>\u{ffff}");
    scratch.run_suite(suite, "").exits(0);
    let svg = figure(&scratch, "convergence-i.svg");
    assert!(svg.contains("=&lt;b&gt;&amp;") && !svg.contains("<i>") && !svg.contains('\u{ffff}'));
    assert!(figure(&scratch, "convergence-i.csv").contains("\n'=<b>&,0,"));
}

#[test]
fn only_our_own_files_of_an_earlier_plan_are_removed() {
    let scratch = Scratch::with_fixtures();
    scratch.run_suite(bowl_suite("", &["", "steps = 1"]), "").exits(0);
    assert!(scratch.path("results/perprof/s1.unsolved").exists());
    scratch.write("results/figures/convergence-mine.svg", "mine");
    scratch.run_suite(bowl_suite("", &[""]).replace("the-bowl", "other"), "").exits(0);
    assert_eq!(
        files(&scratch, "convergence-", ""),
        [
            "convergence-mine.svg",
            "convergence-other.csv",
            "convergence-other.svg",
            "convergence-other.tex"
        ]
    );
    assert!(!scratch.path("results/perprof/s1.unsolved").exists());
}
