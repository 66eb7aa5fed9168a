//! A suite as its file states it. Names are matched to plugins later, in the plan.
//!
//! The file may be UTF-8 or UTF-16, with or without a byte-order mark, and with any line ending. A
//! setting of `10` is the same as one of `10.0`.

mod measure;
mod parse;
mod terms;

use std::fmt::Display;
use std::path::{Path, PathBuf};

use anyhow::{Error, Result, anyhow, bail};
pub use measure::Measure;
use proxhost_plugin_api::Value;
pub use terms::{Allowed, FEASIBILITY, NOISE, PENALTY, StatedTerms, TARGET, Target, Terms};

use crate::text::{find_name, read_text, same_name};

pub const MAX_BUDGET: u64 = 10_000_000;
pub const MAX_INSTANCES: u64 = 100_000;
const MAX_FILE_MIB: u64 = 16;
/// The cases and solvers that all of a suite's lists may stand for.
pub const MAX_COMBINATIONS: usize = 10_000;
const COMMAND_LINE: &str = "from --param";
/// The line of what the command line adds to a suite.
pub const NO_LINE: usize = 0;

/// The first is the default.
const BUILT_IN: &[(&str, &str)] = &[
    ("paper", include_str!("../../suites/paper.toml")),
    ("classic", include_str!("../../suites/classic.toml")),
    ("large", include_str!("../../suites/large.toml")),
    ("applied", include_str!("../../suites/applied.toml")),
    ("hard", include_str!("../../suites/hard.toml")),
    ("assorted", include_str!("../../suites/assorted.toml")),
    ("constrained", include_str!("../../suites/constrained.toml")),
    ("sums", include_str!("../../suites/sums.toml")),
];

#[derive(Debug)]
pub struct Suite {
    /// A built-in suite's name, or a path.
    pub origin: String,
    /// Where its relative paths start.
    pub folder: PathBuf,
    pub text: String,
    pub budget: usize,
    pub seed: u64,
    /// For a case that doesn't say.
    pub instances: usize,
    pub measure: Option<Measure>,
    pub disguise: bool,
    pub terms: StatedTerms,
    /// Its weight, for the solvers that decline an instance's constraints.
    pub penalty: Option<f64>,
    pub cases: Vec<CaseEntry>,
    pub solvers: Vec<SolverEntry>,
}

#[derive(Debug)]
pub struct CaseEntry {
    pub family: Located<String>,
    pub entry: Entry,
    pub instances: Option<usize>,
    pub budget: Option<usize>,
    pub measure: Option<Measure>,
    pub terms: StatedTerms,
}

/// It has a name, a file or both. A missing file is an error, and one that doesn't load is
/// left out.
#[derive(Debug)]
pub struct SolverEntry {
    pub name: Option<Located<String>>,
    pub file: Option<Located<String>>,
    pub entry: Entry,
    /// By the name of a family or a case. None is a list.
    pub options_for: Vec<(Located<String>, Vec<Given>)>,
    /// A weight that holds even if it takes the constraints.
    pub penalty: Option<f64>,
}

/// Values for a plugin's settings.
#[derive(Clone, Debug, Default)]
pub struct Entry {
    pub line: usize,
    /// A case's name or a solver's label.
    pub alias: Option<String>,
    pub settings: Vec<Given>,
}

impl Entry {
    /// How many cases or solvers its lists stand for.
    pub fn combinations(&self) -> usize {
        self.settings.iter().map(|given| given.values.len()).fold(1, usize::saturating_mul)
    }

    /// With these settings in place of its own of the same keys.
    pub fn overridden_by(&self, settings: &[Given]) -> Self {
        let mut entry = self.clone();
        entry.settings.retain(|own| !settings.iter().any(|it| same_name(&it.key, &own.key)));
        entry.settings.extend_from_slice(settings);
        entry
    }
}

/// A setting's value, or a list of values to try.
#[derive(Clone, Debug)]
pub struct Given {
    pub key: String,
    /// Never empty.
    pub values: Vec<Located<Value>>,
    pub is_list: bool,
}

#[derive(Clone, Debug)]
pub struct Located<T> {
    pub line: usize,
    pub value: T,
}

impl Suite {
    /// A built-in suite, or else a file. `None` is the default suite.
    pub fn open(name_or_path: Option<&Path>) -> Result<Self> {
        let path = name_or_path.unwrap_or(Path::new(BUILT_IN[0].0));
        let origin = path.to_string_lossy();
        let is_bare_name = !origin.contains(['/', '.']);
        match find_name("suite", &origin, BUILT_IN, |(name, _)| name) {
            Ok((name, text)) => parse::parse(name, text),
            Err(unknown) if is_bare_name && !path.exists() => {
                bail!("{unknown}. There is no such file either")
            }
            Err(_) => {
                let mut suite = parse::parse(&origin, &read_text(path, MAX_FILE_MIB)?)?;
                // A suite that comes through a pipe lies in no folder.
                suite.folder.extend(path.parent().filter(|_| path.is_file()));
                Ok(suite)
            }
        }
    }

    /// One that flags stand for. Its errors have no line, since the user wrote none.
    pub fn from_command_line(text: &str) -> Result<Self> {
        parse::parse(COMMAND_LINE, text)
    }

    pub fn built_in() -> Result<Vec<Self>> {
        BUILT_IN.iter().map(|(name, text)| parse::parse(name, text)).collect()
    }

    pub fn uses_family(&self, name: &str) -> bool {
        self.cases.iter().any(|case| same_name(&case.family.value, name))
    }

    pub fn error(&self, line: usize, cause: impl Display) -> Error {
        error_in(&self.origin, line, cause)
    }
}

fn error_in(origin: &str, line: usize, cause: impl Display) -> Error {
    if origin == COMMAND_LINE || line == NO_LINE {
        anyhow!("{cause}")
    } else {
        anyhow!("{origin}:{line}: {cause}")
    }
}
