//! Between the frozen types and the ones that authors and the host work with.

use std::ops::Bound;

use abi_stable::std_types::{RString, RVec};

use super::layout::{
    RawEntry, RawError, RawKind, RawManifest, RawOutcome, RawSetting, RawStatus, RawValue,
};
use crate::{
    Converged, Error, Kind, Manifest, Requirements, Role, Setting, SettingType, Stop, Value, Values,
};

impl From<Error> for RawError {
    fn from(error: Error) -> Self {
        Self { message: error.message.into(), setting: error.setting.map(RString::from).into() }
    }
}

impl RawError {
    pub(crate) fn into_error(self) -> Error {
        Error { message: self.message.into(), setting: self.setting.map(String::from).into() }
    }
}

impl From<Value> for RawValue {
    fn from(value: Value) -> Self {
        let auto = Self { kind: RawKind::AUTO, integer: 0, real: 0.0, text: RString::new() };
        match value {
            Value::Auto => auto,
            Value::Integer(integer) => Self { kind: RawKind::INTEGER, integer, ..auto },
            Value::Real(real) => Self { kind: RawKind::REAL, real, ..auto },
            Value::Flag(flag) => Self { kind: RawKind::FLAG, integer: flag.into(), ..auto },
            Value::Text(text) => Self { kind: RawKind::TEXT, text: text.into(), ..auto },
        }
    }
}

impl From<&RawValue> for Value {
    fn from(raw: &RawValue) -> Self {
        match raw.kind {
            RawKind::INTEGER => Self::Integer(raw.integer),
            RawKind::REAL => Self::Real(raw.real),
            RawKind::FLAG => Self::Flag(raw.integer != 0),
            RawKind::TEXT => Self::Text(raw.text.to_string()),
            _ => Self::Auto,
        }
    }
}

fn entry(key: &str, value: Value) -> RawEntry {
    RawEntry { key: key.into(), value: value.into() }
}

pub(super) fn to_entries(values: &Values) -> Vec<RawEntry> {
    values.iter().map(|(key, value)| entry(key, value.clone())).collect()
}

pub(super) fn to_values(entries: &[RawEntry]) -> Values {
    entries.iter().map(|entry| (entry.key.to_string(), Value::from(&entry.value))).collect()
}

impl From<Result<Converged, Stop>> for RawOutcome {
    fn from(outcome: Result<Converged, Stop>) -> Self {
        let (status, message) = match outcome {
            Ok(Converged) => (RawStatus::CONVERGED, String::new()),
            Err(Stop::Budget) => (RawStatus::BUDGET, String::new()),
            Err(Stop::GaveUp(reason)) => (RawStatus::STOPPED, reason),
            Err(Stop::Failed(message)) => (RawStatus::FAILED, message),
        };
        Self { status, message: message.into() }
    }
}

impl RawOutcome {
    pub(super) fn into_result(self) -> Result<Converged, Stop> {
        match self.status {
            RawStatus::CONVERGED => Ok(Converged),
            RawStatus::BUDGET => Err(Stop::Budget),
            RawStatus::STOPPED => Err(Stop::GaveUp(self.message.into())),
            _ => Err(Stop::Failed(self.message.into())),
        }
    }
}

const KINDS: [(Kind, RawKind); 4] = [
    (Kind::Integer, RawKind::INTEGER),
    (Kind::Real, RawKind::REAL),
    (Kind::Flag, RawKind::FLAG),
    (Kind::Text, RawKind::TEXT),
];

impl From<Setting> for RawSetting {
    fn from(setting: Setting) -> Self {
        let limit = |bound, closed, open| match bound {
            Bound::Included(limit) => Some(entry(closed, Value::Real(limit))),
            Bound::Excluded(limit) => Some(entry(open, Value::Real(limit))),
            Bound::Unbounded => None,
        };
        let mut rules = RVec::new();
        rules.extend(limit(setting.lower, "at_least", "above"));
        rules.extend(limit(setting.upper, "at_most", "below"));
        rules.extend(setting.choices.into_iter().map(|text| entry("choice", Value::Text(text))));
        rules.extend(setting.in_case_name.then(|| entry("in_case_name", Value::Flag(true))));
        rules.extend(setting.is_file.then(|| entry("file", Value::Flag(true))));
        let kind = KINDS.iter().find(|(kind, _)| *kind == setting.kind);
        Self {
            name: setting.name.into(),
            description: setting.description.into(),
            kind: kind.map_or(RawKind::AUTO, |(_, raw)| *raw),
            default: setting.default.into(),
            rules,
        }
    }
}

impl RawSetting {
    fn into_setting(self) -> Result<Setting, Error> {
        let (kind, _) = KINDS
            .into_iter()
            .find(|(_, raw)| *raw == self.kind)
            .ok_or_else(|| needs_newer_host(&format!("the type of `{}`", self.name)))?;
        let mut setting = Setting::new(&self.name, &self.description, kind, (&self.default).into());
        for RawEntry { key, value } in self.rules {
            match key.as_str() {
                "at_least" => setting.lower = Bound::Included(value.real),
                "above" => setting.lower = Bound::Excluded(value.real),
                "at_most" => setting.upper = Bound::Included(value.real),
                "below" => setting.upper = Bound::Excluded(value.real),
                "choice" => setting.choices.push(value.text.into()),
                "in_case_name" => setting.in_case_name = true,
                "file" => setting.is_file = true,
                _ => {}
            }
        }
        Ok(setting)
    }
}

impl From<Manifest> for RawManifest {
    fn from(manifest: Manifest) -> Self {
        let Requirements {
            convex,
            positive_prox_parameter,
            max_dimension,
            constrained,
            needs_parts,
            ..
        } = manifest.requirements;
        let requirements = [
            convex.then(|| entry("convex", Value::Flag(true))),
            positive_prox_parameter.then(|| entry("positive_prox_parameter", Value::Flag(true))),
            max_dimension.map(|limit| entry("max_dimension", limit.to_value())),
            constrained.then(|| entry("constrained", Value::Flag(true))),
            needs_parts.then(|| entry("needs_parts", Value::Flag(true))),
            manifest.stateless.then(|| entry("stateless", Value::Flag(true))),
        ];
        Self {
            name: manifest.name.into(),
            version: manifest.version.into(),
            description: manifest.description.into(),
            requirements: requirements.into_iter().flatten().collect(),
            settings: manifest.settings.into_iter().map(RawSetting::from).collect(),
        }
    }
}

impl RawManifest {
    pub(super) fn into_manifest(self, role: Role) -> Result<Manifest, Error> {
        let mut manifest = Manifest::new(role, &self.name, &self.version, &self.description);
        let requirements = &mut manifest.requirements;
        for RawEntry { key, value } in self.requirements {
            match key.as_str() {
                "convex" => requirements.convex = true,
                "positive_prox_parameter" => requirements.positive_prox_parameter = true,
                "max_dimension" => requirements.max_dimension = value.integer.try_into().ok(),
                "constrained" => requirements.constrained = true,
                "needs_parts" => requirements.needs_parts = true,
                "stateless" => manifest.stateless = true,
                // Running a solver where it says that it can't would be unfair to it.
                _ => return Err(needs_newer_host(&format!("the requirement `{key}`"))),
            }
        }
        let settings = self.settings.into_iter().map(RawSetting::into_setting);
        manifest.settings = settings.collect::<Result<_, _>>()?;
        Ok(manifest)
    }
}

fn needs_newer_host(what: &str) -> Error {
    Error::new(format!("this proxhost does not know {what}; upgrade proxhost"))
}
