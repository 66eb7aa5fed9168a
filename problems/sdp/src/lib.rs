//! A semidefinite program of constant trace, as the minimisation of a largest eigenvalue.
//!
//! The program is to maximise `<F_0, Y>` over `Y >= 0` with `<F_k, Y> = c_k`. If those constraints
//! fix the trace of Y at `a`, its value is the least of `f(y) = a lambda_max(F_0 - sum y_k F_k) + c'y`.
//!
//! C. Helmberg and F. Rendl, *A spectral bundle method for semidefinite programming* (2000).
//!
//! # Details
//!
//! - The trace is fixed if `sum z_k F_k = I` for some z, and then `a = c'z`. Other programs are
//!   refused.
//! - The reader takes comments, labels, braces, several blocks and diagonal blocks. An entry may
//!   stand in either triangle, but only once. A file that is cut off among the last constraint's
//!   entries can't be told from a whole one.
//! - A file may have 1 million constraints, 5 million entries and 100,000 blocks, with 20 million
//!   numbers in their lower triangles. A block that is not diagonal has an order of at most 5,000.
//! - The largest eigenvalue is found to rounding, however closely the others cluster.
//! - A drawn instance is the maximum cut relaxation of a random graph with a mean degree near 6.

mod program;
mod sdpa;
#[cfg(test)]
mod tests;
mod trace;

use std::path::PathBuf;

use proxhost_plugin_api::{Error, Family, Instance, export_family};
use proxhost_sourced::{Fault, Source, read, sourced_settings};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use program::{Block, Entry, Program, Trace};

const DEFAULT_VERTICES: usize = 30;

/// About that of a drawn graph.
const MEAN_DEGREE: f64 = 6.0;

sourced_settings! {
    struct Parameters {
        /// A program in sparse SDPA format, whose constraints fix the trace.
        file: Option<PathBuf> = None,
        /// Without a file, the vertices of a graph to draw and cut; auto is 30.
        n: Option<usize> = None => at_least(2).at_most(sdpa::MAX_ORDER as f64).in_case_name(),
    }
}

impl Parameters {
    fn source(&self) -> Result<Source<'_>, Error> {
        Source::of(self.file.as_deref(), self.n, DEFAULT_VERTICES)
    }
}

struct Sdp;

impl Family for Sdp {
    const NAME: &str = "sdp";
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    const DESCRIPTION: &str = "A semidefinite program as a largest eigenvalue, from an SDPA file";
    const STATELESS: bool = true;
    type Parameters = Parameters;

    fn check(parameters: &Parameters) -> Result<(), Error> {
        parameters.source()?.check(parse_with_trace)
    }

    fn build(parameters: &Parameters, seed: u64) -> Result<Instance, Error> {
        let (program, trace) = match parameters.source()? {
            Source::File(file) => read(file, parse_with_trace)?,
            Source::Drawn { n } => {
                (draw_max_cut(n, seed), Trace { value: n as f64, weights: vec![1.0; n] })
            }
        };
        let m = program.costs.len();
        Ok(parameters.instance(move |y, g| program.dual_value(&trace, y, g), m))
    }
}

export_family!(Sdp);

fn parse_with_trace(text: &str) -> Result<(Program, Trace), Fault> {
    let program = sdpa::parse(text)?;
    let trace = trace::fixed_by(&program).map_err(Fault::new)?;
    Ok((program, trace))
}

/// `F_0` is a quarter of a random graph's Laplacian, and the constraints set Y's diagonal to 1.
fn draw_max_cut(n: usize, seed: u64) -> Program {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let density = (MEAN_DEGREE / n as f64).min(0.5);
    let mut entries = Vec::new();
    for i in 0..n {
        entries.push(Entry { matrix: i + 1, row: i, column: i, value: 1.0 });
        for j in (0..i).filter(|_| rng.random::<f64>() < density) {
            let edge = [(i, i, 0.25), (j, j, 0.25), (i, j, -0.25)];
            entries.extend(edge.map(|(row, column, value)| Entry {
                matrix: 0,
                row,
                column,
                value,
            }));
        }
    }
    Program { costs: vec![1.0; n], blocks: vec![Block { order: n, is_diagonal: false, entries }] }
}
