use super::table;
use crate::reports::phrases::listed;
use crate::store::PlanEntry;

/// The list of a store's plans.
pub fn plans(entries: &[PlanEntry]) -> String {
    let row = |PlanEntry { number, made, commands, labels }: &PlanEntry| {
        vec![number.to_string(), made.clone(), listed(labels), commands.replace('\n', "; ")]
    };
    let header = ["plan", "made (UTC)", "solvers", "command"];
    table(&header, header.len(), entries.iter().map(row))
}
