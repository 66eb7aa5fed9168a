//! Sums in the host, through the C interface. `tests/src/parts.rs` describes the plugins.

use proxhost_tests::parts::{
    AT_START, Cut, FEW, LATER, assert_flaws_are_named, assert_penalty_is_the_last_part,
    assert_released_hosts_get_the_sum, told, with_c_plugins,
};
use proxhost_tests::{Finished, Scratch};

fn solve(scratch: &Scratch, shape: &str, flags: &str) -> Finished {
    scratch.proxhost(&format!(
        "solve --plugins plugins --family triple-c --param shape={shape} {flags}"
    ))
}

fn assert_parts_add_up(cuts: &[Cut]) {
    assert_eq!(cuts.len(), 4);
    for (i, whole) in cuts[0].iter().enumerate() {
        let sum: f64 = cuts[1..].iter().map(|part| part[i]).sum();
        assert!((sum - whole).abs() < 1e-12, "{cuts:?}");
    }
}

fn entries(cuts: &[Cut]) -> usize {
    cuts[1..].iter().flat_map(|part| &part[1..]).filter(|entry| **entry != 0.0).count()
}

#[test]
fn a_solver_without_parts_makes_the_calls_of_the_summed_function() {
    let scratch = with_c_plugins();
    assert_eq!(told(&scratch, "triple-c", "full", "unpack-c", ""), [AT_START, LATER]);
    assert_released_hosts_get_the_sum(&scratch, "plugins/libtriple-c.so");
    for solver in ["mosaic", "pbun"] {
        let [by_parts, summed] = ["full", "summed"].map(|shape| {
            let answer = solve(&scratch, shape, &format!("--solver {solver} --history calls.csv"));
            (answer.exits(0).stdout, scratch.read("calls.csv"))
        });
        assert_eq!(by_parts, summed);
    }
}

#[test]
fn noise_and_disguise_leave_the_sum_the_same_for_every_solver_and_the_parts_add_up_to_it() {
    let scratch = with_c_plugins();
    // Noise adds an entry only in the column that has none, and a permutation adds none.
    for (shape, flags, later_entries) in
        [("full", "--noise 0.01", 5), ("full", "--disguise", 9), ("boxed", "--disguise", 5)]
    {
        let [by_parts, plain] =
            ["unpack-c", "unpack-plain"].map(|it| told(&scratch, "triple-c", shape, it, flags));
        for (by_parts, plain) in by_parts.iter().zip(plain) {
            assert_eq!(by_parts[..1], plain);
            assert_parts_add_up(by_parts);
        }
        assert_ne!(by_parts[0][0], AT_START[0]);
        assert_eq!(entries(&by_parts[1]), later_entries, "{flags}");
    }
}

#[test]
fn a_solver_that_needs_parts_is_skipped_where_a_disguise_would_make_them_too_large() {
    let race = "--plugins plugins --families triple-c --param shape=wide --instances 1 --budget 2";
    let finished = with_c_plugins().proxhost(&format!("{race} --disguise --solvers lmbm,unpack-c"));
    finished.exits(0).prints("disguised they would have over 50000000 entries");
}

#[test]
fn a_penalty_is_one_more_part() {
    let scratch = with_c_plugins();
    for shape in ["row", "inequality"] {
        assert_penalty_is_the_last_part(&scratch, "triple-c", shape);
    }
}

#[test]
fn a_familys_flaws_are_named_and_the_best_point_is_kept() {
    let scratch = with_c_plugins();
    let flaws = [
        FEW,
        ("far-column", "part 1, counting from 0, has an entry in column 3"),
        ("narrow", "part 2, counting from 0: it has a row of length 2 in dimension 3"),
        ("nan", "part 1, counting from 0, is NaN"),
        ("nan-entry", "the subgradient of part 1, counting from 0, is NaN in column 2"),
    ];
    assert_flaws_are_named(&scratch, "triple-c", "unpack-c", &flaws);
    let misfit = "counting from 0, has a subgradient that does not fit dimension 3";
    let flaws = [FEW, ("far-column", misfit), ("narrow", misfit)];
    assert_flaws_are_named(&scratch, "triple-c", "unpack-plain", &flaws);
    solve(&scratch, "nan-start", "--solver pbun").exits(1).says("part 1, counting from 0, is NaN");
    solve(&scratch, "none", "").exits(1).says("`parts` must be from 1 to 1000000, not 0");
}

#[test]
fn a_solver_that_needs_parts_is_skipped_without_them_and_unmentioned_unless_it_is_named() {
    let scratch = with_c_plugins();
    let race =
        "--plugins plugins --families triple-c --param shape=summed --instances 1 --budget 5";
    let finished = scratch.proxhost(race).exits(0);
    for text in [&finished.stdout, &finished.stderr, &scratch.read("results/tables.md")] {
        assert!(!text.contains("unpack-c") && !text.contains("dbun"), "{text}");
    }
    let named = scratch.proxhost(&format!("{race} --solvers rgs,unpack-c")).exits(0);
    named.prints("skipped: unpack-c (it needs f to be a sum of parts)");
    let listed = scratch.proxhost("list --plugins plugins").exits(0);
    listed.prints("needs: a sum of parts").prints("takes parts");
}

#[test]
fn check_names_the_one_part_in_a_hundred_that_is_wrong() {
    let scratch = with_c_plugins();
    let check =
        |shape| scratch.proxhost(&format!("check plugins/libtriple-c.so --param shape={shape}"));
    check("full").exits(0).prints("the sum of its 3 parts").prints("likewise for 3 of 3 parts");
    check("wrong-sum").exits(1).prints("the parts add up to 7.625, but f is 8.625");
    check("wrong-slope").exits(1).prints("FAILED subgradients with seed 1, for part 2,");
    check("concave").exits(1).prints("FAILED convexity with seed 1, for part 2,");
}

#[test]
fn a_run_by_parts_can_be_verified_and_replayed() {
    let scratch = with_c_plugins();
    let suite = "instances = 2\ndisguise = true\nnoise = 1e-3\n[[case]]\nfamily = 'triple-c'\n";
    scratch.run_suite(suite, "--solvers unpack-c").exits(0);
    scratch.proxhost("verify results --plugins plugins").exits(0).prints("2 of 2");
    let replay = "replay --suite suite.toml --plugins plugins --case triple-c --solver unpack-c";
    scratch.proxhost(replay).exits(0).prints(&scratch.runs()[0]["message"]);
}

#[test]
fn solve_picks_dbun_for_a_convex_sum_without_other_constraints_and_spends_no_call_on_that() {
    let scratch = with_c_plugins();
    for (shape, flags, solver) in [
        ("logged", "", "dbun"),
        ("boxed", "", "dbun"),
        ("row", "", "dbun"),
        ("summed", "", "mosaic"),
        ("not-convex", "", "mosaic"),
        ("inequality", "--penalty 10", "mosaic"),
        ("full", "--option planes=20", "mosaic"),
    ] {
        let answer = solve(&scratch, shape, &format!("--json {flags}")).exits(0).json();
        assert_eq!([&answer["solver"], &answer["status"]], [solver, "converged"], "{shape}");
        // On the kink x2 = -x3 = -t, F has the slope 3 t - 0.5, so the proximal point is (2, -1/6, 1/6).
        assert!((answer["F"].as_f64().unwrap() - 43.0 / 12.0).abs() < 1e-5, "{answer}");
        if shape == "logged" {
            assert_eq!(answer["calls"], scratch.read("calls.log").lines().count() - 1);
        }
    }
}
