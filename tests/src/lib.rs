//! The harness of the end-to-end tests.

pub mod bounds;
pub mod constraints;
pub mod entries;
pub mod frozen;
pub mod parts;

use std::collections::BTreeMap;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use tempfile::TempDir;

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// Cargo builds no cdylib for a test, so the first test to need one runs `make`.
static RELEASE: LazyLock<PathBuf> = LazyLock::new(|| {
    Finished::of(Command::new("make").current_dir(repository()).env_remove("MAKEFLAGS")).exits(0);
    repository().join(env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into())).join("release")
});

pub fn binary() -> PathBuf {
    RELEASE.join("proxhost")
}

/// A stock or fixture library.
pub fn library(name: &str) -> PathBuf {
    RELEASE.join(format!("lib{name}.so"))
}

/// Cargo's variables for the plugins that tests build with `--release`. With one profile and one
/// build folder, the interface's dependencies are compiled once for all of them.
pub fn shared_build_variables() -> [(&'static str, &'static str); 5] {
    static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| RELEASE.with_file_name("plugin-builds"));
    [
        ("CARGO_BUILD_BUILD_DIR", FOLDER.to_str().unwrap()),
        ("CARGO_NET_OFFLINE", "true"),
        ("CARGO_PROFILE_RELEASE_OPT_LEVEL", "0"),
        ("CARGO_PROFILE_RELEASE_DEBUG_ASSERTIONS", "true"),
        ("CARGO_PROFILE_RELEASE_OVERFLOW_CHECKS", "true"),
    ]
}

const OWN_HOST: &str = "own-host/bin/proxhost";

pub struct Scratch(TempDir);

impl Default for Scratch {
    fn default() -> Self {
        Self::new()
    }
}

impl Scratch {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// With the solver `scripted` and the family `bowl` in `plugins/`.
    pub fn with_fixtures() -> Self {
        let scratch = Self::new();
        for name in ["scripted", "bowl"] {
            scratch.write(&format!("plugins/lib{name}.so"), fs::read(library(name)).unwrap());
        }
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Compiles `tests/fixtures/{source}` against today's C header into the library `output`.
    pub fn compile(&self, source: &str, flags: &str, output: &str) {
        let (compiler, standard) =
            if source.ends_with(".cpp") { ("c++", "-std=c++17") } else { ("cc", "-std=c99") };
        fs::create_dir_all(self.path(output).parent().unwrap()).unwrap();
        let mut command = Command::new(compiler);
        command.args([
            standard,
            "-Wall",
            "-Wextra",
            "-Werror",
            "-pedantic",
            "-g",
            "-shared",
            "-fPIC",
            "-o",
            output,
        ]);
        command
            .arg(repository().join("tests/fixtures").join(source))
            .args(flags.split_whitespace());
        command.arg("-I").arg(repository().join("plugin-api/include")).arg("-lm");
        Finished::of(command.current_dir(self.0.path())).exits(0);
    }

    /// From here on, commands go to a host whose stock plugins are those in `plugins/`.
    pub fn make_plugins_stock(&self) {
        // Another process writes it: a file that a forking test has open can't be executed.
        let mut install = Command::new("install");
        Finished::of(install.arg("-D").arg(binary()).arg(self.path(OWN_HOST))).exits(0);
        fs::create_dir_all(self.path("own-host/lib")).unwrap();
        symlink(self.path("plugins"), self.path("own-host/lib/proxhost")).unwrap();
    }

    /// `arguments` are split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let own_host = Some(self.path(OWN_HOST)).filter(|host| host.exists());
        let mut command = Command::new(own_host.unwrap_or_else(binary));
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command
    }

    /// Under `nohup` or in a shell's background, the tests ignore signals, and so would their host.
    pub fn command_with_default_signals(&self, arguments: &str) -> Command {
        let (host, mut command) = (self.command(arguments), Command::new("env"));
        command.arg("--default-signal=HUP,INT").arg(host.get_program()).args(host.get_args());
        command.current_dir(self.0.path());
        command
    }

    pub fn proxhost(&self, arguments: &str) -> Finished {
        Finished::of(&mut self.command(arguments))
    }

    /// Runs `suite` with the plugins in `plugins/`.
    pub fn run_suite(&self, suite: impl AsRef<[u8]>, arguments: &str) -> Finished {
        self.write("suite.toml", suite);
        fs::create_dir_all(self.path("plugins")).unwrap();
        self.proxhost(&format!("--plugins plugins --suite suite.toml {arguments}"))
    }

    pub fn runs(&self) -> Vec<Run> {
        self.runs_in("results")
    }

    pub fn runs_in(&self, folder: &str) -> Vec<Run> {
        let mut reader = csv::Reader::from_path(self.path(folder).join("runs.csv")).unwrap();
        reader.deserialize().map(|row| Run(row.unwrap())).collect()
    }

    /// The rows without their timings.
    pub fn scores_in(&self, folder: &str) -> Vec<Run> {
        let mut runs = self.runs_in(folder);
        runs.iter_mut().for_each(|run| run.0.retain(|column, _| !column.ends_with("_seconds")));
        runs
    }
}

#[derive(Debug)]
pub struct Finished {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Finished {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Self {
            code: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "\n{}\n{}", self.stdout, self.stderr);
        self
    }

    /// All of stdout, which must be one JSON value.
    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }

    /// Looks in stderr.
    #[track_caller]
    pub fn says(self, expected: &str) -> Self {
        assert_contains(&self.stderr, expected);
        self
    }

    /// Looks in stdout.
    #[track_caller]
    pub fn prints(self, expected: &str) -> Self {
        assert_contains(&self.stdout, expected);
        self
    }
}

/// However the text is folded or aligned.
#[track_caller]
pub fn assert_contains(text: &str, expected: &str) {
    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(words(text).contains(&words(expected)), "no `{expected}` in:\n{text}");
}

/// Waits for another process. The limit is only there to turn a hang into a failure.
pub fn eventually(what: &str, mut is_so: impl FnMut() -> bool) {
    let started = Instant::now();
    while !is_so() {
        assert!(started.elapsed() < Duration::from_secs(60), "never saw that {what}");
        thread::sleep(Duration::from_millis(10));
    }
}

/// A row of `runs.csv`.
#[derive(Clone, Debug, PartialEq)]
pub struct Run(BTreeMap<String, String>);

impl Run {
    /// Whether it has all of `other`'s columns, with the same values.
    pub fn extends(&self, other: &Self) -> bool {
        other.0.iter().all(|(column, value)| self.0.get(column) == Some(value))
    }

    #[track_caller]
    pub fn number(&self, column: &str) -> f64 {
        self[column].parse().unwrap_or_else(|_| panic!("no {column} in {self:?}"))
    }
}

impl std::ops::Index<&str> for Run {
    type Output = str;

    fn index(&self, column: &str) -> &str {
        &self.0[column]
    }
}

/// A suite of one instance of the bowl, with one `scripted` for each set of options. They are
/// labelled s0, s1 and so on.
pub fn bowl_suite(parameters: &str, options: &[&str]) -> String {
    let solver = |(index, options)| {
        format!("[[solver]]\nname = 'scripted'\nlabel = 's{index}'\noptions = {{ {options} }}\n")
    };
    let solvers: String = options.iter().enumerate().map(solver).collect();
    format!(
        "[[case]]\nname = 'the-bowl'\nfamily = 'bowl'\ninstances = 1\nparams = {{ {parameters} }}\n{solvers}"
    )
}

/// The runs of [`bowl_suite`], from a command that must exit with `code`.
#[track_caller]
pub fn bowl_runs(parameters: &str, options: &[&str], arguments: &str, code: i32) -> Vec<Run> {
    let scratch = Scratch::with_fixtures();
    scratch.run_suite(bowl_suite(parameters, options), arguments).exits(code);
    scratch.runs()
}

#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../../docs/library.md")]
struct Manual;

#[cfg(doctest)]
#[doc = include_str!("../../solvers/README.md")]
struct CrateReadme;
