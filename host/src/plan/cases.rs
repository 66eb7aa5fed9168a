//! A plan's cases.

use anyhow::{Error, Result, ensure};
use proxhost_plugin_api::Role;

use super::names::Names;
use super::variants::{Variant, variants};
use super::{Case, Overrides};
use crate::plugins::{Catalog, Inspector, Plugin};
use crate::suite::{CaseEntry, Suite};
use crate::text::same_name;

pub struct Cases {
    pub selected: Vec<Case>,
    /// Of every case, selected or not.
    pub names: Vec<String>,
}

pub fn draw_up(
    suite: &Suite,
    overrides: &Overrides,
    catalog: &Catalog,
    inspector: &mut Inspector,
) -> Result<Cases> {
    let new_case = |name, family: &Plugin, variant: Variant, listed: Option<&CaseEntry>| {
        let measure = overrides.measure.or_else(|| listed?.measure).or(suite.measure);
        let terms = listed.map(|listed| listed.terms).unwrap_or_default();
        let instances = overrides.instances.or_else(|| listed?.instances);
        Case {
            name,
            family: family.clone(),
            parameters: variant.values,
            files: variant.files,
            instances: instances.unwrap_or(suite.instances),
            budget: overrides.budget.or_else(|| listed?.budget).unwrap_or(suite.budget),
            measure,
            terms: overrides.terms.or(terms).or(suite.terms).settle(measure),
        }
    };
    let mut taken = Names::new("case", "name");
    let mut cases = Vec::new();
    for listed in &suite.cases {
        let family = catalog.find(Role::Family, &listed.family.value);
        let family = family.map_err(|cause| suite.error(listed.family.line, cause))?;
        for variant in variants(&listed.entry, family, suite, inspector)? {
            let name = match &listed.entry.alias {
                Some(alias) => variant.name_from(alias),
                None => variant.default_case_name(family),
            };
            taken.claim(&name, &variant, listed.entry.line, suite)?;
            cases.push(new_case(name, family, variant, Some(listed)));
        }
    }
    let mut names: Vec<_> = cases.iter().map(|case| case.name.clone()).collect();

    let wanted = wanted_families(overrides, catalog)?;
    if !overrides.families.is_empty() {
        cases.retain(|case| wanted.iter().any(|family| family.name() == case.family.name()));
    }
    for family in wanted {
        if !cases.iter().any(|case| case.family.name() == family.name()) {
            let variant = Variant::of_defaults(family, inspector)?;
            let name = variant.default_case_name(family);
            ensure!(
                !cases.iter().any(|other| same_name(&other.name, &name)),
                "the family `{}` has the name of a case in {}",
                family.name(),
                suite.origin
            );
            names.push(name.clone());
            cases.push(new_case(name, family, variant, None));
        }
    }
    Ok(Cases { selected: cases, names })
}

/// Those that take part even if the suite has no case of theirs.
fn wanted_families<'a>(overrides: &Overrides, catalog: &'a Catalog) -> Result<Vec<&'a Plugin>> {
    if !overrides.families.is_empty() || !overrides.welcome_new_families {
        let find = |name: &String| catalog.find(Role::Family, name).map_err(Error::msg);
        return overrides.families.iter().map(find).collect();
    }
    let built_in = Suite::built_in()?;
    let is_new = |family: &&Plugin| {
        let is_used = || built_in.iter().any(|suite| suite.uses_family(family.name()));
        !catalog.is_like_stock(family).unwrap_or_else(is_used)
    };
    Ok(catalog.all(Role::Family).filter(is_new).collect())
}
