//! What `compare` prints.

use super::{paragraph, table};
use crate::plan::Build;
use crate::reports::cautions;
use crate::reports::tables::UNKNOWN;
use crate::summaries::{CaseChange, Changes, Results, Scored};
use crate::text::{counted, printable};

/// A smaller change, in digits, is left out.
const VISIBLE: f64 = 0.005;
const WORST_RUNS: usize = 5;
const HASH_DIGITS: usize = 12;

/// `replay` gives the command that makes a new run again.
pub fn changes(
    results: &Results,
    changes: &Changes,
    tolerance: f64,
    replay: impl Fn(Scored) -> String,
) -> String {
    let build = |entrant: usize| {
        let Build { name, version, sha256, .. } = &results.plan.entrants[entrant].solver;
        format!("{name} {version} ({})", sha256.get(..HASH_DIGITS).unwrap_or(sha256))
    };
    let builds = changes
        .pairs
        .iter()
        .map(|&(old, new)| vec![results.labels[new].clone(), build(old), build(new)]);
    let mut text = table(&["solver", "base", "new"], 3, builds);
    text.extend(cautions::general(results).iter().map(|caution| paragraph(caution)));

    let mut moved: Vec<_> = changes
        .cases
        .iter()
        .filter(|it| it.gain.abs() >= VISIBLE.min(tolerance) && it.gain != 0.0)
        .collect();
    moved.sort_by(|a, b| a.gain.total_cmp(&b.gain));
    if !moved.is_empty() {
        let rows = moved.iter().map(|change| row(results, change));
        text +=
            &format!("\n{}", table(&["solver", "case", "score", "base", "new", "change"], 3, rows));
    }
    if moved.iter().any(|change| change.means().is_none()) {
        text += &paragraph(
            "Where min F is unknown, the gap is to the lowest F in either folder. Unless another \
             solver has run, only the change means anything.",
        );
    }
    text += &worst_runs(results, changes, replay);

    let (fell, rose): (Vec<&CaseChange>, Vec<_>) =
        moved.iter().partition(|change| change.gain < 0.0);
    let runs = changes.cases.iter().map(|change| change.runs.len()).sum();
    text + "\n"
        + &paragraph(&format!(
            "Of {} of a solver on a case, over {}, {} rose and {} fell, {} by over {tolerance}. {} newly faulted.",
            counted(changes.cases.len(), "mean"),
            counted(runs, "paired run"),
            rose.len(),
            fell.len(),
            changes.falls(tolerance).count(),
            counted(changes.new_faults().count(), "run"),
        ))
}

fn row(results: &Results, change: &CaseChange) -> Vec<String> {
    let means = change.means().map(|means| means.map(|mean| format!("{mean:.2}")));
    let [old, new] = means.unwrap_or([UNKNOWN; 2].map(str::to_owned));
    let label = results.labels[change.runs[0].1.entrant].clone();
    let case = results.plan.cases[change.case].name.clone();
    vec![label, case, change.measure.name().to_owned(), old, new, format!("{:+.2}", change.gain)]
}

/// New faults come first.
fn worst_runs(results: &Results, changes: &Changes, replay: impl Fn(Scored) -> String) -> String {
    let runs = changes.cases.iter().flat_map(|change| &change.runs);
    let mut falls: Vec<_> =
        runs.filter(|(_, new, gain)| *gain <= -VISIBLE && !new.outcome.status.is_fault()).collect();
    falls.sort_by(|a, b| a.2.total_cmp(&b.2));
    let faults = changes
        .new_faults()
        .map(|run| (run, format!("{}: {}", run.outcome.status.name(), run.outcome.message)));
    let falls = falls.iter().map(|&&(_, run, gain)| (run, format!("{gain:+.2} digits")));
    // A command is not folded, so that it can be copied.
    let entry = |(run, what): (Scored, String)| {
        let (id, label) = (run.instance.id, &results.labels[run.entrant]);
        let case = &results.plan.cases[id.case].name;
        paragraph(&format!("{label} on {case}, instance {}: {what}", id.number))
            + &format!("  {}\n", printable(&replay(run)))
    };
    let entries: String = faults.chain(falls).take(WORST_RUNS).map(entry).collect();
    if entries.is_empty() { entries } else { format!("\nThe worst runs:\n{entries}") }
}
