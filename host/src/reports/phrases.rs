//! Many names or numbers in a few words.

use crate::summaries::MOST_LEADERS;

/// The first few, and how many more there are.
pub fn listed(names: &[impl AsRef<str>]) -> String {
    let shown: Vec<_> = names.iter().take(MOST_LEADERS).map(AsRef::as_ref).collect();
    match names.len() - shown.len() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// From the least to the greatest of the cases' numbers, and whether some have none.
pub fn span(
    mut numbers: impl Iterator<Item = Option<f64>> + Clone,
    show: fn(f64) -> String,
) -> Option<(String, &'static str)> {
    let given = numbers.clone().flatten();
    let (least, most) = (show(given.clone().reduce(f64::min)?), show(given.reduce(f64::max)?));
    let scope = if numbers.all(|number| number.is_some()) { "" } else { " in some cases" };
    Some((if least == most { least } else { format!("{least} to {most}") }, scope))
}
