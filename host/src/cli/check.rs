//! `proxhost check`.

use std::path::Path;

use anyhow::{Context, Error, Result, ensure};

use super::args::CheckArguments;
use super::{Ending, console};
use crate::checks::{self, Finding};
use crate::plugins::{Contents, Inspector, Plugin, PluginFile, locate_data, settings};
use crate::text::{counted, printable};

pub fn check(arguments: &CheckArguments) -> Result<Ending> {
    let path = &arguments.path;
    if path.is_dir() {
        return check_folder(arguments);
    }
    let file = PluginFile::read(path).with_context(|| format!("can't read {}", path.display()))?;
    let findings = match Inspector::default().probe(file) {
        Ok(plugin) => examine(&plugin, arguments)?,
        Err(cause) => vec![checks::unloadable(format!("{}: {cause}", path.display()))],
    };
    console::print(&(checks::describe(&findings) + "\n" + &checks::conclusion(&findings) + "\n"))?;
    Ok(Ending::clean_if(!has_fault(&findings)))
}

fn check_folder(arguments: &CheckArguments) -> Result<Ending> {
    let folder = &arguments.path;
    ensure!(arguments.settings.is_empty(), "--param and --option go with one plugin, not a folder");
    let mut inspector = Inspector::default();
    let Contents { plugins, left_out, warnings } = Contents::of(folder, &mut |path| {
        inspector.probe(PluginFile::read(path).map_err(|it| format!("can't read it: {it}"))?)
    })?;
    ensure!(plugins.len() + left_out.len() > 0, "{}", warnings.join("\n"));
    warnings.iter().for_each(|warning| console::warn(warning));

    let examined = plugins.iter().map(|(path, plugin)| {
        let refused = |error: Error| vec![checks::unloadable(format!("{error:#}"))];
        (path.as_path(), examine(plugin, arguments).unwrap_or_else(refused))
    });
    let unloaded =
        left_out.iter().map(|it| (Path::new(&it.path), vec![checks::unloadable(it.cause.clone())]));
    let (mut summary, mut failures) = (String::new(), 0);
    for (path, findings) in examined.chain(unloaded) {
        let path = printable(&path.to_string_lossy());
        console::print(&format!("{path}\n{}\n", checks::describe(&findings)))?;
        summary += &checks::summary_line(&path, &findings);
        failures += usize::from(has_fault(&findings));
    }
    let total = counted(plugins.len() + left_out.len(), "plugin");
    console::print(&format!("Summary\n{summary}\n{failures} of {total} failed.\n"))?;
    Ok(Ending::clean_if(failures == 0))
}

fn examine(plugin: &Plugin, arguments: &CheckArguments) -> Result<Vec<Finding>> {
    let mut values =
        settings::from_pairs(&plugin.manifest, &arguments.settings).map_err(Error::msg)?;
    locate_data(&plugin.file, &plugin.manifest, &mut values).map_err(Error::msg)?;
    Ok(checks::examine(plugin, &values, arguments.limits.limits()))
}

fn has_fault(findings: &[Finding]) -> bool {
    findings.iter().any(|finding| finding.grade.is_fault())
}
