use std::fmt;

/// Why a plugin refuses its settings, or can't build or evaluate a problem.
///
/// Any standard error converts to one with `?`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Error {
    pub(crate) message: String,
    pub(crate) setting: Option<String>,
}

impl Error {
    /// An error with this message for the user.
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), setting: None }
    }

    /// An error in one option or parameter. The host points at its line in the suite.
    pub fn in_setting(setting: impl Into<String>, message: impl Into<String>) -> Self {
        Self { message: message.into(), setting: Some(setting.into()) }
    }

    /// The option or parameter at fault, if one is.
    pub fn setting(&self) -> Option<&str> {
        self.setting.as_deref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl<E: std::error::Error> From<E> for Error {
    fn from(error: E) -> Self {
        Self::new(error.to_string())
    }
}
