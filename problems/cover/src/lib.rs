//! Minus the Lagrangian bound of a set covering problem, over multipliers `u >= 0` for its rows.
//!
//! The bound is `sum(u) + sum_j min(0, c_j - sum of u over column j's rows)`. Its greatest value is
//! that of the linear relaxation.
//!
//! J. E. Beasley, *A Lagrangian heuristic for set-covering problems* (1990).
//!
//! # Details
//!
//! - As a sum, f has a part for each group of columns, and a last one for `-sum(u)`. More groups
//!   make a tighter model and a larger master problem. Like every parameter, `groups` enters the
//!   seed of a drawn instance.
//! - A file may have 1 million rows and 10 million columns, and every row must be covered.
//! - A drawn instance has `n` rows, and `5n` columns with whole costs from 1 to 100. Each row draws
//!   20 columns to cover it.

mod covering;
mod or_library;
#[cfg(test)]
mod tests;

use std::path::PathBuf;
use std::rc::Rc;

use proxhost_plugin_api::{Bounds, Error, Family, Function, Instance, Parts, export_family};
use proxhost_sourced::{Fault, Source, read, sourced_settings};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use covering::Covering;

const DEFAULT_ROWS: usize = 50;

/// A drawn instance has the proportions of OR-Library's set 4.
const COLUMNS_PER_ROW: u32 = 5;
const DRAWS_PER_ROW: usize = 20;
const HIGHEST_COST: u32 = 100;

sourced_settings! {
    struct Parameters {
        /// A set covering problem in one of OR-Library's formats.
        file: Option<PathBuf> = None,
        /// Whether the file lists rows, as `scp41` does, or columns, as `rail507` does.
        layout: Option<String> = None => one_of(["rows", "columns"]),
        /// Without a file, how many rows to draw; auto is 50.
        n: Option<usize> = None => at_least(1).at_most(or_library::MAX_ROWS as f64).in_case_name(),
        /// For a solver that takes parts, the most groups to deal the columns into.
        groups: usize = 100 => at_least(1).at_most((Parts::MAX_COUNT - 1) as f64),
    }
}

impl Parameters {
    fn source(&self) -> Result<Source<'_>, Error> {
        Source::of(self.file.as_deref(), self.n, DEFAULT_ROWS)
    }

    fn parse(&self, text: &str) -> Result<Covering, Fault> {
        match self.layout.as_deref() {
            None => or_library::parse(text),
            Some("rows") => or_library::parse_rows(text),
            Some(_) => or_library::parse_columns(text),
        }
    }
}

/// It does not add up its parts to get f, so that the groups have no say in how f is rounded.
struct Grouped {
    whole: Box<dyn Function>,
    covering: Rc<Covering>,
    groups: usize,
}

impl Function for Grouped {
    fn evaluate(&mut self, u: &[f64], subgradient: &mut [f64]) -> Result<f64, Error> {
        self.whole.evaluate(u, subgradient)
    }

    fn parts(&mut self, u: &[f64], parts: &mut Parts) -> Result<(), Error> {
        self.covering.push_groups(self.groups, u, parts);
        Ok(())
    }
}

struct Cover;

impl Family for Cover {
    const NAME: &str = "cover";
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    const DESCRIPTION: &str = "The Lagrangian dual of a set covering problem, from OR-Library";
    const STATELESS: bool = true;
    type Parameters = Parameters;

    fn check(parameters: &Parameters) -> Result<(), Error> {
        parameters.source()?.check(|text| parameters.parse(text))
    }

    fn build(parameters: &Parameters, seed: u64) -> Result<Instance, Error> {
        let covering = match parameters.source()? {
            Source::File(file) => read(file, |text| parameters.parse(text))?,
            Source::Drawn { n } => draw(n, seed),
        };
        let (rows, groups) = (covering.row_count, parameters.groups.min(covering.column_count()));
        let covering = Rc::new(covering);
        let shared = Rc::clone(&covering);
        let mut instance = parameters.instance(move |u, g| shared.negated_bound(u, g), rows);
        instance.function = Box::new(Grouped { whole: instance.function, covering, groups });
        instance.parts = groups + 1;
        Ok(instance.with_bounds(Bounds::nonnegative(rows)))
    }
}

export_family!(Cover);

fn draw(rows: usize, seed: u64) -> Covering {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let columns = COLUMNS_PER_ROW * rows as u32;
    let costs = (0..columns).map(|_| rng.random_range(1..=HIGHEST_COST).into()).collect();
    let draws = (0..rows as u32).flat_map(|row| [row; DRAWS_PER_ROW]);
    Covering::new(rows, costs, draws.map(|row| (rng.random_range(0..columns), row)).collect())
}
