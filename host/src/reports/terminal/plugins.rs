use proxhost_plugin_api::{Requirements, Role};
use serde_json::{Value as Json, json};

use super::{paragraph, table};
use crate::plugins::{Catalog, Plugin, role_noun, settings};
use crate::text::printable;

/// Every plugin, with its file and settings.
pub fn plugins(catalog: &Catalog) -> String {
    solvers_first(catalog).map(show).collect::<Vec<_>>().join("\n")
}

pub fn plugins_as_json(catalog: &Catalog) -> String {
    let entry = |Plugin { file, manifest, label, .. }: &Plugin| {
        let file_settings = manifest.settings.iter().filter(|setting| setting.is_file);
        json!({
            "role": role_noun(manifest.role),
            "name": label,
            "version": manifest.version,
            "description": manifest.description,
            "file": file.path.to_string_lossy(),
            "file_settings": file_settings.map(|setting| setting.name.as_str()).collect::<Json>(),
        })
    };
    format!("{:#}\n", solvers_first(catalog).map(entry).collect::<Json>())
}

fn solvers_first(catalog: &Catalog) -> impl Iterator<Item = &Plugin> {
    catalog.all(Role::Solver).chain(catalog.all(Role::Family))
}

fn show(plugin: &Plugin) -> String {
    let manifest = &plugin.manifest;
    let role = role_noun(manifest.role);
    let mut text = paragraph(&format!(
        "{role} {} {}: {}",
        plugin.label, manifest.version, manifest.description
    ));
    // Not folded, so that it can be copied.
    text += &format!("file: {}\n", printable(&plugin.file.path.to_string_lossy()));
    for companion in plugin.file.companions().filter(|_| !plugin.file.is_script()) {
        text += &format!("ships: {}\n", printable(&companion.to_string_lossy()));
    }
    if let Some(needs) = needs(manifest.requirements) {
        text += &paragraph(&format!("needs: {needs}"));
    }
    if manifest.requirements.takes_bounds {
        text += "takes bounds: it also runs on problems with a box\n";
    }
    if manifest.requirements.takes_linear {
        text += "takes linear: it also runs on problems with linear rows\n";
    }
    if manifest.requirements.takes_constraints {
        text += "takes constraints: it also runs on problems with inequalities and equalities\n";
    }
    if manifest.requirements.takes_parts {
        text += "takes parts: it sees each part of a sum\n";
    }
    if manifest.stateless && plugin.file.is_stock {
        text += "stateless: its runs may share a process\n";
    }
    if !manifest.settings.is_empty() {
        let rows = manifest.settings.iter().map(|setting| {
            vec![
                setting.name.clone(),
                setting.default.to_string(),
                settings::allowed(setting),
                setting.description.clone(),
            ]
        });
        let noun = if manifest.role == Role::Solver { "option" } else { "parameter" };
        text += &table(&[noun, "default", "takes", "meaning"], usize::MAX, rows);
    }
    text
}

fn needs(requirements: Requirements) -> Option<String> {
    let needs = [
        requirements.constrained.then(|| "constraints".to_owned()),
        requirements.needs_parts.then(|| "a sum of parts".to_owned()),
        requirements.convex.then(|| "F known to be convex".to_owned()),
        requirements.positive_prox_parameter.then(|| "R > 0".to_owned()),
        requirements.max_dimension.map(|limit| format!("a dimension of at most {limit}")),
    ];
    Some(needs.into_iter().flatten().collect::<Vec<_>>().join(", "))
        .filter(|needs| !needs.is_empty())
}
