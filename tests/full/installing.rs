//! What cargo fetches by a git URL: the binary alone, or the library.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::PathBuf;
use std::process::Command;
use std::thread;

use proxhost_tests::{Finished, Scratch, binary, repository};

/// Commits the working tree's files to a new repository, so that uncommitted work is tested too.
fn snapshot(scratch: &Scratch) -> PathBuf {
    let source = scratch.path("source");
    fs::create_dir(&source).unwrap();
    let git = |arguments: &str| {
        let mut git = Command::new("git");
        git.env("GIT_CONFIG_GLOBAL", "/dev/null").args(arguments.split(' '));
        git
    };
    Finished::of(git("init").current_dir(&source)).exits(0);
    for step in ["add --all", "-c user.name=test -c user.email=test@localhost commit -m Snapshot"] {
        let mut git = git(step);
        git.env("GIT_DIR", source.join(".git")).env("GIT_WORK_TREE", repository());
        Finished::of(git.current_dir(repository())).exits(0);
    }
    source
}

#[test]
fn cargo_install_from_git_brings_the_stock_libraries() {
    let scratch = Scratch::new();
    let url = format!("file://{}", snapshot(&scratch).display());
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["install", "--git", &url, "proxhost", "--root"]).arg(scratch.path("my root"));
    cargo.arg("--target-dir").arg(binary().parent().unwrap().with_file_name("cargo-install"));
    // Optimising everything a second time would take a quarter of the whole suite's time.
    cargo.env("CARGO_PROFILE_RELEASE_OPT_LEVEL", "0");
    cargo.args(["--config", "profile.release.package.libsqlite3-sys.opt-level=0"]);
    Finished::of(cargo.current_dir(scratch.path(""))).exits(0);

    scratch.write("my root/lib/proxhost/libstale.so", "left by an older installation");
    symlink(scratch.path("my root/bin/proxhost"), scratch.path("link")).unwrap();
    fs::create_dir(scratch.path("tmp")).unwrap();
    let run = |cache: &str, arguments: &[&str]| {
        let mut command = Command::new(scratch.path("link"));
        command.env("XDG_CACHE_HOME", scratch.path(cache)).env("TMPDIR", scratch.path("tmp"));
        Finished::of(command.args(arguments).current_dir(scratch.path(""))).exits(0)
    };

    thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| run("cache", &["list"]).prints("cache/proxhost/stock/"));
        }
    });
    let unpacked = fs::read_dir(scratch.path("cache/proxhost/stock")).unwrap().next().unwrap();
    fs::write(unpacked.unwrap().path().join("librgs.so"), "damaged").unwrap();
    run("cache", &["--instances", "1", "--budget", "5"]);
    scratch.proxhost("--out expected --instances 1 --budget 5").exits(0);
    assert_eq!(scratch.runs().len(), scratch.runs_in("expected").len());

    scratch.write("a-file", "");
    run("a-file", &["list"]).prints("tmp/proxhost-").prints("solver rgs");
}

#[test]
fn the_readmes_program_runs_through_a_git_url_with_nothing_of_the_hosts() {
    let scratch = Scratch::new();
    let readme = fs::read_to_string(repository().join("README.md")).unwrap();
    let program = readme.split_once("```rust\n").unwrap().1.split_once("```").unwrap().0;
    scratch.write("program/src/main.rs", program);
    scratch.write("program/Cargo.toml", "[package]\nname = 'program'\nedition = '2024'\n");
    let cargo = |arguments: &[&str]| {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.env("CARGO_TARGET_DIR", scratch.path("target")).env("CARGO_PROFILE_DEV_DEBUG", "0");
        Finished::of(cargo.args(arguments).current_dir(scratch.path("program"))).exits(0)
    };
    cargo(&[
        "add",
        "proxhost-solvers",
        "--git",
        &format!("file://{}", snapshot(&scratch).display()),
    ]);
    cargo(&["run"]).prints("converged: [2.700, 0.000, -3.600]");

    let tree = cargo(&["tree"]).prints("proxhost-qp").stdout;
    for unwanted in ["abi_stable", "anyhow", "clap", "libc", "libloading", "nix", "rusqlite"] {
        assert!(!tree.contains(&format!(" {unwanted} v")), "{tree}");
    }
    // Clarabel doesn't compile without serde. Nothing else may bring it.
    let tree = cargo(&["tree", "--prune", "clarabel"]).prints("proxhost-decomposition").stdout;
    assert!(!tree.contains(" serde v"), "{tree}");
}
