//! Profiles in the paper's form: the portion of runs that reached each score.

use anyhow::Result;
use serde::Deserialize;

use super::axis::Axis;
use super::press::{Press, Subject, thresholds};
use super::{ALL_PROBLEMS, Drawn, Gallery};
use crate::plan::{Build, Case};
use crate::reports::cautions;
use crate::summaries::{Field, Profile, Results, Score, Unit};
use crate::text::counted;

const METHOD: &str = "Each curve is the portion of a solver's runs whose score is x or more, so \
    higher is better. A run with a fault counts with the best point that it reached, and an \
    instance that could not be built as no progress.";

/// A few far outliers would squeeze all else into a corner, so an axis reaches only this low.
const FEWEST_DIGITS: f64 = -2.0;

/// A figure that a built-in suite has in print.
#[derive(Deserialize)]
struct Published {
    suite: String,
    title: String,
    family: String,
    /// If given, only the cases with this parameter at `value`.
    parameter: Option<String>,
    value: String,
}

/// The cases of one figure.
struct Group<'a> {
    family: &'a str,
    title: String,
    cases: Vec<usize>,
}

pub fn draw(results: &Results, press: &mut Press) -> Result<Gallery> {
    let (mut figures, mut further) = (Vec::new(), Vec::new());
    for group in groups(results)? {
        let measure = results.measure(&group.cases).definition();
        // Decreases of different families have no common scale, as their shares do.
        let is_overall = group.family == ALL_PROBLEMS;
        let scores = if is_overall {
            &measure.profiles[measure.profiles.len() - 1..]
        } else {
            measure.profiles
        };
        let all = group.cases.iter().flat_map(|&case| results.of_case(case));
        let (scored, unscored): (Vec<_>, Vec<_>) = all.partition(|it| scores[0].applies(it));
        for field in Field::to_draw(results, &scored) {
            figures.push(draw_score(scores[0], &group, &field, unscored.len(), press)?);
            for score in scores[1..].iter().filter(|_| field.instances.len() > 1) {
                further.push(draw_score(score, &group, &field, 0, press)?);
            }
        }
    }
    figures.append(&mut further);
    Ok(Gallery { method: METHOD.to_owned(), figures })
}

/// One figure of all problems, the suite's published figures, and then one for what is left of each family.
fn groups(results: &Results) -> Result<Vec<Group<'_>>> {
    let table = include_str!("../../../data/paper-figures.csv");
    let mut families = results.families();
    let (family, cases) = (ALL_PROBLEMS, (0..results.plan.cases.len()).collect());
    let overall = Group { family, title: family.to_owned(), cases };
    let mut groups = Vec::from_iter((families.len() > 1).then_some(overall));
    for figure in csv::Reader::from_reader(table.as_bytes()).deserialize() {
        let figure: Published = figure?;
        let family = families.iter_mut().find(|(family, _)| *family == figure.family);
        if let Some((family, cases)) = family.filter(|_| figure.suite == results.plan.suite) {
            let cases = cases.extract_if(.., |case| figure.has(&results.plan.cases[*case]));
            groups.push(Group { family, cases: cases.collect(), title: figure.title });
        }
    }
    let rest = |(family, cases)| Group { family, title: String::from(family), cases };
    groups.extend(families.into_iter().map(rest));
    Ok(groups)
}

impl Published {
    fn has(&self, case: &Case<Build>) -> bool {
        self.parameter.as_ref().is_none_or(|name| {
            case.parameters.get(name).is_some_and(|value| value.to_string() == self.value)
        })
    }
}

fn draw_score(
    score: &Score,
    group: &Group,
    field: &Field,
    unscored: usize,
    press: &mut Press,
) -> Result<Drawn> {
    let no_progress = (score.unit != Unit::ValueDigits).then_some(0.0);
    let values = |entrant| field.runs(entrant).map(|run| (score.of)(run).or(no_progress));
    let profiles: Vec<_> = field.entrants.iter().map(|&it| Profile::at_least(values(it))).collect();
    let name = score.names(field.instances.iter().any(|it| it.lacks_optimum())).0;
    let label = score.axis_on(&field.instances);
    let digits = thresholds(&profiles).map(|digits| digits.max(FEWEST_DIGITS));
    let axis = match score.unit {
        Unit::Decrease => decrease_axis(label, &profiles),
        Unit::Share | Unit::Count => Axis::linear(label, [1.0]),
        Unit::ValueDigits => Axis::linear(label, digits.chain([4.0])),
        Unit::Digits | Unit::GapDigits => Axis::linear(label, digits),
    };
    let mut remarks = vec![score.remark.to_owned()];
    remarks.extend(cautions::unknown_optima(&field.instances, score.unit == Unit::GapDigits));
    if unscored > 0 {
        remarks
            .push(format!("Leaves out {} with no known optimum.", counted(unscored, "instance")));
    }
    // A figure of shares is not the published one, so it doesn't bear its number.
    let is_share = score.unit == Unit::Share;
    let numbered = group.title.split_once(": ").filter(|_| is_share && group.title != group.family);
    let title = numbered.map_or(&*group.title, |(_, rest)| rest).to_owned();
    let subject = Subject {
        family: group.family,
        name: format!("{} {title}", if is_share { "share" } else { "profile" }),
        title,
        detail: name[..1].to_uppercase() + &name[1..],
        remarks,
        field,
    };
    press.profiles(&subject, (axis, score.column), &profiles)
}

/// Logarithmic if the decreases span orders of magnitude. It then starts a decade below their fifth
/// percentile, since a few runs that barely moved would take most of the room.
fn decrease_axis(label: &'static str, profiles: &[Profile]) -> Axis {
    let mut positive: Vec<_> = thresholds(profiles).filter(|decrease| *decrease > 0.0).collect();
    positive.sort_by(f64::total_cmp);
    match positive[..] {
        [least, .., most] if most > 100.0 * least => {
            Axis::decades(label, [least.max(positive[positive.len() / 20] / 10.0), most * 1.2])
        }
        _ => Axis::linear(label, positive),
    }
}
