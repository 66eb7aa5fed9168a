use crate::Error;

/// The parts of a sum at one point: a value and a sparse subgradient of each.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Parts {
    count: usize,
    values: Vec<f64>,
    /// Where each part's columns and entries end.
    ends: Vec<usize>,
    columns: Vec<usize>,
    entries: Vec<f64>,
}

/// One of the [`Parts`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Part<'a> {
    /// Its value.
    pub value: f64,
    /// Where its subgradient has entries, from 0. A column that is repeated has the sum of its entries.
    pub columns: &'a [usize],
    /// Those entries.
    pub entries: &'a [f64],
}

impl Part<'_> {
    /// Writes every entry of its subgradient, as far as there is room.
    pub fn write_subgradient(&self, subgradient: &mut [f64]) {
        subgradient.fill(0.0);
        for (&column, entry) in self.columns.iter().zip(self.entries) {
            subgradient.get_mut(column).into_iter().for_each(|sum| *sum += entry);
        }
    }
}

impl Parts {
    /// The most parts.
    pub const MAX_COUNT: usize = 1_000_000;
    /// The most entries in the subgradients of one call.
    pub const MAX_ENTRIES: usize = 50_000_000;

    /// Room for the answer of a sum that has so many parts. With none, no parts are wanted.
    pub fn new(count: usize) -> Self {
        Self { count, ..Self::default() }
    }

    /// Refuses a number of parts that is zero or beyond the limit.
    pub fn check_count(count: usize) -> Result<(), Error> {
        let most = Self::MAX_COUNT;
        (1..=most)
            .contains(&count)
            .then_some(())
            .ok_or_else(|| Error::new(format!("`parts` must be from 1 to {most}, not {count}")))
    }

    /// How many parts a whole answer has.
    pub fn count(&self) -> usize {
        self.count
    }

    /// Drops the parts that were pushed.
    pub fn clear(&mut self) {
        self.values.clear();
        self.ends.clear();
        self.columns.clear();
        self.entries.clear();
    }

    /// Adds the next part, from its value and the columns and entries of a subgradient.
    pub fn push(&mut self, value: f64, subgradient: impl IntoIterator<Item = (usize, f64)>) {
        for (column, entry) in subgradient.into_iter().filter(|(_, entry)| *entry != 0.0) {
            self.columns.push(column);
            self.entries.push(entry);
        }
        self.values.push(value);
        self.ends.push(self.entries.len());
    }

    /// The same, from every entry of a subgradient.
    pub fn push_dense(&mut self, value: f64, subgradient: &[f64]) {
        self.push(value, subgradient.iter().copied().enumerate());
    }

    /// Adds a part for each value. Their subgradients are compressed sparse rows: that of part k has
    /// the columns and entries from `starts[k]` up to `starts[k + 1]`.
    pub fn push_compressed(
        &mut self,
        values: &[f64],
        starts: &[usize],
        columns: &[usize],
        entries: &[f64],
    ) -> Result<(), Error> {
        let (count, length) = (values.len(), entries.len());
        let fits = starts.len() == count + 1 && columns.len() == length;
        if !(fits && starts[0] == 0 && starts[count] == length && starts.is_sorted()) {
            return Err(Error::new(format!(
                "the `starts` of {count} parts must be {} indices that rise from 0 to the number of \
                 columns and entries",
                count + 1
            )));
        }
        for (&value, span) in values.iter().zip(starts.windows(2).map(|it| it[0]..it[1])) {
            self.push(
                value,
                columns[span.clone()].iter().copied().zip(entries[span].iter().copied()),
            );
        }
        Ok(())
    }

    /// The values, starts, columns and entries, as [`push_compressed`](Self::push_compressed) takes them.
    pub fn compressed(&self) -> (&[f64], impl Iterator<Item = usize>, &[usize], &[f64]) {
        let starts = [0].into_iter().chain(self.ends.iter().copied());
        (&self.values, starts, &self.columns, &self.entries)
    }

    /// The parts that were pushed.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Part<'_>> + Clone {
        self.values.iter().enumerate().map(|(k, &value)| {
            let span = k.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[k];
            Part { value, columns: &self.columns[span.clone()], entries: &self.entries[span] }
        })
    }

    /// Returns the sum of the values, and writes that of the subgradients. It refuses a wrong number of
    /// parts, a column beyond the subgradient, and too many entries.
    pub fn sum(&self, subgradient: &mut [f64]) -> Result<f64, Error> {
        let (pushed, count, dimension) = (self.values.len(), self.count, subgradient.len());
        if pushed != count {
            return Err(Error::new(format!("f returned {pushed} parts, but `parts` is {count}")));
        }
        if self.entries.len() > Self::MAX_ENTRIES {
            let (entries, most) = (self.entries.len(), Self::MAX_ENTRIES);
            return Err(Error::new(format!(
                "the parts' subgradients have {entries} entries, and the most is {most}"
            )));
        }
        subgradient.fill(0.0);
        for (k, part) in self.iter().enumerate() {
            for (&column, entry) in part.columns.iter().zip(part.entries) {
                *subgradient.get_mut(column).ok_or_else(|| {
                    Error::new(format!(
                        "part {k}, counting from 0, has an entry in column {column}, but the \
                         dimension is {dimension}"
                    ))
                })? += entry;
            }
        }
        Ok(self.values.iter().sum())
    }
}
