//! The Python package, as a wheel in a clean venv. Its tests proper are in `python/tests`.

use std::ffi::OsStr;
use std::os::unix::fs::symlink;
use std::process::Command;
use std::{env, fs};

use proxhost_tests::{Finished, Scratch, binary, repository};

#[test]
fn the_wheel_needs_only_numpy_and_passes_its_tests_with_and_without_the_host() {
    let scratch = Scratch::new();
    let mut make = Command::new("make");
    make.arg("wheel").arg(format!("DISTDIR={}", scratch.path("dist").display()));
    let host = fs::read(binary()).unwrap();
    Finished::of(make.current_dir(repository()).env_remove("MAKEFLAGS")).exits(0);
    let wheel = fs::read_dir(scratch.path("dist")).unwrap().next().unwrap().unwrap().path();

    Finished::of(Command::new("python3").args(["-m", "venv"]).arg(scratch.path("a venv"))).exits(0);
    let python = |words: &str, last: &OsStr| {
        let mut python = Command::new(scratch.path("a venv/bin/python"));
        python.args(words.split(' ')).arg(last).current_dir(scratch.path(""));
        // No Rust, and no other Python.
        python.env("PATH", scratch.path("nothing")).env_remove("PYTHONPATH");
        python.env_remove("PROXHOST_PYTHON").env_remove("PYTHONDONTWRITEBYTECODE");
        Finished::of(python.env("PYTHONPYCACHEPREFIX", scratch.path("bytecode"))).exits(0)
    };
    let install = "-m pip install --quiet --no-compile --only-binary :all:";
    python(install, wheel.as_ref());
    let installed = python("-m pip freeze --exclude", "proxhost".as_ref()).stdout;
    assert!(installed.starts_with("numpy==") && installed.lines().count() == 1, "{installed}");
    let carried = python("-c", "from proxhost._host import BINARY; print(BINARY)".as_ref()).stdout;
    assert!(fs::read(carried.trim_end()).unwrap() == host, "the host was built a second time");

    let tests = repository().join("python/tests");
    python("-c", "import proxhost; print(proxhost.benchmark('pbun', 'spike'))".as_ref())
        .prints("ranked by");
    python(&format!("{install} --requirement"), tests.join("requirements.txt").as_ref());
    let pytest = || python("-m pytest --quiet -p no:cacheprovider", tests.as_ref());
    pytest();

    install_solvers_alone(&scratch);
    python("-c", "from proxhost._host import PREFIX; assert not PREFIX.exists()".as_ref());
    pytest().prints("skipped");
}

/// As pip does on macOS and Windows. Cargo finds the module that `make wheel` has compiled.
fn install_solvers_alone(scratch: &Scratch) {
    fs::create_dir(scratch.path("no make")).unwrap();
    symlink("/bin/false", scratch.path("no make/make")).unwrap();
    let path = format!("{}:{}", scratch.path("no make").display(), env::var("PATH").unwrap());
    let mut pip = Command::new(scratch.path("a venv/bin/python"));
    pip.args("-m pip install --quiet --no-compile --no-deps --no-build-isolation".split(' '));
    pip.arg("--force-reinstall").arg(repository()).env_remove("PYTHONPATH");
    Finished::of(pip.env("PROXHOST_SOLVERS_ONLY", "1").env("PATH", path)).exits(0);
}
