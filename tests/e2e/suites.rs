//! What a suite may say, and how flags narrow it.

use proxhost_tests::{Scratch, assert_contains};

const SUITE: &str = "budget = 9 # café\nseed = 4\n\n[[case]]\nfamily = \"polynomial\"\ninstances = 2\n\
                     params = { n = 3, degree = 3, r = 10, center = \"ones\" }\n\n[[solver]]\nname = \"rgs\"\n";

fn assert_reads_as_the_clean_suite(variant: impl AsRef<[u8]>) {
    let scratch = Scratch::new();
    scratch.run_suite(SUITE, "--out clean").exits(0);
    scratch.run_suite(variant, "--out variant").exits(0);
    assert_eq!(scratch.scores_in("clean"), scratch.scores_in("variant"));
}

#[test]
fn a_suite_saved_on_windows_reads_the_same() {
    let marked = format!("\u{feff}{}", SUITE.replace('\n', "\r\n"));
    assert_reads_as_the_clean_suite(&marked);
    for text in [&marked, SUITE] {
        for encode in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_reads_as_the_clean_suite(
                text.encode_utf16().flat_map(encode).collect::<Vec<_>>(),
            );
        }
    }
}

#[test]
fn numbers_mean_the_same_however_they_are_written() {
    assert_reads_as_the_clean_suite(
        SUITE.replace("r = 10", "r = 10.0").replace("n = 3", "n = 3.0"),
    );
    assert_reads_as_the_clean_suite(
        SUITE.replace("r = 10", "r = 1_0").replace("budget = 9", "budget = 0.9e1"),
    );
}

#[test]
fn names_match_in_any_letter_case() {
    assert_reads_as_the_clean_suite(SUITE.to_uppercase());
    Scratch::new().proxhost("--suite PAPER --solvers RGS --families Spike --instances 1").exits(0);
}

#[test]
fn a_default_name_tells_cases_apart() {
    let scratch = Scratch::new();
    let case = |extra| {
        format!("[[case]]\nfamily = 'maxquad'\nparams = {{ n = 3, nf = 2, nf_act = 1{extra} }}\n")
    };
    scratch.run_suite(case("") + &case(", r_scale = 2.5"), "--solvers rgs --instances 1").exits(0);
    let runs = scratch.runs();
    assert_eq!(
        [&runs[0]["case"], &runs[1]["case"]],
        ["maxquad-3-2-1", "maxquad-3-2-1-r_scale=2.5"]
    );
}

#[test]
fn a_label_lets_a_solver_race_itself() {
    let scratch = Scratch::new();
    let suite = "[[case]]\nfamily = 'spike'\ninstances = 1\n[[solver]]\nname = 'cprox'\n\
                 [[solver]]\nname = 'cprox'\nlabel = 'slow'\noptions = { growth = 1.5 }\n";
    let solvers = |arguments| {
        scratch.run_suite(suite, arguments).exits(0);
        scratch.runs().iter().map(|run| run["solver"].to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(solvers(""), ["cprox", "slow"]);
    assert_eq!(solvers("--solvers slow,rgs"), ["slow", "rgs"]);
}

#[test]
fn flags_override_the_suite() {
    let scratch = Scratch::new();
    scratch
        .run_suite(SUITE, "--budget 4 --instances 3 --seed 8")
        .exits(0)
        .prints("budget 4, seed 8");
    let runs = scratch.runs();
    assert_eq!(runs.iter().map(|run| &run["instance"]).collect::<Vec<_>>(), ["1", "2", "3"]);
    assert!(runs.iter().all(|run| &run["budget"] == "4" && run.number("calls") <= 4.0));
}

#[test]
fn a_new_family_joins_the_default_suite_but_not_a_named_one() {
    let scratch = Scratch::with_fixtures();
    let arguments = "--plugins plugins --solvers rgs --instances 1 --budget 5";
    assert_contains(&scratch.proxhost(arguments).exits(0).stdout, "bowl: 1 instance");
    assert!(
        !scratch.proxhost(&format!("{arguments} --suite paper")).exits(0).stdout.contains("bowl")
    );
}
