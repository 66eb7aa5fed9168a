//! The tables of a report, and the files that set them for authors.

mod cases;
mod head_to_head;
mod latex;
mod markdown;
mod paper;
mod problems;
mod standings;
mod table;
mod times;
mod verdicts;

use std::path::Path;

use anyhow::Result;
pub use cases::{case_figures, case_remarks, score_name};
pub use standings::Standings;
use table::{Cell, Row};
pub use table::{Table, Tables, Verdict};
pub use verdicts::collect as verdicts;

use super::folder::{Folder, Slugs};
use super::phrases::listed;
use super::{cautions, files};
use crate::summaries::{Absence, Contest, Results, hold_contests, skip_reasons};

/// In place of a score that no instance has.
pub const UNKNOWN: &str = "unknown";

/// Writes `tables/`, `tables.tex`, `tables.md` and `head-to-head.csv`, and returns the tables for the page.
pub fn write(results: &Results, folder: &Path) -> Result<Tables> {
    let contests = hold_contests(results);
    let mut tables = Tables {
        cautions: [cautions::general(results), cautions::entries(&results.plan)].concat(),
        verdicts: verdicts::collect(results, &contests),
        cases: cases::collect(results, &paper::Paper::load()?),
        problems: problems::collect(results),
        times: times::table(results),
        head_to_head: head_to_head::matrices(results, &contests),
        head_to_head_method: head_to_head::method(),
    };
    let (mut floats, mut slugs) = (Folder::open(&folder.join("tables")), Slugs::default());
    for table in tables.each() {
        table.title = cautions::titled(results, &table.title);
        table.file = slugs.take(&table.file);
        let mut text = Vec::new();
        latex::write_float(table, &mut text)?;
        floats.write(format!("{}.tex", table.file), &text)?;
    }
    floats.close()?;
    files::replace(&folder.join("tables.tex"), |file| Ok(latex::write(&tables, file)?))?;
    files::replace(&folder.join("tables.md"), |file| Ok(markdown::write(&tables, file)?))?;
    files::replace(&folder.join("head-to-head.csv"), |file| {
        head_to_head::write_csv(results, &contests, file)
    })?;
    Ok(tables)
}

/// Three decimals as in the paper, or an exponent where those would say too little or too much.
pub fn figure(number: f64) -> String {
    if number == 0.0 || (1e-3..1e7).contains(&number.abs()) {
        format!("{number:.3}")
    } else {
        format!("{number:.2e}")
    }
}

/// Why an entrant has no score at all.
fn excuse(absence: &Absence) -> &'static str {
    match absence {
        Absence { not_run: 0, .. } => "skipped",
        Absence { skipped: 0, .. } => "not run",
        _ => "skipped or not run",
    }
}

/// A note that names the entrants with no score on a family, if there are any.
fn absentees(results: &Results, contest: &Contest) -> Option<String> {
    let entrants = results.plan.entrants.iter().enumerate();
    let absent: Vec<_> = entrants
        .filter(|(index, _)| contest.entered.binary_search(index).is_err())
        .map(|(index, entrant)| {
            let excuse = excuse(&Absence::of(results, &contest.heat.cases, index));
            let instances = contest.heat.cases.iter().flat_map(|&case| results.of_case(case));
            let why = skip_reasons(instances, index).map(|reasons| format!(": {reasons}"));
            format!("{} ({excuse}{})", entrant.label, why.unwrap_or_default())
        })
        .collect();
    (!absent.is_empty()).then(|| format!("Left out: {}.", listed(&absent)))
}
