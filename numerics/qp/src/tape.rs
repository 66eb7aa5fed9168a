//! The history of a programme, kept so that a benchmark can replay real subproblems.

use std::io::Write;
use std::path::Path;
use std::{env, fs, process};

use serde::{Deserialize, Serialize};

/// Names the folder in which each process appends its tapes to a file.
const FOLDER_VARIABLE: &str = "PROXHOST_QP_TAPES";

/// One change to a programme.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Event {
    /// A column was added. Its entries follow as an edit.
    Push,
    /// This column was removed.
    Remove(usize),
    /// Every column was removed.
    Clear,
    /// This column got these entries.
    Edit(usize, Vec<f64>),
    /// The columns were sheared by these two vectors.
    Shear(Vec<f64>, Vec<f64>),
    /// It was solved with this linear term.
    Solve(Vec<f64>),
}

/// All that happened to one programme.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Tape {
    /// The length of a column.
    pub dimension: usize,
    /// In order.
    pub events: Vec<Event>,
}

impl Tape {
    /// The tapes in one file, up to any that is cut short.
    pub fn decode(mut bytes: &[u8]) -> Vec<Self> {
        let mut tapes = Vec::new();
        while let Ok((tape, rest)) = postcard::take_from_bytes(bytes) {
            tapes.push(tape);
            bytes = rest;
        }
        tapes
    }
}

/// Keeps a tape if a folder is named, and saves it when dropped.
#[derive(Clone, Debug)]
pub(crate) struct Recorder(Option<Tape>);

impl Recorder {
    pub fn new(dimension: usize) -> Self {
        Self(env::var_os(FOLDER_VARIABLE).map(|_| Tape { dimension, events: Vec::new() }))
    }

    pub fn note(&mut self, event: impl FnOnce() -> Event) {
        if let Some(tape) = &mut self.0 {
            tape.events.push(event());
        }
    }

    fn save(&self) -> Option<()> {
        let bytes = postcard::to_stdvec(self.0.as_ref()?).ok()?;
        let path = Path::new(&env::var_os(FOLDER_VARIABLE)?).join(process::id().to_string());
        fs::File::options().create(true).append(true).open(path).ok()?.write_all(&bytes).ok()
    }
}

impl Drop for Recorder {
    fn drop(&mut self) {
        self.save();
    }
}
