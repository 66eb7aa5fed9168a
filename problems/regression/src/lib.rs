//! The loss of a linear fit to a table, plus a multiple of the 1-norm of its weights.
//!
//! x holds a weight for each feature and then the intercept. Each loss is piecewise linear, so with
//! R = 0 the optimum is that of a linear program.
//!
//! R. Koenker and G. Bassett, *Regression quantiles* (1978). C. Cortes and V. Vapnik,
//! *Support-vector networks* (1995).
//!
//! # Details
//!
//! The prediction for sample i is `p_i = w'a_i + b`, its response is `y_i`, and q is the parameter
//! `quantile`.
//!
//! | `loss` | value |
//! | --- | --- |
//! | `quantile`, the default | the mean of `max(q (y_i - p_i), (q - 1) (y_i - p_i))` |
//! | `minimax` | the largest `\|y_i - p_i\|` |
//! | `hinge` | the mean of `max(0, 1 - y_i p_i)`. The response has two labels, and the larger number or the later word is +1 |
//!
//! A drawn instance has `n` correlated features and `10n` samples. Every other feature bears on the
//! response, and one sample in ten has ten times the noise. For `hinge`, the label is the sign of
//! that response.

mod date;
mod design;
mod loss;
mod roles;
mod samples;
mod table;
#[cfg(test)]
mod tests;
mod totals;
mod variable;

use std::path::PathBuf;

use proxhost_plugin_api::{Error, Family, Instance, export_family};
use proxhost_sourced::{Source, read, sourced_settings};
use proxhost_text::Fault;

use crate::design::Design;
use crate::loss::Loss;
use crate::roles::Roles;
use crate::samples::Samples;
use crate::table::Table;

const DEFAULT_FEATURES: usize = 20;

sourced_settings! {
    struct Parameters {
        /// A table with a row for each sample, such as a CSV file.
        file: Option<PathBuf> = None,
        /// The response's column, by name or by number from 1; auto is the last that is no id or date.
        target: Option<String> = None,
        /// The columns to fit it to, by name or number, with commas between; auto is all but labels.
        features: Option<String> = None,
        /// Columns to leave out, by name or number, with commas between.
        ignore: Option<String> = None,
        /// What becomes of a row with a missing cell.
        missing: String = "refuse" => one_of(["refuse", "drop"]),
        /// Whether the first row names the columns; auto judges by the file.
        header: Option<bool> = None,
        /// Whether the first column only names the rows; auto judges by the file.
        index: Option<bool> = None,
        /// The table's decimal mark; auto judges by the file.
        decimal: Option<String> = None => one_of(["point", "comma"]),
        /// The mean pinball loss, the largest absolute residual, or the mean hinge loss.
        loss: String = "quantile" => one_of(["quantile", "minimax", "hinge"]).in_case_name(),
        /// Without a file, how many features to draw, with ten samples for each; auto is 20.
        n: Option<usize> = None => at_least(1).at_most(1000).in_case_name(),
        /// The quantile that the loss `quantile` fits.
        quantile: f64 = 0.5 => at_least(0).at_most(1),
        /// The weight of the 1-norm of all variables but the intercept.
        l1: f64 = 0.0 => at_least(0).at_most(1e100),
        /// Gives each feature mean 0 and population variance 1.
        standardise: bool = false,
    }
}

impl Parameters {
    fn source(&self) -> Result<Source<'_>, Error> {
        let about_the_file = [
            ("target", self.target.is_some()),
            ("features", self.features.is_some()),
            ("missing", self.missing != "refuse"),
            ("ignore", self.ignore.is_some()),
            ("header", self.header.is_some()),
            ("index", self.index.is_some()),
            ("decimal", self.decimal.is_some()),
        ];
        match about_the_file.into_iter().find(|(_, is_set)| *is_set && self.file.is_none()) {
            Some((name, _)) => Err(Error::in_setting(name, format!("`{name}` needs a `file`"))),
            None => Source::of(self.file.as_deref(), self.n, DEFAULT_FEATURES),
        }
    }

    fn loss(&self) -> Loss {
        match self.loss.as_str() {
            "minimax" => Loss::Minimax,
            "hinge" => Loss::Hinge,
            _ => Loss::Quantile(self.quantile),
        }
    }

    /// With remarks on how the table was read.
    fn parse(&self, text: &str) -> Result<(Samples, Vec<String>), Fault> {
        let roles = Roles {
            target: self.target.as_deref(),
            features: self.features.as_deref(),
            ignore: self.ignore.as_deref(),
            index: self.index,
        };
        let design = Design {
            decimal_mark: self.decimal.as_deref().map(|it| if it == "comma" { ',' } else { '.' }),
            drops_missing: self.missing == "drop",
            has_classes: self.loss() == Loss::Hinge,
        };
        let table = Table::parse(text, self.header)?;
        design.samples(&table, &roles.assign(&table)?)
    }

    fn fit(&self, mut samples: Samples) -> Instance {
        if self.standardise {
            samples.standardise();
        }
        let (loss, l1, width) = (self.loss(), self.l1, samples.width);
        let function = move |x: &[f64], subgradient: &mut [f64]| {
            let mut value = loss.evaluate(&samples, x, subgradient);
            for (weight, slope) in x[..width].iter().zip(subgradient).filter(|(x, _)| **x != 0.0) {
                value += l1 * weight.abs();
                *slope += l1 * weight.signum();
            }
            value
        };
        self.instance(function, width + 1)
    }
}

struct Regression;

impl Family for Regression {
    const NAME: &str = "regression";
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    const DESCRIPTION: &str = "A quantile, minimax or hinge fit to a table, such as a CSV file";
    const STATELESS: bool = true;
    type Parameters = Parameters;

    fn check(parameters: &Parameters) -> Result<(), Error> {
        let Source::File(file) = parameters.source()? else { return Ok(()) };
        let (_, remarks) = read(file, |text| parameters.parse(text))?;
        let name = file.file_name().unwrap_or_default().display();
        remarks.iter().for_each(|remark| eprintln!("note: in {name}, {remark}"));
        Ok(())
    }

    fn build(parameters: &Parameters, seed: u64) -> Result<Instance, Error> {
        Ok(parameters.fit(match parameters.source()? {
            Source::File(file) => read(file, |text| parameters.parse(text))?.0,
            Source::Drawn { n } if parameters.loss() == Loss::Hinge => {
                Samples::draw(n, seed).classified()
            }
            Source::Drawn { n } => Samples::draw(n, seed),
        }))
    }
}

export_family!(Regression);
