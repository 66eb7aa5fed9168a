//! What could be published: the crates, and the Python package's source.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::Command;

use proxhost_tests::frozen::{assert_expected_results, frozen};
use proxhost_tests::{Finished, Scratch, binary, repository};

const VERSION: &str = env!("CARGO_PKG_VERSION");

fn make(target: &str) -> Command {
    let mut make = Command::new("make");
    make.arg(target).current_dir(repository()).env_remove("MAKEFLAGS");
    make
}

/// Returns the paths of its files, below its one folder.
fn unpack(scratch: &Scratch, archive: &Path) -> BTreeSet<String> {
    let mut tar = Command::new("tar");
    let listed = Finished::of(tar.arg("-xvf").arg(archive).current_dir(scratch.path(""))).exits(0);
    listed.stdout.lines().map(|path| path.split_once('/').unwrap().1.to_owned()).collect()
}

#[test]
fn a_program_and_a_plugin_build_from_the_crates_alone() {
    let scratch = Scratch::new();
    let run = |command: &mut Command| {
        command.env("CARGO_TARGET_DIR", scratch.path("target")).env("CARGO_PROFILE_DEV_DEBUG", "0");
        Finished::of(command).exits(0)
    };
    run(&mut make("crates"));

    let mut patches = String::from("[patch.crates-io]\n");
    for entry in fs::read_dir(scratch.path("target/package")).unwrap().map(Result::unwrap) {
        let file = entry.file_name().into_string().unwrap();
        let Some(name) = file.strip_suffix(&format!("-{VERSION}.crate")) else { continue };
        let files = unpack(&scratch, &entry.path());
        for expected in ["README.md", "LICENSE-APACHE", "LICENSE-MIT"] {
            assert!(files.contains(expected), "no {expected} in {name}");
        }
        // Verification compiles no test, so it would miss a file that only a test includes.
        for source in files.iter().filter(|file| file.ends_with(".rs")) {
            let text = scratch.read(&format!("{name}-{VERSION}/{source}"));
            assert!(!text.contains("!(\"../.."), "{source} reaches out of {name}");
        }
        patches += &format!("{name}.path = '../{name}-{VERSION}'\n");
    }

    let readme = scratch.read(&format!("proxhost-solvers-{VERSION}/README.md"));
    let example = readme.split_once("```rust\n").unwrap().1.split_once("```").unwrap().0;
    let program = format!("fn main() {{\n{example}println!(\"{{}}\", solution.status);\n}}");
    scratch.write("mine/src/main.rs", program);
    scratch.write("mine/src/lib.rs", fs::read(frozen("1.0/plugins/solver.rs")).unwrap());
    scratch.write(
        "mine/Cargo.toml",
        format!(
            "[package]\nname = 'mine'\nedition = '2024'\n[lib]\nname = 'solver'\ncrate-type = ['cdylib']\n\
             [dependencies]\nproxhost-plugin-api = '1.0'\nproxhost-solvers = '{VERSION}'\n{patches}"
        ),
    );
    // With the same versions of other people's crates, most of those are compiled already.
    fs::copy(repository().join("Cargo.lock"), scratch.path("mine/Cargo.lock")).unwrap();
    run(Command::new(env!("CARGO")).arg("build").current_dir(scratch.path("mine")));
    run(&mut Command::new(scratch.path("target/debug/mine"))).prints("converged");

    let plugin = fs::read(scratch.path("target/debug/libsolver.so")).unwrap();
    scratch.write("plugins/libsolver.so", plugin);
    scratch.compile("../frozen/1.0/plugins/family.c", "", "plugins/libfamily.so");
    assert_expected_results(&scratch, "rust", "c");
}

/// To install it would compile everything once more.
#[test]
fn the_sdist_holds_all_that_the_build_reads_and_no_test_or_manual() {
    let scratch = Scratch::new();
    Finished::of(make("sdist").arg(format!("DISTDIR={}", scratch.path("").display()))).exits(0);
    let files = unpack(&scratch, &scratch.path(&format!("proxhost-{VERSION}.tar.gz")));
    assert!(scratch.read(&format!("proxhost-{VERSION}/PKG-INFO")).contains("\nName: proxhost\n"));

    // Beside each binary and library, cargo lists the files that it was made from.
    let built = fs::read_dir(binary().parent().unwrap()).unwrap().map(|it| it.unwrap().path());
    let lists = built.filter(|path| path.extension().is_some_and(|it| it == "d"));
    let lists: String = lists.map(|path| fs::read_to_string(path).unwrap()).collect();
    let root = format!(" {}/", repository().to_str().unwrap().replace(' ', "\\ "));
    let inputs = lists.split(&root).skip(1).filter_map(|rest| rest.split_whitespace().next());
    let inputs: BTreeSet<_> = inputs
        .map(|input| repository().join(input).canonicalize().unwrap())
        .filter(|input| !input.starts_with(binary().parent().unwrap()))
        .collect();
    assert!(inputs.contains(&repository().join("host/suites/paper.toml")));
    for input in &inputs {
        let input = input.strip_prefix(repository()).unwrap().to_str().unwrap();
        assert!(files.contains(input), "no {input}");
    }
    for expected in ["python/build_hook.py", "python/src/lib.rs", "python/proxhost/py.typed"] {
        assert!(files.contains(expected), "no {expected}");
    }

    let source = scratch.path(&format!("proxhost-{VERSION}"));
    let mut cargo = Command::new(env!("CARGO"));
    Finished::of(cargo.args(["tree", "--locked", "--workspace"]).current_dir(&source)).exits(0);
    Finished::of(make("python").arg("--dry-run").current_dir(&source)).exits(0);

    for needless in ["docs/", "bench/", "frozen/", "e2e/", "/tests/", "tests.rs", ".so", "_prefix"]
    {
        assert_eq!(files.iter().find(|file| file.contains(needless)), None);
    }
}
