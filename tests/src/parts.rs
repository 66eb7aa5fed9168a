//! What the plugins in `tests/fixtures/parts` must do, in whichever language.
//!
//! The family `triple` has the center (3, -2, 0.5), R = 1, and the parts
//!
//! ```text
//! |x1 - 1| + 2 |x2|        |x2 + x3|        x3^2 / 2
//! ```
//!
//! Its `shape` names a form, such as one with the inequality `x2 <= 1`, or a flaw, which most often shows
//! only where x2 > 0. The solver `unpack` calls at the start and at (1, 2, -3). It gives up with the cuts
//! that it was told: f's and then each part's. Each meets its counterpart in C.

use std::process::Command;

use crate::frozen::frozen;
use crate::{Finished, Scratch, assert_contains, repository};

/// A value and a subgradient.
pub type Cut = [f64; 4];

pub const AT_START: [Cut; 4] = [
    [7.625, 1.0, -3.0, -0.5],
    [6.0, 1.0, -2.0, 0.0],
    [1.5, 0.0, -1.0, -1.0],
    [0.125, 0.0, 0.0, 0.5],
];
pub const LATER: [Cut; 4] =
    [[9.5, 0.0, 1.0, -4.0], [4.0, 0.0, 2.0, 0.0], [1.0, 0.0, -1.0, -1.0], [4.5, 0.0, 0.0, -3.0]];
pub const FEW: (&str, &str) = ("few", "f returned 2 parts, but `parts` is 3");

/// With `triple-c`, `unpack-c` and `unpack-plain` in `plugins/`.
pub fn with_c_plugins() -> Scratch {
    let scratch = Scratch::new();
    scratch.compile("parts/triple.c", "", "plugins/libtriple-c.so");
    scratch.compile("parts/unpack.c", "", "plugins/libunpack-c.so");
    scratch.compile("parts/unpack.c", "-DPLAIN", "plugins/libunpack-plain.so");
    scratch
}

/// The cuts of each of the solver's two calls, in a race with these `flags`.
pub fn told(
    scratch: &Scratch,
    family: &str,
    shape: &str,
    solver: &str,
    flags: &str,
) -> [Vec<Cut>; 2] {
    let suite = format!("instances = 1\n[[case]]\nfamily = '{family}'\nparams.shape = '{shape}'\n");
    scratch.run_suite(suite, &format!("--solvers {solver} {flags}")).exits(0);
    let run = &scratch.runs()[0];
    assert_eq!([&run["status"], &run["calls"]], ["stopped", "1"], "{run:?}");
    let numbers: Vec<f64> =
        run["message"].split_whitespace().map(|it| it.parse().unwrap()).collect();
    let (first, second) = numbers.split_at(numbers.len() / 2);
    [first, second].map(|it| it.as_chunks().0.to_vec())
}

/// For the plugins `triple` and `unpack`.
pub fn assert_parts_travel(scratch: &Scratch) {
    assert_eq!(told(scratch, "triple", "full", "unpack-c", ""), [AT_START, LATER]);
    assert_eq!(told(scratch, "triple-c", "full", "unpack", ""), [AT_START, LATER]);
    assert_eq!(told(scratch, "triple", "full", "unpack-plain", ""), [[AT_START[0]], [LATER[0]]]);
    assert_penalty_is_the_last_part(scratch, "triple", "inequality");
}

pub fn assert_penalty_is_the_last_part(scratch: &Scratch, family: &str, shape: &str) {
    let [at_start, later] = told(scratch, family, shape, "unpack-c", "--penalty 10");
    assert_eq!(at_start, [&AT_START[..], &[[0.0; 4]]].concat());
    assert_eq!(
        later,
        [&[[19.5, 0.0, 11.0, -4.0]], &LATER[1..], &[[10.0, 0.0, 10.0, 0.0]]].concat()
    );
}

/// Each shape fails the run with its cause, and leaves the start as the best point.
pub fn assert_flaws_are_named(
    scratch: &Scratch,
    family: &str,
    solver: &str,
    flaws: &[(&str, &str)],
) {
    for (shape, cause) in flaws {
        let flags = format!("--family {family} --param shape={shape} --solver {solver}");
        let answer =
            scratch.proxhost(&format!("solve --plugins plugins --json {flags}")).exits(1).json();
        assert_contains(answer["message"].as_str().unwrap(), cause);
        assert_eq!(answer["point"], serde_json::json!([3.0, -2.0, 0.5]), "{answer}");
    }
}

/// For a `triple` that speaks the C interface.
pub fn assert_released_hosts_get_the_sum(scratch: &Scratch, library: &str) {
    let mut compile = Command::new("cc");
    compile.arg(repository().join("tests/fixtures/bounds/host.c"));
    compile.arg("-I").arg(frozen("1.1/plugin-api/include")).arg(scratch.path(library));
    Finished::of(compile.arg("-o").arg(scratch.path("host"))).exits(0);
    let hosted = Finished::of(&mut Command::new(scratch.path("host"))).exits(0);
    hosted.prints("status 0: f is 7.625, with the slopes 1 -3 -0.5");
}
