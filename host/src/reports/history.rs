//! The file of `solve --history`: a row of CSV for each call.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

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

    pub fn add(&mut self, call: &Call) {
        self.attempt(|file| {
            if call.number == 0 {
                write!(file, "call,f,F")?;
                for letter in ['x', 'g'] {
                    (1..=call.x.len()).try_for_each(|index| write!(file, ",{letter}{index}"))?;
                }
                writeln!(file)?;
            }
            write!(file, "{},{:?},{:?}", call.number, call.answer.f, call.objective)?;
            call.x
                .iter()
                .chain(&call.answer.subgradient)
                .try_for_each(|it| write!(file, ",{it:?}"))?;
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
