//! `make install`, `make uninstall` and `make dist`.

use std::collections::BTreeSet;
use std::fs;
use std::os::unix::fs::{MetadataExt, symlink};
use std::path::{Path, PathBuf};
use std::process::Command;

use proxhost_tests::{Finished, Scratch, binary, library, repository};

fn make(target: &str, variables: &[(&str, &Path)]) {
    // This builds everything, once for all tests.
    binary();
    let mut make = Command::new("make");
    make.args(["--assume-old=build", target]).current_dir(repository()).env_remove("MAKEFLAGS");
    make.args(variables.iter().map(|(name, path)| format!("{name}={}", path.display())));
    Finished::of(&mut make).exits(0);
}

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

fn assert_whole_installation(root: &Path) {
    for file in ["include/proxhost.h", "include/proxhost.f90", "share/doc/proxhost/LICENSE-MIT"] {
        assert!(root.join(file).is_file(), "{file}");
    }
    let elsewhere = Scratch::new();
    let link = elsewhere.path("link");
    symlink(root.join("bin/proxhost"), &link).unwrap();
    let listed = Finished::of(Command::new(&link).arg("list")).exits(0);
    listed.prints(&root.join("lib/proxhost/librgs.so").to_string_lossy());

    let mut run = Command::new(&link);
    Finished::of(run.args(["--instances", "1"]).current_dir(elsewhere.path(""))).exits(0);
    elsewhere.proxhost("--instances 1 --out expected").exits(0);
    let pairs = |folder| -> BTreeSet<_> {
        let runs = elsewhere.runs_in(folder);
        runs.iter().map(|run| (run["case"].to_owned(), run["solver"].to_owned())).collect()
    };
    assert_eq!(pairs("results"), pairs("expected"));
}

#[test]
fn a_needless_make_touches_nothing_that_a_running_benchmark_watches() {
    let stock = binary().parent().unwrap().with_file_name("lib").join("proxhost/librgs.so");
    let watched = [binary(), library("rgs"), stock, repository().join("plugins/librgs.so")];
    let changed =
        |path: &PathBuf| fs::metadata(path).map(|it| (it.ctime(), it.ctime_nsec())).unwrap();
    let before = watched.each_ref().map(changed);
    Finished::of(Command::new("make").current_dir(repository()).env_remove("MAKEFLAGS")).exits(0);
    assert_eq!(watched.each_ref().map(changed), before);
}

#[test]
fn an_installed_host_runs_every_case_and_solver_from_anywhere() {
    let scratch = Scratch::new();
    let prefix = scratch.path("it's my prefix");
    make("install", &[("PREFIX", &prefix)]);
    assert_whole_installation(&prefix);
}

#[test]
fn so_does_the_one_in_the_tarball() {
    let scratch = Scratch::new();
    make("dist", &[("DISTDIR", &scratch.path("the dist"))]);
    let [tarball] = files_under(&scratch.path("the dist")).try_into().unwrap();
    let mut tar = Command::new("tar");
    tar.arg("-xf").arg(&tarball).current_dir(scratch.path(""));
    Finished::of(&mut tar).exits(0);
    let name = tarball.file_name().unwrap().to_str().unwrap();
    let name = name.strip_suffix(".tar.gz").unwrap();
    assert_whole_installation(&scratch.path(name));

    let stated = scratch.read(&format!("{name}/REQUIREMENTS"));
    let minor = |text: &str| text.split(|c: char| !c.is_ascii_digit()).next()?.parse::<u32>().ok();
    let binary = fs::read(binary()).unwrap();
    let needed = String::from_utf8_lossy(&binary).split("\0GLIBC_2.").filter_map(minor).max();
    assert_eq!(stated.split_once("glibc 2.").and_then(|(_, rest)| minor(rest)), needed);
}

#[test]
fn only_the_users_own_families_join_the_default_run() {
    let scratch = Scratch::new();
    make("install", &[("PREFIX", &scratch.path(""))]);
    let families = |arguments: &str| -> BTreeSet<_> {
        let mut command = Command::new(scratch.path("bin/proxhost"));
        command.args(format!("--solvers rgs --instances 1 --budget 1{arguments}").split(' '));
        Finished::of(command.current_dir(scratch.path(""))).exits(0);
        scratch.runs().iter().map(|run| run["family"].to_owned()).collect()
    };
    let mut expected = families(" --suite paper");
    // As under `make run`, where the stock libraries come in as the user's.
    assert_eq!(families(" --plugins lib/proxhost"), expected);

    scratch.write("lib/proxhost/libbowl.so", fs::read(library("bowl")).unwrap());
    scratch.compile("c/cone.c", r#"-DNAME="haarala""#, "mine/namesake.so");
    expected.extend(["bowl", "haarala"].map(String::from));
    assert_eq!(families(" --plugins mine"), expected);
}

#[test]
fn upgrading_and_uninstalling_remove_stock_files_and_no_others() {
    let scratch = Scratch::new();
    let stage = scratch.path("the stage");
    let variables = [("DESTDIR", stage.as_path()), ("PREFIX", Path::new("/opt"))];
    for (name, content) in [(".stock", "libold.so\n"), ("libold.so", ""), ("libmine.so", "")] {
        scratch.write(&format!("the stage/opt/lib/proxhost/{name}"), content);
    }
    make("install", &variables);
    assert!(stage.join("opt/bin/proxhost").is_file());
    assert!(!stage.join("opt/lib/proxhost/libold.so").exists());
    make("uninstall", &variables);
    assert_eq!(files_under(&stage), [stage.join("opt/lib/proxhost/libmine.so")]);
}

#[test]
fn a_binary_without_its_libraries_says_where_it_looked() {
    let scratch = Scratch::new();
    make("install", &[("PREFIX", &scratch.path(""))]);
    fs::remove_dir_all(scratch.path("lib")).unwrap();
    let mut command = Command::new(scratch.path("bin/proxhost"));
    let finished = Finished::of(command.current_dir(scratch.path("")));
    finished.exits(2).says("lib/proxhost is missing").says("make install");
}
