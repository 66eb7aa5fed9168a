//! Plugins in the MATLAB language, under the real Octave.

use std::fs;

use proxhost_tests::{Finished, Scratch, repository};

use crate::scripts::{RUN, assert_ended, prepare_in};

fn prepare(in_family: &str, endings: &[&str]) -> Scratch {
    prepare_in("octave", "m", &format!("then = {in_family:?}"), endings)
}

/// The `number`th example of the manual.
fn example(number: usize) -> String {
    let manual = fs::read_to_string(repository().join("docs/octave.md")).unwrap();
    manual.split("```matlab\n").nth(number).unwrap().split("```").next().unwrap().to_owned()
}

#[test]
fn each_ending_of_a_solver_has_its_status_and_keeps_the_best_point() {
    let endings = [
        ("", "converged", ""),
        ("reason = '';", "converged", ""),
        ("disp(1:1e4), warning('loud'), fprintf(2, 'x')", "converged", ""),
        ("reason = num2str([oracle.calls_left(), runs]);", "stopped", "98   1"),
        ("[~, g] = oracle.f([9, 9]); reason = mat2str(g);", "stopped", "[9 9]"),
        ("tidy(); reason = num2str(oracle.f(sparse([6; 8])));", "stopped", "50"),
        ("reason = ['é \"\\', char(233)];", "stopped", "é \"\\"),
        ("swallow(oracle.f, [9, 9])", "budget", ""),
        ("swallow(oracle.f, [1i, 9])", "failed", "real vector, not a 1x2 complex double"),
        ("swallow(oracle.f, 1)", "failed", "length 1 in dimension 2"),
        ("swallow(oracle.f, [NaN, 1])", "failed", "NaN"),
        ("broken(x)", "failed", "at line 3 of"),
        ("broken(x)", "failed", "plugins/broken.m, called from line 15 of"),
        ("input('go on?')", "failed", "input"),
        ("disp('last words'), exit(0)", "crashed", "exit status 0), after printing \"last words"),
        ("kill(getpid(), 9)", "crashed", "the solver crashed with SIGKILL"),
        ("while true, end", "timeout", "the solver was still running"),
    ];
    let scratch = prepare("", &endings.map(|ending| ending.0));
    scratch.write("plugins/broken.m", "function broken(x)\n\n  x(3)\nend\n");
    scratch.proxhost(&format!("{RUN} --timeout 4")).exits(1);
    let runs = scratch.scores_in("results");
    assert_eq!(runs.len(), endings.len());
    for (run, (_, status, message)) in runs.iter().zip(endings) {
        assert_ended(run, status, message);
        assert_eq!(run.number("objective_best"), runs[0].number("objective_start") / 16.0);
    }
}

#[test]
fn a_familys_faults_are_blamed_on_it_and_its_state_ends_with_the_run() {
    for (then, status, message) in [
        ("assert(calls <= 3); g = sparse(g'); f = single(f);", "converged", ""),
        ("error('no data')", "failed", "no data, at line 14 of"),
        ("f = sqrt(-f);", "failed", "the value of `fun` must be a real number"),
        ("g = [g; 1];", "failed", "length 3 in dimension 2"),
        ("exit(3)", "crashed", "the problem ended the process (exit status 3)"),
    ] {
        let scratch = prepare(then, &["", "1;"]);
        scratch.proxhost(RUN).exits((status != "converged").into());
        let runs = scratch.runs();
        assert_eq!(runs.len(), 2);
        runs.iter().for_each(|run| assert_ended(run, status, message));
    }
}

#[test]
fn random_numbers_follow_the_seed_and_a_replay_shows_the_same_run() {
    let scratch = prepare("", &["reason = mat2str([rand(), randn(), oracle.seed]); disp('hello')"]);
    let draws = |arguments: &str| {
        scratch.proxhost(&format!("{RUN} --fresh {arguments}")).exits(0);
        let run = scratch.runs().remove(0);
        (run["objective_start"].to_owned(), run["message"].to_owned())
    };
    let (other, first) = (draws("--seed 5"), draws(""));
    assert_eq!(draws(""), first);
    assert!(other.0 != first.0 && other.1 != first.1);
    let replay = format!("replay {RUN} --case dish --instance 1 --solver s00");
    scratch.proxhost(&replay).prints("hello").prints(&first.1);
}

#[test]
fn the_manuals_wrapper_finds_a_proximal_point_even_if_named_after_what_it_wraps() {
    let scratch = Scratch::new();
    scratch.write("fminunc.m", example(1));
    scratch.write("norm.m", example(2));
    scratch.write("center.txt", "3 -2 5 4 -6");
    let solve = "solve --plugins . --family norm --solver fminunc --center center.txt --json";
    let answer = scratch.proxhost(solve).exits(0).json();
    for (index, shrunk) in [2.0, -1.0, 4.0, 3.0, -5.0].into_iter().enumerate() {
        assert!((answer["point"][index].as_f64().unwrap() - shrunk).abs() < 1e-6, "{answer}");
    }
}

#[test]
fn declarations_are_listed_enforced_and_passed_on_exactly() {
    let scratch = prepare("", &[]);
    let solve =
        "plugin.solve = @(~, o) sprintf('%.17g %s %d', o.step, o.rule, isempty(o.restarts));";
    scratch.write("plugins/mine.m", format!("function plugin = mine\n{}{solve}", example(3)));
    scratch.proxhost("list --plugins plugins").prints("The first step.").prints("polyak");
    let suite = scratch.read("suite.toml");
    let run = |options: &str| {
        let solver = format!("[[solver]]\nname = 'mine'\noptions = {{ {options} }}\n");
        scratch.write("suite.toml", suite.clone() + &solver);
        scratch.proxhost(RUN)
    };
    run("step = 0").exits(2).says("step");
    run("step = 1e-9").exits(2).says("tolerance must be below step");
    run("").exits(0);
    assert_ended(&scratch.runs()[0], "skipped", "");

    let source = scratch.read("plugins/mine.m").replace("plugin.requires", "% ");
    scratch.write("plugins/mine.m", source);
    run("step = 0.30000000000000004, rule = 'polyak'").exits(0);
    assert_ended(&scratch.runs()[0], "stopped", "0.30000000000000004 polyak 1");
}

#[test]
fn an_edited_helper_is_run_again_however_it_is_saved_and_no_stray_file_hides_it() {
    let scratch = prepare("", &["reason = gradient();"]);
    scratch.write("gradient.m", "function word = gradient()\nword = 'stray';");
    let walker = scratch.read("plugins/walker.m").replace('\n', "\r\n");
    scratch.write("plugins/walker.m", format!("\u{feff}{walker}"));
    for (start, word) in [(&b"\xef\xbb\xbf"[..], "first"), (b"% caf\xe9\r\n", "second")] {
        let code = format!("function word = gradient()\r\nword = ...\r\n'{word}';\r\n");
        scratch.write("plugins/gradient.m", [start, code.as_bytes()].concat());
        scratch.proxhost(RUN).exits(0);
        assert_ended(&scratch.runs()[0], "stopped", word);
    }
}

#[test]
fn a_file_that_breaks_the_interface_is_told_why() {
    let scratch = Scratch::new();
    for (body, cause) in [
        ("x = (1;", "near line 2 of file"),
        ("\nplugin = absent();", "at line 3 of"),
        ("plugin.version = '1';", "either `plugin.solve` or `plugin.problem`"),
        ("plugin.solve = 'solve';", "must be a function handle, not 'solve'"),
        ("plugin.solve = @sin; plugin.parameters.n = 1;", "unknown field `parameters`"),
        ("plugin.solve = @sin; plugin.options.a = [1, 2];", "not a 1x2 double"),
        ("exit(4)", "exit status 4"),
        (
            "plugin.problem = @(~, ~) struct('fun', @(x) x, 'center', 1, 'prox_parameter', 1);",
            "`fun` must return f and a subgradient",
        ),
    ] {
        scratch.write("mine.m", format!("function plugin = mine()\n{body}\nend\n"));
        scratch.proxhost("check mine.m").exits(1).prints(cause);
    }
    scratch.write("mine.m", "function y = mine(x)\n");
    scratch.proxhost("check mine.m").exits(1).prints("function plugin = NAME()");
}

#[test]
fn only_a_plugin_needs_octave() {
    let scratch = prepare("", &[]);
    scratch.write("helpers/script.m", "error('not to be run')");
    scratch.write("helpers/search.m", "function [x, f] = search(oracle, options)\n(");
    let list = |folder: &str| {
        let mut command = scratch.command(&format!("list --plugins {folder}"));
        Finished::of(command.env("PROXHOST_OCTAVE", "absent"))
    };
    assert!(!list("helpers").exits(0).stderr.contains(".m"));
    list("plugins").says("`absent` did not start").says("name it in PROXHOST_OCTAVE");
}

#[test]
fn the_manuals_remedy_makes_a_repeated_point_free() {
    let twice = "fun = @(x) remembering(oracle.f, x); f = fun([3; 4]); [~, g] = fun([3; 4]);";
    let scratch =
        prepare("", &[&format!("{twice} reason = mat2str([f, g', oracle.calls_left()]);")]);
    scratch.write("plugins/remembering.m", example(4));
    scratch.proxhost(RUN).exits(0);
    assert_ended(&scratch.runs()[0], "stopped", "[12.5 3 4 97]");
}

#[test]
fn an_edit_in_a_folder_that_is_added_from_the_working_one_is_noticed() {
    let scratch = prepare("", &["setup(); reason = rival();"]);
    scratch.write("plugins/setup.m", "function setup()\naddpath('ext');\n");
    for word in ["first", "second"] {
        scratch.write("ext/rival.m", format!("function word = rival()\nword = '{word}';\n"));
        scratch.proxhost(RUN).exits(0);
        assert_ended(&scratch.runs()[0], "stopped", word);
    }
    assert!(scratch.read("results/report.html").contains("GNU Octave "));
}
