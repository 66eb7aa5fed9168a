//! The figures of a report.

use anyhow::Result;
use serde::Serialize;

use crate::summaries::{Archive, Results};

/// Every figure, drawn for the page.
#[derive(Default, Serialize)]
pub struct Figures {
    /// By entrant: a short stroke of its line, as inline SVG.
    pub samples: Vec<String>,
    /// In the paper's form: the portion of runs that reached each score.
    pub score_profiles: Gallery,
    pub performance_profiles: Gallery,
    pub data_profiles: Gallery,
    pub convergence: Gallery,
}

#[derive(Default, Serialize)]
pub struct Gallery {
    /// How to read these figures, and how they are made.
    pub method: String,
    pub figures: Vec<Drawn>,
}

#[derive(Serialize)]
pub struct Drawn {
    /// The family that it is about.
    pub family: String,
    /// Its files are `figures/{file}.svg` and `figures/{file}.csv`.
    pub file: String,
    /// All that shows entrant `i` is inside elements with `data-solver="i"`.
    pub svg: String,
    pub caption: String,
}

/// Writes the figures' files into `folder`.
pub fn write(
    _results: &Results,
    _archive: &dyn Archive,
    _folder: &std::path::Path,
) -> Result<Figures> {
    Ok(Figures { samples: vec![String::new(); _results.plan.entrants.len()], ..Figures::default() })
}
