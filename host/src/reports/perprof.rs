//! Input for perprof-py, one file a solver.
//!
//! That tool takes a missing row for a failure, so the files of a folder all list the same
//! instances: at the top those that every solver ran, and in subfolders those of each performance
//! profile. It refuses a solver that solved nothing, whose file therefore doesn't end in `.txt`.

use std::fmt::Write;
use std::path::Path;

use anyhow::Result;

use super::cautions;
use super::folder::{Folder, Slugs};
use crate::summaries::{Costs, Field, Heat, Results};
use crate::text::printable;

/// The top folder has the last of `costs`, on the heats that it suits.
pub fn write(results: &Results, costs: &[Costs], path: &Path) -> Result<()> {
    let (mut solver_slugs, mut case_slugs, mut subfolders) = <(Slugs, Slugs, Slugs)>::default();
    let plan = &results.plan;
    let solvers: Vec<_> = plan.entrants.iter().map(|e| solver_slugs.take(&e.label)).collect();
    let cases: Vec<_> = plan.cases.iter().map(|case| case_slugs.take(&case.name)).collect();

    let mut folder = Folder::open(path);
    let mut write_set = |prefix: &str, field: &Field, costs: &Costs| -> Result<()> {
        let solves_any =
            |entrant| field.runs(entrant).any(|run| costs.of(run.instance, entrant).is_some());
        let successful = field.entrants.iter().filter(|&&entrant| solves_any(entrant)).count();
        for &entrant in &field.entrants {
            let mut text = header(results, &plan.entrants[entrant].label, costs);
            for run in field.runs(entrant) {
                // A cost of zero is refused even on a failed row.
                let (flag, cost) = match costs.of(run.instance, entrant) {
                    Some(cost) => ("c", cost),
                    None => ("d", run.outcome.calls.max(1)),
                };
                let id = run.instance.id;
                writeln!(text, "{}-{} {flag} {cost}", cases[id.case], id.number)?;
            }
            let endings: &[_] = match (solves_any(entrant), successful) {
                (false, _) => &["unsolved"],
                // The tool wants two files, and takes two of one `algname` for one solver.
                (true, 1) => &["txt", "again.txt"],
                (true, _) => &["txt"],
            };
            for ending in endings {
                folder.write(format!("{prefix}{}.{ending}", solvers[entrant]), text.as_bytes())?;
            }
        }
        Ok(())
    };
    let heats = Heat::all(results);
    if let Some(costs) = costs.last() {
        let suited = heats.iter().filter(|heat| costs.suits(heat));
        let mut all: Vec<_> = suited.flat_map(|heat| heat.instances.clone()).collect();
        all.sort_by_key(|instance| instance.id);
        write_set("", &Field::common(results, all), costs)?;
    }
    for heat in heats {
        for field in Field::split(results, &heat.instances) {
            for costs in costs.iter().filter(|costs| costs.suits(&heat)) {
                let name = subfolders.take(&format!("{} {}", costs.label(), heat.family));
                write_set(&format!("{name}/"), &field, costs)?;
            }
        }
    }
    folder.close()
}

fn header(results: &Results, label: &str, costs: &Costs) -> String {
    let escape = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        ' '..='~' => c.to_string(),
        _ => format!("\\U{:08x}", u32::from(c)),
    };
    let name: String = printable(label).chars().map(escape).collect();
    let cost = match costs.tolerance {
        Some(tolerance) if results.instances().any(|it| it.is_constrained()) => format!(
            "Calls until F <= L + {tolerance:e} (F(start) - L) or, with constraints, until a \
             feasible F <= L + {tolerance:e} (1 + |L|)"
        ),
        Some(tolerance) => format!("Calls until F <= L + {tolerance:e} (F(start) - L)"),
        None => "Calls to target".to_owned(),
    };
    let cost = cautions::titled(results, &cost);
    format!(
        "---\n# {cost}; `d` marks a run that never got there.\n\
         algname: \"{name}\"\nsuccess: [c]\nfree_format: false\n---\n"
    )
}
