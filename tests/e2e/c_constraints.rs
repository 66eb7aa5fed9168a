//! Constraints through the C interface.

use proxhost_tests::constraints::{
    assert_constraints_travel, assert_fails_in_a_host_of_1_1, assert_flaws_are_named,
    assert_solves_the_arc, with_c_plugins,
};

#[test]
fn they_travel_and_fail_in_a_host_of_1_1() {
    let scratch = with_c_plugins();
    assert_constraints_travel(&scratch, "arc-c", "recite-c");
    assert_solves_the_arc(&scratch, "mosaic");
    assert_fails_in_a_host_of_1_1(&scratch, "plugins/libarc-c.so");
}

#[test]
fn a_solver_meets_only_what_it_declares() {
    let scratch = with_c_plugins();
    scratch.compile("constraints/recite.c", "-pthread -DROWS_ONLY", "plugins/librecite-c.so");
    scratch.compile("bounds/corners.c", "", "plugins/libcorners.so");
    let solve = |arguments| scratch.proxhost(&format!("solve --plugins plugins {arguments}"));
    solve("--solver recite-c --family arc-c --param shape=only-rows").exits(0);
    solve("--solver recite-c --family arc-c").exits(2).says("takes no inequalities or equalities");
    solve("--solver recite-c --family spike --param n=3").exits(2).says("it needs constraints");
    solve("--solver corners --family arc-c").exits(2).says("it takes no linear constraints");
}

#[test]
fn a_familys_flaws_are_named() {
    let flaws = [
        ("nan-entry", "`linear`: row 1, counting from 0, has NaN in column 1"),
        ("crossed", "no number between its lower bound 5 and its upper 4"),
        ("long-side", "`linear`: there are 3 lower bounds for 2 rows"),
        ("far-column", "has an entry in column 3, in dimension 3"),
        ("negative-column", "an index in `columns` is -1"),
        ("falling-starts", "the rows' starts must rise"),
        ("many-entries", "entries, and the most is 100000000"),
        ("many-rows", "rows, and the most in dimension 3 is 100000"),
        ("negative-rows", "the number of rows is -1"),
        ("null-entries", "it left `entries` NULL"),
        ("negative-count", "the number of inequalities is -2"),
        ("many-values", "equalities, and the most in dimension 3 is 10000"),
        ("null-function", "it left the `evaluate` of its constraints NULL"),
        ("nan-value", "equality 0 is NaN"),
        ("failing", "c is out of order"),
    ];
    assert_flaws_are_named(&with_c_plugins(), "arc-c", &flaws);
}
