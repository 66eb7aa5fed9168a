//! A plan's entrants: the solvers that the suite and the command line choose, with their options.

use std::collections::HashMap;
use std::collections::hash_map::Entry as Slot;
use std::path::Path;

use anyhow::{Error, Result, bail, ensure};
use proxhost_plugin_api::{Requirements, Role};

use super::cases::Cases;
use super::names::Names;
use super::variants::{Variant, from_command_line, variants, vary};
use super::{Entrant, Overrides, Penalty, Tuning};
use crate::plugins::{Catalog, Inspector, LeftOut, Plugin};
use crate::suite::{Entry, Given, Located, MAX_COMBINATIONS, SolverEntry, Suite};
use crate::text::{find_name, same_name, unknown_name};

/// The entrants, before the cases are known.
pub struct Field<'a> {
    suite: &'a Suite,
    overrides: &'a Overrides,
    catalog: &'a Catalog,
    members: Vec<Member<'a>>,
    labels: Names,
    left_out: Vec<LeftOut>,
}

struct Member<'a> {
    entrant: Entrant,
    /// Its label, without what lists add.
    base_label: String,
    options_for: &'a [(Located<String>, Vec<Given>)],
}

impl Member<'_> {
    fn answers_to(&self, name: &str) -> bool {
        let Self { entrant: Entrant { label, solver, .. }, base_label, .. } = self;
        [label, base_label, solver.name()].iter().any(|own| same_name(own, name))
    }
}

pub fn enlist<'a>(
    suite: &'a Suite,
    overrides: &'a Overrides,
    catalog: &'a Catalog,
    inspector: &mut Inspector,
) -> Result<Field<'a>> {
    let (labels, left_out) = (Names::new("solver", "label"), catalog.left_out.clone());
    let mut field = Field { suite, overrides, catalog, members: Vec::new(), labels, left_out };
    for listed in &suite.solvers {
        if let Some(solver) = field.find(listed, inspector)? {
            field.add(&solver, Some(listed), inspector)?;
        }
    }

    let wanted = &overrides.solvers;
    if wanted.is_empty() && suite.solvers.is_empty() {
        for solver in catalog.all(Role::Solver) {
            field.add(solver, None, inspector)?;
        }
    }
    let listed = field.members.len();
    for name in wanted {
        field.add_unlisted(name, listed, inspector)?;
    }
    let is_wanted = |member: &Member| wanted.iter().any(|name| member.answers_to(name));
    field.members.retain(|member| wanted.is_empty() || is_wanted(member));
    Ok(field)
}

/// Whether `name` asks for this solver or label, or for one combination from its lists.
fn selects(name: &str, solver: &Plugin, label: &str) -> bool {
    let start = format!("{}-", label.to_lowercase());
    let is_combination =
        name.to_lowercase().strip_prefix(&start).is_some_and(|it| it.contains('='));
    is_combination || same_name(name, label) || same_name(name, solver.name())
}

impl<'a> Field<'a> {
    pub fn size(&self) -> usize {
        self.members.len()
    }

    /// `None` if its file is left out.
    fn find(&mut self, listed: &SolverEntry, inspector: &mut Inspector) -> Result<Option<Plugin>> {
        let Self { suite, catalog, .. } = *self;
        let Some(file) = &listed.file else {
            let find = |name: &Located<String>| {
                let solver = catalog.find(Role::Solver, &name.value);
                solver.cloned().map_err(|cause| suite.error(name.line, cause))
            };
            return listed.name.as_ref().map(find).transpose();
        };
        let path = suite.folder.strip_prefix(".").unwrap_or(&suite.folder).join(&file.value);
        let refusal = |cause: &str| suite.error(file.line, format!("{}: {cause}", path.display()));
        let real_path =
            path.canonicalize().map_err(|it| refusal(&format!("can't read it: {it}")))?;
        ensure!(!real_path.is_dir(), refusal("it is a folder. Name the plugin's file in it"));
        // Its name may have been taken in the catalog, which is no obstacle here.
        self.left_out
            .retain(|it| !Path::new(&it.path).canonicalize().is_ok_and(|it| it == real_path));

        let solver = match catalog.load(&path, inspector) {
            Ok(solver) => solver,
            Err(cause) => {
                let mut names =
                    listed.entry.alias.iter().chain(listed.name.iter().map(|it| &it.value));
                let wanted = &self.overrides.solvers;
                ensure!(
                    !names.any(|own| wanted.iter().any(|it| same_name(it, own))),
                    refusal(&cause)
                );
                self.left_out.push(LeftOut::new(&path, cause));
                return Ok(None);
            }
        };
        ensure!(solver.manifest.role == Role::Solver, refusal("it is a family, and no solver"));
        if let Some(name) = listed.name.as_ref().filter(|it| !same_name(&it.value, solver.name())) {
            let (own, stated) = (solver.name(), &name.value);
            bail!(refusal(&format!(
                "its name is `{own}`, and not `{stated}`. A `label` renames it"
            )));
        }
        Ok(Some(solver))
    }

    /// Adds what `name` selects in the catalog, unless it selects one of the first `listed` members.
    fn add_unlisted(&mut self, name: &str, listed: usize, inspector: &mut Inspector) -> Result<()> {
        if self.members[..listed].iter().any(|member| member.answers_to(name)) {
            return Ok(());
        }
        let solvers = self.catalog.all(Role::Solver);
        for solver in solvers.clone().filter(|solver| selects(name, solver, &solver.label)) {
            if !self.members.iter().any(|member| same_name(&member.base_label, &solver.label)) {
                self.add(solver, None, inspector)?;
            }
        }
        let labels = self.members.iter().map(|member| member.entrant.label.as_str());
        ensure!(
            self.members.iter().any(|member| member.answers_to(name)),
            unknown_name("solver", name, labels.chain(solvers.map(|it| it.label.as_str())))
        );
        Ok(())
    }

    fn add(
        &mut self,
        solver: &Plugin,
        listed: Option<&'a SolverEntry>,
        inspector: &mut Inspector,
    ) -> Result<()> {
        let entry = listed.map(|listed| listed.entry.clone()).unwrap_or_default();
        let options_for = listed.map_or(&[][..], |listed| &listed.options_for);
        let penalty = listed.and_then(|listed| listed.penalty).map(Penalty::forced).or_else(|| {
            let weight = self.overrides.penalty.or(self.suite.penalty)?;
            Penalty::where_declined(weight, solver.manifest.requirements)
        });
        let Overrides { solvers, options, .. } = self.overrides;
        let label = entry.alias.as_deref().unwrap_or(&solver.label);
        let is_wanted = solvers.iter().any(|name| selects(name, solver, label));
        let options = from_command_line(&solver.manifest, if is_wanted { options } else { &[] });
        let entry = &entry.overridden_by(&options.map_err(Error::msg)?);
        let count = entry.combinations();
        ensure!(
            count <= MAX_COMBINATIONS,
            "--option makes {count} combinations, over the limit of {MAX_COMBINATIONS}"
        );
        let Requirements { constrained, needs_parts, .. } = solver.manifest.requirements;
        let is_optional = (constrained || needs_parts) && listed.is_none() && !is_wanted;
        for variant in variants(entry, solver, self.suite, inspector)? {
            self.labels.claim(&variant.name_from(label), &variant, entry.line, self.suite)?;
            let entrant = Entrant::new(entry.alias.as_deref(), solver, variant, penalty);
            let entrant = Entrant { is_optional, ..entrant };
            self.members.push(Member { entrant, base_label: label.to_owned(), options_for });
        }
        Ok(())
    }

    /// The entrants with their options for each case, and the files that take no part.
    pub fn tune(
        self,
        cases: &Cases,
        inspector: &mut Inspector,
    ) -> Result<(Vec<Entrant>, Vec<LeftOut>)> {
        let tuned = self.members.iter().map(|member| self.tuned(member, cases, inspector));
        Ok((tuned.collect::<Result<_>>()?, self.left_out))
    }

    /// A case's options go over its family's, and `--option` over both.
    fn tuned(&self, member: &Member, cases: &Cases, inspector: &mut Inspector) -> Result<Entrant> {
        let Member { entrant, options_for, .. } = member;
        let families = self.catalog.all(Role::Family).map(|family| &family.label);
        for (scope, _) in *options_for {
            let known = families.clone().chain(&cases.names);
            find_name("family or case", &scope.value, known, String::as_str)
                .map_err(|cause| self.suite.error(scope.line, cause))?;
        }
        let place = |name| options_for.iter().position(|(scope, _)| same_name(&scope.value, name));
        let is_overridden = |given: &Given| {
            self.overrides.options.iter().any(|(key, _)| same_name(key, &given.key))
        };
        let mut tuned = entrant.clone();
        let mut known = HashMap::new();
        for (index, case) in cases.selected.iter().enumerate() {
            let places = [place(case.family.name()), place(&case.name)];
            let scopes = places.iter().flatten().map(|&place| &options_for[place]);
            let Some((scope, _)) = scopes.clone().next_back() else { continue };
            if let Slot::Vacant(slot) = known.entry(places) {
                let start = Entry { line: scope.line, ..Entry::default() };
                let mut entry = scopes.fold(start, |entry, (_, given)| entry.overridden_by(given));
                entry.settings.retain(|given| !is_overridden(given));
                let only = vary(&entrant.options, &entry, &entrant.solver, self.suite, inspector)?;
                let tuning = |Variant { values, files, .. }| Tuning {
                    scope: scope.value.clone(),
                    options: values,
                    files,
                };
                let tuning = only.into_iter().map(tuning).find(|it| it.options != entrant.options);
                slot.insert(tuning);
            }
            tuned.tunings.extend(known[&places].clone().map(|tuning| (index, tuning)));
        }
        Ok(tuned)
    }
}
