//! What the families on real data share: each reads a `file` or draws an instance of size `n`, and
//! learns its optimal value from the user.
//!
//! A file may have any line ending, UTF-16, blank lines and `#` comments. Numbers are at most 1e100
//! in size, and have a decimal point except in a table. A file that is cut off is refused wherever
//! its format shows that, which none does for a cut inside the last number.

mod precision;
mod words;

use std::path::Path;

use proxhost_plugin_api::{Error, Instance};

pub use proxhost_text::Fault;
pub use words::Words;

const FILE_LIMIT_IN_MIB: u64 = 256;

/// Like `settings!`, and adds `r`, `optimal_value` and `optimum_precision`. The struct gets a method
/// `instance(function, dimension)`, which applies them to a convex function with its center at zero.
#[macro_export]
macro_rules! sourced_settings {
    (struct $name:ident { $($fields:tt)* }) => {
        ::proxhost_plugin_api::settings! {
            struct $name {
                $($fields)*
                /// The prox parameter R.
                r: f64 = 0.0 => at_least(0).at_most(1e100),
                /// The least value of F, in the sign in which it is minimised; auto is unknown.
                optimal_value: Option<f64> = None,
                /// How far `optimal_value` may be off; auto judges by its digits.
                optimum_precision: Option<f64> = None => at_least(0).at_most(1e100),
            }
        }

        impl $name {
            fn instance(
                &self,
                function: impl FnMut(&[f64], &mut [f64]) -> f64 + 'static,
                dimension: usize,
            ) -> ::proxhost_plugin_api::Instance {
                $crate::instance(function, dimension, self.r, self.optimal_value, self.optimum_precision)
            }
        }
    };
}

/// The work of [`sourced_settings!`]. Where `function` overflows, f is infinite.
pub fn instance(
    mut function: impl FnMut(&[f64], &mut [f64]) -> f64 + 'static,
    dimension: usize,
    r: f64,
    optimal_value: Option<f64>,
    optimum_precision: Option<f64>,
) -> Instance {
    let guarded = move |x: &[f64], subgradient: &mut [f64]| {
        let value = function(x, subgradient);
        if value.is_finite() && subgradient.iter().all(|slope| slope.is_finite()) {
            return value;
        }
        subgradient.fill(0.0);
        f64::INFINITY
    };
    let instance = Instance::new(guarded, vec![0.0; dimension], r).with_convexity(true);
    let Some(value) = optimal_value else { return instance };
    let precision = optimum_precision.unwrap_or_else(|| precision::implied_by(value));
    instance.with_optimal_value(value).with_optimum_precision(precision)
}

/// Where an instance comes from.
pub enum Source<'a> {
    File(&'a Path),
    Drawn { n: usize },
}

impl<'a> Source<'a> {
    pub fn of(file: Option<&'a Path>, n: Option<usize>, default_n: usize) -> Result<Self, Error> {
        match (file, n) {
            (Some(_), Some(_)) => Err(Error::in_setting(
                "n",
                "`n` is the size of a drawn instance, and `file` has its own: give only one",
            )),
            (Some(file), None) => Ok(Self::File(file)),
            (None, n) => Ok(Self::Drawn { n: n.unwrap_or(default_n) }),
        }
    }

    /// Reads a file, so that its faults show before any run.
    pub fn check<T>(self, parse: impl FnOnce(&str) -> Result<T, Fault>) -> Result<(), Error> {
        match self {
            Self::File(file) => read(file, parse).map(drop),
            Self::Drawn { .. } => Ok(()),
        }
    }
}

/// Reads the parameter `file`, in which only ASCII matters. A fault gets the file's name.
pub fn read<T>(file: &Path, parse: impl FnOnce(&str) -> Result<T, Fault>) -> Result<T, Error> {
    let text = proxhost_text::read_text_in_any_code_page(file, FILE_LIMIT_IN_MIB)
        .map_err(|error| Error::in_setting("file", format!("{error:#}")))?;
    parse(&text).map_err(|fault| Error::in_setting("file", fault.in_file(file.display())))
}
