//! What an organiser sets: `file`, `options_for`, a case's `budget`, and `--option`.

use proxhost_tests::entries::{only, results};
use proxhost_tests::{Scratch, assert_contains};

const CASES: &str = "instances = 2\ncase = [
    { family = 'maxquad' },
    { family = 'maxquad', name = 'wide', params = { n = 20 } },
    { family = 'spike' },
]\n";

fn tuned(options_for: &str) -> String {
    format!(
        "{CASES}[[solver]]\nname = 'cprox'\noptions.growth = 3\noptions_for = {{ {options_for} }}\n"
    )
}

#[test]
fn two_builds_of_one_name_race_by_their_files_and_a_broken_one_is_left_out() {
    let scratch = Scratch::new();
    scratch.enter("old", "sg", "entry.c", "-DRATIO=0.3");
    scratch.enter("new", "sg", "entry.c", "-DRATIO=0.9");
    scratch.write("inbox/broken.so", "");
    let race = |solvers: &str, arguments: &str| {
        scratch.write("suites/race.toml", format!("{CASES}solver = [{solvers}]"));
        scratch.proxhost(&format!("--suite suites/race.toml {arguments}"))
    };
    let [old, new] =
        ["old", "new"].map(|it| format!("{{ file = '../inbox/{it}/entry.so', label = '{it}' }}"));
    race(&format!("{old}, {new}, {{ file = '../inbox/broken.so' }}"), "")
        .exits(1)
        .says("broken.so is left out");
    let runs = scratch.scores_in("results");
    race(&new, "--out alone").exits(0);
    assert_eq!(only(&runs, "solver", "new"), scratch.scores_in("alone"));
    // The second is left out of the catalog, which the suite makes good.
    let both = race(&format!("{old}, {new}"), "--plugins inbox/old --plugins inbox/new").exits(0);
    assert!(!both.stderr.contains("warning"), "{both:?}");

    for (solver, cause) in [
        ("{ file = '../inbox/none.so' }", "race.toml:7: suites/../inbox/none.so: can't read it"),
        ("{ file = '../inbox/old' }", "it is a folder"),
        ("{ file = '../inbox/old/entry.so', name = 'other' }", "its name is `sg`, and not `other`"),
        ("{ file = '../inbox/broken.so' }", "no solver loads"),
        ("{ label = 'mine' }", "`name` is missing, and so is `file`"),
        (
            "{ file = '../inbox/old/entry.so' }, { file = '../inbox/new/entry.so' }",
            "its own `label`",
        ),
    ] {
        race(solver, "").exits(2).says(cause);
    }
}

#[test]
fn options_for_a_family_or_a_case_give_the_runs_of_those_options_under_one_label() {
    let scratch = Scratch::new();
    scratch.run_suite(tuned("maxquad.growth = 1.5, WIDE.growth = 9"), "").exits(0);
    scratch.proxhost("report results").exits(0);
    let runs = scratch.scores_in("results");
    for report in ["tables.md", "report.html"] {
        let listed = "cprox has options of its own for WIDE: growth=9; for maxquad: growth=1.5.";
        assert_contains(&scratch.read(&format!("results/{report}")), listed);
    }
    for (case, growth) in [("maxquad-10-5-1", 1.5), ("wide", 9.0), (&runs[4]["case"], 3.0)] {
        let plain = format!("--solvers cprox --option growth={growth}");
        scratch.run_suite(CASES, &plain).exits(0).says("4 runs to make, 2 in the store");
        scratch.run_suite(CASES, &format!("{plain} --out plain")).exits(0);
        assert_eq!(only(&runs, "case", case), only(&scratch.scores_in("plain"), "case", case));
    }
}

#[test]
fn bad_options_for_are_refused_with_their_line() {
    let scratch = Scratch::new();
    for (options_for, cause) in [
        ("maxqaud.growth = 2", "unknown family or case `maxqaud`; did you mean `maxquad`?"),
        ("spike.groth = 2", "did you mean `growth`?"),
        ("spike.growth = 0", "`growth` must be"),
        ("spike.growth = [2, 3]", "can't be a list"),
        ("growth = 2", "`growth` must be a table"),
    ] {
        scratch.run_suite(tuned(options_for), "").exits(2).says("suite.toml:10: ").says(cause);
    }
    scratch.run_suite(tuned("wide.growth = 2, tour.growth = 2"), "--families spike").exits(0);
}

#[test]
fn a_merge_joins_tunings_that_agree_and_keeps_others_apart() {
    let scratch = Scratch::new();
    let suite = tuned("maxquad.growth = 1.5, spike.growth = 9");
    scratch.run_suite(&suite, "--out whole").exits(0);
    scratch.run_suite(&suite, "--out a --families maxquad").exits(0);
    scratch.run_suite(&suite, "--out b --families spike").exits(0);
    scratch.proxhost("merge --out results a b").exits(0);
    assert_eq!(scratch.scores_in("results"), scratch.scores_in("whole"));

    scratch.run_suite(tuned("spike.growth = 2"), "--out c --families spike").exits(0);
    scratch.proxhost("merge --out results c").exits(0).says("`cprox~2`");
}

#[test]
fn a_case_has_its_own_budget_unless_the_flag_overrides_it() {
    let scratch = Scratch::with_fixtures();
    let suite = "budget = 5\ninstances = 1\nsolver = [{ name = 'scripted', options.steps = 99 }]\n\
                 case = [{ family = 'bowl' }, { family = 'bowl', name = 'long', budget = 9 }]";
    let spent = |folder| -> Vec<_> {
        scratch
            .runs_in(folder)
            .iter()
            .map(|run| [run.number("budget"), run.number("calls")])
            .collect()
    };
    scratch.run_suite(suite, "").exits(0).prints("budget 5 to 9");
    assert_eq!(spent("results"), [[5.0; 2], [9.0; 2]]);
    scratch.proxhost("report results --budget 7 --out cut").exits(0);
    assert_eq!(spent("cut"), [[5.0; 2], [7.0; 2]]);

    scratch.run_suite(suite.replace('9', "8"), "--out other").exits(0);
    scratch.proxhost("merge --out all results other").exits(2).says("`long` has a budget of 8");
    scratch.run_suite(suite, "--budget 3").exits(0);
    assert_eq!(spent("results"), [[3.0; 2]; 2]);
}

#[test]
fn a_repeated_option_is_the_list_that_a_suite_would_have() {
    let scratch = Scratch::new();
    let listed = format!("{CASES}solver = [{{ name = 'cprox', options.growth = [1.5, 3] }}]");
    scratch.run_suite(listed, "--out listed").exits(0);
    let options = "--option growth=1.5 --option GROWTH=3";
    for suite in [CASES.to_owned(), tuned("wide.growth = 7")] {
        scratch.run_suite(suite, &format!("--solvers cprox {options}")).exits(0);
        assert_eq!(scratch.scores_in("results"), scratch.scores_in("listed"));
    }
    scratch.write("suite.toml", CASES);
    let [.., best] =
        &results(&only(&only(&scratch.runs(), "case", "wide"), "solver", "cprox-growth=3"))[0];
    let replay = format!("replay --suite suite.toml --case wide --solver cprox-growth=3 {options}");
    scratch.proxhost(&replay).exits(0).prints(best);

    scratch.proxhost("--option growth=2").exits(2).says("--solvers");
    scratch.proxhost("--solvers cprox,rgs --option growth=2").exits(2).says("unknown rgs option");
    scratch.proxhost("--solvers cprox --option growth=7 --families spike --instances 1").exits(0);
    assert_contains(&scratch.read("results/tables.md"), "cprox: its options are not the defaults");
}
