use std::collections::BTreeMap;
use std::fmt;

/// The value of an option or parameter.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Value {
    /// Left for the plugin to choose from the problem at hand.
    Auto,
    /// A whole number.
    Integer(i64),
    /// A finite number.
    Real(f64),
    /// True or false.
    Flag(bool),
    /// Free text, or one of a list of choices.
    Text(String),
}

/// Values by name. The host passes one for every declared setting.
pub type Values = BTreeMap<String, Value>;

impl fmt::Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Auto => formatter.write_str("auto"),
            Self::Integer(number) => write!(formatter, "{number}"),
            Self::Real(number) if *number == 0.0 || (1e-4..1e9).contains(&number.abs()) => {
                write!(formatter, "{number}")
            }
            Self::Real(number) => write!(formatter, "{number:e}"),
            Self::Flag(flag) => write!(formatter, "{flag}"),
            Self::Text(text) => formatter.write_str(text),
        }
    }
}

macro_rules! value_from {
    ($($type:ty => $variant:ident),*) => {$(
        impl From<$type> for Value {
            fn from(value: $type) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}

value_from!(i32 => Integer, i64 => Integer, f64 => Real, bool => Flag, &str => Text, String => Text);

impl From<usize> for Value {
    fn from(value: usize) -> Self {
        Self::Integer(i64::try_from(value).unwrap_or(i64::MAX))
    }
}
