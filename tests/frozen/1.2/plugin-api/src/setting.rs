use std::ops::Bound;

use crate::Value;

/// The type of an option or parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Kind {
    /// A whole number.
    Integer,
    /// A finite number.
    Real,
    /// True or false.
    Flag,
    /// Free text, or one of a list of choices.
    Text,
}

/// The declaration of one option or parameter. The host checks users' values against it.
///
/// [`settings!`](crate::settings) writes these; its `=> ...` part calls the methods below.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Setting {
    /// The key in a suite.
    pub name: String,
    /// One sentence for `proxhost list`.
    pub description: String,
    /// What type a value must have.
    pub kind: Kind,
    /// The value when the user gives none. Only a setting that defaults to it takes `auto`.
    pub default: Value,
    /// The lower limit of a number.
    pub lower: Bound<f64>,
    /// The upper limit of a number.
    pub upper: Bound<f64>,
    /// The texts allowed. Empty allows any.
    pub choices: Vec<String>,
    /// Whether the value is part of a case's default name, as in `family-10-5`.
    pub in_case_name: bool,
    /// Whether the text is the path of a file that the plugin reads.
    #[cfg_attr(feature = "serde", serde(default))]
    pub is_file: bool,
}

impl Setting {
    /// A setting that takes any value of its kind.
    pub fn new(name: &str, description: &str, kind: Kind, default: Value) -> Self {
        Self {
            name: name.to_owned(),
            description: description.trim().to_owned(),
            kind,
            default,
            lower: Bound::Unbounded,
            upper: Bound::Unbounded,
            choices: Vec::new(),
            in_case_name: false,
            is_file: false,
        }
    }

    /// Requires `value >= limit`.
    pub fn at_least(self, limit: impl Into<f64>) -> Self {
        Self { lower: Bound::Included(limit.into()), ..self }
    }

    /// Requires `value > limit`.
    pub fn above(self, limit: impl Into<f64>) -> Self {
        Self { lower: Bound::Excluded(limit.into()), ..self }
    }

    /// Requires `value <= limit`.
    pub fn at_most(self, limit: impl Into<f64>) -> Self {
        Self { upper: Bound::Included(limit.into()), ..self }
    }

    /// Requires `value < limit`.
    pub fn below(self, limit: impl Into<f64>) -> Self {
        Self { upper: Bound::Excluded(limit.into()), ..self }
    }

    /// Requires one of these texts. Users may write it in any letter case; the plugin gets it as
    /// spelled here.
    pub fn one_of(self, choices: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { choices: choices.into_iter().map(Into::into).collect(), ..self }
    }

    /// Puts this parameter's value in the default name of a case.
    pub fn in_case_name(self) -> Self {
        Self { in_case_name: true, ..self }
    }
}
