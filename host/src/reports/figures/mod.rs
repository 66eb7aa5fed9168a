//! The figures of a report.

mod axis;
mod chart;
mod convergence;
mod costs;
pub(super) mod folder;
mod path;
mod pen;
mod press;
mod scores;

use std::path::Path;

use anyhow::Result;
use pen::Pen;
use press::Press;
use serde::Serialize;

use super::template::Template;
use crate::summaries::{Progress, Results};

/// Every figure, drawn for the page.
#[derive(Serialize)]
pub struct Figures {
    /// By entrant: a short stroke of its line, as inline SVG.
    pub samples: Vec<String>,
    /// In the paper's form: the portion of runs that reached each score.
    pub score_profiles: Gallery,
    pub performance_profiles: Gallery,
    pub data_profiles: Gallery,
    pub convergence: Gallery,
}

#[derive(Serialize)]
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
pub fn write(results: &Results, progress: &Progress, folder: &Path) -> Result<Figures> {
    let mut press = Press::open(results, folder)?;
    let score_profiles = scores::draw(results, &mut press)?;
    let [performance_profiles, data_profiles] = costs::draw(results, &progress.costs, &mut press)?;
    let convergence = convergence::draw(results, progress, &mut press)?;
    press.close()?;

    let sample = Template::new(include_str!("sample.svg"))?;
    let pens = (0..results.plan.entrants.len()).map(Pen::of);
    let samples = pens.map(|pen| sample.render(&pen)).collect::<Result<_>>()?;
    Ok(Figures { samples, score_profiles, performance_profiles, data_profiles, convergence })
}
