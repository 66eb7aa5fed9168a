use crate::{Bounds, Error};

/// The constraints `lower <= A x <= upper`. A side may be infinite, and the two may be equal.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Linear {
    dimension: usize,
    starts: Vec<usize>,
    columns: Vec<usize>,
    entries: Vec<f64>,
    lower: Vec<f64>,
    upper: Vec<f64>,
}

/// One row of A, with its sides.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Row<'a> {
    /// Where it has entries, from 0. A column that is repeated has the sum of its entries.
    pub columns: &'a [usize],
    /// Those entries.
    pub entries: &'a [f64],
    /// The least that its product with x may be.
    pub lower: f64,
    /// The most.
    pub upper: f64,
}

impl Linear {
    /// The most rows.
    pub const MAX_ROWS: usize = 100_000;
    /// The most that rows times variables may be, however sparse A is.
    pub const MAX_SIZE: usize = 100_000_000;

    /// From the rows of A, one after another. Each side has a number for each row, or one for all.
    pub fn dense(
        dimension: usize,
        entries: &[f64],
        lower: &[f64],
        upper: &[f64],
    ) -> Result<Self, Error> {
        if dimension == 0 || !entries.len().is_multiple_of(dimension) {
            let count = entries.len();
            return Err(refusal(format!("{count} entries make no rows of length {dimension}")));
        }
        Self::check_size(entries.len() / dimension, dimension)?;
        let (mut starts, mut columns, mut kept) = (vec![0], Vec::new(), Vec::new());
        for row in entries.chunks(dimension) {
            columns.extend((0..dimension).filter(|&column| row[column] != 0.0));
            kept.extend(row.iter().filter(|entry| **entry != 0.0));
            starts.push(kept.len());
        }
        Self::sparse(dimension, starts, columns, kept, lower, upper)
    }

    /// From compressed sparse rows: row `i` has the `entries` from `starts[i]` up to `starts[i + 1]`,
    /// in those `columns`. The sides are as for [`dense`](Self::dense).
    pub fn sparse(
        dimension: usize,
        starts: Vec<usize>,
        columns: Vec<usize>,
        entries: Vec<f64>,
        lower: &[f64],
        upper: &[f64],
    ) -> Result<Self, Error> {
        let count = starts.len().saturating_sub(1);
        Self::check_size(count, dimension)?;
        let ends = (starts.first(), starts.last(), columns.len());
        if ends != (Some(&0), Some(&entries.len()), entries.len()) || !starts.is_sorted() {
            return Err(refusal(
                "the rows' starts must rise from 0 to the number of entries, and each entry needs \
                 a column"
                    .to_owned(),
            ));
        }
        let spread = |name: &str, side: &[f64]| match side {
            &[bound] => Ok(vec![bound; count]),
            _ if side.len() == count => Ok(side.to_vec()),
            _ => Err(refusal(format!("there are {} {name} bounds for {count} rows", side.len()))),
        };
        let (lower, upper) = (spread("lower", lower)?, spread("upper", upper)?);
        let linear = Self { dimension, starts, columns, entries, lower, upper };
        let flaw = linear.rows().enumerate().find_map(|(i, row)| Some((i, row.flaw(dimension)?)));
        match flaw {
            Some((i, flaw)) => Err(refusal(format!("row {i}, counting from 0, {flaw}"))),
            None => Ok(linear),
        }
    }

    /// Refuses a matrix that is beyond the limits, before anything is read of it.
    pub fn check_size(rows: usize, dimension: usize) -> Result<(), Error> {
        let most = Self::MAX_ROWS.min(Self::MAX_SIZE / dimension.max(1));
        if rows <= most {
            return Ok(());
        }
        Err(refusal(format!(
            "there are {rows} rows, and the most in dimension {dimension} is {most}"
        )))
    }

    /// The number of variables.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// Row `i`, from 0.
    pub fn row(&self, i: usize) -> Row<'_> {
        let span = self.starts[i]..self.starts[i + 1];
        let (columns, entries) = (&self.columns[span.clone()], &self.entries[span]);
        Row { columns, entries, lower: self.lower[i], upper: self.upper[i] }
    }

    /// Every row.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> + Clone {
        (0..self.lower.len()).map(|i| self.row(i))
    }

    /// The starts, columns and entries, as [`sparse`](Self::sparse) takes them.
    pub fn compressed(&self) -> (&[usize], &[usize], &[f64]) {
        (&self.starts, &self.columns, &self.entries)
    }

    /// The lower side of each row.
    pub fn lower(&self) -> &[f64] {
        &self.lower
    }

    /// The upper side of each row.
    pub fn upper(&self) -> &[f64] {
        &self.upper
    }

    /// Whether any side is finite. Rows with none count as no rows.
    pub fn confines(&self) -> bool {
        self.lower.iter().chain(&self.upper).any(|side| side.is_finite())
    }
}

fn refusal(cause: String) -> Error {
    Error::new(format!("`linear`: {cause}"))
}

impl Row<'_> {
    /// Its product with `x`.
    pub fn product(&self, x: &[f64]) -> f64 {
        self.columns.iter().zip(self.entries).map(|(&column, entry)| entry * x[column]).sum()
    }

    /// Adds `factor` times the row to `sum`.
    pub fn add_to(&self, factor: f64, sum: &mut [f64]) {
        let terms = self.columns.iter().zip(self.entries);
        terms.for_each(|(&column, entry)| sum[column] += factor * entry);
    }

    /// How far the product lies above the upper side, or as a negative number below the lower one.
    pub fn residual(&self, x: &[f64]) -> f64 {
        let product = self.product(x);
        product - product.clamp(self.lower, self.upper)
    }

    /// The size of that, over `max(1, |side|)`.
    pub fn violation(&self, x: &[f64]) -> f64 {
        let residual = self.residual(x);
        let side = if residual > 0.0 { self.upper } else { self.lower };
        residual.abs() / side.abs().max(1.0)
    }

    fn flaw(&self, dimension: usize) -> Option<String> {
        let Self { columns, entries, lower, upper } = *self;
        if let Some(column) = columns.iter().find(|column| **column >= dimension) {
            return Some(format!("has an entry in column {column}, in dimension {dimension}"));
        }
        if let Some((column, entry)) = columns.iter().zip(entries).find(|it| !it.1.is_finite()) {
            return Some(format!("has {entry} in column {column}"));
        }
        (!Bounds::has_room(lower, upper))
            .then(|| format!("has no number between its lower bound {lower} and its upper {upper}"))
    }
}
