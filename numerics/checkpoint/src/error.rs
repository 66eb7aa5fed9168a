//! Why a checkpoint can't be used.

use std::path::Path;
use std::{fmt, io};

/// Why a checkpoint can't be used. The message names the file.
#[derive(Clone, Debug)]
pub struct Error {
    /// What the system reported. There is nothing if the file is refused for what it holds.
    pub io: Option<io::ErrorKind>,
    message: String,
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// The same, before the file is named.
pub enum Cause {
    /// With what was being done, as in "opened".
    Io(&'static str, io::Error),
    Refused(String),
}

impl Cause {
    pub fn damage(offset: u64) -> Self {
        Self::Refused(format!("is damaged at byte {offset}"))
    }

    pub fn of(self, path: &Path) -> Error {
        let (io, words) = match self {
            Self::Io(action, error) => (Some(error.kind()), format!("can't be {action}: {error}")),
            Self::Refused(cause) => (None, format!("{cause}. The file is left as it was")),
        };
        Error { io, message: format!("the checkpoint `{}` {words}", path.display()) }
    }
}
