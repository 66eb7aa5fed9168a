use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use anyhow::Result;
use proxhost_plugin_api::Role;

use super::folder::has_version;
use super::{Contents, Inspector, LeftOut, Plugin, PluginFile, role_noun, stock};
use crate::text::{find_name, same_name};

/// Every plugin that was found.
#[derive(Default)]
pub struct Catalog {
    /// In order of label.
    plugins: Vec<Plugin>,
    /// Those that load, but whose name selects another.
    shadowed: Vec<Plugin>,
    /// By hash.
    stock: HashMap<String, Plugin>,
    pub left_out: Vec<LeftOut>,
    pub warnings: Vec<String>,
}

impl Catalog {
    /// The plugins in `folders`, and the stock ones that those don't replace.
    pub fn discover(folders: &[PathBuf], inspector: &mut Inspector) -> Result<Self> {
        let mut catalog = Self::default();
        let mut load_installed = |path: &Path| {
            let mut file = read(path)?;
            file.is_stock = stock::ships(path);
            inspector.probe(file)
        };
        let installed = stock::folder().map(|folder| Contents::of(&folder, &mut load_installed));
        let installed = installed.transpose()?.unwrap_or_default();
        let stock = installed.plugins.iter().map(|(_, it)| it).filter(|it| it.file.is_stock);
        catalog.stock = stock.map(|it| (it.file.sha256.clone(), it.clone())).collect();

        let mut seen = HashSet::new();
        for folder in folders {
            let contents = Contents::of(folder, &mut |path| catalog.load(path, inspector))?;
            let is_new = |it: &&LeftOut| !catalog.left_out.contains(it);
            catalog
                .left_out
                .extend(Vec::from_iter(contents.left_out.iter().filter(is_new).cloned()));
            catalog.warnings.extend(contents.warnings);
            for (path, plugin) in contents.plugins {
                if seen
                    .insert((plugin.file.sha256.clone(), path.file_name().map(ToOwned::to_owned)))
                {
                    catalog.add_own(&path, plugin);
                }
            }
        }
        catalog.warnings.extend(announcement(catalog.plugins.iter()));
        catalog.left_out.extend(installed.left_out);
        for (_, plugin) in installed.plugins {
            let is_replaced = catalog.namesake(&plugin).is_some();
            (if is_replaced { &mut catalog.shadowed } else { &mut catalog.plugins }).push(plugin);
        }
        catalog.plugins.sort_by_cached_key(|plugin| plugin.label.to_lowercase());
        Ok(catalog)
    }

    /// The plugin in one file, whether or not it is in the catalog, or why it doesn't load.
    pub fn load(&self, path: &Path, inspector: &mut Inspector) -> Result<Plugin, String> {
        let mut file = read(path)?;
        if let Some(original) = self.stock.get(&file.sha256) {
            (file.is_stock, file.starts_threads) = (true, original.file.starts_threads);
            return Ok(Plugin { file, ..original.clone() });
        }
        let plugin = inspector.probe(file)?;
        Ok(Plugin { takes_stock_name: self.stock_namesake(&plugin).is_some(), ..plugin })
    }

    fn add_own(&mut self, path: &Path, plugin: Plugin) {
        let is_copy = |other: &&Plugin| {
            other.file.sha256 == plugin.file.sha256 && other.name() == plugin.name()
        };
        let Some(first) = self.namesake(&plugin).or_else(|| self.plugins.iter().find(is_copy))
        else {
            return self.plugins.push(plugin);
        };
        let cause = format!(
            "the {} name `{}` is taken by {}. Remove or rename one of them{}",
            role_noun(plugin.manifest.role),
            plugin.name(),
            first.file.path.display(),
            match plugin.manifest.role {
                Role::Solver => ", or race both with `file` and `label` in a suite",
                Role::Family => "",
            }
        );
        let left_out = LeftOut::new(path, cause);
        // An older version beside the current one is no fault.
        if has_version(path) {
            self.warnings.push(left_out.to_string());
        } else {
            self.left_out.push(left_out);
        }
        self.shadowed.push(plugin);
    }

    fn namesake(&self, plugin: &Plugin) -> Option<&Plugin> {
        self.all(plugin.manifest.role).find(|other| same_name(&other.label, &plugin.label))
    }

    fn stock_namesake(&self, plugin: &Plugin) -> Option<&Plugin> {
        let mut stock = self.stock.values().filter(|it| it.manifest.role == plugin.manifest.role);
        stock.find(|original| same_name(original.name(), plugin.name()))
    }

    pub fn all(&self, role: Role) -> impl Iterator<Item = &Plugin> + Clone {
        self.plugins.iter().filter(move |plugin| plugin.manifest.role == role)
    }

    /// Also those that no name selects.
    pub fn builds(&self, role: Role) -> impl Iterator<Item = &Plugin> + Clone {
        self.all(role).chain(self.shadowed.iter().filter(move |it| it.manifest.role == role))
    }

    /// Whether it is some build of a stock plugin. `None` if there are none to compare it with.
    pub fn is_like_stock(&self, plugin: &Plugin) -> Option<bool> {
        let description = &plugin.manifest.description;
        let original = self.stock_namesake(plugin);
        (!self.stock.is_empty())
            .then(|| original.is_some_and(|it| it.manifest.description == *description))
    }

    pub fn find(&self, role: Role, name: &str) -> Result<&Plugin, String> {
        let advice =
            if self.all(role).next().is_none() { ". Name their folder with --plugins" } else { "" };
        find_name(role_noun(role), name, self.all(role), |plugin| &plugin.label)
            .map_err(|error| error + advice)
    }

    /// The warning for plugins from elsewhere that have a stock plugin's name.
    pub fn announce<'a>(&self, plugins: impl Iterator<Item = &'a Plugin>) -> Option<String> {
        let is_known = |plugin: &Plugin| self.plugins.iter().any(|it| it.file == plugin.file);
        announcement(plugins.filter(|plugin| !is_known(plugin)))
    }
}

fn read(path: &Path) -> Result<PluginFile, String> {
    PluginFile::read(path).map_err(|error| format!("can't read it: {error}"))
}

fn announcement<'a>(plugins: impl Iterator<Item = &'a Plugin>) -> Option<String> {
    let line = |plugin: &Plugin| {
        let (path, role) = (plugin.file.path.display(), role_noun(plugin.manifest.role));
        format!("{path} takes the name of the stock {role} `{}`", plugin.name())
    };
    let mut lines: Vec<_> = plugins.filter(|it| it.takes_stock_name).map(line).collect();
    lines.dedup();
    let consequence =
        "That name now stands for other code, so no published figure is put beside it";
    (!lines.is_empty()).then(|| format!("{}. {consequence}", lines.join(",\n  ")))
}
