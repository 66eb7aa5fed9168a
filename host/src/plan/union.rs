//! One plan out of several, such as shards or colleagues' results.

use std::collections::BTreeSet;

use anyhow::{Result, ensure};

use super::{Build, Case, Entrant, Plan};
use crate::text::same_name;

#[derive(Default)]
pub struct Union {
    plan: Option<Plan<Build>>,
    /// By entrant, the cases of the plans that it came with.
    entered: Vec<BTreeSet<usize>>,
}

/// Where each case and entrant of one plan stands in the union.
pub struct Placement {
    pub cases: Vec<usize>,
    pub entrants: Vec<usize>,
}

impl Union {
    /// Refuses a plan whose runs can't be compared with those so far.
    pub fn add(&mut self, plan: &Plan<Build>) -> Result<Placement> {
        let union = self.plan.get_or_insert_with(|| plan.with_parts(Vec::new(), Vec::new()));
        ensure!(
            plan.budget == union.budget,
            "its budget is {}, and the others' {}. Runs under different budgets can't be compared, \
             except as of one call: give --budget",
            plan.budget,
            union.budget
        );
        ensure!(
            plan.seed == union.seed,
            "its seed is {}, and the others' {}, so its runs are on different instances",
            plan.seed,
            union.seed
        );
        ensure!(
            plan.disguise == union.disguise,
            "only some were run with --disguise, so the runs are on different instances"
        );
        add_new(&mut union.commands, &plan.commands);
        add_new(&mut union.left_out, &plan.left_out);
        let earlier = union.cases.len();
        let cases = plan.cases.iter().map(|case| place_case(&mut union.cases, earlier, case));
        let cases: Vec<_> = cases.collect::<Result<_>>()?;
        let place =
            |entrant| place_entrant(&mut union.entrants, &mut self.entered, entrant, &cases);
        let entrants = plan.entrants.iter().map(place).collect();
        Ok(Placement { cases, entrants })
    }

    /// `None` if no plan was added.
    pub fn finish(self) -> Option<Plan<Build>> {
        self.plan
    }
}

fn add_new<T: Clone + PartialEq>(list: &mut Vec<T>, items: &[T]) {
    for item in items {
        if !list.contains(item) {
            list.push(item.clone());
        }
    }
}

/// Two builds of a family may make one case, since two machines rarely build the same file. The
/// caller must see that their instances agree. Only the `earlier` cases can match under another name.
fn place_case(cases: &mut Vec<Case<Build>>, earlier: usize, case: &Case<Build>) -> Result<usize> {
    let is_same = |other: &Case<Build>| other.poses_the_same(case);
    let namesake = cases.iter().position(|other| same_name(&other.name, &case.name));
    let is_twin = |other: &Case<Build>| {
        is_same(other) && (other.terms, other.budget) == (case.terms, case.budget)
    };
    let Some(index) = namesake.or_else(|| cases[..earlier].iter().position(is_twin)) else {
        cases.push(case.clone());
        return Ok(cases.len() - 1);
    };
    ensure!(
        is_same(&cases[index]),
        "its case `{}` has another family or other parameters or files, so its runs are on different instances",
        case.name
    );
    ensure!(
        cases[index].terms == case.terms,
        "its case `{}` has other noise or another target or feasibility, so the runs can't be compared",
        case.name
    );
    ensure!(
        cases[index].budget == case.budget,
        "its case `{}` has a budget of {}, and the others' {}, so the runs can't be compared without --budget",
        case.name,
        case.budget,
        cases[index].budget
    );
    cases[index].instances = cases[index].instances.max(case.instances);
    Ok(index)
}

/// Another build or penalty, or other options or budgets on any case, is another entrant, and gets a
/// label of its own. `cases` has the union's index for each case of the entrant's plan.
fn place_entrant(
    entrants: &mut Vec<Entrant<Build>>,
    entered: &mut Vec<BTreeSet<usize>>,
    entrant: &Entrant<Build>,
    cases: &[usize],
) -> usize {
    let is_same = |(other, entered): (&Entrant<Build>, &BTreeSet<usize>)| {
        let mut shared = cases.iter().enumerate().filter(|(_, placed)| entered.contains(placed));
        (&other.solver, &other.options, other.penalty, &other.seed_label)
            == (&entrant.solver, &entrant.options, entrant.penalty, &entrant.seed_label)
            && shared.all(|(own, placed)| {
                other.options_on(*placed) == entrant.options_on(own)
                    && other.budgets.get(placed) == entrant.budgets.get(&own)
            })
    };
    let index = entrants.iter().zip(&*entered).position(is_same).unwrap_or_else(|| {
        let mut label = entrant.label.clone();
        for copy in 2.. {
            if !entrants.iter().any(|other| same_name(&other.label, &label)) {
                break;
            }
            label = format!("{}~{copy}", entrant.label);
        }
        entrants.push(Entrant { label, ..entrant.on_no_case() });
        entered.push(BTreeSet::new());
        entrants.len() - 1
    });
    cases.iter().enumerate().for_each(|(own, &placed)| entrants[index].enter(placed, entrant, own));
    entered[index].extend(cases);
    index
}
