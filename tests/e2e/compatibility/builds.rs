//! Builds the sources in `tests/frozen` against one version of the interface or another.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use proxhost_tests::frozen::frozen;
use proxhost_tests::{Finished, binary, repository, shared_build_variables};

const SOLVER: &str = "1.0/plugins/solver.rs";
const PLUGINS: &[&str] =
    &[SOLVER, "1.0/plugins/family.rs", "1.0/plugins/tally.rs", "1.0/plugins/flat.rs"];
const BOUNDED: &str = "1.1/plugins/pen.rs";
const STRUCTURED: &[&str] = &[
    "1.2/plugins/constraints/arc.rs",
    "1.2/plugins/constraints/recite.rs",
    "1.2/plugins/parts/triple.rs",
    "1.2/plugins/parts/unpack.rs",
];
const HOST: &str = "../fixtures/bounds/host.rs";
const VERSION: &str = "\nversion = \"1.0.0\"";

pub static FROZEN: LazyLock<Build> =
    LazyLock::new(|| Build::patched("frozen", &[], &[PLUGINS, &[HOST]].concat()));

pub static FROZEN_1_1: LazyLock<Build> = LazyLock::new(|| {
    Build::new("frozen11", frozen("1.1/plugin-api"), &[PLUGINS, &[BOUNDED, HOST]].concat())
});

pub static FROZEN_1_2: LazyLock<Build> = LazyLock::new(|| {
    Build::new("frozen12", frozen("1.2/plugin-api"), &[PLUGINS, &[BOUNDED], STRUCTURED].concat())
});

pub static TODAY: LazyLock<Build> = LazyLock::new(|| {
    let sources = [PLUGINS, &[BOUNDED], STRUCTURED].concat();
    Build::new("today", repository().join("plugin-api"), &sources)
});

pub static NEXT_MAJOR: LazyLock<Build> = LazyLock::new(|| {
    Build::patched("major", &[("Cargo.toml", VERSION, "\nversion = \"2.0.0\"")], &[SOLVER])
});

pub static CHANGED_LAYOUT: LazyLock<Build> = LazyLock::new(|| {
    let [budget, seed] = ["    pub budget: u64,\n", "    pub seed: u64,\n"];
    let swap = ("src/abi/layout.rs", &*[budget, seed].concat(), &*[seed, budget].concat());
    Build::patched("layout", &[swap], &[SOLVER])
});

pub static NEXT_MINOR: LazyLock<Build> = LazyLock::new(|| {
    let addition = fs::read_to_string(frozen("later/addition.rs")).unwrap() + "pub mod abi;";
    let patches = [
        ("Cargo.toml", VERSION, "\nversion = \"1.1.0\""),
        ("src/lib.rs", "pub mod abi;", &addition),
    ];
    Build::patched("minor", &patches, &["later/curious.rs", "later/host.rs"])
});

fn workshop() -> PathBuf {
    binary().parent().unwrap().with_file_name("compatibility")
}

/// In this file, replace this text by that.
type Patch<'a> = (&'a str, &'a str, &'a str);

/// A package with one example for each source.
pub struct Build {
    name: &'static str,
    interface: PathBuf,
}

impl Build {
    fn new(name: &'static str, interface: PathBuf, sources: &[&str]) -> Self {
        // What a plugin of the first release asks for must still match.
        let version = if name == "major" { "2" } else { "1.0" };
        let mut manifest = format!(
            "[workspace]\n[package]\nname = '{name}'\nedition = '2024'\n\
             [dependencies]\nproxhost-plugin-api = {{ path = {interface:?}, version = '{version}' }}\n"
        );
        for source in sources.iter().map(|source| frozen(source)) {
            let stem = source.file_stem().unwrap().to_str().unwrap();
            let kind = if stem == "host" { "bin" } else { "cdylib" };
            manifest += &format!(
                "[[example]]\nname = '{name}_{stem}'\npath = {source:?}\ncrate-type = ['{kind}']\n"
            );
        }
        let package = workshop().join(name);
        update(&package.join("Cargo.toml"), &manifest);
        fs::copy(repository().join("Cargo.lock"), package.join("Cargo.lock")).unwrap();
        let mut cargo = Command::new(env!("CARGO"));
        cargo.envs(shared_build_variables());
        cargo.args(["build", "--release", "--examples", "--target-dir"]);
        Finished::of(cargo.arg(workshop().join("target")).current_dir(package)).exits(0);
        Self { name, interface }
    }

    /// Against the released 1.0, with these changes.
    fn patched(name: &'static str, patches: &[Patch], sources: &[&str]) -> Self {
        let interface = workshop().join(format!("{name}-interface"));
        let diff = fs::read_to_string(frozen("1.0/stateless.diff")).unwrap();
        let hunks = hunks(&diff);
        let released = hunks.iter().map(|(file, old, new)| (*file, old.as_str(), new.as_str()));
        let patches: Vec<Patch> = released.chain(patches.iter().copied()).collect();
        copy_patched(&frozen("1.0/plugin-api"), &interface, &patches);
        Self::new(name, interface, sources)
    }

    pub fn header(&self) -> PathBuf {
        self.interface.join("include/proxhost.h")
    }

    pub fn interface(&self) -> &Path {
        &self.interface
    }

    pub fn library(&self, stem: &str) -> PathBuf {
        workshop().join(format!("target/release/examples/lib{}_{stem}.so", self.name))
    }

    pub fn host(&self) -> Command {
        Command::new(workshop().join(format!("target/release/examples/{}_host", self.name)))
    }
}

/// The hunks of a unified diff, each as its file, its old text and its new.
fn hunks(diff: &str) -> Vec<(&str, String, String)> {
    let mut hunks = Vec::new();
    for section in diff.split("--- a/").skip(1) {
        let file = section.lines().next().unwrap();
        for hunk in section.split("\n@@").skip(1) {
            let without = |mark| {
                let lines = hunk.lines().skip(1).filter(|line| !line.starts_with(mark));
                lines.map(|line| line[1..].to_owned() + "\n").collect()
            };
            hunks.push((file, without('+'), without('-')));
        }
    }
    hunks
}

fn copy_patched(from: &Path, to: &Path, patches: &[Patch]) {
    if from.is_dir() {
        for name in fs::read_dir(from).unwrap().map(|entry| entry.unwrap().file_name()) {
            copy_patched(&from.join(&name), &to.join(&name), patches);
        }
        return;
    }
    let mut text = fs::read_to_string(from).unwrap();
    for (_, old, new) in patches.iter().filter(|(file, ..)| from.ends_with(file)) {
        assert_eq!(text.matches(old).count(), 1, "`{old}` in {from:?}");
        text = text.replace(old, new);
    }
    update(to, &text);
}

/// Leaves an equal file alone, since cargo rebuilds whatever was touched.
fn update(path: &Path, text: &str) {
    if !fs::read_to_string(path).is_ok_and(|old| old == text) {
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
}
