//! What the inspector saw as the plugin loaded.

use super::finding::{Finding, Grade};
use crate::plugins::{Plugin, role_noun};
use crate::text::abridged;

fn finding(name: &str, grade: Grade, detail: String, advice: &str) -> Finding {
    Finding { name: name.to_owned(), grade, detail, advice: advice.to_owned() }
}

pub fn unloadable(cause: String) -> Finding {
    finding("loads", Grade::Failed, cause, "")
}

pub fn findings(plugin: &Plugin) -> Vec<Finding> {
    let Plugin { file, manifest, linkage, .. } = plugin;
    let mut identity =
        format!("the {} {} {}", role_noun(manifest.role), manifest.name, manifest.version);
    let shipped: Vec<_> = linkage.shipped().iter().map(|it| it.display().to_string()).collect();
    if !shipped.is_empty() {
        identity += &format!(", with {}", shipped.join(", "));
    }
    let loads = finding("loads", Grade::Passed, identity, "");
    [loads].into_iter().chain((!file.is_script()).then(|| symbols(plugin))).collect()
}

fn symbols(plugin: &Plugin) -> Finding {
    let captured = plugin.linkage.captured.iter();
    let names: Vec<_> =
        captured.map(|(name, library)| format!("`{name}` from {library}")).collect();
    if names.is_empty() {
        return finding(
            "symbols",
            Grade::Passed,
            "it gets its own functions and variables".into(),
            "",
        );
    }
    let detail = format!("in place of its own, it gets {}", abridged(&names.join(", "), 600));
    let advice = "The loader prefers the host's libraries to a plugin's. Link with -Wl,-Bsymbolic, \
                  or make these static. Rename any that one of your libraries takes from another.";
    finding("symbols", Grade::Warned, detail, advice)
}
