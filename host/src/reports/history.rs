//! The file of `solve --history`: a row of CSV for each call.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use proxhost_plugin_api::Constraints;

use crate::record::Call;

/// An error is kept for the end, since the run is worth more than its history.
pub struct History {
    path: PathBuf,
    file: io::Result<BufWriter<File>>,
}

impl History {
    pub fn create(path: &Path) -> Result<Self> {
        let file = File::create(path).with_context(|| format!("can't write {}", path.display()))?;
        Ok(Self { path: path.to_owned(), file: Ok(BufWriter::new(file)) })
    }

    pub fn add(&mut self, call: &Call, constraints: &Constraints) {
        let Call { number, x, answer, objective, violation } = call;
        let violation = constraints.confines().then_some(violation);
        self.attempt(|file| {
            if *number == 0 {
                write_header(x.len(), constraints, file)?;
            }
            write!(file, "{number},{:?},{objective:?}", answer.f)?;
            let rest = x.iter().chain(&answer.subgradient).chain(violation);
            rest.chain(&answer.constraints).try_for_each(|it| write!(file, ",{it:?}"))?;
            writeln!(file)
        });
    }

    pub fn flush(&mut self) {
        self.attempt(Write::flush);
    }

    pub fn close(self) -> Result<()> {
        let flushed = self.file.and_then(|mut file| file.flush());
        flushed.with_context(|| format!("{} lacks some calls", self.path.display()))
    }

    fn attempt(&mut self, write: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>) {
        if let Ok(Err(error)) = self.file.as_mut().map(write) {
            self.file = Err(error);
        }
    }
}

fn write_header(
    dimension: usize,
    constraints: &Constraints,
    file: &mut impl Write,
) -> io::Result<()> {
    let numbered = |letter, count| (1..=count).map(move |index| format!(",{letter}{index}"));
    let columns = numbered('x', dimension)
        .chain(numbered('g', dimension))
        .chain(constraints.confines().then(|| ",violation".to_owned()))
        .chain(numbered('c', constraints.inequalities))
        .chain(numbered('h', constraints.equalities));
    writeln!(file, "call,f,F{}", columns.collect::<String>())
}
