//! `proxhost solve` with Python. `python3` must have numpy.

use std::process::Command;
use std::{env, fs};

use proxhost_tests::{Finished, Scratch, binary, repository};

/// The first block of code in this language, in the README's section on `solve`.
fn readme_block(language: &str) -> String {
    let readme = fs::read_to_string(repository().join("README.md")).unwrap();
    let (_, section) = readme.split_once("## A proximal point of your own function").unwrap();
    let (_, block) = section.split_once(&format!("```{language}\n")).unwrap();
    block.split_once("```").unwrap().0.to_owned()
}

#[test]
fn the_readmes_example_finds_the_closed_form() {
    let scratch = Scratch::new();
    assert_eq!(readme_block("python").lines().count(), 10);
    scratch.write("norms.py", readme_block("python"));
    let path = format!("{}:{}", binary().parent().unwrap().display(), env::var("PATH").unwrap());
    let mut shell = Command::new("sh");
    shell.args(["-ec", &readme_block("sh")]).env("PATH", path).current_dir(scratch.path(""));
    let printed = Finished::of(&mut shell).exits(0).prints("status: converged").stdout;

    // Each coordinate of the center shrinks by 1/R, to (3, 0, -4), and then the length does.
    let point = [3.0, 0.0, -4.0].map(|x| x * (5.0 - 0.5) / 5.0);
    let f = 2.7 + 3.6 + 4.5;
    let objective = f + 0.8 * 0.8 + 0.25 * 0.25 + 0.9 * 0.9;
    // The lower bound, the gap and the error bound follow F.
    let (_, figures) = printed.split_once("\nf:").unwrap();
    let found: Vec<f64> = figures.split_whitespace().filter_map(|it| it.parse().ok()).collect();
    assert_eq!(found.len(), 8, "{printed}");
    for (found, expected) in
        found.iter().zip([f, objective, objective, 0.0, 0.0].iter().chain(&point))
    {
        assert!((found - expected).abs() < 1e-6, "{expected} is not in:\n{printed}");
    }
    assert_eq!(fs::read_dir(scratch.path("")).unwrap().count(), 2);
}

#[test]
fn stdout_is_valid_json_when_a_plugin_prints_and_returns_nan() {
    let scratch = Scratch::new();
    let source = "print('loading')\n\
        def function(x):\n    print('called')\n    return 1 if x[0] == 1 else float('nan'), x\n\
        def problem(params, seed):\n    \
        return {'function': function, 'center': [1], 'prox_parameter': 1}\n";
    scratch.write("noisy.py", source);
    let answer = scratch.proxhost("solve --plugins noisy.py --family noisy --json").exits(0).json();
    assert_eq!([&answer["point"][0], &answer["f"], &answer["F"]], [1.0; 3]);
}

#[test]
fn centers_are_read_as_numpy_writes_them() {
    let scratch = Scratch::with_fixtures();
    let script = "import numpy as np, pathlib\n\
        for n in [1, 7, 14, 24]:\n    \
            x = (np.arange(n) - 3) * 1.015625\n    \
            np.savetxt(f'{n}-column', x, header='x')\n    \
            np.savetxt(f'{n}-row', [x], delimiter=',')\n    \
            for name, text in enumerate([str(x), repr(x), str(x[:, None]), str(list(x))]):\n        \
                pathlib.Path(f'{n}-{name}').write_text(text)\n";
    Finished::of(Command::new("python3").args(["-c", script]).current_dir(scratch.path("")))
        .exits(0);
    for n in [1, 7, 14, 24] {
        let expected: Vec<f64> = (0..n).map(|i| f64::from(i - 3) * 1.015625).collect();
        for form in ["column", "row", "0", "1", "2", "3"] {
            let finished = scratch.proxhost(&format!(
                "solve --plugins plugins --family bowl --param n={n} --center {n}-{form} \
                 --solver scripted --option steps=0 --json"
            ));
            assert_eq!(
                finished.exits(0).json()["point"],
                serde_json::json!(expected),
                "{n}-{form}"
            );
        }
    }
}
