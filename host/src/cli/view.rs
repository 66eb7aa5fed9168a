//! From the flags of `report` to the results that they ask for.

use anyhow::{Context, Error, Result, ensure};

use super::args::{View, shell_line};
use crate::reports::listed;
use crate::store::{Archive, Store, StoredPlan};
use crate::summaries::Results;
use crate::text::{check_name, find_name, same_name};

impl View {
    pub fn archive<'a>(&self, store: &'a Store, stored: &StoredPlan) -> Result<Archive<'a>> {
        let mut plan = stored.plan.clone();
        plan.entrants.clear();
        let mut families: Vec<_> = plan.cases.iter().map(|case| case.family.name.clone()).collect();
        families.sort();
        families.dedup();
        for name in &self.families {
            find_name("family", name, &families, String::as_str).map_err(Error::msg)?;
        }
        if !self.families.is_empty() {
            plan.cases
                .retain(|case| self.families.iter().any(|it| same_name(it, &case.family.name)));
        }
        plan.cases.iter_mut().for_each(|case| case.measure = self.score.or(case.measure));
        if let Some(budget) = self.budget {
            let largest = plan.largest_budget();
            ensure!(budget <= largest, "--budget can be at most {largest}, which the runs had");
            plan.cut_to(budget);
        }

        let mut archive = Archive::new(plan);
        archive.join(store, stored);
        archive.join_other_labels(store)?;
        if !self.solvers.is_empty() {
            archive.show(&self.solvers)?;
        }
        self.target.into_iter().try_for_each(|digits| archive.aim_at(digits))?;
        Ok(archive)
    }

    pub fn results(&self, archive: &Archive) -> Result<Results> {
        let mut results = Results::read(archive)?;
        for pair in &self.names {
            // A label of a sweep has an `=` of its own.
            let labelled = |(at, _)| {
                let entrant =
                    results.labels.iter().position(|it| same_name(it, pair[..at].trim()))?;
                Some((entrant, pair[at + 1..].trim()))
            };
            let (entrant, name) = pair.rmatch_indices('=').find_map(labelled).with_context(|| {
                let known = listed(&results.labels);
                format!("--name takes LABEL=TEXT, and `{pair}` starts with no label of this report ({known})")
            })?;
            check_name(name).map_err(|cause| Error::msg(format!("in --name {pair}, {cause}")))?;
            name.clone_into(&mut results.plan.entrants[entrant].label);
        }
        for (entrant, label) in results.plan.entrants.iter().zip(&results.labels) {
            let namesakes =
                || results.plan.entrants.iter().filter(|it| same_name(&it.label, &entrant.label));
            ensure!(
                entrant.label == *label || namesakes().count() == 1,
                "--name would give two solvers the name `{}`",
                entrant.label
            );
        }
        Ok(results)
    }

    /// The command that asks for it, unless it is all of the latest plan as that was run.
    pub fn command(&self) -> Option<String> {
        let list = |names: &[String]| (!names.is_empty()).then(|| names.join(","));
        let flags = [
            ("--plan", self.plan.map(|number| number.to_string())),
            ("--solvers", list(&self.solvers)),
            ("--families", list(&self.families)),
            ("--budget", self.budget.map(|calls| calls.to_string())),
            ("--score", self.score.map(|score| score.name().to_owned())),
            ("--target", self.target.map(|digits| digits.to_string())),
        ];
        let flags =
            flags.into_iter().chain(self.names.iter().map(|pair| ("--name", Some(pair.clone()))));
        let words: Vec<_> =
            flags.filter_map(|(flag, value)| Some([flag.to_owned(), value?])).flatten().collect();
        (!words.is_empty())
            .then(|| shell_line(["report".to_owned(), "DIR".to_owned()].into_iter().chain(words)))
    }
}
