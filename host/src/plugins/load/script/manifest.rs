//! What a script says of itself.

use proxhost_plugin_api::{Kind, Manifest, Requirements, Role, Setting};
use serde::Deserialize;

use crate::plugins::declaration::{read_default, restrict};
use crate::plugins::settings;

#[derive(Deserialize)]
pub struct Declarations {
    pub interpreter: String,
    role: Role,
    version: String,
    description: String,
    requirements: Requirements,
    /// `None` if the file has no table of them.
    settings: Option<Vec<Declaration>>,
}

#[derive(Deserialize)]
struct Declaration {
    name: String,
    kind: Kind,
    default: String,
    allowed: String,
    description: String,
    in_case_name: bool,
    is_file: bool,
}

impl Declarations {
    pub fn into_manifest(self, name: &str) -> Result<Manifest, String> {
        let mut manifest = Manifest::new(self.role, name, &self.version, &self.description);
        manifest.requirements = self.requirements;
        manifest.settings = match self.settings {
            None => vec![settings::wildcard()],
            Some(declared) => declared.iter().map(Declaration::read).collect::<Result<_, _>>()?,
        };
        Ok(manifest)
    }
}

impl Declaration {
    fn read(&self) -> Result<Setting, String> {
        let mut setting = read_default(self.kind, &self.default)
            .map(|default| Setting::new(&self.name, &self.description, self.kind, default))
            .and_then(|setting| restrict(setting, &self.allowed))
            .map_err(|cause| format!("in the declaration of `{}`, {cause}", self.name))?;
        setting.in_case_name = self.in_case_name;
        setting.is_file = self.is_file;
        Ok(setting)
    }
}
