//! The tables of a report, apart from how they are set.

mod table;

pub use table::{Table, Tables, Verdict};

use crate::summaries::Results;

pub fn collect(_results: &Results) -> Tables {
    Tables::default()
}
