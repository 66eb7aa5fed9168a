use std::collections::BTreeMap;

use super::paragraph;
use crate::summaries::{Results, Scored};
use crate::text::{abridged, counted};

/// For each solver and kind of fault, how many there were and the first one's message.
pub fn faults(results: &Results) -> String {
    let mut kinds: BTreeMap<_, (Scored, usize)> = BTreeMap::new();
    for run in results.runs().filter(|run| run.outcome.status.is_fault()) {
        kinds
            .entry((run.entrant, run.outcome.status, run.outcome.culprit))
            .or_insert((run, 0))
            .1 += 1;
    }
    let describe = |(first, count): (Scored, usize)| {
        paragraph(&format!(
            "{}: {} with status {}, first on {} instance {}: {}",
            results.plan.entrants[first.entrant].label,
            counted(count, "run"),
            first.outcome.status.name(),
            results.plan.cases[first.instance.id.case].name,
            first.instance.id.number,
            abridged(&first.outcome.message, 600),
        ))
    };
    kinds.into_values().map(describe).collect()
}
