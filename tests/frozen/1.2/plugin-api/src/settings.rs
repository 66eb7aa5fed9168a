use std::path::PathBuf;

use crate::{Error, Kind, Setting, Value, Values};

/// A solver's options or a family's parameters. Declare them with [`settings!`](crate::settings),
/// or use `()` for none.
pub trait Settings: Sized {
    /// What the host shows in `proxhost list` and checks suites against.
    fn declarations() -> Vec<Setting>;

    /// Reads the host's values. A missing one takes its default.
    fn from_values(values: &Values) -> Result<Self, Error>;
}

impl Settings for () {
    fn declarations() -> Vec<Setting> {
        Vec::new()
    }

    fn from_values(_: &Values) -> Result<Self, Error> {
        Ok(())
    }
}

/// Declares a struct of options or parameters, with each one's description, default and range.
///
/// A field is an `f64`, `usize`, `i64`, `bool`, `String` or `PathBuf`, or an `Option` of one, whose
/// `None` users know as `auto`. After `=>` come methods of [`Setting`]. The struct gets `Default`.
///
/// A `PathBuf` names a file to read. The host sees that it exists, passes its absolute path, and
/// makes the runs again when its contents change. Don't write to it. `None` or an empty default means no
/// file, and any other default is relative to the plugin's folder. To proxhost 1.0 it is plain text.
///
/// ```
/// proxhost_plugin_api::settings! {
///     pub struct Parameters {
///         /// Dimension.
///         n: usize = 10 => at_least(1).at_most(10_000).in_case_name(),
///         /// Where to start.
///         center: String = "ones" => one_of(["ones", "zeros"]),
///         /// Sampling radius; auto follows the scale of the center.
///         radius: Option<f64> = None => above(0),
///         /// A table of weights; auto draws them.
///         file: Option<std::path::PathBuf> = None,
///     }
/// }
/// assert_eq!(Parameters::default().center, "ones");
/// ```
#[macro_export]
macro_rules! settings {
    (
        $(#[$attribute:meta])*
        $visibility:vis struct $name:ident {
            $(
                $(#[doc = $description:literal])*
                $field:ident: $type:ty = $default:expr
                    $(=> $($rule:ident($($argument:expr),*)).+)?
            ),* $(,)?
        }
    ) => {
        $(#[$attribute])*
        #[derive(Clone, Debug, PartialEq)]
        $visibility struct $name {
            $($(#[doc = $description])* pub $field: $type,)*
        }

        impl ::core::default::Default for $name {
            fn default() -> Self {
                Self { $($field: <$type as $crate::SettingType>::from_literal($default),)* }
            }
        }

        impl $crate::Settings for $name {
            fn declarations() -> ::std::vec::Vec<$crate::Setting> {
                let defaults = <Self as ::core::default::Default>::default();
                ::std::vec![$(
                    $crate::SettingType::declare(
                        &defaults.$field,
                        ::core::stringify!($field),
                        ::core::concat!($($description),*),
                    )$($(.$rule($($argument),*))+)?
                ),*]
            }

            fn from_values(values: &$crate::Values) -> ::core::result::Result<Self, $crate::Error> {
                let mut settings = <Self as ::core::default::Default>::default();
                $($crate::SettingType::read(&mut settings.$field, ::core::stringify!($field), values)?;)*
                ::core::result::Result::Ok(settings)
            }
        }
    };
}

/// A type that a field of [`settings!`](crate::settings) can have.
pub trait SettingType: Sized {
    /// How users see the type.
    const KIND: Kind;
    /// Whether a value names a file.
    const IS_FILE: bool = false;
    /// How a default is written.
    type Literal;

    /// The default, from its literal.
    fn from_literal(literal: Self::Literal) -> Self;

    /// This as the host holds it.
    fn to_value(&self) -> Value;

    /// `None` if the value has another type.
    fn from_value(value: &Value) -> Option<Self>;

    /// A declaration with `self` as the default.
    fn declare(&self, name: &str, description: &str) -> Setting {
        let setting = Setting::new(name, description, Self::KIND, self.to_value());
        Setting { is_file: Self::IS_FILE, ..setting }
    }

    /// Replaces `self` by the value of that name, if there is one.
    fn read(&mut self, name: &str, values: &Values) -> Result<(), Error> {
        if let Some(value) = values.get(name) {
            *self = Self::from_value(value)
                .ok_or_else(|| Error::in_setting(name, format!("`{name}` can't be {value}")))?;
        }
        Ok(())
    }
}

macro_rules! plain_setting_type {
    ($type:ty, $literal:ty, $kind:ident) => {
        impl SettingType for $type {
            const KIND: Kind = Kind::$kind;
            type Literal = $literal;

            fn from_literal(literal: $literal) -> Self {
                literal.to_owned()
            }

            fn to_value(&self) -> Value {
                Value::$kind(self.to_owned())
            }

            fn from_value(value: &Value) -> Option<Self> {
                match value {
                    Value::$kind(inner) => Some(inner.to_owned()),
                    _ => None,
                }
            }
        }
    };
}

plain_setting_type!(i64, i64, Integer);
plain_setting_type!(f64, f64, Real);
plain_setting_type!(bool, bool, Flag);
plain_setting_type!(String, &'static str, Text);

impl SettingType for usize {
    const KIND: Kind = Kind::Integer;
    type Literal = Self;

    fn from_literal(literal: Self) -> Self {
        literal
    }

    fn to_value(&self) -> Value {
        Value::from(*self)
    }

    fn from_value(value: &Value) -> Option<Self> {
        i64::from_value(value)?.try_into().ok()
    }
}

impl SettingType for PathBuf {
    const KIND: Kind = Kind::Text;
    const IS_FILE: bool = true;
    type Literal = &'static str;

    fn from_literal(literal: &'static str) -> Self {
        literal.into()
    }

    fn to_value(&self) -> Value {
        Value::Text(self.to_string_lossy().into_owned())
    }

    fn from_value(value: &Value) -> Option<Self> {
        String::from_value(value).map(Self::from)
    }
}

impl<T: SettingType> SettingType for Option<T> {
    const KIND: Kind = T::KIND;
    const IS_FILE: bool = T::IS_FILE;
    type Literal = Option<T::Literal>;

    fn from_literal(literal: Self::Literal) -> Self {
        literal.map(T::from_literal)
    }

    fn to_value(&self) -> Value {
        self.as_ref().map_or(Value::Auto, T::to_value)
    }

    fn from_value(value: &Value) -> Option<Self> {
        match value {
            Value::Auto => Some(None),
            _ => T::from_value(value).map(Some),
        }
    }
}
