//! The figures of a report.

mod axis;
mod chart;
mod convergence;
mod costs;
mod path;
mod pen;
mod pgfplots;
mod press;
mod scores;

use std::path::Path;

use anyhow::Result;
use pen::Pen;
use press::Press;
use serde::Serialize;

use super::template::Template;
use crate::summaries::{Progress, Results};

/// In place of a family's name.
const ALL_PROBLEMS: &str = "all problems";

/// Every figure, drawn for the page.
#[derive(Serialize)]
pub struct Figures {
    pub switches: Vec<Switch>,
    /// In the paper's form: the portion of runs that reached each score.
    pub score_profiles: Gallery,
    pub performance_profiles: Gallery,
    pub data_profiles: Gallery,
    pub convergence: Gallery,
}

/// Shows and hides an entrant that is drawn.
#[derive(Serialize)]
pub struct Switch {
    entrant: usize,
    label: String,
    /// A short stroke of its line, as inline SVG.
    sample: String,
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
    /// Its files are `figures/{file}` with the endings `svg`, `tex` and `csv`.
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
    let sample = Template::new(include_str!("sample.svg"))?;
    let switch = |(entrant, label): (usize, String)| {
        Ok(Switch {
            entrant,
            label,
            sample: sample.render(&Pen::of(entrant, &results.labels[entrant]))?,
        })
    };
    let switches = press.close()?.into_iter().map(switch).collect::<Result<_>>()?;
    Ok(Figures { switches, score_profiles, performance_profiles, data_profiles, convergence })
}
