//! Turns charts into files, and words what all figures say of their instances.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::Result;
use serde::Serialize;

use super::Drawn;
use super::axis::Axis;
use super::chart::{Chart, Series};
use super::pen::Pen;
use super::pgfplots;
use crate::reports::cautions;
use crate::reports::folder::{Folder, Slugs};
use crate::reports::phrases::listed;
use crate::reports::runs_csv::cell;
use crate::reports::template::Template;
use crate::summaries::{Field, Profile, Results, cases_of};
use crate::text::{counted, printable};

/// What a figure is about.
pub struct Subject<'a> {
    pub family: &'a str,
    /// Its file name, before that is made safe.
    pub name: String,
    pub title: String,
    /// What it shows, in a few words.
    pub detail: String,
    /// Sentences for the caption.
    pub remarks: Vec<String>,
    pub field: &'a Field<'a>,
}

pub struct Press<'a> {
    results: &'a Results,
    template: Template,
    folder: Folder,
    slugs: Slugs,
    /// By entrant.
    labels: Vec<String>,
    /// The same, of those that have been drawn.
    drawn: BTreeMap<usize, String>,
}

impl<'a> Press<'a> {
    pub fn open(results: &'a Results, folder: &Path) -> Result<Self> {
        Ok(Self {
            results,
            template: Template::new(include_str!("chart.svg"))?,
            folder: Folder::open(folder),
            slugs: Slugs::default(),
            drawn: BTreeMap::new(),
            labels: results.plan.entrants.iter().map(|entrant| printable(&entrant.label)).collect(),
        })
    }

    /// Gives the entrants that have been drawn, with their labels.
    pub fn close(self) -> Result<BTreeMap<usize, String>> {
        self.folder.close().map(|()| self.drawn)
    }

    pub fn series(
        &mut self,
        entrant: usize,
        line: Vec<(f64, f64)>,
        band: Vec<(f64, f64)>,
    ) -> Series {
        let label = self.labels[entrant].clone();
        self.drawn.insert(entrant, label.clone());
        Series { label, pen: Pen::of(entrant, &self.results.labels[entrant]), line, band }
    }

    /// `profiles` are by entrant of the field, and `column` names the threshold in the data.
    pub fn profiles(
        &mut self,
        subject: &Subject,
        (x, column): (Axis, &str),
        profiles: &[Profile],
    ) -> Result<Drawn> {
        let series = |(&entrant, profile): (_, &Profile)| {
            self.series(entrant, profile.corners(), Vec::new())
        };
        let series = subject.field.entrants.iter().zip(profiles).map(series).collect();
        // A solver that reached nothing still gets a row.
        let rows = profiles.iter().map(|profile| {
            let steps = profile.steps.iter().map(|&(x, portion)| (Some(x), portion));
            steps.chain(profile.steps.is_empty().then_some((None, 0.0)))
        });
        let data = self.data(subject.field, &[column, "portion"], rows)?;
        self.print(subject, [x, Axis::linear("portion of runs", [1.0])], series, &data)
    }

    /// Curves as CSV. `rows` are by entrant of the field.
    pub fn data(
        &self,
        field: &Field,
        columns: &[&str],
        rows: impl Iterator<Item = impl Iterator<Item = impl Serialize>>,
    ) -> Result<Vec<u8>> {
        let mut writer = csv::WriterBuilder::new().has_headers(false).from_writer(Vec::new());
        writer.write_record(["solver"].iter().chain(columns))?;
        for (&entrant, mut rows) in field.entrants.iter().zip(rows) {
            let solver = cell(&self.labels[entrant]);
            rows.try_for_each(|row| writer.serialize((&solver, row)))?;
        }
        Ok(writer.into_inner().map_err(|error| error.into_error())?)
    }

    pub fn print(
        &mut self,
        subject: &Subject,
        [x, y]: [Axis; 2],
        series: Vec<Series>,
        data: &[u8],
    ) -> Result<Drawn> {
        let cases = cases_of(&subject.field.instances);
        let chart = Chart {
            title: cautions::titled_for(self.results, &cases, &subject.title),
            subtitle: format!("{}, {}", subject.detail, coverage(subject.field)),
            caption: self.caption(subject),
            x,
            y,
            series,
        };
        let svg = self.template.render(&chart.lay_out())?;
        let file = self.slugs.take(&subject.name);
        self.folder.write(format!("{file}.svg"), svg.as_bytes())?;
        self.folder.write(format!("{file}.tex"), pgfplots::figure(&chart, &file)?.as_bytes())?;
        self.folder.write(format!("{file}.csv"), data)?;
        Ok(Drawn { family: printable(subject.family), file, svg, caption: chart.caption })
    }

    fn caption(&self, Subject { field, remarks, .. }: &Subject) -> String {
        let naming = |lead: &str, entrants: &[usize]| {
            let labels: Vec<_> = entrants.iter().map(|&entrant| &*self.labels[entrant]).collect();
            (!labels.is_empty()).then(|| format!("{lead}: {}.", listed(&labels)))
        };
        let counting = |count, noun, rest| {
            (count > 0).then(|| format!("Includes {} {rest}.", counted(count, noun)))
        };
        let (skipped, unmade): (Vec<_>, Vec<_>) = field.absent.iter().partition(|&&entrant| {
            field.instances.iter().any(|instance| instance.run(entrant).is_some())
        });
        let runs = || field.entrants.iter().flat_map(|&entrant| field.runs(entrant));
        let faults =
            runs().filter(|run| run.instance.facts.is_some() && run.outcome.status.is_fault());
        let unbuilt = field.instances.iter().filter(|instance| instance.facts.is_none());
        let notes = [
            counting(faults.count(), "run", "that ended in a fault"),
            counting(unbuilt.count(), "instance", "that could not be built"),
            cautions::diverged(runs().filter(|run| run.has_diverged()).count()),
            (field.trailing > 0).then(|| {
                format!("Only the leaders are drawn, and {} more are not.", field.trailing)
            }),
            naming("Skipped", &skipped),
            naming("Not run", &unmade),
            naming("Drawn apart, having run only some of these instances", &field.partial),
        ];
        remarks.iter().cloned().chain(notes.into_iter().flatten()).collect::<Vec<_>>().join(" ")
    }
}

fn coverage(field: &Field) -> String {
    let all = counted(field.out_of, "instance");
    let count = field.instances.len();
    if count < field.out_of { format!("{count} of {all}") } else { all }
}

/// Where any of the profiles steps.
pub fn thresholds(profiles: &[Profile]) -> impl Iterator<Item = f64> + Clone {
    profiles.iter().flat_map(|profile| &profile.steps).map(|&(x, _)| x)
}
